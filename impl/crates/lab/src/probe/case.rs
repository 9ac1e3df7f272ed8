//! A case, and the ways in which it can end.

use pcep_proto::spec::rule::Rule;

use super::Probe;

pub struct Case<T> {
    pub name: &'static str,
    pub rule: Rule,
    /// What the probe does, in words.
    pub about: &'static str,
    pub run: fn(&mut Probe<T>) -> Step,
}

/// Lists cases, each as `"name" RULE function "what the probe does";`. The function may be given
/// further arguments, as in `ignores(with_vendor_object)`.
macro_rules! cases {
    ($($name:literal $rule:ident $run:ident $(($($argument:expr),+))? $about:literal;)*) => {
        vec![$($crate::probe::case::Case {
            name: $name,
            rule: pcep_proto::spec::rule::$rule,
            about: $about,
            run: |p| $run(p $($(, $argument)+)?),
        }),*]
    };
}

/// Why a case goes no further.
pub enum Stop {
    /// The peer broke the case's rule.
    Fail(String),
    /// The case cannot say anything about this peer.
    Skip(String),
    /// No later case can run either.
    Lost(String),
}

pub type Step<T = ()> = Result<T, Stop>;

pub fn fail<T>(why: impl Into<String>) -> Step<T> {
    Err(Stop::Fail(why.into()))
}

pub fn skip<T>(why: impl Into<String>) -> Step<T> {
    Err(Stop::Skip(why.into()))
}

pub fn check(holds: bool, otherwise: &str) -> Step {
    if holds { Ok(()) } else { fail(otherwise) }
}

pub fn need(holds: bool, otherwise: &str) -> Step {
    if holds { Ok(()) } else { skip(otherwise) }
}

/// Whether the step passed. Only a lost peer or an interrupt still ends the case.
pub fn passed<T>(step: Step<T>) -> Step<bool> {
    match step {
        Err(lost @ Stop::Lost(_)) => Err(lost),
        other => Ok(other.is_ok()),
    }
}

/// The exchange on which a verdict rests.
#[derive(Default)]
pub struct Evidence {
    pub sent: Vec<String>,
    pub due: String,
    pub seen: Vec<String>,
    /// The frames before this one only set the scene.
    pub first_frame: u64,
    /// The peer ended the session while an answer was due.
    pub hung_up: bool,
    /// Nothing was due but that the peer should not complain.
    pub is_silence: bool,
    /// A rule that the case lets the peer break.
    pub tolerated: Option<Rule>,
}

impl<T> Probe<T> {
    /// Sets the scene. A fault here is another case's to report, so this one is skipped.
    pub(super) fn prepare<R>(
        &mut self,
        what: &str,
        set: impl FnOnce(&mut Self) -> Step<R>,
    ) -> Step<R> {
        match set(self) {
            Ok(setup) => {
                self.begin();
                Ok(setup)
            }
            Err(Stop::Fail(why)) => skip(format!("the probe could not {what}: {why}")),
            Err(other) => Err(other),
        }
    }

    /// The scene is set, and the exchange that the case is about begins.
    pub(super) fn begin(&mut self) {
        self.evidence = Evidence {
            first_frame: self.transcript.frames() + 1,
            ..Evidence::default()
        };
    }

    pub(super) fn due(&mut self, what: impl Into<String>) {
        self.evidence.due = what.into();
    }
}
