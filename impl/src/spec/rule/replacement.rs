//! REPL: what this project's replacement for SEG §5 adds to SEG. The manual has the steps.

rules! {
    Replacement "REPL";

    CHANGE_IS_A_REQUEST "5" 1 Must []
        "An ingress that wants another Path Segment asks with P set, and uses the old value until a PCUpd brings the new one.";
    ENTRY_FOR_EACH_VALUE "5" 2 Must []
        "A PCE asks for each Path Segment in a new entry, and leaves the entry of the value in use alone.";
    REFUSAL_REACHES_INGRESS "5" 3 Must []
        "A PCE that cannot meet an ingress's request sends that ingress a Path SID failure with the LSP object.";
    UNUSED_ENTRY_DELETED "5" 4 Must []
        "A PCE deletes an entry once the ingress neither uses its value nor may be about to.";
    LOST_VALUE_REBOUND "5" 5 Must []
        "A PCE asks an egress again for a value in use that it lacks, before it asks for any other.";
    REBINDING_REFUSED "5" 6 Must []
        "When the egress refuses a value in use, a PCE asks again later, or withdraws the value if the refusal is final.";
    EGRESS_TOLD_FIRST "5" 7 Must []
        "A central controller gives its label to the egress, and to the ingress only once the egress has confirmed it.";
    SECOND_PCE_WAITS "5" 8 Must []
        "A PCE that does not hold an LSP gives another PCE time, before it frees, claims or binds a value in its place.";
}
