//! Groups of flags that the commands share, and their way to a validated problem.

mod files;
mod fleet;
mod problem;
mod sampling;
pub mod value;

pub use files::{FileArgs, Inputs, label};
pub use fleet::FleetArgs;
pub use problem::ProblemArgs;
pub use sampling::SamplingArgs;
