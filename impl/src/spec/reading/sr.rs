//! What PST, SR and RFC 8664 leave open.

ambiguities! {
    "migration-refused" Pst "4"
    "A PCC cannot move an LSP to another setup type. A report with the old type is a mismatch, so how does it answer?" {
        REPORT_OLD_TYPE "report" Literal "The PCC answers as for any failed update, with a report of the LSP as it stands and an LSP error code.";
        REFUSE_MIGRATION "error" Recommended "The PCC sends error 24/1, which carries no setup type to mismatch.";
    }
    "setup-type-inference" Pst "3, 4"
    "A message has an SR-ERO and no PATH-SETUP-TYPE TLV. Section 3 makes it RSVP-TE, and section 4 lets the ERO decide. Which holds?" {
        EXPLICIT_SETUP_TYPE "explicit" Both "No TLV means RSVP-TE, so a speaker sends one for every other type.";
        INFER_SETUP_TYPE "infer" Plausible "The ERO decides, so a speaker leaves the TLV out where the ERO shows the type.";
    }
    "mismatch-closes" Pst "4"
    "A mismatched setup type ends the session after a PCUpd. Does it after a PCInitiate?" {}
    "unsupported-type-on-update" Pst "4"
    "How does a PCC answer a PCUpd with a setup type that it does not support?" {}
    "setup-type-without-path" Pst "3, 4"
    "A deletion, a claim or an empty update has no path. Does a missing TLV mean RSVP-TE there too, so that the report of an SR LSP is a mismatch?" {}
    "ignored-setup-type" Pst "3, 4"
    "A PCE that ignores the TLV answers with an RSVP-TE path, and the PCC closes the session. What stops that from happening on every retry?" {}
    "msd-zero" Sr "5.1.1.1"
    "Does an MSD of 0 mean that there is no limit, as in the draft, or is it an error, as in RFC 8664?" {
        MSD_ZERO_UNLIMITED "no-limit" Plausible "A PCC without a limit announces MSD 0, and a PCE takes it so.";
        MSD_ZERO_INVALID "x-flag" Both "A PCC without a limit sets X. In RFC 8664's sub-TLV, a PCE answers MSD 0 without X with error 10/21, and closes.";
    }
    "msd-enforcement" Sr "5.1.1.1, 5.3.3"
    "One section says that a PCC must refuse a path with too many SIDs, and another that it may. Which holds?" {}
    "unknown-sr-ero-error" Sr "5.3.3, 6"
    "Does a speaker without SR answer an SR-ERO with error 3/2 or 4/2?" {}
    "nai-type-ignored" Rfc8664 "4.3.1, 5.2.1"
    "By erratum 6753, NT is ignored when F is set. Section 5.2.1 refuses F with any NT but 0. Which holds?" {}
}
