//! SR: paths made of MPLS segments.

rules! {
    Sr "SR";

    SETUP_TYPE_MIGRATION "3" 1 Describes [rfc("3")]
        "An update can move an LSP from RSVP-TE to SR, or back.";

    SR_NEEDS_SETUP_TYPE "4" 1 Must [rfc("4.2")]
        "Every message about an SR LSP has setup type 1 in its RP or SRP object.";
    SR_NOT_INFERRED "4" 2 MustNot [draft_only()]
        "A speaker does not conclude from any other object or TLV that a message is about SR.";

    SR_CAPABILITY_RESERVED "5.1.1" 1 Must [rfc("4.1.2")]
        "The unused fields of SR-PCE-CAPABILITY are sent as zero and ignored on receipt.";

    SR_CAPABILITY "5.1.1.1" 1 Describes [rfc("5.1")]
        "A speaker announces with SR-PCE-CAPABILITY that it can head or compute SR paths.";
    MSD_ZERO_UNLIMITED "5.1.1.1" 2 Describes [draft_only()]
        "An MSD of 0 sets no limit.";
    MSD_RESPECTED "5.1.1.1" 3 Describes [rfc("5.1"), rfc_level(Level::MustNot)]
        "A PCE sends no path with more SIDs than the PCC's MSD.";
    MSD_CHANGE_REOPENS "5.1.1.1" 4 Must [rfc("5.1")]
        "A PCC changes its MSD only by closing the session and opening another.";
    MSD_EXCEEDED "5.1.1.1" 5 Must [rfc("5.1"), error(10, 3)]
        "A PCC refuses a path with more SIDs than the MSD that it announced.";
    MSD_OF_PCE_IGNORED "5.1.1.1" 6 Describes [rfc("5.1"), rfc_level(Level::Must)]
        "A PCC ignores an MSD that a PCE announces.";
    SR_CAPABILITY_FIRST_TLV "5.1.1.1" 7 Describes [rfc("5.1")]
        "Only the first SR-PCE-CAPABILITY of an Open counts.";

    NAI_NOT_FORWARDED "5.3" 1 MustNot [draft_only(), not_applicable("it concerns the data plane")]
        "An NAI never changes a field in a packet's header.";
    SR_ERO_ONLY_SR "5.3" 2 Must [rfc("4.3")]
        "The ERO of an SR path holds SR-ERO subobjects and no others.";
    SR_ERO_SID_OR_NAI "5.3" 3 Must [rfc("4.3")]
        "Each SR-ERO subobject has a SID, an NAI or both.";
    SR_ERO_ORDER "5.3" 4 Must [rfc("4.3")]
        "A PCC takes the first SR-ERO subobject as the top of the label stack and the last as the bottom.";

    SR_STRICT_SID_KEPT "5.3.1" 1 MustNot [rfc("4.3.1")]
        "A PCC does not replace the SID of a hop that is not loose.";
    SR_ERO_LENGTH "5.3.1" 2 Must [rfc("4.3.1")]
        "An SR-ERO subobject is at least 8 octets long, in multiples of 4.";
    SR_LABEL_FIELDS_LOCAL "5.3.1" 3 Must [rfc("4.3.1"), not_applicable("it concerns the data plane")]
        "With M set and C clear, the PCC chooses TC, S and TTL itself.";
    SR_NAI_RESOLVED "5.3.1" 4 Describes [rfc("4.3.1")]
        "A PCC finds the SID of a hop that has only an NAI.";

    SR_ERO_UNRECOGNISED "5.3.3" 1 Must [draft_only(), error(3, 2)]
        "A speaker that does not know the SR-ERO subobject refuses the whole message, with this error or 4/2.";
    SR_LABEL_VALID "5.3.3" 2 Must [draft_only()]
        "A label in an SR-ERO is above 15, unless it is a special-purpose label such as ELI.";
    SR_BAD_LABEL "5.3.3" 3 Must [rfc("5.2.1"), error(10, 2)]
        "A speaker refuses an SR-ERO with a label value that is not valid.";
    SR_BAD_LABEL_FORMAT "5.3.3" 4 Must [rfc("5.2.1"), error(10, 4)]
        "With M and C set, a speaker refuses a label entry whose TC, S or TTL is wrong.";
    SR_STACK_TOO_DEEP "5.3.3" 5 May [rfc("5.2.2.1"), rfc_level(Level::Must), error(10, 3)]
        "A PCC refuses a stack of more SIDs than it can impose.";
    SR_ERO_MIXED "5.3.3" 6 Must [rfc("5.2.1"), error(10, 5)]
        "A speaker refuses an ERO that mixes SR-ERO subobjects with other kinds.";
    SR_ERO_EMPTY_HOP "5.3.3" 7 Must [rfc("5.2.1"), error(10, 6)]
        "A speaker refuses the whole ERO if an SR-ERO subobject has neither SID nor NAI.";

    SR_RRO_ORDER "5.4" 1 Must [rfc("4.4")]
        "SR-RRO subobjects run from the top of the label stack to the bottom.";

    SR_RRO_EMPTY_HOP "5.4.1" 1 Must [rfc("5.3"), error(10, 7)]
        "A speaker refuses the whole RRO if an SR-RRO subobject has neither SID nor NAI.";
    SR_RRO_MIXED_DRAFT "5.4.1" 2 Describes [draft_only(), error(10, 5)]
        "An RRO is checked as an ERO is, so one that mixes SR-RRO subobjects with other kinds is refused.";

    SR_UNSUPPORTED "6" 1 Must [draft_only(), error(4, 2)]
        "A speaker without the SR capability refuses SR-ERO and SR-RRO subobjects.";
}
