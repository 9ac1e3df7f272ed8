//! All that can be made of messages without knowing their sessions.
//!
//! The common messages come out flat, side by side in a few lists. A decoded message is scattered over
//! the heap, and fetching it from another core's cache would cost more than decoding it did.

use pcep_proto::spec::rule;
use pcep_proto::wire::{DecodeCause, Message, MessageType};

use super::encoding::{Flaw, Form};
use super::grounds::Grounds;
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
    pub grounds: Grounds,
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
    grounds: Grounds,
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
        let (is_readable, grounds, content) = match bytes {
            [] => (false, Grounds::empty(), Content::Nothing),
            _ => self.read(bytes, options),
        };
        self.spans.push(Span {
            content,
            is_readable,
            grounds,
            flaws: self.flaws.len() - flaws,
            items: self.items.len() - items,
        });
    }

    pub fn iter(&self) -> impl Iterator<Item = Decoded<'_>> {
        let (mut flaws, mut items) = (&self.flaws[..], &self.items[..]);
        self.spans.iter().map(move |span| Decoded {
            flaws: flaws.split_off(..span.flaws).unwrap_or_default(),
            is_readable: span.is_readable,
            grounds: span.grounds,
            content: &span.content,
            items: items.split_off(..span.items).unwrap_or_default(),
        })
    }

    fn read(&mut self, bytes: &[u8], options: &Options) -> (bool, Grounds, Content) {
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
                return (false, Grounds::FLAWED, Content::Nothing);
            }
        };
        let is_readable = form.judge_encoding(&message);
        let (kind, mut rest) = (message.kind, &message.objects[..]);
        let role = match kind {
            MessageType::REQUEST | MessageType::REPORT => Role::Pcc,
            MessageType::REPLY | MessageType::UPDATE | MessageType::INITIATE => Role::Pce,
            _ => {
                return (
                    is_readable,
                    Grounds::of(&message, &[]),
                    Content::Whole(Box::new(message)),
                );
            }
        };
        let first = self.items.len();
        loop {
            let objects;
            (objects, rest) = rest.split_at(item::first_length(kind, rest));
            // It is filled in where it lies, since moving it would take as long.
            let at = self.items.len();
            self.items.resize_with(at + 1, Item::default);
            self.items[at].read(kind, objects, &form);
            if rest.is_empty() {
                let grounds = Grounds::of(&message, &self.items[first..]);
                return (is_readable, grounds, Content::Items(kind, role));
            }
        }
    }
}
