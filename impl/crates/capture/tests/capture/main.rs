//! Reading captures and pasted bytes.

mod forms;
mod pasted;
mod reading;
