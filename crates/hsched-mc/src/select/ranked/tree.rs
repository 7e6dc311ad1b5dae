//! Branch and bound over a fleet's fastest machines.
//!
//! A branch fixes the first few. That caps the speeds of the rest, and so gives each scenario a
//! floor from its longest jobs. Within a branch the cost is convex, and Frank and Wolfe's method
//! finds good tangents.

use super::gains::Gains;
use super::sample::Ranked;
use super::unsplit::{FEW, few};
use super::{ALL, Offer, Point};

/// A branch is settled once its bound is within this share of a mixture's cost.
const SETTLED: f64 = 3e-4;
/// It is split once more tangents could gain no more than this share of what splitting could.
const RIPE: f64 = 0.5;
/// Its floors are worked out in full for fleets of up to this many times its mixture's speed.
const LARGER: f64 = 1.15;
/// What a tangent and a set of floors take for each scenario, and a tangent for each offer.
const TANGENT_WORK: f64 = 40.0;
const FLOORS_WORK: f64 = 250.0;
const OFFER_WORK: f64 = 80.0;

/// What the search found.
pub(super) struct Least {
    /// No fleet costs less on the sample.
    pub(super) bound: f64,
    /// The best mixture of the branch with that bound, and that branch's floors.
    pub(super) mixture: Point,
    pub(super) floors: Vec<f64>,
    /// The mixture that would cost least if it were a fleet.
    pub(super) likeliest: Point,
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
    floors: Vec<f64>,
    /// What the longest jobs would add to the cost if the mixture were a fleet, once that is known.
    unsplit: Option<f64>,
}

struct Tree<'a> {
    sample: &'a Ranked<'a>,
    offers: &'a [Offer],
    branches: Vec<Branch>,
    likeliest: (f64, Point),
    budget: f64,
}

/// Works on the branch with the lowest bound, until that is settled or the budget is spent.
pub(super) fn least(sample: &Ranked, offers: &[Offer], known: Point, budget: f64) -> Least {
    let likeliest = (f64::INFINITY, known.clone());
    let mut tree = Tree { sample, offers, branches: Vec::new(), likeliest, budget };
    tree.as_a_fleet(&known);
    let floors = vec![0.0; sample.len()];
    let (first, unsplit) = (Vec::new(), None);
    let root = Branch { first, is_whole: false, bound: 0.0, at: known, floors, unsplit };
    tree.split(root);
    loop {
        let by_bound =
            |&a: &usize, &b: &usize| tree.branches[a].bound.total_cmp(&tree.branches[b].bound);
        let lowest = (0..tree.branches.len()).min_by(by_bound).expect("a catalog has a machine");
        let mut branch = tree.branches.swap_remove(lowest);
        if branch.floors.is_empty() {
            let later = offers[branch.next()..].iter().filter(|_| !branch.is_whole);
            let fastest = branch.first.iter().map(|&place| &offers[place]).chain(later);
            branch.floors =
                tree.floors(fastest.map(|offer| offer.speed), LARGER * branch.at.speeds[ALL]);
        }
        let cost = sample.cost(branch.at.price, &branch.at.speeds, &branch.floors);
        let open = cost - branch.bound;
        if tree.budget <= 0.0 || branch.bound >= (1.0 - SETTLED) * tree.likeliest.0 {
            let Branch { bound, at: mixture, floors, .. } = branch;
            return Least { bound: bound.min(cost), mixture, floors, likeliest: tree.likeliest.1 };
        }
        if open <= RIPE * branch.unsplit.unwrap_or(tree.likeliest.0 - cost).max(SETTLED * cost) {
            let unsplit = *branch.unsplit.insert(tree.as_a_fleet(&branch.at) - cost);
            if open <= RIPE * unsplit
                && unsplit > SETTLED * cost
                && branch.first.len() < FEW
                && !branch.is_whole
            {
                tree.split(branch);
                continue;
            }
        }
        tree.descend(&mut branch, cost);
        tree.branches.push(branch);
    }
}

impl Branch {
    /// The first place that its other machines can have.
    fn next(&self) -> usize {
        self.first.last().map_or(0, |last| last + 1)
    }
}

impl<'a> Tree<'a> {
    fn floors(&mut self, speeds: impl Iterator<Item = f64>, total: f64) -> Vec<f64> {
        self.budget -= FLOORS_WORK * self.sample.len() as f64;
        self.sample.floors(&few(speeds), total)
    }

    /// The cost of a mixture if machines of its mean speeds could be had.
    fn as_a_fleet(&mut self, at: &Point) -> f64 {
        let floors = self.floors(at.fastest.into_iter(), at.speeds[ALL]);
        let cost = self.sample.cost(at.price, &at.speeds, &floors);
        if cost < self.likeliest.0 {
            self.likeliest = (cost, at.clone());
        }
        cost
    }

    /// The tangent at the branch's mixture: its height at no speed and no price, and the gains below that.
    fn tangent(&mut self, branch: &Branch, cost: f64) -> (f64, Gains<'a>) {
        self.budget -=
            TANGENT_WORK * self.sample.len() as f64 + OFFER_WORK * self.offers.len() as f64;
        let Point { price, speeds, .. } = &branch.at;
        let slopes = self.sample.slopes(speeds, &branch.floors);
        let lift: f64 = slopes.iter().zip(speeds).map(|(slope, speed)| slope * speed).sum();
        (cost - price + lift, Gains::new(self.offers, &slopes))
    }

    /// Makes a branch for each next machine, and one for none. A machine that an unused one matches
    /// in speed and price is not needed.
    fn split(&mut self, parent: Branch) {
        let cost = self.sample.cost(parent.at.price, &parent.at.speeds, &parent.floors);
        let (height, gains) = self.tangent(&parent, cost);
        let mut add = |first: Vec<usize>, is_whole: bool| {
            let at = parent.at.led_by(self.offers, &first, is_whole);
            let bound = parent.bound.max(height - gains.of(&first, is_whole));
            self.branches.push(Branch {
                first,
                is_whole,
                bound,
                at,
                floors: Vec::new(),
                unsplit: None,
            });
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

    /// Raises the bound by a tangent, and moves toward the fleet that is best under it. The steps
    /// shrink by a fixed factor, since the good ones get very short. At a kink none gains, and the
    /// shortest is taken, so that the next tangent differs.
    fn descend(&mut self, branch: &mut Branch, cost: f64) {
        let (height, gains) = self.tangent(branch, cost);
        branch.bound = branch.bound.max(height - gains.of(&branch.first, branch.is_whole));
        if branch.is_whole {
            return;
        }
        let (to, mut best) = (gains.fleet(&branch.first), (f64::INFINITY, None));
        for share in std::iter::successors(Some(1.0), |share| Some(0.4 * share)).take(8) {
            let point = branch.at.toward(self.offers, &to, share);
            let cost = self.sample.cost(point.price, &point.speeds, &branch.floors);
            if cost > best.0 {
                break;
            }
            best = (cost, Some(point));
        }
        branch.at = best.1.unwrap_or(to);
    }
}
