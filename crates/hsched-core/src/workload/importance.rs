//! Importance sampling: rare scenarios are drawn on purpose, and weighted down to their true share.
//!
//! Scenarios come from a defensive mixture (Hesterberg, 1995; Owen and Zhou, 2000). At least half
//! are drawn as they are. A quarter get one long job, from a ladder of ever rarer thresholds, and a
//! quarter are tilted toward a heavy or a light total. A scenario's weight is its true density over
//! the mixture's, so no weight is above 2, and a cost that grows with the work has a bounded
//! weighted value however heavy the tail.

use rand::{Rng, RngExt};

use super::records::{LongRecords, Scored, TiltedRecords};
use super::{Source, Workload};
use crate::Problem;
use crate::law::{Finite, TiltedCount, TiltedLaw, elementary};

/// The share of the scenarios with a long job, and of those with a tilted total.
const SHARE: f64 = 0.25;
/// Each rung of the ladder is ten times as rare as the last. A cost that is linear in the longest
/// job needs few, since the last rung covers its whole tail. A due date can make any rarity count.
const RUNGS: i32 = 2;
const RUNGS_WITH_A_DUE_DATE: i32 = 10;
/// How far the tilts move the total, in standard deviations if it is normal.
const TILTS: [f64; 6] = [-4.5, -2.5, 2.0, 3.5, 5.0, 6.5];
/// With more lengths or jobs than this, no cost hinges on a rare mix of lengths.
const FEW: usize = 64;
/// Times that are drawn on purpose are cut here. Their weight is as small as they are long.
const LONGEST: f64 = 1e100;

/// How one scenario departs from the workload's own law.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stress {
    /// One job is longer than this rung's threshold.
    LongJob(usize),
    /// The jobs and their number follow this tilt.
    Load(usize),
}

/// The ways to stress one workload.
#[derive(Debug)]
pub(super) struct Mixture {
    /// Ascending.
    rungs: Vec<Rung>,
    tilts: Vec<Tilt>,
    /// Each tilt's θ, and then its cumulant, padded to fill whole vectors.
    exponents: [[f64; 8]; 2],
    /// The chance of no stress, of each rung, and of each tilt.
    shares: [f64; 3],
}

#[derive(Debug)]
struct Rung {
    threshold: f64,
    /// E[p; p > threshold]: of one drawn job, or summed over the recorded ones.
    work_above: f64,
    records: LongRecords,
}

#[derive(Debug)]
struct Tilt {
    theta: f64,
    /// ln E exp(θ × the jobs' summed scores).
    cumulant: f64,
    jobs: TiltedJobs,
}

#[derive(Debug)]
enum TiltedJobs {
    Drawn(TiltedLaw, TiltedCount),
    Recorded(TiltedRecords),
    /// A forecast's heavy totals come from its pace. The score is that times the expected total.
    Paced(Finite),
}

impl Mixture {
    const NO_STRESS: Self = Self {
        rungs: Vec::new(),
        tilts: Vec::new(),
        exponents: [[0.0; 8]; 2],
        shares: [1.0, SHARE, SHARE],
    };

    pub(super) fn new(workload: &Workload, has_due_date: bool) -> Self {
        if workload.is_certain() || workload.table().is_some() {
            return Self::NO_STRESS;
        }
        let depth = if has_due_date { RUNGS_WITH_A_DUE_DATE } else { RUNGS };
        let mut thresholds: Vec<f64> = (1..=depth)
            .map(|rung| workload.longest().rarely_exceeded(0.1_f64.powi(rung)))
            .collect();
        thresholds.dedup();
        let rungs = thresholds.into_iter().map(|threshold| Rung::new(workload, threshold));
        // Ordinary scenarios may then all lie where the cost is flat or linear.
        let needs_tilts = has_due_date
            || workload.most_jobs() <= FEW
            || workload.law().is_some_and(|(law, count)| {
                count.variance() > 0.0 || law.outcomes().is_some_and(|all| all.len() <= FEW)
            });
        let tilts = TILTS.into_iter().filter(|_| needs_tilts);
        let rungs: Vec<Rung> = rungs.filter(|rung| rung.work_above > 0.0).collect();
        let tilts: Vec<Tilt> =
            tilts.filter_map(|deviations| Tilt::reaching(workload, deviations)).collect();
        let exponents = [|tilt: &Tilt| tilt.theta, |tilt: &Tilt| tilt.cumulant]
            .map(|figure| std::array::from_fn(|place| tilts.get(place).map_or(0.0, figure)));
        let families = [rungs.len(), tilts.len()];
        let plain = 1.0 - SHARE * families.iter().filter(|&&count| count > 0).count() as f64;
        let [of_a_rung, of_a_tilt] = families.map(|count| SHARE / count.max(1) as f64);
        Self { rungs, tilts, exponents, shares: [plain, of_a_rung, of_a_tilt] }
    }
}

impl Rung {
    fn new(workload: &Workload, threshold: f64) -> Self {
        match &workload.0.source {
            Source::Drawn(law, _) => Self {
                threshold,
                work_above: law.mean_above(threshold),
                records: LongRecords::default(),
            },
            Source::Recorded(records) => {
                let records = records.above(threshold);
                Self { threshold, work_above: records.work(), records }
            }
            Source::Rows(_) => unreachable!("a table is not stressed"),
        }
    }
}

impl Tilt {
    fn new(workload: &Workload, theta: f64) -> Option<Self> {
        let (cumulant, jobs) = match &workload.0.source {
            _ if let Some(pace) = workload.pace() => {
                let (pace, cumulant) = pace.tilted(theta * workload.expected_total());
                (cumulant, TiltedJobs::Paced(pace))
            }
            Source::Drawn(law, count) => {
                let law = law.tilted(theta)?;
                let count = count.tilted(law.cumulant);
                (count.cumulant, TiltedJobs::Drawn(law, count))
            }
            Source::Recorded(records) => {
                let records = records.tilted(theta);
                (records.cumulant, TiltedJobs::Recorded(records))
            }
            Source::Rows(_) => return None,
        };
        cumulant.is_finite().then_some(Self { theta, cumulant, jobs })
    }

    /// The tilt that is about as far from the workload, in Rényi's divergence of order ½, as a
    /// normal law is from itself moved by `deviations`. `None` if no scenario is that rare.
    fn reaching(workload: &Workload, deviations: f64) -> Option<Self> {
        let (mean, wanted) = (workload.expected_total(), deviations * deviations / 4.0);
        let (mut low, mut high) = (0.0, f64::INFINITY);
        let mut size = deviations.abs() / workload.total_variance().sqrt().min(mean);
        // Past that size, rounding in θ × the total would blur the weights.
        for _ in 0..64 {
            if size * mean > 1e8 {
                break;
            }
            let theta = size.copysign(deviations);
            match Self::new(workload, theta).zip(Self::new(workload, theta / 2.0)) {
                Some((tilt, half)) => match (tilt.cumulant - 2.0 * half.cumulant) / wanted {
                    ..0.8 => low = size,
                    0.8..1.25 => return Some(tilt),
                    _ => high = size,
                },
                None => high = size,
            }
            size = if high.is_finite() { low.midpoint(high) } else { 2.0 * size };
        }
        None
    }
}

/// A control variate for the longest job: a threshold near `time` that it passes with a probability
/// of at least about `chance`, and E max{p_max − pace × threshold, 0}.
pub fn longest_excess(workload: &Workload, time: f64, chance: f64) -> (f64, f64) {
    let (longest, source) = (workload.longest(), &workload.0.source);
    let threshold = longest.tabulated_near(source, time.min(longest.rarely_exceeded(chance)));
    (threshold, longest.excess(source, threshold))
}

/// Draws the scenarios of one workload, and says how much more often than they really occur.
#[derive(Debug, Clone, Copy)]
pub struct Sampler<'a> {
    workload: &'a Workload,
    mixture: &'a Mixture,
}

/// A scenario that is being drawn.
#[derive(Debug, Clone)]
pub struct Draw {
    /// The number of jobs.
    pub jobs: usize,
    /// The factor on every time.
    pub pace: f64,
    /// The row, if the workload is a table.
    pub row: usize,
    tilt: Option<usize>,
    /// The long job, with its place.
    planted: Option<(usize, Scored)>,
    score: f64,
    /// Over the rungs, the work in jobs above the threshold as a multiple of the rung's `work_above`.
    long_work: f64,
}

impl<'a> Sampler<'a> {
    /// Draws every scenario as [`Workload::draw`] does.
    pub fn plain(workload: &'a Workload) -> Self {
        static NO_STRESS: Mixture = Mixture::NO_STRESS;
        Self { workload, mixture: &NO_STRESS }
    }

    /// Stresses what this problem's cost may hinge on.
    pub fn stressing(problem: &'a Problem) -> Self {
        let (terms, workload) = (problem.terms(), problem.workload());
        // The start of another billing step is a due date of its own.
        let has_steps = problem.prices().is_some_and(|list| list.billing().step > 0.0);
        let has_due_date = terms.slack() > 0.0 || terms.rent_cost.is_some() || has_steps;
        Self { workload, mixture: workload.mixture(has_due_date) }
    }

    /// The workload.
    pub fn workload(&self) -> &'a Workload {
        self.workload
    }

    /// The share of the scenarios that are drawn as they are.
    pub fn plain_share(&self) -> f64 {
        self.mixture.shares[0]
    }

    /// The share of the stress that is drawn most seldom.
    pub fn least_share(&self) -> f64 {
        self.mixture.shares[1].min(self.mixture.shares[2])
    }

    /// Picks a stress, or none, with the mixture's chances.
    #[inline]
    pub fn choose(&self, rng: &mut impl Rng) -> Option<Stress> {
        let place = rng.random::<f64>() / SHARE;
        let among =
            |count: usize, place: f64| (count > 0).then_some((place * count as f64) as usize);
        match place {
            ..1.0 => among(self.mixture.rungs.len(), place).map(Stress::LongJob),
            1.0..2.0 => among(self.mixture.tilts.len(), place - 1.0).map(Stress::Load),
            _ => None,
        }
    }

    /// Begins a scenario. Without a stress it takes the numbers that [`Workload::draw`] takes.
    #[inline(always)]
    pub fn begin(&self, stress: Option<Stress>, rng: &mut impl Rng) -> Draw {
        if let Some(table) = self.workload.table() {
            return self.begin_row(table.draw_row(rng));
        }
        let tilt = if let Some(Stress::Load(tilt)) = stress { Some(tilt) } else { None };
        let jobs = match tilt.map(|tilt| &self.mixture.tilts[tilt].jobs) {
            Some(TiltedJobs::Drawn(_, count)) => count.draw(rng),
            _ => self.workload.draw_count(rng),
        };
        let pace = match tilt.map(|tilt| &self.mixture.tilts[tilt].jobs) {
            Some(TiltedJobs::Paced(pace)) => pace.draw(rng),
            _ => self.workload.draw_pace(rng),
        };
        let score = self.workload.pace().map_or(0.0, |_| pace * self.workload.expected_total());
        let planted = match stress {
            Some(Stress::LongJob(rung)) if jobs > 0 => Some(self.long_job(rung, jobs, rng)),
            _ => None,
        };
        Draw { jobs, pace, row: 0, tilt, planted, score, long_work: 0.0 }
    }

    /// Begins this row of the workload's [`table`](Workload::table).
    pub fn begin_row(&self, row: usize) -> Draw {
        let jobs = self.workload.table().map_or(0, |table| table.jobs(row));
        Draw { jobs, pace: 1.0, row, tilt: None, planted: None, score: 0.0, long_work: 0.0 }
    }

    #[inline(never)]
    fn long_job(&self, rung: usize, jobs: usize, rng: &mut impl Rng) -> (usize, Scored) {
        let Rung { threshold, records: long, .. } = &self.mixture.rungs[rung];
        let (job, long) = match &self.workload.0.source {
            Source::Drawn(law, _) => {
                (rng.random_range(0..jobs), Scored::certain(law.draw_long(*threshold, rng)))
            }
            Source::Recorded(records) => records.draw_long(long, *threshold, rng),
            Source::Rows(_) => unreachable!("a table is not stressed"),
        };
        (job, Scored { time: long.time.min(LONGEST).max(threshold.next_up()), ..long })
    }

    /// Fills `times` with those of the jobs from `first_job` on. Pieces give what the whole gives.
    #[inline(always)]
    pub fn fill(
        &self,
        draw: &mut Draw,
        rng: &mut (impl Rng + Clone),
        first_job: usize,
        times: &mut [f64],
    ) {
        if let Some(table) = self.workload.table() {
            return table.fill(draw.row, first_job, times);
        }
        let is_paced = self.workload.pace().is_some();
        if self.mixture.tilts.is_empty() || is_paced {
            self.workload.draw_times(rng, first_job, times);
            draw.plant(first_job, times);
        } else {
            self.fill_with_scores(draw, rng, first_job, times);
        }
        self.count_long_work(draw, times);
        if is_paced {
            times.iter_mut().for_each(|time| *time *= draw.pace);
        }
    }

    #[inline(always)]
    fn count_long_work(&self, draw: &mut Draw, times: &[f64]) {
        let Some(lowest) = self.mixture.rungs.first() else { return };
        for times in times.chunks(64) {
            // Among many jobs, this quicker look mostly finds nothing.
            let is_long = |any: bool, &time: &f64| any | (time > lowest.threshold);
            if times.as_array::<64>().is_some_and(|all| !all.iter().fold(false, is_long)) {
                continue;
            }
            // The long ones are marked without a branch, since no CPU can foresee where they are.
            let mut marks = 0_u64;
            for (place, &time) in times.iter().enumerate() {
                marks |= u64::from(time > lowest.threshold) << place;
            }
            while marks != 0 {
                let time = times[marks.trailing_zeros() as usize];
                for rung in self.mixture.rungs.iter().take_while(|rung| time > rung.threshold) {
                    draw.long_work += time / rung.work_above;
                }
                marks &= marks - 1;
            }
        }
    }

    #[inline(always)]
    fn fill_with_scores(
        &self,
        draw: &mut Draw,
        rng: &mut (impl Rng + Clone),
        first_job: usize,
        times: &mut [f64],
    ) {
        let tilted = draw.tilt.map(|tilt| &self.mixture.tilts[tilt].jobs);
        match &self.workload.0.source {
            Source::Drawn(law, _) => {
                if let Some(TiltedJobs::Drawn(tilted, _)) = tilted {
                    tilted.fill(rng, times);
                    times.iter_mut().for_each(|time| *time = time.min(LONGEST));
                } else {
                    law.fill(rng, times);
                }
                draw.plant(first_job, times);
                draw.score = law.add_scores(times, draw.score);
            }
            Source::Recorded(records) => {
                let tilted = match tilted {
                    Some(TiltedJobs::Recorded(tilted)) => Some(tilted),
                    _ => None,
                };
                for (job, slot) in (first_job..records.len()).zip(times) {
                    let planted = draw.planted.filter(|planted| planted.0 == job);
                    let Scored { time, score } =
                        planted.map_or_else(|| records.draw(job, tilted, rng), |(_, long)| long);
                    *slot = time.min(LONGEST);
                    draw.score += score;
                }
            }
            Source::Rows(_) => unreachable!("a table is not stressed"),
        }
    }

    /// The mixture's density at a whole scenario over the workload's own: one over its weight.
    #[inline(always)]
    pub fn excess(&self, draw: &Draw) -> f64 {
        let Mixture { rungs, tilts, exponents: [thetas, cumulants], shares } = self.mixture;
        let long = match self.workload.law() {
            Some(_) if draw.jobs == 0 => rungs.len() as f64,
            Some(_) => draw.long_work / draw.jobs as f64,
            None => draw.long_work,
        };
        let untilted = shares[0] + shares[1] * long;
        if tilts.is_empty() {
            return untilted;
        }
        let mut tilted = [0.0; 8];
        for place in 0..tilted.len() {
            let power = thetas[place] * draw.score - cumulants[place];
            tilted[place] = elementary::exp(if power < 600.0 { power } else { 600.0 });
        }
        untilted + shares[2] * tilted[..tilts.len()].iter().sum::<f64>()
    }
}

impl Draw {
    #[inline(always)]
    fn plant(&self, first_job: usize, times: &mut [f64]) {
        if let Some((job, long)) = self.planted
            && let Some(slot) = times.get_mut(job.wrapping_sub(first_job))
        {
            *slot = long.time;
        }
    }
}
