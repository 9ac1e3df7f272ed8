//! RFC 9357: extended flags of an LSP.

rules! {
    Rfc9357 "RFC9357";

    EXTENDED_FLAGS_LENGTH "3.1" 1 Must [extension()]
        "LSP-EXTENDED-FLAG is at least 4 octets long, in multiples of 4.";
}
