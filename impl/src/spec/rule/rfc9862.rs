//! RFC 9862: the SR Policy association.

rules! {
    Rfc9862 "RFC9862";

    SR_POLICY_NEGOTIATED "4" 1 Must [extension()]
        "The SR Policy association is used only if both Opens list association type 6.";
    SR_POLICY_MISSING "4" 2 Must [error(6, 22), extension()]
        "Where both Opens announce SR Policies, a speaker refuses a new SR or SRv6 LSP that is in none.";
    SR_POLICY_SINGLE "4" 3 Must [error(26, 7), extension()]
        "A speaker refuses to put an LSP into more than one SR Policy.";

    SR_POLICY_ID_STABLE "4.1" 1 Must [error(26, 20), extension()]
        "A speaker refuses a change to the headend, colour or endpoint of a candidate path's SR Policy.";

    CANDIDATE_PATH_ID_STABLE "4.2" 1 Must [error(26, 21), extension()]
        "A speaker refuses a candidate path identifier that has changed, or that another path of the SR Policy has.";

    SR_POLICY_PARAMETERS "4.4" 1 Must [error(26, 20), extension()]
        "A speaker refuses an SR Policy association unless it has ID 1, a colour other than 0 and an endpoint.";

    SR_POLICY_TLV_MISSING "4.5" 1 Must [error(6, 21), extension()]
        "A speaker refuses an SR Policy association without Extended Association ID or SRPOLICY-CPATH-ID.";

    SR_POLICY_NAME "4.5.1" 1 Must [extension()]
        "The name of an SR Policy is printable ASCII, not empty, and has no NUL at its end.";

    CANDIDATE_PATH_NAME "4.5.3" 1 Must [extension()]
        "The name of a candidate path is printable ASCII, not empty, and has no NUL at its end.";

    SR_POLICY_CAPABILITY_MISSING "5.1" 1 Must [error(10, 44), closes(), extension()]
        "A speaker refuses an SR Policy association unless both Opens have SRPOLICY-CAPABILITY, and closes.";
    SR_POLICY_TYPE_LISTED "5.1" 2 Must [extension()]
        "An Open with SRPOLICY-CAPABILITY lists association type 6.";
    SR_POLICY_TLV_NEEDS_FLAG "5.1" 3 MustNot [extension()]
        "A computation priority, an Explicit NULL policy or INVALIDATION is not sent to a peer whose flag for it is clear.";

    INVALIDATION_OPER "5.2.3" 1 Must [extension()]
        "A PCE sends INVALIDATION with its Oper field at 0.";

    SR_POLICY_STATELESS "5.3" 1 MustNot [extension()]
        "A PCReq or PCRep about an SR Policy is not sent to a peer whose L flag is clear.";
}
