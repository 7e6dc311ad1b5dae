//! A proven lower bound on all fleets that have some machines and may add fractions of others.

use hsched_core::guarantee::{makespan_floor, running_floor};
use hsched_core::{Kind, PaidWhile, Problem};

use super::convex;

/// A range of total speeds is split until its ends are this close.
const NARROW: f64 = 1.0005;

/// The least that a total speed costs: its corners, as the cheapest speed is taken first.
struct Curve(Vec<(f64, f64)>);

impl Curve {
    fn new(owned: &[(&Kind, usize)], offered: &[(&Kind, usize)], price: fn(&Kind) -> f64) -> Self {
        let add = |(speed, sum): (f64, f64), &(kind, count): &(&Kind, usize)| {
            (speed + count as f64 * kind.capacity(), sum + count as f64 * price(kind))
        };
        let (mut offered, mut corners) =
            (offered.to_vec(), vec![owned.iter().fold((0.0, 0.0), add)]);
        let of_speed = |kind: &Kind| price(kind) / kind.capacity();
        offered.sort_by(|a, b| of_speed(a.0).total_cmp(&of_speed(b.0)));
        offered.iter().for_each(|next| corners.push(add(corners[corners.len() - 1], next)));
        Self(corners)
    }

    fn at(&self, speed: f64) -> f64 {
        let above = self.0.partition_point(|corner| corner.0 <= speed).max(1);
        let (from, to) = (self.0[above - 1], self.0.get(above));
        from.1 + to.map_or(0.0, |to| (to.1 - from.1) * (speed - from.0) / (to.0 - from.0))
    }
}

/// For the `owned` machines with any of the `offered` ones, which are no faster. Past `ceiling`
/// the bound is not sharpened.
pub(super) fn lower_bound(
    problem: &Problem,
    owned: &[(&Kind, usize)],
    offered: &[(&Kind, usize)],
    ceiling: f64,
) -> f64 {
    let (terms, billing) = (problem.terms(), problem.billing());
    let [cost, rate] = [|kind: &Kind| kind.cost, |kind: &Kind| kind.rate]
        .map(|price| Curve::new(owned, offered, price));
    let all = || owned.iter().chain(offered).map(|&(kind, _)| kind);
    let least = |value: fn(&Kind) -> f64| all().map(value).fold(f64::INFINITY, f64::min);
    let (fastest, largest) = (-least(|kind| -kind.speed), -least(|kind| -kind.capacity()));
    let for_work = least(|kind| kind.rate / kind.capacity()) * problem.workload().expected_work();
    let room = problem.most_useful_machines() - owned.iter().map(|entry| entry.1).sum::<usize>();
    let low = cost.0[0].0.max(least(Kind::capacity));
    let high = cost.0[cost.0.len() - 1].0.min(cost.0[0].0 + room as f64 * largest);
    // Prices never fall as the total speed grows, and a makespan never rises.
    let between = |low: f64, high: f64| {
        let held = match billing.paid_while {
            PaidWhile::Held => terms.startup + makespan_floor(problem, high, fastest),
            _ => 0.0,
        };
        let (rate, billed) = (rate.at(low), held.max(billing.billed(terms.startup)));
        let bill = (rate * terms.startup + for_work).max(rate * billed);
        terms.periods as f64 * cost.at(low) + bill + running_floor(problem, high, fastest)
    };
    if all().all(|kind| kind.rate == 0.0) {
        let (bound, speed) = convex::minimum(low, high, |speed| between(speed, speed));
        // Machines of one size come in whole numbers.
        let whole = [f64::floor, f64::ceil]
            .map(|round| (round(speed / largest) * largest).clamp(low, high.max(low)));
        let whole = whole.map(|speed| between(speed, speed)).into_iter().reduce(f64::min);
        let is_whole = least(Kind::capacity) == largest;
        return whole.filter(|_| is_whole).unwrap_or(bound * (1.0 - 1e-11));
    }
    // A rate times a makespan is not convex, so the range with the lowest bound is split.
    let mut open = vec![(between(low, high), low, high)];
    loop {
        let (bound, low, high) = open.pop().expect("a split range leaves two");
        if high <= low * NARROW || bound > ceiling {
            return bound * (1.0 - 1e-11);
        }
        let middle = (low * high).sqrt();
        for (low, high) in [(low, middle), (middle, high)] {
            let bound = between(low, high);
            open.insert(open.partition_point(|other| other.0 > bound), (bound, low, high));
        }
    }
}
