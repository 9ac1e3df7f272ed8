//! The wire format.

mod extensions;
mod figures;
mod grammar;
mod limits;
mod round_trip;
mod routes;

use pcep_testkit::wire::*;
