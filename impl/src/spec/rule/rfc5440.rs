//! RFC 5440: framing, the session, and path requests.

rules! {
    Rfc5440 "RFC5440";

    CLOSE_BEFORE_DISCONNECT "4.2.7" 1 Describes []
        "A speaker that ends an established session sends Close before it closes the connection.";
    CONNECTION_LOST "4.2.7" 2 Describes []
        "A session ends at once when its TCP connection fails.";

    TCP_TRANSPORT "5" 1 Describes []
        "PCEP runs over TCP, so each message arrives whole and in order.";

    OBJECT_ORDER "6" 1 Must []
        "The objects of a message come in the order of its grammar.";

    HEADER_VERSION "6.1" 1 Describes []
        "The common header has version 1 and a length that covers the whole message.";
    RESERVED_BITS "6.1" 2 Must []
        "Unassigned flags of the common header are sent as zero and ignored on receipt.";

    OPEN_FIRST "6.2" 1 Must []
        "A speaker's first message on a connection is an Open with exactly one OPEN object.";
    OPEN_INVALID "6.2" 2 Must [error(1, 1), closes()]
        "A speaker refuses a malformed Open, or any other message before the Open, and closes.";
    OPEN_WAIT_EXPIRED "6.2" 3 Must [error(1, 2), closes()]
        "A speaker gives up when no Open arrives before OpenWait expires.";
    KEEP_WAIT_EXPIRED "6.2" 4 Must [error(1, 7), closes()]
        "A speaker gives up when its Open draws no Keepalive or PCErr before KeepWait expires.";
    OPEN_ACKNOWLEDGED "6.2" 5 Must []
        "A speaker answers an acceptable Open with a Keepalive.";
    SESSION_UP "6.2" 6 Describes []
        "A session is up, and open to other messages, once both Opens have been acknowledged.";

    KEEPALIVE_SENT "6.3" 1 Describes []
        "A speaker sends a Keepalive when it has sent nothing for its Keepalive period.";
    KEEPALIVE_OFF "6.3" 2 MustNot []
        "A speaker does not declare dead a peer that announced no Keepalives.";

    REQUEST_END_POINTS_MISSING "6.4" 1 Must [error(6, 3)]
        "A PCE refuses a path request without an END-POINTS object.";

    REPLY_ECHOES_REQUEST_ID "6.5" 1 Must []
        "Each reply in a PCRep has an RP object with the ID of its request.";
    REPLY_NO_PATH "6.5" 2 Must []
        "A PCE that finds no path answers with a NO-PATH object.";

    ERROR_NAMES_REQUEST "6.7" 1 Must []
        "A PCErr about path requests has their RP objects.";
    ERROR_HAS_OBJECT "6.7" 2 Must []
        "A PCErr has at least one PCEP-ERROR object.";

    CLOSE_HAS_OBJECT "6.8" 1 Must []
        "A Close has one CLOSE object, and a receiver heeds only the first.";
    CLOSE_RECEIVED "6.8" 2 Must [closes()]
        "A speaker that receives Close drops its pending requests, closes the connection and sends nothing more.";

    UNKNOWN_MESSAGE "6.9" 1 Must [error(2, 0)]
        "A speaker refuses a message of a type that it does not know.";
    UNKNOWN_MESSAGE_LIMIT "6.9" 2 Must [closes()]
        "A speaker sends Close when unknown messages reach its limit for one minute, 5 by default.";

    TLV_FORMAT "7.1" 1 Describes []
        "A TLV is padded to 4 octets, and its length counts the value without the padding.";
    UNKNOWN_TLV_IGNORED "7.1" 2 Must []
        "A speaker ignores a TLV that it does not know.";

    OBJECT_LENGTH "7.2" 1 Must []
        "An object is at least 4 octets long, in multiples of 4.";
    OBJECT_RESERVED_BITS "7.2" 2 Must []
        "The reserved flags of an object header are sent as zero and ignored on receipt.";
    UNKNOWN_OBJECT_CLASS "7.2" 3 Must [error(3, 1)]
        "A speaker refuses an object with P set whose class it does not know.";
    UNKNOWN_OBJECT_TYPE "7.2" 4 Must [error(3, 2)]
        "A speaker refuses an object with P set whose type it does not know.";
    UNSUPPORTED_OBJECT "7.2" 5 Must [error(4, 1)]
        "A PCE refuses a request with an object that has P set and that it knows but will not heed.";
    OPTIONAL_OBJECT_IGNORED "7.2" 6 Describes []
        "An object with P clear can be ignored.";

    DEAD_TIMER_EXPIRED "7.3" 1 Describes [closes()]
        "A speaker ends a session on which nothing has arrived for the DeadTimer that the peer announced.";
    DEAD_TIMER_ZERO "7.3" 2 Should []
        "An Open with a Keepalive of 0 has a DeadTimer of 0.";
    SESSION_ID_INCREMENTS "7.3" 3 Must []
        "A speaker raises its session ID for each new session, wrapping to 0.";
    OPEN_FLAGS_RESERVED "7.3" 4 Must []
        "Unassigned flags of the OPEN object are sent as zero and ignored on receipt.";

    RP_P_FLAG "7.4" 1 Must []
        "The RP object has P set in a PCReq or PCRep, and clear in a PCNtf or PCErr.";
    REQUEST_ID_FRESH "7.4.1" 1 Must []
        "Each new path request has a new Request-ID, and never 0.";

    REQUEST_RP_MISSING "7.4.2" 1 Must [error(6, 1)]
        "A speaker refuses a path request or reply without an RP object.";
    REQUEST_RRO_MISSING "7.4.2" 3 Must [error(6, 2)]
        "A PCE refuses a request to reoptimise an LSP with bandwidth that lacks its RRO.";
    UNKNOWN_REQUEST "7.4.2" 2 Must [error(8, 0)]
        "A speaker refuses a reply to a request that it does not know, and any Request-ID of 0.";
    UNKNOWN_REQUEST_LIMIT "7.4.2" 4 Must [closes()]
        "A speaker sends Close when unknown requests or replies reach its limit for one minute, 5 by default.";

    END_POINTS_P_FLAG "7.6" 1 Must []
        "The END-POINTS object of a PCReq has P set, as its RP object does.";

    NOTIFICATION_TAKEN "7.14" 1 Must []
        "A speaker takes a notification without complaint, and ignores one that is meant for the other role.";

    OPEN_UNACCEPTABLE "7.15" 1 Must [error(1, 3), closes(), not_applicable("the speakers can negotiate any timer, and a bad capability has an error of its own")]
        "A speaker refuses an Open whose terms it can neither accept nor negotiate, and closes.";
    OPEN_NEGOTIABLE "7.15" 2 Must [error(1, 4)]
        "A speaker answers an Open whose terms are unacceptable but negotiable with terms of its own.";
    OPEN_STILL_UNACCEPTABLE "7.15" 3 Must [error(1, 5), closes()]
        "A speaker refuses a second Open that is still unacceptable, and closes.";
    PROPOSAL_UNACCEPTABLE "7.15" 4 Must [error(1, 6), closes()]
        "A speaker refuses a counter-proposal to its Open that it cannot accept, and closes.";
    SECOND_SESSION "7.15" 5 Must [error(9, 1)]
        "A speaker refuses a peer's second session and keeps the first.";
    P_FLAG_MISSING "7.15" 6 Must [error(10, 1)]
        "A speaker refuses an object that needs the P flag and lacks it.";
    ERROR_REASON "7.15" 7 Describes []
        "The Error-Type and Error-value of a PCErr say what was wrong.";

    CLOSE_REASON "7.17" 1 Describes []
        "The reason in a CLOSE object says why the session ends.";
    PROPOSAL_ACCEPTED "A" 1 Describes []
        "A speaker that accepts a counter-proposal sends a new Open on those terms.";
    MALFORMED_MESSAGE "A" 2 Describes [closes()]
        "A speaker sends Close when a malformed message arrives on an established session.";
}
