//! Legal requests that a PCC's author may never have seen.

use pcep_proto::wire::tlv::BindingValue;
use pcep_proto::wire::{Ero, ErrorCode, Initiate, Message, Pdu, SetupType};

use super::Pcc;
use super::requests::P;
use crate::probe::case::{Case, Step, need};
use crate::probe::expect::{is_policy, sent_error};
use crate::probe::parts::{self, LONG_PATH};
use crate::probe::{Target, extensions};

pub fn cases() -> Vec<Case<Pcc>> {
    cases! {
        "create-unknown-tlvs" UNKNOWN_TLV_IGNORED ignores(parts::with_unknown_tlvs) "Creates an LSP with a vendor's TLV and an unassigned one.";
        "create-optional-objects" OPTIONAL_OBJECT_IGNORED ignores(parts::with_unknown_objects::<false>) "Creates an LSP with an unknown class and BANDWIDTH type 5, with P clear.";
        "create-unknown-object" FLAGS_IGNORED_WITHOUT_RELAX ignores(parts::with_unknown_objects::<true>) "Creates an LSP with the same objects, and P set although RELAX was not announced.";
        "create-vendor-object" VENDOR_IGNORED ignores(parts::with_vendor_object) "Creates an LSP with the VENDOR-INFORMATION object of an unknown enterprise.";
        "create-association" ASSOCIATION_TYPE_UNSUPPORTED association "Creates an LSP in an SR Policy if the PCC has those, or else in an association of an unassigned type.";
        "create-color" COLOR_INVALID color "Creates an LSP with a colour.";
        "create-binding" BINDING_ALLOCATED binding "Creates an LSP, and asks the PCC for a binding of its choice.";
        "create-object-flags" STATEFUL_HEADER_FLAGS_IGNORED ignores(parts::with_header_flags) "Creates an LSP with P and I set on its SRP and LSP objects.";
        "create-attributes" CREATE_USES_ATTRIBUTES attributes "Creates an LSP with LSPA, BANDWIDTH and METRIC.";
        "create-ipv6" CREATE_END_POINTS ipv6 "Creates an LSP with IPv6 end points.";
        "create-adjacency-nai" SR_ERO_SID_OR_NAI adjacency_nai "Creates an LSP whose SID has an adjacency NAI.";
        "create-long-path" SR_ERO_ORDER long_path "Creates an LSP of 12 SIDs, or as many as the MSD allows.";
        "create-odd-name" CREATE_REQUEST odd_name "Creates an LSP whose name is not UTF-8 and ends in NULs.";
        "create-two-at-once" INITIATE_ECHO_SRP_ID two_at_once "Creates two LSPs in one message.";
        "update-empty-ero" UPDATE_REPORTED empty_ero "Sends a PCUpd with an empty ERO.";
        "delete-without-d" DELETE_REQUEST without_d "Deletes an LSP with D clear, a flag that means nothing in a deletion.";
    }
}

/// A creation with something that the PCC must ignore, so that it has no ground to decline.
fn ignores(p: &mut P, change: fn(Message) -> Message) -> Step {
    let creation = p.variation()?;
    let id = creation.srp.id.get();
    let message = change(p.creating([creation]));
    p.send_message(&message)?;
    p.reported(id).map(drop)
}

/// A creation that the PCC may decline, but must not call malformed or change.
fn takes(p: &mut P, change: impl FnOnce(&mut Initiate)) -> Step {
    let mut creation = p.variation()?;
    change(&mut creation);
    let ero = creation.ero.clone().unwrap_or_default();
    let id = p.create(creation)?;
    p.due(format!("a report with SRP-ID {id} and the whole path"));
    let report = p.own_lsp(id)?;
    p.has_path(report, &ero)
}

/// A creation with an extension, which the PCC takes, ignores, or refuses as that extension says.
fn extended(p: &mut P, creation: Initiate, may_refuse: fn(ErrorCode) -> bool) -> Step {
    let id = p.create(creation)?;
    p.due(format!(
        "a report with SRP-ID {id}, or an error that the extension allows"
    ));
    match p.answer(id)? {
        Pdu::Error(error) if !is_policy(&error) && !error.codes.iter().copied().all(may_refuse) => {
            sent_error(Pcc::ROLE, &error)
        }
        _ => Ok(()),
    }
}

fn association(p: &mut P) -> Step {
    let mut creation = p.variation()?;
    let (association, may_refuse) = p.association(creation.end_points.unwrap_or_default())?;
    creation.attributes.other.push(association);
    extended(p, creation, may_refuse)
}

fn color(p: &mut P) -> Step {
    let mut creation = p.variation()?;
    creation.lsp.other_tlvs.push(extensions::color());
    extended(p, creation, |code| code == ErrorCode::new(19, 31))
}

fn binding(p: &mut P) -> Step {
    let mut creation = p.variation()?;
    let binding_type = if p.setup()? == SetupType::SRV6 { 2 } else { 0 };
    (creation.lsp.other_tlvs).push(extensions::binding(BindingValue::Empty { binding_type }));
    extended(p, creation, |code| code == ErrorCode::new(32, 3))
}

fn attributes(p: &mut P) -> Step {
    takes(p, |creation| creation.attributes = parts::attributes())
}

fn ipv6(p: &mut P) -> Step {
    // A zero source leaves the choice to the PCC, whose IPv6 address the probe does not know.
    let ends = parts::between(parts::v4(0).into(), parts::v6(200).into());
    takes(p, |creation| creation.end_points = Some(ends))
}

fn adjacency_nai(p: &mut P) -> Step {
    p.need_sr()?;
    takes(p, |creation| {
        creation.ero = creation.ero.take().map(parts::with_adjacencies)
    })
}

fn long_path(p: &mut P) -> Step {
    p.need_sr()?;
    let ero = p.path(0..p.msd().unwrap_or(LONG_PATH).min(LONG_PATH))?;
    takes(p, |creation| creation.ero = Some(ero))
}

fn odd_name(p: &mut P) -> Step {
    let mut creation = p.variation()?;
    creation.lsp.name = Some(p.odd_name(creation.srp.id.get()));
    let id = p.create(creation)?;
    // Printable names are recommended, so any answer will do.
    p.due(format!("a report or a PCErr with SRP-ID {id}"));
    p.answer(id).map(drop)
}

fn two_at_once(p: &mut P) -> Step {
    let creations = [p.variation()?, p.second_creation()?];
    let mut open = Vec::from_iter(creations.iter().map(|creation| creation.srp.id));
    p.due(format!("reports with SRP-IDs {} and {}", open[0], open[1]));
    let message = p.creating(creations);
    p.send_message(&message)?;
    while !open.is_empty() {
        let answer = p.wait(|pdu| match pdu {
            Pdu::Report(reports) => (reports.iter().map(|report| report.srp_id()))
                .find(|id| open.contains(id))
                .map(Ok),
            Pdu::Error(error) => Some(Err(error)),
            _ => None,
        })?;
        match answer {
            Ok(id) => open.retain(|it| *it != id),
            Err(error) => {
                let is_limit = error.codes.iter().all(|code| code.error_type == 19);
                let declined = open.len() == 1 && is_policy(&error);
                need(!is_limit && !declined, "the PCC declined, as it may")?;
                return sent_error(Pcc::ROLE, &error);
            }
        }
    }
    Ok(())
}

fn empty_ero(p: &mut P) -> Step {
    p.need_update()?;
    let lsp = p.created()?;
    let id = p.update(&lsp, Ero::default(), |_| {})?;
    p.reported(id).map(drop)
}

fn without_d(p: &mut P) -> Step {
    let (plsp_id, id) = (p.created()?.lsp.plsp_id, p.next_id());
    let mut deletion = p.bare(id, plsp_id, true);
    deletion.lsp.delegate = false;
    p.send(Pdu::Initiate(vec![deletion]))?;
    p.due("a report with R");
    p.removed(id, plsp_id).map(drop)
}
