//! Findings about INIT.

use super::Entry;

pub(super) const ENTRIES: &[Entry] = &[
    Entry {
        id: "orphan-takeover",
        analysis: "Two unconditional rules of section 5.3 refuse the very message that section 6 says must be granted, and the grammar of section 5.1 has no form for it. A PCC that validates a PCInitiate before it looks at the LSP never lets a backup take over.",
        published: Some(
            "RFC 8281 keeps both rules. Its erratum 6301 adds the takeover to the grammar, and leaves section 5.3 as it is.",
        ),
        proposal: "In Section 5.3, limit errors 19/8 and 6/9 to a request that is not a takeover: a request with the R flag clear, a non-zero PLSP-ID and only the SRP and LSP objects is processed as in Section 6.",
        deciders: &["ingress"],
        files: files!["orphan-takeover"],
    },
    Entry {
        id: "name-on-delete",
        analysis: "The rules beside it are limited to requests with R clear, and this one is not. Section 5.4 asks only for a PLSP-ID, and a deletion of all LSPs has no name to give. A PCE that follows section 5.4 cannot delete anything at a PCC that follows section 5.3. Section 5 treats creation and deletion apart, which suggests that the rule is for creation alone.",
        published: Some("RFC 8281 keeps the rule without a condition."),
        proposal: "Error 10/8 applies only to a creation, which has PLSP-ID 0 and the R flag clear. Other requests need no name.",
        deciders: &["pce", "ingress"],
        files: files!["name-on-delete"],
    },
    Entry {
        id: "delete-all-scope",
        analysis: "An LSP that has passed to another PCE was still initiated by the first. The first can then remove it with PLSP-ID 0, though a deletion by its own PLSP-ID would be refused as not delegated.",
        published: Some(
            "RFC 8281 mends it: only LSPs that have C set and are delegated to the PCE are removed.",
        ),
        proposal: "PLSP-ID 0 stands for every PCE-initiated LSP that is delegated to the sender at the time, and for no other.",
        deciders: &["pce", "ingress"],
        files: files!["delete-all-scope"],
    },
    Entry {
        id: "delete-all-reply",
        analysis: "A report follows each removal, so none follows when nothing is removed, and the PCE waits until a limit of its own runs out, when section 5.3 lets it close the session. With several LSPs every report has the same SRP-ID, and nothing marks the last. The PCE here takes the first as the answer, and knows from its database which are still to come.",
        published: Some("RFC 8281 leaves it open."),
        proposal: "If PLSP-ID 0 matches no LSP, the PCC MUST send error 19/3 with the SRP object of the request. Otherwise it MUST report each removal with that SRP-ID-number.",
        deciders: &["ingress"],
        files: files!["delete-all-reply"],
    },
    Entry {
        id: "takeover-race",
        analysis: "The PCC may redelegate an orphan while the same PCE's claim is on its way. The LSP is then no orphan, so an error is due by the rules of section 5.4, and none of them is true: the LSP is known, PCE-initiated and delegated to that PCE. The nearest, 19/1, tells a PCE that it lacks what it has just been given. Where two PCEs claim, 19/1 is true for the loser.",
        published: Some("RFC 8281 leaves it open."),
        proposal: "If the LSP is already delegated to the PCE that asks for it, the PCC MUST answer with a PCRpt message that has the D flag set and the SRP-ID-number of the request. If it is delegated to another PCE, the PCC MUST send error 19/1.",
        deciders: &["ingress"],
        files: files!["takeover-race"],
    },
    Entry {
        id: "revocation-error",
        analysis: "The text does not say when a PCE that returns a delegation stops owning it. A PCE whose database changes only with reports still owns the LSP when the confirmation comes, and must then send the error, and may close the session. The report of a removal is exempt in both choices here.",
        published: Some(
            "RFC 8281 adds nothing. Figure 6 of RFC 8231 counts the delegation as returned at the PCUpd, and shows a report with D clear after it.",
        ),
        proposal: "Error 19/7 does not apply to a PCRpt message that follows the PCE's own return of the delegation, or to one that has the R flag set in its LSP object.",
        deciders: &["pce"],
        files: files!["revocation-error"],
    },
    Entry {
        id: "name-of-orphan",
        analysis: "The exception lifts the error, and points to a section that takes over by PLSP-ID and never mentions names. Going on with an ordinary creation gives two LSPs one name, which RFC 8231 forbids. Removing the orphan first breaks the traffic that the State Timeout is there to protect. The speakers take the exception to be for PCE-initiated orphans only: a configured LSP stays its operator's, and one whose Redelegation Timeout is running stays its PCE's.",
        published: Some("RFC 8281 leaves it open."),
        proposal: "As an exception to Section 3.2, if the name is that of a PCE-initiated LSP whose State Timeout Interval timer is running, the PCC MUST delegate that LSP to the PCE, stop the timer, apply the request to it as an update, and report it under its existing PLSP-ID.",
        deciders: &["ingress"],
        files: files!["name-of-orphan"],
    },
    Entry {
        id: "delete-error-order",
        analysis: "Both errors are demanded, and both are true. A PCE knows from the C flag not to send such a request, and would give up on either. The speakers' PCC checks in the order of the text, and sends 19/1.",
        published: Some("RFC 8281 leaves it open."),
        proposal: "The PCC makes these checks in the order given, and reports the first that fails.",
        deciders: &[],
        files: &[],
    },
    Entry {
        id: "reconcile-orphan",
        analysis: "Section 7 sends a deletion, which section 5.4 refuses for an LSP that is not delegated. Section 6 has the way, which is to claim the orphan first, and the speakers' PCE does. One that does not gets a true 19/1, and the State Timeout then deals with the orphan, so the cost is delay.",
        published: Some("RFC 8281 leaves it open."),
        proposal: "To remove an unwanted LSP that is not delegated to it, the PCE first takes control of it as in Section 6.",
        deciders: &[],
        files: &[],
    },
    Entry {
        id: "orphan-unannounced",
        analysis: "To a backup, an LSP looks the same while another PCE holds it, during the Redelegation Timeout and as an orphan: D is clear. It can only claim and be refused, and nothing tells it when to try again before the State Timeout. The speakers' PCE claims once and tells its operator of a refusal, which is all that a property asks. Section 5 of draft-many-pce-stateful-amendment (the editors' copy of June 2026) describes this gap, and makes redelegation by the PCC mandatory.",
        published: Some(
            "RFC 8281 leaves it open. RFC 8741 lets a PCE ask for control of an LSP, and does not announce orphans either.",
        ),
        proposal: "A PCC MUST try to redelegate an orphan to a connected PCE, as its policy allows. A PCE whose claim draws error 19/1 MAY repeat it, and SHOULD limit how often.",
        deciders: &[],
        files: &[],
    },
];
