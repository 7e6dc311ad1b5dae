//! The two-stage scheduling problem of Dempster et al. (1981), and its heuristics.
//!
//! First acquire machines, knowing only the law of the processing times. Then the times are
//! revealed and the jobs are scheduled. The cost is that of the machines plus the makespan.
//!
//! ```
//! use hsched_core::{Problem, Times, Workload, acquire, guarantee, schedule};
//!
//! // Seven jobs of 1 to 7 time units; a machine costs as much as 3 units of delay.
//! let workload = Workload::drawn("int:1,7".parse()?, "7".parse()?);
//! let problem = Problem::identical(workload, 3.0)?;
//!
//! let fleet = acquire::heuristic(&problem)?;
//! assert_eq!(fleet.size(), 3);
//! assert!(guarantee::ratio(&problem).is_some_and(|ratio| ratio < 1.36));
//!
//! let times = Times::new(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])?;
//! assert_eq!(schedule::list(times, fleet.machines()).makespan(), 12.0);
//! assert_eq!(schedule::lpt(times, fleet.machines()).makespan(), 10.0);
//! # Ok::<(), hsched_core::Error>(())
//! ```
//!
//! The feature `formats` adds readers for files of run times and for catalogs.
#![deny(missing_docs)]

pub mod acquire;
mod error;
mod forecast;
#[cfg(feature = "formats")]
pub mod formats;
pub mod guarantee;
mod law;
pub mod limits;
mod model;
pub mod schedule;
mod workload;

pub use error::{Error, Result};
pub use forecast::{Forecast, ForecastKind, Runs, Surprise};
pub use law::{JobCount, Law};
pub use model::{
    Billing, Catalog, Fleet, Machine, MachineType, Machines, Mix, Needs, PaidWhile, PriceList,
    Problem, Rule, Schedule, Supply, Terms, Times,
};
pub use workload::Workload;
// For `hsched-mc`; it is not part of the supported interface.
#[doc(hidden)]
pub use {
    law::word::SplitMix,
    model::{Kind, Parts, Room},
    workload::{Demand, Table, importance},
};
