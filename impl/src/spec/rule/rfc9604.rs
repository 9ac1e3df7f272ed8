//! RFC 9604: the LSP object's P flag, which SEG borrows.

rules! {
    Rfc9604 "RFC9604";

    PCE_ALLOCATION_NEEDS_PCECC "8" 1 Must [error(19, 16), closes()]
        "A speaker refuses an LSP object with P set unless both Opens announced PCECC, and closes.";
    PCE_ALLOCATION_WITHOUT_TLV "8" 2 ShouldNot []
        "P is not set without a TLV that says what to allocate, and is ignored if it is.";
}
