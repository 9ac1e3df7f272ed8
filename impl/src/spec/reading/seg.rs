//! What SEG leaves open.

ambiguities! {
    "rollback-without-previous" Seg "5.1.1, 5.1.2"
    "The ingress refuses the first Path Segment of an LSP. With no earlier value, what does the PCE roll back to?" {
        KEEP_FIRST_VALUE "keep" Plausible "There is nothing to roll back to, so the PCE leaves the egress alone.";
        EMPTY_FIRST_ENTRY "empty-update" Plausible "The PCE rolls back to no value, by a PCUpd without the TLV. The empty entry goes with the LSP.";
        DELETE_FIRST_VALUE "delete" Recommended "The PCE deletes the egress's entry.";
    }
    "delete-during-allocation" Seg "5.1.1"
    "An LSP is removed while the egress has yet to answer the request for its Path Segment. Who deletes the entry?" {
        FORGET_EXCHANGE "forget" Mistake "The PCE has no PLSP-ID of the egress to delete, and the late answer belongs to no LSP.";
        REMEMBER_EXCHANGE "remember" Both "The PCE deletes the entry when the late answer gives its PLSP-ID.";
    }
    "crossing-report" Seg "5.1.1"
    "An ordinary report crosses the PCUpd that brings a Path Segment. Is its lack of the TLV a withdrawal?" {
        ABSENCE_WITHDRAWS "withdrawal" Mistake "A report without the TLV withdraws whatever segment the PCE has given the LSP.";
        COMPARE_REPORTS "compare-reports" Both "A report withdraws only what the ingress's own earlier report held.";
    }
    "modify-frees-early" Seg "5.1.1, 5.1.2"
    "When a Path Segment changes, may the egress free the old value before the ingress has stopped using it?" {
        MODIFY_IN_PLACE "in-place" Literal "A PCUpd replaces the value in the egress's entry, and then the ingress is told.";
        HOLD_OLD_VALUE "hold-old-value" Plausible "A PCUpd replaces the value, and the egress keeps the old one bound as well, until the entry's next change.";
        MAKE_BEFORE_BREAK "make-before-break" Recommended "A second entry holds the new value, and the first is deleted once the ingress has confirmed.";
    }
    "rollback-refused" Seg "5.1.1"
    "The egress refuses to take back the value that the ingress still uses. What does the PCE do next?" {
        STOP_AFTER_ROLLBACK "stop" Plausible "The PCE does nothing more once the egress has refused the value in use.";
        RECOVER_FROM_ROLLBACK "recover" Recommended "The PCE withdraws the segment from the ingress, and then deletes the entry.";
    }
    "egress-state-timeout" Seg "5.1.1"
    "The egress's entry is a PCE-initiated LSP, which State Timeout may remove. What of the ingress that still uses the value?" {
        ACCEPT_LOSS "accept-loss" Plausible "The PCE does not count the entry among the missing LSPs that RFC 8281 section 7 advises it to create, so it stays lost.";
        REBIND_IN_TURN "rebind-in-turn" Plausible "After resynchronising, the PCE binds each lost value again, and holds no other request back for that.";
        REBIND_LOST "rebind" Recommended "After resynchronising, the PCE binds each lost value again before it asks for a new one.";
    }
    "egress-refusal-unreported" Seg "5.1.1"
    "The egress refuses a Path Segment that the ingress asked for. How does the ingress find out?" {
        KEEP_REFUSAL "silent" Plausible "The PCE tells the ingress nothing, since the procedure ends with the egress's PCErr.";
        TELL_INGRESS "tell-ingress" Recommended "The PCE sends the ingress a Path SID failure with the LSP object.";
    }
    "egress-name-clash" Seg "5.1.1"
    "Names are unique within one PCC only. Under which name does the PCE ask an egress for a Path Segment?" {
        NAME_OF_LSP "lsp-name" Mistake "The entry has the LSP's own name, since the PCInitiate is like the one that an ingress gets.";
        NAME_WITH_INGRESS "qualified" Recommended "The entry has the LSP's name joined to the address of its ingress.";
    }
    "delete-all-segments" Seg "5.1.1"
    "A router is ingress for some LSPs and egress for others. Does deleting all its PCE-initiated LSPs take its Path Segments too?" {
        SWEEP_ENTRIES "plsp-id-zero" Plausible "The PCE sends PLSP-ID 0, which removes the egress's entries with the rest.";
        SPARE_ENTRIES "one-by-one" Recommended "Where a router holds entries, the PCE deletes its LSPs one by one.";
    }
    "segment-and-msd" Seg "6"
    "A Path Segment is asked for on an LSP that is already as deep as the MSD. Who notices?" {
        MSD_WHEN_COMPUTING "when-computing" Mistake "The PCE counts the segment when it chooses a path, and the PCC counts only the ERO.";
        MSD_ALWAYS "always" Both "Both count the segment whenever the path or the segment changes.";
    }
    "pcecc-order" Seg "5.2.2"
    "A central controller has allocated a Path Segment. Whom does it tell first?" {
        INGRESS_FIRST "ingress-first" Literal "The PCE tells the ingress, and the egress once the ingress has confirmed. Nothing follows if the egress refuses.";
        EGRESS_FIRST "egress-first" Recommended "The PCE tells the egress, and the ingress once the egress has confirmed.";
    }
    "p-flag-without-pcecc" Seg "4.2, 5.1.1"
    "The ingress sets P although no central controller is in play. RFC 9604 ends the session for that. Which holds?" {
        P_FLAG_ALLOWED "allow" Recommended "P beside a PATH-SEGMENT TLV needs only the Path Segment capability.";
        P_FLAG_NEEDS_PCECC "rfc9604" Plausible "The PCE answers P without PCECC with error 19/16, and closes.";
    }
    "update-without-tlv" Seg "5.1.2"
    "A PCUpd without the TLV withdraws the Path Segment. Does that go for a plain reroute, and for a PCE that lacks the capability?" {
        ANY_UPDATE_WITHDRAWS "withdraws" Plausible "Any PCUpd without the TLV withdraws the segment, so a PCE that knows of one repeats it.";
        NEGOTIATED_UPDATE_WITHDRAWS "if-negotiated" Recommended "A missing TLV withdraws the segment only on a session with the capability, where the PCE repeats it in every update.";
        REROUTE_KEEPS_SEGMENT "reroute-keeps" Plausible "An update that brings a new path leaves the segment alone, and needs no TLV.";
    }
    "p-flag-to-ingress" Seg "4.2, 5.1.1"
    "P set says that the PCE allocated, and P clear asks the receiver to allocate. Which goes to the ingress with a value that the egress allocated?" {
        P_SET_TO_INGRESS "set" Plausible "A PCInitiate with the TLV and P clear makes its receiver allocate, so the PCE sets P for the ingress.";
        P_CLEAR_TO_INGRESS "clear" Recommended "The PCE clears P, since it did not allocate. A PCC allocates only if it is the path's egress.";
    }
    "egress-role" Seg "5.1.1"
    "A PCC is to allocate, and set nothing up, when it is the path's egress. How does it know that it is, if END-POINTS is optional?" {
        SEND_END_POINTS "end-points" Recommended "The PCE always includes END-POINTS, and the PCC looks for its own address there.";
        OMIT_END_POINTS "omit" Plausible "The PCE leaves the optional END-POINTS out, as it may for any SR path. The PCC still looks only for its own address.";
    }
    "revoked-with-segment" Seg "5.1.1"
    "The ingress revokes the delegation of an LSP that has a Path Segment. Who looks after the egress's entry?" {
        FOLLOW_REPORTS "follow-reports" Recommended "The PCE keeps the entry until a report withdraws the segment or removes the LSP.";
        RELEASE_WITH_DELEGATION "release" Plausible "A segment needs D, so the PCE deletes the entry when the delegation ends.";
    }
    "ingress-modify-refused" Seg "5.1.1"
    "The ingress changes a Path Segment by reporting the new value, which the egress may refuse. Which value is in force meanwhile?" {
        USE_AT_ONCE "new" Plausible "The ingress uses the new value and reports it, and the PCE brings the egress into line.";
        KEEP_UNTIL_UPDATE "old" Recommended "The report is a request, and the ingress keeps the old value until the PCUpd comes.";
    }
    "request-hides-value" Seg "4.2.1, 5.1.1"
    "Only one PATH-SEGMENT TLV counts, so a report that asks for a new value cannot show the one in use. What does the PCE make of that?" {
        REMEMBER_VALUE "remember" Recommended "The value of the last report without P stays in use.";
        REQUEST_REPLACES_VALUE "replace" Mistake "A report gives an LSP's whole state, so the earlier value is no longer in use.";
    }
    "other-ingress-errors" Seg "5.1.2"
    "The ingress refuses the path in a PCUpd, and stays on its old path. Does the PCE still delete the Path Segment at the egress?" {
        KEEP_VALUE_IN_USE "keep" Recommended "The PCE leaves the value in use at the egress.";
        PCERR_DELETES "delete-on-pcerr" Plausible "After the ingress's PCErr about the path, the PCE deletes the egress's entry.";
        ANY_ERROR_DELETES "delete" Plausible "The PCE deletes the entry after a PCErr, and after a report with an LSP error code too.";
    }
    "reconcile-segments" Seg "5.1.1"
    "A restarted PCE has heard from an egress, and not yet from the ingress. Are the egress's entries among the unwanted LSPs that it should remove?" {
        RECONCILE_EACH_PCC "each-pcc" Plausible "The PCE takes each PCC as it comes, deletes entries that no known LSP uses, and goes on allocating.";
        AWAIT_INGRESSES "await-ingresses" Recommended "The PCE deletes no entry before its ingress has synchronised, and allocates nothing before all have.";
    }
    "global-segment" Seg "4.2.1"
    "L clear makes a Path Segment global, but each egress allocates on its own. Who keeps two of them from picking the same label?" {
        SCOPE_BY_POLICY "by-policy" Mistake "An egress gives a label from its own space the scope that its policy says.";
        OWN_LABELS_LOCAL "own-labels-local" Recommended "An egress sets L on every MPLS label that it picks itself. Only one that the PCE names can be global.";
    }
    "pcreq-hides-segment" Seg "6"
    "A PCReq need not say that the LSP has a Path Segment. Who keeps room for it within the MSD?" {
        TRUST_REPLY "nobody" Mistake "The PCE does not know of the segment, and the PCC counts only the ERO.";
        CHECK_REPLY "pcc" Both "The PCC counts the segment, and does not use a path that leaves no room for it.";
    }
    "pcecc-withdrawal" Seg "5.2"
    "There is no procedure by which a central controller withdraws or changes a Path Segment. When does the egress lose the label?" {
        CLEAN_UP_UNUSED "when-unused" Recommended "The PCE removes the label as soon as the ingress no longer uses it, by the clean-up of RFC 9050.";
        CLEAN_UP_WITH_LSP "with-lsp" Plausible "The PCE removes the label with the LSP, which is the only withdrawal that the text demands.";
    }
    "pcecc-restart" Seg "5.2"
    "A central controller has restarted. May it allocate before the egress has reported which labels it still holds?" {
        ALLOCATE_AT_ONCE "at-once" Mistake "A PCE that tells the ingress first takes any label that it does not know to be bound.";
        ALLOCATE_AFTER_SYNC "after-sync" Recommended "The PCE waits for the end of the egress's synchronisation.";
    }
    "request-without-tlv" Seg "5.1.1, 5.2.2.2"
    "Section 5.1.1 and Figures 3 and 6 ask for a Path Segment with D and P, and show no TLV. Is P alone a request?" {
        REQUEST_HAS_TLV "with-tlv" Both "A request has the TLV, and P without it is ignored.";
        REQUEST_BY_FLAG "flag-only" Mistake "P alone asks for any value.";
    }
    "egress-without-capability" Seg "4.1.1, 4.2.1"
    "The egress has not announced the Path Segment capability. What does the PCE answer an ingress that asks for a value?" {}
    "withdrawal-by-update" Seg "5.1.1, 5.1.2"
    "A Path Segment is withdrawn from an LSP that stays. What becomes of the egress's entry?" {
        WITHDRAW_BY_UPDATE "update" Literal "Once the ingress has dropped the value, a PCUpd without the TLV empties the entry, which goes with the LSP.";
        WITHDRAW_AT_EGRESS_FIRST "egress-first" Plausible "A PCUpd empties the entry, and for a withdrawal of its own the PCE sends that before it tells the ingress.";
        WITHDRAW_BY_DELETION "delete" Recommended "Once the ingress has dropped the value, the PCE deletes the entry.";
    }
    "entry-identity" Seg "5.1.1"
    "How does a restarted or backup PCE tell an entry from an LSP, and find the LSP that it belongs to?" {}
    "tlv-required" Seg "4.2.1, 5.1.1, 5.1.2"
    "The TLV is mandatory while allocation is enabled, and leaving it out is a withdrawal. What does enabled mean?" {}
    "segment-in-ero" Seg "6"
    "The PCE may put the Path Segment in the SR-ERO, and the PCC may push it. Who makes sure that just one of them does?" {}
    "p-flag-shared" Seg "4.2, 8.3"
    "Is P the flag of the binding SID document, or a new one?" {}
    "egress-mechanism" Seg "4.4, 5, 5.1"
    "The egress can be asked to allocate with the LSP object, or with a CCI object that has C set. Which does a PCE use?" {}
    "egress-cannot-withdraw" Seg "5.1"
    "The label is the egress's own. How does the egress take it back, or change it?" {}
    "reroute-same-segment" Seg "5.1"
    "A Path Segment identifies a segment list. Does an LSP keep its value when its segment list changes?" {}
    "segment-errors-missing" Seg "4.2.1, 8.6"
    "Which error answers a PATH-SEGMENT TLV with an unknown ST, a wrong length, or an ST that does not suit the setup type?" {}
    "first-request-message" Seg "5.1.2"
    "The text asks the egress for a Path Segment with a PCUpd, and the figure with a PCInitiate. Which is it for the first one?" {}
    "refusal-looks-like-withdrawal" Seg "5.1.1"
    "After a refused request, the ingress's next report has no TLV. How does the PCE tell that from a withdrawal?" {
        REFUSAL_MARKED "error-code" Recommended "The ingress puts an LSP error code in that report.";
        REFUSAL_UNMARKED "plain" Mistake "The ingress sends an ordinary report.";
    }
    "shared-egress" Seg "5.1"
    "Two PCEs ask one egress for values, and the egress loses an entry. What keeps its value from another path?" {}
    "overlapping-changes" Seg "5.1.1, 5.1.2"
    "May a PCE start a second change of a Path Segment while the first, or its rollback, is still under way?" {}
    "entry-after-handover" Seg "5.1.1"
    "An LSP passes to a second PCE, and its entry stays with the first. When may the first free the value?" {}
    "two-central-controllers" Seg "5.2"
    "Two central controllers share an egress. When may the one that does not hold an LSP remove its label?" {}
    "label-position" Seg "4.2.1, 4.4"
    "The label is in the CCI object and in its TLV, in different bits. What if they differ, and is 0 judged on 20 bits or on 32?" {}
    "segment-error-value" Seg "5.1.1, 5.2.2.2"
    "Error values 1 and 2 overlap, and the PCC is named where the PCE allocates. Who sends which?" {}
    "egress-msd" Seg "5.1.1"
    "The request to an egress carries the path, which the egress never imposes. Do its MSD and its N flag apply to that ERO?" {}
    "srv6-capability-flags" Seg "4.1.2"
    "RFC 9603 has a PCE clear the flags of its SRv6 capability, and a PCC ignore them. Does that go for the Path Segment flag?" {
        SRV6_FLAG_BOTH_WAYS "both-ways" Recommended "A PCE sets the flag, and a PCC heeds it.";
        SRV6_FLAG_FROM_PCC "rfc9603" Plausible "A PCE clears the flag. A PCC ignores it, and takes the PCE's support for granted.";
    }
    "fec-without-path" Seg "4.3"
    "A path FEC must have a name or LSP identifiers. Which error answers one that has neither?" {}
}
