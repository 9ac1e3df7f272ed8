//! RFC 7470: vendor information.

rules! {
    Rfc7470 "RFC7470";

    VENDOR_HAS_ENTERPRISE "4" 1 Describes [extension()]
        "Vendor information starts with an enterprise number of 4 octets.";
}
