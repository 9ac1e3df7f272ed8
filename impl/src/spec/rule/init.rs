//! INIT: LSPs that a PCE creates and deletes.

rules! {
    Init "INIT";

    INITIATE_NEEDS_CAPABILITY "4" 1 Describes [rfc("4")]
        "PCInitiate is used only on a session where both Opens set the I flag.";

    STATEFUL_FLAGS_RESERVED "4.1" 1 Must [draft_only()]
        "Unassigned flags of STATEFUL-PCE-CAPABILITY are sent as zero and ignored on receipt.";

    INITIATE_SRP_MISSING "5.1" 1 Must [rfc("5.1"), error(6, 10)]
        "Each request in a PCInitiate has an SRP object.";
    INITIATE_LSP_MISSING "5.1" 2 Must [rfc("5.1"), error(6, 8)]
        "Each request in a PCInitiate has an LSP object.";
    INITIATE_NEW_SRP_ID "5.1" 3 Describes [rfc("5.1")]
        "A PCE takes the session's next SRP-ID for each PCInitiate.";
    INITIATE_ECHO_SRP_ID "5.1" 4 Must [rfc("5.1")]
        "Reports and errors that result from a PCInitiate repeat its SRP-ID.";

    CREATE_REQUEST "5.3" 1 Must [rfc("5.3")]
        "A request to create an LSP has PLSP-ID 0, a symbolic name and an ERO.";
    CREATE_END_POINTS "5.3" 2 May [rfc("5.3")]
        "A request to create an LSP can give its end points, with a zero source to let the PCC choose.";
    CREATE_USES_ATTRIBUTES "5.3" 3 Must [rfc("5.3")]
        "A PCC builds the LSP with the attributes given, fills in the rest itself, and reports what it used.";
    CREATE_NONZERO_PLSP_ID "5.3" 4 Must [rfc("5.3"), error(19, 8)]
        "A PCC refuses a creation whose PLSP-ID is not 0.";
    CREATE_ERO_MISSING "5.3" 5 Must [rfc("5.3"), error(6, 9)]
        "A PCC refuses a creation that has no ERO.";
    CREATE_NAME_MISSING "5.3" 6 Must [rfc("5.3"), error(10, 8)]
        "A PCC refuses a PCInitiate that has no symbolic name.";
    CREATE_FRESH_NAME "5.3" 7 MustNot [rfc("5.3")]
        "A PCE does not ask for a name that an LSP of the PCC already has.";
    CREATE_NAME_IN_USE "5.3" 8 Must [rfc("5.3"), error(23, 1)]
        "A PCC refuses a creation under a name that is taken.";
    CREATE_NAME_OF_ORPHAN "5.3" 9 Describes [rfc("5.3")]
        "The name of an LSP whose State Timeout is running does not count as taken.";
    CREATE_UNACCEPTABLE "5.3" 10 Must [rfc("5.3"), error(24, 1)]
        "A PCC refuses a creation whose parameters it cannot accept.";
    CREATE_INTERNAL_ERROR "5.3" 11 Must [rfc("5.3"), error(24, 2)]
        "A PCC tells the PCE when a fault of its own stops a PCInitiate.";
    CREATE_SIGNALLING_ERROR "5.3" 12 Must [rfc("5.3"), error(24, 3)]
        "A PCC tells the PCE, under the request's SRP-ID, when setting up the new LSP fails.";
    CREATE_RSVP_ERROR_SPEC "5.3" 13 Should [rfc("5.3"), not_applicable("the data plane's refusal is an input, which brings no ERROR_SPEC")]
        "A signalling error passes on the ERROR_SPEC that came from downstream.";
    CREATE_REPORTED "5.3" 14 Must [rfc("5.3")]
        "A PCC reports a created LSP with a new non-zero PLSP-ID, C and D set, and the request's SRP-ID.";
    CREATE_LIMIT_CONFIGURABLE "5.3" 15 Should [rfc("5.3")]
        "A PCC can cap the LSPs or resources that it gives to PCE-initiated LSPs.";
    CREATE_LIMIT_REACHED "5.3" 16 Must [rfc("5.3"), error(19, 6)]
        "A PCC at its cap on PCE-initiated LSPs refuses further creations.";
    PENDING_LIMIT "5.3" 17 Should [rfc("5.3")]
        "A PCE can cap its unanswered PCInitiates to one PCC, in number or in time.";

    CREATE_FLAG_SET "5.3.1" 1 Must [rfc("5.3.1")]
        "Every report of a PCE-initiated LSP has C set, for as long as the LSP exists.";
    CREATE_FLAG_ONLY_INITIATED "5.3.1" 2 Describes [rfc("5.3.1")]
        "C is set only for an LSP that a PCInitiate created.";

    SPEAKER_ID_REPORTED "5.3.2" 1 May [rfc("5.3.2")]
        "A report with C set can name the PCE that created the LSP in SPEAKER-ENTITY-ID.";
    SPEAKER_ID_NOT_INITIATED "5.3.2" 2 Must [rfc("5.3.2"), error(23, 2)]
        "A PCE ignores and refuses a report that has SPEAKER-ENTITY-ID but C clear.";

    DELETE_REQUEST "5.4" 1 Describes [rfc("5.4")]
        "A PCInitiate with R in its SRP removes the named LSP, if it is PCE-initiated and delegated to the sender.";
    DELETE_ALL_CREATED "5.4" 2 Describes [draft_only()]
        "A deletion with PLSP-ID 0 removes every LSP that this PCE created.";
    DELETE_UNKNOWN_LSP "5.4" 3 Must [rfc("5.4"), error(19, 3)]
        "A PCC refuses to delete a PLSP-ID that it does not know.";
    DELETE_NEEDS_DELEGATION "5.4" 4 Must [rfc("5.4"), error(19, 1)]
        "A PCC refuses to delete an LSP that is not delegated to the PCE that asks.";
    DELETE_NEEDS_INITIATED "5.4" 5 Must [rfc("5.4"), error(19, 9)]
        "A PCC refuses to delete an LSP that no PCE created.";
    DELETE_REPORTED "5.4" 6 Must [rfc("5.4")]
        "A PCC reports the removal under the request's SRP-ID.";
    DELETE_REPORT_SRP_FLAG "5.4" 7 Must [rfc("5.4")]
        "The report of a requested removal has R set in its SRP object.";

    INITIATED_DELEGATED "6" 1 Must [rfc("6")]
        "A PCC delegates a new PCE-initiated LSP to its creator in the report that gives the PLSP-ID.";
    INITIATED_NOT_REVOKED "6" 2 MustNot [rfc("6")]
        "A PCC does not revoke a PCE-initiated LSP on a live session, so its reports to the holder keep D set.";
    INITIATED_REVOKED "6" 3 Must [rfc("6"), error(19, 7)]
        "A PCE that holds a PCE-initiated LSP refuses a report of it with D clear.";
    ORPHAN_ON_RETURN "6" 4 May [rfc("6")]
        "A PCE can return a PCE-initiated LSP, which is then an orphan until its State Timeout.";
    ORPHAN_ON_TIMEOUT "6" 5 Describes [rfc("6")]
        "A PCE-initiated LSP becomes an orphan when the Redelegation Timeout of its lost session expires.";
    ORPHAN_REDELEGATED "6" 6 May [rfc("6")]
        "A PCC can offer an orphan to another PCE.";
    TAKEOVER_REQUEST "6" 7 May [rfc("6")]
        "A PCE can claim an orphan with a PCInitiate of only an SRP and an LSP object with its PLSP-ID.";
    TAKEOVER_GRANTED "6" 8 Must [rfc("6")]
        "A PCC delegates an orphan to the PCE that claims it, and stops its State Timeout.";
    TAKEOVER_UNKNOWN_LSP "6" 9 Must [rfc("6"), error(19, 3)]
        "A PCC refuses a claim to a PLSP-ID that it does not know.";
    TAKEOVER_NOT_ORPHAN "6" 10 Must [rfc("6"), error(19, 1)]
        "A PCC refuses a claim to a PCE-initiated LSP that is no orphan.";
    TAKEOVER_NEEDS_INITIATED "6" 11 Must [rfc("6"), error(19, 9)]
        "A PCC refuses a claim to an LSP that no PCE created.";
    ORPHAN_KEPT "6" 12 Describes [rfc("6")]
        "A PCE-initiated LSP outlives its PCE's failure until the State Timeout expires.";
    ORPHAN_REMOVED "6" 13 Should [rfc("6"), rfc_level(Level::Must)]
        "A PCC is able to remove an orphan when its State Timeout expires.";
    ORPHAN_POLICY "6" 14 Should [rfc("6"), rfc_level(Level::Must)]
        "Local policy decides whether an expired orphan is removed or falls back to default parameters.";

    SYNC_CREATE_FLAG "7" 1 Must [rfc("7")]
        "A PCC sets C on its PCE-initiated LSPs during synchronisation too.";
    RECONCILE_COMPARE "7" 2 Should [draft_only()]
        "After synchronisation a PCE compares the PCE-initiated LSPs reported with those that it wants.";
    RECONCILE_CREATE "7" 3 Should [rfc("7")]
        "After synchronisation a PCE creates the wanted LSPs that are missing.";
    RECONCILE_DELETE "7" 4 Should [rfc("7")]
        "After synchronisation a PCE deletes the PCE-initiated LSPs that are not wanted.";

    RATE_LIMIT_REACHED "10.1" 1 Must [rfc("9.1"), error(19, 10)]
        "A PCC that limits how fast a PCE can make LSPs come and go refuses creations past that rate.";
}
