//! What a speaker holds of an LSP only to repeat it: associations, colour, binding SIDs and further paths.

use std::sync::Arc;

use crate::wire::object::Association;
use crate::wire::tlv::{BindingValue, Color};
use crate::wire::{Attributes, Body, Codec, Lsp, Message, MessageType, Object, Tlv, TlvValue};

/// The most octets that one LSP's extras may take, so that they can always be sent again.
const MAX_OCTETS: usize = 16_384;
/// With R, this association ID stands for every group of a type and a source (RFC 8697 §6.1).
const ALL_GROUPS: u16 = 0xffff;

/// One pointer, which is null for an LSP that has none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Extras(Option<Arc<Parts>>);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Parts {
    /// One with R is a group that the LSP has just left.
    associations: Vec<Body>,
    color: Option<u32>,
    bindings: Vec<BindingValue>,
    /// The PATH-ATTRIB objects, and the EROs after the first.
    paths: Vec<Body>,
}

impl Extras {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// What a PCE holds after a report, unless that is too much.
    ///
    /// Associations and bindings stay until they come with R (RFC 8697 §6.3.1, RFC 9604 §5).
    pub fn after_report(&self, lsp: &Lsp, attributes: &Attributes) -> Option<Self> {
        let mut parts = self.parts();
        parts.associate(attributes, true);
        parts.forget_left_groups();
        parts.color = lsp.color();
        for binding in lsp.bindings() {
            parts.bindings.retain(|held| *held != binding.value);
            // An empty one asks for a value, and to repeat it would ask the PCC for another.
            if !binding.remove && !matches!(binding.value, BindingValue::Empty { .. }) {
                parts.bindings.push(binding.value.clone());
            }
        }
        let bodies = attributes.other.iter().map(|object| &object.body);
        let paths = bodies.filter(|body| matches!(body, Body::PathAttrib(_) | Body::Ero(_)));
        parts.paths = paths.cloned().collect();
        parts.seal()
    }

    /// What a PCC holds after a PCInitiate or a PCUpd, unless that is too much.
    ///
    /// It takes no binding and no further path, since to report one says that it is installed.
    pub fn after_request(
        &self,
        kind: MessageType,
        lsp: &Lsp,
        attributes: &Attributes,
    ) -> Option<Self> {
        let mut parts = self.parts();
        parts.associate(attributes, kind == MessageType::UPDATE);
        parts.color = lsp.color().or(parts.color);
        parts.seal()
    }

    /// Forgets the groups that the LSP has left, once a report has said so.
    pub fn forget_left_groups(&mut self) {
        if let Some(parts) = &mut self.0 {
            Arc::make_mut(parts).forget_left_groups();
        }
        self.0.take_if(|parts| **parts == Parts::default());
    }

    /// Puts them into a message. The further paths go only with the path that they were reported with.
    pub fn repeat(&self, lsp: &mut Lsp, attributes: &mut Attributes, same_path: bool) {
        let Some(parts) = &self.0 else { return };
        // Beside P a binding would be one that the PCE allocated (RFC 9604 §8). Left out, it stays.
        lsp.other_tlvs.extend(parts.tlvs(!lsp.pce_allocation));
        attributes.other.extend(parts.objects(same_path));
    }

    fn parts(&self) -> Parts {
        self.0.as_deref().cloned().unwrap_or_default()
    }
}

impl Parts {
    fn associate(&mut self, attributes: &Attributes, heeds_r: bool) {
        for object in &attributes.other {
            let mut body = object.body.clone();
            match &mut body {
                Body::Ipv4Association(it) => {
                    (it.reserved, it.flags, it.remove) = (0, 0, it.remove && heeds_r)
                }
                Body::Ipv6Association(it) => {
                    (it.reserved, it.flags, it.remove) = (0, 0, it.remove && heeds_r)
                }
                _ => {}
            }
            let Some(new) = body.association() else {
                continue;
            };
            let before = self.associations.len();
            (self.associations)
                .retain(|held| held.association().is_none_or(|held| !replaces(new, held)));
            if !new.remove || self.associations.len() < before {
                self.associations.push(body);
            }
        }
    }

    fn forget_left_groups(&mut self) {
        (self.associations).retain(|held| held.association().is_some_and(|it| !it.remove));
    }

    fn tlvs(&self, with_bindings: bool) -> impl Iterator<Item = Tlv> + use<'_> {
        let color = self.color.map(|color| TlvValue::Color(Color { color }));
        let bindings = (self.bindings.iter().filter(move |_| with_bindings))
            .map(|value| TlvValue::Binding(value.clone().into()));
        color.into_iter().chain(bindings).map(Tlv::from)
    }

    fn objects(&self, with_paths: bool) -> impl Iterator<Item = Object> {
        let paths = self.paths.iter().filter(move |_| with_paths);
        (self.associations.iter().chain(paths).cloned()).map(Object::from)
    }

    fn seal(self) -> Option<Extras> {
        if self == Self::default() {
            return Some(Extras(None));
        }
        let lsp = crate::wire::object::LspObject {
            tlvs: self.tlvs(true).collect(),
            ..Default::default()
        };
        let objects = self.objects(true).chain([Body::Lsp(lsp).into()]).collect();
        let encoded = Codec::default().encode(&Message::new(MessageType::REPORT, objects));
        (encoded.ok()?.len() <= MAX_OCTETS).then(|| Extras(Some(Arc::new(self))))
    }
}

/// Whether an ASSOCIATION object has the last word on a group that is held.
fn replaces(new: Association, held: Association) -> bool {
    let is_same_source = new.source == held.source;
    let is_same_group = is_same_source
        && new.association_id == held.association_id
        && parameters(new) == parameters(held);
    let leaves_all = is_same_source && new.remove && new.association_id == ALL_GROUPS;
    // An LSP is in one SR Policy at most (RFC 9862 §4).
    let moves = new.association_type == Association::SR_POLICY && !new.remove && !held.remove;
    new.association_type == held.association_type && (is_same_group || leaves_all || moves)
}

/// The TLVs that are part of a group's name (RFC 8697 §6.1.4).
fn parameters(association: Association<'_>) -> [Option<&TlvValue>; 2] {
    let values = || association.tlvs.iter().map(|tlv| &tlv.value);
    [
        values().find(|it| matches!(it, TlvValue::GlobalAssociationSource(_))),
        values().find(|it| matches!(it, TlvValue::ExtendedAssociationId(_))),
    ]
}
