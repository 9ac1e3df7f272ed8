//! What both speakers share: their inputs, outputs and settings.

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
