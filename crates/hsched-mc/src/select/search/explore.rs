//! Which new fleets to try.

use std::collections::{BTreeMap, HashSet};

use hsched_core::Result;
use hsched_core::guarantee::makespan_floor;
use hsched_exact::TOLERANCE;

use super::{Candidate, Counts, FleetSearch, Goal, Verdict};
use crate::tuning::*;

impl FleetSearch<'_> {
    /// Tries the incumbent's neighbours and the fleets that bounds point to. While others may be
    /// clearly better, it goes on from the runners-up.
    pub(super) fn explore(&mut self, left: f64) -> Result<bool> {
        let is_new = |one: &&Candidate| !self.centres.contains(&one.counts);
        let leader = self.race.best().filter(|_| !self.centres.is_empty()).filter(is_new);
        let is_open = self.race.best().is_none_or(|best| {
            let level = self.frontier.level(best).mean;
            self.centres.is_empty()
                || self.known_shortfall(level)
                    > WORTH_A_DETOUR * self.race.sampling.precision() * level
        });
        let rank = |one: &Candidate| match self.race.best() {
            Some(_) if one.verdict == Verdict::Misses => f64::INFINITY,
            Some(best) => {
                if one.counts == best.counts {
                    f64::NEG_INFINITY
                } else {
                    one.extra.mean
                }
            }
            None => one.mean_end(),
        };
        let next =
            self.race.candidates.iter().filter(is_new).min_by(|a, b| rank(a).total_cmp(&rank(b)));
        let centre = leader.or(next.filter(|_| is_open && self.untried.is_empty()));
        let has_moved = centre.is_some();
        if let Some((counts, neighbours)) =
            centre.map(|centre| (centre.counts.clone(), self.neighbours(centre)))
        {
            self.race.spent += neighbours.len() as f64 * REGION.of(counts.iter().len() as f64);
            self.untried = neighbours;
            self.centres.insert(counts);
        }
        let each = self.race.best().unwrap_or(&self.race.candidates[0]).each;
        let at_once = ((left / (each * self.race.first_look(each) as f64)) as usize).min(AT_ONCE);
        let mut fleets: Vec<_> =
            self.rescaled().take(at_once.div_ceil(2)).map(|new| (new, 0)).collect();
        for turn in 1_usize.. {
            let (untried, suggested) = (&mut self.untried, &mut self.frontier.suggestions);
            let [first, second] = if turn.is_multiple_of(TURN_OF_SUGGESTIONS) {
                [suggested, untried]
            } else {
                [untried, suggested]
            };
            let Some(counts) =
                (fleets.len() < at_once).then(|| first.pop().or_else(|| second.pop())).flatten()
            else {
                break;
            };
            if !fleets.contains(&(counts.clone(), 0)) && self.may_win(&counts) {
                fleets.push((counts, 0));
            }
        }
        let has_work = has_moved || !fleets.is_empty() || (self.centres.is_empty() && at_once > 0);
        self.race.spent += TIMES_OVER * LOOK_AT_A_NODE * self.race.candidates.len() as f64;
        self.race.enter(fleets)?;
        Ok(has_work)
    }

    /// For a deadline: the fleets of each set of kinds that was tried, scaled toward where they just
    /// meet it. That is a bisection by verdicts, so no plateau of the bill stops it. The likeliest
    /// come first.
    fn rescaled(&self) -> impl Iterator<Item = Counts> {
        let (space, time) = (self.race.space, self.race.goal.deadline().unwrap_or(f64::NAN));
        let best = self.race.best().map_or(f64::INFINITY, |best| best.value.mean);
        let mut lines: BTreeMap<Vec<usize>, Vec<(f64, &Candidate)>> = BTreeMap::new();
        for one in self.race.candidates.iter().filter(|_| time > 0.0) {
            let kinds = one.counts.iter().map(|(kind, _)| kind).collect();
            lines.entry(kinds).or_default().push((space.capacity(&one.counts), one));
        }
        let next = |mut line: Vec<(f64, &Candidate)>| {
            line.sort_by(|a, b| a.0.total_cmp(&b.0));
            let in_time =
                line.iter().position(|(_, one)| one.late_end <= time).unwrap_or(line.len());
            let least = space.problem.workload().expected_work() / time;
            let (from, factor, hope) = match (line[..in_time].last(), line.get(in_time)) {
                (Some(&(low, late)), Some(&(high, one))) => {
                    (one, (low / high).sqrt(), late.value.mean)
                }
                (Some(&(_, late)), None) => {
                    (late, late.late_end / time, late.value.mean * late.late_end / time)
                }
                (_, larger) => {
                    let &(high, one) = larger?;
                    let factor = (least / high).sqrt().min(one.late_end / time);
                    (one, factor, one.value.mean * one.late_end / time)
                }
            };
            let counts = space.scaled(&from.counts, factor);
            (hope < best * (1.0 - self.race.sampling.precision()) && self.may_win(&counts))
                .then_some((hope, counts))
        };
        let mut all: Vec<(f64, Counts)> = lines.into_values().filter_map(next).collect();
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all.into_iter().map(|(_, counts)| counts)
    }

    /// The likeliest last.
    fn neighbours(&self, centre: &Candidate) -> Vec<Counts> {
        let (space, problem) = (self.race.space, self.race.space.problem);
        let makespan = |counts: &Counts| {
            let fastest = counts.iter().next().map_or(1.0, |(kind, _)| space.kinds[kind].speed);
            makespan_floor(problem, space.capacity(counts), fastest)
        };
        let prices = space.prices(centre.mean_end() - problem.terms().startup);
        let (_, output) = space.price_and_output(&centre.counts, &prices);
        let guess = |counts: &Counts| match self.race.goal {
            Goal::Cost => self.frontier.bounds.lower_bound_of(counts),
            Goal::Bill(deadline) => {
                // A fleet that is likely to be late is worth less than its price says.
                let (price, own) = space.price_and_output(counts, &prices);
                let lateness = centre.late_end / deadline.time() * output / own;
                price * makespan(counts) * lateness.max(1.0).powi(2)
            }
        };
        let mut seen = HashSet::new();
        let exchanged = space
            .exchanged(&centre.counts, &prices)
            .into_iter()
            .map(|counts| space.completed(counts));
        let exchanged = exchanged.filter(|counts| space.has(counts) && seen.insert(counts.clone()));
        let mut guessed: Vec<_> = exchanged.map(|counts| (guess(&counts), counts)).collect();
        guessed.sort_by(|a, b| b.0.total_cmp(&a.0));
        let recounted = space.recounted(&centre.counts, &prices).into_iter().rev();
        guessed.into_iter().map(|(_, counts)| counts).chain(recounted).collect()
    }

    pub(super) fn may_win(&self, counts: &Counts) -> bool {
        let (space, problem) = (self.race.space, self.race.space.problem);
        let may_be_in_time = |time: f64| {
            problem.terms().startup + problem.workload().expected_work() / space.capacity(counts)
                <= HOPELESSLY_LATE * time
        };
        let may_be_cheaper = |best: &Candidate| {
            let tie =
                if counts.size() < best.counts.size() { 1.0 + TOLERANCE } else { 1.0 - TOLERANCE };
            self.frontier.bounds.lower_bound_of(counts) <= tie * best.value.high
        };
        space.has(counts)
            && self.race.places_of(counts).is_empty()
            && self.race.goal.deadline().is_none_or(may_be_in_time)
            && self.race.best().is_none_or(may_be_cheaper)
    }
}
