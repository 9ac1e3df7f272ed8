//! Peers that misbehave are dropped, and the others carry on.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};

use pcep_proto::wire::{Capabilities, Codec, Open, Pdu, Request, Rp};
use pcep_tests::running::{Running, TIMEOUT, connect_from};

use super::Lab;

/// A PCE with one good PCC.
struct Scene {
    pce: Running,
    address: SocketAddr,
    _good: (Running, Lab),
}

impl Scene {
    fn new(config: &str) -> Self {
        let lab = Lab::new();
        let (mut pce, address) = lab.pce(config);
        let good = lab.pcc("127.0.0.2", address, "");
        pce.expect("127.0.0.2 is synchronised");
        let _good = (good, lab);
        Self {
            pce,
            address,
            _good,
        }
    }

    fn connect(&self, source: &str) -> TcpStream {
        let stream = connect_from(source.parse().unwrap(), self.address).unwrap();
        stream.set_read_timeout(Some(TIMEOUT)).unwrap();
        stream
    }

    /// A stateless session from 127.0.0.7, with this Keepalive interval and DeadTimer.
    fn session(&mut self, keepalive: u8) -> TcpStream {
        let mut stream = self.connect("127.0.0.7");
        let open = Pdu::Open(Open {
            keepalive,
            dead_timer: keepalive,
            capabilities: Capabilities::default(),
            ..Open::default()
        });
        for pdu in [open, Pdu::Keepalive] {
            stream.write_all(&bytes(&pdu)).unwrap();
        }
        self.pce.expect("the session with 127.0.0.7 is up");
        stream
    }

    fn carries_on(mut self) {
        self.pce.say("create 127.0.0.2 blue 192.0.2.9 16009");
        self.pce.expect("is created");
        assert_eq!(self.pce.count("127.0.0.2 is down"), 0);
        assert_eq!(self.pce.show().last().unwrap(), "1 session, 1 LSP");
    }
}

fn bytes(pdu: &Pdu) -> Vec<u8> {
    Codec::default().encode_pdu(pdu).unwrap().to_vec()
}

/// All that arrives before the connection ends, in hex.
fn rest(mut stream: TcpStream) -> String {
    let mut all = Vec::new();
    stream.read_to_end(&mut all).unwrap();
    hex::encode(all)
}

#[test]
fn rubbish_draws_an_error_before_the_open_and_close_after_it() {
    let mut scene = Scene::new("");
    let mut early = scene.connect("127.0.0.6");
    early.write_all(b"GET / HTTP/1.1\r\n\r\n").unwrap();
    assert!(rest(early).ends_with("2006000c0d10000800000101"));
    let mut late = scene.session(0);
    late.write_all(&[0xff; 100_000]).unwrap();
    assert!(rest(late).ends_with("2007000c0f10000800000003"));
    scene.carries_on();
}

#[test]
fn a_peer_that_stalls_inside_a_message_is_dropped() {
    let mut scene = Scene::new("stall-timeout = 1");
    let mut stream = scene.session(0);
    stream.write_all(&[0x20, 3, 0, 40, 2]).unwrap();
    scene.pce.expect("127.0.0.7 has stalled");
    assert!(rest(stream).ends_with("2007000c0f10000800000001"));
    scene.carries_on();
}

#[test]
fn a_silent_peer_is_dropped_at_its_dead_timer() {
    let mut scene = Scene::new("");
    assert!(rest(scene.session(1)).ends_with("2007000c0f10000800000002"));
    scene.carries_on();
}

#[test]
fn a_peer_that_never_reads_is_dropped() {
    // Each answer is some 1,000 bytes. The first limit is the backlog, and the second the time.
    let hops = vec![r#""10.0.0.1""#; 128].join(",");
    for (seconds, requests) in [(1000, 30_000), (1, 7000)] {
        let routes = format!("routes = [{{ path = {{ rsvp-te = [{hops}] }} }}]");
        let mut scene = Scene::new(&format!("stall-timeout = {seconds}\n{routes}"));
        let mut stream = scene.session(0);
        let request = bytes(&Pdu::Request(vec![Request {
            rp: Rp {
                id: 1,
                ..Rp::default()
            },
            ..Request::default()
        }]));
        stream.write_all(&request.repeat(requests)).ok();
        scene.pce.expect("127.0.0.7 is not reading");
        scene.carries_on();
    }
}

#[test]
fn a_second_connection_is_refused_and_the_first_kept() {
    let scene = Scene::new("");
    assert_eq!(rest(scene.connect("127.0.0.2")), "2006000c0d10000800000901");
    scene.carries_on();
}

#[test]
fn sessions_and_lsps_have_limits() {
    let mut scene = Scene::new("max-sessions = 1");
    assert_eq!(rest(scene.connect("127.0.0.7")), "");
    scene.pce.expect("refused 127.0.0.7: max-sessions is 1");
    scene.carries_on();

    let mut scene = Scene::new("[settings]\nmax-lsps = 1");
    let lab = Lab::new();
    let mut pcc = lab.pcc("127.0.0.7", scene.address, "");
    scene.pce.expect("127.0.0.7 is synchronised");
    pcc.say("create a 192.0.2.9 16009\ncreate b 192.0.2.9 16009");
    pcc.expect("resource limit exceeded");
    scene.pce.expect("the session with 127.0.0.7 is down");
}
