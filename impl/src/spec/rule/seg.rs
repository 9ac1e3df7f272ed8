//! SEG: Path Segments, with the two errors that it inherits from the PCECC-SR draft.

use super::DueError::{FecMissing, PathSidFailure, SrCapabilityMissing};

rules! {
    Seg "SEG";

    SEGMENT_CAPABILITY "4.1.1" 1 Describes []
        "A speaker that handles MPLS Path Segments sets P in SR-PCE-CAPABILITY.";

    SEGMENT_SRV6_CAPABILITY "4.1.2" 1 Describes []
        "A speaker that handles SRv6 Path Segments sets P in SRv6-PCE-CAPABILITY.";

    SEGMENT_PCECC_CAPABILITY "4.1.3" 1 Describes []
        "Where the PCE allocates, PCECC is announced beside SR, on the session with the egress too.";
    PCECC_SR_CAPABILITY_MISSING "4.1.3" 2 Should [due(SrCapabilityMissing), closes()]
        "As in PCECC-SR, a PCE refuses an Open that announces PCECC for SR without the SR capability, and closes.";

    SEGMENT_P_FLAG "4.2" 1 Describes []
        "With PATH-SEGMENT, P set means that the PCE allocates or has allocated, and P clear that the PCC is to.";

    SEGMENT_MPLS_SETUP_TYPE "4.2.1" 1 Must []
        "An MPLS Path Segment goes with the SR setup type.";
    SEGMENT_SRV6_SETUP_TYPE "4.2.1" 2 Must []
        "An SRv6 Path Segment goes with the SRv6 setup type.";
    SEGMENT_SCOPE "4.2.1" 3 Describes []
        "L set makes a Path Segment local, and L clear makes it hold across the SR domain.";
    SEGMENT_RESERVED "4.2.1" 4 Must []
        "The unassigned flags and the reserved field of PATH-SEGMENT are sent as zero and ignored on receipt.";
    SEGMENT_FIRST_TLV "4.2.1" 5 Must []
        "Only the first PATH-SEGMENT TLV of an LSP object counts.";
    SEGMENT_TLV_INCLUDED "4.2.1" 6 Must []
        "The LSP object has a PATH-SEGMENT TLV while Path Segment allocation is on.";
    SEGMENT_TLV_IGNORED "4.2.1" 7 Describes []
        "A speaker that does not know the PATH-SEGMENT TLV ignores it.";
    SEGMENT_TLV_UNSUPPORTED "4.2.1" 8 Must [error(2, 0)]
        "A speaker that knows the PATH-SEGMENT TLV but does not support it refuses it.";

    PCECC_INFORMS_EGRESS "4.3" 1 Must []
        "A PCE that allocates a Path Segment tells the egress, in a PCInitiate with a Path FEC.";
    FEC_NAMES_PATH "4.3" 2 Must []
        "A Path FEC has a symbolic name or LSP identifiers.";
    FEC_FIRST_TLV "4.3" 3 Must []
        "Only the first TLV of each type in a Path FEC counts.";
    FEC_MISSING "4.3" 4 Must [due(FecMissing)]
        "As in PCECC-SR, a speaker refuses an SR CCI object that comes without a FEC object.";

    CCI_HAS_SEGMENT_TLV "4.4" 1 Must []
        "A CCI object that carries a Path Segment has the PATH-SEGMENT TLV as well.";

    SEGMENT_INGRESS_REQUEST "5.1.1" 1 Must []
        "An ingress asks for a Path Segment in a report with both D and P set.";
    SEGMENT_ASK_EGRESS "5.1.1" 2 Must []
        "A PCE asks the egress to allocate by a PCInitiate that has PATH-SEGMENT and P clear.";
    EGRESS_DOES_NOT_SIGNAL "5.1.1" 3 Describes []
        "An egress that is asked for a Path Segment sets up no LSP.";
    SEGMENT_ANY_VALUE "5.1.1" 4 Describes []
        "A Path Segment of 0 asks the egress for any value.";
    SEGMENT_SPECIFIC_VALUE "5.1.1" 5 Describes []
        "A Path Segment other than 0, with P clear, asks the egress for that value.";
    EGRESS_REPORTS_SEGMENT "5.1.1" 6 Describes []
        "An egress reports the value that it allocated in a PATH-SEGMENT TLV.";
    EGRESS_INVALID_SEGMENT "5.1.1" 7 Must [due(PathSidFailure(1))]
        "An egress refuses a Path Segment that is not valid.";
    EGRESS_CANNOT_ALLOCATE "5.1.1" 8 Must [due(PathSidFailure(2))]
        "An egress refuses a valid Path Segment that it cannot allocate.";
    SEGMENT_TO_INGRESS "5.1.1" 9 Describes []
        "A PCE passes the egress's value on to the ingress in a PCUpd.";
    INGRESS_CONFIRMS_SEGMENT "5.1.1" 10 Describes []
        "An ingress that has taken a Path Segment confirms it in a report.";
    INGRESS_INVALID_SEGMENT "5.1.1" 11 Describes [due(PathSidFailure(1))]
        "An ingress refuses a Path Segment that it cannot take.";
    SEGMENT_ROLLBACK "5.1.1" 12 Must []
        "When the ingress refuses a value, the PCE puts the egress back to the earlier one, if there was one.";
    SEGMENT_INGRESS_WITHDRAWS "5.1.1" 13 Must []
        "An ingress withdraws its Path Segment by a report without the TLV.";
    SEGMENT_INGRESS_MODIFIES "5.1.1" 14 Must []
        "An ingress changes its Path Segment by a report with the new value.";
    SEGMENT_SYNC_EGRESS "5.1.1" 15 Describes []
        "A PCE carries the ingress's withdrawal or change over to the egress.";
    SEGMENT_REMOVED_WITH_LSP "5.1.1" 16 Must []
        "When an LSP goes, the PCE withdraws its Path Segment at the egress by a PCInitiate with R set.";
    EGRESS_MODIFIES_SEGMENT "5.1.1" 17 Must []
        "An egress that is sent another valid value tries to allocate it, and reports it if it can.";
    EGRESS_CANNOT_MODIFY "5.1.1" 18 Must [due(PathSidFailure(2))]
        "An egress refuses a change to a value that it cannot allocate.";

    SEGMENT_PCE_REQUEST "5.1.2" 1 Must []
        "A PCE that wants a new or changed Path Segment asks the egress for it, with PATH-SEGMENT and P clear.";
    SEGMENT_PCE_WITHDRAWS "5.1.2" 2 Describes []
        "A PCUpd without the TLV withdraws the Path Segment.";
    SEGMENT_PCE_TO_INGRESS "5.1.2" 3 Describes []
        "With the egress's value in hand, a PCE creates or updates the LSP at the ingress.";
    SEGMENT_SETUP_FAILED "5.1.2" 4 Must []
        "When the ingress cannot set up the path, the PCE withdraws the Path Segment at the egress by a PCInitiate with R set.";

    PCECC_LABEL_SPACE_KNOWN "5.2.1" 1 Must []
        "A PCE allocates only from a label space that it knows to be its own.";

    PCECC_SEGMENT_TO_INGRESS "5.2.2.1" 1 Must []
        "A PCE gives the ingress a value of its own allocation in the PATH-SEGMENT TLV of a PCInitiate or PCUpd.";
    PCECC_EGRESS_CONFIRMS "5.2.2.1" 2 Describes []
        "An egress confirms in a report the Path Segment that the PCE allocated.";

    PCECC_INGRESS_REQUEST "5.2.2.2" 1 Must []
        "An ingress asks the PCE to allocate in a report with D, P and a PATH-SEGMENT TLV, 0 meaning any value.";
    PCECC_REQUEST_GRANTED "5.2.2.2" 2 Must []
        "A PCE that has allocated the value asked for answers with a PCUpd that has PATH-SEGMENT.";
    PCECC_INVALID_SEGMENT "5.2.2.2" 3 Must [due(PathSidFailure(1))]
        "A PCE refuses an ingress's request for a Path Segment that is not valid.";
    PCECC_CANNOT_ALLOCATE "5.2.2.2" 4 Must [due(PathSidFailure(2))]
        "A request for a valid Path Segment that cannot be allocated is refused.";
    PCECC_LOCAL_POLICY "5.2.2.2" 5 Must []
        "A PCE follows the flags of PATH-SEGMENT, and its own policy when a request lacks the TLV.";

    SEGMENT_IN_STACK "6" 1 May []
        "The Path Segment can join the label stack, by the PCE's SR-ERO or by the PCC's policy.";
    SEGMENT_COUNTS_IN_MSD "6" 2 Describes []
        "A PCE counts the Path Segment when it fits a path to the MSD.";
    SEGMENT_SRV6_DATA_PLANE "6" 3 Describes [not_applicable("it concerns the data plane")]
        "A PCC that uses SRv6 Path Segments can forward SRv6.";

    SEGMENT_NEEDS_TLS "9" 1 Should [not_applicable("the speakers have no TLS")]
        "Path Segments are used only on authenticated, encrypted sessions within one administration.";

    SEGMENT_POLICY "10.1" 1 Should []
        "The operator can set the policy for allocating Path Segments, including their scope.";

    SEGMENT_VISIBLE "10.2" 1 Should []
        "The operator can see an LSP's Path Segment, alone and in its SID list.";
}
