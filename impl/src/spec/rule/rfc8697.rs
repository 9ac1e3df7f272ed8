//! RFC 8697: association groups.

rules! {
    Rfc8697 "RFC8697";

    ASSOCIATION_TYPES_ONCE "4.1.1" 1 Must [error(1, 1), closes(), extension()]
        "A speaker refuses an Open with more than one ASSOC-Type-List, and closes.";

    ASSOCIATION_RANGES_VALID "5.1" 1 Must [error(1, 1), closes(), extension()]
        "A speaker refuses an Open whose ranges of association IDs come in two TLVs, are empty, overlap or take a reserved ID, and closes.";

    ASSOCIATION_RESERVED "6.1" 1 Must [extension()]
        "The reserved field and the unassigned flags of ASSOCIATION are sent as zero and ignored on receipt.";
    ASSOCIATION_ID_RESERVED "6.1" 2 Describes [extension()]
        "An association ID is never 0, and is 0xFFFF only to leave all groups of a type.";

    ASSOCIATION_KEPT_IN_REQUEST "6.3.2" 1 Must [extension()]
        "An ASSOCIATION object in a PCReq has R clear.";

    ASSOCIATION_TYPE_UNSUPPORTED "6.4" 1 Must [error(26, 1), extension()]
        "A speaker that knows the ASSOCIATION object refuses a type that it does not support.";
}
