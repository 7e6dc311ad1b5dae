//! Branch and bound: regions that hold every fleet between them, each with a lower bound.

use std::sync::atomic::{AtomicUsize, Ordering};

use hsched_exact::Promises;
use rayon::prelude::*;

use super::Goal;
use super::bound::{Bounds, Sampled, Scenarios};
use super::deadline::Verdict;
use super::race::{Candidate, Race};
use super::region::{Extent, FractionalFleet, Looseness, Region};
use super::space::Counts;
use crate::tuning::*;
use crate::{Estimate, work};

/// A sure lower bound on the value of some fleets, in two forms.
#[derive(Debug, Clone, Copy)]
struct SureBound {
    alone: f64,
    /// A candidate, and how far they are above it on the same scenarios. That can be far sharper.
    above: Option<(usize, f64)>,
}

/// What would raise a region's bound next.
#[derive(Debug, Clone)]
enum Next {
    /// On so many scenarios.
    Sample(u64),
    /// With the scenarios that its halves start from.
    Split(Box<[Region; 2]>, u64),
    /// It is one fleet, which is for the race.
    Race(Counts),
    Nothing,
}

#[derive(Debug, Clone)]
struct Node {
    region: Region,
    known: SureBound,
    next: Next,
}

/// What working on one node gave.
#[derive(Default)]
struct Refined {
    nodes: Vec<Node>,
    suggestion: Option<Counts>,
    work: f64,
}

/// What the lowest bounds ask for.
#[derive(Default)]
pub(super) struct Open {
    pub(super) regions: Vec<usize>,
    pub(super) fleets: Vec<Counts>,
}

pub(super) struct Frontier<'a> {
    pub(super) bounds: Bounds<'a>,
    scenarios: Scenarios<'a>,
    nodes: Vec<Node>,
    /// The lowest bound of the nodes that were dropped, since they can never matter again.
    settled: f64,
    /// Whether it bounds the best schedules, and so goes by the candidates' bounds.
    pub(super) of_bounds: bool,
    /// Whether the race's own samples tell what it bounds, so that single fleets are left to it.
    is_raced: bool,
    /// The cheapest fleets of the latest regions.
    pub(super) suggestions: Vec<Counts>,
    refining: f64,
    /// How often a node was looked at.
    looks: AtomicUsize,
}

impl<'a> Frontier<'a> {
    /// For the schedules of `rule`, or without one for the best.
    pub(super) fn new(race: &Race<'a>, rule: Option<Promises>, is_raced: bool) -> Self {
        let (space, bounds) = (race.space, Bounds::new(race.space, race.goal, rule));
        let mut frontier = Self {
            scenarios: Scenarios::new(space.problem, race.sampling, bounds.rule),
            bounds,
            nodes: Vec::new(),
            settled: f64::INFINITY,
            of_bounds: rule.is_none(),
            is_raced,
            suggestions: Vec::new(),
            refining: 0.0,
            looks: 0.into(),
        };
        let unknown = SureBound { alone: 0.0, above: None };
        let node = |region| frontier.node(race, region, unknown, 0);
        frontier.nodes = Region::whole(space).into_iter().filter_map(node).collect();
        frontier
    }

    pub(super) fn spent(&self) -> f64 {
        self.refining + LOOK_AT_A_NODE * self.looks.load(Ordering::Relaxed) as f64
    }

    /// Every node with its bound, if the incumbent's value is at least `level`. The pass is metered.
    fn bounded(&self, race: &Race, level: f64) -> impl Iterator<Item = (f64, &Node)> {
        self.looks.fetch_add(self.nodes.len(), Ordering::Relaxed);
        self.nodes.iter().map(move |node| (self.bound_of(race, node, level), node))
    }

    /// The incumbent's value, as far as this frontier bounds it.
    pub(super) fn level(&self, best: &Candidate) -> Estimate {
        if self.of_bounds { best.bound } else { best.value }
    }

    fn extra(&self, one: &Candidate) -> Estimate {
        if self.of_bounds { one.extra_bound } else { one.extra }
    }

    /// The bound that is `known`, if the incumbent's value is at least `level`.
    fn bound(&self, race: &Race, known: SureBound, level: f64) -> f64 {
        let above = |(place, margin): (usize, f64)| {
            level + margin + self.extra(&race.candidates[place]).surely_above()
        };
        known
            .above
            .filter(|_| race.best().is_some())
            .map_or(known.alone, |pair| above(pair).max(known.alone))
    }

    fn bound_of(&self, race: &Race, node: &Node, level: f64) -> f64 {
        let Next::Race(counts) = &node.next else { return self.bound(race, node.known, level) };
        let of_candidate = |&place: &usize| match &race.candidates[place] {
            one if one.verdict == Verdict::Misses => f64::INFINITY,
            one => self.bound(
                race,
                SureBound { alone: self.level(one).surely_above(), above: Some((place, 0.0)) },
                level,
            ),
        };
        race.places_of(counts)
            .iter()
            .map(of_candidate)
            .fold(self.bound(race, node.known, level), f64::max)
    }

    /// A lower bound on the value of every fleet, if the incumbent's is at least `level`.
    pub(super) fn lowest(&self, race: &Race, level: f64) -> f64 {
        self.bounded(race, level).fold(self.settled, |least, (bound, _)| least.min(bound))
    }

    /// The same without the incumbent itself.
    pub(super) fn lowest_of_others(&self, race: &Race, level: f64) -> f64 {
        let is_best = |counts: &Counts| race.best().is_some_and(|best| best.counts == *counts);
        let others = self
            .bounded(race, level)
            .filter(|(_, node)| !matches!(&node.next, Next::Race(counts) if is_best(counts)));
        others.fold(self.settled, |least, (bound, _)| least.min(bound))
    }

    /// Whether every fleet was raced, or is bounded above the incumbent.
    pub(super) fn is_exhausted(&self, race: &Race, level: f64) -> bool {
        let is_raced = |node: &Node| matches!(&node.next, Next::Race(counts) if !race.places_of(counts).is_empty());
        self.bounded(race, level).all(|(bound, node)| is_raced(node) || bound >= level)
    }

    /// The nodes with the lowest bounds below `ceiling`, of those that work can raise.
    pub(super) fn open(
        &self,
        race: &Race,
        [level, ceiling]: [f64; 2],
        can_race: impl Fn(&Counts) -> bool,
    ) -> Open {
        let bounded = self.bounded(race, level).map(|(bound, _)| bound).zip(0..);
        let mut open: Vec<(f64, usize)> = bounded.filter(|&(bound, _)| bound < ceiling).collect();
        open.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut work = Open::default();
        for (_, place) in open {
            match &self.nodes[place].next {
                _ if work.regions.len() + work.fleets.len() == AT_ONCE => break,
                Next::Race(counts) => work.fleets.extend(can_race(counts).then(|| counts.clone())),
                // Nothing else can raise the lowest bound, and no fleet is raced for it.
                Next::Nothing => break,
                _ => work.regions.push(place),
            }
        }
        work
    }

    /// Drops the nodes that are above the incumbent. Where all is summed, its value never rises.
    pub(super) fn settle(&mut self, race: &Race) {
        let Some(best) = race.best().filter(|_| race.all().is_some()) else { return };
        let bounds: Vec<f64> = self.bounded(race, self.level(best).mean).map(|one| one.0).collect();
        let is_settled = |bound: &f64| *bound > best.value.mean * (1.0 + NEGLIGIBLE);
        self.settled = bounds.iter().copied().filter(is_settled).fold(self.settled, f64::min);
        let mut bounds = bounds.iter();
        self.nodes.retain(|_| !bounds.next().is_some_and(is_settled));
    }

    /// The most scenarios that these nodes will be sampled on.
    pub(super) fn scenarios_for(&self, places: &[usize]) -> u64 {
        let count = |&place: &usize| {
            if let Next::Sample(count) = self.nodes[place].next { count } else { 0 }
        };
        places.iter().map(count).max().unwrap_or(0)
    }

    pub(super) fn refine(&mut self, race: &Race, mut places: Vec<usize>) {
        self.refining += self.scenarios.draw(self.scenarios_for(&places));
        let refined: Vec<Refined> =
            places.par_iter().map(|&place| self.refined(race, &self.nodes[place])).collect();
        places.sort_unstable();
        places.into_iter().rev().for_each(|place| _ = self.nodes.swap_remove(place));
        for Refined { nodes, suggestion, work } in refined.into_iter().rev() {
            self.nodes.extend(nodes);
            self.suggestions.extend(suggestion);
            self.refining += work + REGION.of(race.space.kinds.len() as f64);
        }
    }

    fn refined(&self, race: &Race, node: &Node) -> Refined {
        match &node.next {
            Next::Split(halves, count) => {
                let half = |region: &Region| self.node(race, region.clone(), node.known, *count);
                Refined { nodes: halves.iter().filter_map(half).collect(), ..Refined::default() }
            }
            &Next::Sample(count) => self.sampled(race, node, count).unwrap_or_default(),
            _ => Refined { nodes: vec![node.clone()], ..Refined::default() },
        }
    }

    /// A new node with its proven bound, unless the region is empty.
    fn node(
        &self,
        race: &Race,
        region: Region,
        inherited: SureBound,
        scenarios: u64,
    ) -> Option<Node> {
        let extent = region.extent(race.space)?;
        let lower_bound = self.bounds.lower_bound(&extent)?;
        let known = SureBound { alone: inherited.alone.max(lower_bound.bound), ..inherited };
        let each = work::draw(race.space.problem) * TIMES_OVER;
        let count = scenarios.max(race.first_look(each)).min(self.scenarios.most());
        let next = match extent.only_fleet() {
            Some(counts) if !race.space.has(&counts) => return None,
            Some(counts) if self.is_raced => Next::Race(counts),
            Some(_) => Next::Sample(count),
            None => {
                // A sample is no use while the region's own width may be all that holds its bound down.
                let shortfall =
                    race.best().map_or(0.0, |best| 1.0 - lower_bound.bound / self.level(best).mean);
                let [least, most] = extent.capacity();
                match race.goal == Goal::Cost && 1.0 - least / most > shortfall {
                    true => Next::Split(
                        extent.halves(&region, &lower_bound, Looseness::default()).1.into(),
                        scenarios,
                    ),
                    false => Next::Sample(count),
                }
            }
        };
        Some(Node { region, known, next })
    }

    /// `None` if the region turns out to be empty.
    fn sampled(&self, race: &Race, node: &Node, count: u64) -> Option<Refined> {
        let extent = node.region.extent(race.space)?;
        let all = self.bounds.sampled(&extent, self.scenarios.first(count));
        let work: f64 = all.iter().map(|one| one.work + 2.0 * STATISTICS * count as f64).sum();
        let verdicts: Vec<Verdict> =
            all.iter().map(|one| race.verdict(&one.makespans, &[])).collect();
        if verdicts.contains(&Verdict::Misses) {
            return Some(Refined { work, ..Refined::default() });
        }
        let level = race.best().map_or(f64::INFINITY, |best| self.level(best).mean);
        let judged = all.iter().map(|one| (self.judged(race, one, count), one));
        let ((hoped, own), Sampled { fractional, .. }) =
            judged.max_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
        let bound = |known| self.bound(race, known, level);
        let known = SureBound {
            alone: own.alone.max(node.known.alone),
            ..if bound(own) >= bound(node.known) { own } else { node.known }
        };
        let noise = hoped - bound(own);
        let may_miss = |verdict: &Verdict| matches!(verdict, Verdict::Open { chance, .. } if *chance < LIKELY_TO_MISS);
        let can_double = count < self.scenarios.most() && 2.0 * work <= race.most_for_a_region();
        let is_noisy = |beside: f64| can_double && noise > beside;
        let next = match extent.only_fleet() {
            Some(_) if is_noisy(race.sampling.precision() * hoped) => Next::Sample(2 * count),
            Some(_) => Next::Nothing,
            None => {
                let (stake, halves) =
                    extent.halves(&node.region, fractional, self.bounds.looseness(&extent));
                let is_worth_more = is_noisy(
                    if self.is_raced { level - hoped } else { 0.0 }.max(stake * hoped / 2.0),
                );
                match is_worth_more || (verdicts.iter().any(may_miss) && can_double) {
                    true => Next::Sample(2 * count),
                    false => Next::Split(halves.into(), count / HALVES_START_FROM),
                }
            }
        };
        let suggestion = (hoped < level).then(|| self.suggestion(&extent, fractional));
        Some(Refined {
            nodes: vec![Node { region: node.region.clone(), known, next }],
            suggestion,
            work,
        })
    }

    /// The bound that more scenarios would lead to, and the one that these make sure of.
    fn judged(&self, race: &Race, sampled: &Sampled, count: u64) -> (f64, SureBound) {
        let problem = race.space.problem;
        let scenarios = self.scenarios.first(count).iter().map(|scenario| &scenario.summary);
        let alone = race.mean_on(scenarios, &sampled.values, None);
        // Over several periods a bound has scenarios of its own, and so has one without a race.
        let paired =
            race.incumbent.filter(|_| self.is_raced && problem.terms().periods == 1).map(|place| {
                let best = &race.candidates[place];
                (
                    place,
                    self.level(best).mean,
                    race.mean(&sampled.values, Some(best.series(self.of_bounds))),
                )
            });
        let above = paired.map(|(place, _, extra)| (place, extra.surely_above()));
        let sharper = paired.filter(|(_, _, extra)| extra.half_width() < alone.half_width());
        let hoped = sharper.map_or(alone.mean, |(_, level, extra)| level + extra.mean);
        (hoped, SureBound { alone: alone.surely_above(), above })
    }

    /// The fractional fleet in whole machines, with the most capacity that the region allows, as
    /// the bound assumed.
    fn suggestion(&self, extent: &Extent, fractional: &FractionalFleet) -> Counts {
        let space = self.bounds.space;
        let capacity = fractional.total(extent.ranges.iter().map(|range| range.kind.capacity()));
        let (most, mut amounts) = (extent.capacity()[1], extent.amounts(fractional));
        let wanted = most.min((capacity * most).sqrt() * SUGGESTED_MARGIN);
        amounts.iter_mut().for_each(|(_, amount)| *amount *= wanted / capacity);
        let prices = space.prices(space.problem.workload().expected_work() / wanted);
        space.completed(space.rounded(&amounts, &prices))
    }
}
