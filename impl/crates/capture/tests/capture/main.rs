//! Reading captures and pasted bytes.

mod pasted;
mod reading;
