//! What a PCC's operator and its data plane can say.

use std::fmt;
use std::net::IpAddr;

use super::report::{ReportCause, UNKNOWN_REASON};
use super::{Control, Lsp, Origin, Pcc};
use crate::speaker::{LspEvent, Outputs, Reason, Route, Task, name_fits};
use crate::spec::rule;
use crate::wire::{EndPoints, Operational, PlspId, SegmentValue, SetupType, SymbolicName};

/// A command to a PCC. One that cannot be carried out gives an [`LspEvent::Failed`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Command {
    /// Configure an LSP. With an empty ERO it stays down, and undelegated, until a [`Compute`](Self::Compute).
    Configure {
        name: SymbolicName,
        destination: IpAddr,
        route: Route,
        delegate: bool,
    },
    /// Remove an LSP that was configured here, or that State Timeout has left to this router.
    Remove { name: SymbolicName },
    /// Delegate an LSP, now or as soon as some PCE can take it.
    Delegate { name: SymbolicName },
    /// Take back a delegation.
    Revoke { name: SymbolicName },
    /// Ask a PCE for a path for an LSP that is not delegated.
    Compute {
        name: SymbolicName,
        setup: SetupType,
    },
    /// Ask for a Path Segment, or for another one. A value of zero means any.
    Segment {
        name: SymbolicName,
        value: SegmentValue,
    },
    /// Stop using a Path Segment, or asking for one.
    Withdraw { name: SymbolicName },
    /// The data plane gives an LSP's state, which is reported.
    Status {
        name: SymbolicName,
        status: Operational,
    },
    /// A slow data plane has finished what it was [installing](Lsp::installing), or has failed in this way.
    Installed {
        name: SymbolicName,
        refusal: Option<Refusal>,
    },
    /// The data plane will refuse the next thing of this kind that it is to install. `None` takes that back.
    RefuseNext(Option<Refusal>),
}

/// How a data plane refuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Refusal {
    /// It will not use or bind a Path Segment.
    Segment,
    /// It will not take a path, whether for a new LSP or in an update.
    Path,
    /// Signalling a new LSP fails.
    Signalling,
    /// It has an internal error while it creates an LSP.
    Internal,
    /// It cannot give the state of its LSPs when a session is to be synchronised.
    Sync,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Segment => "refuse-segment",
            Self::Path => "refuse-path",
            Self::Signalling => "signalling-error",
            Self::Internal => "internal-error",
            Self::Sync => "sync-error",
        })
    }
}

impl Pcc {
    pub(super) fn take_command(&mut self, command: Command, out: &mut Outputs) {
        let (name, task) = match &command {
            Command::RefuseNext(refusal) => return self.refusal = *refusal,
            Command::Configure { name, .. } => (name, Task::Create),
            Command::Remove { name } => (name, Task::Delete),
            Command::Delegate { name } | Command::Revoke { name } => (name, Task::Control),
            Command::Compute { name, .. }
            | Command::Status { name, .. }
            | Command::Installed { name, .. } => (name, Task::Update),
            Command::Segment { name, .. } | Command::Withdraw { name } => (name, Task::Segment),
        };
        let result = match (&command, self.lsps.named(name)) {
            (Command::Configure { .. }, Some(_)) => Err(Reason::NameInUse),
            (
                Command::Configure {
                    destination,
                    route,
                    delegate,
                    ..
                },
                None,
            ) => self.configure(name, *destination, route, *delegate, out),
            (_, Some((id, lsp))) if !lsp.is_entry() => self.command_lsp(id, &command, out),
            _ => Err(Reason::UnknownLsp),
        };
        if let Err(reason) = result {
            self.tell(name, LspEvent::Failed(task, reason), out);
        }
    }

    fn command_lsp(
        &mut self,
        id: PlspId,
        command: &Command,
        out: &mut Outputs,
    ) -> Result<(), Reason> {
        match *command {
            Command::Remove { .. } if self.lsps.get(id).is_some_and(belongs_to_pces) => {
                return Err(Reason::Initiated);
            }
            Command::Remove { .. } => self.remove(id, None, out),
            Command::Delegate { .. } => self.delegate(id, out),
            Command::Revoke { .. } => self.revoke(id, out)?,
            Command::Compute { setup, .. } => self.request_path(id, setup, out)?,
            Command::Segment { value, .. } => self.ask_for_segment(id, value, out)?,
            Command::Withdraw { .. } => self.withdraw_segment(id, out),
            Command::Status { status, .. } => self.set_status(id, status, out),
            Command::Installed { refusal, .. } => self.end_installation(id, refusal, out),
            Command::Configure { .. } | Command::RefuseNext(_) => {}
        }
        Ok(())
    }

    fn set_status(&mut self, id: PlspId, status: Operational, out: &mut Outputs) {
        let was_down = (self.lsps.get(id)).is_some_and(|lsp| lsp.status == Operational::DOWN);
        self.lsps.change(id, |lsp| lsp.status = status);
        match self.lsps.get(id) {
            // The data plane gives no more than the state.
            Some(lsp) if status == Operational::DOWN && !was_down => {
                out.cite_rule(rule::DOWN_GIVES_CAUSE);
                self.report_all(id, lsp, ReportCause::Failure(UNKNOWN_REASON), None, out);
            }
            _ => self.report(id, None, out),
        }
    }

    fn configure(
        &mut self,
        name: &SymbolicName,
        destination: IpAddr,
        route: &Route,
        delegate: bool,
        out: &mut Outputs,
    ) -> Result<(), Reason> {
        let ends = EndPoints::new(self.config.address, destination).ok_or(Reason::NoEgress)?;
        if !name_fits(name) || !route.fits() {
            return Err(Reason::OutOfRange);
        }
        if !route.is_consistent() || !self.local.config.features.has_setup_type(route.setup()) {
            return Err(Reason::NotNegotiated);
        }
        if !route.within(self.config.msd, false) {
            return Err(Reason::TooDeep);
        }
        let lsp = Lsp::new(
            name.clone(),
            ends,
            route.clone(),
            Origin::Configured(route.clone()),
        );
        let id = self
            .lsps
            .insert(Lsp {
                seeks_pce: delegate,
                ..lsp
            })
            .ok_or(Reason::OutOfRange)?;
        out.cite_rules(&[rule::NAME_UNIQUE, rule::PLSP_ID_STABLE]);
        self.tell(name, LspEvent::Created, out);
        self.seek_pce(id, out);
        self.report(id, None, out);
        Ok(())
    }
}

fn belongs_to_pces(lsp: &Lsp) -> bool {
    lsp.creator().is_some() && lsp.control != Control::Local
}
