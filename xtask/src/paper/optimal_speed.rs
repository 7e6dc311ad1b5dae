//! How closely bounds pin down the total speed of the optimal fleet, m* or s(M*).
//!
//! The fleet that `plan` chose is near the optimal one by a margin that is not known. But as in the
//! paper's proofs, the optimal fleet's relaxed cost is no more than that fleet's real cost.

use hsched_core::Problem;

use super::lab::Point;
use super::value::Value;

/// How far the greatest total speed that the plan's cost leaves possible is above the least, as a
/// share of it. The relaxed optimum lies between the two as well.
pub fn range_width(point: &Point) -> Value {
    Value::from(point.plan.recommended.cost).map(|cost| {
        let (least, most) = speeds_within(&point.problem, cost);
        // Fleets are whole, so a range can be a point by luck. One unit more keeps its logarithm finite.
        (most + 1.0) / least - 1.0
    })
}

/// The least and the greatest total speed whose relaxed cost can be this low, even if machines
/// could be bought in part.
pub fn speeds_within(problem: &Problem, cost: f64) -> (f64, f64) {
    let work = problem.workload().expected_total();
    // The price of each unit of speed and the speed on offer, best buy first.
    let offers: Vec<(f64, f64)> = match problem.catalog() {
        Some(catalog) => {
            let machines = catalog.by_ratio().into_iter().map(|index| &catalog.machines()[index]);
            machines.map(|machine| (machine.cost() / machine.speed(), machine.speed())).collect()
        }
        None => problem.machine_price().map(|price| (price, f64::INFINITY)).into_iter().collect(),
    };
    let (mut price, mut speed) = (0.0, 0.0);
    let (mut least, mut most) = (f64::INFINITY, 0.0_f64);
    let mut cheapest = (f64::INFINITY, f64::NAN);
    for (rate, more) in offers {
        // Along this offer the relaxed cost of s is fixed + rate·s + work/s.
        let fixed = price - rate * speed;
        let best = (work / rate).sqrt().clamp(speed, speed + more);
        let relaxed = fixed + rate * best + work / best;
        if relaxed < cheapest.0 {
            cheapest = (relaxed, best);
        }
        if relaxed <= cost {
            let root = ((cost - fixed).powi(2) - 4.0 * rate * work).max(0.0).sqrt();
            least = least.min(((cost - fixed - root) / (2.0 * rate)).max(speed));
            most = most.max(((cost - fixed + root) / (2.0 * rate)).min(speed + more));
        }
        (price, speed) = (price + rate * more, speed + more);
    }
    // A lower limit on the cost may be below every relaxed cost.
    (least.min(cheapest.1), most.max(cheapest.1))
}

#[cfg(test)]
mod tests {
    use hsched_core::{Catalog, Machine};

    use super::super::lab::workload;
    use super::*;

    #[test]
    fn the_range_ends_where_the_relaxed_cost_reaches_the_given_one() {
        let jobs = || workload("const:1", 100).unwrap();
        let identical = Problem::identical(jobs(), 1.0).unwrap();
        assert_eq!(speeds_within(&identical, 25.0), (5.0, 20.0));
        assert_eq!(speeds_within(&identical, 19.0), (10.0, 10.0));

        // A speed of 12.5 costs 10 + 2.5·2 + 100/12.5.
        let machines = [(40.0, 20.0), (10.0, 10.0)]
            .map(|(cost, speed)| Machine::new("m", cost, speed).unwrap());
        let uniform = Problem::uniform(jobs(), Catalog::new(machines.into()).unwrap()).unwrap();
        assert_eq!(speeds_within(&uniform, 23.0).1, 12.5);
        assert_eq!(speeds_within(&uniform, 25.0).0, 5.0);
    }
}
