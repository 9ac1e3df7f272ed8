//! Hands each part of a message to its procedure.

use pcep_proto::judge;
use pcep_proto::spec::rule;
use pcep_proto::wire::{Body, Message, MessageType, Object};

use crate::decode::batch::{Content, Decoded};
use crate::decode::grounds::Grounds;
use crate::decode::item::Item;
use crate::finding::{Code, Severity};
use crate::session::Session;
use crate::session::network::Network;

impl Session<'_> {
    pub fn message(&mut self, decoded: &Decoded<'_>, network: &mut Network) {
        self.grounds = decoded.grounds;
        let kind = match decoded.content {
            Content::Items(kind, _) => Some(*kind),
            Content::Whole(message) => Some(message.kind),
            Content::Nothing => None,
        };
        if let Some(kind) = kind {
            self.judge_turn(kind);
            self.owe_errors();
        } else if self.is_up() {
            self.peers[1 - self.sender].unframed.get_or_insert(self.now);
        }
        for flaw in decoded.flaws {
            match (flaw.rule == rule::STATEFUL_HEADER_FLAGS).then(|| self.is_relaxed()) {
                Some(Some(true)) => continue,
                Some(None) => {
                    let text = format!("{}, unless both Opens had RELAX", flaw.text);
                    self.blame(flaw.rule, text).note()
                }
                _ => self.blame(flaw.rule, &*flaw.text).severity(flaw.severity),
            };
        }
        match decoded.content {
            Content::Items(kind, role) if !self.sender_is(*role) => {
                let text = format!("a {kind}, which only a {role} sends");
                self.blame(rule::MESSAGE_DIRECTION, text);
            }
            Content::Whole(message) if message.kind == MessageType::OPEN => {
                self.open(message, decoded.is_readable, network)
            }
            Content::Items(kind, _) if decoded.is_readable => decoded
                .items
                .iter()
                .for_each(|item| self.item(*kind, item, network)),
            Content::Whole(message) if decoded.is_readable => self.whole(message, network),
            _ => self.note_unseen(network),
        }
        self.owe_errors();
        self.peers[self.sender].grounds |= self.grounds;
        // A PCC may refuse every request of a message for a fault in one.
        if self.grounds.contains(Grounds::COMMAND) && self.has_finding_against(self.sender) {
            for id in decoded.items.iter().filter_map(|item| item.id) {
                if let Some(request) = self.pending.requests.get_mut(&id) {
                    request.grounds |= Grounds::FLAWED;
                }
            }
        }
    }

    pub fn bad_header(&mut self, header: [u8; 4]) {
        let (version, length) = (header[0] >> 5, u16::from_be_bytes([header[2], header[3]]));
        let text = match (version, length) {
            (1, 4..) => format!(
                "a common header has length {length}, but the next message starts before that many bytes"
            ),
            _ => format!(
                "a common header has version {version} and length {length}; version 1 and a length of at least 4 were due, or else the previous message's length is wrong"
            ),
        };
        self.blame(rule::HEADER_VERSION, text)
            .severity(Severity::Error);
    }

    fn item(&mut self, kind: MessageType, item: &Item, network: &mut Network) {
        if let Some(text) = &item.disorder {
            self.blame(rule::OBJECT_ORDER, &**text);
        }
        self.faults(&item.faults);
        self.judge_extensions(kind, item, network);
        if item.instruction && !matches!(kind, MessageType::REQUEST | MessageType::REPLY) {
            self.require_pcecc();
        }
        match kind {
            MessageType::REQUEST => self.path_request(item),
            MessageType::REPLY => self.path_reply(item),
            MessageType::REPORT => self.report(item, network),
            MessageType::UPDATE => self.update(item, network),
            _ => self.initiate(item, network),
        }
        self.owe_errors();
    }

    fn whole(&mut self, message: &Message, network: &mut Network) {
        self.faults(&judge::grammar(
            message.kind,
            &message.objects,
            &self.options.codec,
        ));
        match message.kind {
            MessageType::KEEPALIVE => self.keepalive(network),
            MessageType::ERROR => self.error(&message.objects, network),
            MessageType::CLOSE => self.close(message, network),
            MessageType::NOTIFICATION => self.notification(&message.objects),
            kind if kind.name().is_some() => {}
            // RFC 8356 leaves the top four types to experiments, which the peer may be part of.
            kind @ MessageType(252..) => {
                self.blame(rule::UNKNOWN_MESSAGE, format!("{kind} is experimental"))
                    .note();
            }
            kind => {
                let text = format!("{kind} is not assigned");
                self.refusable(rule::UNKNOWN_MESSAGE, text)
                    .severity(Severity::Warning);
            }
        }
    }

    /// Cuts a PCErr into its errors, each with the requests that it is about.
    fn error(&mut self, objects: &[Object], network: &mut Network) {
        let is_error = |object: &Object| matches!(object.body, Body::Error(_));
        let is_id = |object: &Object| matches!(object.body, Body::Srp(_) | Body::Rp(_));
        let Some(last_error) = objects.iter().rposition(is_error) else {
            return;
        };
        if objects
            .iter()
            .any(|it| it.process && matches!(it.body, Body::Rp(_)))
        {
            self.blame(
                rule::RP_P_FLAG,
                "in a PCErr, the P flag of the RP object is set",
            );
        }
        let trailing = objects[last_error..].iter().find(|object| is_id(object));
        if let Some(object) = trailing {
            let (rule, name) = match object.body {
                Body::Srp(_) => (rule::ERROR_SRP_FIRST, "SRP"),
                _ => (rule::OBJECT_ORDER, "RP"),
            };
            // The MUST is that of RFC 5440 §6, whose grammar RFC 8231 extends.
            let text = format!("a PCErr has {name} after PCEP-ERROR; the opposite order was due");
            self.blame(rule, text).severity(Severity::Error);
        }
        let (mut srp_ids, mut codes): (Vec<u32>, Vec<Code>) = Default::default();
        let mut asked = Vec::new();
        self.note_proposal(objects);
        for object in objects {
            let starts_next = match trailing {
                Some(_) => is_error(object) && !srp_ids.is_empty() && !codes.is_empty(),
                None => is_id(object) && !codes.is_empty(),
            };
            if starts_next {
                self.error_group(
                    &std::mem::take(&mut srp_ids),
                    &std::mem::take(&mut codes),
                    network,
                );
            }
            match &object.body {
                Body::Srp(srp) => srp_ids.push(srp.srp_id.get()),
                Body::Rp(rp) => asked.extend(self.end_computation(rp.request_id)),
                // More codes than this say nothing new, and each costs a search.
                Body::Error(error) if codes.len() < 8 => {
                    codes.push((error.error_type, error.error_value))
                }
                _ => {}
            }
        }
        if codes.contains(&(21, 1)) {
            self.setup_types_refused(&asked);
        }
        if !objects.iter().any(is_id) {
            self.judge_unnamed_path_request(&codes);
        }
        self.error_group(&srp_ids, &codes, network);
    }

    fn error_group(&mut self, srp_ids: &[u32], codes: &[Code], network: &mut Network) {
        self.note_fatal_error(srp_ids, codes);
        self.refused(srp_ids, codes, network);
    }
}
