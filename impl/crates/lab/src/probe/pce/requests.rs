//! Path requests. A path and NO-PATH are both right, since the probe does not know the network.

use pcep_proto::spec::rule;
use pcep_proto::wire::{Body, Message, Pdu, Reply, Request, Rp};

use super::{MSD, P, Pce};
use crate::probe::Target;
use crate::probe::case::{Case, Step, check, fail, need, passed};
use crate::probe::expect::sent_error;
use crate::probe::parts::{self, NO_SUCH_SETUP_TYPE, without};

pub fn cases() -> Vec<Case<Pce>> {
    cases! {
        "request" REPLY_ECHOES_REQUEST_ID plain "Asks for a path.";
        "request-setup-type" REPLY_ERO_FORMAT setup_type "Asks for a path, and reads its setup type and its depth.";
        "request-without-rp" REQUEST_RP_MISSING without_rp "Sends a PCReq without an RP object.";
        "request-without-end-points" REQUEST_END_POINTS_MISSING without_end_points "Sends a PCReq without END-POINTS.";
        "request-p-clear" P_FLAG_MISSING p_clear "Sends a PCReq whose END-POINTS has P clear.";
        "request-unknown-object" UNKNOWN_OBJECT_CLASS unknown_class "Asks for a path with an unknown object that has P set.";
        "request-unknown-setup-type" REQUEST_SETUP_TYPE_UNSUPPORTED unknown_setup_type "Asks for a path of an unassigned setup type.";
        "request-optional-objects" OPTIONAL_OBJECT_IGNORED optional_objects "Asks for a path with an unknown class and BANDWIDTH type 5, with P clear.";
        "request-attributes" REPLY_ECHOES_REQUEST_ID attributes "Asks for a path with LSPA, BANDWIDTH and METRIC.";
        "request-ipv6" REPLY_ECHOES_REQUEST_ID ipv6 "Asks for a path between IPv6 end points.";
        "request-two-at-once" REPLY_ECHOES_REQUEST_ID two_at_once "Asks for two paths in one message.";
    }
}

impl P {
    pub(super) fn request(&self, id: u32) -> Request {
        Request {
            rp: Rp {
                id,
                setup_type: self.setup_tlv(),
                ..Rp::default()
            },
            end_points: self.ends_from(self.target.source),
            ..Request::default()
        }
    }

    /// Whether a plain request gets a PCRep.
    pub(super) fn replies(&mut self) -> Step<bool> {
        if self.target.replies.is_none() {
            let replied = self
                .ask()
                .and_then(|pdu| check(matches!(pdu, Pdu::Reply(_)), ""));
            self.target.replies = Some(passed(replied)?);
            self.require_session()?;
            self.begin();
        }
        Ok(self.target.replies == Some(true))
    }

    /// A request to be changed in one way, once it is known that a plain one works.
    fn variation(&mut self) -> Step<Request> {
        need(self.replies()?, "a plain request gets no valid PCRep")?;
        let id = self.next_id();
        Ok(self.request(id))
    }

    fn replied(&mut self, message: &Message, id: u32, may_decline: bool) -> Step<Reply> {
        self.send_message(message)?;
        self.due(format!("a PCRep for request {id}, with a path or NO-PATH"));
        match self.accepted(id, may_decline)? {
            Pdu::Reply(mut replies) if !replies.is_empty() => Ok(replies.swap_remove(0)),
            other => fail(format!("the PCE sent {}", other.kind())),
        }
    }

    /// The reply to a request that policy may decline.
    fn granted(&mut self, request: Request) -> Step<Reply> {
        let id = request.rp.id;
        self.replied(&self.compose(Pdu::Request(vec![request])), id, true)
    }
}

fn plain(p: &mut P) -> Step {
    let id = p.next_id();
    p.granted(p.request(id)).map(drop)
}

fn setup_type(p: &mut P) -> Step {
    let (request, setup) = (p.variation()?, p.setup()?);
    let reply = p.granted(request)?;
    p.due(format!(
        "a PCRep of setup type {setup}, with at most {MSD} hops of that kind"
    ));
    need(
        !reply.paths.is_empty(),
        "the PCE has no path; try --destination",
    )
}

fn refuses_changed(p: &mut P, change: impl FnOnce(Message) -> Message) -> Step {
    let request = p.variation()?;
    let id = request.rp.id;
    p.refuses(id, &change(p.compose(Pdu::Request(vec![request]))))
}

fn is_end_points(body: &Body) -> bool {
    matches!(body, Body::Ipv4EndPoints(_) | Body::Ipv6EndPoints(_))
}

fn without_rp(p: &mut P) -> Step {
    refuses_changed(p, |it| without(it, |body| matches!(body, Body::Rp(_))))
}

fn without_end_points(p: &mut P) -> Step {
    refuses_changed(p, |message| without(message, is_end_points))
}

fn p_clear(p: &mut P) -> Step {
    refuses_changed(p, |mut message| {
        (message.objects.iter_mut()).for_each(|it| it.process &= !is_end_points(&it.body));
        message
    })
}

fn unknown_class(p: &mut P) -> Step {
    let mut request = p.variation()?;
    let id = request.rp.id;
    request.attributes.other.push(parts::unknown_object(true));
    p.send(Pdu::Request(vec![request]))?;
    p.refused(id, &[p.rule, rule::UNSUPPORTED_OBJECT])
}

fn unknown_setup_type(p: &mut P) -> Step {
    need(p.setup_tlv().is_some(), "only RSVP-TE was advertised")?;
    let mut request = p.variation()?;
    request.rp.setup_type = Some(NO_SUCH_SETUP_TYPE);
    p.refuses(request.rp.id, &p.compose(Pdu::Request(vec![request])))
}

fn optional_objects(p: &mut P) -> Step {
    let request = p.variation()?;
    let (id, message) = (request.rp.id, p.compose(Pdu::Request(vec![request])));
    p.replied(&parts::with_unknown_objects::<false>(message), id, false)
        .map(drop)
}

fn attributes(p: &mut P) -> Step {
    let mut request = p.variation()?;
    request.attributes = parts::attributes();
    p.granted(request).map(drop)
}

fn ipv6(p: &mut P) -> Step {
    let mut request = p.variation()?;
    request.end_points = parts::ipv6_ends();
    p.granted(request).map(drop)
}

fn two_at_once(p: &mut P) -> Step {
    let requests = vec![p.variation()?, p.variation()?];
    let mut open = Vec::from_iter(requests.iter().map(|request| request.rp.id));
    p.send(Pdu::Request(requests))?;
    p.due(format!("replies to requests {} and {}", open[0], open[1]));
    while !open.is_empty() {
        let id = p.wait(|pdu| match pdu {
            Pdu::Reply(replies) => (replies.iter().map(|reply| reply.rp.id))
                .find(|id| open.contains(id))
                .map(Ok),
            Pdu::Error(error) => Some(sent_error(Pce::ROLE, &error)),
            _ => None,
        })??;
        open.retain(|it| *it != id);
    }
    Ok(())
}
