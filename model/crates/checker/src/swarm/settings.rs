//! Drawing the nodes' settings. Each is rare, so that a scenario has a few and stays ordinary.

use std::net::Ipv6Addr;

use pcep_io::settings::{
    Capability, DataPlane, PathSpec, Role, Scope, Settings, Timeout, Unsupported,
};

use super::draw::{label_path, nai};
use super::rng::Rng;
use crate::scenario::Scenario;
use crate::scenario::keys::values;

const DEFAULT_CAPABILITIES: [Capability; 7] = {
    use Capability::*;
    [Stateful, Update, Initiate, RsvpTe, Sr, Srv6, PathSegment]
};

/// Draws over the settings that the nodes have.
pub(super) fn draw(rng: &mut Rng, scenario: &mut Scenario) {
    let has_path = |wanted: fn(&PathSpec) -> bool| scenario.paths.values().any(wanted);
    let has_srv6 = has_path(|path| matches!(path, PathSpec::Srv6(_)));
    let needs_sids = has_path(|path| matches!(path, PathSpec::SrNai(_) | PathSpec::SrIndex(_)));
    let (has_controller, has_global) = (rng.one_in(4), rng.one_in(10));
    for (place, node) in (0..).zip(scenario.nodes.values_mut()) {
        let settings = &mut node.settings;
        if has_controller && !rng.one_in(8) {
            let listed = (settings.capabilities).get_or_insert(DEFAULT_CAPABILITIES.to_vec());
            if !listed.contains(&Capability::Pcecc) {
                listed.push(Capability::Pcecc);
            }
            settings.first_pcecc_label.get_or_insert(2000);
        }
        if rng.one_in(12) {
            lose_capabilities(rng, settings);
        }
        if has_global {
            rng.sometimes(
                1,
                &mut settings.scope,
                &[Scope::Global, Scope::Global, Scope::Local],
            );
        }
        either_role(rng, settings);
        if node.role == Role::Pce {
            pce(rng, settings);
            settings.anonymous = settings.anonymous.filter(|_| node.identity.is_none());
            continue;
        }
        pcc(rng, settings);
        // A global value names one path in the whole network, so no two routers may have it to give.
        if has_global || rng.one_in(10) {
            settings.first_label = Some(3000 + 100 * u32::from(place));
        }
        if has_srv6 && !rng.one_in(10) {
            settings.first_srv6 = Some(Ipv6Addr::new(0x2001, 0xdb8, place, 0xff, 0, 0, 0, 1));
        }
        if needs_sids && !rng.one_in(10) {
            let known = 2..rng.pick(&[3, 4, 5, 5, 5]);
            settings.sids = Some(known.map(|index| (nai(index), index.into())).collect());
            rng.sometimes(6, &mut settings.srgb_size, &[0, 3]);
            rng.sometimes(6, &mut settings.srlb_size, &[0, 3]);
        }
    }
}

/// Makes the node an older or a simpler one.
fn lose_capabilities(rng: &mut Rng, settings: &mut Settings) {
    use Capability::*;
    let losses: [(&[Capability], &[Capability]); 10] = [
        (&[PathSegment], &[]),
        (&[PathSegment], &[MplsPathSegment]),
        (&[PathSegment], &[Srv6PathSegment]),
        (&[Initiate, Pcecc], &[]),
        (&[Update], &[]),
        (&[Stateful, Update, Initiate, Pcecc], &[]),
        (&[RsvpTe], &[]),
        (&[Srv6], &[]),
        (&[Sr, Pcecc], &[]),
        (&[Sr, Srv6, PathSegment, Pcecc], &[]),
    ];
    let (lost, gained) = rng.pick(&losses);
    let listed = (settings.capabilities).get_or_insert(DEFAULT_CAPABILITIES.to_vec());
    listed.retain(|capability| !lost.contains(capability) && !gained.contains(capability));
    listed.extend(gained);
    if lost.contains(&PathSegment) {
        rng.sometimes(
            2,
            &mut settings.unsupported_segment,
            &values::<Unsupported>(),
        );
    }
    if !listed.contains(&Sr) && !listed.contains(&Srv6) {
        rng.sometimes(
            2,
            &mut settings.unsupported_setup_type,
            &values::<Unsupported>(),
        );
    }
}

fn either_role(rng: &mut Rng, settings: &mut Settings) {
    rng.sometimes(30, &mut settings.keepalive, &[0, 10]);
    rng.sometimes(40, &mut settings.dead_timer, &[40, 255]);
    rng.sometimes(30, &mut settings.min_keepalive, &[20, 40]);
    rng.sometimes(25, &mut settings.pool_size, &[0, 1, 1, 2, 3]);
}

fn pce(rng: &mut Rng, settings: &mut Settings) {
    rng.sometimes(10, &mut settings.max_pending, &[1, 1, 2]);
    rng.sometimes(30, &mut settings.max_lsps, &[1, 2, 3, 4]);
    // The second is the last before the numbers wrap round.
    rng.sometimes(20, &mut settings.first_srp_id, &[1000, u32::MAX - 1]);
    rng.sometimes(20, &mut settings.decline_delegations, &[true]);
    rng.sometimes(15, &mut settings.anonymous, &[true]);
}

fn pcc(rng: &mut Rng, settings: &mut Settings) {
    let state_timeouts = [Timeout::Never, Timeout::Never, Timeout::Seconds(30)];
    let fallbacks = [label_path(0), PathSpec::Sr(vec![16009])];
    rng.sometimes(8, &mut settings.msd, &[1, 2, 2, 3]);
    rng.sometimes(30, &mut settings.redelegation_timeout, &[0, 10]);
    rng.sometimes(12, &mut settings.state_timeout, &state_timeouts);
    rng.sometimes(15, &mut settings.redelegate, &[true]);
    rng.sometimes(15, &mut settings.orphan_default, &fallbacks);
    rng.sometimes(12, &mut settings.max_initiated, &[0, 1, 1, 2]);
    rng.sometimes(20, &mut settings.max_rate, &[1, 1, 2]);
    rng.sometimes(5, &mut settings.data_plane, &[DataPlane::Slow]);
    if settings.first_pcecc_label.is_some() {
        rng.sometimes(4, &mut settings.expire_instructions, &[true]);
    }
}
