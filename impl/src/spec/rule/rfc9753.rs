//! RFC 9753: the P and I flags in stateful messages.

rules! {
    Rfc9753 "RFC9753";

    FLAGS_IGNORED_WITHOUT_RELAX "3.1" 1 Must []
        "A speaker that has not announced RELAX ignores the P and I flags of every object in a stateful message.";

    RELAXED_REPORT_FLAGS "3.2.1" 1 Must [error(10, 1), extension()]
        "With RELAX, a PCE refuses a report whose LSP object or ERO has P clear.";

    RELAXED_REQUEST_FLAGS "3.2.2" 1 Must [error(10, 1), extension()]
        "With RELAX, a PCC refuses a PCUpd or PCInitiate whose SRP object, LSP object or ERO has P clear.";

    INITIATE_I_FLAG "3.3.3" 1 Must [extension()]
        "No object of a PCInitiate has I set in its header.";
}
