//! The number of jobs, fixed or random.

use std::fmt;
use std::str::FromStr;

use rand::{Rng, RngExt};

use super::tilt::{unit_cumulant, unit_quantile};
use super::{Finite, parse};
use crate::limits::{self, MAX_JOBS};
use crate::{Error, Result};

/// The number of jobs N, independent of their times.
///
/// It is written as a whole number, `poisson:MEAN`, `int:A,B` or `discrete:N=P,N=P`.
#[derive(Debug, Clone)]
pub struct JobCount {
    shape: Shape,
    label: String,
}

#[derive(Debug, Clone)]
enum Shape {
    Between {
        low: usize,
        high: usize,
    },
    /// The table leaves out counts whose probability is below [`NEGLIGIBLE`].
    Poisson {
        mean: f64,
        table: Finite,
    },
    Listed(Finite),
}

const NEGLIGIBLE: f64 = 1e-20;

impl JobCount {
    /// Exactly `jobs` jobs.
    pub fn fixed(jobs: usize) -> Result<Self> {
        limits::at_most("jobs", jobs, MAX_JOBS)?;
        Ok(Self { shape: Shape::Between { low: jobs, high: jobs }, label: jobs.to_string() })
    }

    /// The mean, E N.
    pub fn mean(&self) -> f64 {
        match self.shape {
            Shape::Between { low, high } => (low + high) as f64 / 2.0,
            Shape::Poisson { mean, .. } => mean,
            Shape::Listed(ref table) => table.mean(),
        }
    }

    pub(crate) fn variance(&self) -> f64 {
        match self.shape {
            Shape::Between { low, high } => (((high - low + 1) as f64).powi(2) - 1.0) / 12.0,
            Shape::Poisson { mean, .. } => mean,
            Shape::Listed(ref table) => table.variance(),
        }
    }

    /// The largest count. A Poisson law is cut where its probabilities fall below 1e-20.
    pub fn most(&self) -> usize {
        match &self.shape {
            Shape::Between { high, .. } => *high,
            Shape::Poisson { table, .. } | Shape::Listed(table) => {
                table.outcomes().last().map_or(0, |outcome| outcome.0 as usize)
            }
        }
    }

    /// Each possible count, ascending, with its probability.
    pub fn outcomes(&self) -> Box<dyn ExactSizeIterator<Item = (usize, f64)> + '_> {
        match self.shape {
            Shape::Between { low, high } => {
                Box::new((low..high + 1).map(move |jobs| (jobs, 1.0 / (high - low + 1) as f64)))
            }
            Shape::Poisson { ref table, .. } | Shape::Listed(ref table) => {
                Box::new(table.outcomes().iter().map(|&(jobs, chance)| (jobs as usize, chance)))
            }
        }
    }

    /// E max{N − `jobs`, 0}.
    pub(crate) fn excess(&self, jobs: f64) -> f64 {
        match self.shape {
            Shape::Between { low, high } => {
                let (first, last) = (jobs.ceil().max(low as f64), high as f64);
                let share = (last - first + 1.0).max(0.0) / (high - low + 1) as f64;
                if share > 0.0 { share * ((first + last) / 2.0 - jobs) } else { 0.0 }
            }
            Shape::Poisson { ref table, .. } | Shape::Listed(ref table) => table.excess(jobs),
        }
    }

    #[inline(always)]
    pub(crate) fn draw(&self, rng: &mut impl Rng) -> usize {
        match self.shape {
            Shape::Between { low, high } if low == high => low,
            Shape::Between { low, high } => rng.random_range(low..=high),
            Shape::Poisson { ref table, .. } | Shape::Listed(ref table) => table.draw(rng) as usize,
        }
    }

    /// The count with each probability multiplied by exp(θN − cumulant).
    pub(crate) fn tilted(&self, theta: f64) -> TiltedCount {
        match self.shape {
            Shape::Between { low, high } => {
                // The whole part of a tilted uniform number is a tilted whole number.
                let spread = unit_cumulant(theta * (high - low + 1) as f64) - unit_cumulant(theta);
                let shape = TiltedShape::Between { low, high, theta };
                TiltedCount { shape, cumulant: theta * low as f64 + spread }
            }
            Shape::Poisson { ref table, .. } | Shape::Listed(ref table) => {
                let (table, cumulant) = table.tilted(theta);
                TiltedCount { shape: TiltedShape::Listed(table), cumulant }
            }
        }
    }

    /// If each job is long with probability s = `long`: the probability that any is, and
    /// E[N (1 − s)^(N − 1)], the expected number of jobs beside which no other is long.
    pub(crate) fn any_long(&self, long: f64) -> (f64, f64) {
        let log_short = libm::log1p(-long.min(1.0));
        // The probability that some of `jobs` are long, and that none is.
        let split = |jobs: usize| {
            let log = if jobs == 0 { 0.0 } else { jobs as f64 * log_short };
            (-libm::expm1(log), libm::exp(log))
        };
        let alone = |jobs: usize| jobs as f64 * split(jobs.saturating_sub(1)).1;
        match self.shape {
            Shape::Poisson { mean, .. } => {
                (-libm::expm1(-mean * long), mean * libm::exp(-mean * long))
            }
            Shape::Between { low, high } if low < high => {
                let counts = (high - low + 1) as f64;
                let all = Sums::over(high - low + 1, &split);
                let (some, none) = split(low);
                let first = low.max(1);
                let rest = Sums::over(high + 1 - first, &split);
                let alone = split(first - 1).1 * (first as f64 * rest.none + rest.weighted_none);
                (some + none * all.some / counts, alone / counts)
            }
            _ => self.outcomes().fold((0.0, 0.0), |sum, (jobs, chance)| {
                (sum.0 + chance * split(jobs).0, sum.1 + chance * alone(jobs))
            }),
        }
    }
}

#[derive(Debug)]
pub(crate) struct TiltedCount {
    shape: TiltedShape,
    /// ln E exp(θN).
    pub(crate) cumulant: f64,
}

#[derive(Debug)]
enum TiltedShape {
    Between { low: usize, high: usize, theta: f64 },
    Listed(Finite),
}

impl TiltedCount {
    pub(crate) fn draw(&self, rng: &mut impl Rng) -> usize {
        match self.shape {
            TiltedShape::Between { low, high, .. } if low == high => low,
            TiltedShape::Between { low, high, theta } => {
                let counts = (high - low + 1) as f64;
                high.min(low + (counts * unit_quantile(theta * counts)(rng.random())) as usize)
            }
            TiltedShape::Listed(ref table) => table.draw(rng) as usize,
        }
    }
}

/// With q the probability of a short job, the sums over k < n of 1 − q^k, q^k and k·q^k.
/// Their closed forms cancel badly near q = 1, so they are built by doubling.
#[derive(Default)]
struct Sums {
    some: f64,
    none: f64,
    weighted_none: f64,
}

impl Sums {
    fn over(terms: usize, split: &impl Fn(usize) -> (f64, f64)) -> Self {
        if terms == 0 {
            return Self::default();
        }
        let half = Self::over(terms / 2, split);
        let (shift, (some, none)) = ((terms / 2) as f64, split(terms / 2));
        let (last_some, last_none) = if terms % 2 == 1 { split(terms - 1) } else { (0.0, 0.0) };
        Self {
            some: half.some * (1.0 + none) + shift * some + last_some,
            none: half.none * (1.0 + none) + last_none,
            weighted_none: half.weighted_none * (1.0 + none)
                + none * shift * half.none
                + (terms - 1) as f64 * last_none,
        }
    }
}

fn poisson_table(mean: f64) -> Finite {
    let mode = mean.floor();
    let mut weights = vec![(mode, 1.0)];
    let (mut jobs, mut weight) = (mode, 1.0);
    while weight > NEGLIGIBLE {
        jobs += 1.0;
        weight *= mean / jobs;
        weights.push((jobs, weight));
    }
    (jobs, weight) = (mode, 1.0);
    while weight > NEGLIGIBLE && jobs > 0.0 {
        weight *= jobs / mean;
        jobs -= 1.0;
        weights.push((jobs, weight));
    }
    Finite::weighted(weights)
}

fn whole_jobs(jobs: f64) -> Result<usize> {
    if jobs < 0.0 || jobs.fract() != 0.0 {
        return Err(Error::Invalid(format!(
            "a number of jobs must be whole and not negative, not {jobs}"
        )));
    }
    limits::at_most("jobs", jobs as usize, MAX_JOBS)
}

impl FromStr for JobCount {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, arguments) = parse::split(text);
        let shape = match (name.as_str(), text.trim().replace('_', "").parse::<f64>()) {
            (_, Ok(jobs)) => return Self::fixed(whole_jobs(jobs)?),
            ("const", _) => {
                return Self::fixed(whole_jobs(parse::numbers::<1>("const:N", arguments)?[0])?);
            }
            ("poisson", _) => {
                let [mean] = parse::numbers("poisson:MEAN", arguments)?;
                whole_jobs(limits::non_negative("MEAN", mean)?.ceil())?;
                Shape::Poisson { mean, table: poisson_table(mean) }
            }
            ("int", _) => {
                let (low, high) = parse::whole_range(arguments)?;
                Shape::Between { low: low as usize, high: high as usize }
            }
            ("discrete", _) => {
                let table = parse::discrete(arguments)?;
                table.outcomes().iter().try_for_each(|outcome| whole_jobs(outcome.0).map(drop))?;
                Shape::Listed(table)
            }
            _ => {
                return Err(Error::Invalid(
                    "write a whole number without separators, poisson:MEAN, int:A,B or discrete:N=P,N=P".into(),
                ));
            }
        };
        let count = Self { shape, label: text.trim().to_owned() };
        limits::at_most("jobs", count.most(), MAX_JOBS)?;
        Ok(count)
    }
}

impl fmt::Display for JobCount {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.label)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closed_forms_match_a_plain_sum() {
        for text in ["7", "int:0,9", "int:3,40", "poisson:6.5", "discrete:0=0.5,4=0.5"] {
            let count: JobCount = text.parse().unwrap();
            for level in [-1.0, 0.0, 3.0, 6.4, 99.0] {
                let plain: f64 = count
                    .outcomes()
                    .map(|(jobs, chance)| chance * (jobs as f64 - level).max(0.0))
                    .sum();
                assert!((count.excess(level) - plain).abs() < 1e-12, "{text} {level}");
            }
            for long in [0.0, 1e-9, 0.03, 0.8, 1.0] {
                let short: f64 = 1.0 - long;
                let sum = |term: &dyn Fn(i32) -> f64| -> f64 {
                    count.outcomes().map(|(jobs, chance)| chance * term(jobs as i32)).sum()
                };
                let (any, alone) = count.any_long(long);
                assert!((any - sum(&|n| 1.0 - short.powi(n))).abs() < 1e-12, "{text} {long}");
                let expected = sum(&|n| f64::from(n) * short.powi((n - 1).max(0)));
                assert!((alone - expected).abs() < 1e-11, "{text} {long}");
            }
        }
    }
}
