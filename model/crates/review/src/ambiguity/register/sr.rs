//! Findings about PST, SR and RFC 8664.

use super::Entry;

pub(super) const ENTRIES: &[Entry] = &[
    Entry {
        id: "migration-refused",
        analysis: "SR section 3 lets an update move an LSP between RSVP-TE and SR. RFC 8231 answers an update that fails with a report of the LSP, which still has its old type. The PCE must take that for a mismatch and close, so one refused path costs the session of every LSP.",
        published: Some(
            "RFC 8408 section 5 demands the match of every report that a request triggers, and keeps the close.",
        ),
        proposal: "A PCC that cannot carry out a PCUpd message that changes the path setup type MUST answer with error 24/1 and the SRP object of the request, and not with a PCRpt message. This updates Sections 5.8.3 and 7.3.3 of RFC 8231, and extends error 24/1 to PCUpd messages.",
        deciders: &["ingress"],
        files: files!["migration-refused"],
    },
    Entry {
        id: "setup-type-inference",
        analysis: "Section 4 offers the TLV, as an option, only where the type cannot be inferred, and section 3 gives its absence a fixed meaning. The SR draft settles it for SR, by demanding the TLV and forbidding inference. A speaker built on section 4 sends SR paths that its peer files under RSVP-TE.",
        published: Some("RFC 8408 mends it: the TLV may be left out only for RSVP-TE."),
        proposal: "A speaker MUST include the PATH-SETUP-TYPE TLV for every type but RSVP-TE, and MUST NOT infer the type from any other object.",
        deciders: &["pce", "ingress"],
        files: files!["setup-type-inference"],
    },
    Entry {
        id: "mismatch-closes",
        analysis: "The draft closes after a PCUpd and only sends the error after a PCInitiate. A correct PCC answers a creation with the type that was asked for, or with a PCErr, so the case does not arise between correct speakers. The speakers follow the draft or the RFC by dialect.",
        published: Some("RFC 8408 closes in both cases."),
        proposal: "After error 21/2 the PCE MUST close the session, whichever request the report answers.",
        deciders: &[],
        files: &[],
    },
    Entry {
        id: "unsupported-type-on-update",
        analysis: "The draft covers a PCReq and a PCInitiate, and not a PCUpd. A PCE that keeps to the types that the PCC announced never sends one. The speakers' PCC answers as RFC 8408 says.",
        published: Some("RFC 8408 mends it in this way."),
        proposal: "A PCC that does not support the path setup type of a PCUpd message MUST send error 21/1 and close the session.",
        deciders: &[],
        files: &[],
    },
    Entry {
        id: "setup-type-without-path",
        analysis: "A deletion with PLSP-ID 0 may remove LSPs of several types under one SRP-ID, so no TLV can match every report, and a PCE that follows the letter closes the session. A claim can cross a report that changes the type. The speakers' PCE gives the type last reported, and takes any answer that agrees with the request or with its database. Their PCC refuses an unsupported type in such a request, and needs none.  The letter is not modelled as a choice.",
        published: Some(
            "RFC 8408 section 5 demands the match of every report that a request triggers, and makes no exception.",
        ),
        proposal: "The path setup type of a request that carries no path, or that has PLSP-ID 0 and the R flag set, need not match that of the PCRpt messages that it triggers.",
        deciders: &[],
        files: &[],
    },
    Entry {
        id: "ignored-setup-type",
        analysis: "The draft makes a capability for a new type optional, so a PCC may learn only by asking, and nothing tells it to remember the answer. That would be an endless exchange. It is out of reach here, because SR has a capability, and the speakers use no type that the peer has not announced.",
        published: Some(
            "RFC 8408 adds the PATH-SETUP-TYPE-CAPABILITY TLV. Without one, it still lets a speaker infer other types by means that it leaves open.",
        ),
        proposal: "A speaker MUST NOT use a path setup type other than RSVP-TE unless its peer has advertised that type in its Open message.",
        deciders: &[],
        files: &[],
    },
    Entry {
        id: "msd-zero",
        analysis: "The draft's default became an error, so a PCE of the RFC may refuse a PCC of the draft. The search's PCC has moved to the sub-TLV and kept the draft's 0, which RFC 8664 forbids. It stands in for an early PCC whose TLV is read by Appendix A. In the draft's own top-level TLV the speakers always read 0 as no limit.",
        published: Some(
            "RFC 8664 adds the X flag, and answers 0 without it with error 10/21. Its Appendix A reads an early speaker's TLV as the sub-TLV, and makes no exception for 0.",
        ),
        proposal: "For RFC 8664 Appendix A: in a top-level SR-PCE-CAPABILITY TLV, an MSD of 0 is read as if the X flag were set.",
        deciders: &["pce", "ingress"],
        files: files!["msd-zero"],
    },
    Entry {
        id: "msd-enforcement",
        analysis: "The first is about the MSD that was announced and the second about what the PCC can impose, which are normally the same. A correct PCE never exceeds the MSD, so only a faulty one meets the difference. The speakers' PCC always refuses.",
        published: Some("RFC 8664 section 5.1 keeps the MUST."),
        proposal: "A PCC that receives more SIDs than it can impose MUST send error 10/3, and MUST NOT install the path.",
        deciders: &[],
        files: &[],
    },
    Entry {
        id: "unknown-sr-ero-error",
        analysis: "Section 5.3.3 allows either and section 6 demands 4/2. A speaker that predates the draft is bound by neither, and a correct peer sends it no SR-ERO.",
        published: Some(
            "RFC 8664 section 5.2.1 drops both, and refers to RFC 5440's rules for a malformed object.",
        ),
        proposal: "A speaker that does not recognise the SR-ERO subobject answers as RFC 5440 says for a malformed object.",
        deciders: &[],
        files: &[],
    },
    Entry {
        id: "nai-type-ignored",
        analysis: "A receiver cannot both ignore NT and refuse the ERO because of it. A correct sender sets F only with NT 0, so only a faulty one meets the difference.",
        published: Some("The erratum is verified, and leaves section 5.2.1 as it is."),
        proposal: "In Section 4.3.1: if the F bit is set, the NT field MUST be 0, and the receiver checks that as in Section 5.2.1.",
        deciders: &[],
        files: &[],
    },
];
