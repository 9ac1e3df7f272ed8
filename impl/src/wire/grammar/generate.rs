//! `Arbitrary` for the records whose fields depend on each other.
//!
//! What is generated obeys the grammar, so that in the RFC dialect it decodes to itself.

use arbitrary::{Arbitrary, Result, Unstructured};

use super::attributes::class;
use super::{Attributes, Capabilities, PathFec, Pdu, Report, Request};
use crate::wire::layout::few;
use crate::wire::{Body, SymbolicName, Tlv, TlvValue};

/// One item or more.
pub(super) fn some<'a, T: Arbitrary<'a>>(u: &mut Unstructured<'a>) -> Result<Vec<T>> {
    let mut items = vec![u.arbitrary()?];
    items.extend(few(u, 2, T::arbitrary)?);
    Ok(items)
}

pub(super) fn unknown_tlvs(u: &mut Unstructured) -> Result<Vec<Tlv>> {
    few(u, 2, |u| {
        let data = few(u, 9, u8::arbitrary)?.into();
        Ok(TlvValue::Raw {
            code: u.int_in_range(1000..=65505)?,
            data,
        }
        .into())
    })
}

impl<'a> Arbitrary<'a> for Pdu {
    fn arbitrary(u: &mut Unstructured<'a>) -> Result<Self> {
        Ok(match u.int_in_range(0..=9u8)? {
            0 => Self::Keepalive,
            1 => Self::Open(u.arbitrary()?),
            2 => {
                let mut requests: Vec<Request> = some(u)?;
                requests[1..]
                    .iter_mut()
                    .for_each(|request| request.svecs.clear());
                Self::Request(requests)
            }
            3 => Self::Reply(some(u)?),
            4 => Self::Notification(u.arbitrary()?),
            5 => Self::Error(u.arbitrary()?),
            6 => Self::Close(u.arbitrary()?),
            7 => Self::Report(some(u)?),
            8 => Self::Update(some(u)?),
            _ => Self::Initiate(some(u)?),
        })
    }
}

impl<'a> Arbitrary<'a> for Capabilities {
    fn arbitrary(u: &mut Unstructured<'a>) -> Result<Self> {
        let mut setup_types = some(u)?;
        setup_types.sort();
        setup_types.dedup();
        let (stateful, sr, srv6, pcecc, speaker_id) = u.arbitrary()?;
        Ok(Self {
            stateful,
            setup_types,
            sr,
            srv6,
            pcecc,
            speaker_id,
        })
    }
}

impl<'a> Arbitrary<'a> for Attributes {
    fn arbitrary(u: &mut Unstructured<'a>) -> Result<Self> {
        let (lspa, bandwidth, existing_bandwidth, metrics, iro) = u.arbitrary()?;
        let mut attributes = Self {
            lspa,
            bandwidth,
            existing_bandwidth,
            metrics,
            iro,
            ..Self::default()
        };
        let mut present = Vec::new();
        attributes.compose_known(None, &mut present);
        for object in present {
            attributes
                .required
                .extend(u.arbitrary::<bool>()?.then_some(class(&object.body)));
        }
        attributes.required.sort();
        attributes.required.dedup();
        attributes.other = few(u, 1, |u| {
            let data = few(u, 3, <[u8; 4]>::arbitrary)?.concat().into();
            Ok(Body::Raw {
                code: (u.int_in_range(100..=200)?, 1),
                data,
            }
            .into())
        })?;
        Ok(attributes)
    }
}

impl<'a> Arbitrary<'a> for PathFec {
    fn arbitrary(u: &mut Unstructured<'a>) -> Result<Self> {
        let (name, identifiers, speaker_id): (SymbolicName, Option<_>, _) = u.arbitrary()?;
        let named = identifiers.is_none() || u.arbitrary()?;
        Ok(Self {
            name: named.then_some(name),
            identifiers,
            speaker_id,
        })
    }
}

impl<'a> Arbitrary<'a> for Report {
    fn arbitrary(u: &mut Unstructured<'a>) -> Result<Self> {
        let (srp, lsp, end_points, ero, rro, attributes, instruction) = u.arbitrary()?;
        let mut report = Self {
            srp,
            lsp,
            end_points,
            ero,
            actual: Attributes::default(),
            rro,
            attributes,
            instruction,
        };
        if report.rro.is_some() {
            (report.actual.existing_bandwidth, report.actual.metrics) = u.arbitrary()?;
        }
        Ok(report)
    }
}

impl<'a> Arbitrary<'a> for Request {
    fn arbitrary(u: &mut Unstructured<'a>) -> Result<Self> {
        let (svecs, rp, end_points, lsp, attributes, rro, load_balancing) = u.arbitrary()?;
        let mut request = Self {
            svecs,
            rp,
            end_points,
            lsp,
            attributes,
            rro,
            load_balancing,
        };
        request.rp.reoptimization &= request.rro.is_some();
        Ok(request)
    }
}
