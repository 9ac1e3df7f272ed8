//! PCRpt, PCUpd and PCInitiate.
//!
//! An SRP, or a second LSP object, starts the next request. Within one, objects may come in any order.

use super::extensions::Place;
use super::{Attributes, EndPoints, Instruction, Lsp, Srp, first};
use crate::wire::{Body, Codec, Ero, Object, Rro, SrpId};

/// One state report (RFC 8231 §6.1).
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Report {
    /// The request that this answers.
    pub srp: Option<Srp>,
    /// The LSP and its state.
    pub lsp: Lsp,
    /// Not in the grammar of RFC 8231, but some routers send it.
    pub end_points: Option<EndPoints>,
    /// The intended path. RFC 8231 answers its absence with 6/9, but routers leave it out of the
    /// end-of-sync marker and an instruction has none, so that is for the receiver to judge.
    pub ero: Option<Ero>,
    /// The bandwidth and metrics that the path has, and any further RROs. They are sent only with `rro`.
    pub actual: Attributes,
    /// The actual path.
    pub rro: Option<Rro>,
    /// The intended attributes.
    pub attributes: Attributes,
    /// The central controller's instruction that this is about.
    pub instruction: Option<Instruction>,
}

/// One update request (RFC 8231 §6.2).
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Update {
    /// The number of the request.
    pub srp: Srp,
    /// The LSP and the state that it is to have.
    pub lsp: Lsp,
    /// Not in the grammar of RFC 8231, but some controllers send it.
    pub end_points: Option<EndPoints>,
    /// The intended path, which may be empty.
    pub ero: Ero,
    /// The intended attributes.
    pub attributes: Attributes,
}

/// One request to create, delete or take over an LSP (RFC 8281 §5.1, erratum 6301), or an instruction.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Initiate {
    /// The number of the request, and whether it deletes.
    pub srp: Srp,
    /// The LSP.
    pub lsp: Lsp,
    /// The ends of a new LSP.
    pub end_points: Option<EndPoints>,
    /// The path of a new LSP. Whether it may be absent is for the receiver to judge.
    pub ero: Option<Ero>,
    /// The attributes of a new LSP.
    pub attributes: Attributes,
    /// A central controller's instruction, in place of a path.
    pub instruction: Option<Instruction>,
}

/// What follows the attributes (RFC 9752 §2).
const LAST: &[Place] = &[Place::Vendor, Place::Unknown];

/// The objects that only some of the three messages have a place for.
#[derive(Clone, Copy)]
struct Places {
    rro: bool,
    instruction: bool,
}

impl Report {
    /// The SRP-ID, which is 0 without an SRP object.
    pub fn srp_id(&self) -> SrpId {
        self.srp.map_or(SrpId::ZERO, |srp| srp.id)
    }

    /// Whether this is the marker that ends state synchronisation (RFC 8231 §5.6).
    pub fn is_end_of_sync(&self) -> bool {
        self.lsp.plsp_id.get() == 0
            && !self.lsp.sync
            && self.instruction.is_none()
            && !self.attributes.has_foreign_instruction()
    }

    pub(super) fn parse(record: &[Object], codec: &Codec) -> Self {
        Self::gather(
            record,
            codec,
            Places {
                rro: true,
                instruction: true,
            },
        )
    }

    /// Reads any of the three messages, since a report has a field for all that they hold.
    fn gather(record: &[Object], codec: &Codec, places: Places) -> Self {
        let codes = &codec.code_points;
        let has = |wanted: fn(&Body) -> bool| record.iter().position(|object| wanted(&object.body));
        let rro_at = has(|body| matches!(body, Body::Rro(_))).filter(|_| places.rro);
        let has_path_fec =
            places.instruction && has(|body| matches!(body, Body::PathFec(_))).is_some();
        let mut report = Self::default();
        let (mut lsp, mut fec, mut cci) = (None, None, None);
        for (at, object) in record.iter().enumerate() {
            let taken = match &object.body {
                Body::Srp(srp) => first(&mut report.srp, || Srp::parse(srp)),
                Body::Lsp(object) => first(&mut lsp, || object),
                Body::Ero(ero) => first(&mut report.ero, || ero.clone()),
                Body::Rro(rro) if places.rro && report.rro.is_none() => {
                    first(&mut report.rro, || rro.clone())
                }
                Body::Rro(_) | Body::PathAttrib(_) if places.rro && is_recorded(&record[at..]) => {
                    report.actual.add(object);
                    true
                }
                Body::PathFec(path) if has_path_fec => first(&mut fec, || path),
                Body::SrCci(object) if has_path_fec => first(&mut cci, || object),
                Body::Bandwidth(_) | Body::ExistingBandwidth(_) | Body::Metric(_)
                    if Some(at) < rro_at =>
                {
                    report.actual.add(object);
                    true
                }
                body => EndPoints::parse(body)
                    .is_some_and(|ends| first(&mut report.end_points, || ends)),
            };
            if !taken {
                report.attributes.add(object);
            }
        }
        report.lsp = lsp.map(|lsp| Lsp::parse(lsp, codes)).unwrap_or_default();
        report.instruction = fec
            .zip(cci)
            .map(|(fec, cci)| Instruction::parse(fec, cci, codes));
        report
    }

    pub(super) fn compose(&self, out: &mut Vec<Object>) {
        let attributes = &self.attributes;
        compose_head(self.srp, &self.lsp, self.instruction.as_ref(), out);
        attributes.compose_other(&[Place::Association], out);
        compose_route(self.end_points, self.ero.as_ref(), attributes, out);
        if let Some(rro) = &self.rro {
            self.actual.compose(LAST, out);
            self.actual.compose_paths(Some(Body::Rro(rro.clone())), out);
        }
        attributes.compose(LAST, out);
    }
}

/// Whether `objects` start with an RRO, or with the PATH-ATTRIB object of one.
fn is_recorded(objects: &[Object]) -> bool {
    let mut first_two = objects.iter().take(2);
    first_two.any(|object| matches!(object.body, Body::Rro(_)))
}

fn compose_head(
    srp: Option<Srp>,
    lsp: &Lsp,
    instruction: Option<&Instruction>,
    out: &mut Vec<Object>,
) {
    out.reserve(6);
    out.extend(srp.map(Srp::to_object));
    out.push(lsp.to_object());
    if let Some(instruction) = instruction {
        instruction.compose(out);
    }
}

fn compose_route(
    end_points: Option<EndPoints>,
    ero: Option<&Ero>,
    attributes: &Attributes,
    out: &mut Vec<Object>,
) {
    out.extend(end_points.map(EndPoints::to_object));
    attributes.compose_paths(ero.cloned().map(Body::Ero), out);
}

/// Reads a PCE's request.
fn gather_request(record: &[Object], codec: &Codec, instruction: bool) -> (Srp, Report) {
    let rro = false;
    let report = Report::gather(record, codec, Places { rro, instruction });
    (report.srp.unwrap_or_default(), report)
}

impl Update {
    pub(super) fn parse(record: &[Object], codec: &Codec) -> Self {
        let (
            srp,
            Report {
                lsp,
                end_points,
                ero,
                attributes,
                ..
            },
        ) = gather_request(record, codec, false);
        Self {
            srp,
            lsp,
            end_points,
            ero: ero.unwrap_or_default(),
            attributes,
        }
    }

    pub(super) fn compose(&self, out: &mut Vec<Object>) {
        compose_head(Some(self.srp), &self.lsp, None, out);
        self.attributes.compose_other(&[Place::Association], out);
        compose_route(self.end_points, Some(&self.ero), &self.attributes, out);
        self.attributes.compose(LAST, out);
    }
}

impl Initiate {
    pub(super) fn parse(record: &[Object], codec: &Codec) -> Self {
        let (
            srp,
            Report {
                lsp,
                end_points,
                ero,
                attributes,
                instruction,
                ..
            },
        ) = gather_request(record, codec, true);
        Self {
            srp,
            lsp,
            end_points,
            ero,
            attributes,
            instruction,
        }
    }

    pub(super) fn compose(&self, out: &mut Vec<Object>) {
        compose_head(Some(self.srp), &self.lsp, self.instruction.as_ref(), out);
        compose_route(self.end_points, self.ero.as_ref(), &self.attributes, out);
        // Only in a PCInitiate do the associations follow the path (RFC 8697 §6.3.1).
        self.attributes.compose_other(&[Place::Association], out);
        self.attributes.compose(LAST, out);
    }
}
