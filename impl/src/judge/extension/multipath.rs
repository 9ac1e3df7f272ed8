//! The several paths of one request, reply or report (draft-ietf-pce-multipath-14).

use std::collections::{BTreeMap, BTreeSet};

use super::{Extensions, Faults};
use crate::spec::rule;
use crate::wire::{Body, Object, TlvValue};

/// Returns what they need to have been announced.
pub(super) fn judge(record: &[Object], faults: &mut Faults) -> Extensions {
    if !record
        .iter()
        .any(|it| matches!(it.body, Body::PathAttrib(_)))
    {
        return Extensions::empty();
    }
    // An RRO repeats the Path ID of its ERO, so the two lists are judged apart.
    routes(record, |body| matches!(body, Body::Ero(_)), faults);
    routes(record, |body| matches!(body, Body::Rro(_)), faults);
    Extensions::MULTIPATH
}

fn routes(record: &[Object], is_route: fn(&Body) -> bool, faults: &mut Faults) {
    let (mut routes, mut described) = (0, 0);
    let (mut reverse_by_id, mut opposites) = (BTreeMap::new(), BTreeSet::new());
    for (at, _) in record
        .iter()
        .enumerate()
        .filter(|(_, it)| is_route(&it.body))
    {
        routes += 1;
        let Some(Body::PathAttrib(path)) = record[..at].last().map(|it| &it.body) else {
            continue;
        };
        described += 1;
        let id = path.path_id;
        if id != 0 && reverse_by_id.insert(id, path.reverse).is_some() {
            let text = format!("two paths have Path ID {id}");
            faults.add_for(Extensions::MULTIPATH, rule::PATH_ID_UNIQUE, text);
        }
        opposites.extend(path.tlvs.iter().filter_map(|tlv| match tlv.value {
            TlvValue::OppositePath(other) if other.path_id != 0 => Some((id, other.path_id)),
            _ => None,
        }));
    }
    if routes > described.max(1) {
        let text =
            format!("only {described} of {routes} routes have a PATH-ATTRIB object before them");
        faults.add(rule::PATH_ATTRIB_PRECEDES, None, text);
    }
    let is_one_sided = |(one, other): &&(u32, u32)| {
        !opposites.contains(&(*other, *one)) || reverse_by_id.get(one) == reverse_by_id.get(other)
    };
    if let Some((one, other)) = opposites.iter().find(is_one_sided) {
        let text = format!("path {one} is opposite to path {other}, which does not agree");
        faults.add(rule::OPPOSITE_PATH_MUTUAL, None, text);
    }
}
