//! The problem as validated values.

mod catalog;
mod machines;
mod schedule;
mod times;

pub use catalog::{Catalog, Machine};
pub use machines::Machines;
pub use schedule::Schedule;
pub use times::Times;
