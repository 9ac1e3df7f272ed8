//! Judges the requests and reports that concern LSPs.

mod answer;
mod delegation;
mod delete_all;
mod outcome;
mod refusal;
mod report;
mod request;
mod state_check;
mod sync;
