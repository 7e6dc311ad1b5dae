//! Second-stage heuristics: the times are known, and each job gets a machine.

mod list;

pub use list::{ListScheduler, list};
