//! Branch and bound over a fleet's fastest machines.
//!
//! A branch fixes the first few. That caps the speeds of the rest, and so gives each scenario a
//! lower bound from its longest jobs. Within a branch the cost is convex, and Frank and Wolfe's
//! method finds good tangents.

use super::gains::Gains;
use super::sample::Ranked;
use super::unsplit::{FEW, few};
use super::{ALL, ByRank, Offer, Point, RANKED};
use crate::tuning::ranked::*;

/// What the search found.
pub(super) struct Least {
    /// No fleet costs less on the sample.
    pub(super) bound: f64,
    /// The best mixture of the branch with that bound, and that branch's lower bounds.
    pub(super) mixture: Point,
    pub(super) lower_bounds: Vec<f64>,
    /// The mixture that would cost least if it were a fleet.
    pub(super) likeliest: Point,
    pub(super) spent: f64,
}

/// The fleets whose fastest machines are the offers at these places.
struct Branch {
    first: Vec<usize>,
    /// Whether it has just the one fleet of no other machines.
    is_whole: bool,
    bound: f64,
    /// A mixture of its fleets.
    at: Point,
    /// Empty until it is first worked on.
    lower_bounds: Vec<f64>,
    /// What the longest jobs would add to the cost if the mixture were a fleet, once that is known.
    unsplit: Option<f64>,
    /// The plane that gave the bound, and the steps since then.
    plane: Plane,
    stalls: u32,
}

/// A plane under the cost of delay: its height at no speed, and how fast it falls with each S_k.
#[derive(Clone, Copy, Default)]
struct Plane {
    height: f64,
    slopes: ByRank,
}

impl Plane {
    fn toward(&self, other: &Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + share * (to - from);
        let slopes = std::array::from_fn(|rank| between(self.slopes[rank], other.slopes[rank]));
        Self { height: between(self.height, other.height), slopes }
    }
}

struct Tree<'a> {
    sample: &'a Ranked<'a>,
    offers: &'a [Offer],
    /// The most machines in a fleet, if that matters.
    cap: Option<usize>,
    branches: Vec<Branch>,
    likeliest: (f64, Point),
    budget: f64,
}

/// Works on the branch with the lowest bound, until that is settled or the budget is spent.
pub(super) fn least(
    sample: &Ranked,
    offers: &[Offer],
    cap: Option<usize>,
    known: Point,
    budget: f64,
) -> Least {
    let likeliest = (f64::INFINITY, known.clone());
    let mut tree = Tree { sample, offers, cap, branches: Vec::new(), likeliest, budget };
    tree.as_a_fleet(&known);
    let root = Branch::new(Vec::new(), false, 0.0, known, Plane::default());
    tree.split(Branch { lower_bounds: vec![0.0; sample.len()], ..root });
    loop {
        let by_bound =
            |&a: &usize, &b: &usize| tree.branches[a].bound.total_cmp(&tree.branches[b].bound);
        let lowest = (0..tree.branches.len()).min_by(by_bound).expect("a catalog has a machine");
        let mut branch = tree.branches.swap_remove(lowest);
        if branch.lower_bounds.is_empty() {
            let later = offers[branch.next()..].iter().filter(|_| !branch.is_whole);
            let fastest = branch
                .first
                .iter()
                .map(|&place| &offers[place])
                .chain(later)
                .take(cap.unwrap_or(FEW));
            branch.lower_bounds =
                tree.lower_bounds(fastest.map(|offer| offer.speed), LARGER * branch.at.speeds[ALL]);
        }
        let cost = sample.cost(branch.at.price, &branch.at.speeds, &branch.lower_bounds);
        let open = cost - branch.bound;
        if tree.budget <= 0.0 || branch.bound >= (1.0 - SETTLED) * tree.likeliest.0 {
            let Branch { bound, at: mixture, lower_bounds, .. } = branch;
            let (likeliest, spent) = (tree.likeliest.1, budget - tree.budget);
            return Least { bound: bound.min(cost), mixture, lower_bounds, likeliest, spent };
        }
        let mut is_ripe = branch.stalls >= MOST_STALLS;
        if open <= RIPE * branch.unsplit.unwrap_or(tree.likeliest.0 - cost).max(SETTLED * cost) {
            let unsplit = *branch.unsplit.insert(tree.as_a_fleet(&branch.at) - cost);
            is_ripe |= open <= RIPE * unsplit && unsplit > SETTLED * cost;
        }
        if is_ripe && branch.first.len() < FEW && !branch.is_whole {
            tree.split(branch);
            continue;
        }
        tree.descend(&mut branch, cost);
        tree.branches.push(branch);
    }
}

impl Branch {
    fn new(first: Vec<usize>, is_whole: bool, bound: f64, at: Point, plane: Plane) -> Self {
        Self {
            first,
            is_whole,
            bound,
            at,
            lower_bounds: Vec::new(),
            unsplit: None,
            plane,
            stalls: 0,
        }
    }

    /// The first place that its other machines can have.
    fn next(&self) -> usize {
        self.first.last().map_or(0, |last| last + 1)
    }
}

impl<'a> Tree<'a> {
    fn lower_bounds(&mut self, speeds: impl Iterator<Item = f64>, total: f64) -> Vec<f64> {
        let (bounds, work) = self.sample.lower_bounds(&few(speeds), total);
        self.budget -= work;
        bounds
    }

    /// The cost of a mixture if machines of its mean speeds could be had.
    fn as_a_fleet(&mut self, at: &Point) -> f64 {
        let lower_bounds = self.lower_bounds(at.fastest.into_iter(), at.speeds[ALL]);
        let cost = self.sample.cost(at.price, &at.speeds, &lower_bounds);
        if cost < self.likeliest.0 {
            self.likeliest = (cost, at.clone());
        }
        cost
    }

    /// The tangent at the branch's mixture, which has this cost.
    fn tangent(&mut self, branch: &Branch, cost: f64) -> Plane {
        self.budget -= TANGENT_WORK * self.sample.len() as f64;
        let Point { price, speeds, .. } = &branch.at;
        let slopes = self.sample.slopes(speeds, &branch.lower_bounds);
        let lift: f64 = slopes.iter().zip(speeds).map(|(slope, speed)| slope * speed).sum();
        Plane { height: cost - price + lift, slopes }
    }

    fn gains(&mut self, plane: &Plane) -> Gains<'a> {
        self.budget -= OFFER_WORK * (self.offers.len() * self.cap.unwrap_or(RANKED)) as f64;
        Gains::new(self.offers, self.cap, &plane.slopes)
    }

    /// Makes a branch for each next machine, and one for none. A machine that an unused one matches
    /// in speed and price is not needed.
    fn split(&mut self, parent: Branch) {
        let cost = self.sample.cost(parent.at.price, &parent.at.speeds, &parent.lower_bounds);
        let plane = self.tangent(&parent, cost);
        let gains = self.gains(&plane);
        let mut add = |first: Vec<usize>, is_whole: bool| {
            let is_whole = is_whole || Some(first.len()) == self.cap;
            let most = if is_whole { first.len() } else { self.cap.unwrap_or(usize::MAX) };
            let at = parent.at.led_by(self.offers, &first, most);
            let own = plane.height - gains.of(&first, is_whole);
            let plane = if own > parent.bound { plane } else { parent.plane };
            self.branches.push(Branch::new(first, is_whole, own.max(parent.bound), at, plane));
        };
        let mut cheapest = f64::INFINITY;
        for (place, offer) in self.offers.iter().enumerate() {
            if offer.price < cheapest && !parent.first.contains(&place) {
                cheapest = offer.price;
                if place >= parent.next() {
                    add([&parent.first[..], &[place]].concat(), false);
                }
            }
        }
        if !parent.first.is_empty() {
            add(parent.first.clone(), true);
        }
    }

    /// Raises the bound by a tangent or, at a kink, by a mean of it and the last good plane. Then it
    /// moves toward the fleet that is best under that. The steps shrink by a fixed factor, since the
    /// good ones get very short. If none gains the shortest is taken, so that the next tangent differs.
    fn descend(&mut self, branch: &mut Branch, cost: f64) {
        let tangent = self.tangent(branch, cost);
        let steps = || std::iter::successors(Some(1.0), |share| Some(SHRINK * share));
        let mut best: Option<(f64, Plane, Gains)> = None;
        for share in steps().take(STEPS[0]) {
            let plane = branch.plane.toward(&tangent, share);
            let gains = self.gains(&plane);
            let bound = plane.height - gains.of(&branch.first, branch.is_whole);
            if best.as_ref().is_some_and(|best| bound < best.0) {
                break;
            }
            best = Some((bound, plane, gains));
            if bound > branch.bound {
                break;
            }
        }
        let (bound, plane, gains) = best.expect("a share was tried");
        branch.stalls += 1;
        if bound > branch.bound {
            (branch.bound, branch.plane, branch.stalls) = (bound, plane, 0);
        }
        if branch.is_whole {
            return;
        }
        let (to, mut best) = (gains.fleet(&branch.first), (f64::INFINITY, None));
        for share in steps().take(STEPS[1]) {
            let point = branch.at.toward(self.offers, &to, share);
            let cost = self.sample.cost(point.price, &point.speeds, &branch.lower_bounds);
            if cost > best.0 {
                break;
            }
            best = (cost, Some(point));
        }
        branch.at = best.1.unwrap_or(to);
    }
}
