//! Recorded jobs, each with its own times.

use rand::{Rng, RngExt};

use crate::law::{LogNormal, NO_SPREAD};
use crate::limits::{self, MAX_JOBS};
use crate::{Error, Result};

const MAX_NOISE: f64 = 100.0;

#[derive(Debug)]
pub(super) struct Records {
    times: Vec<f64>,
    /// Where each job's times start, and where the last job's end.
    starts: Vec<usize>,
    variation: f64,
    noise: Option<LogNormal>,
}

impl Records {
    pub(super) fn new<R: AsRef<[f64]>>(
        records: impl IntoIterator<Item = R>,
        variation: f64,
    ) -> Result<Self> {
        if limits::non_negative("--noise", variation)? > MAX_NOISE {
            return Err(Error::TooLarge(format!(
                "--noise is at most {MAX_NOISE}; 0.2 means about 20%"
            )));
        }
        let (mut times, mut starts) = (Vec::new(), vec![0]);
        for job in records {
            if job.as_ref().is_empty() {
                return Err(Error::Invalid(format!("job {} has no recorded time", starts.len())));
            }
            for &time in job.as_ref() {
                times.push(limits::non_negative("a recorded time", time)?);
            }
            starts.push(times.len());
        }
        limits::at_most("jobs", starts.len() - 1, MAX_JOBS)?;
        let noisy = variation > NO_SPREAD && times.iter().any(|&time| time > 0.0);
        Ok(Self { times, starts, variation, noise: noisy.then(|| LogNormal::new(1.0, variation)) })
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn noise(&self) -> Option<LogNormal> {
        self.noise
    }

    pub(super) fn job(&self, job: usize) -> &[f64] {
        &self.times[self.starts[job]..self.starts[job + 1]]
    }

    pub(super) fn jobs(&self) -> impl Iterator<Item = &[f64]> {
        (0..self.len()).map(|job| self.job(job))
    }

    pub(super) fn means(&self) -> impl Iterator<Item = f64> {
        self.jobs().map(|times| mean_of(times, |time| time))
    }

    pub(super) fn total_variance(&self) -> f64 {
        let variance = |(times, mean): (&[f64], f64)| {
            mean_of(times, |time| (time - mean).powi(2) + (time * self.variation).powi(2))
        };
        self.jobs().zip(self.means()).map(variance).sum()
    }

    pub(super) fn is_certain(&self) -> bool {
        self.noise.is_none() && self.jobs().all(|times| times.iter().all(|&time| time == times[0]))
    }

    pub(super) fn fill(&self, rng: &mut impl Rng, first_job: usize, slots: &mut [f64]) {
        for (job, slot) in (first_job..self.len()).zip(slots) {
            *slot = match self.job(job) {
                [only] => *only,
                times => times[rng.random_range(0..times.len())],
            };
            if let Some(noise) = self.noise {
                *slot *= noise.draw(rng);
            }
        }
    }
}

pub(super) fn mean_of(times: &[f64], value: impl Fn(f64) -> f64) -> f64 {
    times.iter().map(|&time| value(time)).sum::<f64>() / times.len() as f64
}
