//! Hex in the forms that people paste.

use std::io::Read;

use pcep_capture::dump::{self, Printer};
use pcep_testkit::wire::*;

/// A PCRpt whose name makes a text column that is itself hex, then a Keepalive.
const STREAM: &str =
    "200a0024 20100020 00001001 00110014 30313233 34353637 38396162 63646566 207c3e20 20020004";

/// Gives its bytes one at a time, as a slow pipe does.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

/// The JSON that is printed, and the error if there is one.
fn decode(input: &[u8]) -> (String, Option<String>) {
    let run = |input: &mut dyn Read| {
        let mut printed = Vec::new();
        let result = dump::decode(input, "in", &mut Printer::new(&mut printed, RFC, true));
        (
            String::from_utf8(printed).unwrap(),
            result.err().map(|error| error.to_string()),
        )
    };
    let whole = run(&mut &input[..]);
    assert_eq!(run(&mut Trickle(input)), whole);
    whole
}

#[track_caller]
fn same(text: &str, raw: &[u8]) {
    let expected = decode(raw);
    assert!(expected.1.is_none() && !expected.0.is_empty());
    for text in [
        text.to_owned(),
        text.replace('\n', "\r\n"),
        format!("\u{feff}{text}"),
        format!("\n\n{text}\n\n"),
    ] {
        assert_eq!(decode(text.as_bytes()), expected, "{text}");
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(
                decode(&text.encode_utf16().flat_map(unit).collect::<Vec<_>>()),
                expected,
                "{text}"
            );
        }
    }
}

#[test]
fn bare_hex_takes_any_usual_separator() {
    let raw = bytes(STREAM);
    let joined = |format: fn(&u8) -> String, separator| {
        raw.iter().map(format).collect::<Vec<_>>().join(separator)
    };
    for separator in ["", " ", ":", "-", ", ", "\n", "\t", "\u{a0}"] {
        same(&joined(|byte| format!("{byte:02x}"), separator), &raw);
        same(&joined(|byte| format!("{byte:02X}"), separator), &raw);
    }
    same(&format!("0x{}", hex::encode(&raw)), &raw);
    same(
        &format!("{{ {} }};", joined(|byte| format!("{byte:#x}"), ", ")),
        &raw,
    );
    same(
        &format!("\"{}\"", joined(|byte| format!("\\x{byte:02x}"), "")),
        &raw,
    );
    same(&format!("# from the lab\n  {STREAM}  # two messages"), &raw);
}

#[test]
fn a_dump_loses_its_offsets_and_its_text() {
    for dump in [
        // xxd
        "00000000: 200a 0024 2010 0020 0000 1001 0011 0014   ..$ .. ........\n\
         00000010: 3031 3233 3435 3637 3839 6162 6364 6566  0123456789abcdef\n\
         00000020: 207c 3e20 2002 0004                       |>  ...",
        // hexdump -C
        "00000000  20 0a 00 24 20 10 00 20  00 00 10 01 00 11 00 14  | ..$ .. ........|\n\
         00000010  30 31 32 33 34 35 36 37  38 39 61 62 63 64 65 66  |0123456789abcdef|\n\
         00000020  20 7c 3e 20 20 02 00 04                           | |>  ...|\n00000028",
        // od -t x1z
        "0000000 20 0a 00 24 20 10 00 20 00 00 10 01 00 11 00 14  > ..$ .. ........<\n\
         0000020 30 31 32 33 34 35 36 37 38 39 61 62 63 64 65 66  >0123456789abcdef<\n\
         0000040 20 7c 3e 20 20 02 00 04                          > |>  ...<\n0000050",
        // tcpdump -X
        "\t0x0030:  200a 0024 2010 0020 0000 1001 0011 0014  ...$............\n\
         \t0x0040:  3031 3233 3435 3637 3839 6162 6364 6566  0123456789abcdef\n\
         \t0x0050:  207c 3e20 2002 0004                      .|>.....",
        // Wireshark's Follow Stream, with the Keepalive from the peer
        "00000000  20 0a 00 24 20 10 00 20  00 00 10 01 00 11 00 14    ..$ ..  ........\n\
         00000010  30 31 32 33 34 35 36 37  38 39 61 62 63 64 65 66   01234567 89abcdef\n\
         00000020  20 7c 3e 20                                         |> \n    \
         00000000  20 02 00 04                                         ···",
        // Wireshark's packet bytes, after a mail program has squeezed the spaces
        "0000 20 0A 00 24 20 10 00 20 00 00 10 01 00 11 00 14 ..$ .. ........\n\
         0010 30 31 32 33 34 35 36 37 38 39 61 62 63 64 65 66 0123456789abcdef\n\
         0020 20 7C 3E 20 20 02 00 04 |> ...",
        // Without text, and with text that an edit has left behind
        "0000  20 0a 00 24 20 10 00 20  00 00 10 01 00 11 00 14\n\
         0010  30 31 32 33 34 35 36 37  38 39 61 62 63 64 65 66  the old name....\n\
         0020  20 7c 3e 20 20 02 00 04",
    ] {
        same(dump, &bytes(STREAM));
    }
}

#[test]
fn a_star_repeats_the_line_before_it() {
    let dump = "00000000  20 02 00 04 20 02 00 04  20 02 00 04 20 02 00 04  | ... ... ... ...|\n*\n00000030";
    same(dump, &bytes("20020004").repeat(12));
}

#[test]
fn a_line_of_bare_hex_may_be_of_any_length() {
    let raw = bytes(STREAM).repeat(120);
    same(&hex::encode(&raw), &raw);
    same(&format!("0x{}", hex::encode(&raw)), &raw);
    same(&format!(" {}", hex::encode(&raw)), &raw);
    same(
        &raw.iter()
            .map(|byte| format!("{byte:#04x}, "))
            .collect::<String>(),
        &raw,
    );
    same(
        &raw.iter()
            .map(|byte| format!("\\x{byte:02x}"))
            .collect::<String>(),
        &raw,
    );
}

#[test]
fn bad_text_is_named_after_the_messages_before_it() {
    for (text, error) in [
        (
            "20020004\n2002 00g4",
            "in:2:8: offset 7: `g` is not a hex digit",
        ),
        (
            "20020004 200 20004",
            "in:1:10: offset 5: `200` is not a whole number of bytes",
        ),
        ("20020004 20020008", "in: offset 4: truncated message"),
        (
            "0000  20 02 00 04\n0008  20 02 00 04",
            "in:2:1: offset 4: this line has the offset 0008, but the lines before it end at 4",
        ),
        (
            "0000  20 02 00 04\n0004  20 0z 00 04",
            "in:2:11: offset 4: `z` is not a hex digit",
        ),
        ("0000  20 02 00 04\n*\nffffffff0", "limit of 1 MiB"),
        ("0000  20 02 00 04\n*\n", "the dump ends with `*`"),
    ] {
        let (printed, said) = decode(text.as_bytes());
        assert_eq!(printed.lines().count(), 1, "{text}");
        assert!(
            said.as_ref().is_some_and(|said| said.contains(error)),
            "{said:?}"
        );
    }
    assert!(
        decode(b"\n# nothing\n")
            .1
            .unwrap()
            .contains("no hex digits")
    );
}

#[test]
fn raw_bytes_cut_anywhere_are_never_taken_for_text() {
    let raw = bytes(STREAM);
    for end in 0..=raw.len() {
        let (printed, said) = decode(&raw[..end]);
        assert_eq!(
            printed.lines().count(),
            usize::from(end >= 36) + usize::from(end == 40)
        );
        assert_eq!(
            said.is_some_and(|said| said.contains("truncated")),
            ![0, 36, 40].contains(&end),
            "{end}"
        );
    }
}
