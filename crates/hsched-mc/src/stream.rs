//! Random streams that depend on the seed and the replication's index alone.

use hsched_core::Problem;
use hsched_core::importance::{Draw, Sampler, Stress};
use rand::{Rng, RngExt};
use rand_pcg::Pcg64Mcg;

/// The random numbers of one replication. Drawing a scenario from it with
/// [`Workload::draw`](hsched_core::Workload::draw) gives the times behind
/// [`samples`](crate::samples), and behind an estimate without variance reduction.
pub fn stream(seed: u64, replication: u64) -> impl Rng + Clone {
    generator(seed, replication)
}

#[inline]
fn generator(seed: u64, replication: u64) -> Pcg64Mcg {
    // Feistel rounds spread both numbers over the whole state, so neighbours share no structure.
    let low = replication ^ mix(seed);
    let high = seed ^ mix(low);
    let low = low ^ mix(high);
    Pcg64Mcg::new(u128::from(high ^ mix(low)) << 64 | u128::from(low))
}

/// The scenarios of one seed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scenarios<'a> {
    pub(crate) sampler: Sampler<'a>,
    seed: u64,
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

/// The generators of a replication that has not begun.
pub(crate) struct Seeded {
    rng: Pcg64Mcg,
    chooser: Pcg64Mcg,
    row: usize,
}

/// One replication, as it is drawn period by period.
pub(crate) struct Replication<'a> {
    sampler: Sampler<'a>,
    rng: Pcg64Mcg,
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
    pub(crate) fn new(problem: &'a Problem, seed: u64, stressed: bool) -> Self {
        let sampler = match stressed {
            true => Sampler::stressing(problem),
            false => Sampler::plain(problem.workload()),
        };
        Self { sampler, seed, periods: problem.terms().periods, is_row_by_row: false }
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
    pub(crate) fn begin(&self, replication: u64) -> Replication<'a> {
        self.begin_from(self.seeded(replication))
    }

    /// Seeding waits for a long chain of products, so it pays to do that for many replications in a
    /// row.
    #[inline]
    pub(crate) fn seeded(&self, replication: u64) -> Seeded {
        // The choice has a stream of its own, so a replication without stress is that of `stream`.
        let (rng, chooser) =
            (generator(self.seed, replication), generator(self.seed, !replication));
        Seeded { rng, chooser, row: replication as usize }
    }

    #[inline(always)]
    pub(crate) fn begin_from(
        &self,
        Seeded { mut rng, mut chooser, row }: Seeded,
    ) -> Replication<'a> {
        let stress = self.sampler.choose(&mut chooser);
        let mut period =
            || if self.periods > 1 { chooser.random_range(0..self.periods) } else { 0 };
        let stress = stress.map(|stress| (period(), stress));
        let (draw, weight) = match self.sampler.workload().table().filter(|_| self.is_row_by_row) {
            Some(table) => (self.sampler.begin_row(row), table.chance(row) * table.rows() as f64),
            None => (self.sampler.begin(stress_in(0, stress), &mut rng), 1.0),
        };
        let row = self.sampler.workload().table().map_or(row, |_| draw.row);
        Replication {
            sampler: self.sampler,
            rng,
            stress,
            period: 0,
            draw,
            excess: 0.0,
            jobs: 0,
            weight,
            row,
        }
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

/// One step of SplitMix64 (Steele, Lea and Flood).
#[inline]
pub(crate) fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
