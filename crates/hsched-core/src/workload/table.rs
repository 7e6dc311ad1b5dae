//! Whole scenarios: the next run is one row of a table.

use rand::Rng;

use super::precise_sum;
use super::records::pick;
use crate::law::Finite;
use crate::limits::{self, MAX_JOBS};
use crate::{Error, Result};

/// Finitely many scenarios, each with a positive probability. Rows of weight 0 are not among them.
///
/// In a table of [`Workload::scenarios`](super::Workload::scenarios) every row has a time for every
/// column. That of a missing job is 0, which changes no schedule's ends, so columns keep their
/// places. In the forecast of a new batch a place means nothing, and the rows differ in length.
#[derive(Debug)]
pub struct Table {
    /// The times that the rows are made from.
    patterns: Vec<Vec<f64>>,
    rows: Vec<Row>,
    /// The weight of the rows up to each.
    cumulative: Vec<f64>,
    /// Each column's mean, if a column is one job.
    column_means: Option<Vec<f64>>,
    most_jobs: usize,
    expected_jobs: f64,
    totals: Finite,
    is_certain: bool,
}

/// A row of `jobs` times from one pattern.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Row {
    pub(crate) pattern: usize,
    pub(crate) jobs: usize,
    /// A factor on its times.
    pub(crate) pace: f64,
    pub(crate) weight: f64,
}

impl Table {
    /// A row for each pattern, with zeros after its end.
    pub(super) fn of_columns(patterns: Vec<Vec<f64>>, weights: Option<&[f64]>) -> Result<Self> {
        if let Some(weights) = weights.filter(|weights| weights.len() != patterns.len()) {
            return Err(Error::Invalid(format!(
                "there are {} scenarios but {} weights; give one weight for each",
                patterns.len(),
                weights.len()
            )));
        }
        let jobs = patterns.iter().map(Vec::len).max().unwrap_or(0);
        let (mut rows, mut sums) = (Vec::new(), vec![0.0; jobs]);
        for (pattern, times) in patterns.iter().enumerate() {
            let in_row =
                |error: Error| Error::Invalid(format!("scenario {}: {error}", pattern + 1));
            let weight = weights.map_or(1.0, |weights| weights[pattern]);
            limits::non_negative("the weight", weight).map_err(in_row)?;
            for (sum, &time) in sums.iter_mut().zip(times) {
                *sum += weight * limits::non_negative("a time", time).map_err(in_row)?;
            }
            rows.push(Row { pattern, jobs, pace: 1.0, weight });
        }
        let weight: f64 = rows.iter().map(|row| row.weight).sum();
        Self::new(patterns, rows, Some(sums.into_iter().map(|sum| sum / weight).collect()))
    }

    /// Without `column_means`, a row stretches its pattern to its own number of jobs.
    pub(super) fn new(
        patterns: Vec<Vec<f64>>,
        mut rows: Vec<Row>,
        column_means: Option<Vec<f64>>,
    ) -> Result<Self> {
        rows.retain(|row| row.weight > 0.0);
        let Some(most_jobs) = rows.iter().map(|row| row.jobs).max() else {
            return Err(Error::Invalid("there is no scenario with a weight above 0".into()));
        };
        let add = |sum: &mut f64, row: &Row| {
            *sum += row.weight;
            Some(*sum)
        };
        let mut table = Self {
            cumulative: rows.iter().scan(0.0, add).collect(),
            most_jobs: limits::at_most("jobs", most_jobs, MAX_JOBS)?,
            expected_jobs: most_jobs as f64,
            totals: Finite::weighted(vec![(0.0, 1.0)]),
            is_certain: false,
            patterns,
            rows,
            column_means,
        };
        let totals = (0..table.rows()).map(|row| (table.total(row), table.rows[row].weight));
        table.totals = Finite::weighted(totals.collect());
        table.is_certain = (1..table.rows()).all(|row| table.times(row).eq(table.times(0)));
        if table.column_means.is_none() {
            let counts = table.rows.iter().map(|row| (row.jobs as f64, row.weight));
            table.expected_jobs = Finite::weighted(counts.collect()).mean();
        }
        Ok(table)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// A row's probability.
    pub fn chance(&self, row: usize) -> f64 {
        self.rows[row].weight / self.cumulative[self.rows.len() - 1]
    }

    /// A row's times.
    pub fn times(&self, row: usize) -> impl ExactSizeIterator<Item = f64> + Clone {
        (0..self.jobs(row)).map(move |job| self.time(row, job))
    }

    pub(super) fn jobs(&self, row: usize) -> usize {
        self.rows[row].jobs
    }

    #[inline]
    pub(super) fn time(&self, row: usize, job: usize) -> f64 {
        let Row { pattern, pace, .. } = self.rows[row];
        self.patterns[pattern].get(self.place(row, job)).map_or(0.0, |time| pace * time.abs())
    }

    pub(super) fn pattern(&self, row: usize) -> usize {
        self.rows[row].pattern
    }

    /// A job's place in its row's pattern.
    #[inline]
    pub(super) fn place(&self, row: usize, job: usize) -> usize {
        let Row { pattern, jobs, .. } = self.rows[row];
        let length = self.patterns[pattern].len() as u64;
        match self.column_means {
            Some(_) => job,
            // Each job takes the time at its own middle, so bursts keep their share and their order.
            None => ((2 * job + 1) as u64 * length / (2 * jobs).max(1) as u64) as usize,
        }
    }

    /// The times that the rows are made from.
    pub(super) fn recorded(&self) -> impl Iterator<Item = f64> {
        self.patterns.iter().flatten().copied()
    }

    /// The factor on the times that is passed with at most this probability.
    pub(super) fn rare_pace(&self, chance: f64) -> f64 {
        let mut rows = Vec::from_iter(0..self.rows());
        rows.sort_by(|&a, &b| self.rows[b].pace.total_cmp(&self.rows[a].pace));
        let mut above = 0.0;
        let row = rows.into_iter().find(|&row| {
            above += self.chance(row);
            above > chance
        });
        row.map_or(1.0, |row| self.rows[row].pace)
    }

    pub(super) fn total(&self, row: usize) -> f64 {
        precise_sum(self.times(row))
    }

    /// The times of a row's jobs from `first_job` on, and zeros after its last.
    #[inline]
    pub(super) fn fill<'a>(
        &self,
        row: usize,
        first_job: usize,
        slots: impl IntoIterator<Item = &'a mut f64>,
    ) {
        (first_job..).zip(slots).for_each(|(job, slot)| *slot = self.time(row, job));
    }

    pub(super) fn draw_row(&self, rng: &mut impl Rng) -> usize {
        pick(&self.cumulative, rng.next_u64())
    }

    pub(super) fn column_means(&self) -> Option<&[f64]> {
        self.column_means.as_deref()
    }

    /// The number of past runs, if the rows are a forecast from them.
    pub(super) fn forecast_runs(&self) -> Option<usize> {
        self.column_means.is_none().then_some(self.patterns.len())
    }

    pub(super) fn most_jobs(&self) -> usize {
        self.most_jobs
    }

    pub(super) fn expected_jobs(&self) -> f64 {
        self.expected_jobs
    }

    /// The law of the total work.
    pub(super) fn totals(&self) -> &Finite {
        &self.totals
    }

    pub(super) fn is_certain(&self) -> bool {
        self.is_certain
    }
}
