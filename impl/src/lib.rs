//! PCEP without I/O.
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

pub mod pcc;
pub mod pce;
mod session;
pub mod speaker;
pub mod spec;

pub mod wire;
