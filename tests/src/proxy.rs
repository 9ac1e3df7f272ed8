//! Makes a faulty peer of a correct speaker, by standing before it and changing what passes.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread::spawn;

use pcep_proto::wire::{Codec, ErrorCode, ErrorReport, Message, Pdu, StreamDecoder};

use crate::running::connect_from;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    ToSpeaker,
    FromSpeaker,
}

pub enum Disposition {
    Pass,
    Drop,
    /// It goes no further, and its sender gets PCErr 10/11.
    Refuse,
    /// It goes no further, and the connection ends.
    HangUp,
}

type Hook = dyn FnMut(Direction, &mut Message) -> Disposition + Send;

pub struct Fault {
    hook: Mutex<Box<Hook>>,
    /// A read that ends inside a message ends the connection.
    pub needs_whole_reads: bool,
    /// Each connection reaches the speaker from an address of its own.
    pub forgets_addresses: bool,
}

impl Fault {
    pub fn new(hook: impl FnMut(Direction, &mut Message) -> Disposition + Send + 'static) -> Self {
        Self {
            hook: Mutex::new(Box::new(hook)),
            needs_whole_reads: false,
            forgets_addresses: false,
        }
    }

    pub fn none() -> Self {
        Self::new(|_, _| Disposition::Pass)
    }

    /// Decides the fate of the messages that go one way.
    pub fn on(
        way: Direction,
        mut hook: impl FnMut(&mut Message) -> Disposition + Send + 'static,
    ) -> Self {
        Self::new(move |going, message| {
            if going == way {
                hook(message)
            } else {
                Disposition::Pass
            }
        })
    }

    /// Changes what the messages that go one way say.
    pub fn edits(way: Direction, mut edit: impl FnMut(&mut Pdu) + Send + 'static) -> Self {
        Self::on(way, move |message| {
            if let Ok(before) = Codec::default().parse(message) {
                let mut pdu = before.clone();
                edit(&mut pdu);
                if pdu != before {
                    *message = Codec::default().compose(&pdu);
                }
            }
            Disposition::Pass
        })
    }

    /// Listens, and passes each connection on. `first` is the way from whoever connects.
    pub fn stand_before(self, to: SocketAddr, first: Direction) -> SocketAddr {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (address, fault) = (listener.local_addr().unwrap(), Arc::new(self));
        let second = match first {
            Direction::ToSpeaker => Direction::FromSpeaker,
            Direction::FromSpeaker => Direction::ToSpeaker,
        };
        spawn(move || {
            for number in 1..=u8::MAX {
                let (near, from) = listener.accept().unwrap();
                let source = match fault.forgets_addresses {
                    true => Ipv4Addr::new(127, 7, 7, number).into(),
                    false => from.ip(),
                };
                let Ok(far) = connect_from(source, to) else {
                    return;
                };
                near.set_nodelay(true).unwrap();
                for (way, from, to) in [(first, &near, &far), (second, &far, &near)] {
                    let (from, to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
                    let fault = fault.clone();
                    spawn(move || {
                        fault.pump(way, &from, &to).ok();
                        to.shutdown(Shutdown::Write).ok();
                    });
                }
            }
        });
        address
    }

    fn pump(
        &self,
        way: Direction,
        mut from: &TcpStream,
        mut to: &TcpStream,
    ) -> std::io::Result<()> {
        let codec = Codec::default();
        let (mut decoder, mut chunk) = (StreamDecoder::new(codec), [0; 1 << 16]);
        loop {
            match decoder.next_message() {
                Ok(Some(mut message)) => {
                    let fate = self.hook.lock().unwrap()(way, &mut message);
                    let malformed = Pdu::Error(ErrorReport::new(ErrorCode::new(10, 11)));
                    match fate {
                        Disposition::Pass => to.write_all(&codec.encode(&message).unwrap())?,
                        Disposition::Refuse => {
                            from.write_all(&codec.encode_pdu(&malformed).unwrap())?
                        }
                        Disposition::Drop => {}
                        Disposition::HangUp => return from.shutdown(Shutdown::Both),
                    }
                }
                Ok(None) if self.needs_whole_reads && !decoder.pending().is_empty() => {
                    return Ok(());
                }
                Ok(None) => match from.read(&mut chunk)? {
                    0 => return Ok(()),
                    length => decoder.push(&chunk[..length]),
                },
                Err(_) => {
                    to.write_all(decoder.pending())?;
                    return std::io::copy(&mut from, &mut to).map(drop);
                }
            }
        }
    }
}
