//! Random streams that depend on the seed and the replication's index alone.

use hsched_core::importance::{Draw, Sampler, Stress, Stressing};
use hsched_core::{Problem, SplitMix};
use pulp::{Simd, bytemuck};
use rand::{Rng, RngExt};

/// The random numbers of one replication. Drawing a scenario from it with
/// [`Workload::draw`](hsched_core::Workload::draw) gives the times behind
/// [`samples`](crate::samples), and behind an estimate without variance reduction.
pub fn stream(seed: u64, replication: u64) -> impl Rng + Clone {
    SplitMix(SplitMix(mix(seed)).word(replication))
}

/// The scenarios of one seed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scenarios<'a> {
    pub(crate) sampler: Sampler<'a>,
    /// Its words are where the replications' streams start.
    starts: SplitMix,
    periods: usize,
    is_row_by_row: bool,
}

/// How a replication was drawn.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Origin {
    /// Its true density over the one that it was drawn from.
    pub(crate) weight: f64,
    /// Whether it was drawn without stress, and so is one of a plain sample.
    pub(crate) is_plain: bool,
    pub(crate) jobs: usize,
    /// The factor that the times of its last period share.
    pub(crate) pace: f64,
    /// Its row of a table, or else its own number. The jobs' needs go by that.
    pub(crate) row: usize,
}

/// One replication, as it is drawn period by period.
#[derive(Clone)]
pub(crate) struct Replication<'a> {
    sampler: Sampler<'a>,
    rng: SplitMix,
    /// At most one period is stressed.
    stress: Option<(usize, Stress)>,
    period: usize,
    draw: Draw,
    /// Over the earlier periods.
    excess: f64,
    jobs: usize,
    /// A row's probability over that of an average one.
    weight: f64,
    row: usize,
}

impl<'a> Scenarios<'a> {
    pub(crate) fn new(problem: &'a Problem, seed: u64, stressing: Stressing) -> Self {
        let sampler = Sampler::new(problem, stressing);
        Self {
            sampler,
            starts: SplitMix(mix(seed)),
            periods: problem.terms().periods,
            is_row_by_row: false,
        }
    }

    /// Each replication is that row of the workload's table, weighted by its probability.
    pub(crate) fn row_by_row(self) -> Self {
        Self { is_row_by_row: true, ..self }
    }

    /// The same for a single period.
    pub(crate) fn first_period(self) -> Self {
        Self { periods: 1, ..self }
    }

    /// Begins a replication's first period.
    #[inline]
    pub(crate) fn begin(&self, replication: u64) -> Replication<'a> {
        let mut source = Replication {
            sampler: self.sampler,
            rng: self.starts,
            stress: None,
            period: 0,
            draw: Draw::default(),
            excess: 0.0,
            jobs: 0,
            weight: 1.0,
            row: 0,
        };
        self.begin_in(&mut source, replication);
        source
    }

    /// The same in place of one that is still in its first period.
    #[inline(always)]
    pub(crate) fn begin_in(&self, source: &mut Replication, replication: u64) {
        // The choice has a stream of its own, so a replication without stress is that of `stream`.
        let mut chooser = SplitMix(self.starts.word(!replication));
        let stress = self.sampler.choose(&mut chooser);
        let mut period =
            || if self.periods > 1 { chooser.random_range(0..self.periods) } else { 0 };
        let stress = stress.map(|stress| (period(), stress));
        (source.rng, source.stress) = (SplitMix(self.starts.word(replication)), stress);
        let (table, row) = (self.sampler.workload().table(), replication as usize);
        if let Some(table) = table.filter(|_| self.is_row_by_row) {
            source.draw = self.sampler.begin_row(row);
            source.weight = table.chance(row) * table.rows() as f64;
        } else {
            self.sampler.begin_in(&mut source.draw, stress_in(0, stress), &mut source.rng);
        }
        source.row = table.map_or(row, |_| source.draw.row);
    }
}

fn stress_in(period: usize, stress: Option<(usize, Stress)>) -> Option<Stress> {
    stress.filter(|&(stressed, _)| stressed == period).map(|(_, stress)| stress)
}

impl Replication<'_> {
    /// The number of jobs in this period.
    #[inline]
    pub(crate) fn jobs(&self) -> usize {
        self.draw.jobs
    }

    /// Fills `times` with those of this period's jobs from `first_job` on.
    #[inline(always)]
    pub(crate) fn fill(&mut self, first_job: usize, times: &mut [f64]) {
        self.sampler.fill(&mut self.draw, &mut self.rng, first_job, times);
    }

    /// The same for the first period of a replication in each lane.
    #[inline(always)]
    pub(crate) fn fill_lanes<S: Simd, const LANES: usize>(
        simd: S,
        all: &mut [Self; LANES],
        first_job: usize,
        rows: &mut [S::f64s],
    ) {
        let skipped = SplitMix::STEP.wrapping_mul(first_job as u64);
        let mut counters = [simd.splat_u64s(skipped)];
        for (counter, one) in
            bytemuck::cast_slice_mut::<_, u64>(&mut counters).iter_mut().zip(&*all)
        {
            *counter = counter.wrapping_add(one.rng.0);
        }
        // By whole vectors, or the compiler would scatter each lane's words down its column.
        for row in &mut *rows {
            let mut words = counters;
            for word in bytemuck::cast_slice_mut::<_, u64>(&mut words) {
                *word = SplitMix(*word).word(0);
            }
            *row = simd.transmute_f64s_u64s(words[0]);
            counters[0] = simd.add_u64s(counters[0], simd.splat_u64s(SplitMix::STEP));
        }
        let (sampler, rows) = (all[0].sampler, bytemuck::cast_slice_mut(rows).as_chunks_mut().0);
        sampler.shape_lanes(all.each_mut().map(|one| &mut one.draw), first_job, rows);
    }

    pub(crate) fn next_period(&mut self) {
        self.excess += self.sampler.excess(&self.draw);
        self.jobs += self.draw.jobs;
        self.period += 1;
        self.draw = self.sampler.begin(stress_in(self.period, self.stress), &mut self.rng);
    }

    /// Once every time is drawn.
    #[inline(always)]
    pub(crate) fn origin(&self) -> Origin {
        Origin {
            weight: self.weight * (self.period + 1) as f64
                / (self.excess + self.sampler.excess(&self.draw)),
            is_plain: self.stress.is_none(),
            jobs: self.jobs + self.draw.jobs,
            pace: self.draw.pace,
            row: self.row,
        }
    }
}

/// A hash whose bits all depend on each of the value's.
pub(crate) fn mix(value: u64) -> u64 {
    SplitMix(value).word(0)
}
