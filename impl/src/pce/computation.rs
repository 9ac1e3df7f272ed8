//! PCReq and PCRep. The application computes the path (RFC 5440 §6.4 and §6.5, PST §4).

use super::Pce;
use super::constraints::Constraints;
use crate::judge;
use crate::speaker::{Notice, Outputs, PeerId, Route, require};
use crate::spec::rule::{self, Rule};
use crate::wire::object::NoPath;
use crate::wire::{
    self, ComputedPath, ErrorReport, Notification, Pdu, Reply, Request, Rp, SetupType,
};

/// What a PCReq asks of its path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Computation {
    setup: SetupType,
    max_depth: Option<u8>,
    constraints: Constraints,
}

impl Pce {
    pub(super) fn receive_request(&mut self, pcc: PeerId, request: Request, out: &mut Outputs) {
        let verdict = self.judge_request(pcc, &request, out);
        let limit = self.config.max_lsps as usize;
        let Some(client) = self.client_mut(pcc) else {
            return;
        };
        match verdict {
            Err(rule) => client.session.refuse(
                rule,
                ErrorReport {
                    rps: vec![request.rp],
                    ..ErrorReport::default()
                },
                out,
            ),
            Ok(setup) => {
                let computation = Computation {
                    setup,
                    max_depth: judge::sid_depth_bound(&request.attributes.metrics),
                    constraints: Constraints::of(&request.attributes),
                };
                (client.computations).insert(request.rp.id, computation);
                if client.computations.len() > limit {
                    return self.reply(pcc, request.rp.id, None, out);
                }
                out.tell(Notice::PathRequested {
                    pcc,
                    request: Box::new(request),
                });
            }
        }
    }

    fn judge_request(
        &self,
        pcc: PeerId,
        request: &Request,
        out: &mut Outputs,
    ) -> Result<SetupType, Rule> {
        let negotiated = self.negotiated_with(pcc).ok_or(rule::UNKNOWN_REQUEST)?;
        require(request.rp.id != 0, rule::UNKNOWN_REQUEST)?;
        let setup = self.local.setup_type(request.rp.setup_type, out)?;
        require(
            negotiated.features.has_setup_type(setup),
            rule::REQUEST_SETUP_TYPE_UNSUPPORTED,
        )?;
        if let Some(rro) = &request.rro {
            self.local.check_rro(negotiated, rro)?;
        }
        let others = &request.attributes.other;
        require(
            others.iter().all(|object| !object.process),
            rule::UNSUPPORTED_OBJECT,
        )?;
        if !others.is_empty() {
            out.cite_rule(rule::OPTIONAL_OBJECT_IGNORED);
        }
        judge::request(&request.attributes.metrics, negotiated.msd(setup)).refusal()?;
        Ok(setup)
    }

    /// Answers a PCReq. A path that the PCC could not take, or did not ask for, counts as none.
    pub(super) fn reply(&mut self, pcc: PeerId, id: u32, route: Option<Route>, out: &mut Outputs) {
        let Some(Computation {
            setup,
            max_depth,
            constraints,
        }) = self
            .client_mut(pcc)
            .and_then(|client| client.computations.remove(&id))
        else {
            return;
        };
        let Some(client) = self.client(pcc) else {
            return;
        };
        if max_depth.is_some() {
            out.cite_rule(rule::SID_DEPTH_BOUND);
        }
        let route = route.filter(|route| {
            route.setup() == setup
                && route.within(max_depth, false)
                && constraints.are_met_by(route)
                && self.fits_ingress(pcc, route, None, out).is_ok()
        });
        out.cite_rules(&[
            rule::REPLY_ECHOES_REQUEST_ID,
            rule::RP_P_FLAG,
            rule::SETUP_TYPE_IN_REQUEST,
        ]);
        out.cite_rule(if route.is_some() {
            rule::REPLY_ERO_FORMAT
        } else {
            rule::REPLY_NO_PATH
        });
        let reply = Reply {
            rp: Rp {
                id,
                setup_type: Some(setup).filter(|setup| *setup != SetupType::RSVP_TE),
                ..Rp::default()
            },
            no_path: route.is_none().then(NoPath::default),
            paths: route
                .iter()
                .map(|route| ComputedPath {
                    ero: route.ero().clone(),
                    attributes: route.attributes(),
                })
                .collect(),
            ..Reply::default()
        };
        client.session.send(Pdu::Reply(vec![reply]), out);
    }

    pub(super) fn receive_notification(&mut self, pcc: PeerId, notification: &Notification) {
        if let Some(client) = self
            .client_mut(pcc)
            .filter(|_| notification.notices.contains(&wire::Notice::PCC_CANCELS))
        {
            for rp in &notification.rps {
                client.computations.remove(&rp.id);
            }
        }
    }
}
