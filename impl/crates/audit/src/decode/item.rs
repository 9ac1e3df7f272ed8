//! One request, reply or report of a message.
//!
//! The codec's grammar stops at the first fault, as a speaker does. An audit must go on, so every
//! part of an item is optional.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::net::IpAddr;

use pcep_proto::judge::{self, Faults, Usage};
use pcep_proto::spec::rule;
use pcep_proto::wire::object::{Association, LspObject, Metric, PathAttrib};
use pcep_proto::wire::{
    Body, MessageType, Object, Operational, RouteFault, SegmentValue, SetupType, SymbolicName, Tlv,
    TlvValue, is_instruction,
};

use super::encoding::Form;
use super::route::Route;

/// What an LSP object says.
#[derive(Default)]
pub(crate) struct LspFields {
    pub plsp_id: u32,
    pub delegate: bool,
    pub sync: bool,
    pub remove: bool,
    pub create: bool,
    pub administrative: bool,
    pub pce_allocation: bool,
    pub operational: u8,
    pub name: Option<SymbolicName>,
    /// The RSVP LSP ID, if there are LSP-IDENTIFIERS.
    pub instance: Option<u16>,
    pub destination: Option<IpAddr>,
    pub segment: Option<SegmentValue>,
    pub speaker_id: bool,
    pub error_code: bool,
    /// What its MULTIPATH-CAP allows.
    pub max_paths: Option<u16>,
}

impl LspFields {
    fn read(&mut self, object: &LspObject) {
        (self.plsp_id, self.operational) = (object.plsp_id.get(), object.operational.0);
        (self.delegate, self.sync, self.remove) = (object.delegate, object.sync, object.remove);
        (self.create, self.pce_allocation) = (object.create, object.pce_allocation);
        self.administrative = object.administrative;
        // Backwards, so that the first of each kind counts.
        for tlv in object.tlvs.iter().rev() {
            match &tlv.value {
                TlvValue::SymbolicName(tlv) => self.name = Some(tlv.path_name.clone()),
                TlvValue::Ipv4LspIdentifiers(tlv) => self.identify(tlv.lsp_id, tlv.endpoint.into()),
                TlvValue::Ipv6LspIdentifiers(tlv) => self.identify(tlv.lsp_id, tlv.endpoint.into()),
                // P2MP-LSP-IDENTIFIERS (RFC 8623) take their place.
                TlvValue::Raw { code: 32 | 33, .. } => self.instance = self.instance.or(Some(0)),
                TlvValue::PathSegment(tlv) => self.segment = Some(tlv.segment.value),
                TlvValue::SpeakerId(_) => self.speaker_id = true,
                TlvValue::LspErrorCode(_) => self.error_code = true,
                TlvValue::MultipathCapability(tlv) => self.max_paths = Some(tlv.max_paths),
                _ => {}
            }
        }
    }

    fn identify(&mut self, instance: u16, endpoint: IpAddr) {
        self.instance = Some(instance);
        self.destination = Some(endpoint).filter(|address| !address.is_unspecified());
    }

    pub fn is_going_up(&self) -> bool {
        self.operational == Operational::GOING_UP.0
    }

    /// The name without padding that its sender counted in.
    pub fn trimmed_name(&self) -> Option<&[u8]> {
        let name = self.name.as_ref()?;
        Some(&name[..=name.iter().rposition(|&byte| byte != 0)?])
    }

    /// The Path Segment, unless it stands for any value.
    pub fn specific_segment(&self) -> Option<SegmentValue> {
        self.segment.filter(|value| !value.is_any())
    }
}

/// Digests of the identifiers of an SR Policy and of one of its candidate paths.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct CandidatePath {
    pub policy: u64,
    pub id: u64,
}

impl CandidatePath {
    fn of(association: Association<'_>) -> Option<Self> {
        let policy = association.sr_policy().filter(|_| !association.remove)?;
        let id = association.candidate_path()?;
        Some(Self {
            policy: digest((association.source, policy)),
            id: digest((
                id.protocol_origin,
                id.originator_asn,
                id.originator,
                id.discriminator,
            )),
        })
    }
}

pub(super) fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

#[derive(Default)]
pub(crate) struct Item {
    /// The faults that need no session to be seen.
    pub faults: Faults,
    pub usage: Usage,
    pub candidate_path: Option<CandidatePath>,
    /// The RP object asks which objective function is used.
    pub wants_objective: bool,
    pub has_objective: bool,
    /// What is wrong with the order of its objects.
    pub disorder: Option<Box<str>>,
    /// The SRP-ID, or in a PCReq or PCRep the Request-ID.
    pub id: Option<u32>,
    /// The R flag of the SRP object.
    pub remove: bool,
    /// Its C flag (RFC 8741).
    pub wants_control: bool,
    pub setup_type: Option<SetupType>,
    pub lsp: Option<LspFields>,
    pub ero: Option<Route>,
    /// The EROs after the first.
    pub more_routes: Vec<Route>,
    /// How many of its PATH-ATTRIB objects are of paths that carry traffic.
    pub forward_paths: u16,
    pub has_rro: bool,
    pub rro_fault: Option<RouteFault>,

    pub destination: Option<IpAddr>,
    pub no_path: bool,
    /// Its metrics for the SID depth.
    pub sid_depths: Vec<Metric>,
    /// It has a CCI or a FEC.
    pub instruction: bool,
}

impl Item {
    /// Fills in a blank item.
    pub fn read(&mut self, kind: MessageType, objects: &[Object], form: &Form<'_>) {
        let dialect = &form.options.codec.dialect;
        let computes = matches!(kind, MessageType::REQUEST | MessageType::REPLY);
        self.faults = judge::grammar(kind, objects, &form.options.codec);
        if !self.faults.0.is_empty() && objects.iter().any(|it| matches!(it.body, Body::Raw { .. }))
        {
            // The FEC object has no assigned class, so an unknown object may be one.
            self.faults.0.retain(|it| it.broken != rule::FEC_MISSING);
        }
        self.disorder = form.disorder(kind, objects).map(Into::into);
        self.usage = Usage::of(kind, objects, &mut self.faults);
        for (at, object) in objects.iter().enumerate().rev() {
            match &object.body {
                Body::Srp(srp) if !computes => {
                    (self.id, self.setup_type) = (Some(srp.srp_id.get()), setup_type(&srp.tlvs));
                    (self.remove, self.wants_control) = (srp.remove, srp.control_request);
                }
                Body::Rp(rp) if computes => {
                    (self.id, self.setup_type) = (Some(rp.request_id), setup_type(&rp.tlvs));
                    self.wants_objective = rp.supply_objective_function();
                }
                Body::Lsp(lsp) => self.lsp.insert(LspFields::default()).read(lsp),
                Body::Ero(ero) => {
                    self.more_routes.extend(self.ero.take());
                    let route = self.ero.insert(Route::default());
                    route.read(ero, *dialect);
                    if let Some(Body::PathAttrib(path)) = objects[..at].last().map(|it| &it.body) {
                        route.is_reverse = path.reverse;
                        self.forward_paths += u16::from(!path.reverse && !is_pure_backup(path));
                    }
                }
                Body::Rro(rro) => {
                    let fault = match rro.fault(*dialect) {
                        Some(_) if rro.has_algorithm() => rro.fault_with_algorithms(*dialect),
                        fault => fault,
                    };
                    (self.has_rro, self.rro_fault) = (true, fault.or(self.rro_fault));
                }
                Body::Ipv4Association(_) | Body::Ipv6Association(_) => {
                    let path = object.body.association().and_then(CandidatePath::of);
                    self.candidate_path = path.or(self.candidate_path);
                }
                Body::ObjectiveFunction(_) => self.has_objective = true,
                Body::Ipv4EndPoints(ends) => self.destination = Some(ends.destination.into()),
                Body::Ipv6EndPoints(ends) => self.destination = Some(ends.destination.into()),
                Body::Metric(metric) if metric.metric_type == Metric::SID_DEPTH => {
                    self.sid_depths.push(*metric)
                }
                Body::NoPath(_) => self.no_path = true,
                other => self.instruction |= is_instruction(other),
            }
        }
        self.more_routes.reverse();
    }

    pub fn routes(&self) -> impl Iterator<Item = &Route> {
        self.ero.iter().chain(&self.more_routes)
    }
}

fn is_pure_backup(path: &PathAttrib) -> bool {
    (path.tlvs.iter()).any(|tlv| matches!(&tlv.value, TlvValue::BackupPaths(it) if it.pure_backup))
}

fn setup_type(tlvs: &[Tlv]) -> Option<SetupType> {
    tlvs.iter().find_map(|tlv| match &tlv.value {
        TlvValue::SetupType(tlv) => Some(tlv.setup_type),
        _ => None,
    })
}

/// How many of `objects` belong to the first item.
pub(crate) fn first_length(kind: MessageType, objects: &[Object]) -> usize {
    let computes = matches!(kind, MessageType::REQUEST | MessageType::REPLY);
    let (mut has_id, mut has_lsp) = (false, false);
    for (at, object) in objects.iter().enumerate() {
        // An SRP with no LSP object of its own is out of place, not the start of the next item.
        let leads_an_lsp = || {
            let mut later = objects[at + 1..].iter().map(|object| &object.body);
            matches!(
                later.find(|body| matches!(body, Body::Srp(_) | Body::Lsp(_))),
                Some(Body::Lsp(_))
            )
        };
        match (&object.body, computes) {
            (Body::Rp(_), true) | (Body::Srp(_), false) if has_id => return at,
            (Body::Srp(_), false) if has_lsp && leads_an_lsp() => return at,
            (Body::Rp(_), true) | (Body::Srp(_), false) => has_id = true,
            (Body::Lsp(_), false) if has_lsp => return at,
            (Body::Lsp(_), false) => has_lsp = true,
            _ => {}
        }
    }
    objects.len()
}
