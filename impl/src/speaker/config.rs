//! The settings that both roles have.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use crate::spec::reading::Readings;
use crate::wire::{Codec, SegmentValue, SetupType};

bitflags::bitflags! {
    /// What a speaker announces in its Open, or what two have in common.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Features: u16 {
        /// LSP reports (RFC 8231).
        const STATEFUL = 1;
        /// Delegation and update.
        const UPDATE = 1 << 1;
        /// PCE-initiated LSPs.
        const INITIATE = 1 << 2;
        /// Paths signalled by RSVP-TE.
        const RSVP_TE = 1 << 3;
        /// SR-MPLS paths.
        const SR = 1 << 4;
        /// SRv6 paths.
        const SRV6 = 1 << 5;
        /// MPLS Path Segments.
        const MPLS_SEGMENT = 1 << 6;
        /// SRv6 Path Segments.
        const SRV6_SEGMENT = 1 << 7;
        /// The PCE as a central controller of SR labels.
        const PCECC = 1 << 8;
    }
}

impl Default for Features {
    /// All but [`PCECC`](Self::PCECC), which needs a label space agreed beforehand.
    fn default() -> Self {
        Self::all() - Self::PCECC
    }
}

impl Features {
    pub(crate) const SEGMENTS: Self = Self::MPLS_SEGMENT.union(Self::SRV6_SEGMENT);

    /// Whether paths can be set up this way.
    pub fn has_setup_type(self, setup: SetupType) -> bool {
        match setup {
            SetupType::RSVP_TE => self.contains(Self::RSVP_TE),
            SetupType::SR => self.contains(Self::SR),
            SetupType::SRV6 => self.contains(Self::SRV6),
            _ => false,
        }
    }

    /// Whether Path Segments of this value's kind can be used.
    pub fn has_segment(self, value: SegmentValue) -> bool {
        self.contains(match value {
            SegmentValue::Mpls(_) => Self::MPLS_SEGMENT,
            SegmentValue::Srv6(_) => Self::SRV6_SEGMENT,
        })
    }
}

/// How a speaker treats a TLV of an extension that it does not take part in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Support {
    /// It does not know the TLV, and so ignores it.
    Unknown,
    /// It knows the TLV, and answers that the capability is not supported.
    Refused,
}

/// The settings of a speaker's sessions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SessionConfig {
    /// The dialect and the code points.
    pub codec: Codec,
    /// The choice at each doubtful place in the documents.
    pub readings: Readings,
    /// What to announce.
    pub features: Features,
    /// What to do with PATH-SEGMENT where it was not negotiated.
    pub without_segments: Support,
    /// If this is set, the speaker lacks the PATH-SETUP-TYPE TLV, and treats it in this way.
    pub without_setup_type: Option<Support>,
    /// Seconds between Keepalives, or 0 for none.
    pub keepalive: u8,
    /// Seconds of silence after which the peer may give up.
    pub dead_timer: u8,
    /// A peer that offers a shorter Keepalive interval is asked for this one.
    pub min_keepalive: u8,
}

impl Default for SessionConfig {
    fn default() -> Self {
        Self {
            codec: Codec::default(),
            readings: Readings::default(),
            features: Features::default(),
            without_segments: Support::Refused,
            without_setup_type: None,
            keepalive: 30,
            dead_timer: 120,
            min_keepalive: 0,
        }
    }
}

/// Consecutive Path Segment values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SegmentRange {
    /// The lowest value.
    pub first: SegmentValue,
    /// How many there are. Any past the end of the value space do not count.
    pub size: u32,
}

/// Settings that never change, so copies of a speaker share them and a hash skips them.
#[derive(Clone, Debug)]
pub(crate) struct Shared<T>(Arc<T>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(value))
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Eq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T: Eq> Eq for Shared<T> {}

impl<T> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
