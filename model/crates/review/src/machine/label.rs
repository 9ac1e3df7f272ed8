//! The input and the outputs of a step in a few words, with no ID, name or value.

use pcep_checker::node::layout::Layout;
use pcep_checker::system::Executed;
use pcep_checker::system::deed::Deed;
use pcep_proto::pcc::Refusal;
use pcep_proto::speaker::{Input, LspEvent, Notice, Output, Timer};
use pcep_proto::wire::{ErrorReport, Lsp, Pdu};
use pcep_search::network::Event;

use super::procedure::{Procedure, Subject};

pub(super) struct Labels<'a> {
    pub procedure: &'a Procedure,
    pub layout: &'a Layout,
}

impl Labels<'_> {
    /// It names each reading that decided the step, which may look like another step all the same.
    pub fn input(&self, event: &Event<Deed, Refusal>, step: &Executed) -> String {
        let choices = step.outputs.choices.iter();
        let mut words = self.event(event, step);
        words.extend(choices.map(|it| format!(", by {}", it.ambiguity())));
        words
    }

    fn event(&self, event: &Event<Deed, Refusal>, step: &Executed) -> String {
        let session = |peer, what| self.with_peer(what, "with", &self.layout.site(peer).name);
        match event {
            Event::Connected { peer, .. } => session(*peer, "connection"),
            Event::Disconnected { peer } => session(*peer, "loss of session"),
            Event::Local(deed) => match deed.input() {
                Input::Timer(timer) => format!("{} expires", timer_name(*timer).unwrap_or("timer")),
                _ => {
                    let words = deed.to_string();
                    format!("operator: {}", words.split(' ').next().unwrap_or(&words))
                }
            },
            Event::Received { peer, refusal, .. } => {
                let message = match &step.received {
                    Some(Pdu::Open(_) | Pdu::Keepalive) => return session(*peer, "session up"),
                    Some(pdu) if ends_sync(pdu) => "end of sync".to_owned(),
                    Some(pdu) => self.message(pdu),
                    None => "malformed message".to_owned(),
                };
                let words = self.with_peer(&message, "from", &self.layout.site(*peer).name);
                words + refusal.map_or("", |_| ", data plane refuses")
            }
        }
    }

    /// `running` are the timers that the step could stop.
    pub fn outputs(&self, step: &Executed, running: &[Timer]) -> Vec<String> {
        let outputs = step.outputs.items.iter().filter_map(|output| match output {
            Output::Send { to, message } => match self.layout.codec.parse(message).ok()? {
                Pdu::Open(_) | Pdu::Keepalive => None,
                pdu if ends_sync(&pdu) => None,
                pdu => Some(self.with_peer(&self.message(&pdu), "to", &self.layout.name_of(*to))),
            },
            Output::StartTimer { timer, .. } => Some(format!("start {}", timer_name(*timer)?)),
            Output::StopTimer(timer) if running.contains(timer) => {
                Some(format!("stop {}", timer_name(*timer)?))
            }
            Output::Notice(Notice::Lsp { event, .. }) => match event {
                LspEvent::Bound(_) => Some("bind".to_owned()),
                LspEvent::Freed(_) => Some("free".to_owned()),
                LspEvent::Reverted => Some("revert path".to_owned()),
                _ => None,
            },
            _ => None,
        });
        outputs.collect()
    }

    /// Only the PCE of a Path Segment has two peers to tell apart.
    fn with_peer(&self, words: &str, preposition: &str, peer: &str) -> String {
        match (self.procedure.subject, self.procedure.node) {
            (Subject::Segment, "pce") => format!("{words} {preposition} {peer}"),
            _ => words.to_owned(),
        }
    }

    fn message(&self, pdu: &Pdu) -> String {
        let each: Vec<String> = match pdu {
            Pdu::Report(reports) => reports.iter().map(|it| self.flags(&it.lsp)).collect(),
            Pdu::Update(updates) => updates.iter().map(|it| self.flags(&it.lsp)).collect(),
            Pdu::Initiate(requests) => (requests.iter())
                .map(|request| match request.lsp.plsp_id.get() {
                    _ if request.srp.remove => "R".to_owned(),
                    0 if self.procedure.subject == Subject::Segment => self.flags(&request.lsp),
                    0 => "create".to_owned(),
                    _ => "take over".to_owned(),
                })
                .collect(),
            Pdu::Error(error) => {
                let bare = Pdu::Error(ErrorReport {
                    codes: error.codes.clone(),
                    ..ErrorReport::default()
                });
                let summary = self.layout.codec.summary(&bare).to_string();
                vec![summary.trim_start_matches("PCErr ").to_owned()]
            }
            _ => return pdu.kind().to_string(),
        };
        format!("{}({})", pdu.kind(), each.join(", "))
    }

    /// What the procedure reads in an LSP object.
    fn flags(&self, lsp: &Lsp) -> String {
        if lsp.remove {
            return "R".to_owned();
        }
        let segments = self.procedure.subject == Subject::Segment;
        let flags = [
            (lsp.sync, "S"),
            (lsp.delegate && !segments, "D=1"),
            (!lsp.delegate && (!segments || lsp.sync), "D=0"),
            (lsp.pce_allocation, "P"),
            (lsp.segment.is_some(), "TLV"),
            (lsp.segment.is_none() && segments, "no TLV"),
            (lsp.error_code.is_some(), "LSP error"),
        ];
        Vec::from_iter(flags.iter().filter(|it| it.0).map(|it| it.1)).join(", ")
    }
}

fn ends_sync(pdu: &Pdu) -> bool {
    matches!(pdu, Pdu::Report(reports) if reports.iter().all(|it| it.is_end_of_sync()))
}

/// `None` for the timers of the session itself.
pub(super) fn timer_name(timer: Timer) -> Option<&'static str> {
    match timer {
        Timer::Redelegation(_) => Some("Redelegation Timeout"),
        Timer::State(_) | Timer::Instructions(_) => Some("State Timeout"),
        Timer::Rebind(_) => Some("retry timer"),
        _ => None,
    }
}
