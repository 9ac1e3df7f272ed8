//! Judges the requests and reports that concern LSPs.

mod answer;
mod delegation;
mod refusal;
mod report;
mod request;
mod sweep;
mod sync;
mod verdict;
