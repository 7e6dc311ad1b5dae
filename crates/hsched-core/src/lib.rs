//! The two-stage problem and its heuristics.
#![deny(missing_docs)]

mod error;
#[cfg(feature = "formats")]
pub mod formats;
pub mod limits;
mod model;
pub mod schedule;

pub use error::{Error, Result};
pub use model::*;
