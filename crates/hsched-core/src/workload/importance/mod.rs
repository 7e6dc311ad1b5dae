//! Importance sampling: rare scenarios are drawn on purpose, and weighted down to their true share.
//!
//! Scenarios come from a defensive mixture (Hesterberg, 1995; Owen and Zhou, 2000). At least half
//! are drawn as they are. Where that [pays](Stressing), a quarter get one long job, from a ladder of
//! ever rarer thresholds, and a quarter are tilted toward a heavy or a light total. A scenario's
//! weight is its true density over the mixture's, so no weight is above 2, and a cost that grows
//! with the work has a bounded weighted value however heavy the tail.

mod sampler;
mod stressing;

pub use self::sampler::{Draw, Sampler};
pub use self::stressing::Stressing;
use self::stressing::has_due_date;
use super::records::{LongRecords, TiltedRecords};
use super::{Source, Workload};
use crate::law::{Finite, TiltedCount, TiltedLaw};

/// The share of the scenarios with a long job, and of those with a tilted total.
const SHARE: f64 = 0.25;
const SPARING_SHARE: f64 = SHARE / 4.0;
/// Each rung of the ladder is ten times as rare as the last. A cost that is linear in the longest
/// job needs few, since the last rung covers its whole tail. A due date can make any rarity count.
const RUNGS: i32 = 2;
const RUNGS_WITH_A_DUE_DATE: i32 = 10;
/// How far the tilts move the total, in standard deviations if it is normal.
const TILTS: [f64; 6] = [-4.5, -2.5, 2.0, 3.5, 5.0, 6.5];
/// With more lengths or jobs than this, no cost hinges on a rare mix of lengths.
const FEW: usize = 64;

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
    /// Of all rungs together, and of all tilts.
    share: f64,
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
        share: SHARE,
        shares: [1.0, SHARE, SHARE],
    };

    pub(super) fn new(workload: &Workload, stressing: Stressing, has_due_date: bool) -> Self {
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
        let tilts = TILTS.into_iter().filter(|_| needs_tilts && stressing == Stressing::Everything);
        let rungs: Vec<Rung> = rungs.filter(|rung| rung.work_above > 0.0).collect();
        let tilts: Vec<Tilt> =
            tilts.filter_map(|deviations| Tilt::reaching(workload, deviations)).collect();
        let exponents = [|tilt: &Tilt| tilt.theta, |tilt: &Tilt| tilt.cumulant]
            .map(|figure| std::array::from_fn(|place| tilts.get(place).map_or(0.0, figure)));
        let families = [rungs.len(), tilts.len()];
        let share = if stressing == Stressing::Sparingly { SPARING_SHARE } else { SHARE };
        let plain = 1.0 - share * families.iter().filter(|&&count| count > 0).count() as f64;
        let [of_a_rung, of_a_tilt] = families.map(|count| share / count.max(1) as f64);
        Self { rungs, tilts, exponents, share, shares: [plain, of_a_rung, of_a_tilt] }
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
