//! What PST and SR leave open.

ambiguities! {
    "migration-refused" Pst "4"
    "A PCC cannot move an LSP to another setup type. A report with the old type is a mismatch, so how does it answer?" {
        REPORT_OLD_TYPE "report" Literal "As for any failed update: with a report of the LSP as it stands, and an LSP error code.";
        REFUSE_MIGRATION "error" Recommended "With error 24/1, which carries no setup type to mismatch.";
    }
}
