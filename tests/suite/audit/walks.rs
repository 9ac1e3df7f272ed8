//! Random walks of the model, which are correct by construction, as captures.

use std::collections::BTreeMap;

use pcep_checker::load::builtin;
use pcep_checker::node::{Speaker, Stimulus};
use pcep_checker::scenario::Scenario;
use pcep_checker::system::World;
use pcep_proto::speaker::Output;
use pcep_proto::spec::rule::*;
use pcep_proto::wire::object::{LspObject, SrpObject};
use pcep_proto::wire::{Body, Label, MessageType, PlspId, SegmentValue, SrpId, TlvValue};
use pcep_search::network::System;

use super::traffic::{Vantage, Walk};
use super::*;

const VANTAGES: [Vantage; 3] = [Vantage::Pce, Vantage::Pcc, Vantage::Senders];

/// Walks of each built-in scenario. `PCEP_WALKS` asks for another number.
fn walks() -> u64 {
    std::env::var("PCEP_WALKS").map_or(200, |count| count.parse().unwrap())
}

#[test]
fn no_walk_draws_an_error_or_a_warning_wherever_and_however_much_of_it_is_captured() {
    let mut accusations = BTreeMap::new();
    let mut messages = 0;
    let scenarios = builtin::all().unwrap();
    for mut scenario in scenarios.clone() {
        // A walk can afford to go further than a search.
        scenario.bounds.operations += 4;
        scenario.bounds.faults += 1;
        let system = System::new(World::new(&scenario)).with_numbered_sessions();
        let options = Options {
            codec: system.actors().codec(),
            ..Options::default()
        };
        for seed in 0..walks() {
            let vantage = VANTAGES[seed as usize % 3];
            let whole = Walk::new(&system, seed).seen_from(vantage);
            let at = |salt: u64| ((seed + 1) * salt % whole.len() as u64) as usize;
            let direction = |to_pce| {
                whole
                    .iter()
                    .filter(move |packet| (packet.to.port() == 4189) == to_pce)
                    .cloned()
            };
            // A receiver's kernel acknowledges what its speaker has yet to read.
            let eager = packets::acknowledge_at_once(&whole);
            for (part, packets) in [
                ("late", whole[at(7919)..].to_vec()),
                ("short", whole[..at(104_729)].to_vec()),
                (
                    "gapped",
                    [&whole[..at(1009)], &whole[at(1009) + 1..]].concat(),
                ),
                ("to the PCE", direction(true).collect()),
                ("to the PCC", direction(false).collect()),
                ("eager", eager),
                ("whole", whole.clone()),
            ] {
                let capture = Form::default().write(&packets);
                let outcome = Outcome::of(&capture, &options);
                messages += outcome
                    .sessions
                    .iter()
                    .map(|session| session.messages)
                    .sum::<u64>();
                for finding in outcome.accusations() {
                    let name = &scenario.name;
                    let case = || {
                        let file = format!(
                            "{}/{name}-{seed}-{}.pcap",
                            env!("CARGO_TARGET_TMPDIR"),
                            part.replace(' ', "-")
                        );
                        std::fs::write(&file, &capture).unwrap();
                        format!(
                            "{file}, at {vantage:?}, frame {}: {}",
                            finding.frame, finding.text
                        )
                    };
                    accusations
                        .entry((finding.rule.id(), finding.sender, part == "whole"))
                        .or_insert_with(|| (0, case()))
                        .0 += 1;
                }
            }
        }
    }
    assert!(accusations.is_empty(), "{accusations:#?}");
    assert!(
        messages > 50 * walks() * scenarios.len() as u64,
        "only {messages} messages"
    );
}

/// Alters a message's SRP and LSP objects, and says whether it did.
type Fault = fn(&mut SrpObject, &mut LspObject) -> bool;

/// An unknown TLV, which the audit ignores, marks each message that a fault has touched.
const MARK: &[u8] = b"faulty";

fn faulty(
    kind: MessageType,
    fault: Fault,
) -> impl Fn(&mut Speaker, Stimulus) -> pcep_proto::speaker::Outputs {
    move |speaker, input| {
        let mut outputs = speaker.handle(input);
        for output in &mut outputs.items {
            if let Output::Send { message, .. } = output
                && message.kind == kind
                && let [first, second, ..] = &mut message.objects[..]
                && let (Body::Srp(srp), Body::Lsp(lsp)) = (&mut first.body, &mut second.body)
                && srp.srp_id != SrpId::ZERO
                && fault(srp, lsp)
            {
                lsp.tlvs.push(
                    TlvValue::Raw {
                        code: 65_000,
                        data: MARK.into(),
                    }
                    .into(),
                );
            }
        }
        outputs
    }
}

fn shift_segment(_: &mut SrpObject, lsp: &mut LspObject) -> bool {
    lsp.tlvs.iter_mut().any(|tlv| match &mut tlv.value {
        TlvValue::PathSegment(tlv) if lsp.delegate => {
            tlv.segment.value = SegmentValue::Mpls(Label::new(777).unwrap());
            true
        }
        _ => false,
    })
}

#[test]
fn a_faulty_speaker_is_blamed_under_the_right_rule_for_its_first_faulty_message() {
    use std::mem::{replace, take};
    let (report, update, initiate) = (
        MessageType::REPORT,
        MessageType::UPDATE,
        MessageType::INITIATE,
    );
    let lifecycle = "initiated-lifecycle";
    let cases: [(&str, &str, MessageType, Fault, Verdict); 9] = [
        (
            lifecycle,
            "ingress",
            report,
            |_, lsp| take(&mut lsp.create),
            pcc_error(CREATE_FLAG_SET),
        ),
        (
            lifecycle,
            "ingress",
            report,
            |_, lsp| lsp.create && take(&mut lsp.delegate),
            pcc_error(INITIATED_DELEGATED),
        ),
        (
            lifecycle,
            "ingress",
            report,
            |srp, _| take(&mut srp.remove),
            pcc_error(DELETE_REPORT_SRP_FLAG),
        ),
        (
            lifecycle,
            "pce",
            initiate,
            |srp, lsp| !srp.remove && !take(&mut lsp.tlvs).is_empty(),
            pce_error(CREATE_REQUEST),
        ),
        (
            "delegation",
            "ingress",
            report,
            |_, lsp| !replace(&mut lsp.sync, true),
            pcc_error(SYNC_FLAG),
        ),
        (
            "delegation",
            "ingress",
            report,
            |srp, _| replace(&mut srp.srp_id, SrpId::new(99)) != SrpId::ZERO,
            pcc_error(UPDATE_REPORTED),
        ),
        (
            "delegation",
            "pce",
            update,
            |srp, _| replace(&mut srp.srp_id, SrpId::ZERO) != SrpId::ZERO,
            pce_error(SRP_ID_INCREMENTS),
        ),
        (
            "segment-ingress",
            "pce",
            update,
            |_, lsp| replace(&mut lsp.plsp_id, PlspId::new(99).unwrap()) != PlspId::ZERO,
            pce_warning(ONLY_DELEGATE_UPDATES),
        ),
        (
            "segment-pce",
            "pce",
            update,
            shift_segment,
            pce_error(SEGMENT_PCE_REQUEST),
        ),
    ];
    for (name, node, kind, fault, verdict) in cases {
        let mut scenario = Scenario::builtin(name).unwrap();
        scenario.bounds.faults = 0;
        let world = World::new(&scenario).with_quirk(node, faulty(kind, fault));
        let system = System::new(world).with_numbered_sessions();
        let mut touched = 0;
        for seed in 0..40 {
            let packets = Walk::new(&system, seed).seen_from(VANTAGES[seed as usize % 3]);
            let is_marked =
                |packet: &Packet| packet.data.windows(MARK.len()).any(|bytes| bytes == MARK);
            let Some(index) = packets.iter().position(is_marked) else {
                continue;
            };
            touched += 1;
            let findings = audit(&packets).findings;
            let there = verdicts(
                findings
                    .iter()
                    .filter(|finding| finding.frame == index as u64 + 1),
            );
            assert!(
                there.contains(&verdict),
                "{name}, seed {seed}: {verdict:?} is not in {findings:#?}"
            );
        }
        assert!(touched >= 3, "{verdict:?} had only {touched} chances");
    }
}
