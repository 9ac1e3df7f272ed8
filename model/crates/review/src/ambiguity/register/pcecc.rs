//! Findings about SEG where a central controller allocates.

use super::Entry;

pub(super) const ENTRIES: &[Entry] = &[
    Entry {
        id: "pcecc-order",
        analysis: "Figures 5 and 6 both have the ingress confirm before the egress is told. Until then the ingress sends a label that the egress does not know. The egress may refuse the instruction, as RFC 9050 allows, and no step takes the label back from the ingress.",
        published: Some(
            "RFC 9050 has the PCE download labels to every node before the PCUpd that lets the ingress use the path.",
        ),
        proposal: "The PCE MUST inform the egress PCC first, and MUST NOT give the Path Segment to the ingress PCC until the egress PCC has reported it. If the egress PCC refuses, the PCE MUST release the label, and answer a request of the ingress PCC with Error-value 2.",
        deciders: &["pce"],
        files: files!["pcecc-order"],
    },
    Entry {
        id: "pcecc-withdrawal",
        analysis: "Section 5.2 only allocates. Section 5.1.1 passes a withdrawal on with a PCUpd, which cannot name an instruction. An implementer has to find the clean-up through the general reference to RFC 9050, and decide when it is due.",
        published: None,
        proposal: "When the ingress PCC no longer uses a Path Segment that the PCE allocated, the PCE MUST remove it from the egress PCC with a PCInitiate message that has the R flag set and carries the CCI object. A change is a new allocation, followed by that removal.",
        deciders: &["pce"],
        files: files!["pcecc-withdrawal"],
    },
    Entry {
        id: "pcecc-restart",
        analysis: "In the order of the figures, the PCE needs nothing from the egress before it gives a label to the ingress. After a restart it learns which labels are taken only from the routers. The model's PCE keeps no allocation across a restart, and nothing in the text asks it to. Telling the egress first hides this, since the egress refuses a label that it holds.",
        published: Some(
            "RFC 9050 section 5.5.6 has the PCE learn the labels in use by synchronisation, and does not say that allocation waits for it.",
        ),
        proposal: "A PCE MUST NOT allocate from the label space of an egress PCC until it has completed State Synchronization with that PCC.",
        deciders: &["pce"],
        files: files!["pcecc-restart"],
    },
    Entry {
        id: "label-position",
        analysis: "In revisions -02 and -04 of the PCECC-SR draft (SEG cites -08, which was not examined), the CCI object has the label in its 20 rightmost bits, and the TLV in label format, which is the 20 leftmost. A correct speaker sends the same label in both, with the other bits clear, so no exchange between correct speakers depends on the answer. The speakers' egress refuses an instruction in which the two differ.",
        published: None,
        proposal: "With ST 0, the label is in the 20 most significant bits of the Path Segment field. The other bits MUST be 0 when sent and ignored on receipt. A PCC MUST refuse a CCI object whose label differs from that of its PATH-SEGMENT TLV, with Error-Type 31 and Error-value 3.",
        deciders: &[],
        files: &[],
    },
    Entry {
        id: "segment-error-value",
        analysis: "Value 1 is demanded for every failure, and then value 2 for some of them. The second sentence names the PCC, though it is the PCE that allocates here. An ingress does the same on either value, and no property looks at which it was.",
        published: None,
        proposal: "If the requested value is not a valid Path Segment, the PCE MUST send Error-value 1. If it is valid or 0, and the PCE cannot allocate it, the PCE MUST send Error-value 2.",
        deciders: &[],
        files: &[],
    },
    Entry {
        id: "fec-without-path",
        analysis: "The requirement has no error to go with it. A correct PCE never breaks it, so only a faulty one meets the difference. A name alone is also too little, since it is unique only within the ingress.",
        published: None,
        proposal: "A path FEC MUST include the LSP-IDENTIFIERS TLV, or both the SYMBOLIC-PATH-NAME and SPEAKER-ENTITY-ID TLVs. A PCC MUST refuse one without them with error 31/3.",
        deciders: &[],
        files: &[],
    },
];
