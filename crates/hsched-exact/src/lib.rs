//! Proven optima and lower bounds.

mod budget;
mod check;
mod solver;

pub use budget::Budget;
pub use check::check;
pub use solver::{Solution, Solver, TOLERANCE};
