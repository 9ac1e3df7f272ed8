//! The procedures that have a machine: what is searched, which node is watched, and what its states are called.

use pcep_checker::node::layout::{Layout, Path};
use pcep_checker::node::{Node, Speaker};
use pcep_checker::scenario::Scenario;
use pcep_io::Error;
use pcep_proto::pcc::{Control, Lsp, Pcc};

macro_rules! embed {
    ($($name:literal),*) => {
        &[$(include_str!(concat!("../../machines/", $name, ".toml"))),*]
    };
}

/// One procedure, as one node takes part in it.
#[derive(Debug)]
pub struct Procedure {
    pub name: &'static str,
    pub about: &'static str,
    pub(super) subject: Subject,
    pub(super) node: &'static str,
    /// Scenario files with one LSP each. The machine starts where the first does.
    files: &'static [&'static str],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Lsp,
    Segment,
}

pub const PROCEDURES: &[Procedure] = &[
    Procedure {
        name: "delegation-pcc",
        about: "Who controls a configured LSP, at the PCC (RFC 8231 §5.7).",
        subject: Subject::Lsp,
        node: "ingress",
        files: embed!["delegation"],
    },
    Procedure {
        name: "initiated-pcc",
        about: "The life of a PCE-initiated LSP, at the PCC (INIT §5 and §6).",
        subject: Subject::Lsp,
        node: "ingress",
        files: embed!["initiated", "ingress-lost"],
    },
    Procedure {
        name: "initiated-pce",
        about: "The life of a PCE-initiated LSP, at the PCE (INIT §5 and §6).",
        subject: Subject::Lsp,
        node: "pce",
        files: embed!["initiated"],
    },
    Procedure {
        name: "initiated-recovery",
        about: "A PCE-initiated LSP whose PCC loses its session, at the PCE (INIT §6 and §7).",
        subject: Subject::Lsp,
        node: "pce",
        files: embed!["ingress-lost"],
    },
    Procedure {
        name: "segment-ingress",
        about: "A Path Segment that the egress allocates, at the ingress (SEG §5.1).",
        subject: Subject::Segment,
        node: "ingress",
        files: embed!["ingress-asks", "pce-asks"],
    },
    Procedure {
        name: "segment-pce",
        about: "A Path Segment that the egress allocates, at the PCE (SEG §5.1).",
        subject: Subject::Segment,
        node: "pce",
        // With `ingress-asks`, requests that wait for each other would nearly double the arrows.
        files: embed!["ingress-asks-once", "ingress-changes", "pce-asks"],
    },
    Procedure {
        name: "segment-egress",
        about: "A Path Segment that the egress allocates, at the egress (SEG §5.1).",
        subject: Subject::Segment,
        node: "egress",
        files: embed!["ingress-asks", "pce-asks", "egress-lost"],
    },
    Procedure {
        name: "segment-recovery",
        about: "A Path Segment whose egress loses its session, at the PCE (INIT §6 and §7).",
        subject: Subject::Segment,
        node: "pce",
        files: embed!["egress-lost"],
    },
];

impl Procedure {
    pub fn by_name(name: &str) -> Result<&'static Self, Error> {
        let found = PROCEDURES.iter().find(|it| it.name == name);
        found.ok_or_else(|| Error::unknown("machine", name, PROCEDURES.iter().map(|it| it.name)))
    }

    pub(super) fn scenarios(&self) -> Result<Vec<Scenario>, Error> {
        let parse = |text: &&str| Scenario::parse(self.name, text);
        self.files.iter().map(parse).collect()
    }

    /// The state of the machine that the watched node is in.
    pub(super) fn phase(&self, layout: &Layout, node: &Node) -> &'static str {
        let Path { name, ingress, .. } = &layout.paths[0];
        let lsp = |pcc| Pcc::lsp(pcc, name).map(|(_, lsp)| lsp);
        match (&node.speaker, self.subject) {
            (Speaker::Pce(pce), Subject::Lsp) => pce.lsp_phase(layout.peer(*ingress), name),
            (Speaker::Pce(pce), Subject::Segment) => pce.segment_phase(layout.peer(*ingress), name),
            (Speaker::Pcc(pcc), Subject::Lsp) => control(lsp(pcc)),
            (Speaker::Pcc(pcc), Subject::Segment) if self.node == "egress" => bindings(pcc),
            (Speaker::Pcc(pcc), Subject::Segment) => segment_at_ingress(lsp(pcc)),
            (Speaker::Foreign(_), _) => unreachable!("a machine's scenarios are built in"),
        }
    }
}

fn control(lsp: Option<&Lsp>) -> &'static str {
    match lsp.map(|lsp| lsp.control) {
        None => "Absent",
        Some(Control::Local) => "Not delegated",
        Some(Control::Delegated(_)) => "Delegated",
        Some(Control::Interrupted(_)) => "Awaiting PCE",
        Some(Control::Orphan) => "Orphan",
    }
}

fn segment_at_ingress(lsp: Option<&Lsp>) -> &'static str {
    match lsp.map(|lsp| (lsp.segment, lsp.request)) {
        None => "No LSP",
        Some((None, None)) => "No segment",
        Some((None, Some(_))) => "Requested",
        Some((Some(_), None)) => "In use",
        Some((Some(_), Some(_))) => "Change requested",
    }
}

fn bindings(egress: &Pcc) -> &'static str {
    let entry = egress.lsps().next().map(|(_, entry)| entry.control);
    match (egress.bindings().count(), entry) {
        (0, _) => "Not bound",
        (1, Some(Control::Interrupted(_))) => "Bound, awaiting PCE",
        (1, Some(Control::Orphan)) => "Bound, orphan",
        (1, _) => "Bound",
        _ => "Two values bound",
    }
}
