//! The grammar of each message, as flat records.

mod attributes;
mod computation;
mod error;
mod extensions;
#[cfg(feature = "arbitrary")]
mod generate;
mod instruction;
mod lsp;
mod needs;
mod notice;
mod open;
mod stateful;

pub use self::attributes::{Attributes, EndPoints};
pub use self::computation::{ComputedPath, Reply, Request, Rp};
pub use self::error::{GrammarCause, GrammarError};
pub use self::extensions::{IntendedPath, is_instruction};
pub use self::instruction::{Cci, Instruction, PathFec};
pub use self::lsp::{BadSegment, Lsp, LspIdentifiers, Srp};
pub(crate) use self::needs::each_fault;
pub use self::notice::{ErrorReport, Notice, Notification};
pub use self::open::{Capabilities, Open, PceccCapability, SrCapability, Srv6Capability};
pub use self::stateful::{Initiate, Report, Update};
use super::layout::Choice;
use super::object::CloseObject;
pub use super::tlv::{Msd, StatefulCapability};
use super::{Body, CloseReason, Codec, Message, MessageType, Object};

/// What a message says.
///
/// Reserved bits and the order of objects are not kept: they are in the [`Message`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(
    clippy::large_enum_variant,
    reason = "a PDU is matched on and dropped, not stored in bulk"
)]
pub enum Pdu {
    /// Open (RFC 5440 §6.2).
    Open(Open),
    /// Keepalive (RFC 5440 §6.3).
    Keepalive,
    /// PCReq (RFC 5440 §6.4).
    Request(Vec<Request>),
    /// PCRep (RFC 5440 §6.5).
    Reply(Vec<Reply>),
    /// PCNtf (RFC 5440 §6.6).
    Notification(Notification),
    /// PCErr (RFC 5440 §6.7, RFC 8231 §6.3).
    Error(ErrorReport),
    /// Close (RFC 5440 §6.8).
    Close(CloseReason),
    /// PCRpt (RFC 8231 §6.1).
    Report(Vec<Report>),
    /// PCUpd (RFC 8231 §6.2).
    Update(Vec<Update>),
    /// PCInitiate (RFC 8281 §5.1).
    Initiate(Vec<Initiate>),
}

impl Pdu {
    /// The type of the message that carries this.
    pub const fn kind(&self) -> MessageType {
        match self {
            Self::Open(_) => MessageType::OPEN,
            Self::Keepalive => MessageType::KEEPALIVE,
            Self::Request(_) => MessageType::REQUEST,
            Self::Reply(_) => MessageType::REPLY,
            Self::Notification(_) => MessageType::NOTIFICATION,
            Self::Error(_) => MessageType::ERROR,
            Self::Close(_) => MessageType::CLOSE,
            Self::Report(_) => MessageType::REPORT,
            Self::Update(_) => MessageType::UPDATE,
            Self::Initiate(_) => MessageType::INITIATE,
        }
    }
}

pub(super) fn parse(message: &Message, codec: &Codec) -> Result<Pdu, GrammarError> {
    parse_objects(message.kind, &message.objects, codec)
}

fn parse_objects(
    kind: MessageType,
    objects: &[Object],
    codec: &Codec,
) -> Result<Pdu, GrammarError> {
    let records = Records {
        kind,
        rest: Some(objects),
    };
    let fail = |cause| GrammarError::new(cause, kind, objects, codec);
    let complete = || first_fault(kind, objects, codec).map_err(fail);
    match kind {
        MessageType::OPEN => Open::parse(objects, codec).map(Pdu::Open).map_err(fail),
        MessageType::KEEPALIVE => complete().map(|()| Pdu::Keepalive),
        MessageType::REQUEST => records.parse(codec, Request::parse).map(Pdu::Request),
        MessageType::REPLY => records.parse(codec, Reply::parse).map(Pdu::Reply),
        MessageType::NOTIFICATION => {
            complete().map(|()| Pdu::Notification(Notification::parse(objects)))
        }
        MessageType::ERROR => complete().map(|()| Pdu::Error(ErrorReport::parse(objects, codec))),
        // Of several CLOSE objects the first counts (RFC 5440 §6.8).
        MessageType::CLOSE => match objects.first().map(|object| &object.body) {
            Some(Body::Close(close)) => Ok(Pdu::Close(close.reason)),
            _ => Err(fail(GrammarCause::MalformedMessage)),
        },
        MessageType::REPORT => records.parse(codec, Report::parse).map(Pdu::Report),
        MessageType::UPDATE => records.parse(codec, Update::parse).map(Pdu::Update),
        MessageType::INITIATE => records.parse(codec, Initiate::parse).map(Pdu::Initiate),
        _ => Err(fail(GrammarCause::UnknownMessage(kind))),
    }
}

fn first_fault(kind: MessageType, record: &[Object], codec: &Codec) -> Result<(), GrammarCause> {
    let mut result = Ok(());
    each_fault(kind, record, &codec.code_points, |cause| {
        result = result.and(Err(cause))
    });
    result
}

impl Codec {
    /// Reads each request, reply, report or error of `message` as a [`Pdu`] of its own.
    ///
    /// A fault then refuses only the request that has it, as RFC 5440 §7.2 asks of a PCReq, and each
    /// error of a PCErr stays with the requests that it answers.
    pub fn parse_each<'a>(
        &self,
        message: &'a Message,
    ) -> impl Iterator<Item = Result<Pdu, GrammarError>> + use<'a> {
        let (codec, kind) = (*self, message.kind);
        records(message).map(move |record| parse_objects(kind, record, &codec))
    }
}

/// The objects of each request, reply, report or error.
pub(crate) fn records(message: &Message) -> impl Iterator<Item = &[Object]> {
    Records {
        kind: message.kind,
        rest: Some(&message.objects),
    }
}

/// Cuts the objects of a message into its requests, replies or reports. There is always at least one.
struct Records<'a> {
    kind: MessageType,
    rest: Option<&'a [Object]>,
}

impl Records<'_> {
    fn parse<T>(
        self,
        codec: &Codec,
        parse: impl Fn(&[Object], &Codec) -> T,
    ) -> Result<Vec<T>, GrammarError> {
        let kind = self.kind;
        let mut parsed = Vec::with_capacity(1);
        for record in self {
            let fail = |cause| GrammarError::new(cause, kind, record, codec);
            record
                .iter()
                .try_for_each(|object| error::check_readable(object, kind, &codec.code_points))
                .map_err(fail)?;
            first_fault(kind, record, codec).map_err(fail)?;
            parsed.push(parse(record, codec));
        }
        Ok(parsed)
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = &'a [Object];

    fn next(&mut self) -> Option<&'a [Object]> {
        let objects = self.rest.take()?;
        let (mut begun, mut has_lsp, mut has_error) = (false, false, false);
        let request_first = !matches!(
            objects.first(),
            Some(Object {
                body: Body::Error(_),
                ..
            })
        );
        let next = objects.iter().enumerate().position(|(at, object)| {
            let starts_next = match (self.kind, &object.body) {
                (MessageType::REQUEST | MessageType::REPLY, Body::Rp(_)) => begun,
                (
                    MessageType::REPORT | MessageType::UPDATE | MessageType::INITIATE,
                    Body::Srp(_),
                ) => begun,
                (
                    MessageType::REPORT | MessageType::UPDATE | MessageType::INITIATE,
                    Body::Lsp(_),
                ) => has_lsp,
                // An SRP after the last error belongs to it: FRRouting sends them in that order.
                (MessageType::ERROR, Body::Srp(_) | Body::Rp(_)) if has_error => {
                    let mut later = objects[at..].iter().map(|object| &object.body);
                    has_error = later.any(|body| matches!(body, Body::Error(_)));
                    has_error
                        && (request_first
                            || matches!(objects[objects.len() - 1].body, Body::Error(_)))
                }
                _ => false,
            };
            // What extensions put before the first RP or SRP is not a request that lacks one.
            begun |= !object.body.is_extension()
                && !matches!(
                    object.body,
                    Body::Svec(_) | Body::Raw { .. } | Body::Metric(_)
                );
            has_lsp |= matches!(object.body, Body::Lsp(_));
            has_error |= matches!(object.body, Body::Error(_));
            starts_next
        });
        self.rest = next.map(|at| &objects[at..]);
        Some(&objects[..next.unwrap_or(objects.len())])
    }
}

pub(super) fn compose(pdu: &Pdu, codec: &Codec) -> Message {
    let mut objects = Vec::new();
    let out = &mut objects;
    match pdu {
        Pdu::Open(open) => out.push(open.to_object(codec)),
        Pdu::Keepalive => {}
        Pdu::Request(requests) => {
            let svecs = requests.iter().flat_map(|request| &request.svecs);
            out.extend(svecs.map(|svec| Object::from(Body::Svec(svec.clone()))));
            requests.iter().for_each(|request| request.compose(out));
        }
        Pdu::Reply(replies) => replies.iter().for_each(|reply| reply.compose(out)),
        Pdu::Notification(notification) => notification.compose(out),
        Pdu::Error(error) => error.compose(out, codec),
        Pdu::Close(reason) => out.push(
            Body::Close(CloseObject {
                reason: *reason,
                ..CloseObject::default()
            })
            .into(),
        ),
        Pdu::Report(reports) => reports.iter().for_each(|report| report.compose(out)),
        Pdu::Update(updates) => updates.iter().for_each(|update| update.compose(out)),
        Pdu::Initiate(initiates) => initiates.iter().for_each(|initiate| initiate.compose(out)),
    }
    Message::new(pdu.kind(), objects)
}

/// Fills `slot` if it is empty, and says whether it was: of several alike, the first counts.
fn first<T>(slot: &mut Option<T>, value: impl FnOnce() -> T) -> bool {
    let empty = slot.is_none();
    slot.get_or_insert_with(value);
    empty
}
