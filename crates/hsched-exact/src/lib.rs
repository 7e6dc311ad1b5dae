//! The verifier of hsched: proven optima and lower bounds for both stages.
//!
//! [`Solver`] finds the optimal makespan C* of known times, or a schedule and a proven bound when
//! its budget runs out. [`certify`] writes a proof of that answer, which [`verify`] checks.
//! [`Enumeration`] solves a whole two-stage problem with a finite law.
//!
//! ```
//! use hsched_core::{Machines, Problem, Times, Workload};
//! use hsched_exact::{Budget, Enumeration, Solver};
//!
//! let times = Times::new(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])?;
//! let solution = Solver::new().solve(times, &Machines::identical(3)?, Budget::default());
//! assert!(solution.optimal);
//! assert_eq!(solution.schedule.makespan(), 10.0);
//!
//! // Eight throws of a die, at a cost of 1.5 a machine.
//! let problem = Problem::identical(Workload::drawn("int:1,6".parse()?, "8".parse()?), 1.5)?;
//! let (fleet, expected) = &Enumeration::new(&problem)?.ranked_fleets()?[0];
//! assert_eq!(fleet.size(), 4);
//! assert!((expected.cost - 13.695409).abs() < 1e-6);
//! # Ok::<(), hsched_core::Error>(())
//! ```
//!
//! The features `milp` and `highs` add an integer program as a second opinion.
#![deny(missing_docs)]

mod bounds;
mod budget;
mod certificate;
mod check;
mod expectation;
pub mod fleets;
#[cfg(feature = "milp")]
mod milp;
mod rules;
mod search;
mod solver;
mod stage;
mod verify;

pub use budget::Budget;
pub use certificate::{Certificate, certify};
pub use check::check;
pub use expectation::{Enumeration, Expected};
#[cfg(feature = "milp")]
pub use milp::solve_milp;
pub use rules::{AnyRule, Order, Promises, Scheduler};
pub use solver::{Solution, Solver, TOLERANCE};
pub use stage::{Backlog, Foresight, Outcome, Policy, SecondStage};
pub use verify::{MAX_CERTIFICATE_BYTES, Rejection, Verified, verify};
