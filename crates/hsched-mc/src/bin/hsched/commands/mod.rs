//! One file for each command.

pub mod batch;
pub mod compare;
pub mod estimate;
pub mod merge;
pub mod plan;
pub mod schedule;
