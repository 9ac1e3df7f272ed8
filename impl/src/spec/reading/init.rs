//! What INIT leaves open.

ambiguities! {
    "orphan-takeover" Init "5.3, 6"
    "A takeover is a PCInitiate with a PLSP-ID and no ERO, and section 5.3 answers each of those with an error. Which holds?" {
        TAKEOVER_FIRST "grant" Recommended "Section 6 is the exception, so the PCC hands over the orphan.";
        CREATION_CHECKS_FIRST "refuse" Plausible "The checks of section 5.3 come first, so the PCC sends 19/8.";
    }
    "name-on-delete" Init "5.3, 5.4"
    "Error 10/8 is due for a PCInitiate without a name. Is it due for a deletion or a takeover too?" {
        NAME_ALWAYS "always" Literal "Every PCInitiate has a name, and a PCC refuses one that has none.";
        NAME_ON_CREATION "creation-only" Recommended "Only a creation has a name.";
    }
    "delete-all-scope" Init "5.4"
    "Which LSPs does a deletion with PLSP-ID 0 remove?" {
        SWEEP_CREATED "created" Literal "PLSP-ID 0 removes the LSPs that this PCE created, whoever holds them now.";
        SWEEP_HELD "held" Recommended "PLSP-ID 0 removes the PCE-initiated LSPs that this PCE holds, as in RFC 8281.";
    }
    "delete-all-reply" Init "5.4"
    "A deletion with PLSP-ID 0 finds nothing to delete. What answers its SRP-ID?" {
        EMPTY_SWEEP_SILENT "silent" Plausible "The PCC sends nothing, since reports follow removals.";
        EMPTY_SWEEP_ERROR "error" Recommended "The PCC sends error 19/3, as for any PLSP-ID that names no LSP.";
    }
    "takeover-race" Init "6"
    "A PCE's claim to an orphan crosses the PCC's own redelegation to that PCE. How does the PCC answer?" {
        REFUSE_HOLDER "refuse" Plausible "The LSP is no orphan, so the PCC sends error 19/1.";
        CONFIRM_HOLDER "confirm" Recommended "The PCC reports the LSP as delegated, under the claim's SRP-ID.";
    }
    "revocation-error" Init "6"
    "A report with D clear draws error 19/7 from the PCE that holds a PCE-initiated LSP. Does the one that confirms a return?" {
        HOLDER_UNTIL_RETURNED "gives-up-on-sending" Both "The PCE stops being the holder when it sends the return.";
        HOLDER_UNTIL_CONFIRMED "gives-up-on-report" Mistake "The PCE is the holder until it has taken in a report that says otherwise.";
    }
    "name-of-orphan" Init "5.3"
    "A new LSP may have the name of an orphan. What becomes of the orphan?" {
        ADOPT_NAMESAKE "adopt" Recommended "The orphan becomes the new LSP, and keeps its PLSP-ID.";
        REPLACE_NAMESAKE "replace" Plausible "The PCC removes the orphan, and creates the new LSP.";
        KEEP_NAMESAKE "double" Mistake "The orphan stays until its State Timeout, beside the new LSP.";
    }
    "limit-drops-deletions" Init "5.3, 10.1"
    "A PCC at its limit of PCE-initiated LSPs may drop PCInitiate messages. May it drop a deletion?" {}
    "initiate-without-update" Init "4.1, 6"
    "Both Opens have the I flag, and one lacks the U flag. May the PCE create an LSP?" {
        INITIATE_NEEDS_UPDATE "needs-update" Recommended "The PCE creates nothing on that session.";
        INITIATE_ALONE "create" Mistake "The I flag is enough, and the PCC delegates the new LSP.";
    }
    "reverted-orphan" Init "6"
    "At its State Timeout a PCE-initiated LSP reverts to default parameters, and stays. Can a PCE still claim it?" {}
    "delete-error-order" Init "5.4"
    "A deletion names an LSP that is neither delegated nor PCE-initiated. Is the error 19/1 or 19/9?" {}
    "reconcile-orphan" Init "6, 7"
    "After synchronising, a PCE should remove unwanted LSPs. How, if one is an orphan that it does not hold?" {}
    "orphan-unannounced" Init "6"
    "No message says that an LSP has become an orphan. When should a backup PCE claim it?" {}
}
