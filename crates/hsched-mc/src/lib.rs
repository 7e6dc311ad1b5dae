//! Choose machines before the jobs' times are known: sampling, statistics and planning.
//!
//! ```
//! use hsched_core::{Problem, Rule, Workload};
//! use hsched_mc::Planner;
//!
//! // 200 jobs of 10 on average; a machine is worth 20 of waiting.
//! let problem = Problem::identical(Workload::drawn("exp:10".parse()?, "200".parse()?), 20.0)?;
//! let plan = Planner::new(&problem).rule(Rule::Lpt).plan()?;
//! assert_eq!(plan.recommended.machines, 10);
//! assert!(plan.recommended.cost.high < plan.heuristic.cost.low);
//! assert!(plan.gap < 0.005);
//! # Ok::<(), hsched_core::Error>(())
//! ```
//!
//! A [`Planner`] asks three questions, which are also functions. [`plan`] recommends a fleet and
//! bounds its distance from the optimum, [`estimate`] prices a given fleet, and [`compare`] sets the
//! heuristic of Dempster et al. (1981) beside the exact optimum. [`backtest`] checks forecasts
//! against past runs. All run on the current Rayon pool, and their digits do not depend on its size.
//!
//! | feature | adds |
//! | --- | --- |
//! | `request` | the command's settings as plain data, with its files, text and HTML |
//! | `batch` | grids of requests that are saved as they go |
//! | `cli`, `milp` (default) | the `hsched` command, and its integer program |
//! | `python` | the module that the Python package is built on |
#![deny(missing_docs)]

mod backtest;
#[cfg(feature = "batch")]
pub mod batch;
mod budget;
mod choice;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod compare;
mod effort;
mod estimate;
mod kernel;
mod plan;
mod planner;
#[cfg(feature = "python")]
mod python;
#[cfg(feature = "request")]
mod render;
#[cfg(feature = "request")]
pub mod request;
mod sampling;
mod select;
mod simulation;
mod stats;
mod stream;
#[cfg(feature = "request")]
mod timetable;
mod tradeoff;
mod tuning;
mod warnings;
mod work;

pub use backtest::{Achieved, Backtest, Passed, SizedRun, Sizing, TestedRun, Trial, backtest};
pub use choice::{Choice, Percentiles, Period, Rent, Utilization};
pub use compare::{Comparison, Loss, Method, Relaxation, compare, compare_own, variant};
pub use estimate::{Evaluation, estimate, estimate_together, samples};
pub use hsched_exact::{Promises, Scheduler};
pub use plan::{Bottleneck, GapParts, Limits, Plan, QueueGain, plan};
pub use planner::Planner;
pub use sampling::{Effort, MAX_REPLICATIONS, Progress, Sampling};
pub use select::{Deadline, DeadlineSearch, Foreseen, Information};
pub use simulation::Sample;
pub use stats::Estimate;
pub use stream::stream;
pub use tradeoff::{Tradeoff, tradeoff};
