//! Proofs of a lower bound that anyone can check.
//!
//! The solver's own reasoning is not recorded. A proof is searched for afresh, once the bound to
//! prove is known, with only the two rules that [`verify`] knows.

mod halves;
mod json;
mod numbers;
mod pricing;
mod tree;
mod waste_lp;

use hsched_core::limits::ends_by;
use hsched_core::{Error, Machines, Result, Schedule, Times};
use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use self::json::{Step, Text};
use self::numbers::{Fraction, Numbers, fraction};
use crate::budget::Meter;
use crate::search::Instance;
use crate::{Budget, Rejection, TOLERANCE, verify};

/// How far a proof may stay below a rounded bound. The solver leaves 0.9 of the tolerance itself,
/// and the last hundredth is for those who compare the result in floats.
const SHORTFALL: f64 = 0.99 * TOLERANCE;
/// The work for each job and machine of starting a proof, writing it and checking it.
const WORK_OF_AN_ATTEMPT: usize = 100;

/// A schedule with a proof of a lower bound, as [`certify`] writes it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// The text that [`verify`] takes.
    pub json: String,
    /// The bound that it proves.
    pub lower_bound: f64,
    /// When its schedule ends.
    pub makespan: f64,
    /// Whether the two are exactly equal.
    pub optimal: bool,
    /// Whether it proves the bound that was asked for, to within [`TOLERANCE`] if that is rounded.
    pub complete: bool,
    /// Why [`verify`] will refuse it, if the jobs alone are past its limits.
    pub too_large: Option<String>,
}

impl Certificate {
    /// Whether a file that begins with these bytes was written by [`certify`].
    #[doc(hidden)]
    pub fn begins(start: &[u8]) -> bool {
        let mut packed = start.iter().filter(|byte| !byte.is_ascii_whitespace());
        json::OPENING.as_bytes().iter().all(|byte| packed.next() == Some(byte))
    }
}

/// Writes down a schedule, with a proof that none ends before `lower_bound`. Machines are counted
/// from 0, and a bound at or above the makespan asks for a proof that the schedule is optimal.
///
/// If the budget runs out or the bound is false, the certificate has the best bound that could be
/// proved. Where the solver would round the numbers, it stays within [`TOLERANCE`] of the bound.
///
/// ```
/// use hsched_core::{Machines, Times};
/// use hsched_exact::{Budget, Solver, certify, verify};
///
/// let (times, machines) = (Times::new(&[0.3, 0.3, 0.2, 0.2, 0.2])?, Machines::identical(3)?);
/// let solution = Solver::new().solve(times, &machines, Budget::default());
/// let assignment = solution.schedule.assignment();
/// let certificate = certify(times, &machines, assignment, solution.lower_bound, Budget::default())?;
///
/// let verified = verify(&certificate.json)?;
/// assert!(verified.optimal && verified.lower_bound == 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn certify(
    times: Times,
    machines: &Machines,
    assignment: &[usize],
    lower_bound: f64,
    budget: Budget,
) -> Result<Certificate> {
    let schedule = Schedule::new(times, machines, assignment.to_vec())?;
    if lower_bound.is_nan() {
        return Err(Error::Invalid("the lower bound to prove must be a number, not NaN".into()));
    }
    let numbers = Numbers::new(times, machines);
    let makespan = numbers.makespan(assignment);
    let goal = if makespan.is_zero() || lower_bound <= 0.0 {
        Fraction::zero()
    } else if !ends_by(schedule.makespan(), lower_bound, times.len()) {
        nearly(&numbers, numbers.deadline(lower_bound).min(makespan.clone()))
    } else if is_solved_exactly(times, machines, &numbers) {
        makespan.clone()
    } else {
        nearly(&numbers, makespan.clone())
    };
    let write = |bound: &Fraction, proof: &Step| {
        let lower_bound = &(bound * &numbers.unit);
        let json = Text { times, machines, assignment, lower_bound, proof }.to_string();
        let too_large = match verify(&json) {
            Ok(_) => None,
            Err(Rejection::TooLarge(why)) => Some(why),
            Err(fault) => {
                return Err(Error::Internal(format!(
                    "a certificate failed its check, which is a bug in hsched: {fault}"
                )));
            }
        };
        Ok(Certificate {
            json,
            lower_bound: nearest_float(lower_bound),
            makespan: nearest_float(&(&makespan * &numbers.unit)),
            optimal: *bound == makespan,
            complete: *bound >= goal,
            too_large,
        })
    };

    // The goal comes first. If that fails, bisection looks for a bound that is easier to prove.
    let (sums_bound, sums_proof) = from_sums(&numbers);
    let (mut proved, mut highest, mut tried) = (sums_bound.clone(), goal.clone(), goal.clone());
    let (mut best, mut meter) = (None, Meter::new(budget));
    let mut share = meter.left() / 4 * 3;
    while proved < tried && meter.allow(share) {
        meter.spend(WORK_OF_AN_ATTEMPT * (times.len() + machines.count()));
        let proof = tree::refute(&numbers, numbers.rooms(&tried), &mut meter);
        let bound = numbers.rounded_up(&tried);
        match proof.map(|proof| write(&bound, &proof)).transpose()? {
            Some(written) if written.too_large.is_none() => (best, proved) = (Some(written), bound),
            _ => highest = numbers.rounded_down(&tried),
        }
        if proved >= &highest * (Fraction::one() - fraction(SHORTFALL)) {
            break;
        }
        tried = (&proved + &highest) / BigUint::from(2_u8);
        meter.allow(u64::MAX);
        share = meter.left() / 3;
    }
    best.map_or_else(|| write(&sums_bound, &sums_proof), Ok)
}

/// The bound that stands for a rounded one.
fn nearly(numbers: &Numbers, bound: Fraction) -> Fraction {
    numbers.rounded_up(&(bound * (Fraction::one() - fraction(SHORTFALL))))
}

fn is_solved_exactly(times: Times, machines: &Machines, numbers: &Numbers) -> bool {
    let sorted: Vec<f64> = numbers.order.iter().map(|&job| times[job]).collect();
    times.longest() >= f64::MIN_POSITIVE && Instance::new(&sorted, machines).is_exact()
}

/// The bound that takes no search: all jobs on all machines, or the k longest on the k fastest.
fn from_sums(numbers: &Numbers) -> (Fraction, Step) {
    let Numbers { times, speeds, order, .. } = numbers;
    if order.is_empty() {
        return (Fraction::zero(), Step::Times);
    }
    let (mut bound, mut longest) = (Fraction::new(times.iter().sum(), speeds.iter().sum()), 0);
    let (mut work, mut speed) = (BigUint::ZERO, BigUint::ZERO);
    for (count, (&job, next)) in (1..).zip(order.iter().zip(numbers.fastest_first())) {
        (work, speed) = (work + &times[job], speed + next);
        if &work * bound.denom() > &speed * bound.numer() {
            (bound, longest) = (Fraction::new_raw(work.clone(), speed.clone()), count);
        }
    }
    // At the best k, none of those jobs fits a slower machine.
    let proof = match &order[..longest] {
        [] => Step::Times,
        [job] => Step::Job(*job, Vec::new()),
        jobs => Step::Prices(jobs.iter().map(|&job| (job, times[job].clone())).collect()),
    };
    (numbers.rounded_up(&bound), proof)
}

fn nearest_float(value: &Fraction) -> f64 {
    let (above, below) = value.clone().into_raw();
    BigRational::new_raw(above.into(), below.into()).to_f64().expect("a denominator above zero")
}
