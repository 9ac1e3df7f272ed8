//! RFC 8408, where it departs from PST.

rules! {
    Rfc8408 "RFC8408";

    SETUP_TYPES_ANNOUNCED "3" 1 Should []
        "A speaker that supports more than RSVP-TE lists its setup types in its Open.";
    SETUP_TYPES_MALFORMED "3" 2 Must [error(10, 11), closes()]
        "A speaker refuses a PATH-SETUP-TYPE-CAPABILITY that lists nothing or has a wrong length, and closes.";
    SETUP_TYPES_FIRST_TLV "3" 3 Must []
        "Only the first PATH-SETUP-TYPE-CAPABILITY counts, and a setup type repeated in it counts once.";

    SETUP_TYPES_RESPECTED "5" 1 Must []
        "A speaker takes its peer to support the setup types listed and no others.";
    SETUP_TYPES_DISJOINT "5" 2 Must [error(21, 2), closes()]
        "A speaker refuses an Open with which it has no setup type in common, and closes.";
    SETUP_TYPES_DEFAULT "5" 3 Must []
        "A peer that lists no setup types supports RSVP-TE.";
    UPDATE_SETUP_TYPE_UNSUPPORTED "5" 4 Must [error(21, 1), closes()]
        "A PCC refuses a PCUpd for a setup type that it does not support, and closes.";
    INITIATE_SETUP_TYPE_MISMATCH_CLOSES "5" 5 Must [error(21, 2), closes()]
        "A PCE refuses a report whose setup type is not that of the PCInitiate it answers, and closes.";
}
