//! The law of the longest time, p_max, tabulated once for each workload.

use super::noisy_longest::{NEGLIGIBLE, NoisyLongest};
use super::records::Records;
use super::{Source, Table};

/// The scenarios divided by whether the longest job exceeds some threshold.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Split {
    /// The probability that it does.
    pub(crate) chance: f64,
    /// E[p_max; it does].
    pub(crate) longest_above: f64,
    /// E[P; it does not].
    pub(crate) work_below: f64,
}

/// What is known at one threshold.
#[derive(Debug, Clone, Copy)]
struct Knot {
    time: f64,
    chance: f64,
    work_below: f64,
    /// E max{p_max − time, 0}.
    excess: f64,
}

#[derive(Debug)]
pub(super) struct LongestJob {
    /// Ascending, from time zero.
    knots: Vec<Knot>,
    /// `None` if p_max takes no value between the knots.
    smooth: Option<Smooth>,
    splits: Vec<Split>,
}

impl LongestJob {
    pub(super) fn new(source: &Source, expected_total: f64) -> Self {
        let (mut knots, smooth) = match source {
            Source::Recorded(records) if !records.is_noisy() => (recorded_steps(records), None),
            Source::Rows(table) => (row_steps(table), None),
            Source::Drawn(law, _) if law.outcomes().is_some() => {
                let values = law.outcomes().into_iter().flatten().map(|outcome| outcome.0);
                let times = std::iter::once(0.0).chain(values.filter(|&time| time > 0.0));
                (times.map(|time| Smooth::default().knot(source, time)).collect(), None)
            }
            _ => {
                let smooth = Smooth::new(source);
                (smooth.knots(source), Some(smooth))
            }
        };
        for index in (1..knots.len()).rev() {
            let (low, high) = (knots[index - 1], knots[index]);
            knots[index - 1].excess =
                high.excess + area(smooth.as_ref(), source, low, low.time, high.time);
        }
        let mut splits =
            vec![Split { chance: 0.0, longest_above: 0.0, work_below: expected_total }];
        let mut last = f64::INFINITY;
        for &Knot { time, chance, work_below, excess } in &knots {
            // A bound needs only a few dozen thresholds, spread over the law.
            if last - chance > 1.0 / 64.0
                || (chance < last / 1.5 && excess > 1e-7 * knots[0].excess)
            {
                splits.push(Split { chance, longest_above: excess + time * chance, work_below });
                last = chance;
            }
        }
        Self { knots, smooth, splits }
    }

    pub(super) fn splits(&self) -> &[Split] {
        &self.splits
    }

    /// The last knot at or below `time`, and the one after it.
    fn around(&self, time: f64) -> (Knot, Option<&Knot>) {
        let above = self.knots.partition_point(|knot| knot.time <= time).max(1);
        (self.knots[above - 1], self.knots.get(above))
    }

    pub(super) fn excess(&self, source: &Source, time: f64) -> f64 {
        match (self.around(time), &self.smooth) {
            ((low, _), _) if low.time == time => low.excess,
            ((low, Some(high)), smooth) => {
                high.excess + area(smooth.as_ref(), source, low, time, high.time)
            }
            (_, Some(smooth)) => smooth.knot(source, time).excess,
            (_, None) => 0.0,
        }
    }

    pub(super) fn chance_above(&self, source: &Source, time: f64) -> f64 {
        self.smooth
            .as_ref()
            .map_or(self.around(time).0.chance, |smooth| smooth.knot(source, time).chance)
    }

    /// A time at or just below `time` whose excess needs no pass over the jobs.
    pub(super) fn tabulated_near(&self, source: &Source, time: f64) -> f64 {
        let is_slow = matches!(source, Source::Recorded(_)) && self.smooth.is_some();
        if is_slow { self.around(time).0.time } else { time }
    }

    pub(super) fn rarely_exceeded(&self, chance: f64) -> f64 {
        let first = self.knots.partition_point(|knot| knot.chance > chance);
        self.knots[first.min(self.knots.len() - 1)].time
    }
}

/// The integral of P(p_max > x) over a stretch that starts at or after the knot `low`.
fn area(smooth: Option<&Smooth>, source: &Source, low: Knot, from: f64, to: f64) -> f64 {
    /// The six-point Gauss–Legendre rule: its positive nodes, and their weights.
    const NODES: [f64; 3] =
        [0.932_469_514_203_152, 0.661_209_386_466_264_5, 0.238_619_186_083_196_9];
    const WEIGHTS: [f64; 3] =
        [0.171_324_492_379_170_4, 0.360_761_573_048_138_6, 0.467_913_934_572_691];
    let Some(smooth) = smooth else { return low.chance * (to - from) };
    let (middle, radius) = ((from + to) / 2.0, (to - from) / 2.0);
    let times: [f64; 6] =
        std::array::from_fn(|at| middle + radius * [-1.0, 1.0][at / 3] * NODES[at % 3]);
    let chances = match source {
        Source::Recorded(_) => smooth.0.chances(times),
        _ => times.map(|time| smooth.knot(source, time).chance),
    };
    radius
        * chances
            .iter()
            .zip(WEIGHTS.iter().cycle())
            .map(|(chance, weight)| weight * chance)
            .sum::<f64>()
}

/// One knot for each record that can be the longest, by a sweep down from the largest.
fn recorded_steps(records: &Records) -> Vec<Knot> {
    let least = |times: &[f64]| times.iter().copied().fold(f64::INFINITY, f64::min);
    let sure = records.jobs().map(least).fold(0.0, f64::max);
    let mut open: Vec<(f64, usize)> = (records.jobs().enumerate())
        .flat_map(|(job, times)| {
            times.iter().filter(|&&time| time > sure).map(move |&time| (time, job))
        })
        .collect();
    open.sort_by(|a, b| b.0.total_cmp(&a.0));
    // The number and the sum of each job's records that the sweep has not passed.
    let mut left: Vec<(f64, f64)> =
        records.jobs().map(|times| (times.len() as f64, times.iter().sum())).collect();
    let (mut all_below, mut work_if_below) = (1.0, records.means().sum::<f64>());
    let mut knots: Vec<Knot> = Vec::new();
    for (time, job) in open.into_iter().map(|(time, job)| (time, Some(job))).chain([(sure, None)]) {
        if knots.last().is_none_or(|knot| knot.time > time) {
            let work_below = all_below * work_if_below.max(0.0);
            knots.push(Knot { time, chance: 1.0 - all_below, work_below, excess: 0.0 });
        }
        if let Some(job) = job {
            let (count, sum) = left[job];
            left[job] = (count - 1.0, sum - time);
            all_below *= (count - 1.0) / count;
            work_if_below += (sum - time) / (count - 1.0) - sum / count;
        }
    }
    if sure > 0.0 {
        knots.push(Knot { time: 0.0, chance: 1.0, work_below: 0.0, excess: 0.0 });
    }
    knots.reverse();
    knots
}

/// One knot for each row's longest time.
fn row_steps(table: &Table) -> Vec<Knot> {
    let longest = |row| table.times(row).fold(0.0, f64::max);
    let mut rows: Vec<(f64, usize)> = (0..table.rows()).map(|row| (longest(row), row)).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Summed from the top, so that a rare long row keeps its digits.
    let mut chances = vec![0.0; rows.len() + 1];
    for (place, &(_, row)) in rows.iter().enumerate().rev() {
        chances[place] = (chances[place + 1] + table.chance(row)).min(1.0);
    }
    let mut knots = vec![Knot { time: 0.0, chance: 1.0, work_below: 0.0, excess: 0.0 }];
    let mut work_below = 0.0;
    for (&(time, row), &chance) in rows.iter().zip(&chances[1..]) {
        work_below += table.chance(row) * table.total(row);
        knots.pop_if(|last| last.time == time);
        knots.push(Knot { time, chance, work_below, excess: 0.0 });
    }
    knots
}

/// Evaluates the law of p_max at any threshold.
#[derive(Debug, Default)]
struct Smooth(NoisyLongest);

impl Smooth {
    fn new(source: &Source) -> Self {
        if let Source::Recorded(records) = source {
            Self(NoisyLongest::new(records))
        } else {
            Self::default()
        }
    }

    /// The knot at `time`. Its excess is summed over the jobs, which is right only far in the tail.
    fn knot(&self, source: &Source, time: f64) -> Knot {
        match source {
            Source::Drawn(law, count) => {
                let (long, above) = (law.survival(time), law.mean_above(time));
                let (chance, alone) = count.any_long(long);
                let excess = count.mean() * (above - time * long).max(0.0);
                Knot { time, chance, work_below: alone * (law.mean() - above).max(0.0), excess }
            }
            Source::Recorded(_) => {
                let [chance, work_below, excess] = self.0.at(time);
                Knot { time, chance, work_below, excess }
            }
            Source::Rows(_) => unreachable!("a table's longest job has steps"),
        }
    }

    /// Knots so close that P(p_max > x) is gentle between neighbours. It never rises, so halving
    /// a stretch until its two ends are alike cannot miss a steep part.
    fn knots(&self, source: &Source) -> Vec<Knot> {
        let scale = match source {
            Source::Drawn(law, _) => law.mean(),
            Source::Recorded(records) => records.jobs().flatten().copied().fold(0.0, f64::max),
            Source::Rows(_) => unreachable!("a table's longest job has steps"),
        };
        let mut knots = vec![self.knot(source, 0.0)];
        let mut ahead = vec![self.knot(source, scale)];
        let any_job = knots[0].chance;
        while let Some(&last) = ahead.last().filter(|knot| knot.chance > NEGLIGIBLE * any_job) {
            ahead.push(self.knot(source, 2.0 * last.time));
        }
        ahead.reverse();
        while let Some(&high) = ahead.last() {
            let low = knots[knots.len() - 1];
            let (fall, width) = (low.chance - high.chance, high.time - low.time);
            let gentle = fall <= any_job / 32.0
                && low.chance <= 3.0 * high.chance
                && any_job - high.chance <= 6.0 * (any_job - low.chance)
                && width <= low.time;
            if gentle
                || fall * width <= 100.0 * NEGLIGIBLE * scale * any_job
                || width <= NEGLIGIBLE * high.time
            {
                knots.extend(ahead.pop());
            } else {
                ahead.push(self.knot(source, low.time + width / 2.0));
            }
        }
        knots
    }
}
