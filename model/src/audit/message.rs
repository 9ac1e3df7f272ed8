//! Decodes a message, and hands each part of it to its procedure.

use pcep_proto::spec::rule;
use pcep_proto::wire::{Body, DecodeCause, Message, MessageType, Object};

use super::finding::{Code, Role, Severity};
use super::item::{self, Item};
use super::network::Network;
use super::session::Session;

impl Session<'_> {
    pub fn message(&mut self, bytes: &[u8], network: &mut Network) {
        let message = match self.options.codec.decode(bytes) {
            Ok(message) => message,
            Err(error) => {
                let rule = match error.cause {
                    DecodeCause::Version(_) => rule::HEADER_VERSION,
                    _ => rule::OBJECT_LENGTH,
                };
                let text = format!(
                    "the message is malformed at byte {}: {}",
                    error.offset, error.cause
                );
                self.blame(rule, text).severity(Severity::Error);
                return self.lose_sight(network);
            }
        };
        let kind = message.kind;
        let role = match kind {
            MessageType::REQUEST | MessageType::REPORT => Some(Role::Pcc),
            MessageType::REPLY | MessageType::UPDATE | MessageType::INITIATE => Some(Role::Pce),
            _ => None,
        };
        self.judge_turn(kind);
        self.charge_receiver();
        let is_readable = self.judge_encoding(&message);
        match (kind, role) {
            (_, Some(role)) if !self.sender_is(role) => {
                let text = format!("a {kind}, which only a {role} sends");
                self.blame(rule::MESSAGE_DIRECTION, text);
            }
            (MessageType::OPEN, _) => self.open(&message, is_readable, network),
            _ if !is_readable => self.lose_sight(network),
            (_, Some(_)) => self.items(&message, network),
            (MessageType::KEEPALIVE, _) => self.keepalive(&message, network),
            (MessageType::ERROR, _) => self.error(&message.objects, network),
            (MessageType::CLOSE, _) => self.close(&message, network),
            (MessageType::NOTIFICATION, _) => self.notification(&message.objects),
            _ if kind.name().is_some() => {}
            // RFC 8356 leaves the top four types to experiments, which the peer may be part of.
            (MessageType(252..), _) => {
                self.blame(rule::UNKNOWN_MESSAGE, format!("{kind} is experimental"))
                    .note();
            }
            _ => {
                let text = format!("{kind} is not assigned");
                self.refusable(rule::UNKNOWN_MESSAGE, text)
                    .severity(Severity::Warning);
            }
        }
        self.charge_receiver();
    }

    fn items(&mut self, message: &Message, network: &mut Network) {
        let (kind, mut rest) = (message.kind, &message.objects[..]);
        loop {
            let objects;
            (objects, rest) = rest.split_at(item::first_length(kind, rest));
            let item = Item::new(kind, objects, &self.options.codec.code_points);
            self.judge_order(kind, objects);
            match kind {
                MessageType::REQUEST => self.path_request(&item),
                MessageType::REPLY => self.path_reply(&item),
                MessageType::REPORT => self.report(&item, network),
                MessageType::UPDATE => self.update(&item, network),
                _ => self.initiate(&item, network),
            }
            self.charge_receiver();
            if rest.is_empty() {
                return;
            }
        }
    }

    /// Cuts a PCErr into its errors, each with the requests that it is about.
    fn error(&mut self, objects: &[Object], network: &mut Network) {
        let is_error = |object: &Object| matches!(object.body, Body::Error(_));
        let is_id = |object: &Object| matches!(object.body, Body::Srp(_) | Body::Rp(_));
        let Some(last_error) = objects.iter().rposition(is_error) else {
            self.blame(rule::ERROR_HAS_OBJECT, "a PCErr has no PCEP-ERROR object");
            return;
        };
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
        self.error_group(&srp_ids, &codes, network);
    }

    fn error_group(&mut self, srp_ids: &[u32], codes: &[Code], network: &mut Network) {
        self.note_fatal_error(srp_ids, codes);
        self.refused(srp_ids, codes, network);
    }
}
