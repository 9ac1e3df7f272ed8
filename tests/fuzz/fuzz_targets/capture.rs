//! Any bytes, as a capture and as a recipe for one: nothing panics, and reassembly loses nothing.

#![no_main]

#[allow(dead_code)]
#[path = "../../kit/src/packets.rs"]
mod packets;

use std::net::SocketAddr;
use std::ops::ControlFlow;
use std::time::Duration;

use packets::{Form, Packet};
use pcep_audit::{Finding, Options, SessionSummary, Sink};
use pcep_capture::{Kind, PCEP_PORT};

const SYN: u8 = 0x02;
const ACK: u8 = 0x10;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A mutation seldom keeps a file's lengths right, so most inputs are taken as recipes.
    match bytes {
        _ if pcep_capture::is_capture(bytes) => judge(bytes),
        [0, recipe @ ..] => shuffle(recipe),
        [_, recipe @ ..] => judge(&Form::default().write(&any_segments(recipe))),
        [] => {}
    }
});

struct Printable;

impl Sink for Printable {
    fn finding(&mut self, finding: Finding) {
        assert!(!finding.text.contains(char::is_control));
    }

    fn session(&mut self, session: SessionSummary) {
        assert!(session.messages > 0);
    }
}

fn judge(file: &[u8]) {
    let _ = pcep_audit::audit(file, &Options::default(), &mut Printable);
}

fn packet(end: usize, sequence: u32, acknowledgment: u32, flags: u8, data: &[u8]) -> Packet {
    let pcc = SocketAddr::from(([192, 0, 2, 2 + end as u8 / 2], 50_000));
    let mut ends = [pcc, ([192, 0, 2, 1], PCEP_PORT).into()];
    ends.swap(0, end & 1);
    Packet {
        time: Duration::ZERO,
        from: ends[0],
        to: ends[1],
        sequence,
        acknowledgment,
        flags,
        data: data.to_vec(),
    }
}

/// Segments of two connections, with any flags, near the numbers that would be right.
fn any_segments(mut recipe: &[u8]) -> Vec<Packet> {
    let (mut next, mut time) = ([u32::MAX - 99; 4], Duration::ZERO);
    let mut made = Vec::new();
    while let Some((&[how, flags, skew, lag, length], rest)) = recipe.split_first_chunk() {
        let data;
        (data, recipe) = rest.split_at(rest.len().min(length.into()));
        let end = usize::from(how & 3);
        let jump = i32::from(skew.cast_signed()) << if how & 4 == 0 { 0 } else { 20 };
        let sequence = next[end].wrapping_add_signed(jump);
        let acknowledgment = next[end ^ 1].wrapping_add_signed(lag.cast_signed().into());
        next[end] = sequence.wrapping_add(data.len() as u32 + u32::from(flags & 3 != 0));
        time += Duration::from_secs((how >> 3).into());
        made.push(Packet {
            time,
            ..packet(end, sequence, acknowledgment, flags, data)
        });
    }
    made
}

/// Any pieces of two streams in any order, and then the whole of each, give each message once.
fn shuffle(recipe: &[u8]) {
    const FIRST: u32 = u32::MAX - 99;
    let stream: Vec<u8> = (1..=10)
        .flat_map(|n| [vec![0x20, 5, 0, 4 * n + 4], vec![n; 4 * usize::from(n)]].concat())
        .collect();
    let at = |offset: usize| FIRST.wrapping_add(offset as u32);
    let mut made = vec![
        packet(0, FIRST - 1, 0, SYN, &[]),
        packet(1, FIRST - 1, FIRST, SYN | ACK, &[]),
    ];
    for &[end, start, length, acknowledged] in recipe.as_chunks().0 {
        let rest = &stream[start.into()..];
        let data = &rest[..rest.len().min(length.into())];
        made.push(packet(
            (end & 1).into(),
            at(start.into()),
            at(acknowledged.into()),
            ACK,
            data,
        ));
    }
    made.extend([0, 1].map(|end| packet(end, FIRST, FIRST, ACK, &stream)));
    let mut seen = [Vec::new(), Vec::new()];
    let file = Form::default().write(&made);
    pcep_capture::read(&file[..], &[PCEP_PORT], |event| {
        if let Kind::Message { bytes, .. } = event.kind {
            seen[event.end].extend_from_slice(bytes);
        }
        ControlFlow::Continue(())
    })
    .unwrap();
    assert_eq!(seen, [stream.clone(), stream]);
}
