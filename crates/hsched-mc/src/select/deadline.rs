//! The requirement to end by a time, and what a sample says about it.

use hsched_core::limits::{MAX_MACHINES, MAX_VALUE, ends_by};
use hsched_core::{Error, Fleet, Problem, Result};
use serde::Serialize;

use crate::Estimate;
use crate::tuning::*;

/// The requirement to end by a time with at least some probability.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Deadline {
    time: f64,
    service_level: f64,
}

/// How the search for the cheapest punctual fleet ended.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DeadlineSearch {
    /// The requirement.
    #[serde(flatten)]
    pub requirement: Deadline,
    /// Whether every other fleet was shown to miss the requirement under the rule, or to cost no
    /// less. It is false if one was too close to call, or if not all could be bounded.
    pub cheapest: bool,
    /// The most by which the fleet's bill, or its price if it is not paid by time, can exceed that
    /// of the cheapest fleet that meets the requirement under the rule: a share, with 95% confidence.
    pub gap: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Meets,
    Misses,
    /// With a guess at the chance that it meets the requirement, and at the runs that would show it.
    Open {
        chance: f64,
        needed: f64,
    },
}

/// What breaks a deadline on any fleet.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Obstacle {
    Startup,
    /// It ends in time with just this probability.
    LongestJob(f64),
}

impl Deadline {
    /// Checks that the service level is above 0 and at most 1.
    pub fn new(time: f64, service_level: f64) -> Result<Self> {
        if !(service_level > 0.0 && service_level <= 1.0) {
            return Err(Error::Invalid(format!(
                "--service-level is a probability above 0 and at most 1, such as 0.95, not {service_level}"
            )));
        }
        Ok(Self { time, service_level })
    }

    /// The time by which the last job must end, start-up included.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The least probability of that.
    pub fn service_level(&self) -> f64 {
        self.service_level
    }

    /// Enough runs to confirm the service level if a few are late.
    pub(crate) fn runs_to_confirm(&self) -> u64 {
        ((LATE_RUNS_TO_CONFIRM / (1.0 - self.service_level)) as u64)
            .clamp(RUNS_TO_CONFIRM[0], RUNS_TO_CONFIRM[1])
    }

    pub(super) fn is_met_by(&self, end: f64, problem: &Problem) -> bool {
        ends_by(end, self.time, problem.workload().most_jobs())
    }

    /// What a plain sample of `ends` says, if `unproved` of the late ones might have been in time.
    pub(super) fn verdict(&self, problem: &Problem, ends: &[f64], unproved: u64) -> Verdict {
        let (runs, level) = (ends.len() as u64, self.service_level);
        let in_time = ends.iter().filter(|&&end| self.is_met_by(end, problem)).count() as u64;
        let [found, possible] =
            [in_time, in_time + unproved].map(|count| Estimate::proportion(count, runs));
        if found.mean - CAUTION * (found.mean - found.low) >= level {
            return Verdict::Meets;
        }
        if possible.mean + CAUTION * possible.half_width() < level {
            return Verdict::Misses;
        }
        let (late, doubt) = self.log_late_share(ends, (runs - in_time) as usize);
        let (allowed, hoped) = (1.0 - level, libm::exp(late - doubt));
        let chance =
            1.0 / (1.0 + libm::exp(LOGISTIC_AS_NORMAL * (late - libm::log(allowed)) / doubt));
        let needed = (2.0 * CAUTION).powi(2) * level * allowed / (allowed - hoped).powi(2);
        Verdict::Open { chance, needed }
    }

    /// The same for the `ends` of every scenario. No more runs are needed, so only schedules can be open.
    pub(super) fn exact_verdict(
        &self,
        problem: &Problem,
        ends: &[f64],
        unproved: &[usize],
    ) -> Verdict {
        let table = problem.workload().table().filter(|_| ends.len() > 1);
        let chance = |row: usize| table.map_or(1.0, |table| table.chance(row));
        let found: f64 =
            (0..ends.len()).filter(|&row| self.is_met_by(ends[row], problem)).map(chance).sum();
        let level = self.service_level - LAST_DIGITS;
        match found + unproved.iter().copied().map(chance).sum::<f64>() {
            _ if found >= level => Verdict::Meets,
            possible if possible < level => Verdict::Misses,
            _ => Verdict::Open { chance: 0.5, needed: 0.0 },
        }
    }

    /// A guess at the logarithm of the share of late runs, and its error. Where few were late it
    /// comes from an exponential tail. It only decides what is sampled next.
    fn log_late_share(&self, ends: &[f64], late: usize) -> (f64, f64) {
        let (runs, tail) = (ends.len() as f64, TAIL.min(ends.len() / 3));
        if late >= tail {
            let late = (late as f64).max(0.5);
            return (libm::log(late / runs), late.sqrt().recip());
        }
        let mut ends = ends.to_vec();
        let (latest, &mut start, _) = ends.select_nth_unstable_by(tail, |a, b| b.total_cmp(a));
        let scale = latest.iter().map(|end| end - start).sum::<f64>() / tail as f64;
        let steps = ((self.time - start) / scale).clamp(0.0, FARTHEST_TAIL);
        let steps = if steps.is_nan() { FARTHEST_TAIL } else { steps };
        let guess = libm::log(tail as f64 / runs) - steps;
        let doubt = ((1.0 + steps * steps) / tail as f64).sqrt().min((late as f64).sqrt().recip());
        (guess.max(libm::log(late as f64 / runs) - doubt / 2.0), doubt)
    }

    /// Refuses a requirement that no fleet can meet, or that sampling cannot confirm.
    pub(crate) fn check(&self, problem: &Problem, is_exact: bool) -> Result<()> {
        if self.service_level > HIGHEST_LEVEL && !is_exact {
            return Err(Error::Invalid(format!(
                "sampling cannot confirm a --service-level above {HIGHEST_LEVEL}; ask for that or less"
            )));
        }
        let (Self { time, service_level }, startup) = (self, problem.terms().startup);
        let why = match self.obstacle(problem) {
            None => return Ok(()),
            Some(Obstacle::Startup) => format!("start-up alone takes {startup}"),
            Some(_) if problem.workload().is_certain() => format!(
                "the longest job alone ends at {}; split that job or allow more time",
                (startup + problem.workload().expected_longest() / problem.fastest()) as f32
            ),
            Some(Obstacle::LongestJob(fits)) => format!(
                "the longest job alone ends in time in {:.2}% of runs, below the service level of {}%; split the long jobs, allow more time or lower --service-level",
                100.0 * fits,
                (100.0 * service_level) as f32
            ),
        };
        Err(Error::Infeasible(format!("no fleet can meet the deadline of {time}: {why}")))
    }

    pub(crate) fn obstacle(&self, problem: &Problem) -> Option<Obstacle> {
        let startup = problem.terms().startup;
        if startup > self.time {
            return Some(Obstacle::Startup);
        }
        let room = (self.time * (1.0 + 1e-15) - startup) * problem.fastest();
        let fits = 1.0 - problem.workload().chance_of_longer(room);
        (fits < self.service_level - LAST_DIGITS).then_some(Obstacle::LongestJob(fits))
    }

    /// The time by which a plain sample of `ends` is done as often as the service level asks.
    pub(super) fn late_end(&self, ends: &[f64]) -> f64 {
        let rank = ((self.service_level * ends.len() as f64).ceil() as usize).clamp(1, ends.len());
        *ends.to_vec().select_nth_unstable_by(rank - 1, f64::total_cmp).1
    }

    /// Why no fleet will do, from the `ends` of the fastest one.
    pub(super) fn refusal(
        &self,
        problem: &Problem,
        fastest: &Fleet,
        ends: &[f64],
        is_open: bool,
    ) -> Error {
        let (Self { time, service_level }, end) = (*self, self.late_end(ends));
        let in_time = ends.iter().filter(|&&end| self.is_met_by(end, problem)).count() as f64
            / ends.len() as f64;
        let how_late = match problem.workload().is_certain() {
            true => format!("ends at {}", end as f32),
            false => format!(
                "is in time in {:.1}% of runs, and needs a deadline of about {}",
                100.0 * in_time,
                end as f32
            ),
        };
        let (machines, at_the_limit) = (
            fastest.size(),
            format!("that is the limit of {MAX_MACHINES} slots, so plan the jobs in parts"),
        );
        let fix = match problem.terms().max_machines {
            _ if problem.is_at_the_limit(fastest) => &at_the_limit,
            Some(cap) if cap == machines => "raise --max-machines",
            _ if problem.machine_price().is_some() => "lower --service-level",
            _ => "offer more or faster machines",
        };
        let doubt = match is_open {
            true => {
                "; a fleet was too close to call, which more --replications or --search-work may settle"
            }
            false => "",
        };
        let plural = if machines == 1 { "" } else { "s" };
        Error::Infeasible(format!(
            "no fleet was found to meet the deadline of {time} with probability {service_level}: the fastest on offer, of {machines} machine{plural}, {how_late}; {fix} or allow more time{doubt}"
        ))
    }
}

pub(crate) fn check_deadline(problem: &Problem, time: f64) -> Result<()> {
    if !(time > 0.0 && time <= MAX_VALUE) {
        return Err(Error::Invalid(format!("--deadline must be a time above zero, not {time}")));
    }
    if problem.terms().periods > 1 || problem.terms().rent_cost.is_some() {
        return Err(Error::Unsupported("--deadline is not supported with --periods or --rent-cost, which price lateness; use --due with those".into()));
    }
    Ok(())
}
