//! One line for a message, in the protocol's words.

use std::fmt::{self, Display, Formatter};

use super::{Codec, Ero, ErrorCode, ErrorReport, Instruction, Lsp, Open, Pdu, Rp, SetupType, Srp};

impl Codec {
    /// One line for traces and logs, such as `PCRpt srp=1 plsp=1 D C "blue" segment=1000`.
    ///
    /// The alternate form, `{:#}`, adds setup types, the A flag, operational states and paths.
    pub fn summary<'a>(&self, pdu: &'a Pdu) -> impl Display + use<'a> {
        Summary { codec: *self, pdu }
    }
}

struct Summary<'a> {
    codec: Codec,
    pdu: &'a Pdu,
}

impl Display for Summary<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}", self.pdu.kind())?;
        match self.pdu {
            Pdu::Keepalive => Ok(()),
            Pdu::Open(terms) => open(f, terms),
            Pdu::Close(reason) => write!(f, " {reason}"),
            Pdu::Error(report) => error(f, report, &self.codec),
            Pdu::Notification(notification) => {
                notification
                    .rps
                    .iter()
                    .try_for_each(|request| rp(f, request))?;
                each(f, &notification.notices, |f, notice| match notice.name() {
                    Some(name) => write!(f, " {name}"),
                    None => write!(
                        f,
                        " {}/{}",
                        notice.notification_type, notice.notification_value
                    ),
                })
            }
            Pdu::Request(requests) => each(f, requests, |f, request| {
                rp(f, &request.rp)?;
                request.lsp.iter().try_for_each(|object| lsp(f, object))?;
                write!(
                    f,
                    " {} to {}",
                    request.end_points.source(),
                    request.end_points.destination()
                )
            }),
            Pdu::Reply(replies) => each(f, replies, |f, reply| {
                rp(f, &reply.rp)?;
                word(f, reply.no_path.is_some(), "no path")?;
                reply
                    .paths
                    .iter()
                    .try_for_each(|path| write!(f, " path={}", path.ero))
            }),
            Pdu::Report(reports) => each(f, reports, |f, report| {
                if report.is_end_of_sync() && report.srp_id().get() == 0 {
                    return f.write_str(" end of sync");
                }
                request(
                    f,
                    report.srp.as_ref(),
                    &report.lsp,
                    report.instruction.as_ref(),
                    report.ero.as_ref(),
                )?;
                if f.alternate() {
                    write!(f, " {}", report.lsp.operational)
                } else {
                    Ok(())
                }
            }),
            Pdu::Update(updates) => each(f, updates, |f, update| {
                request(f, Some(&update.srp), &update.lsp, None, Some(&update.ero))
            }),
            Pdu::Initiate(initiates) => each(f, initiates, |f, initiate| {
                request(
                    f,
                    Some(&initiate.srp),
                    &initiate.lsp,
                    initiate.instruction.as_ref(),
                    initiate.ero.as_ref(),
                )
            }),
        }
    }
}

fn each<T>(
    f: &mut Formatter,
    items: &[T],
    write: impl Fn(&mut Formatter, &T) -> fmt::Result,
) -> fmt::Result {
    items.iter().enumerate().try_for_each(|(at, item)| {
        f.write_str(if at > 0 { ";" } else { "" })?;
        write(f, item)
    })
}

fn word(f: &mut Formatter, present: bool, word: &str) -> fmt::Result {
    if present {
        write!(f, " {word}")
    } else {
        Ok(())
    }
}

fn value(f: &mut Formatter, name: &str, value: Option<impl Display>) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(f, " {name}={value}"))
}

fn setup_type(f: &mut Formatter, setup_type: Option<SetupType>) -> fmt::Result {
    value(f, "pst", setup_type.filter(|_| f.alternate()))
}

fn rp(f: &mut Formatter, rp: &Rp) -> fmt::Result {
    write!(f, " request={}", rp.id)?;
    setup_type(f, rp.setup_type)
}

fn request(
    f: &mut Formatter,
    srp: Option<&Srp>,
    object: &Lsp,
    instruction: Option<&Instruction>,
    ero: Option<&Ero>,
) -> fmt::Result {
    if let Some(srp) = srp {
        value(f, "srp", Some(srp.id.get()).filter(|&id| id != 0))?;
        word(f, srp.remove, "delete")?;
        setup_type(f, srp.setup_type)?;
        word(
            f,
            srp.remove && object.plsp_id.get() == 0 && instruction.is_none(),
            "all",
        )?;
    }
    lsp(f, object)?;
    if let Some(Instruction { fec, cci }) = instruction {
        write!(f, " cc={}", cci.cc_id)?;
        match (&fec.name, fec.identifiers) {
            (Some(name), _) => write!(f, " fec=\"{name}\"")?,
            (None, identifiers) => value(
                f,
                "fec",
                identifiers.map(|identifiers| identifiers.sender()),
            )?,
        }
        value(f, "segment", cci.segment)?;
    }
    value(f, "path", ero.filter(|_| f.alternate()))
}

fn lsp(f: &mut Formatter, lsp: &Lsp) -> fmt::Result {
    value(f, "plsp", Some(lsp.plsp_id.get()).filter(|&id| id != 0))?;
    let administrative = lsp.administrative && f.alternate();
    let flags = [
        lsp.delegate,
        lsp.sync,
        lsp.remove,
        administrative,
        lsp.create,
        lsp.pce_allocation,
    ];
    flags
        .into_iter()
        .zip(["D", "S", "R", "A", "C", "P"])
        .try_for_each(|(set, letter)| word(f, set, letter))?;
    lsp.name
        .iter()
        .try_for_each(|name| write!(f, " \"{name}\""))?;
    value(f, "segment", lsp.segment)?;
    word(f, lsp.bad_segment.is_some(), "segment=unreadable")?;
    value(f, "lsp-error", lsp.error_code)
}

fn open(f: &mut Formatter, open: &Open) -> fmt::Result {
    write!(
        f,
        " keepalive={} dead={} sid={}",
        open.keepalive, open.dead_timer, open.session_id
    )?;
    let can = &open.capabilities;
    if let Some(stateful) = can.stateful {
        f.write_str(" stateful")?;
        word(f, stateful.update, "U")?;
        word(f, stateful.instantiation, "I")?;
    }
    if let Some(sr) = can.sr {
        f.write_str(" SR")?;
        value(f, "msd", sr.msd)?;
        word(f, sr.path_segment, "P")?;
    }
    if let Some(srv6) = &can.srv6 {
        f.write_str(" SRv6")?;
        word(f, srv6.path_segment, "P")?;
    }
    word(f, can.pcecc.is_some(), "PCECC")
}

fn error(f: &mut Formatter, report: &ErrorReport, codec: &Codec) -> fmt::Result {
    report
        .srps
        .iter()
        .try_for_each(|srp| write!(f, " srp={}", srp.id))?;
    report
        .rps
        .iter()
        .try_for_each(|rp| write!(f, " request={}", rp.id))?;
    value(f, "plsp", report.lsp.as_ref().map(|lsp| lsp.plsp_id))?;
    let codes = &codec.code_points;
    each(f, &report.codes, |f, &code| match code {
        // These numbers are placeholders, and would tell a reader nothing.
        _ if code == codes.invalid_sid() => f.write_str(" invalid SID"),
        _ if code == codes.unable_to_allocate() => f.write_str(" unable to allocate the SID"),
        _ => match brief(code).or(codes.error_name(code)) {
            Some(name) => write!(f, " {code} {name}"),
            None => write!(f, " {code}"),
        },
    })
}

/// Stands in for the IANA names that are whole sentences.
fn brief(code: ErrorCode) -> Option<&'static str> {
    Some(match (code.error_type, code.error_value) {
        (1, 1) => "invalid Open",
        (1, 2) => "OpenWait expired",
        (1, 7) => "KeepWait expired",
        (10, 1) => "P flag not set",
        (19, 1) => "LSP not delegated",
        (19, 2) => "update without the stateful capability",
        (19, 3) => "unknown PLSP-ID",
        (19, 5) => "report without the stateful capability",
        (20, 1) => "cannot process the report",
        (20, 5) => "cannot complete synchronization",
        _ => return None,
    })
}
