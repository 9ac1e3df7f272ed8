//! Reading and writing captures.

use std::net::SocketAddr;
use std::ops::ControlFlow;
use std::process::Command;
use std::time::Duration;

use pcep_capture::{Damage, Kind, Loss, MAX_WAITING, PCEP_PORT, Summary, Writer};
use pcep_testkit::packets::{self, Form, Packet};
use proptest::prelude::*;

const KEEPALIVE: [u8; 4] = [0x20, 2, 0, 4];

fn ends() -> (SocketAddr, SocketAddr) {
    (
        ([192, 0, 2, 2], 50_000).into(),
        ([192, 0, 2, 1], 4189).into(),
    )
}

/// A PCNtf whose object has a TLV of `size` bytes, all `fill`.
fn message(fill: u8, size: u16) -> Vec<u8> {
    let words = [
        0x2005,
        size + 16,
        0x0c10,
        size + 12,
        0,
        0x0101,
        0xfff0,
        size,
    ];
    let mut bytes: Vec<u8> = words.into_iter().flat_map(u16::to_be_bytes).collect();
    bytes.resize(bytes.len() + usize::from(size), fill);
    bytes
}

/// Frames 4 to 9 have a message each; the fourth and fifth are the PCE's.
pub fn conversation() -> (Vec<Packet>, Vec<Vec<u8>>) {
    let (pcc, pce) = ends();
    let mut writer = Writer::new(Vec::new()).unwrap();
    writer.open(Duration::ZERO, pcc, pce).unwrap();
    let messages: Vec<_> = (0..6).map(|n| message(n, 40 * u16::from(n))).collect();
    for (n, bytes) in (0..).zip(&messages) {
        let (from, to) = if n == 3 || n == 4 {
            (pce, pcc)
        } else {
            (pcc, pce)
        };
        let time = Duration::from_millis(1500 * n);
        writer.send(time, from, to, bytes).unwrap();
    }
    writer.close(Duration::from_secs(9), pcc, pce).unwrap();
    (packets::packets(&writer.into_inner()), messages)
}

#[derive(Debug, Default)]
pub struct Seen {
    pub messages: Vec<Vec<u8>>,
    pub frames: Vec<u64>,
    pub times: Vec<Duration>,
    pub connections: Vec<u64>,
    pub acknowledged: Vec<Option<u64>>,
    pub gaps: Vec<Loss>,
    pub bad_headers: usize,
    pub summary: Summary,
}

pub fn read(file: &[u8]) -> Seen {
    let mut seen = Seen::default();
    let summary = pcep_capture::read(file, &[PCEP_PORT], |event| {
        match event.kind {
            Kind::Message {
                bytes,
                acknowledged,
                ..
            } => {
                seen.messages.push(bytes.to_vec());
                seen.frames.push(event.at.frame);
                seen.times.push(event.at.time);
                seen.connections.push(event.connection);
                seen.acknowledged.push(acknowledged);
            }
            Kind::Gap(loss) => seen.gaps.push(loss),
            Kind::BadHeader(_) => seen.bad_headers += 1,
            _ => {}
        }
        ControlFlow::Continue(())
    });
    seen.summary = summary.unwrap();
    seen
}

fn read_packets(packets: &[Packet]) -> Seen {
    read(&Form::default().write(packets))
}

#[test]
fn every_kind_of_file_gives_the_same_messages_frames_and_times() {
    let (packets, messages) = conversation();
    for form in Form::all() {
        let seen = read(&form.write(&packets));
        assert_eq!(seen.messages, messages, "{form:?}");
        assert_eq!(seen.frames, [4, 5, 6, 7, 8, 9], "{form:?}");
        assert_eq!(seen.times[1], Duration::from_millis(1500), "{form:?}");
        assert_eq!((seen.gaps, seen.summary.damage), (vec![], None), "{form:?}");
    }
}

#[test]
fn every_way_of_delivery_gives_the_messages_in_the_order_of_cause_and_effect() {
    let (packets, messages) = conversation();
    for (name, packets) in packets::deliveries(&packets) {
        let seen = read_packets(&packets);
        assert_eq!(seen.messages, messages, "{name}");
        assert_eq!(seen.gaps, [], "{name}");
    }
}

#[test]
fn a_message_has_the_number_of_the_frame_that_completes_it() {
    let (packets, _) = conversation();
    let mut halves = packets::split(&packets[..5], 30);
    assert_eq!(read_packets(&halves).frames, [4, 6]);
    halves[3..].reverse();
    assert_eq!(read_packets(&halves).frames, [6, 5]);
}

#[test]
fn a_capture_may_start_at_any_byte() {
    let (packets, messages) = conversation();
    let bytes = packets::split(&packets[3..], 1);
    for skipped in 1..messages[0].len() + messages[1].len() {
        let seen = read_packets(&bytes[skipped..]);
        let first = if skipped <= messages[0].len() { 1 } else { 2 };
        assert_eq!(seen.messages, messages[first..], "{skipped}");
        assert_eq!(seen.bad_headers, 0);
    }
}

#[test]
fn a_lost_segment_costs_only_its_message() {
    let (packets, messages) = conversation();
    for lost in 0..messages.len() {
        let (mut packets, mut messages) = (packets.clone(), messages.clone());
        packets.remove(3 + lost);
        messages.remove(lost);
        let seen = read_packets(&packets);
        assert_eq!(seen.messages, messages, "{lost}");
        assert!(seen.gaps.contains(&Loss::Missing), "{lost}");
    }
}

#[test]
fn a_snap_length_costs_only_the_messages_that_it_cuts() {
    let (packets, messages) = conversation();
    let snapped = |length| Form {
        snap_length: Some(length),
        ..Form::default()
    };
    let seen = read(&snapped(120).write(&packets));
    assert_eq!(seen.messages, messages[..2]);
    assert_eq!(seen.gaps, [Loss::Snapped; 4]);
    let warnings: Vec<_> = seen.summary.warnings().collect();
    assert!(matches!(&warnings[..], [text] if text.contains("4 of 6") && text.contains("-s 0")));
    assert_eq!(read_packets(&packets).summary.warnings().count(), 0);
    let nothing = read(&snapped(60).write(&packets)).summary;
    assert!(nothing.why_no_pcep(&[PCEP_PORT]).contains("snap length"));
}

#[test]
fn a_file_cut_off_anywhere_is_read_up_to_there() {
    let (packets, messages) = conversation();
    for form in Form::all().take(2) {
        let file = form.write(&packets);
        let whole: Vec<_> = (0..=packets.len())
            .map(|count| form.write(&packets[..count]).len())
            .collect();
        for length in whole[0]..file.len() {
            let seen = read(&file[..length]);
            let frames = whole.partition_point(|&end| end <= length) - 1;
            assert_eq!(seen.messages, messages[..frames.clamp(3, 9) - 3]);
            let damage = (!whole.contains(&length)).then_some(Damage::CutOff);
            assert_eq!(seen.summary.damage, damage);
        }
    }
}

#[test]
fn a_gzip_file_that_is_cut_off_says_so() {
    let form = Form {
        gzip: true,
        ..Form::default()
    };
    let file = form.write(&conversation().0);
    let seen = read(&file[..file.len() - 20]);
    assert_eq!(seen.summary.damage, Some(Damage::CutOff));
    assert_eq!(seen.messages.len(), 6);
}

#[test]
fn a_reused_address_pair_is_a_new_connection() {
    let (first, _) = conversation();
    let renumbered: Vec<_> = (first.iter())
        .map(|packet| Packet {
            sequence: packet.sequence ^ 1 << 30,
            acknowledgment: packet.acknowledgment ^ 1 << 30,
            ..packet.clone()
        })
        .collect();
    for (earlier, later) in [
        (&first[..], &first[..]),
        (&first[..9], &first[..]),
        (&first[..9], &renumbered[..]),
        (&first[..9], &renumbered[3..]),
    ] {
        let seen = read_packets(&[earlier, later].concat());
        assert_eq!(seen.connections, [[1; 6], [2; 6]].concat());
    }
}

/// The same packets, later and with other sequence numbers.
fn shifted(packets: &[Packet], delay: Duration, shift: u32) -> Vec<Packet> {
    let moved = |packet: &Packet| Packet {
        time: packet.time + delay,
        sequence: packet.sequence.wrapping_add(shift),
        acknowledgment: packet.acknowledgment.wrapping_add(shift),
        ..packet.clone()
    };
    packets.iter().map(moved).collect()
}

#[test]
fn captures_from_two_points_may_be_merged() {
    let (first, _) = conversation();
    let both = [
        first.clone(),
        shifted(&first, Duration::from_secs(10), 1 << 30),
    ]
    .concat();
    for skew in [1, 2000, 4000] {
        let mut merged = [both.clone(), shifted(&both, Duration::from_millis(skew), 0)].concat();
        merged.sort_by_key(|packet| packet.time);
        assert_eq!(
            read_packets(&merged).connections,
            [[1; 6], [2; 6]].concat(),
            "{skew}"
        );
    }
}

#[test]
fn a_tester_may_start_every_connection_at_the_same_number() {
    let (mut first, _) = conversation();
    // The first message becomes an Open.
    (first[3].data[1], first[3].data[4]) = (1, 1);
    for (delay, increment) in [(60, 0), (8, 1)] {
        let mut second = shifted(&first, Duration::from_secs(delay), 0);
        second[3].data[11] += increment;
        let seen = read_packets(&[&first[..9], &second].concat());
        assert_eq!(seen.connections, [[1; 6], [2; 6]].concat(), "{delay}");
    }
}

#[test]
fn what_a_peer_sends_on_a_lost_connection_is_no_part_of_the_next() {
    let (first, _) = conversation();
    for shift in [100_000, 1 << 30] {
        let second = shifted(&first, Duration::from_secs(60), shift);
        let seen = read_packets(&[&first[..7], &second[..1], &first[7..8], &second].concat());
        assert_eq!(seen.connections, [vec![1; 4], vec![2; 6]].concat());
    }
    // A capture may merely lack the answer to the SYN.
    let seen = read_packets(&[&first[..1], &first[3..]].concat());
    assert_eq!(seen.connections, [1; 6]);
}

#[test]
fn a_retransmission_after_the_end_is_not_a_new_connection() {
    let (mut packets, messages) = conversation();
    packets.push(packets[8].clone());
    assert_eq!(read_packets(&packets).messages, messages);
}

#[test]
fn ports_may_be_reused_with_no_handshake_and_sequence_numbers_near_the_old() {
    let (mut first, messages) = conversation();
    // The first message becomes an Open.
    (first[3].data[1], first[3].data[4]) = (1, 1);
    for (shift, skipped) in [
        (0, 3),
        (1, 3),
        (900_000, 3),
        (900_000, 4),
        (u32::MAX - 5000, 3),
    ] {
        let mut second = first.clone();
        second[3].data[11] += 1;
        let later = second[skipped..].iter().map(|packet| Packet {
            sequence: packet.sequence.wrapping_add(shift),
            acknowledgment: packet.acknowledgment.wrapping_add(shift),
            ..packet.clone()
        });
        let seen = read_packets(&[first.clone(), later.collect()].concat());
        assert_eq!(
            seen.connections,
            [vec![1; 6], vec![2; 9 - skipped]].concat(),
            "{shift}"
        );
    }
    first.push(first[3].clone());
    assert_eq!(read_packets(&first).messages.len(), messages.len());
}

#[test]
fn a_reset_ends_a_connection_only_if_its_sender_stops() {
    let (packets, messages) = conversation();
    let reset = |ahead: u32| Packet {
        sequence: packets[5].sequence.wrapping_add(ahead),
        flags: 0x04,
        data: Vec::new(),
        ..packets[5].clone()
    };
    for (ahead, connections) in [(1_000_000, 1), (300, 1), (0, 2)] {
        let seen = read_packets(&[&packets[..5], &[reset(ahead)], &packets[5..]].concat());
        assert_eq!(seen.messages, messages, "{ahead}");
        assert_eq!(seen.connections.last(), Some(&connections), "{ahead}");
    }
    // What the peer had in flight belongs to no session.
    let crossing = Packet {
        acknowledgment: packets[5].sequence,
        ..packets[6].clone()
    };
    let seen = read_packets(&[&packets[..5], &[reset(0), crossing]].concat());
    assert_eq!(seen.messages, messages[..2]);
}

#[test]
fn a_late_capture_may_start_out_of_order() {
    let (packets, messages) = conversation();
    let in_order = |order: [usize; 3]| read_packets(&order.map(|n| packets[n].clone()));
    let seen = in_order([4, 3, 5]);
    assert_eq!((&seen.messages[..], seen.gaps), (&messages[..3], vec![]));
    let seen = in_order([4, 5, 3]);
    assert_eq!(
        (&seen.messages[..], seen.gaps),
        (&messages[1..3], vec![Loss::Overtaken])
    );
}

#[test]
fn a_length_that_is_too_large_costs_only_its_message() {
    let (mut packets, mut messages) = conversation();
    packets[4].data[2] = 9;
    messages.remove(1);
    for (name, packets) in packets::deliveries(&packets) {
        let seen = read_packets(&packets);
        assert_eq!((&seen.messages, seen.bad_headers), (&messages, 1), "{name}");
    }
    assert_eq!(read_packets(&packets[..5]).gaps, [Loss::Unfinished]);
}

#[test]
fn no_more_than_the_limit_waits_behind_a_gap() {
    let (pcc, pce) = ends();
    let mut writer = Writer::new(Vec::new()).unwrap();
    writer.open(Duration::ZERO, pcc, pce).unwrap();
    let count = MAX_WAITING / 1000;
    for _ in 0..=count {
        (writer.send(Duration::ZERO, pcc, pce, &message(1, 1000))).unwrap();
    }
    let mut packets = packets::packets(&writer.into_inner());
    let late = packets.remove(3);
    for (position, gaps) in [(count / 2, 0), (count + 3, 1)] {
        let mut packets = packets.clone();
        packets.insert(position, late.clone());
        let seen = read_packets(&packets);
        assert_eq!(seen.gaps.len(), gaps);
        assert_eq!(seen.messages.len(), count + 1 - gaps);
    }
}

#[test]
fn reading_resumes_after_a_bad_header_and_stops_at_tls() {
    let (mut packets, messages) = conversation();
    packets[4].data[0] = 0x40;
    packets[6].data[..2].copy_from_slice(&[0x16, 3]);
    let seen = read_packets(&packets);
    assert_eq!(seen.messages, [0, 2, 5].map(|n| messages[n].clone()));
    assert_eq!((seen.bad_headers, seen.gaps), (1, vec![Loss::Encrypted]));
}

#[test]
fn pcep_on_another_port_is_named_in_the_hint() {
    let moved = packets::readdress(&conversation().0, |address| {
        SocketAddr::new(address.ip(), address.port() + 1)
    });
    let hint = read_packets(&moved).summary.why_no_pcep(&[PCEP_PORT]);
    assert!(hint.ends_with("try --port 4190"), "{hint}");
}

#[test]
fn acknowledgments_show_that_messages_crossed() {
    let (pcc, pce) = ends();
    let time = Duration::ZERO;
    let mut writer = Writer::new(Vec::new()).unwrap();
    writer.open(time, pcc, pce).unwrap();
    writer.send(time, pcc, pce, &KEEPALIVE).unwrap();
    writer.send_crossing(time, pce, pcc, &KEEPALIVE, 4).unwrap();
    writer.send(time, pce, pcc, &KEEPALIVE).unwrap();
    let seen = read(&writer.into_inner());
    assert_eq!(seen.acknowledged, [Some(0), Some(0), Some(4)]);
}

#[test]
#[ignore = "needs tshark"]
fn tshark_reads_what_the_writer_writes_without_complaint() {
    let ipv6 = ("[2001:db8::2]:50000", "[2001:db8::1]:4189");
    let ipv6 = (ipv6.0.parse().unwrap(), ipv6.1.parse().unwrap());
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut writer = Writer::new(file.as_file()).unwrap();
    let time = Duration::from_secs(1);
    for (pcc, pce) in [ends(), ipv6] {
        writer.open(time, pcc, pce).unwrap();
        writer.send(time, pcc, pce, &message(1, 65_000)).unwrap();
        writer.send(time, pce, pcc, &KEEPALIVE).unwrap();
        writer.close(time, pce, pcc).unwrap();
    }
    let tshark = |filter: &str| {
        let output = Command::new("tshark")
            .args([
                "-o",
                "tcp.check_checksum:TRUE",
                "-o",
                "ip.check_checksum:TRUE",
            ])
            .args(["-T", "fields", "-e", "frame.number", "-Y", filter, "-r"])
            .arg(file.path())
            .output()
            .unwrap();
        assert!(output.status.success());
        let text = String::from_utf8(output.stdout).unwrap();
        text.lines()
            .map(|n| n.parse().unwrap())
            .collect::<Vec<u64>>()
    };
    let seen = read(&std::fs::read(file.path()).unwrap());
    assert_eq!(seen.frames.len(), 4);
    assert_eq!(tshark("pcep"), seen.frames);
    let complaints = "tcp.analysis.flags || _ws.malformed || _ws.expert.severity >= warning";
    assert_eq!(tshark(complaints), [0; 0]);
}

proptest! {
    #[test]
    fn segments_in_any_order_give_each_stream_back(
        order in Just(packets::repeat(&packets::split(&conversation().0[3..], 23))).prop_shuffle()
    ) {
        let (packets, mut messages) = conversation();
        let mut seen = read_packets(&[&packets[..3], &order[..]].concat());
        seen.messages.sort();
        messages.sort();
        prop_assert_eq!(seen.messages, messages);
        prop_assert_eq!(seen.gaps, []);
    }
}
