//! The longest of many recorded jobs with noise, at any threshold.
//!
//! Tabulating its law takes about a thousand passes over the jobs that can matter. So all that does
//! not depend on the threshold is worked out once, and the normal law is read from a table.

use std::sync::LazyLock;

use super::records::Records;
use crate::law::{normal_density, normal_survival};

/// Probabilities and relative errors below this are dropped.
pub(super) const NEGLIGIBLE: f64 = 1e-14;
/// A normal number is past this with a chance that is negligible even among many jobs.
const REACH: f64 = 9.0;
/// The table's rows for each unit of the score. Four terms of Taylor's series then give ten digits.
const ROWS: f64 = 256.0;

/// The normal law's survival and density, at scores from −[`REACH`] on.
static NORMAL: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| {
    let scores = (0..=(2.0 * REACH * ROWS) as u32).map(|row| f64::from(row) / ROWS - REACH);
    scores.map(|score| [normal_survival(score), normal_density(score)]).collect()
});

#[inline(always)]
fn survival(table: &[[f64; 2]], score: f64) -> f64 {
    let score = score.clamp(-REACH, REACH);
    let row = ((score + REACH) * ROWS + 0.5) as u32;
    let ([survival, density], near) = (table[row as usize], f64::from(row) / ROWS - REACH);
    let (step, square) = (score - near, near * near);
    let late = (square - 1.0) * (1.0 / 6.0) - step * near * (square - 3.0) * (1.0 / 24.0);
    survival - density * step * (1.0 - step * (near / 2.0 - step * late))
}

#[derive(Debug, Default)]
pub(super) struct NoisyLongest {
    /// By falling reach, since the short ones cannot matter at a high threshold.
    jobs: Vec<Job>,
    terms: Vec<Term>,
}

#[derive(Debug)]
struct Job {
    /// The logarithm of a time that it all but never passes.
    reach: f64,
    mean: f64,
    /// The mean work of this job and those after it.
    work_from_here: f64,
    /// Where its terms end.
    end: usize,
}

/// One of the lognormal laws that a job's time is a mixture of.
#[derive(Debug, Clone, Copy)]
struct Term {
    chance: f64,
    /// Its part of the job's mean.
    work: f64,
    center: f64,
    spread: f64,
}

impl Term {
    fn reach(&self) -> f64 {
        self.center + self.spread * (REACH + self.spread)
    }
}

impl NoisyLongest {
    pub(super) fn new(records: &Records) -> Self {
        let terms_of = |job: usize| {
            let times = records.job(job);
            times.iter().filter(|&&time| time > 0.0).flat_map(move |&time| {
                records.factors(job).map(move |(chance, factor)| {
                    let (chance, spread) = (chance / times.len() as f64, factor.log_spread());
                    let center = libm::log(time) - spread * spread / 2.0;
                    Term { chance, work: chance * time, center, spread }
                })
            })
        };
        let reach = |job| terms_of(job).map(|term| term.reach()).fold(f64::NEG_INFINITY, f64::max);
        let mut ranked: Vec<(f64, usize)> =
            (0..records.len()).map(|job| (reach(job), job)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut all = Self::default();
        for (reach, job) in ranked {
            let first = all.terms.len();
            all.terms.extend(terms_of(job));
            let mean = all.terms[first..].iter().map(|term| term.work).sum();
            all.jobs.push(Job { reach, mean, work_from_here: mean, end: all.terms.len() });
        }
        for place in (1..all.jobs.len()).rev() {
            all.jobs[place - 1].work_from_here += all.jobs[place].work_from_here;
        }
        all
    }

    /// The jobs that can pass a time with this logarithm, each with those of its terms that can.
    fn passing(&self, log: f64) -> impl Iterator<Item = (&Job, impl Iterator<Item = &Term>)> {
        let mut first = 0;
        self.jobs.iter().take_while(move |job| job.reach > log).map(move |job| {
            let terms = &self.terms[std::mem::replace(&mut first, job.end)..job.end];
            (job, terms.iter().filter(move |term| term.reach() > log))
        })
    }

    /// P(p_max > time) for each of the `times`, of which the first is the least.
    pub(super) fn chances<const COUNT: usize>(&self, times: [f64; COUNT]) -> [f64; COUNT] {
        let (table, logs, mut any) = (&NORMAL[..], times.map(libm::log), [Any::NONE; COUNT]);
        for (_, terms) in self.passing(logs[0]) {
            let mut long = [0.0; COUNT];
            for term in terms {
                let scale = 1.0 / term.spread;
                for (long, log) in long.iter_mut().zip(logs) {
                    *long += term.chance * survival(table, (log - term.center) * scale);
                }
            }
            any.iter_mut().zip(long).for_each(|(any, long)| any.add(long));
            if any.iter().all(Any::is_sure) {
                break;
            }
        }
        any.map(Any::chance)
    }

    /// P(p_max > `time`), E[P; it is not], and the jobs' summed E max{p − `time`, 0}.
    pub(super) fn at(&self, time: f64) -> [f64; 3] {
        let (table, log, mut any) = (&NORMAL[..], libm::log(time), Any::NONE);
        let (mut work_if_below, mut excess, mut passed) = (0.0, 0.0, 0);
        for (job, terms) in self.passing(log) {
            let (mut long, mut above) = (0.0, 0.0);
            for term in terms {
                let score = (log - term.center) / term.spread;
                long += term.chance * survival(table, score);
                above += term.work * survival(table, score - term.spread);
            }
            any.add(long);
            if any.is_sure() {
                return [1.0, 0.0, excess];
            }
            work_if_below += (job.mean - above).max(0.0) / (1.0 - long);
            (excess, passed) = (excess + (above - time * long).max(0.0), passed + 1);
        }
        let work_of_the_rest = self.jobs.get(passed).map_or(0.0, |job| job.work_from_here);
        [any.chance(), any.none * (work_if_below + work_of_the_rest), excess]
    }
}

/// The chances that some job is long, and that none is. Each keeps its digits where it is small.
#[derive(Clone, Copy)]
struct Any {
    some: f64,
    none: f64,
}

impl Any {
    const NONE: Self = Self { some: 0.0, none: 1.0 };

    #[inline(always)]
    fn add(&mut self, long: f64) {
        (self.some, self.none) = (self.some + self.none * long, self.none * (1.0 - long));
    }

    fn is_sure(&self) -> bool {
        self.none < NEGLIGIBLE
    }

    fn chance(self) -> f64 {
        if self.none < 0.5 { 1.0 - self.none.max(0.0) } else { self.some }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_gives_ten_digits() {
        for score in (-90_000..90_000).map(|step| f64::from(step) * 0.999_7e-4) {
            assert!(
                (survival(&NORMAL, score) / normal_survival(score) - 1.0).abs() < 1e-10,
                "{score}"
            );
        }
    }
}
