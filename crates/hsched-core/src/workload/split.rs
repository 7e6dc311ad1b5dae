//! The split that `static` fixes: LPT on the mean times, improved by moves and swaps, first on the
//! means and then on the workload's own scenarios.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::{Source, Workload};
use crate::{Machines, Times, schedule};

/// The steps of each of the two improvements; one is about a job looked at in one scenario.
const MOST_STEPS: usize = 1 << 21;
/// The longest jobs, which hold nearly all the variance. The others stay at their means.
const MOST_JOBS: usize = 1 << 10;
/// Scenarios are drawn so that one pass over all pairs of jobs fits the steps, within these limits.
const SCENARIOS: [usize; 2] = [16, 256];
/// A gain below this share could be rounding.
const NEGLIGIBLE: f64 = 1e-12;

/// What a workload's splits are judged on.
#[derive(Debug)]
pub(super) struct Sample {
    /// The jobs, longest expected first. The order of the input settles no tie that matters.
    order: Vec<usize>,
    chances: Vec<f64>,
    /// How far each of the first jobs is from its mean, in each scenario.
    deviations: Vec<Vec<f64>>,
}

impl Sample {
    fn new(workload: &Workload, order: &[usize], means: &[f64]) -> Self {
        let (mut order, rng) = (order.to_vec(), &mut Pcg64Mcg::seed_from_u64(0));
        let jobs = if workload.is_certain() { 0 } else { order.len().min(MOST_JOBS) };
        let count = (MOST_STEPS / (jobs * jobs).max(1)).clamp(SCENARIOS[0], SCENARIOS[1]);
        let (chances, mut deviations): (Vec<f64>, Vec<Vec<f64>>) = match &workload.0.source {
            Source::Rows(table) => {
                let (rows, chances): (Vec<usize>, _) = match table.rows() <= SCENARIOS[1] {
                    true => (0..table.rows()).map(|row| (row, table.chance(row))).unzip(),
                    false => (0..count).map(|_| (table.draw_row(rng), 1.0 / count as f64)).unzip(),
                };
                let column = |job: usize| rows.iter().map(move |&row| table.time(row, job));
                order.chunk_by_mut(|&a, &b| means[a] == means[b]).for_each(|tied| {
                    tied.sort_by_cached_key(|&job| Vec::from_iter(column(job).map(f64::to_bits)));
                });
                (chances, order[..jobs].iter().map(|&job| column(job).collect()).collect())
            }
            source => {
                // A forecast draws each job apart, so its latest runs, which show the jobs that are
                // slow together, get about as much weight as its draws.
                let past = |job: usize| {
                    workload.0.outlook.iter().flat_map(move |one| &one.deviations[job])
                };
                let count = if workload.0.outlook.is_some() { SCENARIOS[0] } else { count };
                let mut column = |&job: &usize| -> Vec<f64> {
                    let mut times = vec![0.0; count];
                    if let Source::Recorded(records) = source {
                        times.fill_with(|| records.draw(job, rng));
                    }
                    times.into_iter().chain(past(job).map(|more| means[job] + more)).collect()
                };
                let columns: Vec<_> = order[..jobs].iter().map(&mut column).collect();
                let count = columns.first().map_or(0, Vec::len);
                (vec![1.0 / count as f64; count], columns)
            }
        };
        // With each job's mean made true, no split can gain from the luck of the sample's means.
        for column in &mut deviations {
            let mean: f64 = column.iter().zip(&chances).map(|(time, chance)| time * chance).sum();
            column.iter_mut().for_each(|time| *time -= mean);
        }
        Self { order, chances, deviations }
    }
}

impl Workload {
    /// Each job's machine in the split that is fixed before the run, and the steps that it took.
    #[doc(hidden)]
    pub fn split(&self, machines: &Machines) -> (Vec<usize>, usize) {
        let means = self.mean_times(self.most_jobs());
        let mut steps = 16 * means.len();
        let Some(order) = self.longest_expected_first() else {
            // For equal means LPT is optimal for every prefix, whatever the number of jobs.
            return (
                schedule::lpt(Times::from_valid(&means), machines).assignment().to_vec(),
                steps,
            );
        };
        let sample = self.0.split_sample.get_or_init(|| Sample::new(self, order, &means));
        let means: Vec<f64> = sample.order.iter().map(|&job| means[job]).collect();
        let lpt = schedule::lpt(Times::from_valid(&means), machines);
        let (level, spent) =
            schedule::improved(Times::from_valid(&means), machines, lpt.clone(), MOST_STEPS as u64);
        let [level, lpt] =
            [level, lpt].map(|start| Trial::new(sample, &means, machines, start.assignment()));
        let mut best = if lpt.mean_end() < level.mean_end() { lpt } else { level };
        best.descend();
        steps += 2 * spent as usize + best.steps;
        let mut split = vec![0; means.len()];
        sample.order.iter().zip(best.slots).for_each(|(&job, slot)| split[job] = slot);
        (split, steps)
    }

    /// That split, for a forecast.
    #[doc(hidden)]
    pub fn forecast_split(&self, machines: &Machines) -> Option<Vec<usize>> {
        self.0.outlook.as_ref().map(|_| self.split(machines).0)
    }
}

/// A split of the jobs in the sample's order.
struct Trial<'a> {
    sample: &'a Sample,
    means: &'a [f64],
    machines: &'a Machines,
    slots: Vec<usize>,
    /// When each machine ends in each scenario.
    ends: Vec<Vec<f64>>,
    /// In each scenario, the three latest ends with their machines: an exchange changes only two.
    latest: Vec<[(f64, usize); 3]>,
    steps: usize,
}

impl<'a> Trial<'a> {
    fn new(sample: &'a Sample, means: &'a [f64], machines: &'a Machines, slots: &[usize]) -> Self {
        let ends = vec![vec![0.0; sample.chances.len()]; machines.count()];
        let mut trial = Self {
            sample,
            means,
            machines,
            slots: slots.to_vec(),
            ends,
            latest: Vec::new(),
            steps: 0,
        };
        slots.iter().enumerate().for_each(|(job, &machine)| trial.add(job, machine, 1.0));
        trial.rank();
        trial
    }

    fn add(&mut self, job: usize, machine: usize, sign: f64) {
        let (pace, own) = (sign / self.machines.speed(machine), self.sample.deviations.get(job));
        for (scenario, end) in self.ends[machine].iter_mut().enumerate() {
            *end += pace * (self.means[job] + own.map_or(0.0, |own| own[scenario]));
        }
        self.steps += self.sample.chances.len();
    }

    fn rank(&mut self) {
        self.latest = vec![[(0.0, usize::MAX); 3]; self.sample.chances.len()];
        for (machine, ends) in self.ends.iter().enumerate() {
            for (latest, &end) in
                self.latest.iter_mut().zip(ends).filter(|(top, end)| **end > top[2].0)
            {
                latest[2] = (end, machine);
                latest.sort_by(|a, b| b.0.total_cmp(&a.0));
            }
        }
        self.steps += self.ends.len() * self.latest.len();
    }

    fn mean_end(&self) -> f64 {
        self.latest.iter().zip(&self.sample.chances).map(|(top, chance)| chance * top[0].0).sum()
    }

    /// Tries every move and swap among the longest jobs until none gains, and then among twice as many.
    fn descend(&mut self) {
        let (all, mut jobs) = (self.sample.deviations.len(), self.machines.count());
        while self.steps < MOST_STEPS && all > 0 {
            let mut has_gained = false;
            for job in 0..jobs.min(all) {
                let moves = (0..self.machines.count()).map(|machine| (machine, None));
                for (machine, other) in
                    moves.chain((job + 1..jobs.min(all)).map(|other| (0, Some(other))))
                {
                    let to = other.map_or(machine, |other| self.slots[other]);
                    has_gained |= self.steps < MOST_STEPS && self.exchange(job, to, other);
                }
            }
            if !has_gained && jobs >= all {
                break;
            }
            jobs *= if has_gained { 1 } else { 2 };
        }
    }

    /// Moves a job, perhaps for another, if the mean makespan falls. If that stays, the squares of
    /// the ends decide, which makes room for later gains.
    fn exchange(&mut self, job: usize, to: usize, other: Option<usize>) -> bool {
        let (from, Sample { chances, deviations, .. }) = (self.slots[job], self.sample);
        if from == to {
            return false;
        }
        let paces = [from, to].map(|machine| self.machines.speed(machine).recip());
        let [mut makespan, mut gain, mut squares] = [0.0; 3];
        for (scenario, (latest, chance)) in self.latest.iter().zip(chances).enumerate() {
            let time = |job: usize| self.means[job] + deviations[job][scenario];
            let shifted = time(job) - other.map_or(0.0, time);
            let (old_from, old_to) = (self.ends[from][scenario], self.ends[to][scenario]);
            let (new_from, new_to) = (old_from - shifted * paces[0], old_to + shifted * paces[1]);
            let rest =
                latest.iter().find(|end| end.1 != from && end.1 != to).map_or(0.0, |end| end.0);
            makespan += chance * latest[0].0;
            gain += chance * (latest[0].0 - rest.max(new_from).max(new_to));
            squares += chance * shifted * (old_from + new_from - old_to - new_to);
        }
        self.steps += chances.len();
        let noise = NEGLIGIBLE * makespan;
        let gains = gain > noise || (gain >= 0.0 && squares > noise * makespan);
        for (job, from, to) in [(job, from, to)]
            .into_iter()
            .chain(other.map(|other| (other, to, from)))
            .filter(|_| gains)
        {
            self.add(job, from, -1.0);
            self.add(job, to, 1.0);
            self.slots[job] = to;
            self.rank();
        }
        gains
    }
}
