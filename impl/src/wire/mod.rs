//! Bytes to messages and back, in two layers.
//!
//! **Framing** loses nothing. Whatever is well framed decodes to a [`Message`] and encodes to the
//! same bytes. An [`object`], [`tlv`] or [`route`] subobject that is unknown, or that does not have
//! the layout of its code, is kept as `Raw` bytes.
//!
//! **Grammar** turns a [`Message`] into a [`Pdu`] of flat records, or into the [`GrammarError`] that
//! names the PCErr due.
//!
//! A [`Codec`] does both, for one [`Dialect`] and one table of [`CodePoints`].
//!
//! *Well framed* means version 1, with message and object lengths that are multiples of 4 and that nest. Reserved
//! bits and padding are kept. A TLV or subobject that overruns its object makes that object `Raw`, and draws PCErr
//! 10/11. On encoding, a value that does not fit is an error.
//!
//! # What is supported
//!
//! INIT, PST, SR and SEG are the drafts of PCE-initiated LSPs, path setup types, Segment Routing and Path Segments.
//! PCECC-SR is draft-ietf-pce-pcep-extension-pce-controller-sr-04.
//!
//! | Document | Messages and objects | TLVs and subobjects |
//! | --- | --- | --- |
//! | RFC 5440 | Open, Keepalive, PCReq, PCRep, PCNtf, PCErr, Close; all 15 object classes | NO-PATH-VECTOR, OVERLOADED-DURATION, REQ-MISSING; IPv4, IPv6, label, unnumbered and AS hops |
//! | RFC 8231 | PCRpt, PCUpd; LSP, SRP | STATEFUL-PCE-CAPABILITY, SYMBOLIC-PATH-NAME, IPv4 and IPv6 LSP-IDENTIFIERS, LSP-ERROR-CODE, RSVP-ERROR-SPEC (as bytes) |
//! | RFC 8232 | | LSP-DB-VERSION, SPEAKER-ENTITY-ID, the S, T, D and F flags |
//! | INIT, RFC 8281 | PCInitiate; the C and R flags | The I flag |
//! | PST, RFC 8408 | | PATH-SETUP-TYPE, PATH-SETUP-TYPE-CAPABILITY |
//! | SR | | SR-PCE-CAPABILITY in OPEN; SR-ERO (5), SR-RRO (6), NAI types 1 to 5 |
//! | RFC 8664 | | SR-PCE-CAPABILITY as a sub-TLV; SR-ERO and SR-RRO (36), NAI types 0 to 6 |
//! | RFC 9603 | | SRv6-PCE-CAPABILITY; SRv6-ERO and SRv6-RRO (40), SID structure |
//! | RFC 9050 | CCI for a label (framing only) | PCECC-CAPABILITY |
//! | PCECC-SR | CCI for SR; node and adjacency FECs (framing only) | The S flag |
//! | SEG | The P flag of LSP; path FEC; Path SID failure | PATH-SEGMENT for MPLS and SRv6; the P flags of both capabilities |
//! | RFC 8697, RFC 9862, RFC 9863 | ASSOCIATION | Association types, ranges, sources and extended IDs; the TLVs of SR Policy; COLOR and its capability flag |
//! | RFC 9604, RFC 9357 | | TE-PATH-BINDING of types 0 to 3; LSP-EXTENDED-FLAG |
//! | RFC 9933 | | SR-Algorithm; the algorithm of SR and SRv6 subobjects; the S flags |
//! | RFC 7470, RFC 9752, RFC 5541, RFC 9753 | VENDOR-INFORMATION, OF | VENDOR-INFORMATION, OF-List; the RELAX flag |
//! | draft-ietf-pce-multipath-14 | PATH-ATTRIB; several EROs and RROs in one LSP | MULTIPATH-CAP, weights, backups, opposite paths, forward classes |
//!
//! The records of a [`Pdu`] keep the extensions of the last five rows in `other` and `other_tlvs`, and send each
//! object where its own grammar puts it. Errors, and objects and TLVs that have no layout here, take their names
//! from IANA's registry of 2026-08-06.
//!
//! # Dialects and leniency
//!
//! Both forms of SR decode in either dialect. The dialect decides where an Open carries its SR capability, which
//! place wins when an Open has both, and what [`Ero::fault`] and [`Rro::fault`] accept.
//!
//! - Within one request, objects may come in any order. A PCErr may have its SRP after its error, as FRRouting's
//!   do.
//! - Of repeated TLVs, the first counts.
//! - An unknown object is passed over, unless it has P set in a PCReq or PCRep. In a stateful message, P and I
//!   count only with RELAX (RFC 9753 §3.1), which the speakers do not announce.
//! - The grammar leaves it to the receiver to judge a PCRpt without an ERO, and a PCInitiate without an ERO or a
//!   name (RFC 8281, erratum 6301).
//! - With F set, the NAI type does not affect how an SR subobject is read (RFC 8664, erratum 6753). [`Ero::fault`]
//!   still gives 10/11 if the type is not 0, as §5.2.1 demands.

// The generators stand beside the layouts, and share their imports.
#![cfg_attr(not(feature = "arbitrary"), allow(unused_imports))]

mod codec;
mod codepoints;
mod error_code;
#[doc(hidden)]
pub mod fields;
mod grammar;
mod layout;
mod message;
mod name;
pub mod object;
mod registry;
pub mod route;
mod stream;
mod summary;
pub mod tlv;
mod tree;
mod value;

pub use codec::{Codec, DecodeCause, DecodeError, Dialect, EncodeError, PduError};
pub use codepoints::{CodePoint, CodePointError, CodePoints};
pub use error_code::ErrorCode;
pub use grammar::*;
pub use message::{Message, MessageType};
pub use name::{SpeakerId, SymbolicName};
pub use object::{Body, Object};
pub use route::{Ero, RouteFault, Rro};
pub use stream::StreamDecoder;
pub use tlv::{Tlv, TlvValue};
pub use value::{
    CloseReason, Float, Label, Operational, PathSegment, PlspId, SegmentValue, SetupType, SrpId,
};
