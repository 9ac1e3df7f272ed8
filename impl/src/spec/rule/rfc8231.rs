//! RFC 8231: synchronisation, delegation, updates and reports.

rules! {
    Rfc8231 "RFC8231";

    MESSAGE_DIRECTION "5.2" 1 Describes []
        "Reports and path requests go from the PCC to the PCE, and replies and commands the other way.";

    STATEFUL_NEEDS_CAPABILITY "5.4" 1 MustNot []
        "Stateful messages are not used unless both Opens have STATEFUL-PCE-CAPABILITY.";
    UPDATE_NOT_STATEFUL "5.4" 2 Must [error(19, 2), closes()]
        "A PCC refuses a PCUpd on a session that is not stateful, and should close.";
    REPORT_NOT_STATEFUL "5.4" 3 Must [error(19, 5), closes()]
        "A PCE refuses a PCRpt on a session that is not stateful, and should close.";
    DELEGATION_NEEDS_CAPABILITY "5.4" 4 Describes []
        "LSPs are delegated and updated only if both Opens set the U flag.";
    UPDATE_NOT_NEGOTIATED "5.4" 5 Must [error(19, 1)]
        "A speaker refuses a delegation or update unless both Opens set the U flag.";

    SYNC_REPORTS "5.6" 1 Describes []
        "When a session comes up, the PCC reports each of its LSPs with S set.";
    SYNC_END_MARKER "5.6" 2 Describes []
        "Synchronisation ends with a report of PLSP-ID 0 with S clear.";
    SYNC_END_EMPTY_ERO "5.6" 3 Must []
        "The end-of-synchronisation marker has an empty ERO.";
    SYNC_END_BARE "5.6" 4 ShouldNot []
        "The end-of-synchronisation marker has no symbolic name and no RRO.";
    NO_UPDATE_BEFORE_SYNC "5.6" 5 ShouldNot []
        "A PCE sends no PCUpd until synchronisation has ended.";
    NO_REQUEST_BEFORE_SYNC "5.6" 6 ShouldNot []
        "A PCC sends no PCReq until synchronisation has ended.";
    SYNC_INTERRUPTED "5.6" 7 Must []
        "A PCE discards what a PCC reported if the session ends during synchronisation.";
    SYNC_PCC_FAILED "5.6" 8 Must [error(20, 5), closes()]
        "A PCC that cannot finish synchronising says so, and closes.";
    SYNC_REPORT_REFUSED "5.6" 9 Must [error(20, 1), closes()]
        "A PCE that cannot process a report during synchronisation says so, and closes.";
    SYNC_END_ZERO_IDENTIFIERS "5.6" 10 Should []
        "The end-of-synchronisation marker has LSP-IDENTIFIERS that are all zero.";

    ONLY_DELEGATE_UPDATES "5.7" 1 Describes []
        "A PCE updates only the LSPs that are delegated to it.";
    SINGLE_DELEGATE "5.7" 2 Describes []
        "An LSP is delegated to one PCE at a time.";

    DELEGATE "5.7.1" 1 Must []
        "A PCC delegates an LSP by setting D, and sets it in every report while the delegation lasts.";
    DELEGATION_DECLINED "5.7.1" 2 Must []
        "A PCE that declines a delegation answers at once with an empty update that has D clear.";

    UPDATE_NEEDS_DELEGATION "5.7.2.1" 1 Describes [error(19, 1)]
        "A PCC refuses an update of an LSP that is not delegated to the sender.";
    REVOKE "5.7.2.1" 2 Must []
        "A PCC that revokes a delegation on a live session says so in a report with D clear.";

    REDELEGATION_WAIT "5.7.2.2" 1 Must []
        "After losing a session, a PCC waits for the Redelegation Timeout before it takes back that PCE's LSPs.";
    DELEGATION_RESUMED "5.7.2.2" 2 Describes []
        "A PCE that is back before the Redelegation Timeout keeps its delegations.";
    STATE_TIMEOUT_FLUSH "5.7.2.2" 3 Must []
        "A PCC keeps what a PCE set until the State Timeout, and then reverts an LSP that no PCE holds to its defaults.";
    STATE_TIMEOUT_NOT_SHORTER "5.7.2.2" 4 Must []
        "The State Timeout is at least as long as the Redelegation Timeout.";

    UPDATE_KEEPS_DELEGATION "5.7.3" 1 Must []
        "A PCE sets D in every update of an LSP that it means to keep.";
    RETURN_DELEGATION "5.7.3" 2 Should []
        "A PCE returns a delegation with an empty update that has D clear.";
    DELEGATION_RETURNED "5.7.3" 3 Must []
        "A PCC takes any update with D clear as the return of the delegation.";

    REDELEGATE_TO_BACKUP "5.7.4" 1 Should []
        "When the Redelegation Timeout expires, a PCC delegates the failed PCE's LSPs to a backup.";

    NO_PATH_REPORTED "5.8.1" 1 Should []
        "A PCC that gets no path for an LSP reports the LSP as down.";

    REQUEST_BEFORE_DELEGATION "5.8.2" 1 Must []
        "A PCC gets the first path of an LSP that has none by PCReq, before it delegates.";

    UPDATE_REQUEST "5.8.3" 1 Must []
        "A PCE changes an LSP by a PCUpd that has its own SRP-ID and all the parameters wanted.";
    UPDATE_UNACCEPTABLE "5.8.3" 2 Must []
        "A PCC answers an update with unacceptable parameters by a report with an LSP error code.";
    UPDATE_UNKNOWN_LSP "5.8.3" 3 Must [error(19, 3)]
        "A PCC refuses an update of a PLSP-ID that it does not know.";
    REPORT_TO_ALL "5.8.3" 4 Must []
        "A PCC sends each report to every stateful PCE that it is connected to.";
    NO_REQUEST_WHEN_DELEGATED "5.8.3" 5 MustNot []
        "A PCC sends no PCReq for an LSP that is delegated.";
    DOWN_GIVES_CAUSE "5.8.3" 6 Must []
        "The report of an LSP that has failed or gone down has an LSP error code.";

    SESSION_RETRIED "5.10" 1 Must []
        "A PCC whose stateful session fails tries again, and waits longer each time.";

    REPORT_WITHOUT_SRP "6.1" 1 Must []
        "A PCE reads a report without an SRP object as having SRP-ID 0.";
    REPORT_CHANGES "6.1" 2 Must []
        "A PCC reports every change to an LSP, its removal included.";
    REPORT_LSP_MISSING "6.1" 3 Must [error(6, 8)]
        "A PCE refuses a report without an LSP object.";
    REPORT_ERO_MISSING "6.1" 4 Must [error(6, 9)]
        "A PCE refuses a report without an ERO.";
    REPORT_HAS_RRO "6.1" 5 Should []
        "The report of an LSP that is up or active has an RRO.";
    REPORT_LIMIT_REACHED "6.1" 6 Must [closes()]
        "A PCE whose limit for one PCC is passed by a report sends notification 4/1, and closes.";

    UPDATE_SRP_MISSING "6.2" 1 Must [error(6, 10)]
        "A PCC refuses an update without an SRP object.";
    UPDATE_LSP_MISSING "6.2" 2 Must [error(6, 8)]
        "A PCC refuses an update without an LSP object.";
    UPDATE_ERO_MISSING "6.2" 3 Must [error(6, 9)]
        "A PCC refuses an update without an ERO.";
    UPDATE_REPORTED "6.2" 4 Must []
        "A PCC answers each update that it processes with a report under the same SRP-ID, even if nothing changed.";
    LATER_REPORTS_SRP_ID_ZERO "6.2" 5 Should []
        "Of several reports that follow one update, all but the first have SRP-ID 0.";
    EMPTY_UPDATE_POLICY "6.2" 6 Should []
        "A PCC has a policy for an update with an empty ERO: it keeps the path, tears it down, or revokes.";
    EACH_PATH_REPORTED "6.2" 7 Must []
        "In make-before-break, a PCC reports each path apart, and the end of the old one with R and SRP-ID 0.";

    ERROR_ECHOES_SRP_ID "6.3" 1 Must []
        "A PCErr that an update caused has that update's SRP-ID.";
    ERROR_SRP_FIRST "6.3" 2 Describes []
        "In a PCErr, SRP objects come before the PCEP-ERROR objects that concern them.";

    STATEFUL_HEADER_FLAGS "7" 1 Must []
        "SRP and LSP objects are sent with the P and I flags of the object header clear.";
    STATEFUL_HEADER_FLAGS_IGNORED "7" 2 Should []
        "A receiver ignores the P and I flags in the header of SRP and LSP objects.";

    STATEFUL_CAPABILITY_RESERVED "7.1.1" 1 Must []
        "A speaker sets no flag of STATEFUL-PCE-CAPABILITY that is unassigned, and heeds none.";

    SRP_ID_INCREMENTS "7.2" 1 Describes []
        "Each request of a session takes the next SRP-ID, which is never 0 or 0xFFFFFFFF.";
    UNSOLICITED_SRP_ID_ZERO "7.2" 2 Describes []
        "A report or error that no request of this session caused has SRP-ID 0, or no SRP object.";
    SRP_ID_ACKNOWLEDGED "7.2" 3 Describes []
        "An SRP-ID is in use until a report or error for the same LSP brings it or a higher one.";
    SRP_ID_WRAP "7.2" 4 Must []
        "The last SRP-ID before a wrap gets an acknowledgement of its own.";
    SRP_FLAGS_RESERVED "7.2" 5 Must []
        "Unassigned flags of the SRP object are sent as zero and ignored on receipt, as RFC 8786 adds.";

    PLSP_ID_STABLE "7.3" 1 Describes []
        "An LSP has a PLSP-ID of its own, never 0 or 0xFFFFF, which is the same on all sessions and throughout each.";
    SYNC_FLAG "7.3" 2 Must []
        "A PCC sets S in its reports during synchronisation and at no other time.";
    REPORT_REMOVES "7.3" 3 Should []
        "A PCE forgets an LSP whose last path is reported with R set.";
    UPDATE_FLAGS_CLEAR "7.3" 4 Must []
        "A PCUpd has S, R and the operational state at zero in its LSP object.";
    REPORT_REMOVES_PATH "7.3" 5 Should []
        "R removes only the path that LSP-IDENTIFIERS names, unless those are all zero.";

    LSP_IDENTIFIERS_MISSING "7.3.1" 1 Must [error(6, 11), closes()]
        "A PCE refuses the report of an RSVP-signalled LSP without LSP-IDENTIFIERS, and closes.";
    UNSIGNALLED_LSP_ID "7.3.1" 2 Must []
        "An LSP that is not yet signalled has LSP ID 0.";

    NAME_UNIQUE "7.3.2" 1 Must []
        "Each LSP has a symbolic name that no other LSP of the PCC has.";
    NAME_STABLE "7.3.2" 2 Must []
        "An LSP keeps its symbolic name for life, across sessions and restarts.";
    NAME_IN_FIRST_REPORT "7.3.2" 3 Must []
        "The first report of an LSP on a session has its symbolic name, which is not empty.";
    NAME_PRINTABLE "7.3.2" 4 Should []
        "A symbolic name is printable ASCII, with no NUL at its end.";

    UPDATE_FAILED "7.3.3" 1 Must []
        "When an update fails, a PCC reports the state that the LSP is in, preferably with an LSP error code.";

    REPORT_NOT_PROCESSED "8.5" 1 Describes [error(20, 1)]
        "A PCE that cannot act on a valid report says so.";
}
