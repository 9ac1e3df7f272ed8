//! PCErr and PCNtf.
//!
//! Both are read in any order and past any unknown object, since a complaint is no use answered with another.

use super::lsp::tlvs;
use super::{Lsp, Open, Rp, Srp};
use crate::wire::object::{ErrorObject, NotificationObject};
use crate::wire::tlv::OverloadedDuration;
use crate::wire::{Body, Codec, ErrorCode, Object, TlvValue};

/// The errors of a PCErr, with the requests that they answer (RFC 5440 §6.7, RFC 8231 §6.3).
///
/// Where one message answers different requests differently, [`Codec::parse_each`] keeps them apart.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct ErrorReport {
    /// The stateful requests that failed.
    pub srps: Vec<Srp>,
    /// The path requests that failed.
    pub rps: Vec<Rp>,
    /// At least one.
    #[cfg_attr(feature = "arbitrary", arbitrary(with = super::generate::some))]
    pub codes: Vec<ErrorCode>,
    /// The LSP that the error is about.
    pub lsp: Option<Lsp>,
    /// The session terms that the sender would accept.
    pub open: Option<Open>,
}

impl ErrorReport {
    /// One error that names no request.
    pub fn new(code: ErrorCode) -> Self {
        Self {
            codes: vec![code],
            ..Self::default()
        }
    }

    pub(super) fn parse(objects: &[Object], codec: &Codec) -> Self {
        let mut report = Self::default();
        for object in objects {
            match &object.body {
                Body::Srp(srp) => report.srps.push(Srp::parse(srp)),
                Body::Rp(rp) => report.rps.push(Rp::parse(rp)),
                Body::Error(error) => report
                    .codes
                    .push(ErrorCode::new(error.error_type, error.error_value)),
                Body::Lsp(lsp) if report.lsp.is_none() => {
                    report.lsp = Some(Lsp::parse(lsp, &codec.code_points))
                }
                // The Open may be the very one that was refused as malformed (RFC 8408 §3).
                Body::Open(open) if report.open.is_none() => {
                    report.open = Open::from_object(open, codec).ok()
                }
                _ => {}
            }
        }
        report
    }

    pub(super) fn compose(&self, out: &mut Vec<Object>, codec: &Codec) {
        out.extend(self.rps.iter().map(|rp| rp.to_object(false)));
        out.extend(self.srps.iter().map(|srp| srp.to_object()));
        for &ErrorCode {
            error_type,
            error_value,
        } in &self.codes
        {
            out.push(
                Body::Error(ErrorObject {
                    error_type,
                    error_value,
                    ..ErrorObject::default()
                })
                .into(),
            );
        }
        out.extend(self.lsp.as_ref().map(Lsp::to_object));
        out.extend(self.open.as_ref().map(|open| open.to_object(codec)));
    }
}

/// The events of a PCNtf, with the requests that they concern (RFC 5440 §6.6).
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Notification {
    /// The path requests concerned.
    pub rps: Vec<Rp>,
    /// At least one.
    #[cfg_attr(feature = "arbitrary", arbitrary(with = super::generate::some))]
    pub notices: Vec<Notice>,
}

/// One event (RFC 5440 §7.14).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Notice {
    /// The class of event.
    pub notification_type: u8,
    /// The event within its class.
    pub notification_value: u8,
    /// OVERLOADED-DURATION, in seconds.
    pub overloaded_for: Option<u32>,
}

impl Notice {
    /// The PCC cancels its requests.
    pub const PCC_CANCELS: Self = Self::new(1, 1);
    /// The PCE cancels the PCC's requests.
    pub const PCE_CANCELS: Self = Self::new(1, 2);
    /// The PCE is overloaded.
    pub const OVERLOADED: Self = Self::new(2, 1);
    /// The PCE is no longer overloaded.
    pub const NO_LONGER_OVERLOADED: Self = Self::new(2, 2);
    /// The PCC has reported more than the PCE will hold (RFC 8231 §5.6).
    pub const RESOURCE_LIMIT_EXCEEDED: Self = Self::new(4, 1);

    /// Any event, assigned or not.
    pub const fn new(notification_type: u8, notification_value: u8) -> Self {
        Self {
            notification_type,
            notification_value,
            overloaded_for: None,
        }
    }

    /// What the event means, if this crate knows.
    pub const fn name(self) -> Option<&'static str> {
        Some(
            match Self::new(self.notification_type, self.notification_value) {
                Self::PCC_CANCELS => "PCC cancels pending requests",
                Self::PCE_CANCELS => "PCE cancels pending requests",
                Self::OVERLOADED => "PCE is overloaded",
                Self::NO_LONGER_OVERLOADED => "PCE is no longer overloaded",
                Self::RESOURCE_LIMIT_EXCEEDED => "resource limit exceeded",
                _ => return None,
            },
        )
    }
}

impl Notification {
    pub(super) fn parse(objects: &[Object]) -> Self {
        let mut notification = Self::default();
        for object in objects {
            match &object.body {
                Body::Rp(rp) => notification.rps.push(Rp::parse(rp)),
                Body::Notification(object) => notification.notices.push(Notice {
                    overloaded_for: object.tlvs.iter().find_map(|tlv| match &tlv.value {
                        TlvValue::OverloadedDuration(duration) => Some(duration.seconds),
                        _ => None,
                    }),
                    ..Notice::new(object.notification_type, object.notification_value)
                }),
                _ => {}
            }
        }
        notification
    }

    pub(super) fn compose(&self, out: &mut Vec<Object>) {
        out.extend(self.rps.iter().map(|rp| rp.to_object(false)));
        for &Notice {
            notification_type,
            notification_value,
            overloaded_for,
        } in &self.notices
        {
            let duration = overloaded_for
                .map(|seconds| TlvValue::OverloadedDuration(OverloadedDuration { seconds }));
            let tlvs = tlvs([duration], &[]);
            let object = NotificationObject {
                notification_type,
                notification_value,
                tlvs,
                ..Default::default()
            };
            out.push(Body::Notification(object).into());
        }
    }
}
