//! What is known about the jobs before their times are revealed.

mod demand;
pub mod importance;
mod longest;
mod noisy_longest;
mod outlook;
mod records;
mod split;
mod table;
mod total_work;

use std::fmt;
use std::sync::{Arc, OnceLock};

use rand::Rng;

pub use self::demand::Demand;
use self::importance::Mixture;
use self::longest::LongestJob;
pub(crate) use self::longest::Split;
pub(crate) use self::outlook::ForecastJob;
use self::outlook::Outlook;
use self::records::Records;
pub(crate) use self::records::Spread;
pub(crate) use self::table::Row as TableRow;
pub use self::table::Table;
pub(crate) use self::total_work::TotalWork;
use crate::law::Finite;
use crate::{JobCount, Law, Result};

/// The joint law of the processing times. Cloning it is cheap.
///
/// ```
/// use hsched_core::Workload;
///
/// let workload = Workload::drawn("exp:2".parse()?, "3".parse()?);
/// assert_eq!(workload.expected_total(), 6.0);
/// assert!((workload.expected_longest() - 2.0 * (1.0 + 1.0 / 2.0 + 1.0 / 3.0)).abs() < 1e-9);
/// # Ok::<(), hsched_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Workload(Arc<Shared>, Option<Arc<Demand>>);

#[derive(Debug)]
struct Shared {
    /// The jobs at the usual pace. The tables below are of them.
    source: Source,
    outlook: Option<Outlook>,
    expected_total: f64,
    longest_expected_first: OnceLock<Vec<usize>>,
    split_sample: OnceLock<split::Sample>,
    longest: OnceLock<LongestJob>,
    total_work: OnceLock<TotalWork>,
    /// With a due date, and then for each way of stressing without one.
    mixtures: [OnceLock<Mixture>; 4],
}

#[derive(Debug)]
enum Source {
    Drawn(Law, JobCount),
    Recorded(Records),
    Rows(Table),
}

impl Workload {
    /// `count` independent times from one law.
    pub fn drawn(law: Law, count: JobCount) -> Self {
        let expected_total = count.mean() * law.mean();
        Self::new(Source::Drawn(law, count), None, expected_total)
    }

    /// The recorded jobs again, in the same order. Each draws one of its own `records`, times a
    /// lognormal factor of mean 1 whose coefficient of variation is `noise`.
    pub fn recorded<R: AsRef<[f64]>>(
        records: impl IntoIterator<Item = R>,
        noise: f64,
    ) -> Result<Self> {
        let records = Records::new(records, noise)?;
        let expected_total = precise_sum(records.means());
        Ok(Self::new(Source::Recorded(records), None, expected_total))
    }

    /// Whole scenarios: the next run is one of these `rows`, in proportion to its weight, or else
    /// each as likely as the others. A column is one job. Give a job that a scenario lacks the
    /// time 0, or end the row before it.
    ///
    /// ```
    /// use hsched_core::Workload;
    ///
    /// let workload = Workload::scenarios([vec![10.0, 30.0], vec![4.0]], Some(&[1.0, 3.0]))?;
    /// assert_eq!(workload.mean_times(2), [5.5, 7.5]);
    /// assert_eq!(workload.expected_longest(), 10.5);
    /// # Ok::<(), hsched_core::Error>(())
    /// ```
    pub fn scenarios<R: AsRef<[f64]>>(
        rows: impl IntoIterator<Item = R>,
        weights: Option<&[f64]>,
    ) -> Result<Self> {
        let rows = rows.into_iter().map(|row| row.as_ref().to_vec()).collect();
        Ok(Self::of_table(Table::of_columns(rows, weights)?))
    }

    /// New jobs, in `rows` that are made from past `runs`.
    pub(crate) fn new_batch(runs: Vec<Vec<f64>>, rows: Vec<TableRow>) -> Result<Self> {
        Ok(Self::of_table(Table::new(runs, rows, None)?))
    }

    fn of_table(table: Table) -> Self {
        let expected_total = table.totals().mean();
        Self::new(Source::Rows(table), None, expected_total)
    }

    /// Jobs that share a `pace` of mean 1, forecast from so many runs.
    pub(crate) fn forecast(jobs: Vec<ForecastJob>, pace: Finite, runs: usize) -> Result<Self> {
        let spreads = jobs.iter().map(|job| job.spread).collect();
        let records = Records::with_spreads(jobs.iter().map(|job| job.mean), spreads)?;
        let (ranks, deviations) = jobs.into_iter().map(|job| (job.rank, job.deviations)).unzip();
        let (outlook, expected_total) =
            (Outlook { pace, runs, ranks, deviations }, precise_sum(records.means()));
        Ok(Self::new(Source::Recorded(records), Some(outlook), expected_total))
    }

    fn new(source: Source, outlook: Option<Outlook>, expected_total: f64) -> Self {
        let (longest_expected_first, split_sample, longest, total_work, mixtures) =
            Default::default();
        Self(
            Arc::new(Shared {
                source,
                outlook,
                expected_total,
                longest_expected_first,
                split_sample,
                longest,
                total_work,
                mixtures,
            }),
            None,
        )
    }

    /// The law and the count of a [`drawn`](Self::drawn) workload.
    #[inline]
    pub fn law(&self) -> Option<(&Law, &JobCount)> {
        match &self.0.source {
            Source::Drawn(law, count) => Some((law, count)),
            Source::Recorded(_) | Source::Rows(_) => None,
        }
    }

    /// The rows of a workload of whole [`scenarios`](Self::scenarios), or of a
    /// [new batch](crate::Runs::new_batch).
    #[doc(hidden)]
    #[inline]
    pub fn table(&self) -> Option<&Table> {
        if let Source::Rows(table) = &self.0.source { Some(table) } else { None }
    }

    /// Each job's possible times, equally likely, if the jobs are recorded and have no noise.
    pub fn records(&self) -> Option<impl Iterator<Item = &[f64]>> {
        match &self.0.source {
            Source::Recorded(records) if !records.is_noisy() => Some(records.jobs()),
            _ => None,
        }
    }

    /// The number of past runs behind a [forecast](crate::Forecast); `None` for any other workload.
    pub fn forecast_runs(&self) -> Option<usize> {
        let of_recurring = self.0.outlook.as_ref().map(|outlook| outlook.runs);
        of_recurring.or_else(|| self.table()?.forecast_runs())
    }

    /// Whether it is the forecast of a [new batch](crate::Runs::new_batch).
    pub fn is_new_batch(&self) -> bool {
        self.table().is_some_and(|table| table.forecast_runs().is_some())
    }

    /// The jobs' places by falling mean time, or `None` if nothing tells the jobs apart.
    pub fn longest_expected_first(&self) -> Option<&[usize]> {
        if self.law().is_some() || self.is_new_batch() {
            return None;
        }
        Some(self.0.longest_expected_first.get_or_init(|| {
            let means = self.mean_times(self.most_jobs());
            let mut order: Vec<usize> = (0..means.len()).collect();
            let rank = |job: usize| self.0.outlook.as_ref().map(|outlook| outlook.ranks[job]);
            order.sort_by(|&a, &b| means[b].total_cmp(&means[a]).then(rank(a).cmp(&rank(b))));
            order
        }))
    }

    /// The expected number of jobs.
    pub fn expected_jobs(&self) -> f64 {
        match &self.0.source {
            Source::Drawn(_, count) => count.mean(),
            Source::Recorded(records) => records.len() as f64,
            Source::Rows(table) => table.expected_jobs(),
        }
    }

    /// The largest number of jobs.
    pub fn most_jobs(&self) -> usize {
        match &self.0.source {
            Source::Drawn(_, count) => count.most(),
            Source::Recorded(records) => records.len(),
            Source::Rows(table) => table.most_jobs(),
        }
    }

    /// The mean times of the first `jobs` jobs, which is at most [`most_jobs`](Self::most_jobs).
    pub fn mean_times(&self, jobs: usize) -> Vec<f64> {
        match &self.0.source {
            Source::Drawn(law, _) => vec![law.mean(); jobs],
            Source::Recorded(records) => records.means().take(jobs).collect(),
            Source::Rows(table) => match table.column_means() {
                Some(means) => means.iter().copied().take(jobs).collect(),
                None => vec![self.expected_total() / table.expected_jobs(); jobs],
            },
        }
    }

    /// The expected total work, E P.
    #[inline]
    pub fn expected_total(&self) -> f64 {
        self.0.expected_total
    }

    /// The expected longest time, E p_max, to about ten digits.
    pub fn expected_longest(&self) -> f64 {
        self.longest().excess(&self.0.source, 0.0)
    }

    /// E max{p_max − `time`, 0}, for a `time` that is not negative.
    #[doc(hidden)]
    pub fn expected_longest_excess(&self, time: f64) -> f64 {
        self.over_paces(|pace| pace * self.longest().excess(&self.0.source, time / pace))
    }

    /// E max{E[P | N] − `work`, 0}: how far the number of jobs alone takes the total work past a
    /// level. It is at most E max{P − `work`, 0}, which is what whole scenarios give.
    #[doc(hidden)]
    pub fn expected_excess_by_count(&self, work: f64) -> f64 {
        match &self.0.source {
            Source::Drawn(law, count) if law.mean() > 0.0 => {
                law.mean() * count.excess(work / law.mean())
            }
            Source::Rows(table) => table.totals().excess(work),
            _ => (self.expected_total() - work).max(0.0),
        }
    }

    /// The recorded jobs' times, and the factor by which a run makes the longest of them longer
    /// with at most this probability.
    #[doc(hidden)]
    pub fn recorded_and_stretch(&self, chance: f64) -> Option<(Vec<f64>, f64)> {
        if let Some(table) = self.table().filter(|_| self.is_new_batch()) {
            return Some((table.recorded().collect(), table.rare_pace(chance).max(1.0)));
        }
        let times = self.mean_times(self.longest_expected_first()?.len());
        let stretch = match self.is_certain() {
            true => 1.0,
            false => self.rarely_exceeded(chance) / times.iter().copied().fold(0.0, f64::max),
        };
        Some((times, stretch.max(1.0)))
    }

    /// The probability that some job takes longer than `time`, which is not negative.
    #[doc(hidden)]
    pub fn chance_of_longer(&self, time: f64) -> f64 {
        self.over_paces(|pace| self.longest().chance_above(&self.0.source, time / pace))
    }

    /// A time that the longest job exceeds with a probability of at most `chance`, and not much less.
    #[doc(hidden)]
    pub fn rarely_exceeded(&self, chance: f64) -> f64 {
        let usual = self.longest().rarely_exceeded(chance);
        let Some(paces) = self.pace().map(Finite::outcomes) else { return usual };
        let (mut low, mut high) = (usual * paces[0].0, usual * paces[paces.len() - 1].0);
        while high > 1.01 * low {
            let middle = (low * high).sqrt();
            if self.chance_of_longer(middle) > chance { low = middle } else { high = middle }
        }
        high
    }

    /// Whether every scenario is the same.
    pub fn is_certain(&self) -> bool {
        self.demand().is_none_or(Demand::is_certain)
            && match &self.0.source {
                Source::Drawn(law, count) => {
                    count.most() == 0 || law.variance() + count.variance() == 0.0
                }
                Source::Recorded(records) => records.is_certain(),
                Source::Rows(table) => table.is_certain(),
            }
    }

    /// Whether the times have a finite second moment, as Assumption A asks.
    pub fn has_finite_variance(&self) -> bool {
        self.law().is_none_or(|(law, _)| law.variance().is_finite())
    }

    /// Draws a scenario's number of jobs, which comes before its times in the stream.
    #[inline]
    #[doc(hidden)]
    pub fn draw_count(&self, rng: &mut impl Rng) -> usize {
        match &self.0.source {
            Source::Drawn(_, count) => count.draw(rng),
            Source::Recorded(_) | Source::Rows(_) => self.most_jobs(),
        }
    }

    /// Draws the factor that all times of a scenario share, which comes after its number of jobs in
    /// the stream. Unless the workload is a forecast, it is 1 and takes no random number.
    #[inline]
    #[doc(hidden)]
    pub fn draw_pace(&self, rng: &mut impl Rng) -> f64 {
        self.pace().map_or(1.0, |pace| pace.draw(rng))
    }

    /// Fills `times` with those of the jobs from `first_job` on, at a [pace](Self::draw_pace) of 1.
    /// Drawing a scenario in pieces gives the same times as drawing it whole.
    #[inline(always)]
    #[doc(hidden)]
    pub fn draw_times(&self, rng: &mut (impl Rng + Clone), first_job: usize, times: &mut [f64]) {
        match &self.0.source {
            Source::Drawn(law, _) => law.fill(rng, times),
            Source::Recorded(records) => records.fill(rng, first_job, times),
            Source::Rows(table) => {
                // Every piece must find the same row, so only the last one uses its number up.
                let is_last = first_job + times.len() >= table.most_jobs();
                let row =
                    if is_last { table.draw_row(rng) } else { table.draw_row(&mut rng.clone()) };
                table.fill(row, first_job, times);
            }
        }
    }

    /// Replaces `times` by a whole scenario.
    pub fn draw(&self, rng: &mut (impl Rng + Clone), times: &mut Vec<f64>) {
        if let Some(table) = self.table() {
            times.clear();
            return times.extend(table.times(table.draw_row(rng)));
        }
        times.resize(self.draw_count(rng), 0.0);
        let pace = self.draw_pace(rng);
        self.draw_times(rng, 0, times);
        times.iter_mut().for_each(|time| *time *= pace);
    }

    #[inline]
    fn pace(&self) -> Option<&Finite> {
        self.0.outlook.as_ref().map(|outlook| &outlook.pace)
    }

    /// The mean of a function of the pace.
    fn over_paces(&self, value: impl Fn(f64) -> f64) -> f64 {
        let paces = self.pace().map_or(&[(1.0, 1.0)][..], Finite::outcomes);
        paces.iter().map(|&(pace, chance)| chance * value(pace)).sum()
    }

    fn longest(&self) -> &LongestJob {
        self.0.longest.get_or_init(|| LongestJob::new(&self.0.source, self.expected_total()))
    }

    /// Var P.
    fn total_variance(&self) -> f64 {
        match &self.0.source {
            Source::Drawn(law, count) => {
                count.mean() * law.variance() + count.variance() * law.mean().powi(2)
            }
            Source::Recorded(records) => {
                let of_pace = self.pace().map_or(0.0, Finite::variance);
                records.total_variance() * (1.0 + of_pace) + of_pace * self.expected_total().powi(2)
            }
            Source::Rows(table) => table.totals().variance(),
        }
    }

    pub(crate) fn splits(&self) -> &[Split] {
        self.longest().splits()
    }

    pub(crate) fn total_work(&self) -> &TotalWork {
        self.0.total_work.get_or_init(|| TotalWork::new(self))
    }
}

/// Kahan's sum, whose error does not grow with the number of terms. Floors rest on the total work.
fn precise_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let add = |(sum, lost): (f64, f64), term: f64| {
        let next = sum + (term + lost);
        (next, (term + lost) - (next - sum))
    };
    terms.fold((0.0, 0.0), add).0
}

impl fmt::Display for Workload {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.source {
            Source::Drawn(law, count) if count.variance() > 0.0 => {
                write!(formatter, "A number of jobs from {count}, with times from {law}")
            }
            Source::Drawn(law, count) => write!(formatter, "{count} jobs drawn from {law}"),
            Source::Recorded(records) => match self.forecast_runs() {
                Some(1) => write!(formatter, "{} jobs, forecast from 1 run", records.len()),
                Some(runs) => {
                    write!(formatter, "{} jobs, forecast from {runs} runs", records.len())
                }
                None => write!(formatter, "{} recorded jobs", records.len()),
            },
            Source::Rows(table) => {
                let plural = |count: usize| if count == 1 { "" } else { "s" };
                if let Some(runs) = table.forecast_runs() {
                    let jobs = table.expected_jobs().round() as usize;
                    let (some, several) = (plural(jobs), plural(runs));
                    return write!(
                        formatter,
                        "A new batch of about {jobs} job{some}, forecast from {runs} run{several}"
                    );
                }
                let (rows, jobs) = (table.rows(), table.most_jobs());
                write!(formatter, "{rows} scenario{} of {jobs} job{}", plural(rows), plural(jobs))
            }
        }
    }
}
