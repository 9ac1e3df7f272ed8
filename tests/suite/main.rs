//! Every integration test, in one binary so that it links once.

mod audit;
mod capture;
mod network;
mod search;
mod wire;
