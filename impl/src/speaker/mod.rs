//! What both speakers share: their inputs, outputs and settings.
//!
//! An error is written as its type and value, so 24/1 is a PCErr of type 24 and value 1.
//!
//! # What a speaker keeps and repeats
//!
//! The speakers have no procedures for SR Policy, so their Opens announce no association type, colour, algorithm,
//! multipath or RELAX. They keep what a peer sends all the same, and repeat it as follows.
//!
//! | Part of an LSP | In a PCE's PCUpd | In a PCC's reports |
//! | --- | --- | --- |
//! | LSPA, BANDWIDTH, METRIC, IRO, objective function | As last reported, unless the operator's route gives it. TLVs inside are dropped. | As in the last request with a path |
//! | The A flag | As last reported | Set, except for an entry |
//! | ASSOCIATION | Each group, until it is reported with R | Each group, until a PCUpd has it with R. The answer has it with R too. |
//! | Colour | As last reported | As last given |
//! | Binding SID | Each value, until it is reported with R. None goes beside the P flag. | None, since the PCC allocates none |
//! | Further paths | As last reported, unless the LSP is rerouted | None, since the PCC installs only the first |
//! | Vendor information, and anything unknown | None | None |
//!
//! An update takes an attribute away only if its route is [`Route::exact`]. In the RFC dialect, a PCE stores a
//! reported ERO that mixes kinds of hop or has a bad label. It gives that LSP no Path Segment, since the PCC would
//! have to refuse the PCUpd.
//!
//! In the RFC dialect an Open has SR-PCE-CAPABILITY twice: as a sub-TLV, and directly in the OPEN object for early
//! implementations (RFC 8664 Appendix A).
//!
//! # A refused message changes nothing
//!
//! Each request, report or reply of a message stands or falls on its own, except that in the draft dialect one
//! unrecognised ERO refuses them all. After a PCErr the speaker is as it was, with these exceptions:
//!
//! - The rule may close the session. So does a refused report during synchronisation, which also draws 20/1.
//! - An unknown message or request counts towards its limit.
//! - A refused report or reply that answers a request ends that request.
//! - A PCE records a report that revokes a PCE-initiated LSP, though it answers 19/7. It also records one whose
//!   request for a Path Segment it cannot meet.
//!
//! # Nothing is removed on a partial understanding
//!
//! The speakers know only the instructions for Path Segments. Any other CCI or FEC object makes a message one about
//! a label or a SID, and never about its LSP. On a session without PCECC it draws 19/16 and Close.
//!
//! | Message | Answer |
//! | --- | --- |
//! | A PCInitiate with R and such an instruction | 19/18 |
//! | Any other PCInitiate or PCUpd with one | 31/3 |
//! | A report with one | It is ignored, so it ends no synchronisation or request and removes no LSP. |
//! | A deletion with an unknown object, other than a new type of BANDWIDTH, METRIC or LSPA | 24/1 |
//! | A deletion of all LSPs with any unknown object, or with an extension's | 24/1 |
//! | A report with R and unreadable LSP-IDENTIFIERS, of an LSP that has an LSP ID | 20/1 |
//!
//! # Where the documents name no answer
//!
//! | Case | Answer |
//! | --- | --- |
//! | A message that only the other role takes | 2/0, as for an unknown message |
//! | A PCInitiate without the I flag in both Opens | 24/1 |
//! | A creation whose hops are not of its setup type | 24/1 |
//! | The first report of an LSP has no name | 10/8 |
//! | A PCUpd with an unsupported setup type, in the draft dialect | 21/1 and Close, as in RFC 8408 |
//! | A deletion, claim or empty update without PATH-SETUP-TYPE | It applies to an LSP of any type. |
//! | A PCUpd with an empty ERO | The LSP keeps its path and attributes. |
//! | A Path Segment that is the path's last hop is withdrawn or changed | The hop goes too, unless it is the only one. |
//! | A value that was asked for as "any" happens to equal the last hop | The PCE asks for another. |
//! | An instruction with an index, or with a setup type other than SR | 31/3 |
//! | A PCRep for a request of this session that has ended | The PCC drops it. Any other unknown Request-ID draws 8/0. |
//!
//! Where the answer can change a verdict, it is one of the [readings](crate::spec::reading). Those do not follow
//! the dialect. For example, a deletion of all LSPs has the scope of RFC 8281 in the draft dialect too, unless
//! `delete-all-scope` is `literal`.
//!
//! # Limits
//!
//! | What | Limit | Past it |
//! | --- | --- | --- |
//! | Hops and metrics of a route | 128 | A PCC sends 24/1 or reports a failed update, and a PCE sends 20/1. |
//! | Octets of an LSP's associations, binding SIDs and further paths | 16,384 | 24/1, or 20/1 |
//! | Octets of a name | 1,024 | 24/1, or 20/1 |
//! | A PCC's `max_initiated` | 1,000,000 | 19/6 |
//! | A PCC's `max_rate` | None | 19/10 |
//! | A PCE's `max_lsps`, for each PCC | 1,000,000 | Notification 4/1 and Close |
//! | A PCE's `max_pending`, for each PCC | 1,024 | Requests wait their turn, in order. |
//! | Unknown messages, or unknown requests and replies | 4 in any minute | Close, with reason 5 or 4 |

mod config;
mod extras;
mod ids;
mod index;
mod io;
mod notice;
mod pool;
mod route;
mod step;

pub(crate) use config::Shared;
pub use config::{Features, SegmentRange, SessionConfig, Support};
pub(crate) use extras::Extras;
#[doc(hidden)]
pub use ids::{Counter, NewIds};
pub(crate) use index::Index;
pub use io::{Input, Output, Outputs, PeerId, Timer};
pub use notice::{LspEvent, Notice, Reason, Task};
pub(crate) use pool::{Pool, meets};
pub(crate) use route::name_fits;
pub use route::{MAX_HOPS, MAX_NAME, Route};
pub(crate) use step::{in_dialect, require};
