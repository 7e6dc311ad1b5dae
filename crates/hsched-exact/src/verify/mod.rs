//! The check of a certificate, in exact arithmetic. It uses nothing from the rest of this crate.
//!
//! If a schedule ended before `lower_bound`, each machine's load would fit its *room*. A proof
//! shows that the jobs do not fit the rooms. `docs/solver.md` has the format.

mod knapsack;
mod limits;
mod read;

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use serde_json::value::RawValue;

use self::knapsack::Load;
pub use self::limits::MAX_CERTIFICATE_BYTES;
use self::limits::{MAX_DEPTH, MAX_VALUES, READING, Work, within};
use self::read::{Fields, Step};

/// What a certificate shows. The two times are the floats nearest to the exact ones.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Verified {
    /// No schedule ends sooner.
    pub lower_bound: f64,
    /// When the certificate's own schedule ends.
    pub makespan: f64,
    /// Whether the two are exactly equal.
    pub optimal: bool,
}

/// Why a certificate was not accepted.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The text is not a certificate.
    #[error("{0}")]
    Malformed(String),
    /// It is past a limit on size, depth or work, and may be right or wrong.
    #[error("{0}")]
    TooLarge(String),
    /// Its schedule or a step of its proof is wrong.
    #[error("{0}")]
    Wrong(String),
}

/// Each distinct room, and how many machines have it.
type Rooms = BTreeMap<BigUint, usize>;

/// Checks the schedule and the proof of a certificate, whoever wrote it.
///
/// ```
/// // Three jobs of 2 are worth 6. Before time 4, two machines hold one job each, worth 4.
/// let certificate = r#"{"times": [2, 2, 2], "speeds": [1, 1], "assignment": [1, 1, 2],
///                       "lower_bound": 4, "proof": {}}"#;
/// assert!(hsched_exact::verify(certificate)?.optimal);
/// assert!(hsched_exact::verify(&certificate.replace('4', "5")).is_err());
/// # Ok::<(), hsched_exact::Rejection>(())
/// ```
pub fn verify(json: &str) -> Result<Verified, Rejection> {
    within(json.len(), MAX_CERTIFICATE_BYTES, "bytes")?;
    within(json.bytes().filter(|&byte| byte == b',').count(), MAX_VALUES, "values")?;
    let fields: Fields = read::object(json).map_err(Rejection::Malformed)?;
    let mut work = Work::for_file(json.len());
    let (mut times, times_below) = read::numbers("times", &fields.times, &mut work)?;
    let (speeds, speeds_below) = read::numbers("speeds", &fields.speeds, &mut work)?;
    let (bound, bound_below) = read::numbers("lower_bound", &[fields.lower_bound], &mut work)?;
    if speeds.is_empty() || speeds.iter().any(Zero::is_zero) {
        return Err(Rejection::Malformed("speeds must list one or more, all above zero".into()));
    }

    // From here on, times are counted in their greatest common divisor, and a machine ends its
    // load at load / speed × above / below.
    let gcd = |unit: BigUint, time: &BigUint| match time.is_multiple_of(&unit) {
        true => unit,
        false => unit.gcd(time),
    };
    let bits = times.iter().chain(&speeds).chain(&bound).map(BigUint::bits).max().unwrap_or(0);
    let bits = bits.max(times_below.bits()).max(speeds_below.bits()).max(bound_below.bits());
    work.spend(times.len() + READING * speeds.len(), bits)?;
    let unit = times.iter().fold(BigUint::ZERO, gcd).max(BigUint::ONE);
    times.iter_mut().for_each(|time| *time /= &unit);
    let (above, below) = (unit * speeds_below, times_below);

    let (load, speed) = last_to_end(&times, &speeds, &fields.assignment)?;
    let makespan = (load * &above, speed * &below);
    let lower_bound = (bound[0].clone(), bound_below);
    if !lower_bound.0.is_zero() {
        // The largest whole load with load × per_load < speed × per_speed.
        let (per_load, per_speed) = (above * &lower_bound.1, below * &lower_bound.0);
        let mut rooms = Rooms::new();
        for speed in &speeds {
            *rooms.entry((speed * &per_speed - 1_u8) / &per_load).or_default() += 1;
        }
        let missing = || Rejection::Wrong("it has a lower_bound above 0, and no proof".into());
        let times = times.into_iter().map(Some).collect();
        Proof { times, rooms, path: Vec::new(), work }.check(fields.proof.ok_or_else(missing)?)?;
    }
    Ok(Verified {
        optimal: &lower_bound.0 * &makespan.1 == &makespan.0 * &lower_bound.1,
        lower_bound: nearest_float(lower_bound)?,
        makespan: nearest_float(makespan)?,
    })
}

/// The load and the speed of the machine that ends last.
fn last_to_end<'a>(
    times: &[BigUint],
    speeds: &'a [BigUint],
    assignment: &[&RawValue],
) -> Result<(BigUint, &'a BigUint), Rejection> {
    let wrong = |why: String| Rejection::Wrong(format!("the assignment {why}"));
    if assignment.len() != times.len() {
        return Err(wrong(format!("places {} jobs of {}", assignment.len(), times.len())));
    }
    let mut loads = vec![BigUint::ZERO; speeds.len()];
    for (job, (time, machine)) in (1_u64..).zip(times.iter().zip(assignment)) {
        let (machine, last) = (machine.get(), speeds.len());
        let Some(number) = machine.parse().ok().filter(|number| (1..=last).contains(number)) else {
            return Err(wrong(format!(
                "gives job {job} machine {machine:.40}, not a whole number from 1 to {last}"
            )));
        };
        loads[number - 1] += time;
    }
    let ends = loads.into_iter().zip(speeds);
    Ok(ends.max_by(|a, b| (&a.0 * b.1).cmp(&(&b.0 * a.1))).expect("there is a machine"))
}

fn nearest_float((above, below): (BigUint, BigUint)) -> Result<f64, Rejection> {
    let is_zero = above.is_zero();
    let float = BigRational::new_raw(above.into(), below.into()).to_f64();
    float.filter(|float| float.is_finite() && (*float > 0.0 || is_zero)).ok_or_else(|| {
        Rejection::TooLarge("its lower bound or its makespan is past the range of a float".into())
    })
}

/// The state at one step of a proof.
struct Proof {
    /// `None` for a job that a step above has placed.
    times: Vec<Option<BigUint>>,
    rooms: Rooms,
    /// The branches that lead here.
    path: Vec<usize>,
    work: Work,
}

impl Proof {
    /// Succeeds only if the jobs left do not fit the rooms left.
    fn check(&mut self, step: &RawValue) -> Result<(), Rejection> {
        within(self.path.len(), MAX_DEPTH, "steps inside one another")?;
        self.work.spend(READING + step.get().len() / 4, 0)?;
        match read::object(step.get()).map_err(|why| self.fails(&why))? {
            Step { job: Some(job), branches: Some(branches), .. } => self.branch(job, &branches),
            Step { job: None, branches: None, prices } => self.price(prices.as_deref()),
            _ => Err(self.fails("it needs both a job and branches, or neither")),
        }
    }

    /// The job goes into some room, and machines with equal rooms can trade places.
    fn branch(&mut self, job: usize, branches: &[&RawValue]) -> Result<(), Rejection> {
        let time = job.checked_sub(1).and_then(|index| self.times.get_mut(index)?.take());
        let time = time.ok_or_else(|| self.fails(&format!("job {job} is not among those left")))?;
        let fitting = self.rooms.range(&time..).map(|(room, _)| room.clone());
        let fitting: Vec<BigUint> = fitting.collect();
        if fitting.len() != branches.len() {
            let (rooms, branches) = (fitting.len(), branches.len());
            let why = format!("job {job} fits {rooms} distinct rooms, and has {branches} branches");
            return Err(self.fails(&why));
        }
        for room in &fitting {
            self.work.spend(READING, room.bits())?;
        }
        for (index, (room, branch)) in fitting.iter().zip(branches).enumerate() {
            let rest = room - &time;
            self.replace(room, &rest);
            self.path.push(index);
            self.check(branch)?;
            self.path.pop();
            self.replace(&rest, room);
        }
        self.times[job - 1] = Some(time);
        Ok(())
    }

    fn replace(&mut self, old: &BigUint, new: &BigUint) {
        if let Some(machines @ 2..) = self.rooms.remove(old) {
            self.rooms.insert(old.clone(), machines - 1);
        }
        *self.rooms.entry(new.clone()).or_default() += 1;
    }

    /// In a packing, the loads would be worth as much as the jobs.
    fn price(&mut self, prices: Option<&[&RawValue]>) -> Result<(), Rejection> {
        let left = self.times.len() - self.path.len();
        if let Some(given) = prices.map(<[_]>::len).filter(|&given| given != left) {
            return Err(self.fails(&format!("it has {given} prices for the {left} jobs left")));
        }
        self.work.spend(self.path.len(), 0)?;
        let mut jobs = Vec::new();
        for (index, time) in self.times.iter().flatten().enumerate() {
            self.work.spend(2, time.bits())?;
            let worth = match prices {
                Some(prices) => read::price(prices[index], &mut self.work)?,
                None => Some(time.clone()),
            };
            let fault = || self.fails(&format!("prices[{index}] is not a whole number ≥ 0"));
            jobs.push(Load { time: time.clone(), worth: worth.ok_or_else(fault)? });
        }
        match knapsack::outweigh(jobs, &self.rooms, &mut self.work)? {
            true => Ok(()),
            false => {
                Err(self.fails("at its prices, the machines hold as much as the jobs are worth"))
            }
        }
    }

    fn fails(&self, why: &str) -> Rejection {
        let path: String = self.path.iter().map(|index| format!(".branches[{index}]")).collect();
        Rejection::Wrong(format!("the step at proof{path} fails: {why}"))
    }
}
