//! RFC 8664, where it departs from SR.

rules! {
    Rfc8664 "RFC8664";

    SR_SUB_TLV_INCLUDED "4.1.2" 1 Must []
        "An Open that lists setup type 1 has the SR-PCE-CAPABILITY sub-TLV.";

    MSD_METRIC_EXCEEDED "4.5" 1 Must [error(10, 9)]
        "A PCE refuses a PCReq whose SID depth metric is above the session's MSD.";
    SID_DEPTH_BOUND "4.5" 2 MustNot []
        "A PCE returns no path with more SIDs than a bound in the PCReq.";
    SID_DEPTH_METRIC "4.5" 3 Must [not_applicable("the PCC sends no metric for the SID depth")]
        "A PCC with an MSD makes any SID depth metric a bound, and keeps it within that MSD.";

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
    MSD_FROM_ROUTING "5.1" 7 Must [not_applicable("the PCE takes part in no routing protocol")]
        "An MSD that a PCE learns from routing, for a node or an interface, overrides that of the Open.";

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
    SRGB_MISSING "5.2.2.1" 3 Must [error(10, 16)]
        "A PCC refuses an index for a router whose SRGB it lacks.";
    SRGB_EXCEEDED "5.2.2.1" 4 Must [error(10, 17)]
        "A PCC refuses an index beyond a router's SRGB.";
    SRLB_MISSING "5.2.2.1" 5 Must [error(10, 18)]
        "A PCC refuses an index for a router whose SRLB it lacks.";
    SRLB_EXCEEDED "5.2.2.1" 6 Must [error(10, 19)]
        "A PCC refuses an index beyond a router's SRLB.";

    SR_RRO_MIXED "5.3" 1 Must [error(10, 10)]
        "A PCE refuses an RRO that mixes SR-RRO subobjects with other kinds.";
    SR_RRO_INCONSISTENT "5.3" 2 Must [error(10, 20)]
        "A PCE refuses an RRO whose hops are not all labels, all indexes or all without a SID.";

    SR_CONFIGURABLE "6.1" 1 Must []
        "The operator can turn SR on and off at a speaker.";
    SETUP_TYPE_PROPOSED "6.1" 2 Must []
        "The operator of a PCE chooses between SR and RSVP-TE for a new LSP.";
    SETUP_TYPE_NOMINATED "6.1" 3 Must []
        "The operator of a PCC chooses between SR and RSVP-TE for a path request.";
    SETUP_TYPE_REFUSABLE "6.1" 4 Should []
        "The operator can have a PCC refuse a setup type.";

    SESSION_RESET "6.2" 1 Should []
        "The operator can reset a session, which leaves the LSPs in place.";

    SR_VISIBLE "6.3" 1 Should []
        "The operator can see whether a session has SR, the PCC's MSD and N flag, and each LSP's setup type.";
    SR_MISMATCH_LOGGED "6.3" 2 Should []
        "A speaker tells its operator when only one end announces SR.";
    SETUP_TYPE_CHANGE_LOGGED "6.3" 3 Should [not_applicable("the speakers refuse a setup type, and never put another in its place")]
        "A speaker that uses another setup type than was asked for tells its operator why.";
    SR_REFUSAL_LOGGED "6.3" 4 Should []
        "A speaker that refuses an SR path tells its operator why.";

    SR_EARLY_CAPABILITY "A" 1 Describes []
        "SR-PCE-CAPABILITY directly in the OPEN object stands for RSVP-TE and SR, unless setup types are listed too.";
}
