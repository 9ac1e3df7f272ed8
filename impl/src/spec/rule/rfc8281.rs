//! RFC 8281, where it departs from INIT.

rules! {
    Rfc8281 "RFC8281";

    CREATE_SOURCE_ADDRESS "5.3" 1 Must []
        "The END-POINTS object of a creation has the source address, or the zero address of its family.";

    DELETE_ALL_DELEGATED "5.4" 1 Describes []
        "A deletion with PLSP-ID 0 removes every PCE-initiated LSP that is delegated to this PCE.";
}
