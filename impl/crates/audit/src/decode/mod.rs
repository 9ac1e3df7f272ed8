//! Decodes each message and cuts it into items, with no knowledge of its session.

pub mod batch;
pub mod encoding;
pub mod grounds;
pub mod item;
pub mod route;
