//! The example controller of pcep-proto, against `pcepcheck pcc`.

#[path = "../../impl/examples/controller.rs"]
#[allow(dead_code, reason = "the test stands in for its `main`")]
mod controller;

use std::net::TcpListener;

use pcep_proto::pce::Config;

use crate::live::Lab;

#[test]
fn the_controller_answers_a_pcreq_and_runs_its_timers() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let mut config = Config::default();
    config.session.keepalive = 1;
    std::thread::spawn(|| controller::serve(listener, config));

    let lab = Lab::new();
    let mut pcc = lab.pcc("127.0.0.2", address, "");
    pcc.say("create blue 192.0.2.9 sr");
    pcc.expect("PCRep request=1 pst=SR path=16001,16002");
    // The Keepalive that acknowledges the Open came earlier, so a timer sends this one.
    pcc.expect("<- 127.0.0.1 Keepalive");
}
