//! What a speaker tells its application, held against what happened to its table.

use pcep_proto::pcc::Control;
use pcep_proto::pce;
use pcep_proto::speaker::{Input, LspEvent, Notice, Route};
use pcep_proto::wire::PathSegment;

use super::{Judgement, Observation};
use crate::node::Router;

/// What an application knows of an LSP.
#[derive(Clone, Copy, PartialEq)]
struct Known<'a> {
    route: &'a Route,
    segment: Option<PathSegment>,
    delegated: bool,
}

/// An application that knew an LSP before the step, and follows the notices, knows it afterwards.
pub(super) fn lsps(seen: &Observation, judgement: &mut Judgement) {
    for (index, path) in seen.layout.paths.iter().enumerate() {
        let [before, after] = if path.ingress == seen.id {
            seen.installed(path).map(|lsp| {
                lsp.map(|lsp| Known {
                    route: &lsp.route,
                    segment: lsp.segment,
                    delegated: matches!(
                        lsp.control,
                        Control::Delegated(_) | Control::Interrupted(_)
                    ),
                })
            })
        } else {
            let own = |lsp: &&pce::Lsp| {
                lsp.ends
                    .is_none_or(|it| it.source() == seen.layout.peer(path.ingress).0)
            };
            seen.recorded(path).map(|lsp| {
                lsp.filter(own).map(|lsp| Known {
                    route: &lsp.route,
                    segment: lsp.segment,
                    delegated: lsp.delegated,
                })
            })
        };
        // With its session or its memory a speaker loses all at once, and says nothing of each LSP.
        if *seen.input == Input::Restarted
            || seen.ended().any(|it| it == seen.layout.peer(path.ingress))
        {
            continue;
        }
        let events = seen.events().filter(|(path, _)| *path == index);
        let mut events = events.map(|(_, event)| event).peekable();
        if before != after || events.peek().is_some() {
            let told = events.try_fold(before, |known, event| follow(known, event, after));
            judgement.require(told == Some(after), || {
                let (node, lsp) = (seen.name(), seen.layout.title(path));
                format!("what {node} has told its application is not what happened to {lsp}")
            });
        }
    }
}

/// What the application knows after one more notice, or `None` if that cannot be true.
/// A notice of a new LSP or path has no details, so the application looks those up in `table`.
fn follow<'a>(
    known: Option<Known<'a>>,
    event: LspEvent,
    table: Option<Known<'a>>,
) -> Option<Option<Known<'a>>> {
    let mut lsp = match event {
        LspEvent::Created => {
            return Some(Some(Known {
                segment: None,
                ..table?
            }));
        }
        LspEvent::Removed => return known.map(|_| None),
        LspEvent::Failed(..) | LspEvent::SegmentLost | LspEvent::Bound(_) | LspEvent::Freed(_) => {
            return Some(known);
        }
        _ => known?,
    };
    match event {
        LspEvent::Rerouted => lsp.route = Some(table?.route).filter(|route| *route != lsp.route)?,
        LspEvent::Delegated(_) | LspEvent::Held => lsp.delegated = true,
        LspEvent::Undelegated | LspEvent::Orphaned => lsp.delegated = false,
        LspEvent::Reverted => (lsp.delegated, lsp.segment) = (false, None),
        LspEvent::SegmentInUse(segment) => lsp.segment = Some(segment),
        LspEvent::SegmentWithdrawn => lsp.segment = None,
        _ => {}
    }
    Some(Some(lsp))
}

/// The same for the values that an egress binds.
pub(super) fn bindings(seen: &Observation, judgement: &mut Judgement) {
    let Some((before, after)) = seen.pcc().filter(|_| *seen.input != Input::Restarted) else {
        return;
    };
    let bound = |pcc: Router| pcc.bindings().map(|it| it.segment).collect::<Vec<_>>();
    // What was bound, with what has been since, is what is bound, with what has been freed.
    let (mut gained, mut kept) = (bound(before), bound(after));
    let changed = gained != kept;
    for notice in seen.notices() {
        match notice {
            Notice::Lsp {
                event: LspEvent::Bound(segment),
                ..
            } => gained.push(*segment),
            Notice::Lsp {
                event: LspEvent::Freed(segment),
                ..
            } => kept.push(*segment),
            _ => {}
        }
    }
    gained.sort();
    kept.sort();
    if changed || gained != kept {
        judgement.require(gained == kept, || {
            format!(
                "what {} has told its application is not what it binds",
                seen.name()
            )
        });
    }
}
