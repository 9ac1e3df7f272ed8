//! All that can be made of messages without knowing their sessions.
//!
//! The common messages come out flat, side by side in a few lists. A decoded message is scattered over
//! the heap, and fetching it from another core's cache would cost more than decoding it did.

use pcep_proto::spec::rule;
use pcep_proto::wire::{DecodeCause, Message, MessageType};

use super::encoding::{Flaw, Form};
use super::item::{self, Item};
use crate::Options;
use crate::finding::{Role, Severity};

/// One message.
pub(crate) struct Decoded<'a> {
    pub flaws: &'a [Flaw],
    /// Whether the meaning can be trusted, for all those.
    pub is_readable: bool,
    pub content: &'a Content,
    pub items: &'a [Item],
}

pub(crate) enum Content {
    /// No message, or one that is not well framed.
    Nothing,
    /// The requests, replies or reports of a message that only this role sends.
    Items(MessageType, Role),
    /// A message that either role may send.
    Whole(Box<Message>),
}

/// A message, and how many of the flaws and items are its.
struct Span {
    content: Content,
    is_readable: bool,
    flaws: usize,
    items: usize,
}

/// The decoded messages of a run of events.
#[derive(Default)]
pub(crate) struct DecodedBatch {
    spans: Vec<Span>,
    flaws: Vec<Flaw>,
    items: Vec<Item>,
}

impl DecodedBatch {
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn clear(&mut self) {
        self.spans.clear();
        self.flaws.clear();
        self.items.clear();
    }

    /// Reads the next message. An event that is none has no bytes.
    pub fn push(&mut self, bytes: &[u8], options: &Options) {
        let (flaws, items) = (self.flaws.len(), self.items.len());
        let (is_readable, content) = match bytes {
            [] => (false, Content::Nothing),
            _ => self.read(bytes, options),
        };
        self.spans.push(Span {
            content,
            is_readable,
            flaws: self.flaws.len() - flaws,
            items: self.items.len() - items,
        });
    }

    pub fn iter(&self) -> impl Iterator<Item = Decoded<'_>> {
        let (mut flaws, mut items) = (&self.flaws[..], &self.items[..]);
        self.spans.iter().map(move |span| Decoded {
            flaws: flaws.split_off(..span.flaws).unwrap_or_default(),
            is_readable: span.is_readable,
            content: &span.content,
            items: items.split_off(..span.items).unwrap_or_default(),
        })
    }

    fn read(&mut self, bytes: &[u8], options: &Options) -> (bool, Content) {
        let flaws = &mut self.flaws;
        let mut form = Form { options, flaws };
        let message = match options.codec.decode(bytes) {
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
                form.blame(rule, text).severity = Severity::Error;
                return (false, Content::Nothing);
            }
        };
        let is_readable = form.judge_encoding(&message);
        let (kind, mut rest) = (message.kind, &message.objects[..]);
        let role = match kind {
            MessageType::REQUEST | MessageType::REPORT => Role::Pcc,
            MessageType::REPLY | MessageType::UPDATE | MessageType::INITIATE => Role::Pce,
            _ => return (is_readable, Content::Whole(Box::new(message))),
        };
        loop {
            let objects;
            (objects, rest) = rest.split_at(item::first_length(kind, rest));
            // It is filled in where it lies, since moving it would take as long.
            let at = self.items.len();
            self.items.resize_with(at + 1, Item::default);
            self.items[at].read(kind, objects, &form);
            if rest.is_empty() {
                return (is_readable, Content::Items(kind, role));
            }
        }
    }
}
