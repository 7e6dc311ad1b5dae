//! The variant of m^LB that minds the longest job.

use super::identical::first_not_worth_adding_to;
use crate::{Error, Fleet, Problem, Result};

/// The identical machines that minimise cm + E max{p_max, P/m}.
///
/// With list scheduling their expected cost is under twice the optimum. The mean has no closed
/// form, so it is taken over `scenarios`: a weight, P and p_max for each, enumerated or sampled.
///
/// ```
/// use hsched_core::{Problem, Workload, acquire};
///
/// // One job of 50 among 50 jobs of 1: m^LB is 10, but a third machine is already useless.
/// let times = [vec![[50.0]], vec![[1.0]; 50]].concat();
/// let problem = Problem::identical(Workload::recorded(times, 0.0)?, 1.0)?;
/// assert_eq!(acquire::variant(&problem, &[(1.0, 100.0, 50.0)])?.size(), 2);
/// # Ok::<(), hsched_core::Error>(())
/// ```
pub fn variant(problem: &Problem, scenarios: &[(f64, f64, f64)]) -> Result<Fleet> {
    let total_weight: f64 = scenarios.iter().map(|scenario| scenario.0).sum();
    if !total_weight.is_normal() || total_weight < 0.0 {
        return Err(Error::Invalid("the variant needs scenarios with a positive weight".into()));
    }
    first_not_worth_adding_to(problem, |machines| {
        let saving = |&(weight, total, longest): &(f64, f64, f64)| {
            let delay =
                |machines: usize| problem.terms().delay(longest.max(total / machines as f64));
            weight * (delay(machines) - delay(machines + 1))
        };
        scenarios.iter().map(saving).sum::<f64>() / total_weight
    })
}
