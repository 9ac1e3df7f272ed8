//! Decodes each message and cuts it into items, with no knowledge of its session.

pub mod encoding;
pub mod item;
pub mod reading;
pub mod route;
