//! What never comes: Keepalives and the end of synchronisation. And a DeadTimer that fires early.

use pcep_proto::spec::rule::*;
use pcep_testkit::script::*;

use super::sessions::{pcc_tlvs, pce_tlvs};
use super::*;

fn dead() -> Bytes {
    message(CLOSE, &[object(15, &[word(2)])])
}

/// For two minutes only the PCE sends.
fn monologue(script: &mut Script) -> &mut Script {
    (0..4).fold(script.synchronise(), |s, _| s.pause(30).pce(keepalive()))
}

#[test]
fn a_speaker_that_falls_silent_is_blamed_if_its_host_is_up() {
    expect(&[pcc_warning(KEEPALIVE_SENT)], |s| {
        monologue(s).pce(dead()).disconnect()
    });
    expect(&[pcc_note(KEEPALIVE_SENT)], monologue);
    expect_silence(|s| s.synchronise().pce(close()).pause(99).disconnect());

    let mut script = Script::default();
    monologue(&mut script).pcc(keepalive());
    let mut packets = packets::packets(&script.pcap());
    packets.last_mut().unwrap().data.clear();
    assert_eq!(
        verdicts(&audit(&packets).findings),
        [pcc_warning(KEEPALIVE_SENT)]
    );
}

#[test]
fn the_dead_timer_runs_its_time() {
    expect(&[pce_note(DEAD_TIMER_EXPIRED)], |s| {
        s.synchronise().idle().pce(dead())
    });
    let late = expect(&[pcc_warning(KEEPALIVE_SENT)], |s| {
        monologue(s).pcc(keepalive()).pce(dead())
    });
    assert_eq!(late.len(), 1);
    let mut quiet = open(1, &pcc_tlvs(5));
    quiet[9..11].fill(0);
    expect(&[pce_error(KEEPALIVE_OFF)], |s| {
        s.connect()
            .pcc(quiet)
            .pce(open(1, &pce_tlvs()))
            .pcc(keepalive())
            .pce(keepalive());
        s.pcc(end_of_sync()).pce(dead())
    });
}

#[test]
fn synchronisation_may_be_slow_but_ends() {
    let synced = |plsp_id: u32| report(0, plsp_id, S, &[name(&plsp_id.to_string())]);
    let endless = [pcc_warning(SYNC_END_MARKER)];
    expect(&endless, |s| (0..5).fold(s.open(), |s, _| s.linger()));
    expect(&endless, |s| {
        (0..5).fold(s.open().pcc(synced(1)), |s, _| s.linger())
    });
    expect(&[pcc_note(SYNC_END_MARKER)], |s| s.open().linger());
    expect_silence(|s| (1..9).fold(s.open(), |s, plsp_id| s.idle().pcc(synced(plsp_id))));
    expect_silence(|s| s.open().linger().pcc(end_of_sync()));
    expect_silence(|s| s.open_with(&pcc_tlvs(5), &[]).linger());
}

#[test]
fn an_outage_or_a_step_of_the_clock_may_explain_a_silence() {
    let (pcc, pce) = (pcc_note(KEEPALIVE_SENT), pce_note(KEEPALIVE_SENT));
    expect_as_written(&[pcc, pce], |s| s.synchronise().pause(60).idle());
    fn waited(s: &mut Script) -> &mut Script {
        s.synchronise().pause(30).pce(keepalive()).pause(25)
    }
    expect_as_written(&[pcc], |s| waited(s).pcc_crossing(keepalive()));
    expect(&[pcc_warning(KEEPALIVE_SENT)], |s| {
        waited(s).pcc(keepalive())
    });
    // Messages that merely cross show no outage.
    expect(&[pcc_warning(KEEPALIVE_SENT)], |s| {
        waited(s).pce(keepalive()).pcc_crossing(keepalive())
    });
}
