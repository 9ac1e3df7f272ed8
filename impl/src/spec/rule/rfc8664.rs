//! RFC 8664, where it departs from SR.

rules! {
    Rfc8664 "RFC8664";

    SR_SUB_TLV_INCLUDED "4.1.2" 1 Must []
        "An Open that lists setup type 1 has the SR-PCE-CAPABILITY sub-TLV.";

    MSD_METRIC_EXCEEDED "4.5" 1 Must [error(10, 9)]
        "A PCE refuses a PCReq whose SID depth metric is above the session's MSD.";

    SR_SUB_TLV_MISSING "5.1" 1 Must [error(10, 12), closes()]
        "A speaker refuses an Open that lists setup type 1 without SR-PCE-CAPABILITY, and closes.";
    SR_SUB_TLV_IGNORED "5.1" 2 Must []
        "A speaker ignores the SR-PCE-CAPABILITY sub-TLV if setup type 1 is not listed.";
    NAI_NEEDS_CAPABILITY "5.1" 3 MustNot []
        "A PCE sends no hop without a SID unless the PCC set the N flag.";
    MSD_UNLIMITED_FLAG "5.1" 4 Must []
        "A PCC with no limit on SIDs sets X and an MSD of 0, and a PCE that sees X ignores the MSD.";
    MSD_ZERO "5.1" 5 Must [error(10, 21), closes()]
        "A PCE refuses an Open with X clear and an MSD of 0, and closes.";
    PCE_SR_CAPABILITY "5.1" 6 Must []
        "A PCE's own SR-PCE-CAPABILITY has N clear, X set and an MSD of 0.";

    SR_ERO_MALFORMED "5.2.1" 1 Must [error(10, 11)]
        "A PCC refuses an SR-ERO whose NAI type, length and flags do not agree.";
    SR_NAI_TYPE_UNSUPPORTED "5.2.1" 2 Must [error(10, 13)]
        "A PCC refuses an SR-ERO with an NAI type that it does not support.";
    SR_NAI_UNSUPPORTED "5.2.1" 3 Must [error(4, 4)]
        "A PCC that does not resolve NAIs refuses a hop without a SID.";
    SR_LOOSE_ADJACENCY "5.2.1" 4 Must [error(10, 11)]
        "A PCC refuses a loose hop that is the index of an adjacency SID.";
    SR_ERO_INCONSISTENT "5.2.1" 5 Must [error(10, 20)]
        "A PCC refuses an ERO whose hops are not all labels, all indexes or all without a SID.";
    SR_INVALID_ERO_UNUSED "5.2.1" 6 MustNot []
        "A PCC does not change an LSP for an SR-ERO that it refuses.";

    SR_UNKNOWN_SID "5.2.2.1" 1 Must [error(10, 14)]
        "A PCC refuses a SID index that it cannot find.";
    SR_NAI_UNRESOLVED "5.2.2.1" 2 Must [error(10, 15)]
        "A PCC refuses an NAI for which it finds no SID.";
    SRGB_MISSING "5.2.2.1" 3 Must [error(10, 16), not_applicable("label blocks are learnt from the IGP")]
        "A PCC refuses an index for a router whose SRGB it lacks.";
    SRGB_EXCEEDED "5.2.2.1" 4 Must [error(10, 17), not_applicable("label blocks are learnt from the IGP")]
        "A PCC refuses an index beyond a router's SRGB.";
    SRLB_MISSING "5.2.2.1" 5 Must [error(10, 18), not_applicable("label blocks are learnt from the IGP")]
        "A PCC refuses an index for a router whose SRLB it lacks.";
    SRLB_EXCEEDED "5.2.2.1" 6 Must [error(10, 19), not_applicable("label blocks are learnt from the IGP")]
        "A PCC refuses an index beyond a router's SRLB.";

    SR_RRO_MIXED "5.3" 1 Must [error(10, 10)]
        "A PCE refuses an RRO that mixes SR-RRO subobjects with other kinds.";
    SR_RRO_INCONSISTENT "5.3" 2 Must [error(10, 20)]
        "A PCE refuses an RRO whose hops are not all labels, all indexes or all without a SID.";

    SR_EARLY_CAPABILITY "A" 1 Describes []
        "SR-PCE-CAPABILITY directly in the OPEN object stands for RSVP-TE and SR, unless setup types are listed too.";
}
