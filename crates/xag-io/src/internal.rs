//! What only the other xag crates need. They pin this crate's exact version, and nothing here is
//! promised to anyone else.

use std::io::Read;

use crate::decode::{decode, read_at_most};
use crate::error::Error;
use crate::limits::MAX_CIRCUIT_BYTES;
pub use crate::write::json::without_inner_inverters;

/// The text of a file, in any of the encodings and with any of the line ends that the readers take.
pub fn read_text(source: impl Read) -> Result<String, Error> {
    Ok(decode(&read_at_most(source, MAX_CIRCUIT_BYTES)?)?.into_owned())
}
