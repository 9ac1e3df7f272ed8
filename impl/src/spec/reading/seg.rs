//! What SEG leaves open.

ambiguities! {
    "rollback-without-previous" Seg "5.1.1"
    "The ingress refuses the first Path Segment of an LSP. With no earlier value, what does the PCE roll back to?" {
        KEEP_FIRST_VALUE "keep" Literal "There is nothing to roll back to, so the PCE leaves the egress alone.";
        DELETE_FIRST_VALUE "delete" Recommended "The PCE deletes the egress's entry.";
    }
    "delete-during-allocation" Seg "5.1.1"
    "An LSP is removed while the egress has yet to answer the request for its Path Segment. Who deletes the entry?" {
        FORGET_EXCHANGE "forget" Literal "The PCE has no PLSP-ID of the egress to delete, and the late answer belongs to no LSP.";
        REMEMBER_EXCHANGE "remember" Recommended "The PCE deletes the entry when the late answer gives its PLSP-ID.";
    }
    "crossing-report" Seg "5.1.1"
    "An ordinary report crosses the PCUpd that brings a Path Segment. Is its lack of the TLV a withdrawal?" {
        ABSENCE_WITHDRAWS "withdrawal" Literal "A report without the TLV withdraws whatever segment the PCE has given the LSP.";
        COMPARE_REPORTS "compare-reports" Recommended "A report withdraws only what the ingress's own earlier report held.";
    }
    "modify-frees-early" Seg "5.1.1, 5.1.2"
    "When a Path Segment changes, may the egress free the old value before the ingress has stopped using it?" {
        MODIFY_IN_PLACE "in-place" Literal "A PCUpd replaces the value in the egress's entry, and then the ingress is told.";
        MAKE_BEFORE_BREAK "make-before-break" Recommended "A second entry holds the new value, and the first is deleted once the ingress has confirmed.";
    }
    "rollback-refused" Seg "5.1.1"
    "The egress refuses to take back the value that the ingress still uses. What does the PCE do next?" {
        STOP_AFTER_ROLLBACK "stop" Literal "Nothing: the procedure has no further step.";
        RECOVER_FROM_ROLLBACK "recover" Recommended "After a refused rollback it withdraws the segment from the ingress. After a refused rebinding it asks again, and allocates nothing else meanwhile.";
    }
    "egress-state-timeout" Seg "5.1.1"
    "The egress's entry is a PCE-initiated LSP, which State Timeout removes. What of the ingress that still uses the value?" {
        ACCEPT_LOSS "accept-loss" Literal "The entry is gone, and no procedure brings it back.";
        REBIND_LOST "rebind" Recommended "After resynchronising, the PCE binds each lost value again before it asks for a new one.";
    }
    "egress-refusal-unreported" Seg "5.1.1"
    "The egress refuses a Path Segment that the ingress asked for. How does the ingress find out?" {
        KEEP_REFUSAL "silent" Literal "It does not: the procedure ends with the egress's PCErr.";
        TELL_INGRESS "tell-ingress" Recommended "The PCE sends it a Path SID failure with the LSP object.";
    }
    "egress-name-clash" Seg "5.1.1"
    "Names are unique within one PCC only. Under which name does the PCE ask an egress for a Path Segment?" {
        NAME_OF_LSP "lsp-name" Literal "Under the LSP's own name, since the PCInitiate is like the one that an ingress gets.";
        NAME_WITH_INGRESS "qualified" Recommended "Under the LSP's name joined to the address of its ingress.";
    }
    "delete-all-segments" Seg "5.1.1"
    "A router is ingress for some LSPs and egress for others. Does deleting all its PCE-initiated LSPs take its Path Segments too?" {
        SWEEP_ENTRIES "plsp-id-zero" Literal "The PCE sends PLSP-ID 0, which removes the egress's entries with the rest.";
        SPARE_ENTRIES "one-by-one" Recommended "Where a router holds entries, the PCE deletes its LSPs one by one.";
    }
    "segment-and-msd" Seg "6"
    "A Path Segment is asked for on an LSP that is already as deep as the MSD. Who notices?" {
        MSD_WHEN_COMPUTING "when-computing" Literal "The PCE counts the segment when it chooses a path, and the PCC counts only the ERO.";
        MSD_ALWAYS "always" Recommended "Both count the segment whenever the path or the segment changes.";
    }
    "pcecc-order" Seg "5.2.2"
    "A central controller has allocated a Path Segment. Whom does it tell first?" {
        INGRESS_FIRST "ingress-first" Literal "The ingress, and the egress once the ingress has confirmed. Nothing follows if the egress refuses.";
        EGRESS_FIRST "egress-first" Recommended "The egress, and the ingress once the egress has confirmed.";
    }
    "p-flag-without-pcecc" Seg "4.2, 5.1.1"
    "The ingress sets P although no central controller is in play. RFC 9604 ends the session for that. Which holds?" {
        P_FLAG_ALLOWED "allow" Both "P beside a PATH-SEGMENT TLV needs only the Path Segment capability.";
        P_FLAG_NEEDS_PCECC "rfc9604" Plausible "The PCE answers P without PCECC with error 19/16, and closes.";
    }
}
