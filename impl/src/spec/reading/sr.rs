//! What PST, SR and RFC 8664 leave open.

ambiguities! {
    "migration-refused" Pst "4"
    "A PCC cannot move an LSP to another setup type. A report with the old type is a mismatch, so how does it answer?" {
        REPORT_OLD_TYPE "report" Plausible "The PCC answers as for any failed update, with a report of the LSP as it stands and an LSP error code.";
        REPORT_ASKED_TYPE "echo" Plausible "The PCC reports the old path and an LSP error code, under the setup type that was asked for.";
        REFUSE_MIGRATION "error" Recommended "The PCC sends error 24/1, which carries no setup type to mismatch.";
    }
    "setup-type-inference" Pst "3, 4"
    "A message has an SR-ERO and no PATH-SETUP-TYPE TLV. Section 3 makes it RSVP-TE, and section 4 lets the ERO decide. Which holds?" {
        EXPLICIT_SETUP_TYPE "explicit" Recommended "No TLV means RSVP-TE, so a speaker sends one for every other type.";
        INFER_SETUP_TYPE "infer" Plausible "The ERO decides, so a speaker leaves the TLV out where the ERO shows the type.";
    }
    "mismatch-closes" Pst "4"
    "A mismatched setup type ends the session after a PCUpd. Does it after a PCInitiate?" {}
    "unsupported-type-on-update" Pst "4"
    "How does a PCC answer a PCUpd with a setup type that it does not support?" {}
    "setup-type-without-path" Pst "3, 4"
    "A deletion, a claim or an empty update has no path. Does a missing TLV mean RSVP-TE there too, so that the report of an SR LSP is a mismatch?" {
        PATHLESS_MATCHES_ANY "any-type" Recommended "The PCE takes a report of any type as the answer to a deletion of all LSPs.";
        PATHLESS_IS_RSVP_TE "rsvp-te" Plausible "A deletion of all LSPs has no TLV, so the PCE demands RSVP-TE of its answer.";
    }
    "report-unsupported-type" Pst "4"
    "A PCC must report every LSP to every stateful PCE. Does that go for an LSP of a setup type that the PCE lacks?" {
        WITHHOLD_REPORT "withhold" Recommended "The PCC does not report that LSP to that PCE. When an LSP moves to such a type, it reports a removal.";
        REPORT_EVERY_TYPE "report" Plausible "The PCC reports every LSP, whatever its type.";
    }
    "ignored-setup-type" Pst "3, 4"
    "A PCE that ignores the TLV answers with an RSVP-TE path, and the PCC closes the session. How is the PCC to know beforehand?" {}
    "msd-zero" Sr "5.1.1.1"
    "Does an MSD of 0 mean that there is no limit, as in the draft, or is it an error, as in RFC 8664?" {
        MSD_ZERO_UNLIMITED "no-limit" Mistake "A PCC without a limit announces MSD 0, and a PCE takes it so.";
        MSD_ZERO_INVALID "x-flag" Both "A PCC without a limit sets X. In RFC 8664's sub-TLV, a PCE answers MSD 0 without X with error 10/21, and closes.";
    }
    "msd-enforcement" Sr "5.1.1.1, 5.3.3"
    "One section says that a PCC must refuse a path with too many SIDs, and another that it may. Do they mean the same limit?" {}
    "unknown-sr-ero-error" Sr "5.3.3, 6"
    "Does a speaker without SR answer an SR-ERO with error 3/2 or 4/2?" {}
    "sr-draft-slips" Sr "5.1.1.1, 5.3, 5.3.2, 5.4"
    "Four statements of this early draft are at odds with their neighbours. Which of each pair holds?" {}
    "nai-type-ignored" Rfc8664 "4.3.1, 5.2.1"
    "By erratum 6753, NT is ignored when F is set. Section 5.2.1 refuses F with any NT but 0. Which holds?" {}
}
