//! The fields of the layouts in which one field decides what follows.

use super::{Built, Described, FieldError, Sink, Source};
use crate::wire::route::{ALGORITHM_FLAG, DraftSrRecord, Nai, SrHop, Srv6Hop};
use crate::wire::tlv::{ExtendedAssociationId, PathSegmentTlv, SetupTypeCapability};
use crate::wire::{Ero, Label, PathSegment, Rro, SegmentValue};

/// Describes a struct by its fields, where only its codec is irregular.
macro_rules! by_fields {
    ($($name:ident { $($field:ident: $width:literal),+ })+) => {$(
        crate::wire::layout::described!($name { $($field = $width,)+ });
    )+};
}

by_fields! {
    Ero { subobjects: 0 }
    Rro { subobjects: 0 }
    SetupTypeCapability { reserved: 24, setup_types: 8, sub_tlvs: 0, counts_padding: 1 }
}

impl Described for PathSegmentTlv {
    fn describe(&self, _: &'static str, sink: &mut Sink) {
        match self.segment.value {
            SegmentValue::Mpls(label) => label.describe("label", sink),
            SegmentValue::Srv6(address) => address.describe("address", sink),
        }
        self.segment.local.describe("local", sink);
        self.flags.describe("flags", sink);
        sink.place_flags(1);
        self.reserved.describe("reserved", sink);
        self.tc_s_ttl.describe("tc_s_ttl", sink);
    }

    fn build(source: &mut Source, _: &'static str, _: u32) -> Built<Self> {
        let value = match (
            source.optional("label", 20)?,
            source.optional("address", 128)?,
        ) {
            (Some(label), None) => SegmentValue::Mpls(label),
            (None, Some(address)) => SegmentValue::Srv6(address),
            _ => {
                return Err(FieldError::new(
                    "",
                    "a PATH-SEGMENT has either `label` or `address`",
                ));
            }
        };
        Ok(Self {
            segment: PathSegment {
                value,
                local: source.field("local", 1)?,
            },
            flags: source.flags(7, 1)?,
            reserved: source.field("reserved", 16)?,
            tc_s_ttl: source.field("tc_s_ttl", 12)?,
        })
    }
}

impl Described for ExtendedAssociationId {
    fn describe(&self, _: &'static str, sink: &mut Sink) {
        match self {
            Self::Opaque(id) => id.describe("id", sink),
            Self::SrPolicy { color, endpoint } => {
                color.describe("color", sink);
                endpoint.describe("endpoint", sink);
            }
        }
    }

    fn build(source: &mut Source, _: &'static str, _: u32) -> Built<Self> {
        Ok(match source.optional("id", 0)? {
            Some(id) => Self::Opaque(id),
            None => Self::SrPolicy {
                color: source.field("color", 32)?,
                endpoint: source.field("endpoint", 0)?,
            },
        })
    }
}

fn describe_entry(entry: u32, sink: &mut Sink) {
    Label::from_entry(entry).describe("label", sink);
    (entry & 0xfff).describe("tc_s_ttl", sink);
}

fn build_entry(source: &mut Source) -> Built<Option<u32>> {
    let Some(label) = source.optional::<Label>("label", 20)? else {
        return Ok(None);
    };
    Ok(Some(
        label.to_entry() | source.field::<u32>("tc_s_ttl", 12)?,
    ))
}

fn describe_nai(nai_type: u8, nai: Option<Nai>, sink: &mut Sink) {
    nai_type.describe("nai_type", sink);
    if let Some(nai) = nai {
        sink.record("nai", |sink| nai.describe(sink));
    }
}

fn build_nai(source: &mut Source) -> Built<(u8, Option<Nai>)> {
    let nai_type = source.field("nai_type", 4)?;
    let unknown = || {
        Err(FieldError::new(
            "",
            "an NAI needs a `nai_type` from 1 to 6 beside it",
        ))
    };
    Ok((
        nai_type,
        source.record("nai", |source| {
            Nai::build(source, nai_type).unwrap_or_else(unknown)
        })?,
    ))
}

/// `label` sets M and `index` clears it; `mpls` is for M without a SID.
impl Described for SrHop {
    fn describe(&self, _: &'static str, sink: &mut Sink) {
        match self.sid {
            Some(entry) if self.mpls => describe_entry(entry, sink),
            Some(index) => index.describe("index", sink),
            None => self.mpls.describe("mpls", sink),
        }
        self.whole_entry.describe("whole_entry", sink);
        self.flags.describe("flags", sink);
        sink.place_flags(4);
        describe_nai(self.nai_type, self.nai, sink);
    }

    fn build(source: &mut Source, _: &'static str, _: u32) -> Built<Self> {
        let (sid, mpls) = match (build_entry(source)?, source.optional("index", 32)?) {
            (Some(entry), None) => (Some(entry), true),
            (None, Some(index)) => (Some(index), false),
            (None, None) => (None, source.field("mpls", 1)?),
            (Some(_), Some(_)) => {
                return Err(FieldError::new(
                    "",
                    "a SID is a `label` or an `index`, not both",
                ));
            }
        };
        let (nai_type, nai) = build_nai(source)?;
        Ok(Self {
            nai_type,
            flags: source.flags(8, 4)?,
            whole_entry: source.field("whole_entry", 1)?,
            mpls,
            sid,
            nai,
        })
    }
}

impl Described for DraftSrRecord {
    fn describe(&self, _: &'static str, sink: &mut Sink) {
        self.sid
            .into_iter()
            .for_each(|entry| describe_entry(entry, sink));
        self.flags.describe("flags", sink);
        sink.place_flags(2);
        describe_nai(self.nai_type, self.nai, sink);
    }

    fn build(source: &mut Source, _: &'static str, _: u32) -> Built<Self> {
        let (nai_type, nai) = build_nai(source)?;
        Ok(Self {
            nai_type,
            flags: source.flags(10, 2)?,
            sid: build_entry(source)?,
            nai,
        })
    }
}

impl Described for Srv6Hop {
    fn describe(&self, _: &'static str, sink: &mut Sink) {
        self.sid
            .into_iter()
            .for_each(|sid| sid.describe("sid", sink));
        self.behavior.describe("behavior", sink);
        self.verify.describe("verify", sink);
        self.flags.describe("flags", sink);
        sink.place_flags(4);
        self.reserved.describe("reserved", sink);
        if let Some(algorithm) = self.algorithm() {
            algorithm.describe("algorithm", sink);
        }
        describe_nai(self.nai_type, self.nai, sink);
        if let Some(structure) = self.structure {
            sink.record("structure", |sink| structure.describe("", sink));
        }
    }

    fn build(source: &mut Source, _: &'static str, _: u32) -> Built<Self> {
        let (nai_type, nai) = build_nai(source)?;
        let mut hop = Self {
            nai_type,
            flags: source.flags(8, 4)?,
            verify: source.field("verify", 1)?,
            reserved: source.field("reserved", 16)?,
            behavior: source
                .optional("behavior", 16)?
                .unwrap_or(Self::UNKNOWN_BEHAVIOR),
            sid: source.optional("sid", 128)?,
            nai,
            structure: source.record("structure", |source| source.field("", 0))?,
        };
        // The algorithm lies in `reserved`, where readers of format 1 find it.
        if let Some(algorithm) = source.optional::<u8>("algorithm", 8)? {
            if source.get("reserved").is_some() && hop.reserved as u8 != algorithm {
                let problem = "the low byte of `reserved` says otherwise: leave one of the two out";
                return Err(FieldError::new("algorithm", problem));
            }
            hop.flags |= ALGORITHM_FLAG;
            hop.reserved |= u16::from(algorithm);
        }
        Ok(hop)
    }
}
