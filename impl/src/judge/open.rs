//! What an Open announces, and whether that is consistent.

use super::Faults;
use crate::speaker::Features;
use crate::spec::rule;
use crate::wire::{Capabilities, Dialect, Msd, SetupType};

/// The IGP MSD types of SRv6 (RFC 9352 §4).
const SRV6_MSD_TYPES: [u8; 4] = [41, 42, Msd::MAX_H_ENCAPS, 45];

/// What an Open offers to a receiver that `supports` these setup types. A sub-TLV counts only if
/// its setup type is listed.
pub fn features(open: &Capabilities, supports: impl Fn(SetupType) -> bool) -> Features {
    let shared = |setup| supports(setup) && open.setup_types.contains(&setup);
    let sr = open.sr.filter(|_| shared(SetupType::SR));
    let srv6 = open.srv6.as_ref().filter(|_| shared(SetupType::SRV6));
    let pcecc = open.pcecc.filter(|_| shared(SetupType::PCECC));
    let stateful = open.stateful.unwrap_or_default();
    let offers = [
        (Features::STATEFUL, open.stateful.is_some()),
        (Features::UPDATE, stateful.update),
        (Features::INITIATE, stateful.instantiation),
        (Features::RSVP_TE, shared(SetupType::RSVP_TE)),
        (Features::SR, sr.is_some()),
        (Features::MPLS_SEGMENT, sr.is_some_and(|it| it.path_segment)),
        (Features::SRV6, srv6.is_some()),
        (
            Features::SRV6_SEGMENT,
            srv6.is_some_and(|it| it.path_segment),
        ),
        (Features::PCECC, pcecc.is_some_and(|it| it.sr)),
    ];
    let offered = offers.into_iter().filter(|(_, is_offered)| *is_offered);
    offered.map(|(feature, _)| feature).collect()
}

/// Judges the Open of either role. Its receiver checks only the setup types that it `supports`.
pub fn open(open: &Capabilities, supports: impl Fn(SetupType) -> bool) -> Faults {
    let mut faults = Faults::default();
    let mut check = |setup: SetupType, holds: bool, broken, refusal, lacking| {
        if !holds && open.setup_types.contains(&setup) {
            let text = format!("the Open lists {setup} without {lacking}");
            faults.add(broken, supports(setup).then_some(refusal), text);
        }
    };
    let sub_tlv = "its capability sub-TLV";
    let (broken, refusal) = (rule::SR_SUB_TLV_INCLUDED, rule::SR_SUB_TLV_MISSING);
    check(SetupType::SR, open.sr.is_some(), broken, refusal, sub_tlv);
    let (broken, refusal) = (rule::SRV6_SUB_TLV_INCLUDED, rule::SRV6_SUB_TLV_MISSING);
    let has_srv6 = open.srv6.is_some();
    check(SetupType::SRV6, has_srv6, broken, refusal, sub_tlv);

    let mut pcecc = |holds, rule, lacking| check(SetupType::PCECC, holds, rule, rule, lacking);
    pcecc(open.pcecc.is_some(), rule::PCECC_SUB_TLV_MISSING, sub_tlv);
    if let Some(flags) = open.pcecc {
        let initiates = open.stateful.is_some_and(|it| it.instantiation);
        pcecc(initiates, rule::PCECC_NEEDS_STATEFUL, "the I flag");
        let has_sr = !flags.sr || open.sr.is_some();
        let lacking = "the SR capability that its S flag needs";
        pcecc(has_sr, rule::PCECC_SR_CAPABILITY_MISSING, lacking);
    }
    faults
}

/// Judges the limits in a PCC's Open, for a PCE that `supports` these setup types.
pub fn pcc_open(open: &Capabilities, supports: impl Fn(SetupType) -> bool) -> Faults {
    let mut faults = Faults::default();
    let mut check = |setup, is_faulty: bool, rule, text| {
        if is_faulty && open.setup_types.contains(&setup) {
            faults.add(rule, supports(setup).then_some(rule), text);
        }
    };
    check(
        SetupType::SR,
        open.sr.is_some_and(|sr| sr.msd == Some(0)),
        rule::MSD_ZERO,
        "the Open has an MSD of 0 without the X flag",
    );
    let mut msds = open.srv6.iter().flat_map(|srv6| &srv6.msds);
    check(
        SetupType::SRV6,
        msds.any(|msd| !SRV6_MSD_TYPES.contains(&msd.msd_type)),
        rule::SRV6_MSD_TYPE_UNKNOWN,
        "SRv6-PCE-CAPABILITY has an MSD whose type is not for SRv6",
    );
    faults
}

/// Judges the limits in a PCE's Open, which a PCC ignores.
pub fn pce_open(open: &Capabilities) -> Faults {
    let (mut faults, offered) = (Faults::default(), features(open, |_| true));
    if let Some(sr) = open.sr.filter(|_| offered.contains(Features::SR))
        && sr.place == Dialect::Rfc
        && (sr.msd.is_some() || sr.resolves_nai)
    {
        let text =
            "the PCE's SR-PCE-CAPABILITY speaks of an MSD or of NAIs; N=0, X=1 and MSD 0 were due";
        faults.add(rule::PCE_SR_CAPABILITY, None, text);
    }
    if let Some(srv6) = &open.srv6
        && offered.contains(Features::SRV6)
        && (!srv6.msds.is_empty() || srv6.resolves_nai)
    {
        let text =
            "the PCE's SRv6-PCE-CAPABILITY speaks of an MSD or of NAIs; N=0 and no MSD were due";
        faults.add(rule::PCE_SRV6_CAPABILITY, None, text);
    }
    faults
}
