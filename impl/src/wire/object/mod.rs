//! Objects as they lie on the wire (RFC 5440 §7.2), reserved bits included.
//!
//! A field called `reserved` or `flags` holds the bits that have no field of their own,
//! moved down to bit 0.

mod association;
mod computation;
mod session;
mod stateful;

use std::net::{Ipv4Addr, Ipv6Addr};

#[cfg(feature = "arbitrary")]
use {
    crate::wire::layout::few,
    arbitrary::{Arbitrary, Unstructured},
};

pub use self::{association::*, computation::*, session::*, stateful::*};
use super::layout::{Choice, Field, Written, choice, fit, set_length};
use super::route::{
    Ipv4Adjacency, Ipv4Node, Ipv6Adjacency, Ipv6Node, LinkLocalAdjacency, UnnumberedAdjacency,
};
use super::tlv::VendorInformation;
use super::{CodePoints, EncodeError, Ero, Rro};

/// An object with the flags of its header.
///
/// ```text
/// | Object-Class  |   OT  |Res|P|I|         Object Length         |
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Object {
    /// The class, the type and the contents.
    pub body: Body,
    /// P: the receiver must take the object into account.
    pub process: bool,
    /// I: the PCE ignored this optional object.
    pub ignored: bool,
    /// The two bits before P.
    pub reserved: u8,
}

impl From<Body> for Object {
    fn from(body: Body) -> Self {
        Self {
            body,
            process: false,
            ignored: false,
            reserved: 0,
        }
    }
}

choice! {
    /// The contents of an object, by Object-Class and Object-Type.
    pub enum Body: (u8, u8), |codes| {
        Open(OpenObject) = (1, 1), "OPEN";
        Rp(RpObject) = (2, 1), "RP";
        NoPath(NoPath) = (3, 1), "NO-PATH";
        Ipv4EndPoints(Ipv4EndPoints) = (4, 1), "END-POINTS";
        Ipv6EndPoints(Ipv6EndPoints) = (4, 2), "END-POINTS";
        /// The bandwidth that is asked for.
        Bandwidth(Bandwidth) = (5, 1), "BANDWIDTH";
        /// The bandwidth that an LSP has now.
        ExistingBandwidth(Bandwidth) = (5, 2), "BANDWIDTH";
        Metric(Metric) = (6, 1), "METRIC";
        Ero(Ero) = (7, 1), "ERO";
        Rro(Rro) = (8, 1), "RRO";
        Lspa(Lspa) = (9, 1), "LSPA";
        /// Hops that a path must include, in the form of an ERO (RFC 5440 §7.12).
        Iro(Ero) = (10, 1), "IRO";
        Svec(Svec) = (11, 1), "SVEC";
        Notification(NotificationObject) = (12, 1), "NOTIFICATION";
        Error(ErrorObject) = (13, 1), "PCEP-ERROR";
        LoadBalancing(LoadBalancing) = (14, 1), "LOAD-BALANCING";
        Close(CloseObject) = (15, 1), "CLOSE";
        Lsp(LspObject) = (32, 1), "LSP";
        Srp(SrpObject) = (33, 1), "SRP";
        LabelCci(LabelCci) = (44, 1), "CCI";
        SrCci(SrCci) = (44, codes.sr_cci_type()), "CCI";
        Ipv4NodeFec(Ipv4Node) = (codes.fec_class(), 1), "FEC";
        Ipv6NodeFec(Ipv6Node) = (codes.fec_class(), 2), "FEC";
        Ipv4AdjacencyFec(Ipv4Adjacency) = (codes.fec_class(), 3), "FEC";
        Ipv6AdjacencyFec(Ipv6Adjacency) = (codes.fec_class(), 4), "FEC";
        UnnumberedAdjacencyFec(UnnumberedAdjacency) = (codes.fec_class(), 5), "FEC";
        LinkLocalAdjacencyFec(LinkLocalAdjacency) = (codes.fec_class(), 6), "FEC";
        PathFec(PathFecObject) = (codes.fec_class(), codes.fec_path_type()), "FEC";
    }
    extensions {
        ObjectiveFunction(ObjectiveFunction) = (21, 1), "OF";
        Vendor(VendorInformation) = (34, 1), "VENDOR-INFORMATION";
        Ipv4Association(AssociationObject<Ipv4Addr>) = (40, 1), "ASSOCIATION";
        Ipv6Association(Box<AssociationObject<Ipv6Addr>>) = (40, 2), "ASSOCIATION";
        PathAttrib(PathAttrib) = (45, 1), "PATH-ATTRIB";
    }
    raw = raw_object;
}

/// Low codes, so that known ones turn up with the wrong length.
#[cfg(feature = "arbitrary")]
fn raw_object(u: &mut Unstructured) -> arbitrary::Result<((u8, u8), Vec<u8>)> {
    let code = if u.arbitrary()? {
        (u.int_in_range(0..=45)?, 1)
    } else {
        (u.arbitrary()?, u8::generate(u, 4)?)
    };
    Ok((code, few(u, 5, <[u8; 4]>::arbitrary)?.concat()))
}

impl Object {
    #[inline(always)]
    pub(super) fn decode(&mut self, class: u8, bits: u8, body: &[u8], codes: &CodePoints) {
        (self.process, self.ignored, self.reserved) = (bits & 2 != 0, bits & 1 != 0, bits >> 2 & 3);
        self.body.decode((class, bits >> 4), body, codes);
    }

    #[inline(always)]
    pub(super) fn encode(&self, out: &mut Vec<u8>, codes: &CodePoints) -> Written {
        let (class, kind) = self.body.code(codes);
        fit(kind.into(), "the object type", 4)?;
        fit(
            self.reserved.into(),
            "the reserved field of an object header",
            2,
        )?;
        let bits =
            kind << 4 | self.reserved << 2 | u8::from(self.process) << 1 | u8::from(self.ignored);
        let start = out.len();
        out.extend_from_slice(&[class, bits, 0, 0]);
        self.body.encode(out, codes)?;
        let length = out.len() - start;
        if !length.is_multiple_of(4) {
            return Err(EncodeError::Unaligned { class, length });
        }
        set_length(out, start, length, "object")
    }
}

#[cfg(feature = "arbitrary")]
impl<'a> Arbitrary<'a> for Object {
    fn arbitrary(u: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Self {
            body: u.arbitrary()?,
            process: u.arbitrary()?,
            ignored: u.arbitrary()?,
            reserved: u8::generate(u, 2)?,
        })
    }
}
