//! RFC 5541: objective functions.

rules! {
    Rfc5541 "RFC5541";

    OBJECTIVE_LIST_ONCE "2.2" 1 Must [error(1, 1), closes(), extension()]
        "A speaker refuses an Open with more than one OF-List, and closes.";

    OBJECTIVE_SUPPLIED "3.3.1" 1 Must [extension()]
        "A PCE that is asked which objective function it used names it in the reply, or refuses the request.";
}
