//! The one search: try new fleets, race the close ones, and bound the rest, until nothing is left
//! open or more work is not worth its cost.

mod explore;
mod findings;

use std::collections::HashSet;

use hsched_core::{Error, Fleet, PaidWhile, Result};

use hsched_exact::{AnyRule, TOLERANCE};

use super::Goal;
use super::bound::Bounds;
use super::deadline::Verdict;
use super::frontier::{Frontier, Open};
use super::race::{Candidate, Race};
use super::ranked::RankedBound;
use super::space::{Counts, Space};
use super::starts::starts;
use crate::budget::Budget;

use crate::tuning::*;
use crate::{Progress, Sampling, effort};

/// The ways to spend work, which take turns by how much each has had.
#[derive(Clone, Copy)]
enum Task {
    Explore,
    Race,
    Bound,
}

pub(crate) struct FleetSearch<'a> {
    race: Race<'a>,
    frontier: Frontier<'a>,
    /// A lower bound on all fleets at once: the relaxation's, or the ranked one once that was tried.
    of_all_fleets: f64,
    is_ranked: bool,
    budget: Budget,
    /// Fleets to try, the likeliest last, and those whose neighbours were put among them.
    untried: Vec<Counts>,
    centres: HashSet<Counts>,
    spent_on: [f64; TURNS.len()],
    /// The lowest bound of any region, as this step began.
    lowest: f64,
}

impl<'a> FleetSearch<'a> {
    /// Finds the fleet that is best for `goal` under `rule`, starting from the `given` ones and others.
    pub(crate) fn run(
        space: &'a Space<'a>,
        (goal, rule): (Goal, &'a AnyRule),
        given: &[&Fleet],
        (sampling, budget): (&Sampling, Budget),
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        // Only a count of the runs in time decides a deadline, which stress would not help.
        let sampling = if goal == Goal::Cost {
            sampling.for_choosing()
        } else {
            sampling.for_choosing().plain()
        };
        let mut race = Race::new(space, (goal, rule), sampling, budget.most(), progress);
        let is_busy = space.billing.paid_while == PaidWhile::Busy && space.is_billed_by_time();
        let is_ideal = rule.promises.is_shortest && !is_busy && space.problem.terms().periods == 1;
        let bounded = (!is_ideal).then_some(rule.promises);
        let (first, mut untried) = starts(&Bounds::new(space, goal, bounded), given);
        if first.is_empty() {
            return Err(Error::Infeasible("no fleet of these kinds can hold every job".into()));
        }
        race.enter(first.into_iter().map(|counts| (counts, 0)).collect())?;
        untried.reverse();
        let frontier = Frontier::new(&race, bounded, true);
        let mut search = Self {
            race,
            frontier,
            of_all_fleets: if goal == Goal::Cost { space.floor() } else { 0.0 },
            is_ranked: false,
            budget,
            untried,
            centres: HashSet::new(),
            spent_on: Default::default(),
            lowest: 0.0,
        };
        while rule.verdict().is_ok() && search.step()? {}
        rule.verdict()?;
        match (search.race.best(), goal) {
            (None, Goal::Bill(deadline)) => {
                let all = search.race.candidates.iter();
                let is_open = all.clone().any(|one| one.verdict != Verdict::Misses);
                // Of equally fast ones, the largest shows which limit binds.
                let slots = |one: &Candidate| one.policy.fleet().machines().count();
                let fastest = all
                    .min_by(|a, b| {
                        a.mean_end().total_cmp(&b.mean_end()).then(slots(b).cmp(&slots(a)))
                    })
                    .expect("the fastest was tried");
                let ends = sampling.as_plain(space.problem, &fastest.ends);
                Err(deadline.refusal(space.problem, fastest.policy.fleet(), &ends, is_open))
            }
            _ => Ok(search),
        }
    }

    pub(crate) fn spent(&self) -> f64 {
        self.race.spent + self.frontier.spent()
    }

    /// Does one piece of work, unless none is left that is worth doing.
    fn step(&mut self) -> Result<bool> {
        let level = self.race.best().map_or(0.0, |best| self.frontier.level(best).mean);
        self.frontier.settle(&self.race);
        self.lowest = self.frontier.lowest(&self.race, level);
        if self.lowest == f64::INFINITY && self.race.best().is_none() {
            // Every fleet is shown to miss the deadline.
            return Ok(false);
        }
        let open = self.open_share();
        let left = self.budget.worth(open) - self.spent();
        let mut turns = TURNS;
        if self.race.space.problem.workload().has_needs() {
            turns[Task::Explore as usize] = open.clamp(TURNS[Task::Explore as usize], 1.0);
        }
        let mut tasks = [Task::Explore, Task::Race, Task::Bound];
        tasks.sort_by(|&a, &b| self.spent_on[a as usize].total_cmp(&self.spent_on[b as usize]));
        for task in tasks.into_iter().filter(|_| left > 0.0) {
            let before = self.spent();
            let has_worked = match task {
                Task::Explore => self.explore(left)?,
                Task::Race => self.race(left),
                Task::Bound => self.bound(left)?,
            };
            self.spent_on[task as usize] += (self.spent() - before) / turns[task as usize];
            if has_worked {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The part of the gap that choosing can close, as a share of the incumbent's value.
    fn open_share(&self) -> f64 {
        let Some(best) = self.race.best() else { return f64::INFINITY };
        let level = self.frontier.level(best).mean;
        share(self.known_shortfall(level) + (best.value.mean - level), level)
            .max(share(best.value.half_width(), level) / 2.0)
    }

    /// How far below the incumbent another fleet may be, if the incumbent is at this level.
    fn shortfall(&self, level: f64) -> f64 {
        (level - self.frontier.lowest(&self.race, level).max(self.of_all_fleets)).max(0.0)
    }

    /// The same at the incumbent's own level, with no pass over the regions.
    fn known_shortfall(&self, level: f64) -> f64 {
        (level - self.lowest.max(self.of_all_fleets)).max(0.0)
    }

    fn indifference(&self) -> f64 {
        let share = if self.race.is_exact() {
            TOLERANCE
        } else {
            INDIFFERENCE * self.race.sampling.precision()
        };
        // Nor are fleets whose difference is lost in the incumbent's own bracket.
        let of_best = |best: &Candidate| {
            let bracket = best.value.mean - self.frontier.level(best).mean;
            (share * best.value.mean).max(if self.race.is_exact() {
                0.0
            } else {
                INDIFFERENCE * bracket
            })
        };
        self.race.best().map_or(0.0, of_best)
    }

    fn race(&mut self, left: f64) -> bool {
        let wanted = self.race.challengers(self.indifference(), left / 2.0);
        if !wanted.is_empty() {
            self.race.sample(&wanted);
        }
        !wanted.is_empty()
    }

    /// Works on the largest part of the gap: the incumbent's sample, its schedules, or the lowest
    /// bounds of other fleets.
    fn bound(&mut self, left: f64) -> Result<bool> {
        let mut levels = [f64::INFINITY; 2];
        if let Some((place, best)) = self.race.incumbent.zip(self.race.best()) {
            let level = self.frontier.level(best).mean;
            let (fleets, schedules, error) =
                (self.known_shortfall(level), best.value.mean - level, best.value.half_width());
            let is_rough = error > self.race.sampling.precision() * level
                && self.shortfall(level + error) > 2.0 * fleets;
            if is_rough && self.can_double(best, left) {
                self.race.sample(&[(place, 2 * best.count())]);
                return Ok(true);
            }
            if schedules > fleets && self.is_worth_deepening(place, left) {
                return self.race.enter(vec![(best.counts.clone(), best.depth + 1)]).map(|()| true);
            }
            // Regions get less of the work the further they are behind another bound.
            let behind = (level - self.lowest) / fleets;
            if fleets <= self.indifference() || self.frontier.spent() * behind > left + self.spent()
            {
                return Ok(false);
            }
            if !self.is_ranked
                && self.race.goal == Goal::Cost
                && self.frontier.spent() > self.budget.worth(0.0) * REGIONS_BEFORE_RANKS
            {
                self.bound_by_rank()?;
                return Ok(true);
            }
            levels = [level, level - self.indifference()];
        }
        let open =
            self.frontier.open(&self.race, levels, |counts| self.next_for(counts, left).is_some());
        self.refine(open, left)
    }

    fn refine(&mut self, Open { regions, fleets }: Open, left: f64) -> Result<bool> {
        let has_work = !regions.is_empty() || !fleets.is_empty();
        let steps: Vec<Step> =
            fleets.iter().filter_map(|counts| self.next_for(counts, left)).collect();
        let doubled = steps
            .iter()
            .filter_map(|step| if let Step::Double(place) = step { Some(*place) } else { None });
        let mut wanted = self.race.doubled(doubled);
        // A region is held against the incumbent on the scenarios that both have seen.
        let shared = self.race.incumbent.zip(self.race.best()).filter(|_| !self.race.is_exact());
        if let Some((place, best)) = shared.filter(|_| wanted.is_empty()) {
            let count = self.frontier.scenarios_for(&regions).min(2 * best.count());
            wanted.extend(
                (count > best.count()
                    && count as f64 * best.each < self.frontier.spent() / TIMES_OVER)
                    .then_some((place, count)),
            );
        }
        if !wanted.is_empty() {
            self.race.sample(&wanted);
        }
        let entered = steps.into_iter().filter_map(|step| {
            if let Step::Enter(counts, depth) = step { Some((counts, depth)) } else { None }
        });
        self.race.enter(entered.collect())?;
        self.frontier.refine(&self.race, regions);
        Ok(has_work)
    }

    /// What could raise one fleet's bound with the work that is `left`.
    fn next_for(&self, counts: &Counts, left: f64) -> Option<Step> {
        let Some(&place) = self.race.places_of(counts).last() else {
            return Some(Step::Enter(counts.clone(), 0));
        };
        let one = &self.race.candidates[place];
        let bracket = one.value.mean - self.frontier.level(one).mean;
        let is_open = one.hangs_on_schedules() || bracket > one.extra_bound.half_width();
        if is_open && self.is_worth_deepening(place, left) {
            return Some(Step::Enter(counts.clone(), one.depth + 1));
        }
        let is_noisy =
            one.verdict != Verdict::Meets || one.extra_bound.half_width() > self.indifference();
        (is_noisy && self.can_double(one, left)).then_some(Step::Double(place))
    }

    fn can_double(&self, one: &Candidate, left: f64) -> bool {
        one.count() < self.race.most_replications() && one.work_to_double() <= left / 2.0
    }

    /// A longer search of each schedule must leave work for a sample whose error is below the bracket.
    fn is_worth_deepening(&self, place: usize, left: f64) -> bool {
        let one = &self.race.candidates[place];
        let each = DEEPER as f64 * one.each;
        let bracket = one.value.mean - self.frontier.level(one).mean;
        let error = one.value.half_width()
            * (one.count() as f64 * each / self.budget.worth(share(bracket, one.value.mean)))
                .sqrt();
        let narrow = if self.race.all().is_some() {
            TOLERANCE
        } else {
            effort::widest_on_kernel(self.race.rule.promises, &self.race.sampling)
        };
        self.race.rule.promises.is_shortest
            && self.race.sampling.search_work.is_none()
            && self.race.places_of(&one.counts).last() == Some(&place)
            && one.depth < DEEPEST
            && each * self.race.all().unwrap_or(FEWEST_TO_DEEPEN) as f64 <= left
            && (one.hangs_on_schedules()
                || bracket > (CLEAR_BRACKET * error).max(narrow * one.value.mean))
    }

    fn bound_by_rank(&mut self) -> Result<()> {
        let budget = self.budget.worth(self.open_share()) / 2.0;
        let ranked = RankedBound::new(
            self.race.space,
            &self.incumbent().counts,
            &self.race.sampling,
            budget,
        );
        self.is_ranked = true;
        let Some(RankedBound { lower_bound, fleet, spent }) = ranked else { return Ok(()) };
        self.of_all_fleets = self.of_all_fleets.max(lower_bound);
        self.race.spent += spent;
        self.race.enter(Vec::from_iter(self.may_win(&fleet).then_some((fleet, 0))))
    }
}

enum Step {
    Enter(Counts, u32),
    Double(usize),
}

fn share(part: f64, whole: f64) -> f64 {
    if part > 0.0 { part / whole } else { 0.0 }
}
