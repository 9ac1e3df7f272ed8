//! The links, tunnels and files in which PCEP may come, laid out from their documents.

use std::io::Write;
use std::process::Command;
use std::time::Duration;

use pcep_testkit::packets::{self, Form, Link};

use super::reading::{conversation, read};

type Bytes = Vec<u8>;

fn hex(text: &str) -> Bytes {
    let text = text.replace("MACS", "020000000001 020000000002");
    let text = text.replace(
        "WIFI",
        "0801 0000 020000000001 020000000002 020000000003 0000 SNAP",
    );
    let text = text.replace("ZEROS", &"00".repeat(16));
    pcep_testkit::wire::bytes(&text.replace("SNAP", "aaaa03000000 0800"))
}

/// The IP packets of a conversation, and its messages.
fn ip_packets(ipv6: bool) -> (Vec<Bytes>, Vec<Bytes>) {
    let (packets, messages) = conversation();
    let form = Form {
        link: Link::Raw,
        ..Form::default()
    };
    let (_, packets) = packets::deliveries(&packets).swap_remove(ipv6.into());
    let each = packets.chunks(1).map(|one| form.write(one).split_off(40));
    (each.collect(), messages)
}

fn words(words: &[u32]) -> Bytes {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn pcap(link: u32, frames: impl IntoIterator<Item = Bytes>) -> Bytes {
    let mut file = words(&[0xa1b2_c3d4, 0x0004_0002, 0, 0, 65_535, link]);
    for frame in frames {
        file.extend(words(&[1, 0, frame.len() as u32, frame.len() as u32]));
        file.extend(frame);
    }
    file
}

/// An IPv4 packet between two other hosts.
fn outer(protocol: u8, payload: &[u8]) -> Bytes {
    let length = 20 + payload.len();
    let header = format!("4500 {length:04x} 0000 0000 40{protocol:02x} 0000 0a000001 0a000002");
    [hex(&header), payload.to_vec()].concat()
}

/// One conversation in every link and tunnel, and in fragments.
fn captures() -> Vec<(String, Bytes)> {
    let links = [
        (9, "ff03 0021"),
        (9, "0021"),
        (9, "21"),
        (9, "ff03 0281 00009140"),
        (50, "ff03 0021"),
        (50, "0f00 0800"),
        (51, "1100 0001 LLLL 0021"),
        (204, "01 ff03 0021"),
        (104, "0f00 0800"),
        (104, "8f00 8847 00009140"),
        (112, "0f00 0800"),
        (107, "1841 03cc"),
        (107, "1841 0800"),
        (107, "1841 0300 80 000000 0800"),
        (178, "4d4743 00 MACS 0800"),
        (178, "4d4743 80 0003 030101 MACS 8100 0007 0800"),
        (178, "4d4743 83 0003 030101 02000000"),
        (178, "4d4743 03 05000000 00009140"),
        (179, "4d4743 00 ff03 0021"),
        (180, "4d4743 00 1841 03cc"),
        (181, "4d4743 00 0f00 0800"),
        (219, "00009040 00009140"),
        (100, "SNAP"),
        (106, ""),
        (10, "50 MACS SNAP"),
        (105, "0801 0000 MACS 020000000003 0000 SNAP"),
        (
            127,
            "0000 0800 00000000 8801 0000 MACS 020000000003 0000 0000 SNAP",
        ),
        (192, "0000 0800 01000000 MACS 0800"),
        (239, "0200 0000 0500 0a00 00000000 NNNN 0900"),
        (109, "02000000 00000001 00000000"),
        (
            258,
            "6c000000 01000000 01000000 ZEROS ZEROS ZEROS ZEROS ZEROS ZEROS MACS 0800",
        ),
        (
            149,
            "6c000000 01000000 0c000000 ZEROS ZEROS ZEROS ZEROS ZEROS ZEROS",
        ),
        (226, "0102 0000 0000 SSSS ZEROS"),
        (252, "000c 0004 69700000 0000 0000"),
        (197, "0000000000000000 02 04 EEEE 0000 EEEE 0000 MACS 0800"),
        (6, "1040 MACS SNAP"),
        (122, "ZEROS SNAP"),
        (123, "02000020 SNAP"),
        (138, "ZEROS 0800"),
        (242, "ZEROS ZEROS 0000000000000000 0800 0000"),
        (
            119,
            "44000000 90000000 0000000000000000 ZEROS ZEROS ZEROS ZEROS ZEROS ZEROS ZEROS ZEROS WIFI",
        ),
        (
            163,
            "80211001 00000040 0000000000000000 ZEROS ZEROS ZEROS WIFI",
        ),
        (
            127,
            "0000 0900 02000000 20 8801 0000 MACS 020000000003 0000 0000 0000 SNAP",
        ),
        (130, "4d4743 02 02000000"),
        (167, "4d4743 00 MACS 8864 1100 0001 LLLL 0021"),
        (113, "0000 0001 0006 0200000000010000 0003 MACS 0800"),
        (113, "0000 0200 0000 0000000000000000 0007 0021"),
        (100, "aaaa03 0080c2 0007 0000 MACS 0800"),
        (9, "ff03 003d c0000001 0021"),
        (9, "ff03 0031 0001 MACS 0800"),
        (1, "MACS 893f 000000010000 0800"),
        (1, "MACS 8909 0101 0001 0005 0800"),
        (1, "MACS 894f 0fc2 0201 000001ff"),
        (1, "MACS 22f3 003f 0001 0002 MACS 0800"),
        (1, "MACS 8870 SNAP"),
        (1, "MACS 05dc 060603"),
        (1, "MACS 8847 00009140 00000c000001 00000c000002 0800"),
        (1, "MACS 8864 1100 0001 LLLL 0021"),
        (1, "MACS 05dc SNAP"),
        (1, "MACS 8926 00000000 0800"),
        (1, "MACS 88e7 00000001 MACS 0800"),
        (1, "MACS 8847 00009140 00000000 MACS 0800"),
    ];
    let tunnels = [
        (4, ""),
        (47, "0000 0800"),
        (47, "3000 6558 00000001 00000002 MACS 0800"),
        (47, "0000 88be MACS 0800"),
        (47, "1000 88be 00000001 10000001 00000000 MACS 0800"),
        (
            47,
            "1000 22eb 00000001 20000001 00000000 00000000 MACS 0800",
        ),
        (47, "0000 883e 00000000"),
        (47, "3081 880b 0000 0001 00000001 00000001 ff03 0021"),
        (97, "3000 MACS 0800"),
        (17, "c000 12b6 UUUU 0000 0c000001 00000100"),
        (17, "c000 10f5 UUUU 0000 80000001 00000000"),
        (17, "c000 9090 UUUU 0000 01000001 00 0a0101 01 MACS 0800"),
        (
            17,
            "c000 0868 UUUU 0000 34ff GGGG 00000001 00000085 01000100",
        ),
        (17, "06a5 c000 UUUU 0000 0802 0001 0001 00000000 ff03 0021"),
        (137, "00009140"),
        (17, "c000 12b5 UUUU 0000 08000000 00000100 MACS 0800"),
        (17, "c000 17c1 UUUU 0000 00006558 00000100 MACS 0800"),
        (17, "c000 19eb UUUU 0000 00009140"),
    ];
    // The lengths of Solaris, PPPoE, ERF, GTP, an NFLOG attribute and UDP.
    let wrap = |header: &str, packet: &Bytes| {
        let length = |more: usize| (packet.len() + more) as u16;
        let header = header
            .replace("SSSS", &format!("{:04x}", length(0)))
            .replace("LLLL", &format!("{:04x}", length(2)))
            .replace("EEEE", &format!("{:04x}", length(32)))
            .replace("GGGG", &format!("{:04x}", length(8)))
            .replace("NNNN", &format!("{:04x}", length(4).swap_bytes()));
        let size = hex(&header.replace("UUUU", "0000")).len();
        let header = header.replace("UUUU", &format!("{:04x}", length(size)));
        [hex(&header), packet.clone()].concat()
    };
    let (packets, _) = ip_packets(false);
    let pflog = (117, &format!("3d02{}", "00".repeat(62))[..]);
    let mut captures = Vec::new();
    // These end in a check value.
    for (link, header, trailer) in [
        (1, "MACS 88e5 0000 00000001 0800", "ZEROS"),
        (240, "00040000 MACS 0800", "00000000"),
    ] {
        let frames = packets
            .iter()
            .map(|it| [wrap(header, it), hex(trailer)].concat());
        captures.push((format!("link {link}: {header}"), pcap(link, frames)));
    }
    for (link, header) in links.into_iter().chain([pflog]) {
        let frames = packets.iter().map(|packet| wrap(header, packet));
        captures.push((format!("link {link}: {header}"), pcap(link, frames)));
    }
    for (protocol, header) in tunnels {
        let frames = packets.iter().map(|it| outer(protocol, &wrap(header, it)));
        captures.push((format!("IP {protocol}: {header}"), pcap(101, frames)));
    }
    for ipv6 in [false, true] {
        let frames = (1..).zip(ip_packets(ipv6).0).flat_map(fragments);
        captures.push((format!("fragments, IPv6: {ipv6}"), pcap(101, frames)));
    }
    captures
}

/// A packet in fragments of 24 bytes, the last first.
fn fragments((id, packet): (u16, Bytes)) -> Vec<Bytes> {
    let ipv6 = packet[0] >> 4 == 6;
    let (header, payload) = packet.split_at(if ipv6 { 40 } else { 20 });
    let fragment = |(index, data): (usize, &[u8])| {
        let (mut header, length) = (header.to_vec(), data.len());
        let more = usize::from(24 * (index + 1) < payload.len());
        if ipv6 {
            header.splice(4..7, hex(&format!("{:04x} 2c", length + 8)));
            header.extend(hex(&format!("0600 {:04x} {id:08x}", 24 * index + more)));
        } else {
            let place = (more << 13) + 3 * index;
            let fields = format!("{:04x} {id:04x} {place:04x}", length + 20);
            header.splice(2..8, hex(&fields));
        }
        [header, data.to_vec()].concat()
    };
    payload.chunks(24).enumerate().map(fragment).rev().collect()
}

#[test]
fn every_link_and_tunnel_gives_the_same_messages() {
    let (_, messages) = conversation();
    for (name, capture) in captures() {
        let seen = read(&capture);
        assert_eq!(
            (seen.messages, seen.gaps),
            (messages.clone(), vec![]),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs tshark"]
fn tshark_finds_pcep_in_the_same_frames_of_every_link_and_tunnel() {
    let mut differing = Vec::new();
    for (name, capture) in captures() {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&capture).unwrap();
        let mut tshark = Command::new("tshark");
        tshark.args(["-Y", "pcep", "-T", "fields", "-e", "frame.number", "-r"]);
        let output = tshark.arg(file.path()).output().expect("tshark").stdout;
        let frames = String::from_utf8(output).unwrap();
        let frames: Vec<u64> = frames.lines().map(|it| it.parse().unwrap()).collect();
        // Version 4.0 has no link type 219, and takes a pseudowire only from MACs of known makers.
        let is_beyond_it = name.starts_with("link 219") || name.contains("00009140 00000000");
        if frames != read(&capture).frames && !is_beyond_it {
            differing.push((name, frames));
        }
    }
    assert_eq!(differing, []);
}

fn block(kind: u32, parts: &[Bytes]) -> Bytes {
    let mut body = parts.concat();
    body.resize(body.len().next_multiple_of(4), 0);
    let length = body.len() as u32 + 12;
    [words(&[kind, length]), body, words(&[length])].concat()
}

/// A section with these options in its header and its interface, whose packets all come at `ticks`.
fn section(options: &str, ticks: u64) -> Bytes {
    let mut file = block(
        0x0a0d_0d0a,
        &[words(&[0x1a2b_3c4d, 1, !0, !0]), hex(options)],
    );
    file.extend(block(1, &[words(&[101, 0]), hex(options)]));
    for packet in ip_packets(false).0 {
        let length = packet.len() as u32;
        let header = words(&[0, (ticks >> 32) as u32, ticks as u32, length, length]);
        file.extend(block(6, &[header, packet]));
    }
    file
}

#[test]
fn no_option_of_a_pcapng_file_costs_a_packet() {
    let (_, messages) = conversation();
    for (options, ticks, milliseconds) in [
        // Picoseconds and an offset, then 1/1024 s, then a clock too fine to show anything.
        (
            "0900 0100 0c000000 0e00 0800 0a00000000000000",
            1_500_000_000_000,
            11_500,
        ),
        ("0900 0100 8a000000 0000 0000", 1536, 1500),
        ("0900 0100 7f000000", u64::MAX, 0),
        // Text in Latin-1, an option with a wrong length, and one that overruns its block.
        ("0300 0400 72e97365", 1_500_000, 1500),
        ("0400 0200 ffff0000 0900 0400 09000000", 1_500_000, 1500),
        ("0200 ff00 41414141", 1_500_000, 1500),
    ] {
        let seen = read(&section(options, ticks));
        assert_eq!(
            (seen.messages, seen.summary.damage),
            (messages.clone(), None),
            "{options}"
        );
        assert_eq!(
            seen.times[0],
            Duration::from_millis(milliseconds),
            "{options}"
        );
    }
}

#[test]
fn a_block_without_a_packet_may_have_any_size_and_a_section_has_its_own_interfaces() {
    let (packets, messages) = conversation();
    let ethernet = Form {
        pcapng: true,
        big_endian: true,
        ..Form::default()
    };
    let names = block(4, &[vec![0; 3 << 20]]);
    let later = packets::deliveries(&packets).swap_remove(1).1;
    let seen = read(&[section("", 0), names, ethernet.write(&later)].concat());
    assert_eq!(seen.messages, [messages.clone(), messages].concat());
}

#[test]
fn a_modified_pcap_has_longer_record_headers() {
    let (packets, messages) = ip_packets(false);
    let mut file = words(&[0xa1b2_cd34, 0x0004_0002, 0, 0, 65_535, 101]);
    for packet in packets {
        file.extend(words(&[
            1,
            0,
            packet.len() as u32,
            packet.len() as u32,
            2,
            8,
        ]));
        file.extend(packet);
    }
    assert_eq!(read(&file).messages, messages);
}

#[test]
fn zeros_may_follow_gzip_data_and_nothing_else() {
    let (packets, messages) = conversation();
    let member = |bytes: &[u8]| {
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        gzip.write_all(bytes).unwrap();
        gzip.finish().unwrap()
    };
    let plain = Form::default().write(&packets);
    let file = [member(&plain[..100]), member(&plain[100..])].concat();
    for (tail, is_damaged) in [
        (vec![0], false),
        (vec![0; 20_000], false),
        (vec![7; 20], true),
    ] {
        let seen = read(&[file.clone(), tail].concat());
        assert_eq!(seen.messages, messages);
        assert_eq!(seen.summary.damage.is_some(), is_damaged);
    }
}
