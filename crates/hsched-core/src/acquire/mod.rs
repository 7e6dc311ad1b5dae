//! First-stage heuristics: which machines to get before the times are known.

mod backlog;
mod greedy;
mod identical;
mod priced;
mod relaxation;
mod variant;

pub use relaxation::{approximation, relaxed_cost, relaxed_delay};
pub use variant::variant;

use crate::{Fleet, Problem, Result, Supply};

/// The paper's first stage: m^LB on identical machines, and the greedy M^G on a catalog.
///
/// Both minimise [`relaxed_cost`], m^LB over every size and M^G over the prefixes of the catalog
/// by cost per speed. With a due date that is the paper's integral equation, and with rent the
/// same relaxation of the recourse model. Over several periods it counts the backlog. From a price
/// list it takes the types in order of their price of work. Where jobs have needs, the work is
/// their slot-time, and machines are added until every job can be held.
///
/// ```
/// use hsched_core::{Problem, Workload, acquire};
///
/// let workload = Workload::drawn("const:1".parse()?, "100".parse()?);
/// assert_eq!(acquire::heuristic(&Problem::identical(workload, 0.7)?)?.size(), 12);
/// # Ok::<(), hsched_core::Error>(())
/// ```
pub fn heuristic(problem: &Problem) -> Result<Fleet> {
    let fleet = match problem.supply() {
        Supply::Identical(_) => identical::fleet(problem),
        Supply::Catalog(catalog) => greedy::fleet(problem, catalog),
        Supply::Prices(list) => priced::fleet(problem, list),
    };
    problem.holding(fleet?)
}

/// Costs closer than this share of their size are a tie, which goes to the smaller fleet.
const TIE: f64 = 1e-12;
