//! The extensions' objects and TLVs, which a record keeps in its `other` or `other_tlvs`.
//!
//! A speaker that repeats those lists repeats the extensions, and each object is sent in the place
//! that its own grammar gives it.

use super::{Attributes, Initiate, Lsp, Open, Report, Update};
use crate::wire::object::{Association, PathAttrib};
use crate::wire::tlv::{Binding, MultipathCapability, SrPolicyCapability};
use crate::wire::{Body, Ero, Object, TlvValue};

/// Where in a request or report an object of `other` goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Association,
    ObjectiveFunction,
    Vendor,
    /// A PATH-ATTRIB object, or a route after the first.
    Path,
    Unknown,
}

impl Place {
    fn of(body: &Body) -> Self {
        match body {
            Body::Ipv4Association(_) | Body::Ipv6Association(_) => Self::Association,
            Body::ObjectiveFunction(_) => Self::ObjectiveFunction,
            Body::Vendor(_) => Self::Vendor,
            Body::PathAttrib(_) | Body::Ero(_) | Body::Rro(_) => Self::Path,
            _ => Self::Unknown,
        }
    }
}

/// Whether an object is a CCI or a FEC.
#[doc(hidden)]
#[inline]
pub fn is_instruction(body: &Body) -> bool {
    matches!(
        body,
        Body::LabelCci(_)
            | Body::SrCci(_)
            | Body::Raw { code: (44, _), .. }
            | Body::Ipv4NodeFec(_)
            | Body::Ipv6NodeFec(_)
            | Body::Ipv4AdjacencyFec(_)
            | Body::Ipv6AdjacencyFec(_)
            | Body::UnnumberedAdjacencyFec(_)
            | Body::LinkLocalAdjacencyFec(_)
            | Body::PathFec(_)
    )
}

impl Attributes {
    /// The ASSOCIATION objects (RFC 8697).
    pub fn associations(&self) -> impl Iterator<Item = Association<'_>> {
        (self.other.iter()).filter_map(|object| object.body.association())
    }

    /// Whether a CCI or a FEC is left that is no part of an [`Instruction`](super::Instruction).
    /// The record is then about a label or a SID, and not about its LSP (RFC 9050 §6).
    pub(crate) fn has_foreign_instruction(&self) -> bool {
        self.other.iter().any(|it| is_instruction(&it.body))
    }

    fn at<'a>(&'a self, places: &'a [Place]) -> impl Iterator<Item = &'a Object> {
        (self.other.iter()).filter(|object| places.contains(&Place::of(&object.body)))
    }

    /// Sends those of `other` that belong in one of `places`.
    #[inline]
    pub(super) fn compose_other(&self, places: &[Place], out: &mut Vec<Object>) {
        if !self.other.is_empty() {
            out.extend(self.at(places).cloned());
        }
    }

    /// The PATH-ATTRIB object of the record's own route: a first one that no further route follows.
    fn first_path(&self) -> Option<&Object> {
        let mut paths = self.at(&[Place::Path]);
        let is_attrib = |object: &&Object| matches!(object.body, Body::PathAttrib(_));
        let first = paths.next().filter(is_attrib)?;
        paths.next().as_ref().is_none_or(is_attrib).then_some(first)
    }

    /// Sends `route` and any further ones, each after its PATH-ATTRIB object (multipath §6).
    #[inline]
    pub(super) fn compose_paths(&self, route: Option<Body>, out: &mut Vec<Object>) {
        if self.other.is_empty() {
            return out.extend(route.map(Object::from));
        }
        let first = self.first_path();
        out.extend(first.cloned());
        out.extend(route.map(Object::from));
        let further = self.at(&[Place::Path]).skip(first.iter().len());
        out.extend(further.cloned());
    }

    fn paths<'a>(&'a self, ero: Option<&'a Ero>) -> impl Iterator<Item = IntendedPath<'a>> {
        let attrib = |object: &'a Object| match &object.body {
            Body::PathAttrib(attrib) => Some(attrib),
            _ => None,
        };
        let first = ero.map(|ero| IntendedPath {
            attrib: self.first_path().and_then(attrib),
            ero,
        });
        let mut before = None;
        let further = self.at(&[Place::Path]).filter_map(move |object| {
            let attrib = std::mem::replace(&mut before, attrib(object));
            match &object.body {
                Body::Ero(ero) => Some(IntendedPath { attrib, ero }),
                _ => None,
            }
        });
        first.into_iter().chain(further)
    }
}

/// One of the paths of an LSP (draft-ietf-pce-multipath).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IntendedPath<'a> {
    /// Its ID, direction and weight. An LSP with one path needs none.
    pub attrib: Option<&'a PathAttrib>,
    /// Its hops.
    pub ero: &'a Ero,
}

impl Report {
    /// `ero`, and the further intended paths in `attributes`.
    pub fn paths(&self) -> impl Iterator<Item = IntendedPath<'_>> {
        self.attributes.paths(self.ero.as_ref())
    }
}

impl Update {
    /// `ero`, and the further paths in `attributes`.
    pub fn paths(&self) -> impl Iterator<Item = IntendedPath<'_>> {
        self.attributes.paths(Some(&self.ero))
    }
}

impl Initiate {
    /// `ero`, and the further paths in `attributes`.
    pub fn paths(&self) -> impl Iterator<Item = IntendedPath<'_>> {
        self.attributes.paths(self.ero.as_ref())
    }
}

impl Lsp {
    /// The first COLOR TLV (RFC 9863).
    pub fn color(&self) -> Option<u32> {
        self.other_tlvs.iter().find_map(|tlv| match tlv.value {
            TlvValue::Color(tlv) => Some(tlv.color),
            _ => None,
        })
    }

    /// The TE-PATH-BINDING TLVs (RFC 9604).
    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.other_tlvs.iter().filter_map(|tlv| match &tlv.value {
            TlvValue::Binding(binding) => Some(binding),
            _ => None,
        })
    }
}

impl Open {
    /// The first ASSOC-Type-List (RFC 8697 §4.1). Its absence says nothing.
    pub fn association_types(&self) -> Option<&[u16]> {
        self.other_tlvs.iter().find_map(|tlv| match &tlv.value {
            TlvValue::AssociationTypes(list) => Some(&list.association_types[..]),
            _ => None,
        })
    }

    /// The first SRPOLICY-CAPABILITY (RFC 9862 §5.1).
    pub fn sr_policy(&self) -> Option<SrPolicyCapability> {
        self.other_tlvs.iter().find_map(|tlv| match tlv.value {
            TlvValue::SrPolicyCapability(capability) => Some(capability),
            _ => None,
        })
    }

    /// The first MULTIPATH-CAP.
    pub fn multipath(&self) -> Option<MultipathCapability> {
        self.other_tlvs.iter().find_map(|tlv| match tlv.value {
            TlvValue::MultipathCapability(capability) => Some(capability),
            _ => None,
        })
    }
}
