//! What the two ends of a session, and an operator, agree on when all is quiet.

use pcep_proto::pcc::{self, Control};
use pcep_proto::pce;
use pcep_proto::speaker::{Features, PeerId};

use super::View;

/// One stateful session, from both ends.
pub(super) struct Pair<'a> {
    pub pcc: &'a pcc::Pcc,
    pub pce: &'a pce::Pce,
    pub pcc_name: &'a str,
    pub pce_name: &'a str,
    pub pcc_address: PeerId,
    pce_address: PeerId,
    pub features: Features,
}

impl View<'_> {
    pub(super) fn pairs(&self) -> impl Iterator<Item = Pair<'_>> {
        let pairs = self.layout.peerings.iter().filter_map(|peering| {
            Some(Pair {
                pcc: self.node(peering.client).pcc()?,
                pce: self.node(peering.server).pce()?,
                pcc_name: self.name(peering.client),
                pce_name: self.name(peering.server),
                pcc_address: self.layout.peer(peering.client),
                pce_address: self.layout.peer(peering.server),
                features: self.layout.common(peering.client, peering.server),
            })
        });
        pairs.filter(|pair| pair.features.contains(Features::STATEFUL))
    }

    /// Compares each LSP that a PCE can know of with that PCE's record of it, if there is one.
    fn compare(
        &self,
        differs: impl Fn(&Pair, &pcc::Lsp, Option<&pce::Lsp>) -> Option<String>,
    ) -> Option<String> {
        self.pairs().find_map(|pair| {
            let mut visible = pair
                .pcc
                .lsps()
                .filter(|(_, lsp)| pair.features.has_setup_type(lsp.route.setup()));
            visible.find_map(|(id, lsp)| {
                let record = pair
                    .pce
                    .lsps(pair.pcc_address)
                    .find(|(known, _)| *known == id);
                differs(&pair, lsp, record.map(|(_, record)| record))
            })
        })
    }
}

pub(super) fn delegation(view: &View) -> Option<String> {
    view.compare(|pair, lsp, record| {
        let (given, taken) = (
            lsp.control == Control::Delegated(pair.pce_address),
            record.is_some_and(|record| record.delegated),
        );
        let (sure, other) = if given {
            (pair.pcc_name, pair.pce_name)
        } else {
            (pair.pce_name, pair.pcc_name)
        };
        (given != taken).then(|| {
            format!(
                "{sure} takes \"{}\" to be delegated to {}, while {other} does not",
                lsp.name, pair.pce_name
            )
        })
    })
}

pub(super) fn setup_type(view: &View) -> Option<String> {
    view.compare(|pair, lsp, record| {
        let (own, recorded) = (lsp.route.setup(), record?.route.setup());
        (own != recorded).then(|| {
            format!(
                "\"{}\" is {own} at {}, and {recorded} at {}",
                lsp.name, pair.pcc_name, pair.pce_name
            )
        })
    })
}

pub(super) fn database(view: &View) -> Option<String> {
    let differing = view.compare(|pair, lsp, record| {
        let Some(record) = record else {
            return Some(format!(
                "{} does not know of \"{}\" at {}",
                pair.pce_name, lsp.name, pair.pcc_name
            ));
        };
        let segment = lsp
            .segment
            .filter(|segment| pair.features.has_segment(segment.value));
        let fields = [
            (record.name == lsp.name, "name"),
            (record.route == lsp.route, "path"),
            (record.initiated == lsp.creator().is_some(), "origin"),
            (record.status == lsp.status, "state"),
            (record.segment == segment, "segment"),
        ];
        let (_, field) = fields.iter().find(|(same, _)| !same)?;
        Some(format!(
            "{} and {} differ on the {field} of \"{}\"",
            pair.pce_name, pair.pcc_name, lsp.name
        ))
    });
    differing.or_else(|| {
        view.pairs().find_map(|pair| {
            let mut records = pair.pce.lsps(pair.pcc_address);
            let stale = records
                .find(|(id, _)| pair.pcc.lsps().all(|(known, _)| known != *id))
                .map(|(_, record)| &record.name);
            let mut instructions = pair.pce.instructions(pair.pcc_address);
            let stale = stale.or_else(|| {
                instructions
                    .find(|known| pair.pcc.bindings().all(|held| held != **known))
                    .map(|known| &known.name)
            })?;
            Some(format!(
                "{} still records \"{stale}\", which {} does not have",
                pair.pce_name, pair.pcc_name
            ))
        })
    })
}

pub(super) fn requests_answered(view: &View) -> Option<String> {
    view.layout.ids().find_map(|id| {
        let request = view.node(id).history.outstanding.first()?;
        Some(format!(
            "{} has had no answer from {} to SRP-ID {}",
            view.name(id),
            view.layout.name_of(request.pcc),
            request.id
        ))
    })
}

pub(super) fn intent(view: &View) -> Option<String> {
    view.layout.ids().find_map(|id| {
        view.layout
            .paths
            .iter()
            .zip(&view.node(id).history.records)
            .find_map(|(path, wish)| {
                let lsp = view
                    .node(path.ingress)
                    .pcc()?
                    .lsp(&path.name)
                    .map(|(_, lsp)| lsp);
                let initiated = lsp.is_some_and(|lsp| lsp.creator().is_some());
                let held =
                    lsp.is_some_and(|lsp| lsp.control == Control::Delegated(view.layout.peer(id)));
                let unmet = [
                    (wish.exists == Some(true) && !initiated, "does not exist"),
                    (wish.exists == Some(false) && initiated, "still exists"),
                    (
                        wish.route.is_some() && wish.route.as_ref() != lsp.map(|lsp| &lsp.route),
                        "is not on the path asked for",
                    ),
                    (wish.holds == Some(true) && !held, "has not been taken over"),
                    (wish.holds == Some(false) && held, "has not been returned"),
                ];
                let (_, fault) = unmet.iter().find(|(unmet, _)| *unmet)?;
                Some(format!(
                    "{} {fault}, though the operator of {} was told of no failure",
                    view.layout.title(path),
                    view.name(id)
                ))
            })
    })
}
