//! Racing fleets on common random numbers.

use hsched_core::Problem;
use hsched_core::guarantee::cost_floor;
use hsched_exact::{Policy, TOLERANCE};

use super::Screen;
use crate::simulation::Simulation;
use crate::stats::{Series, Tally};
use crate::{Estimate, Progress, Sample, Sampling, work};

/// A race keeps its samples, so its length is capped.
const MOST_REPLICATIONS: u64 = 1 << 15;

/// How one fleet ended, against the fleet that led at the time.
#[derive(Debug, Clone)]
pub(super) struct Finish {
    /// The leader's place among the runners.
    pub(super) leader: usize,
    pub(super) cost: Estimate,
    pub(super) extra_cost: Estimate,
    /// A sure lower limit on how much its cost bound exceeds the leader's.
    pub(super) bound_margin: f64,
}

pub(super) struct Race {
    pub(super) winner: usize,
    /// For each runner.
    pub(super) finishes: Vec<Finish>,
    pub(super) work_spent: f64,
}

/// Doubles the replications, and drops each fleet once it is surely no better than the leader by
/// more than `indifference`, a share of the cost.
pub(super) fn race(
    problem: &Problem,
    screen: Option<&Screen>,
    runners: &[&Policy],
    sampling: Sampling,
    budget: f64,
    indifference: f64,
    progress: &dyn Progress,
) -> Race {
    let mut simulation = Simulation::new(problem, runners.iter().copied(), sampling, None);
    let certain = problem.workload().is_certain();
    let most = (MOST_REPLICATIONS / problem.terms().periods.next_power_of_two() as u64).max(64);
    let mut target = if certain {
        1
    } else {
        work::affordable(budget / 4.0, simulation.work(), 8, most.min(1024))
    };
    let mut alive: Vec<usize> = (0..runners.len()).collect();
    let mut samples: Vec<Vec<Sample>> = vec![Vec::new(); runners.len()];
    let mut finishes: Vec<Option<Finish>> = vec![None; runners.len()];
    let floors: Vec<f64> =
        runners.iter().map(|policy| cost_floor(problem, policy.fleet())).collect();
    let mut work_spent = 0.0;
    loop {
        let done = samples[0].len() as u64;
        progress.begin(&format!("racing {} fleets", alive.len()), target - done);
        samples
            .iter_mut()
            .zip(simulation.samples(done..target, progress))
            .for_each(|(all, more)| all.extend(more));
        work_spent += (target - done) as f64 * simulation.work();

        let controls = &simulation.controls;
        let against = |leader: usize| -> Vec<Tally> {
            controls
                .iter()
                .zip(&samples)
                .map(|(own, of_own)| {
                    Tally::of(
                        problem.workload(),
                        own,
                        of_own,
                        (&controls[leader], &samples[leader]),
                    )
                })
                .collect()
        };
        let costs: Vec<Estimate> = against(0)
            .iter()
            .zip(controls)
            .map(|(tally, controls)| tally.estimate(controls, Series::Cost))
            .collect();
        // A sample that has missed a rare event flatters a small fleet, and its proven floor does not.
        let belief = |(place, &runner): (usize, &usize)| {
            let sharpened = screen
                .and_then(|screen| screen.sharpened(runners[runner].fleet(), &samples[place]));
            sharpened.unwrap_or(costs[place].mean).max(floors[runner])
        };
        let believed: Vec<f64> = alive.iter().enumerate().map(belief).collect();
        let least = believed.iter().copied().fold(f64::INFINITY, f64::min);
        let tied = (0..alive.len()).filter(|&place| believed[place] <= least * (1.0 + TOLERANCE));
        let price = |place: usize| {
            (simulation.policies[place].fleet().price(), simulation.policies[place].fleet().size())
        };
        let leader = tied
            .reduce(|best, place| if price(place) < price(best) { place } else { best })
            .unwrap_or(0);

        let mut stays = Vec::new();
        for (place, tally) in against(leader).iter().enumerate() {
            let [extra_cost, extra_bound] = [Series::ExtraCost, Series::ExtraBound]
                .map(|series| tally.estimate(&controls[place], series));
            stays.push(place == leader || extra_cost.surely_above() < -indifference * least);
            finishes[alive[place]] = Some(Finish {
                leader: alive[leader],
                cost: costs[place],
                extra_cost,
                bound_margin: extra_bound.surely_above(),
            });
        }
        let winner = alive[leader];
        keep(&mut alive, &stays);
        keep(&mut samples, &stays);
        keep(&mut simulation.policies, &stays);
        keep(&mut simulation.controls, &stays);
        if certain
            || alive.len() == 1
            || target >= most
            || work_spent + target as f64 * simulation.work() > budget
        {
            return Race { winner, finishes: finishes.into_iter().flatten().collect(), work_spent };
        }
        target *= 2;
    }
}

fn keep<T>(items: &mut Vec<T>, stays: &[bool]) {
    let mut stays = stays.iter();
    items.retain(|_| stays.next() == Some(&true));
}
