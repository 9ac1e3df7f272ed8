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
