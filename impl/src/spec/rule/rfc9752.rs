//! RFC 9752: vendor information in stateful messages.

rules! {
    Rfc9752 "RFC9752";

    VENDOR_IGNORED "2" 1 Must [extension()]
        "In a stateful message, a speaker ignores the vendor information of an enterprise that it does not support.";
}
