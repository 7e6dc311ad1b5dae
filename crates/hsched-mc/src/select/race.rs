//! The fleets that were simulated, all on the same scenarios, and the best of them so far.

use std::collections::BTreeMap;

use hsched_core::Result;
use hsched_exact::{AnyRule, Policy, TOLERANCE};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Goal;
use super::deadline::Verdict;
use super::space::{Counts, Space};
use crate::simulation::Simulation;
use crate::stats::Controls;
use crate::tuning::*;
use crate::work::Reads;
use crate::{Estimate, Progress, Sample, Sampling, effort, work};

/// A fleet, with its schedules searched to one depth.
pub(super) struct Candidate {
    pub(super) counts: Counts,
    pub(super) policy: Policy,
    pub(super) depth: u32,
    /// For each scenario: the goal's value, and a bound on it under the best schedule.
    values: Vec<f64>,
    bounds: Vec<f64>,
    /// The makespans. There may be more, from scenarios that were run for the deadline alone.
    pub(super) ends: Vec<f64>,
    /// With a deadline: the time by which it ends as often as that asks.
    pub(super) late_end: f64,
    /// The late runs that no bound shows to be so.
    unproved: Vec<usize>,
    /// The work of one replication, and of one for the deadline alone.
    pub(super) each: f64,
    each_for_deadline: f64,
    has_had_a_look: bool,
    pub(super) verdict: Verdict,
    pub(super) value: Estimate,
    pub(super) bound: Estimate,
    /// Each less the incumbent's.
    pub(super) extra: Estimate,
    pub(super) extra_bound: Estimate,
}

impl Candidate {
    /// While it may or may not meet the deadline, more scenarios are run to learn just that.
    fn reads(&self) -> Reads {
        let saves_work = self.policy.promises().improves_on_lpt();
        let is_open = matches!(self.verdict, Verdict::Open { .. });
        if is_open && saves_work && self.has_had_a_look { Reads::Deadline } else { Reads::Costs }
    }

    /// The size of the sample that more replications would add to.
    pub(super) fn count(&self) -> u64 {
        (if self.reads() == Reads::Deadline { self.ends.len() } else { self.values.len() }) as u64
    }

    /// The work of each of those.
    fn next_each(&self) -> f64 {
        if self.reads() == Reads::Deadline { self.each_for_deadline } else { self.each }
    }

    pub(super) fn work_to_double(&self) -> f64 {
        self.count() as f64 * self.next_each()
    }

    /// A tie goes to the fewer machines, then to the lower price and the fewer slots, then to the deeper search.
    fn rank(&self) -> (usize, u32, usize, u32) {
        let fleet = self.policy.fleet();
        (fleet.size(), (fleet.price() as f32).to_bits(), fleet.machines().count(), !self.depth)
    }

    pub(super) fn mean_end(&self) -> f64 {
        self.ends.iter().sum::<f64>() / self.ends.len() as f64
    }

    pub(super) fn series(&self, of_bounds: bool) -> &[f64] {
        if of_bounds { &self.bounds } else { &self.values }
    }

    /// Whether open schedules, more than sampling, keep its verdict open.
    pub(super) fn hangs_on_schedules(&self) -> bool {
        let noise = self.ends.len().isqrt() / NOISE_TO_OPEN_SCHEDULES;
        matches!(self.verdict, Verdict::Open { needed, .. } if needed == 0.0 || self.unproved.len() > noise)
    }
}

pub(super) struct Race<'a> {
    pub(super) space: &'a Space<'a>,
    pub(super) goal: Goal,
    pub(super) rule: &'a AnyRule,
    pub(super) sampling: Sampling,
    progress: &'a dyn Progress,
    pub(super) candidates: Vec<Candidate>,
    /// Each fleet's candidates, the deepest last.
    places: FxHashMap<Counts, Vec<usize>>,
    pub(super) incumbent: Option<usize>,
    /// What the controls need of each scenario.
    scenarios: Vec<Sample>,
    controls: Option<Controls>,
    budget: f64,
    pub(super) spent: f64,
}

impl<'a> Race<'a> {
    pub(super) fn new(
        space: &'a Space<'a>,
        (goal, rule): (Goal, &'a AnyRule),
        sampling: Sampling,
        budget: f64,
        progress: &'a dyn Progress,
    ) -> Self {
        let (candidates, places, scenarios) = Default::default();
        let (incumbent, controls, spent) = (None, None, 0.0);
        Self {
            space,
            goal,
            rule,
            sampling,
            progress,
            candidates,
            places,
            incumbent,
            scenarios,
            controls,
            budget,
            spent,
        }
    }

    pub(super) fn best(&self) -> Option<&Candidate> {
        self.incumbent.map(|place| &self.candidates[place])
    }

    /// The places of a fleet's candidates, the deepest last.
    pub(super) fn places_of(&self, counts: &Counts) -> &[usize] {
        self.places.get(counts).map_or(&[], Vec::as_slice)
    }

    /// The number of scenarios, if all are summed.
    pub(super) fn all(&self) -> Option<u64> {
        self.sampling.all(self.space.problem)
    }

    /// What a plain sample of `ends` says, if those at the places `unproved` may have been in time.
    pub(super) fn verdict(&self, ends: &[f64], unproved: &[usize]) -> Verdict {
        let Goal::Bill(deadline) = self.goal else { return Verdict::Meets };
        match self.all() {
            Some(_) => deadline.exact_verdict(self.space.problem, ends, unproved),
            None => deadline.verdict(self.space.problem, ends, unproved.len() as u64),
        }
    }

    /// Whether values need no sample: every scenario is summed, or only prices count.
    pub(super) fn is_exact(&self) -> bool {
        self.all().is_some() || self.is_by_price()
    }

    fn is_by_price(&self) -> bool {
        self.goal != Goal::Cost && !self.space.is_billed_by_time()
    }

    /// The replications of a first look at something that takes this much work for each.
    pub(super) fn first_look(&self, each: f64) -> u64 {
        let [fewest, most] = FIRST_REPLICATIONS;
        let fewest = work::affordable(self.budget / fewest as f64, each, 2, fewest);
        self.all().unwrap_or(work::affordable(FIRST_LOOK * self.budget, each, fewest, most))
    }

    /// The work that one look at a region may take, so that a round of them stays within the budget.
    pub(super) fn most_for_a_region(&self) -> f64 {
        self.budget / (TIMES_OVER * AT_ONCE as f64)
    }

    pub(super) fn most_replications(&self) -> u64 {
        match self.goal {
            _ if let Some(all) = self.all() => all,
            Goal::Bill(deadline) => MOST_RACED.max(deadline.runs_to_confirm().next_power_of_two()),
            Goal::Cost => MOST_RACED_FOR_A_COST,
        }
    }

    /// Takes a first look at fleets, each with its depth.
    pub(super) fn enter(&mut self, fleets: Vec<(Counts, u32)>) -> Result<()> {
        let (space, rule, first) = (self.space, self.rule, self.candidates.len());
        let policy = |(counts, depth): (Counts, u32)| {
            Policy::under(space.problem, space.fleet(&counts)?, rule)
                .map(|one| (counts, depth, one))
        };
        let policies: Result<Vec<_>> = fleets.into_par_iter().map(policy).collect();
        for (counts, depth, policy) in policies? {
            self.spent += work::policy(&policy);
            self.places.entry(counts.clone()).or_default().push(self.candidates.len());
            let [value, bound, extra, extra_bound] = [Estimate::exact(0.0); 4];
            let (values, bounds, ends) = Default::default();
            let (unproved, each, verdict) = (Vec::new(), 0.0, Verdict::Meets);
            self.candidates.push(Candidate {
                counts,
                policy,
                depth,
                values,
                bounds,
                ends,
                late_end: 0.0,
                unproved,
                each,
                each_for_deadline: 0.0,
                has_had_a_look: false,
                verdict,
                value,
                bound,
                extra,
                extra_bound,
            });
        }
        let Some(fleet) = self.candidates.get(first).map(|new| new.policy.fleet()) else {
            return Ok(());
        };
        // A deadline's plain sample is still fitted on the controls.
        let variance_reduction = self.sampling.variance_reduction || self.goal != Goal::Cost;
        let sampling = Sampling { variance_reduction, ..self.sampling };
        self.controls.get_or_insert_with(|| Controls::new(space.problem, fleet, &sampling, None));
        if first == 0 {
            // Only running tells what a replication takes.
            self.run(&[(0, self.all().unwrap_or(2))]);
        }
        let each = self.best().unwrap_or(&self.candidates[0]).each;
        let wanted: Vec<_> =
            (first..self.candidates.len()).map(|place| (place, self.first_look(each))).collect();
        self.sample(&wanted);
        self.candidates[first..].iter_mut().for_each(|one| one.has_had_a_look = true);
        Ok(())
    }

    /// Brings each candidate to so many replications, and lets the best one lead.
    pub(super) fn sample(&mut self, wanted: &[(usize, u64)]) {
        self.run(wanted);
        self.spent += LOOK_AT_A_NODE * self.candidates.len() as f64;
        let before = self.incumbent;
        if self.best().is_none_or(|best| best.verdict != Verdict::Meets) {
            self.incumbent = self.least(
                0..self.candidates.len(),
                |one| one.verdict == Verdict::Meets,
                |one| one.value.mean,
            );
        }
        let is_all_stale =
            self.incumbent != before || wanted.iter().any(|one| Some(one.0) == before);
        let stale: Vec<usize> = match is_all_stale {
            true => (0..self.candidates.len()).collect(),
            false => wanted.iter().map(|one| one.0).collect(),
        };
        self.compare(&stale);
        let all = 0..self.candidates.len();
        if let Some(winner) =
            self.least(all.clone(), |one| self.beats_incumbent(one), |one| one.extra.mean)
        {
            // Of those that tie with the winner, the smallest.
            let least = self.candidates[winner].extra.mean + self.tie();
            let is_tied = |place: &usize| {
                self.beats_incumbent(&self.candidates[*place])
                    && self.candidates[*place].extra.mean <= least
            };
            self.incumbent =
                all.clone().filter(is_tied).min_by_key(|&place| self.candidates[place].rank());
            self.compare(&Vec::from_iter(all));
        }
    }

    /// Values this close to each other are equal.
    fn tie(&self) -> f64 {
        self.best().map_or(0.0, |best| TOLERANCE * best.value.mean.abs())
    }

    fn least(
        &self,
        places: std::ops::Range<usize>,
        is_eligible: impl Fn(&Candidate) -> bool,
        key: impl Fn(&Candidate) -> f64,
    ) -> Option<usize> {
        let eligible = places.filter(|&place| is_eligible(&self.candidates[place]));
        eligible.min_by(|&a, &b| key(&self.candidates[a]).total_cmp(&key(&self.candidates[b])))
    }

    /// Luck in a short sample must not undo a long one, so a challenger has seen as much, or is far ahead.
    fn beats_incumbent(&self, one: &Candidate) -> bool {
        let Some(best) = self.best().filter(|_| one.verdict == Verdict::Meets) else {
            return false;
        };
        let is_ahead = one.extra.mean < -self.tie()
            || (one.extra.mean <= self.tie() && one.rank() < best.rank());
        let is_far_ahead = one.extra.negated().surely_above() > 0.0
            && one.count() >= LOOKS_TO_LEAD * self.first_look(one.each);
        is_ahead && (self.is_exact() || one.count() >= best.count() || is_far_ahead)
    }

    fn run(&mut self, wanted: &[(usize, u64)]) {
        let (problem, is_certain) =
            (self.space.problem, self.space.problem.workload().is_certain());
        // Those that go the same way share their draws. A single scenario is run on many threads.
        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for &(place, count) in wanted.iter().filter(|one| one.1 > self.candidates[one.0].count()) {
            let one = &self.candidates[place];
            let group = groups
                .entry((one.count(), count, one.depth, one.reads(), is_certain.then_some(place)))
                .or_default();
            group.extend((!group.contains(&place)).then_some(place));
        }
        let steps = groups.keys().map(|(from, to, ..)| to - from).sum();
        self.progress.begin(&format!("trying {} fleets", self.places.len()), steps);
        let run =
            |(&(from, to, depth, reads, _), places): (&(u64, u64, u32, _, _), &Vec<usize>)| {
                let policies = places.iter().map(|&place| &self.candidates[place].policy);
                let sampling = effort::at_depth(self.sampling, depth);
                let simulation = Simulation::new(problem, policies, sampling, self.goal.deadline())
                    .reading(reads);
                let samples = simulation.samples(from..to, self.progress);
                (
                    places.clone(),
                    samples,
                    simulation.work_of_each(),
                    (to - from) as f64 * simulation.work(),
                )
            };
        for (places, samples, each, work) in groups.par_iter().map(run).collect::<Vec<_>>() {
            self.spent += work;
            for ((place, samples), each) in places.into_iter().zip(samples).zip(each) {
                self.record(place, &samples, each + work::draw(problem));
            }
        }
    }

    fn record(&mut self, place: usize, samples: &[Sample], each: f64) {
        let (problem, one) = (self.space.problem, &self.candidates[place]);
        let (from, reads, known) = (one.count() as usize, one.reads(), one.ends.len());
        if reads == Reads::Costs {
            self.record_values(place, samples);
        }
        let one = &mut self.candidates[place];
        if reads == Reads::Costs {
            one.each = each;
        }
        if reads == Reads::Deadline || known == 0 {
            one.each_for_deadline = each;
        }
        let is_met = |end| matches!(self.goal, Goal::Bill(time) if time.is_met_by(end, problem));
        for (sample, run) in samples.iter().zip(from..).skip(known - from) {
            one.ends.push(sample.makespan);
            one.unproved
                .extend((is_met(sample.earliest_end) && !is_met(sample.makespan)).then_some(run));
        }
        let verdict = self.verdict(&self.candidates[place].ends, &self.candidates[place].unproved);
        self.candidates[place].verdict = verdict;
        if let Goal::Bill(deadline) = self.goal {
            let one = &mut self.candidates[place];
            one.late_end = deadline.late_end(&self.sampling.as_plain(problem, &one.ends));
        }
    }

    fn record_values(&mut self, place: usize, samples: &[Sample]) {
        let (terms, from) = (self.space.problem.terms(), self.candidates[place].values.len());
        let summary = |sample: &Sample| Sample { used: None, periods: Box::default(), ..*sample };
        self.scenarios.extend(samples.iter().skip(self.scenarios.len() - from).map(summary));
        let (is_by_price, one) = (self.is_by_price(), &mut self.candidates[place]);
        let price =
            one.counts.iter().map(|(kind, count)| count as f64 * self.space.kinds[kind].cost).sum();
        for sample in samples {
            let value = match self.goal {
                Goal::Cost => sample.cost,
                _ if is_by_price => price,
                _ => sample.cost - terms.delay(sample.makespan - terms.startup),
            };
            one.values.push(value);
            one.bounds.push(if self.goal == Goal::Cost { sample.cost_bound } else { value });
        }
        let one = &self.candidates[place];
        let [value, bound] = self.of_both(|of_bounds| self.mean(one.series(of_bounds), None));
        self.spent += STATISTICS * one.values.len() as f64;
        (self.candidates[place].value, self.candidates[place].bound) = (value, bound);
    }

    /// An estimate for the values and one for the bounds, which only optimal schedules have.
    fn of_both(&self, estimate: impl Fn(bool) -> Estimate) -> [Estimate; 2] {
        let of_values = estimate(false);
        [of_values, if self.rule.promises.is_shortest { estimate(true) } else { of_values }]
    }

    fn compare(&mut self, places: &[usize]) {
        let Some(incumbent) = self.incumbent else { return };
        let best = &self.candidates[incumbent];
        let extras = |&place: &usize| match &self.candidates[place] {
            _ if place == incumbent => [Estimate::exact(0.0); 2],
            one => self.of_both(|of_bounds| {
                self.mean(one.series(of_bounds), Some(best.series(of_bounds)))
            }),
        };
        let extras: Vec<_> = places.par_iter().map(extras).collect();
        let most = if self.is_by_price() { 1 } else { best.count() };
        for (&place, [extra, extra_bound]) in places.iter().zip(extras) {
            let one = &mut self.candidates[place];
            (one.extra, one.extra_bound) = (extra, extra_bound);
            self.spent += COMPARISON.of(most.min(one.values.len() as u64) as f64);
        }
    }

    /// The mean of a value of each scenario, or of how far it is above another.
    pub(super) fn mean(&self, values: &[f64], less: Option<&[f64]>) -> Estimate {
        let count = less.map_or(values.len(), |less| less.len().min(values.len()));
        self.mean_on(&self.scenarios[..count], values, less)
    }

    /// The same on scenarios of its own.
    pub(super) fn mean_on<'s>(
        &self,
        scenarios: impl IntoIterator<Item = &'s Sample>,
        values: &[f64],
        less: Option<&[f64]>,
    ) -> Estimate {
        let value = |scenario: usize| values[scenario] - less.map_or(0.0, |less| less[scenario]);
        match &self.controls {
            Some(controls) if !self.is_by_price() => controls.mean(scenarios, value, values[0]),
            _ => Estimate::exact(value(0)),
        }
    }

    /// The candidates that are most worth sampling on, each with twice its replications.
    /// A gain under `indifference` is worth nothing, and no step may take more than `most_work`.
    pub(super) fn challengers(&self, indifference: f64, most_work: f64) -> Vec<(usize, u64)> {
        let promise = |(place, one): (usize, &Candidate)| {
            let (gain, count) = (self.expected_gain(one), one.count() as f64);
            let (chance, needed) = match one.verdict {
                Verdict::Meets => (1.0, 0.0),
                Verdict::Misses => (0.0, 0.0),
                Verdict::Open { chance, needed } => (chance, needed),
            };
            let is_open =
                one.count() < self.most_replications() && one.work_to_double() <= most_work;
            let worth = chance * gain / (one.next_each() * count.max(needed - count));
            (is_open && chance * gain > indifference).then_some((worth, place))
        };
        let mut promising: Vec<_> =
            self.candidates.iter().enumerate().filter_map(promise).collect();
        promising.sort_by(|a, b| b.0.total_cmp(&a.0));
        let Some(&(best, _)) = promising.first() else { return Vec::new() };
        let close = promising.iter().take(AT_ONCE / 2).filter(|one| one.0 >= best / 2.0);
        self.doubled(close.map(|one| one.1))
    }

    /// Twice the replications for each of these, and as many for the incumbent if it is not yet told from them.
    pub(super) fn doubled(&self, places: impl Iterator<Item = usize>) -> Vec<(usize, u64)> {
        let mut wanted: Vec<_> =
            places.map(|place| (place, 2 * self.candidates[place].count())).collect();
        let is_close = |&&(place, _): &&(usize, u64)| {
            let one = &self.candidates[place];
            one.reads() == Reads::Costs && one.extra.negated().surely_above() <= 0.0
        };
        let most =
            wanted.iter().filter(is_close).map(|one| one.1).max().filter(|_| !self.is_exact());
        wanted.retain(|one| Some(one.0) != self.incumbent || most.is_none());
        wanted.extend(self.incumbent.zip(most));
        wanted
    }

    /// How much less than the incumbent a candidate is expected to cost, where it costs less.
    fn expected_gain(&self, one: &Candidate) -> f64 {
        let Some(best) = self.best() else { return f64::MAX.sqrt() / (1.0 + one.value.mean) };
        let (lead, error) = (-one.extra.mean, one.extra.half_width() / 2.0);
        if std::ptr::eq(one, best) || error == 0.0 {
            return lead.max(0.0);
        }
        let z = lead / error;
        let density = libm::exp(-z * z / 2.0) / std::f64::consts::TAU.sqrt();
        lead * libm::erfc(-z / std::f64::consts::SQRT_2) / 2.0 + error * density
    }
}
