//! An independent check of a schedule. It shares no code with the solvers.

use hsched_core::{Error, Machines, Result, Times};

use crate::TOLERANCE;

/// Checks that `assignment` gives every job one of the machines, counted from 0, and that the
/// last of them ends at `makespan`, within [`TOLERANCE`].
///
/// ```
/// use hsched_core::{Machines, Times};
///
/// let (times, machines) = (Times::new(&[3.0, 2.0, 2.0])?, Machines::identical(2)?);
/// assert!(hsched_exact::check(times, &machines, &[0, 1, 1], 4.0).is_ok());
/// assert!(hsched_exact::check(times, &machines, &[0, 0, 1], 4.0).is_err());
/// assert!(hsched_exact::check(times, &machines, &[0, 1, 2], 3.0).is_err());
/// assert!(hsched_exact::check(times, &machines, &[0, 1], 3.0).is_err());
/// # Ok::<(), hsched_core::Error>(())
/// ```
pub fn check(times: Times, machines: &Machines, assignment: &[usize], makespan: f64) -> Result<()> {
    let wrong = |why: String| Error::Invalid(format!("the schedule is wrong: {why}"));
    if assignment.len() != times.len() {
        return Err(wrong(format!("it places {} jobs of {}", assignment.len(), times.len())));
    }
    let mut ends = vec![0.0; machines.count()];
    for (job, &machine) in assignment.iter().enumerate() {
        let missing = || wrong(format!("job {} is on a machine that does not exist", job + 1));
        *ends.get_mut(machine).ok_or_else(missing)? += times[job] / machines.speed(machine);
    }
    let last = ends.into_iter().fold(0.0, f64::max);
    if (last - makespan).abs() <= TOLERANCE * last {
        Ok(())
    } else {
        Err(wrong(format!("it ends at {last}, not at {makespan}")))
    }
}
