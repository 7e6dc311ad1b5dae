//! The fleets whose proven lower bound is below a ceiling.

use hsched_core::guarantee::cost_floor;
use hsched_core::{Fleet, Kind, Problem};

use super::outline::lower_bound;

/// Steps, each about one kind or slot looked at, after which a supply counts as too large to list.
const WORK: usize = 100_000_000;
/// The steps of one bound, beside those for its kinds.
const BOUND_WORK: usize = 3_000;
/// Up to this many kinds, [`optimum_floor`] tries each as the fastest of the fleet.
const MOST_LEADING_KINDS: usize = 3_000;

/// Every fleet whose [`cost_floor`] is at most `ceiling`, or `None` if there are over `limit`.
///
/// Equal machines are counted once. With one period, a catalog's fleet is left out if it could swap a
/// machine for one that is as fast and as cheap, since that cannot raise the optimal cost.
pub fn within(problem: &Problem, ceiling: f64, limit: usize) -> Option<Vec<Fleet>> {
    // A lower bound of zero can come out as a rounding error of the due date.
    let (terms, kinds) = (problem.terms(), problem.kinds());
    let of_due_date = terms.delay_cost * terms.due.min(problem.workload().expected_total());
    let ceiling = ceiling + 1e-12 * (ceiling + of_due_date);
    let (mut found, mut open, mut work) = (Vec::new(), Node::root(&kinds).children(problem), WORK);
    while let Some(node) = open.pop() {
        work = work.checked_sub(BOUND_WORK + node.later.len())?;
        if node.lower_bound(problem, ceiling) > ceiling {
            continue;
        }
        // A fleet past a limit has no larger one within it.
        let Ok(fleet) = problem.fleet_with(node.taken.iter().copied()) else { continue };
        work = work.checked_sub(fleet.machines().speeds().map_or(0, <[f64]>::len))?;
        found.extend((cost_floor(problem, &fleet) <= ceiling).then_some(fleet));
        if found.len() > limit {
            return None;
        }
        open.extend(node.children(problem));
    }
    Some(found)
}

/// A proven lower bound on the expected cost of every fleet under every rule.
pub fn optimum_floor(problem: &Problem) -> f64 {
    let kinds = problem.kinds();
    let root = Node::root(&kinds);
    let leaders =
        if kinds.len() > MOST_LEADING_KINDS { vec![root] } else { root.children(problem) };
    leaders.iter().fold(f64::INFINITY, |least, node| least.min(node.lower_bound(problem, least)))
}

/// Of the fleets that take a catalog's fastest machines, the one with the lowest bound. With
/// few jobs it is far better than the greedy fleet, and so rules out more.
pub(crate) fn fastest_first(problem: &Problem) -> Option<Fleet> {
    let order = problem.catalog()?.kinds().concat();
    let sizes = 1..=problem.most_useful_machines().min(64);
    let fleets = sizes.filter_map(|size| problem.fleet_from(order[..size].iter().copied()).ok());
    fleets.min_by(|a, b| cost_floor(problem, a).total_cmp(&cost_floor(problem, b)))
}

/// A fleet in a tree of them all, where a child adds one machine that is no faster.
struct Node<'a> {
    taken: Vec<(&'a Kind, usize)>,
    /// The kinds that it may add, from the last one taken on.
    later: &'a [Kind],
    /// The lowest cost among faster machines that were passed over, which dominates any dearer one.
    cheapest_left: f64,
}

impl<'a> Node<'a> {
    fn root(kinds: &'a [Kind]) -> Self {
        Self { taken: Vec::new(), later: kinds, cheapest_left: f64::INFINITY }
    }

    /// The machines of each later kind that are not taken.
    fn left(&self) -> impl Iterator<Item = (&'a Kind, usize)> {
        let taken = self.taken.last().map(|last| last.1).into_iter().chain(std::iter::repeat(0));
        self.later.iter().zip(taken).map(|(kind, taken)| (kind, kind.most - taken))
    }

    fn children(&self, problem: &Problem) -> Vec<Self> {
        // A faster machine can harm a period-by-period policy, and can raise a bill.
        let dominates = problem.catalog().is_some() && problem.terms().periods == 1;
        let has_room =
            self.taken.iter().map(|entry| entry.1).sum::<usize>() < problem.most_useful_machines();
        let (mut children, mut cheapest_left) = (Vec::new(), self.cheapest_left);
        for (index, (kind, left)) in self.left().enumerate().filter(|(_, (_, left))| *left > 0) {
            if has_room && kind.cost < cheapest_left {
                let mut taken = self.taken.clone();
                taken.pop_if(|_| left < kind.most);
                taken.push((kind, kind.most - left + 1));
                let end = if problem.allows_a_mix() { self.later.len() } else { index + 1 };
                children.push(Self { taken, later: &self.later[index..end], cheapest_left });
            }
            cheapest_left = if dominates { cheapest_left.min(kind.cost) } else { cheapest_left };
        }
        children
    }

    /// For its fleet and all below it.
    fn lower_bound(&self, problem: &Problem, ceiling: f64) -> f64 {
        let offered =
            self.left().filter(|(kind, left)| *left > 0 && kind.cost < self.cheapest_left);
        lower_bound(problem, &self.taken, &Vec::from_iter(offered), ceiling)
    }
}
