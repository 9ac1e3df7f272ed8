//! RFC 9603: what SRv6 Path Segments need of SRv6 paths.

rules! {
    Rfc9603 "RFC9603";

    SRV6_SUB_TLV_INCLUDED "4.1.1" 1 Must []
        "An Open that lists setup type 3 has the SRv6-PCE-CAPABILITY sub-TLV.";

    SRV6_NEEDS_SETUP_TYPE "4.2" 1 Must []
        "Every message about an SRv6 LSP has setup type 3 in its RP or SRP object.";

    SRV6_BAD_STRUCTURE "4.3.1.1" 1 Must [error(10, 37)]
        "A speaker refuses a SID whose structure adds up to more than 128 bits.";

    SRV6_SUB_TLV_MISSING "5.1" 1 Must [error(10, 34), closes()]
        "A speaker refuses an Open that lists setup type 3 without SRv6-PCE-CAPABILITY, and closes.";
    SRV6_MSD_RESPECTED "5.1" 2 MustNot []
        "A PCE sends no SRv6 path beyond the PCC's SRv6 MSD.";
    SRV6_MSD_EXCEEDED "5.1" 3 Must [error(10, 40)]
        "A PCC refuses an SRv6 path beyond its SRv6 MSD.";
    SRV6_MSD_TYPE_UNKNOWN "5.1" 4 Must [error(1, 1), closes()]
        "A PCE refuses an Open whose SRv6 capability has an MSD of a type that is not for SRv6.";
    SRV6_SUB_TLV_IGNORED "5.1" 5 Must []
        "A speaker ignores SRv6-PCE-CAPABILITY if setup type 3 is not listed, and any but the first.";
    PCE_SRV6_CAPABILITY "5.1" 6 Must []
        "A PCE's own SRv6-PCE-CAPABILITY has N clear and no MSD, and a PCC ignores both.";

    SRV6_ERO_MALFORMED "5.2.1" 1 Must [error(10, 11)]
        "A PCC refuses an SRv6-ERO whose NAI type, length and flags do not agree.";
    SRV6_NAI_TYPE_UNSUPPORTED "5.2.1" 2 Must [error(10, 41)]
        "A PCC refuses an SRv6-ERO with an NAI type that it does not support.";
    SRV6_ERO_EMPTY_HOP "5.2.1" 3 Must [error(10, 42)]
        "A PCC refuses the whole ERO if an SRv6-ERO subobject has neither SID nor NAI.";
    SRV6_NAI_UNSUPPORTED "5.2.1" 4 Must [error(4, 4)]
        "A PCC that does not resolve NAIs refuses an SRv6 hop without a SID.";
    SRV6_ERO_MIXED "5.2.1" 5 Must [error(10, 43)]
        "A PCC refuses an ERO that mixes SRv6-ERO subobjects with other kinds.";
    SRV6_NOT_NEGOTIATED "5.2.1" 6 Must [error(19, 19)]
        "A speaker refuses an SRv6-ERO without setup type 3 or without the SRv6 capability.";

    SRV6_RRO_EMPTY_HOP "5.3" 1 Must [error(10, 35)]
        "A speaker refuses the whole RRO if an SRv6-RRO subobject has neither SID nor NAI.";
    SRV6_RRO_MIXED "5.3" 2 Must [error(10, 36)]
        "A PCE refuses an RRO that mixes SRv6-RRO subobjects with other kinds.";
}
