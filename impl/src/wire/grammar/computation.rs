//! PCReq and PCRep.

use super::extensions::Place;
use super::lsp::{setup_type, setup_type_tlvs};
use super::{Attributes, EndPoints, Lsp, first};
use crate::wire::object::{LoadBalancing, NoPath, RpObject, Svec};
use crate::wire::{Body, Codec, Ero, Object, Rro, SetupType};

/// The parameters of a path request, or of its reply (RFC 5440 §7.4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Rp {
    /// The Request-ID-number. 0 is invalid.
    pub id: u32,
    /// From 1 to 7, or 0 for none.
    #[cfg_attr(feature = "arbitrary", arbitrary(with = |u: &mut arbitrary::Unstructured| u.int_in_range(0..=7)))]
    pub priority: u8,
    /// R
    pub reoptimization: bool,
    /// B
    pub bidirectional: bool,
    /// O: a loose path is acceptable, or is what the reply holds.
    pub loose: bool,
    /// The PATH-SETUP-TYPE TLV, if there is one.
    pub setup_type: Option<SetupType>,
}

impl Rp {
    pub(super) fn parse(object: &RpObject) -> Self {
        let &RpObject {
            request_id: id,
            priority,
            reoptimization,
            bidirectional,
            loose,
            ..
        } = object;
        Self {
            id,
            priority,
            reoptimization,
            bidirectional,
            loose,
            setup_type: setup_type(&object.tlvs),
        }
    }

    /// P is set in a PCReq or PCRep, and clear in a PCNtf or PCErr (RFC 5440 §7.4).
    pub(super) fn to_object(self, process: bool) -> Object {
        let Self {
            id: request_id,
            priority,
            reoptimization,
            bidirectional,
            loose,
            setup_type,
        } = self;
        let tlvs = setup_type_tlvs(setup_type);
        let rp = RpObject {
            flags: 0,
            loose,
            bidirectional,
            reoptimization,
            priority,
            request_id,
            tlvs,
        };
        Object {
            process,
            ..Body::Rp(rp).into()
        }
    }

    fn of(record: &[Object]) -> Self {
        let found = record.iter().find_map(|object| match &object.body {
            Body::Rp(rp) => Some(Self::parse(rp)),
            _ => None,
        });
        found.unwrap_or_default()
    }
}

/// One request for a path (RFC 5440 §6.4, RFC 8231 §6.4).
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Request {
    /// The SVEC objects at the head of the message. They are read into its first request.
    pub svecs: Vec<Svec>,
    /// The number of the request.
    pub rp: Rp,
    /// The ends of the path.
    pub end_points: EndPoints,
    /// The LSP that the path is for.
    pub lsp: Option<Lsp>,
    /// The constraints.
    pub attributes: Attributes,
    /// The path to be reoptimised.
    pub rro: Option<Rro>,
    /// How the bandwidth may be split over several paths.
    pub load_balancing: Option<LoadBalancing>,
}

impl Request {
    pub(super) fn parse(record: &[Object], codec: &Codec) -> Self {
        let mut request = Self {
            rp: Rp::of(record),
            ..Self::default()
        };
        let mut end_points = None;
        for object in record {
            let taken = match &object.body {
                Body::Rp(_) => true,
                Body::Svec(svec) => {
                    request.svecs.push(svec.clone());
                    true
                }
                Body::Lsp(lsp) => first(&mut request.lsp, || Lsp::parse(lsp, &codec.code_points)),
                Body::Rro(rro) => first(&mut request.rro, || rro.clone()),
                Body::LoadBalancing(value) => first(&mut request.load_balancing, || *value),
                body => EndPoints::parse(body).is_some_and(|ends| first(&mut end_points, || ends)),
            };
            if !taken {
                request.attributes.add(object);
            }
        }
        request.end_points = end_points.unwrap_or_default();
        request
    }

    pub(super) fn compose(&self, out: &mut Vec<Object>) {
        let attributes = &self.attributes;
        out.push(self.rp.to_object(true));
        attributes.compose_other(&[Place::Vendor], out);
        out.push(self.end_points.to_object());
        out.extend(self.lsp.as_ref().map(Lsp::to_object));
        let start = out.len();
        attributes.compose_known(self.rro.clone().map(Body::Rro), out);
        // These two go between the metrics and the routes (RFC 5541 §3.2, RFC 8697 §6.3.2).
        let is_route = |object: &Object| matches!(object.body, Body::Rro(_) | Body::Iro(_));
        let routes = out.split_off(
            (start..out.len())
                .find(|&at| is_route(&out[at]))
                .unwrap_or(out.len()),
        );
        attributes.compose_other(&[Place::ObjectiveFunction, Place::Association], out);
        out.extend(routes);
        out.extend(
            self.load_balancing
                .map(|value| Body::LoadBalancing(value).into()),
        );
        attributes.compose_other(&[Place::Path, Place::Unknown], out);
    }
}

/// The answer to one request for a path (RFC 5440 §6.5, RFC 8231 §6.5).
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Reply {
    /// The request that this answers.
    pub rp: Rp,
    /// The LSP that the request named.
    pub lsp: Option<Lsp>,
    /// Present if no path was found.
    pub no_path: Option<NoPath>,
    /// The attributes before any path: the constraints that could not be met.
    pub attributes: Attributes,
    /// The paths that were found.
    pub paths: Vec<ComputedPath>,
}

/// A path in a [`Reply`].
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct ComputedPath {
    /// The hops.
    pub ero: Ero,
    /// Its bandwidth and costs.
    pub attributes: Attributes,
}

impl Reply {
    pub(super) fn parse(record: &[Object], codec: &Codec) -> Self {
        let mut reply = Self {
            rp: Rp::of(record),
            ..Self::default()
        };
        for object in record {
            let taken = match &object.body {
                Body::Rp(_) => true,
                Body::Lsp(lsp) => first(&mut reply.lsp, || Lsp::parse(lsp, &codec.code_points)),
                Body::NoPath(no_path) => first(&mut reply.no_path, || no_path.clone()),
                Body::Ero(ero) => {
                    reply.paths.push(ComputedPath {
                        ero: ero.clone(),
                        attributes: Attributes::default(),
                    });
                    true
                }
                _ => false,
            };
            if !taken {
                reply
                    .paths
                    .last_mut()
                    .map_or(&mut reply.attributes, |path| &mut path.attributes)
                    .add(object);
            }
        }
        reply
    }

    pub(super) fn compose(&self, out: &mut Vec<Object>) {
        out.push(self.rp.to_object(true));
        out.extend(self.lsp.as_ref().map(Lsp::to_object));
        out.extend(
            self.no_path
                .clone()
                .map(|no_path| Body::NoPath(no_path).into()),
        );
        // A PATH-ATTRIB object is the last of the list before its ERO.
        let last = [
            Place::Association,
            Place::Vendor,
            Place::Path,
            Place::Unknown,
        ];
        self.attributes.compose_other(&last[..1], out);
        self.attributes.compose(&last[1..], out);
        for path in &self.paths {
            out.push(Body::Ero(path.ero.clone()).into());
            path.attributes.compose(&last, out);
        }
    }
}
