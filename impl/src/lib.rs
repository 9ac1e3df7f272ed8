//! PCEP without I/O. Nothing in this crate opens a socket, reads a clock, starts a thread or draws a
//! random number. A [`Pcc`](pcc::Pcc) or a [`Pce`](pce::Pce) is a plain value: you give it an
//! [`Input`](speaker::Input), and carry out the [`Output`](speaker::Output)s that come back, in order.
//! The same inputs always give the same outputs, so the code that a model checker explores is the
//! code that runs on a socket.
//!
//! # Speakers
//!
//! Here a PCE and a PCC are joined by a queue of bytes, and the PCE creates an LSP.
//!
//! ```
//! use std::collections::VecDeque;
//!
//! use pcep_proto::pcc::{self, Control, Pcc};
//! use pcep_proto::pce::{self, Pce};
//! use pcep_proto::speaker::{Input, Output, PeerId, Route};
//! use pcep_proto::wire::{Codec, Ero, Label, SetupType};
//!
//! let (router, controller) = (PeerId("192.0.2.1".parse()?), PeerId("192.0.2.100".parse()?));
//! let mut pcc = Pcc::new(pcc::Config::new(router.0));
//! let mut pce = Pce::new(pce::Config::default());
//! let codec = Codec::default();
//!
//! // The command waits until the router has connected and synchronised.
//! let labels = [16001, 16002].map(|n| Label::new(n).unwrap());
//! let create = pce::Command::Create {
//!     pcc: router,
//!     name: "blue".into(),
//!     destination: "192.0.2.9".parse()?,
//!     route: Route::new(SetupType::SR, Ero::from_labels(codec.dialect, labels)),
//!     segment: None,
//! };
//! let mut to_do = VecDeque::new();
//! to_do.extend(pce.handle(Input::Command(create)).items);
//! to_do.extend(pce.handle(Input::Connected { peer: router, session_id: 1 }).items);
//! to_do.extend(pcc.handle(Input::Connected { peer: controller, session_id: 1 }).items);
//!
//! while let Some(output) = to_do.pop_front() {
//!     // A real caller also runs the timers, closes connections and reads the notices.
//!     let Output::Send { to, message } = output else { continue };
//!     let message = codec.decode(codec.encode(&message)?)?;
//!     let outputs = if to == router {
//!         pcc.handle(Input::Received { peer: controller, message })
//!     } else {
//!         pce.handle(Input::Received { peer: router, message })
//!     };
//!     to_do.extend(outputs.items);
//! }
//!
//! let (id, lsp) = pcc.lsp(&"blue".into()).expect("the router has it");
//! assert_eq!(lsp.control, Control::Delegated(controller));
//! assert_eq!(pce.lsp(router, &"blue".into()).map(|(id, _)| id), Some(id));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Messages
//!
//! [`wire`] turns bytes into messages and back, and can be used on its own. Here a controller takes
//! a report as TCP delivers it, and moves the LSP to a new path.
//!
//! ```
//! use pcep_proto::wire::{Codec, Ero, Label, Lsp, Pdu, SetupType, Srp, SrpId, StreamDecoder, Update};
//!
//! let codec = Codec::default();
//! let mut stream = StreamDecoder::new(codec);
//! stream.push(b"\x20\x0a\x00\x18\x20\x10\x00\x10\x00\x00");
//! assert_eq!(stream.next_message()?, None);
//! stream.push(b"\x70\x01\x00\x11\x00\x04blue\x07\x10\x00\x04");
//! let message = stream.next_message()?.expect("the rest has arrived");
//!
//! // A message that breaks its grammar gives an error that knows the PCErr to answer with.
//! let pdu = codec.parse(&message)?;
//! assert_eq!(codec.summary(&pdu).to_string(), r#"PCRpt plsp=7 D "blue""#);
//!
//! let Pdu::Report(reports) = pdu else { unreachable!() };
//! let update = Pdu::Update(vec![Update {
//!     srp: Srp { id: SrpId::FIRST, setup_type: Some(SetupType::SR), remove: false },
//!     lsp: Lsp { plsp_id: reports[0].lsp.plsp_id, delegate: true, ..Lsp::default() },
//!     ero: Ero::from_labels(codec.dialect, [16001, 16002].map(|n| Label::new(n).unwrap())),
//!     ..Update::default()
//! }]);
//! let bytes = codec.encode_pdu(&update)?;
//! assert_eq!(bytes[..4], [0x20, 11, 0, 52]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
pub mod judge;
pub mod pcc;
pub mod pce;
mod session;
pub mod speaker;
pub mod spec;

pub mod wire;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
