//! One file for each command.

pub mod compare;
pub mod estimate;
pub mod plan;
pub mod schedule;
