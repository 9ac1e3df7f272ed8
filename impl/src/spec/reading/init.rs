//! What INIT leaves open.

ambiguities! {
    "orphan-takeover" Init "5.3, 6"
    "A takeover is a PCInitiate with a PLSP-ID and no ERO, and section 5.3 answers each of those with an error. Which holds?" {
        TAKEOVER_FIRST "grant" Both "Section 6 is the exception, so the PCC hands over the orphan.";
        CREATION_CHECKS_FIRST "refuse" Plausible "The checks of section 5.3 come first, so the PCC sends 19/8.";
    }
    "name-on-delete" Init "5.3, 5.4"
    "Error 10/8 is due for a PCInitiate without a name. Is it due for a deletion or a takeover too?" {
        NAME_ALWAYS "always" Literal "Every PCInitiate has a name, and a PCC refuses one that has none.";
        NAME_ON_CREATION "creation-only" Recommended "Only a creation has a name.";
    }
    "delete-all-scope" Init "5.4"
    "Which LSPs does a deletion with PLSP-ID 0 remove?" {
        SWEEP_CREATED "created" Literal "Those that this PCE created, whoever holds them now.";
        SWEEP_HELD "held" Recommended "The PCE-initiated LSPs that this PCE holds, as in RFC 8281.";
    }
    "delete-all-reply" Init "5.4"
    "A deletion with PLSP-ID 0 finds nothing to delete. What answers its SRP-ID?" {
        EMPTY_SWEEP_SILENT "silent" Literal "Nothing, since reports follow removals.";
        EMPTY_SWEEP_ERROR "error" Recommended "Error 19/3, as for any PLSP-ID that names no LSP.";
    }
    "takeover-race" Init "6"
    "A PCE's claim to an orphan crosses the PCC's own redelegation to that PCE. How does the PCC answer?" {
        REFUSE_HOLDER "refuse" Literal "The LSP is no orphan, so it sends error 19/1.";
        CONFIRM_HOLDER "confirm" Recommended "It reports the LSP as delegated, under the claim's SRP-ID.";
    }
    "revocation-error" Init "6"
    "A report with D clear draws error 19/7 from the PCE that holds a PCE-initiated LSP. Does the one that confirms a return?" {
        HOLDER_UNTIL_RETURNED "gives-up-on-sending" Both "No: the PCE stops being the holder when it sends the return.";
        HOLDER_UNTIL_CONFIRMED "gives-up-on-report" Plausible "Yes: the PCE is the holder until a report says otherwise.";
    }
}
