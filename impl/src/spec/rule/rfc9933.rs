//! RFC 9933: SR algorithms.

rules! {
    Rfc9933 "RFC9933";

    ALGORITHM_SETUP_TYPE "4.4" 1 Must [extension()]
        "The SR-Algorithm TLV is used only with the setup types of SR and SRv6.";

    ALGORITHM_NEEDS_CAPABILITY "5" 1 Must [error(19, 33), extension()]
        "A speaker refuses an SR algorithm unless both Opens set S for the LSP's setup type.";

    ALGORITHM_REPORTED "5.1" 1 Must [extension()]
        "A PCC that reports the path it was given keeps the algorithm of each hop.";
}
