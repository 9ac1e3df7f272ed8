//! PST: saying how a path is set up.

rules! {
    Pst "PST";

    SETUP_TYPE_DEFINES_CAPABILITY "1" 1 Must [draft_only(), not_applicable("it binds the authors of specifications")]
        "The document that defines a setup type defines its capability TLV too.";

    SETUP_TYPE_DEFAULT "3" 1 Describes [rfc("4")]
        "An RP or SRP object without PATH-SETUP-TYPE means RSVP-TE, for which the TLV can be left out.";
    SETUP_TYPE_FIRST_TLV "3" 2 Must [rfc("4")]
        "Only the first PATH-SETUP-TYPE TLV of an object counts.";
    SETUP_TYPE_TLV_IGNORED "3" 3 Must [rfc("4"), rfc_level(Level::Describes)]
        "A speaker that does not know the PATH-SETUP-TYPE TLV ignores it.";
    SETUP_TYPE_TLV_UNSUPPORTED "3" 4 Must [draft_only(), error(2, 0)]
        "A speaker that knows the PATH-SETUP-TYPE TLV but does not support it refuses it.";

    SETUP_TYPE_IN_REQUEST "4" 1 May [rfc("5"), rfc_level(Level::Must)]
        "A PCReq and its PCRep give a setup type other than RSVP-TE in the RP object.";
    REPLY_ERO_FORMAT "4" 2 Must [rfc("5")]
        "A PCE writes the path of a PCRep in the ERO format of the setup type asked for.";
    REQUEST_SETUP_TYPE_UNSUPPORTED "4" 3 Must [rfc("5"), error(21, 1), closes()]
        "A PCE refuses a PCReq for a setup type that it does not support, and closes.";
    REPLY_SETUP_TYPE_MISMATCH "4" 4 Must [rfc("5"), error(21, 2), closes()]
        "A PCC refuses a PCRep whose setup type is not that of its PCReq, and closes.";
    SETUP_TYPE_IN_SRP "4" 5 May [rfc("5"), rfc_level(Level::Must)]
        "A PCRpt, PCUpd or PCInitiate gives a setup type other than RSVP-TE in the SRP object.";
    SETUP_TYPE_REPORT_HAS_SRP "4" 6 Must [rfc("5")]
        "A report that gives a setup type has an SRP object, even if its SRP-ID is 0.";
    SETUP_TYPE_ECHOED "4" 7 Describes [rfc("5"), rfc_level(Level::Must)]
        "A report that answers a PCUpd or PCInitiate has the setup type of that request.";
    UPDATE_SETUP_TYPE_MISMATCH "4" 8 Must [rfc("5"), error(21, 2), closes()]
        "A PCE refuses a report whose setup type is not that of the PCUpd it answers, and closes.";
    INITIATE_SETUP_TYPE_UNSUPPORTED "4" 9 Must [rfc("5"), error(21, 1), closes()]
        "A PCC refuses a PCInitiate for a setup type that it does not support, and closes.";
    INITIATE_SETUP_TYPE_MISMATCH "4" 10 Must [draft_only(), error(21, 2)]
        "A PCE refuses a report whose setup type is not that of the PCInitiate it answers.";
}
