//! Results as text for people. Each leads with the decision.

mod compare;
mod estimate;
mod phrases;
mod plan;
mod schedule;
mod table;
mod values;

pub use compare::compare;
pub use estimate::estimate;
pub use phrases::longest_job;
pub use plan::plan;
pub use schedule::schedule;
pub use table::table;
pub use values::{counted, number, printable};
