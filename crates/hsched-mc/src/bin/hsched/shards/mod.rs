//! From named jobs to a timetable that every runner computes alike.

mod jobs;
mod timetable;

pub use jobs::Jobs;
pub use timetable::{Placed, Timetable};
