//! Every integration test, in one binary so that it links once.

mod capture;
mod network;
mod search;
mod wire;
