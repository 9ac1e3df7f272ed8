//! One step of one node, in words.

use bytes::Bytes;
use pcep_proto::pcc::Refusal;
use pcep_proto::speaker::{LspEvent, Notice, Output, Reason};
use pcep_proto::spec::rule::Rule;
use pcep_proto::wire::{Pdu, SymbolicName};
use pcep_search::network::{Actors, Event, NodeId};

use super::World;
use super::deed::Deed;
use crate::node::{Node, Speaker};

#[derive(Clone, Debug, Default)]
pub struct Story {
    pub event: String,
    pub changes: Vec<String>,
    /// Each message with its receiver and its summary.
    pub sent: Vec<(NodeId, Bytes, String)>,
    pub rules: Vec<Rule>,
    /// It only opens or synchronises a session, so a trace may fold it away.
    pub setup: bool,
}

fn is_setup(pdu: &Pdu) -> bool {
    match pdu {
        Pdu::Open(_) | Pdu::Keepalive => true,
        Pdu::Report(reports) => reports
            .iter()
            .all(|report| report.lsp.sync || report.is_end_of_sync()),
        _ => false,
    }
}

impl World {
    pub fn narrate(&self, id: NodeId, before: &Node, event: &Event<Deed, Refusal>) -> Story {
        let Some(executed) = self.execute(id, before, event) else {
            return Story::default();
        };
        let codec = self.codec();
        let mut changes = Vec::new();
        let words = match event {
            Event::Connected { peer, .. } => format!("connects with {}", self.name(*peer)),
            Event::Disconnected { peer } => {
                format!("loses the connection with {}", self.name(*peer))
            }
            Event::Local(deed) => deed.story().to_owned(),
            Event::Received { peer, refusal, .. } => {
                changes.extend(refusal.map(|refusal| refused(refusal, executed.received.as_ref())));
                let what = executed.received.as_ref().map_or_else(
                    || "a malformed message".to_owned(),
                    |pdu| codec.summary(pdu).to_string(),
                );
                format!("receives {what} from {}", self.name(*peer))
            }
        };
        let said: Vec<_> = executed
            .sent
            .iter()
            .map(|(_, bytes)| codec.decode_pdu(bytes).ok())
            .collect();
        let opens = matches!(event, Event::Connected { .. })
            || executed.received.as_ref().is_some_and(is_setup);
        let outputs = &executed.outputs;
        let closes = outputs
            .items
            .iter()
            .any(|output| matches!(output, Output::Close { .. }));
        let notices = outputs.items.iter().filter_map(|output| {
            if let Output::Notice(notice) = output {
                Some(notice)
            } else {
                None
            }
        });
        let shown = match (&before.speaker, &executed.node.speaker) {
            (Speaker::Foreign(old), Speaker::Foreign(new)) if before.pcc().is_some() => {
                new.view().changes_since(old.view(), self.layout.peer(id))
            }
            _ => Vec::new(),
        };
        let notices = shown.iter().chain(notices);
        changes.extend(notices.filter_map(|notice| self.change(before, notice, opens, closes)));
        changes.extend(
            outputs
                .choices
                .iter()
                .map(|choice| format!("by {}: {}", choice.ambiguity(), choice.about())),
        );
        let setup = opens
            && !closes
            && outputs.choices.is_empty()
            && said.iter().all(|pdu| pdu.as_ref().is_some_and(is_setup));
        let summary = |pdu: Option<Pdu>| {
            pdu.map_or_else(
                || "a malformed message".to_owned(),
                |pdu| codec.summary(&pdu).to_string(),
            )
        };
        let sent = executed
            .sent
            .into_iter()
            .zip(said)
            .map(|((to, bytes), pdu)| (to, bytes, summary(pdu)))
            .collect();
        Story {
            event: words,
            changes,
            sent,
            rules: executed.outputs.rules,
            setup,
        }
    }

    fn change(&self, node: &Node, notice: &Notice, opens: bool, closes: bool) -> Option<String> {
        let layout = &self.layout;
        match notice {
            Notice::SessionDown(peer) if closes => {
                Some(format!("ends the session with {}", layout.name_of(*peer)))
            }
            Notice::Lsp {
                ingress,
                name,
                event,
            } => {
                let title = match layout.path_named(*ingress, name) {
                    Some(index) => layout.title(&layout.paths[index]),
                    None => format!("\"{name}\""),
                };
                // A PCE's database only echoes the report that the trace has just shown.
                let echo = node.pce().is_some() || opens;
                self.lsp_change(&title, name, *event, echo)
            }
            _ => None,
        }
    }

    fn lsp_change(
        &self,
        lsp: &str,
        name: &SymbolicName,
        event: LspEvent,
        echo: bool,
    ) -> Option<String> {
        Some(match event {
            LspEvent::Failed(task, Reason::Refused(_)) => {
                format!("tells the operator that the {task} of {lsp} was refused")
            }
            LspEvent::Failed(task, reason) => {
                format!("tells the operator that the {task} of {lsp} failed: {reason}")
            }
            LspEvent::SegmentLost => format!("gives up the segment of {lsp}"),
            LspEvent::WentDown => format!("tells the operator that {lsp} has gone down"),
            _ if echo => return None,
            LspEvent::Bound(segment) => format!("binds {segment} to \"{name}\""),
            LspEvent::Freed(segment) => format!("frees {segment}"),
            LspEvent::Delegated(pce) => {
                format!("{lsp} is delegated to {}", self.layout.name_of(pce))
            }
            event => format!("{lsp} {event}"),
        })
    }
}

fn refused(refusal: Refusal, request: Option<&Pdu>) -> String {
    let segment = match request {
        Some(Pdu::Update(updates)) => updates.first().and_then(|update| update.lsp.segment),
        Some(Pdu::Initiate(requests)) => requests.first().and_then(|request| {
            request
                .lsp
                .segment
                .or(request.instruction.as_ref()?.cci.segment)
        }),
        _ => None,
    };
    match (refusal, segment.filter(|segment| !segment.value.is_any())) {
        (Refusal::Segment, Some(segment)) => format!("data plane refuses {segment}"),
        (Refusal::Segment, None) => "data plane refuses to bind a segment".to_owned(),
        (Refusal::Path, _) => "data plane refuses the path".to_owned(),
        (Refusal::Sync, _) => "cannot give the state of its LSPs".to_owned(),
        (Refusal::Signalling, _) => "signalling fails".to_owned(),
        _ => "meets an internal error".to_owned(),
    }
}
