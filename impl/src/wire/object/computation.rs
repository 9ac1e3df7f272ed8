//! The objects that ask for a path and constrain it.

use std::net::{Ipv4Addr, Ipv6Addr};

use crate::wire::layout::{REST, layout};
use crate::wire::{Float, Tlv};

layout! {
    /// RP (RFC 5440 §7.4).
    #[derive(Default)]
    pub struct RpObject {
        flags: u32 = 26,
        /// O
        loose: bool = 1,
        /// B
        bidirectional: bool = 1,
        /// R
        reoptimization: bool = 1,
        priority: u8 = 3,
        request_id: u32 = 32,
        tlvs: Vec<Tlv> = REST,
    }

    /// NO-PATH (RFC 5440 §7.5).
    #[derive(Default)]
    pub struct NoPath {
        nature_of_issue: u8 = 8,
        /// C: the reply lists the constraints that could not be met.
        unsatisfied_constraints: bool = 1,
        flags: u16 = 15,
        reserved: u8 = 8,
        tlvs: Vec<Tlv> = REST,
    }

    /// END-POINTS of type 1 (RFC 5440 §7.6).
    #[derive(Copy)]
    pub struct Ipv4EndPoints {
        source: Ipv4Addr = 32,
        destination: Ipv4Addr = 32,
    }

    /// END-POINTS of type 2 (RFC 5440 §7.6).
    #[derive(Copy)]
    pub struct Ipv6EndPoints {
        source: Ipv6Addr = 128,
        destination: Ipv6Addr = 128,
    }

    /// BANDWIDTH (RFC 5440 §7.7).
    #[derive(Copy, Default)]
    pub struct Bandwidth {
        /// Bytes a second.
        bandwidth: Float = 32,
    }

    /// METRIC (RFC 5440 §7.8).
    #[derive(Copy, Default)]
    pub struct Metric {
        reserved: u16 = 16,
        flags: u8 = 6,
        /// C
        computed: bool = 1,
        /// B
        bound: bool = 1,
        metric_type: u8 = 8,
        value: Float = 32,
    }

    /// LSPA (RFC 5440 §7.11).
    #[derive(Default)]
    pub struct Lspa {
        exclude_any: u32 = 32,
        include_any: u32 = 32,
        include_all: u32 = 32,
        setup_priority: u8 = 8,
        holding_priority: u8 = 8,
        flags: u8 = 7,
        /// L
        local_protection: bool = 1,
        reserved: u8 = 8,
        tlvs: Vec<Tlv> = REST,
    }

    /// SVEC (RFC 5440 §7.13).
    #[derive(Default)]
    pub struct Svec {
        reserved: u8 = 8,
        flags: u32 = 21,
        /// S
        srlg_diverse: bool = 1,
        /// N
        node_diverse: bool = 1,
        /// L
        link_diverse: bool = 1,
        request_ids: Vec<u32> = 32,
    }

    /// LOAD-BALANCING (RFC 5440 §7.16).
    #[derive(Copy, Default)]
    pub struct LoadBalancing {
        reserved: u16 = 16,
        flags: u8 = 8,
        max_lsps: u8 = 8,
        min_bandwidth: Float = 32,
    }

    /// OF: what a path is to be optimal for (RFC 5541 §3.1).
    #[derive(Default)]
    pub struct ObjectiveFunction {
        objective_function: u16 = 16,
        reserved: u16 = 16,
        tlvs: Vec<Tlv> = REST,
    }
}

impl RpObject {
    /// Bit 24 of `flags`: the reply is to name its objective function, or does (RFC 5541 §3.3).
    pub const fn supply_objective_function(&self) -> bool {
        self.flags & 1 << 1 != 0
    }
}

impl Metric {
    /// The `metric_type` of the IGP metric.
    pub const IGP: u8 = 1;
    /// The `metric_type` of the TE metric.
    pub const TE: u8 = 2;
    /// The `metric_type` of the hop count.
    pub const HOP_COUNT: u8 = 3;
    /// The `metric_type` of the SID depth (RFC 8664 §4.5).
    pub const SID_DEPTH: u8 = 11;
}
