//! MULTIPATH: several paths in one LSP.

rules! {
    Multipath "MULTIPATH";

    PATH_ATTRIB_PRECEDES "4.1" 1 Must [extension()]
        "Each of several EROs or RROs has a PATH-ATTRIB object before it.";

    OPPOSITE_PATH_MUTUAL "4.5" 1 Must [extension()]
        "Two paths in opposite directions name each other, and exactly one of them has R set.";

    MULTIPATH_NEEDS_CAPABILITY "5.1.1" 1 MustNot [extension()]
        "PATH-ATTRIB, and MULTIPATH-CAP in an LSP object, are not used unless both Opens have MULTIPATH-CAP.";
    MULTIPATH_LIMIT "5.1.1" 2 MustNot [extension()]
        "A PCE gives an LSP no more forward paths than the PCC's MULTIPATH-CAP allows.";

    PATH_ID_UNIQUE "5.2" 1 Should [error(10, 38), extension()]
        "A speaker refuses two paths of one LSP that have the same Path ID.";
}
