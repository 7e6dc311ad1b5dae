//! Recorded jobs, each with its own times.

use pulp::{Arch, Simd, WithSimd};
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use crate::law::word::{self, SplitMix};
use crate::law::ziggurat::NORMAL;
use crate::law::{LogNormal, NO_SPREAD, elementary};
use crate::limits::{self, MAX_JOBS};
use crate::{Error, Result};

const MAX_NOISE: f64 = 100.0;
/// The most times that are drawn in one go, which stay in the first-level cache.
pub(super) const PIECE: usize = 256;

#[derive(Debug)]
pub(super) struct Records {
    times: Vec<f64>,
    /// Where each job's times start, and where the last job's end.
    starts: Vec<usize>,
    noise: Noise,
}

/// A factor of mean 1 on each job's record.
#[derive(Debug)]
enum Noise {
    None,
    Common(LogNormal),
    /// For each job.
    Own(Vec<Spread>),
}

/// A job's own noise. It is lognormal with the usual log spread or, now and then, with a jump's.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spread {
    pub(crate) usual: f64,
    pub(crate) jump: f64,
    pub(crate) jump_chance: f64,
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
        let noise = if noisy { Noise::Common(LogNormal::new(1.0, variation)) } else { Noise::None };
        Ok(Self { times, starts, noise })
    }

    /// Jobs with these mean times, each with its own noise.
    pub(super) fn with_spreads(
        means: impl Iterator<Item = f64>,
        spreads: Vec<Spread>,
    ) -> Result<Self> {
        let records = Self::new(means.map(|mean| [mean]), 0.0)?;
        let has_work = records.times.iter().any(|&time| time > 0.0);
        Ok(if has_work { Self { noise: Noise::Own(spreads), ..records } } else { records })
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn is_noisy(&self) -> bool {
        !matches!(self.noise, Noise::None)
    }

    /// The laws that a job's factor is a mixture of, each with its probability; none without noise.
    pub(super) fn factors(&self, job: usize) -> impl Iterator<Item = (f64, LogNormal)> {
        let (first, second) = match &self.noise {
            Noise::None => (None, None),
            Noise::Common(noise) => (Some((1.0, *noise)), None),
            Noise::Own(spreads) => {
                let Spread { usual, jump, jump_chance } = spreads[job];
                let usual = (1.0 - jump_chance, LogNormal::factor(usual));
                (Some(usual), Some((jump_chance, LogNormal::factor(jump))))
            }
        };
        first.into_iter().chain(second)
    }

    #[inline(always)]
    fn spread(&self, job: usize) -> Spread {
        let only = |usual| Spread { usual, jump: usual, jump_chance: 0.0 };
        match &self.noise {
            Noise::None => only(0.0),
            Noise::Common(noise) => only(noise.log_spread()),
            Noise::Own(spreads) => spreads[job],
        }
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
        let variance = |(job, (times, mean)): (usize, (&[f64], f64))| {
            let of_factor = |(chance, factor): (f64, LogNormal)| {
                chance * libm::expm1(factor.log_spread().powi(2))
            };
            let noise: f64 = self.factors(job).map(of_factor).sum();
            mean_of(times, |time| (time - mean).powi(2) + time * time * noise)
        };
        self.jobs().zip(self.means()).enumerate().map(variance).sum()
    }

    pub(super) fn is_certain(&self) -> bool {
        !self.is_noisy() && self.jobs().all(|times| times.iter().all(|&time| time == times[0]))
    }

    /// Turns each lane's random words into times, with a row for each job from `first_job` on,
    /// and gives their scores. It takes at most [`PIECE`] words.
    pub(super) fn shape_words<const LANES: usize>(
        &self,
        first_job: usize,
        tilts: [Option<&TiltedRecords>; LANES],
        (rows, scores): (&mut [[f64; LANES]], &mut [[f64; LANES]]),
    ) {
        Arch::new().dispatch(Shaping { records: self, first_job, tilts, rows, scores });
    }

    pub(super) fn fill(&self, rng: &mut (impl Rng + Clone), first_job: usize, times: &mut [f64]) {
        let (mut scores, jobs) =
            ([[0.0]; PIECE], times.len().min(self.len().saturating_sub(first_job)));
        for (piece, times) in times[..jobs].chunks_mut(PIECE).enumerate() {
            word::fill(rng, times);
            self.shape_words(
                first_job + piece * PIECE,
                [None],
                (times.as_chunks_mut().0, &mut scores),
            );
        }
    }

    /// One job's time, for the sample that splits are judged on. It is apart from the simulation's
    /// draws, so that making those quicker moves no job to another machine.
    pub(super) fn draw(&self, job: usize, rng: &mut impl Rng) -> f64 {
        let record = match self.job(job) {
            [only] => *only,
            times => times[rng.random_range(0..times.len())],
        };
        let Spread { usual, jump, jump_chance } = self.spread(job);
        let spread = match self.noise {
            Noise::None => return record,
            Noise::Own(_) if rng.random::<f64>() < jump_chance => jump,
            _ => usual,
        };
        record * LogNormal::factor(spread).at_score(rng.sample(StandardNormal))
    }

    /// Tilts each job's choice of a record, and its noise. A forecast has its pace tilted instead.
    pub(super) fn tilted(&self, theta: f64) -> TiltedRecords {
        let spread = if let Noise::Common(noise) = self.noise { noise.log_spread() } else { 0.0 };
        let power = |record: f64| theta * record + (theta * record * spread).powi(2) / 2.0;
        let (mut cumulative, mut cumulant) = (Vec::with_capacity(self.times.len()), 0.0);
        for times in self.jobs() {
            let highest = times.iter().map(|&time| power(time)).fold(f64::MIN, f64::max);
            let mut sum = 0.0;
            for &time in times {
                sum += libm::exp(power(time) - highest);
                cumulative.push(sum);
            }
            cumulant += highest + libm::log(sum / times.len() as f64);
        }
        TiltedRecords { theta, cumulative, cumulant }
    }

    pub(super) fn above(&self, threshold: f64) -> LongRecords {
        let mut long = LongRecords::default();
        for (job, times) in self.jobs().enumerate() {
            for &record in times.iter().filter(|&&record| record > 0.0) {
                let mut add = |share: f64, noise: Option<LogNormal>| {
                    let work = long.work() + record * share / times.len() as f64;
                    if work > long.work() {
                        long.records.push((job, record, noise));
                        long.cumulative.push(work);
                    }
                };
                add(f64::from(!self.is_noisy() && record > threshold), None);
                for (chance, factor) in self.factors(job) {
                    add(chance * factor.mean_above(threshold / record), Some(factor));
                }
            }
        }
        long
    }

    /// A job and its time above `threshold`, in proportion to that time.
    pub(super) fn draw_long(
        &self,
        long: &LongRecords,
        threshold: f64,
        rng: &mut impl Rng,
    ) -> (usize, Scored) {
        let (job, record, noise) = long.records[pick(&long.cumulative, rng.next_u64())];
        let noisy = |noise: LogNormal| {
            Scored::noisy(record, noise, noise.draw_long_score(threshold / record, rng))
        };
        (job, noise.map_or(Scored::certain(record), noisy))
    }
}

struct Shaping<'a, const LANES: usize> {
    records: &'a Records,
    first_job: usize,
    tilts: [Option<&'a TiltedRecords>; LANES],
    rows: &'a mut [[f64; LANES]],
    scores: &'a mut [[f64; LANES]],
}

impl<const LANES: usize> WithSimd for Shaping<'_, LANES> {
    type Output = ();

    /// In three passes, of which only the second looks at the jobs.
    #[inline(always)]
    fn with_simd<S: Simd>(self, _simd: S) {
        let Self { records, first_job, tilts, rows, scores } = self;
        let (mut powers, is_noisy) = ([0.0; PIECE], records.is_noisy());
        let noisy = if is_noisy { rows.as_flattened().len() } else { 0 };
        powers[..noisy].copy_from_slice(&rows.as_flattened()[..noisy]);
        for slot in rows.as_flattened_mut() {
            *slot = f64::from_bits(SplitMix(slot.to_bits()).word(1));
        }
        NORMAL.shape_words(&mut powers[..noisy], 1.0);
        let thetas = tilts.map(|tilt| tilt.map_or(0.0, |tilt| tilt.theta));
        let of_rows = rows.iter_mut().zip(scores).zip(powers.as_chunks_mut::<LANES>().0);
        for (((row, scores), powers), job) in of_rows.zip(first_job..records.len()) {
            let (places, mut picks) = (records.starts[job]..records.starts[job + 1], [0; LANES]);
            for lane in 0..LANES {
                picks[lane] = row[lane].to_bits();
            }
            match &records.times[places.clone()] {
                &[only] => *row = [only; LANES],
                times => {
                    for lane in 0..LANES {
                        row[lane] = times[match tilts[lane] {
                            Some(tilt) => pick(&tilt.cumulative[places.clone()], picks[lane]),
                            None => word::place(picks[lane], times.len()),
                        }];
                    }
                }
            }
            // A job with its own noise has one record, so the pick is free to decide on a jump.
            let Spread { usual, jump, jump_chance } = records.spread(job);
            for lane in 0..LANES {
                let spread = if word::uniform(picks[lane]) < jump_chance { jump } else { usual };
                let noise = spread * (powers[lane] + thetas[lane] * row[lane] * spread);
                scores[lane] = row[lane] * (1.0 + noise);
                powers[lane] = noise - spread * spread / 2.0;
            }
        }
        for (time, &power) in rows.as_flattened_mut().iter_mut().zip(&powers[..noisy]) {
            *time *= elementary::exp(power);
        }
    }
}

/// A time, and the score that a tilt weighs it by: the time with its noise made linear.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scored {
    pub(super) time: f64,
    pub(super) score: f64,
}

impl Scored {
    #[inline(always)]
    pub(super) fn certain(time: f64) -> Self {
        Self { time, score: time }
    }

    #[inline(always)]
    fn noisy(record: f64, noise: LogNormal, normal: f64) -> Self {
        Self {
            time: record * noise.at_score(normal),
            score: record * (1.0 + noise.log_spread() * normal),
        }
    }
}

#[derive(Debug)]
pub(super) struct TiltedRecords {
    theta: f64,
    /// For each record, the weight of its job's records up to it.
    cumulative: Vec<f64>,
    pub(super) cumulant: f64,
}

/// The records that can give a time above some threshold.
#[derive(Debug, Default)]
pub(super) struct LongRecords {
    /// Each with its job, and the law of its factor.
    records: Vec<(usize, f64, Option<LogNormal>)>,
    /// The expected work in such times, up to each record.
    cumulative: Vec<f64>,
}

impl LongRecords {
    pub(super) fn work(&self) -> f64 {
        self.cumulative.last().copied().unwrap_or(0.0)
    }
}

/// A place, in proportion to the weights whose running sums these are.
#[inline]
pub(super) fn pick(cumulative: &[f64], word: u64) -> usize {
    let (total, earlier) = cumulative.split_last().expect("there is something to pick");
    let level = total * word::uniform(word);
    earlier.partition_point(|&sum| sum <= level)
}

fn mean_of(times: &[f64], value: impl Fn(f64) -> f64) -> f64 {
    times.iter().map(|&time| value(time)).sum::<f64>() / times.len() as f64
}
