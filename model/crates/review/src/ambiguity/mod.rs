//! The ambiguity register: what each reading of a doubtful place leads to.
//!
//! A [`RegisterEntry`] holds what is written down: the prose, and the scenarios that try the choices.
//! A [`Finding`] holds what searches of those scenarios showed, and the [`Class`] that follows.

mod chart;
mod finding;
mod json;
mod label;
mod mail;
mod register;
mod second_pce;
mod setting;
mod terms;
mod text;

pub use self::finding::{Class, Finding, Mix, Outcome, Trial};
pub use self::register::RegisterEntry;
pub use self::second_pce::SecondPce;
pub use self::setting::searched;
