//! The objects of a stateful PCE, and of a central controller.

use crate::wire::layout::{REST, layout};
use crate::wire::{Label, Operational, PlspId, SrpId, Tlv};

layout! {
    /// LSP (RFC 8231 §7.3, RFC 8281 §5.3.1, SEG §4.2).
    #[derive(Default)]
    pub struct LspObject {
        plsp_id: PlspId = 20,
        /// P
        pce_allocation: bool = 1,
        flags: u8 = 3,
        /// C
        create: bool = 1,
        /// O
        operational: Operational = 3,
        /// A
        administrative: bool = 1,
        /// R
        remove: bool = 1,
        /// S
        sync: bool = 1,
        /// D
        delegate: bool = 1,
        tlvs: Vec<Tlv> = REST,
    }

    /// SRP (RFC 8231 §7.2, RFC 8281 §5.2).
    #[derive(Default)]
    pub struct SrpObject {
        flags: u32 = 30,
        /// C (RFC 8741)
        control_request: bool = 1,
        /// R
        remove: bool = 1,
        srp_id: SrpId = 32,
        tlvs: Vec<Tlv> = REST,
    }

    /// PATH-ATTRIB, which describes the ERO or RRO after it (draft-ietf-pce-multipath-14 §4.1).
    #[derive(Default)]
    pub struct PathAttrib {
        flags: u32 = 28,
        /// R: the path runs from the egress to the ingress, and is for information only.
        reverse: bool = 1,
        /// O
        operational: Operational = 3,
        /// 0 if the path has none.
        path_id: u32 = 32,
        tlvs: Vec<Tlv> = REST,
    }

    /// The CCI for an MPLS label (RFC 9050 §7.3).
    #[derive(Default)]
    pub struct LabelCci {
        cc_id: u32 = 32,
        reserved: u16 = 16,
        flags: u16 = 14,
        /// C
        pcc_allocation: bool = 1,
        /// O
        out_label: bool = 1,
        label: Label = 20,
        tc_s_ttl: u16 = 12,
        tlvs: Vec<Tlv> = REST,
    }

    /// The CCI for SR (SEG §4.4, PCECC-SR §7.3).
    #[derive(Default)]
    pub struct SrCci {
        cc_id: u32 = 32,
        mt_id: u8 = 8,
        algorithm: u8 = 8,
        flags: u8 = 8,
        /// B
        backup: bool = 1,
        /// P
        persistent: bool = 1,
        /// G
        group: bool = 1,
        /// C
        pcc_allocation: bool = 1,
        /// N
        no_php: bool = 1,
        /// E
        explicit_null: bool = 1,
        /// V: `sid` is a label, not an index.
        is_value: bool = 1,
        /// L
        local: bool = 1,
        /// An index, or a label in the *rightmost* 20 bits.
        sid: u32 = 32,
        tlvs: Vec<Tlv> = REST,
    }

    /// The FEC that names a path (SEG §4.3).
    #[derive(Default)]
    pub struct PathFecObject {
        tlvs: Vec<Tlv> = REST,
    }
}
