//! What passes between the program and its user: files in, results out, and errors that name their place.

mod error;
mod json;
pub mod message;
pub mod output;
pub mod settings;
mod source;
pub mod text;
mod toml;

pub use self::error::{Error, Invalid, Key};
pub use self::source::{Source, name_of, open, read_bytes};
pub use self::toml::Layers;
