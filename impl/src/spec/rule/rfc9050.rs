//! RFC 9050: what SEG §5.2 needs of the PCE as a central controller.

rules! {
    Rfc9050 "RFC9050";

    PCECC_LABEL_SPACE_RESERVED "3" 1 MustNot []
        "A PCC does not allocate from the label space set aside for the PCE.";

    PCECC_NEEDS_STATEFUL "5.4" 1 Must [error(19, 17), closes()]
        "A speaker refuses an Open that announces PCECC without the stateful I flag, and closes.";
    PCECC_SUB_TLV_MISSING "5.4" 2 Must [error(10, 33), closes()]
        "A speaker refuses an Open that lists setup type 2 without PCECC-CAPABILITY, and closes.";
    PCECC_NEEDS_CAPABILITY "5.4" 3 MustNot []
        "PCECC operations are not used unless both Opens announce them.";
    PCECC_NOT_NEGOTIATED "5.4" 4 Must [error(19, 16), closes()]
        "A speaker refuses a PCECC operation that both Opens did not announce, and closes.";
    PCECC_SUB_TLV_IGNORED "5.4" 5 Must []
        "A speaker ignores PCECC-CAPABILITY if setup type 2 is not listed.";

    CCI_OUT_OF_RANGE "5.5.3.1" 1 Must [error(31, 1)]
        "A PCC refuses a label outside the range set aside for the PCE.";
    CCI_FAILED "5.5.3.1" 2 Must [error(31, 2)]
        "A PCC tells the PCE when it cannot install an instruction.";

    CCI_UNKNOWN_LABEL "5.5.3.2" 1 Must [error(19, 18)]
        "A PCC refuses to clean up a label that it does not hold.";
    CCI_REMOVED "5.5.3.2" 2 Must []
        "A PCC reports a clean-up under the request's SRP-ID, with R set in the SRP object.";

    CCI_TAKEOVER "5.5.5" 1 Must []
        "A new PCE claims an orphaned instruction by a PCInitiate with its CC-ID.";
    CCI_STATE_TIMEOUT "5.5.5" 2 Must []
        "A PCC keeps a failed PCE's instructions until the State Timeout, and is able to remove them then.";

    CCI_SYNC "5.5.6" 1 Describes []
        "A PCC reports its instructions during synchronisation, and the PCE adds the missing and removes the unwanted.";

    CCI_INVALID "5.5.8" 1 Must [error(31, 3)]
        "A PCC refuses to allocate a label that is not valid.";
    CCI_CANNOT_ALLOCATE "5.5.8" 2 Must [error(31, 4)]
        "A PCC refuses a valid label that it cannot allocate.";

    CCI_MISSING "6.1" 1 Must [error(6, 17)]
        "A speaker refuses a central-control request or report without a CCI object.";

    CC_ID_RESERVED "7.3" 1 MustNot []
        "The ID of an instruction is never 0 or 0xFFFFFFFF.";
}
