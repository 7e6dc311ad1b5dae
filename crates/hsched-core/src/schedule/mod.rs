//! Second-stage heuristics: the times are known, and each job gets a machine.

mod bound;
mod cluster;
mod improve;
mod list;
mod lpt;
mod multifit;
mod order;
mod soonest;

pub use bound::lower_bound;
pub use cluster::{Cluster, on_one_machine};
pub use improve::improve;
pub(crate) use improve::improved;
pub use list::{ListScheduler, free_time_key, list, list_in_order};
pub use lpt::{lpt, lpt_resuming};
pub use multifit::multifit;
pub use order::LongestFirst;
