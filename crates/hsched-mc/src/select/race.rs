//! Racing fleets on common random numbers.

use hsched_core::guarantee::cost_floor;
use hsched_exact::TOLERANCE;

use super::RelaxedSample;
use crate::simulation::{Simulation, retain};
use crate::stats::{Series, Tally};
use crate::{Estimate, Progress, Sample, work};

/// A race keeps its samples, so its length is capped.
const MOST_REPLICATIONS: u64 = 1 << 15;
/// No fleet is dropped on fewer replications than these, as far as the budget allows.
pub(super) const FIRST_LOOK: u64 = 1024;
pub(super) const FEWEST_REPLICATIONS: u64 = 8;

/// Where one candidate stood when it was last measured, against the leader of the time.
#[derive(Debug, Clone)]
pub(super) struct Standing {
    /// The leader's place among the candidates.
    pub(super) leader: usize,
    pub(super) cost: Estimate,
    pub(super) extra_cost: Estimate,
    /// A sure lower limit on how much its cost bound exceeds the leader's.
    pub(super) bound_margin: f64,
}

pub(super) struct Race {
    pub(super) winner: usize,
    /// For each candidate.
    pub(super) standings: Vec<Standing>,
    pub(super) replications: u64,
    pub(super) work_spent: f64,
}

/// Doubles the replications, and drops each of the simulation's policies once it is surely no
/// better than the leader by more than `indifference`, a share of the cost. The first look takes the
/// `fewest` replications whatever the budget.
pub(super) fn race(
    mut simulation: Simulation,
    relaxed: Option<&RelaxedSample>,
    budget: f64,
    fewest: u64,
    indifference: f64,
    progress: &dyn Progress,
) -> Race {
    let (problem, candidates) = (simulation.problem, simulation.policies.len());
    let certain = problem.workload().is_certain();
    let most = (MOST_REPLICATIONS / problem.terms().periods.next_power_of_two() as u64).max(64);
    let mut target = simulation.first_round(budget / 4.0, fewest, most.min(FIRST_LOOK));
    let mut alive: Vec<usize> = (0..candidates).collect();
    let mut samples: Vec<Vec<Sample>> = vec![Vec::new(); candidates];
    let mut standings: Vec<Option<Standing>> = vec![None; candidates];
    let mut work_spent = 0.0;
    loop {
        let done = samples[0].len() as u64;
        progress.begin(&format!("racing {} fleets", alive.len()), target - done);
        let more = simulation.samples(done..target, progress);
        samples.iter_mut().zip(more).for_each(|(all, more)| all.extend(more));
        work_spent += (target - done) as f64 * simulation.work();
        let first_look =
            work::affordable(budget / 4.0, simulation.work(), fewest, most.min(FIRST_LOOK));
        if done == 0 && target < first_look && !certain {
            // That was the pilot.
            target = first_look;
            continue;
        }

        let (leader, least_cost) = leader(&simulation, relaxed, &samples);
        let reference = (&simulation.controls[leader], &samples[leader][..]);
        let mut stays = Vec::new();
        for (place, (controls, samples)) in simulation.controls.iter().zip(&samples).enumerate() {
            let tally = Tally::of(controls, samples, reference);
            let [cost, extra_cost, extra_bound] =
                [Series::Cost, Series::ExtraCost, Series::ExtraBound]
                    .map(|series| tally.estimate(controls, series));
            stays.push(place == leader || extra_cost.surely_above() < -indifference * least_cost);
            let bound_margin = extra_bound.surely_above();
            standings[alive[place]] =
                Some(Standing { leader: alive[leader], cost, extra_cost, bound_margin });
        }
        let winner = alive[leader];
        retain(&mut alive, &stays);
        retain(&mut samples, &stays);
        simulation.retain(&stays);
        let is_spent = work_spent + target as f64 * simulation.work() > budget;
        if certain || alive.len() == 1 || target >= most || is_spent {
            let standings = standings.into_iter().flatten().collect();
            return Race { winner, standings, replications: target, work_spent };
        }
        target *= 2;
    }
}

/// The place of the policy that seems to cost least, and that cost. A tie goes to the lower price.
fn leader(
    simulation: &Simulation,
    relaxed: Option<&RelaxedSample>,
    samples: &[Vec<Sample>],
) -> (usize, f64) {
    let fleet = |place: usize| simulation.policies[place].fleet();
    let believed = |(place, samples): (usize, &Vec<Sample>)| {
        let controls = &simulation.controls[place];
        let own =
            || Tally::of(controls, samples, (controls, samples)).estimate(controls, Series::Cost);
        let sharpened = relaxed.and_then(|relaxed| relaxed.sharpened(fleet(place), samples));
        sharpened.unwrap_or_else(|| own().mean).max(cost_floor(simulation.problem, fleet(place)))
    };
    let costs: Vec<f64> = samples.iter().enumerate().map(believed).collect();
    let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
    let tied = (0..costs.len()).filter(|&place| costs[place] <= least * (1.0 + TOLERANCE));
    let price = |place: usize| (fleet(place).price(), fleet(place).size());
    let cheapest = tied.reduce(|best, place| if price(place) < price(best) { place } else { best });
    (cheapest.unwrap_or(0), least)
}
