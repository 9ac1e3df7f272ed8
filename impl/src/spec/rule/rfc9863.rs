//! RFC 9863: the colour of an LSP.

rules! {
    Rfc9863 "RFC9863";

    COLOR_NEEDS_CAPABILITY "2" 1 MustNot [extension()]
        "A speaker that announces colours sends no COLOR TLV to a peer that does not.";
    COLOR_BESIDE_SR_POLICY "2" 2 MustNot [extension()]
        "A speaker that announces both colours and SR Policies sends no COLOR TLV for an SR path.";
    COLOR_ONCE "2" 3 Should [extension()]
        "An LSP object has at most one COLOR TLV.";
    COLOR_INVALID "2" 4 Must [error(19, 31), extension()]
        "A PCC refuses a colour that it cannot honour.";

    COLOR_ANNOUNCED "3.1" 1 Describes [extension()]
        "A speaker that uses the COLOR TLV says so in STATEFUL-PCE-CAPABILITY.";
}
