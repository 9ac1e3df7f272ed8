//! RFC 9604: binding SIDs, and the LSP object's P flag, which SEG borrows.

rules! {
    Rfc9604 "RFC9604";

    BINDING_LENGTH "4" 1 Must [extension()]
        "TE-PATH-BINDING is 7, 8, 20 or 28 octets long for binding types 0 to 3, or 4 without a value.";
    BINDING_RESERVED "4" 2 Must [extension()]
        "The reserved field and the unassigned flags of TE-PATH-BINDING are sent as zero and ignored on receipt.";

    BINDING_BAD_STRUCTURE "4.1" 1 Must [error(10, 37), extension()]
        "A speaker refuses a binding SID whose structure adds up to more than 128 bits.";

    BINDING_BAD_LABEL "5" 1 Must [error(10, 2), extension()]
        "A PCE refuses a binding label that is not valid, such as a reserved one.";
    BINDING_INVALID "5" 2 Must [error(32, 1), extension()]
        "A PCC refuses to allocate a binding value that is not valid.";
    BINDING_REMOVAL "5" 3 Must [error(32, 4), extension()]
        "A PCC refuses to withdraw a binding whose value is missing or wrong.";
    BINDING_TYPES_INCONSISTENT "5" 4 Must [error(32, 5), extension()]
        "A speaker refuses an LSP object that has one binding value under two binding types.";
    BINDING_PLACE "5" 5 Must [closes(), extension()]
        "A speaker takes TE-PATH-BINDING for malformed anywhere but in the LSP object of a stateful message, or in a PCErr.";
    BINDING_ALLOCATED "5" 6 Describes [extension()]
        "A PCC that allocates the binding value asked for reports it.";

    PCE_ALLOCATION_NEEDS_PCECC "8" 1 Must [error(19, 16), closes()]
        "A speaker refuses an LSP object with P set unless both Opens announced PCECC, and closes.";
    PCE_ALLOCATION_WITHOUT_TLV "8" 2 ShouldNot []
        "P is not set without a TLV that says what to allocate, and is ignored if it is.";
    BINDING_REQUEST_DELEGATED "8" 3 Must [extension()]
        "A PCC that asks its PCE to allocate a binding sets D beside P.";
}
