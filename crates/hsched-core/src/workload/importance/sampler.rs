//! Drawing scenarios from a mixture, and weighing them.

use rand::{Rng, RngExt};

use super::{Mixture, Rung, Stress, Stressing, TiltedJobs, has_due_date};
use crate::law::{TiltedLaw, elementary, word};
use crate::workload::Source;
use crate::workload::records::{PIECE, Scored};
use crate::{Problem, Workload};

/// Times that are drawn on purpose are cut here. Their weight is as small as they are long.
const LONGEST: f64 = 1e100;

/// Draws the scenarios of one workload, and says how much more often than they really occur.
#[derive(Debug, Clone, Copy)]
pub struct Sampler<'a> {
    workload: &'a Workload,
    mixture: &'a Mixture,
}

/// A scenario that is being drawn.
#[derive(Debug, Clone, Default)]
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
        Self::new(problem, Stressing::Everything)
    }

    /// Stresses no more than this.
    pub fn new(problem: &'a Problem, stressing: Stressing) -> Self {
        let (workload, has_due_date) = (problem.workload(), has_due_date(problem));
        let place = match stressing {
            Stressing::Nothing => return Self::plain(workload),
            _ if has_due_date => 0,
            _ => stressing as usize,
        };
        let stressing = if has_due_date { Stressing::Everything } else { stressing };
        let new = || Mixture::new(workload, stressing, has_due_date);
        Self { workload, mixture: workload.0.mixtures[place].get_or_init(new) }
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
        let Mixture { rungs, tilts, share, shares: [plain, ..], .. } = self.mixture;
        let place = if *plain < 1.0 { word::uniform(rng.next_u64()) / share } else { return None };
        let among =
            |count: usize, place: f64| (count > 0).then_some((place * count as f64) as usize);
        match place {
            ..1.0 => among(rungs.len(), place).map(Stress::LongJob),
            1.0..2.0 => among(tilts.len(), place - 1.0).map(Stress::Load),
            _ => None,
        }
    }

    /// Begins a scenario. Without a stress it takes the numbers that [`Workload::draw`] takes.
    #[inline(always)]
    pub fn begin(&self, stress: Option<Stress>, rng: &mut impl Rng) -> Draw {
        let mut draw = Draw::default();
        self.begin_in(&mut draw, stress, rng);
        draw
    }

    /// The same in place: moving a new `Draw` takes as long as drawing ten jobs.
    #[inline(always)]
    pub fn begin_in(&self, draw: &mut Draw, stress: Option<Stress>, rng: &mut impl Rng) {
        if let Some(table) = self.workload.table() {
            return *draw = self.begin_row(table.draw_row(rng));
        }
        draw.tilt = if let Some(Stress::Load(tilt)) = stress { Some(tilt) } else { None };
        let tilted = draw.tilt.map(|tilt| &self.mixture.tilts[tilt].jobs);
        draw.jobs = match tilted {
            Some(TiltedJobs::Drawn(_, count)) => count.draw(rng),
            _ => self.workload.draw_count(rng),
        };
        draw.pace = match tilted {
            Some(TiltedJobs::Paced(pace)) => pace.draw(rng),
            _ => self.workload.draw_pace(rng),
        };
        draw.score =
            self.workload.pace().map_or(0.0, |_| draw.pace * self.workload.expected_total());
        (draw.row, draw.planted, draw.long_work) = (0, None, 0.0);
        if let Some(Stress::LongJob(rung)) = stress.filter(|_| draw.jobs > 0) {
            draw.planted = Some(self.long_job(rung, draw.jobs, rng));
        }
    }

    /// Begins this row of the workload's [`table`](Workload::table).
    pub fn begin_row(&self, row: usize) -> Draw {
        let jobs = self.workload.table().map_or(0, |table| table.jobs(row));
        Draw { jobs, pace: 1.0, row, ..Draw::default() }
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
        if self.workload.table().is_none() {
            word::fill(rng, times);
        }
        self.shape_lanes([draw], first_job, times.as_chunks_mut().0);
    }

    /// The same for a scenario in each lane, with a row for each job. A slot comes with its stream's
    /// word, as the bits of a float. A lane that runs out gets zeros.
    #[inline(always)]
    pub fn shape_lanes<const LANES: usize>(
        &self,
        mut draws: [&mut Draw; LANES],
        mut first_job: usize,
        rows: &mut [[f64; LANES]],
    ) {
        if let Some(table) = self.workload.table() {
            for (lane, draw) in draws.iter().enumerate() {
                table.fill(draw.row, first_job, rows.iter_mut().map(|row| &mut row[lane]));
            }
            return;
        }
        for rows in rows.chunks_mut(PIECE / LANES) {
            self.shape_piece(&mut draws, first_job, rows);
            self.count_long_work(&mut draws, rows.as_flattened());
            if self.workload.pace().is_some() {
                let paces = draws.each_ref().map(|draw| draw.pace);
                for row in &mut *rows {
                    for lane in 0..LANES {
                        row[lane] *= paces[lane];
                    }
                }
            }
            first_job += rows.len();
        }
    }

    /// Turns words into times, and adds up their scores if a tilt needs those.
    #[inline(always)]
    fn shape_piece<const LANES: usize>(
        &self,
        draws: &mut [&mut Draw; LANES],
        first_job: usize,
        rows: &mut [[f64; LANES]],
    ) {
        let is_scored = !self.mixture.tilts.is_empty() && self.workload.pace().is_none();
        if let (Source::Drawn(law, _), false) = (&self.workload.0.source, is_scored) {
            law.shape_words(rows.as_flattened_mut());
            return overwrite(draws, first_job, rows, |long| long.time);
        }
        let mut tilts = [None; LANES];
        for (tilt, draw) in tilts.iter_mut().zip(&*draws) {
            *tilt = draw.tilt.map(|at| &self.mixture.tilts[at].jobs);
        }
        let mut spare = [0.0; PIECE];
        let scores = &mut spare.as_chunks_mut().0[..rows.len()];
        match &self.workload.0.source {
            Source::Drawn(law, _) => {
                scores.copy_from_slice(rows);
                if tilts.iter().any(Option::is_none) {
                    law.shape_words(rows.as_flattened_mut());
                }
                for (lane, tilt) in tilts.into_iter().enumerate() {
                    if let Some(TiltedJobs::Drawn(law, _)) = tilt {
                        let own = draws[lane].jobs.saturating_sub(first_job).min(rows.len());
                        reshape_lane(law, lane, &scores[..own], rows);
                    }
                }
                overwrite(draws, first_job, rows, |long| long.time);
                if law.scores_by_time() {
                    return add_scores(draws, rows);
                }
                scores.copy_from_slice(rows);
                law.score(scores.as_flattened_mut());
                overwrite(draws, first_job, scores, |long| {
                    let mut time = [long.time];
                    law.score(&mut time);
                    time[0]
                });
            }
            Source::Recorded(records) => {
                let tilts = tilts.map(|tilt| match tilt {
                    Some(TiltedJobs::Recorded(tilt)) => Some(tilt),
                    _ => None,
                });
                records.shape_words(first_job, tilts, (rows, scores));
                for time in rows.as_flattened_mut() {
                    *time = time.min(LONGEST);
                }
                overwrite(draws, first_job, rows, |long| long.time);
                overwrite(draws, first_job, scores, |long| long.score);
            }
            Source::Rows(_) => unreachable!("a table is not drawn from words"),
        }
        if is_scored {
            add_scores(draws, scores);
        }
    }

    #[inline(always)]
    fn count_long_work<const LANES: usize>(&self, draws: &mut [&mut Draw; LANES], times: &[f64]) {
        let Some(lowest) = self.mixture.rungs.first() else { return };
        for times in times.chunks(64) {
            // The long ones are marked without a branch, since no CPU can foresee where they are.
            let mut marks = 0_u64;
            for (place, &time) in times.iter().enumerate() {
                marks |= u64::from(time > lowest.threshold) << place;
            }
            while marks != 0 {
                let place = marks.trailing_zeros() as usize;
                let (time, draw) = (times[place], &mut draws[place % LANES]);
                for rung in self.mixture.rungs.iter().take_while(|rung| time > rung.threshold) {
                    draw.long_work += time / rung.work_above;
                }
                marks &= marks - 1;
            }
        }
    }

    /// The mixture's density at a whole scenario over the workload's own: one over its weight.
    #[inline(always)]
    pub fn excess(&self, draw: &Draw) -> f64 {
        let Mixture { rungs, tilts, exponents: [thetas, cumulants], shares, .. } = self.mixture;
        let long = match self.workload.law() {
            _ if rungs.is_empty() => 0.0,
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

/// One by one, so that pieces add up as the whole does.
#[inline(always)]
fn add_scores<const LANES: usize>(draws: &mut [&mut Draw; LANES], scores: &[[f64; LANES]]) {
    let mut sums = [0.0; LANES];
    sums.iter_mut().zip(&*draws).for_each(|(sum, draw)| *sum = draw.score);
    for row in scores {
        for lane in 0..LANES {
            sums[lane] += row[lane];
        }
    }
    draws.iter_mut().zip(sums).for_each(|(draw, sum)| draw.score = sum);
}

/// Gives one lane the times that its `words` stand for under a tilt.
#[inline(never)]
fn reshape_lane<const LANES: usize>(
    law: &TiltedLaw,
    lane: usize,
    words: &[[f64; LANES]],
    rows: &mut [[f64; LANES]],
) {
    for (words, rows) in words.chunks(32).zip(rows.chunks_mut(32)) {
        let mut times = [0.0; 32];
        times.iter_mut().zip(words).for_each(|(time, words)| *time = words[lane]);
        law.shape_words(&mut times[..words.len()]);
        rows.iter_mut()
            .zip(&times[..words.len()])
            .for_each(|(row, time)| row[lane] = time.min(LONGEST));
    }
}

/// Puts in a `figure` of each lane's long job, and zeros after its last job.
#[inline(always)]
fn overwrite<const LANES: usize>(
    draws: &[&mut Draw; LANES],
    first_job: usize,
    rows: &mut [[f64; LANES]],
    figure: impl Fn(Scored) -> f64,
) {
    for (lane, draw) in draws.iter().enumerate() {
        if let Some((job, long)) = draw.planted
            && let Some(row) = rows.get_mut(job.wrapping_sub(first_job))
        {
            row[lane] = figure(long);
        }
        for row in rows.iter_mut().skip(draw.jobs.saturating_sub(first_job)) {
            row[lane] = 0.0;
        }
    }
}
