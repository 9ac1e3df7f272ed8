//! The cases about sessions that hold for a PCE only.

use pcep_proto::wire::Pdu;

use super::{P, Pce};
use crate::probe::case::{Case, Step, Stop, fail};

pub fn cases() -> Vec<Case<Pce>> {
    cases! {
        "open-msd-zero" MSD_ZERO msd_zero "Announces an MSD of 0 with X clear.";
        "second-session" SECOND_SESSION second_session "Connects a second time from the same address.";
    }
}

fn msd_zero(p: &mut P) -> Step {
    p.need_sr()?;
    p.connect_again()?;
    let mut open = p.usual_open();
    (open.capabilities.sr.iter_mut()).for_each(|sr| sr.msd = Some(0));
    p.refuses(0, &p.compose(Pdu::Open(open)))
}

fn second_session(p: &mut P) -> Step {
    p.prepare("get an answer to a plain request", P::ask)?;
    p.due("no second session, and an answer on the first");
    if let Ok(mut second) = p.dial(p.target.source) {
        second.tag = "second: ";
        p.switch();
        p.attach(second);
        let opened = p.handshake(p.usual_open());
        p.switch();
        p.due("no second session, and an answer on the first");
        // RFC 5440 has the error in one place and only the refusal in another, so either will do.
        match opened {
            Ok(_) => return fail("the second session came up"),
            Err(Stop::Fail(_)) => {}
            Err(other) => return Err(other),
        }
    }
    p.ask().map(drop)
}
