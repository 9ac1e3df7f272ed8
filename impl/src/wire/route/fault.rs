//! The checks on an SR or SRv6 route that need nothing but the route.
//!
//! They are those of SR §5.3.3 and §5.4.1, RFC 8664 §5.2.1 and §5.3, and RFC 9603 §5.2.1 and §5.3.

use std::fmt;

use super::{
    ALGORITHM_FLAG, DRAFT_SR_ERO, DRAFT_SR_RRO, Ero, Hop, RecordedHop, Rro, SR, SRV6, SrHop,
    Srv6Hop, Subobject,
};
use crate::wire::{Dialect, ErrorCode, Label, SetupType};

/// Why an SR or SRv6 route is invalid as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum RouteFault {
    /// An RFC 8664 subobject reached a speaker of the draft: 3/2. SR §6 has 4/2 instead.
    Unrecognized,
    /// A subobject of the draft reached a speaker of RFC 8664: 10/11.
    DraftForm,
    /// The length, the flags and the NAI type of an SR subobject disagree: 10/11.
    Malformed,
    /// The same in an SRv6 subobject: 10/11.
    Srv6Malformed,
    /// A label that no path may use: 10/2.
    BadLabel,
    /// A whole label stack entry says "bottom of stack" above the bottom: 10/4.
    /// RFC 8664 lets a PCC overwrite the bit instead.
    BadLabelFormat,
    /// An ERO has SR subobjects and others: 10/5.
    MixedEro,
    /// An RRO has SR subobjects and others: 10/10, or under the draft [`MixedEro`](Self::MixedEro).
    MixedRro,
    /// An SR-ERO subobject has neither SID nor NAI: 10/6.
    EmptyEroSubobject,
    /// An SR-RRO subobject has neither SID nor NAI: 10/7.
    EmptyRroSubobject,
    /// An SR subobject has an unknown NAI type: 10/13.
    UnsupportedNai,
    /// Labels, indices and absent SIDs are mixed: 10/20.
    InconsistentSids,
    /// An ERO has SRv6 subobjects and others: 10/43.
    Srv6MixedEro,
    /// An RRO has SRv6 subobjects and others: 10/36.
    Srv6MixedRro,
    /// An SRv6-ERO subobject has neither SID nor NAI: 10/42.
    Srv6EmptyEroSubobject,
    /// An SRv6-RRO subobject has neither SID nor NAI: 10/35.
    Srv6EmptyRroSubobject,
    /// An SRv6 subobject has an NAI type other than 0, 2, 4 and 6: 10/41.
    Srv6UnsupportedNai,
    /// The parts of an SRv6 SID add up to more than 128 bits: 10/37.
    Srv6BadStructure,
}

use RouteFault::*;

impl RouteFault {
    /// The PCErr that is due.
    pub const fn code(self) -> ErrorCode {
        let value = match self {
            Unrecognized => return ErrorCode::new(3, 2),
            BadLabel => 2,
            BadLabelFormat => 4,
            MixedEro => 5,
            EmptyEroSubobject => 6,
            EmptyRroSubobject => 7,
            MixedRro => 10,
            DraftForm | Malformed | Srv6Malformed => 11,
            UnsupportedNai => 13,
            InconsistentSids => 20,
            Srv6EmptyRroSubobject => 35,
            Srv6MixedRro => 36,
            Srv6BadStructure => 37,
            Srv6UnsupportedNai => 41,
            Srv6EmptyEroSubobject => 42,
            Srv6MixedEro => 43,
        };
        ErrorCode::new(10, value)
    }
}

impl fmt::Display for RouteFault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Unrecognized => "SR subobject in the form of RFC 8664, not of the draft",
            DraftForm => "SR subobject in the form of the draft, not of RFC 8664",
            Malformed => "SR subobject whose length, flags and NAI type disagree",
            Srv6Malformed => "SRv6 subobject whose length, flags and NAI type disagree",
            _ => self.code().name().unwrap_or_default(),
        })
    }
}

impl std::error::Error for RouteFault {}

impl Ero {
    /// The first fault of this route under `dialect`. A route without SR or SRv6 subobjects has none.
    ///
    /// The MSD, NAI resolution and the setup type depend on the session, and are left to the caller.
    /// A speaker without RFC 9933 takes an SR subobject with an algorithm for malformed.
    pub fn fault(&self, dialect: Dialect) -> Option<RouteFault> {
        self.first_fault(dialect, false)
    }

    /// [`fault`](Self::fault), for a speaker that supports SR algorithms (RFC 9933 §4.2).
    pub fn fault_with_algorithms(&self, dialect: Dialect) -> Option<RouteFault> {
        self.first_fault(dialect, true)
    }

    fn first_fault(&self, dialect: Dialect, algorithms: bool) -> Option<RouteFault> {
        let is_plain = |it: &Subobject| matches!(&it.hop, Hop::Sr(hop) if is_plain_label(hop));
        if dialect == Dialect::Rfc && self.subobjects.iter().all(is_plain) {
            return None;
        }
        let segments = self
            .subobjects
            .iter()
            .map(|subobject| match &subobject.hop {
                Hop::Sr(hop) => Segment::sr(
                    hop,
                    algorithms && hop.flags & ALGORITHM_FLAG != 0,
                    subobject.loose,
                ),
                Hop::SrAlgorithm(it) => Segment::sr(&it.hop, !algorithms, subobject.loose),
                Hop::DraftSr(hop) => Segment::Sr {
                    form: Dialect::Draft,
                    hop: Ok(*hop),
                    loose: subobject.loose,
                },
                Hop::Srv6(hop) => Segment::Srv6(Ok(hop)),
                Hop::Raw {
                    code: DRAFT_SR_ERO,
                    data,
                } if subobject.hop.setup_type() == SetupType::SR => {
                    Segment::raw_sr(Dialect::Draft, data, 0x0c)
                }
                Hop::Raw { code, data } => Segment::raw(*code, data),
                _ => Segment::Other,
            });
        check(segments, dialect).err()
    }
}

impl Rro {
    /// The first fault of this record under `dialect`. A record without SR or SRv6 subobjects has none.
    pub fn fault(&self, dialect: Dialect) -> Option<RouteFault> {
        self.first_fault(dialect, false)
    }

    /// [`fault`](Self::fault), for a speaker that supports SR algorithms (RFC 9933 §5.1).
    pub fn fault_with_algorithms(&self, dialect: Dialect) -> Option<RouteFault> {
        self.first_fault(dialect, true)
    }

    fn first_fault(&self, dialect: Dialect, algorithms: bool) -> Option<RouteFault> {
        let is_plain = |it: &RecordedHop| matches!(it, RecordedHop::Sr(hop) if is_plain_label(hop));
        if dialect == Dialect::Rfc && self.subobjects.iter().all(is_plain) {
            return None;
        }
        let segments = self.subobjects.iter().map(|hop| match hop {
            RecordedHop::Sr(hop) => {
                Segment::sr(hop, algorithms && hop.flags & ALGORITHM_FLAG != 0, false)
            }
            RecordedHop::SrAlgorithm(it) => Segment::sr(&it.hop, !algorithms, false),
            RecordedHop::DraftSr(hop) => {
                // Without an M flag, nothing says that the SID is a label, so its value is not judged.
                let hop = SrHop {
                    nai_type: hop.nai_type,
                    sid: hop.sid,
                    nai: hop.nai,
                    ..SrHop::default()
                };
                Segment::Sr {
                    form: Dialect::Draft,
                    hop: Ok(hop),
                    loose: false,
                }
            }
            RecordedHop::Srv6(hop) => Segment::Srv6(Ok(hop)),
            RecordedHop::Raw {
                code: DRAFT_SR_RRO,
                data,
            } => Segment::raw_sr(Dialect::Draft, data, 0x03),
            RecordedHop::Raw { code, data } => Segment::raw(*code, data),
            _ => Segment::Other,
        });
        Some(match check(segments, dialect).err()? {
            MixedEro if dialect == Dialect::Rfc => MixedRro,
            EmptyEroSubobject => EmptyRroSubobject,
            Srv6MixedEro => Srv6MixedRro,
            Srv6EmptyEroSubobject => Srv6EmptyRroSubobject,
            fault => fault,
        })
    }
}

/// Most routes have only such hops, which pass every check of RFC 8664 and are much quicker to tell.
#[inline]
fn is_plain_label(hop: &SrHop) -> bool {
    let has_fitting_type = if hop.nai.is_some() {
        hop.nai_type <= 6
    } else {
        hop.nai_type == 0
    };
    has_fitting_type
        && hop.flags == 0
        && !hop.whole_entry
        && hop.label().is_some_and(|label| !label.is_reserved())
}

/// What the checks need of a subobject, whether it is in an ERO or an RRO.
enum Segment<'a> {
    Sr {
        form: Dialect,
        hop: Result<SrHop, Unreadable>,
        loose: bool,
    },
    Srv6(Result<&'a Srv6Hop, Unreadable>),
    Other,
}

/// What the first word of a subobject says, where the rest does not match it.
#[derive(Clone, Copy)]
struct Unreadable {
    nai_type: u8,
    empty: bool,
}

impl Unreadable {
    /// `absent` has the F and S flags set.
    fn new(data: &[u8], absent: u8) -> Self {
        let [first, second] = data.first_chunk().copied().unwrap_or_default();
        Self {
            nai_type: first >> 4,
            empty: second & absent == absent,
        }
    }
}

impl Segment<'_> {
    /// The length is wrong if the receiver expects an extension block and finds none, or the reverse.
    fn sr(hop: &SrHop, wrong_length: bool, loose: bool) -> Self {
        let header = Unreadable {
            nai_type: hop.nai_type,
            empty: hop.sid.is_none() && hop.nai.is_none(),
        };
        Self::Sr {
            form: Dialect::Rfc,
            hop: if wrong_length { Err(header) } else { Ok(*hop) },
            loose,
        }
    }

    fn raw_sr(form: Dialect, data: &[u8], absent: u8) -> Self {
        Self::Sr {
            form,
            hop: Err(Unreadable::new(data, absent)),
            loose: false,
        }
    }

    fn raw(code: u8, data: &[u8]) -> Self {
        match code {
            SR => Self::raw_sr(Dialect::Rfc, data, 0x0c),
            SRV6 => Self::Srv6(Err(Unreadable::new(data, 0x03))),
            _ => Self::Other,
        }
    }
}

fn require(condition: bool, fault: RouteFault) -> Result<(), RouteFault> {
    if condition { Ok(()) } else { Err(fault) }
}

/// Names each fault as it is named in an ERO.
fn check<'a>(
    segments: impl ExactSizeIterator<Item = Segment<'a>>,
    dialect: Dialect,
) -> Result<(), RouteFault> {
    let count = segments.len();
    let (mut sr, mut srv6) = (0, 0);
    let (mut first_kind, mut consistent) = (None, true);
    for (at, segment) in segments.enumerate() {
        match segment {
            Segment::Sr { form, hop, loose } => {
                sr += 1;
                let hop = match dialect {
                    Dialect::Rfc if form != dialect => Err(DraftForm),
                    Dialect::Draft if form != dialect => Err(Unrecognized),
                    Dialect::Rfc => check_rfc(hop, loose),
                    Dialect::Draft => check_draft(hop),
                }?;
                let says_bottom =
                    hop.mpls && hop.whole_entry && hop.sid.is_some_and(|entry| entry & 0x100 != 0);
                require(!says_bottom || at + 1 == count, BadLabelFormat)?;
                let kind = hop.sid.map(|_| hop.mpls);
                consistent &= *first_kind.get_or_insert(kind) == kind;
            }
            Segment::Srv6(hop) => {
                srv6 += 1;
                check_srv6(hop)?;
            }
            Segment::Other => {}
        }
    }
    require(srv6 == 0 || srv6 == count, Srv6MixedEro)?;
    require(sr == 0 || sr == count, MixedEro)?;
    require(consistent || dialect == Dialect::Draft, InconsistentSids)
}

fn check_rfc(hop: Result<SrHop, Unreadable>, loose: bool) -> Result<SrHop, RouteFault> {
    let hop = hop.map_err(|header| match header {
        Unreadable { empty: true, .. } => EmptyEroSubobject,
        Unreadable { nai_type: 7.., .. } => UnsupportedNai,
        _ => Malformed,
    })?;
    require(hop.sid.is_some() || hop.nai.is_some(), EmptyEroSubobject)?;
    require(hop.nai_type <= 6, UnsupportedNai)?;
    require(hop.nai.is_some() || hop.nai_type == 0, Malformed)?;
    require(hop.sid.is_some() || !hop.mpls, Malformed)?;
    require(hop.mpls || !hop.whole_entry, Malformed)?;
    let adjacency_index = hop.nai_type >= 3 && hop.sid.is_some() && !hop.mpls;
    require(!(loose && adjacency_index), Malformed)?;
    require(hop.label() != Some(Label::IMPLICIT_NULL), BadLabel)?;
    Ok(hop)
}

/// The draft names no error for a bad length or type, so those take RFC 8664's general one.
fn check_draft(hop: Result<SrHop, Unreadable>) -> Result<SrHop, RouteFault> {
    /// Explicit null, router alert, the entropy label indicator, GAL, OAM alert and the extension label.
    const SPECIAL_PURPOSE: [u32; 7] = [0, 1, 2, 7, 13, 14, 15];
    let hop = hop.map_err(|header| {
        if header.empty {
            EmptyEroSubobject
        } else {
            Malformed
        }
    })?;
    require(hop.sid.is_some() || hop.nai.is_some(), EmptyEroSubobject)?;
    require(hop.nai.is_none() || hop.nai_type <= 5, Malformed)?;
    require(
        hop.label()
            .is_none_or(|label| !label.is_reserved() || SPECIAL_PURPOSE.contains(&label.get())),
        BadLabel,
    )?;
    Ok(hop)
}

fn check_srv6(hop: Result<&Srv6Hop, Unreadable>) -> Result<(), RouteFault> {
    let supported = |nai_type| matches!(nai_type, 0 | 2 | 4 | 6);
    let hop = hop.map_err(|header| match header {
        Unreadable { empty: true, .. } => Srv6EmptyEroSubobject,
        Unreadable { nai_type, .. } if !supported(nai_type) => Srv6UnsupportedNai,
        _ => Srv6Malformed,
    })?;
    require(
        hop.sid.is_some() || hop.nai.is_some(),
        Srv6EmptyEroSubobject,
    )?;
    require(supported(hop.nai_type), Srv6UnsupportedNai)?;
    require(hop.nai.is_some() || hop.nai_type == 0, Srv6Malformed)?;
    let Some(parts) = hop.structure else {
        return Ok(());
    };
    require(hop.sid.is_some(), Srv6Malformed)?;
    let bits = [
        parts.locator_block,
        parts.locator_node,
        parts.function,
        parts.argument,
    ]
    .map(u32::from);
    require(bits.iter().sum::<u32>() <= 128, Srv6BadStructure)
}
