//! Choosing a fleet: discard by bounds, and race what is left.

mod field;
mod moves;
mod race;
mod screen;

use hsched_core::guarantee::cost_floor;
use hsched_core::{Fleet, Problem, Result, Rule, acquire};
use hsched_exact::fleets;

pub(crate) use self::field::Field;
pub(crate) use self::moves::Moves;
pub(crate) use self::screen::Screen;
use crate::{Progress, Sampling, work};

/// The fleets in one race, beside the best so far.
const HEAT: usize = 12;
/// A catalog with more surviving fleets than this is searched locally, and bounded as a whole.
pub(crate) const MOST_CATALOG_FLEETS: usize = 3_000;
/// Races that are run even when the budget is spent.
const FEWEST_RACES: usize = 3;

/// Searches for the fleet with the least expected cost under `rule`, within a modelled `budget`.
pub(crate) fn select<'a>(
    problem: &'a Problem,
    rule: Rule,
    sampling: &Sampling,
    budget: f64,
    progress: &'a dyn Progress,
) -> Result<Field<'a>> {
    let heuristic = acquire::heuristic(problem)?;
    let mut field = Field::new(problem, rule, sampling, budget, progress);
    match problem.catalog() {
        None => field.run(identical_starts(problem, &heuristic)?)?,
        Some(catalog) => {
            improve_locally(&mut field, &Moves::new(problem, catalog, rule), heuristic)?
        }
    }
    // Whatever is not listed costs more than this. A margin keeps it clear of the final estimate,
    // but would multiply a catalog's fleets.
    let (unlisted, most) = match problem.catalog() {
        Some(_) => (field.ceiling(), MOST_CATALOG_FLEETS),
        None => (1.02 * field.ceiling(), usize::MAX),
    };
    let Some(survivors) = fleets::within(problem, unlisted, most) else {
        field.bound_the_rest(fleets::optimum_floor(problem), false);
        return Ok(field);
    };
    let mut open = with_limits(problem, survivors, field.sampling().seed, budget);
    loop {
        open.retain(|(_, fleet)| !field.has_run(fleet));
        let promising: Vec<&(f64, Fleet)> =
            open.iter().filter(|(limit, _)| field.may_be_beaten_by(*limit)).collect();
        if promising.is_empty() || !field.goes_on(FEWEST_RACES) {
            field.bound_the_rest(
                open.iter().map(|entry| entry.0).fold(unlisted, f64::min),
                promising.is_empty(),
            );
            return Ok(field);
        }
        field.run(next_heat(problem, &field, promising))?;
    }
}

/// The sizes that the floor and the paper's heuristic point to.
fn identical_starts(problem: &Problem, heuristic: &Fleet) -> Result<Vec<Fleet>> {
    let heuristic = problem.fleet_of(heuristic.size().min(problem.most_useful_machines()))?;
    let ceiling = cost_floor(problem, &heuristic);
    let lowest = fleets::within(problem, ceiling, usize::MAX)
        .into_iter()
        .flatten()
        .map(|fleet| (cost_floor(problem, &fleet), fleet));
    let lowest = lowest.min_by(|a, b| a.0.total_cmp(&b.0)).map(|entry| entry.1);
    // The floor does not see the rent, so there it would point to a single machine.
    Ok(lowest
        .filter(|_| problem.terms().rent_cost.is_none())
        .into_iter()
        .chain([heuristic])
        .collect())
}

/// Races the greedy starts, then the winner's neighbours for as long as one of them wins.
fn improve_locally(field: &mut Field, moves: &Moves, greedy: Fleet) -> Result<()> {
    field.run(moves.starts().into_iter().take(HEAT / 2).chain([greedy]).collect())?;
    while field.goes_on(FEWEST_RACES - 1) {
        let best = field.best().fleet().clone();
        let mut neighbours = moves.by_guess(moves.neighbours(&best));
        neighbours.retain(|fleet| {
            !field.has_run(fleet) && field.may_be_beaten_by(cost_floor(field.problem(), fleet))
        });
        // The guess does not see how well jobs pack, so every kind of change gets its turn.
        let of_size = |size: usize| {
            neighbours.iter().filter(move |fleet| fleet.size() == size).take(HEAT / 3).cloned()
        };
        field.run((best.size() - 1..=best.size() + 1).flat_map(of_size).collect())?;
        if *field.best().fleet() == best {
            break;
        }
    }
    Ok(())
}

/// Each fleet with the best lower limit on its cost that needs no scheduling.
fn with_limits(problem: &Problem, fleets: Vec<Fleet>, seed: u64, budget: f64) -> Vec<(f64, Fleet)> {
    let terms = problem.terms();
    let screen = (terms.slack() > 0.0 || terms.rent_cost.is_some()).then(|| {
        let each = work::draw(problem) / terms.periods as f64 + 100.0 * fleets.len() as f64;
        Screen::new(problem, seed, work::affordable(budget / 4.0, each, 32, 1 << 13))
    });
    let limit = |fleet: &Fleet| {
        cost_floor(problem, fleet)
            .max(screen.as_ref().map_or(0.0, |screen| screen.cost_limit(fleet)))
    };
    fleets.into_iter().map(|fleet| (limit(&fleet), fleet)).collect()
}

/// For identical machines, an even spread over the untried sizes around the best so far, which
/// closes in on a wide, flat optimum. Then the fleets with the lowest limits.
fn next_heat(problem: &Problem, field: &Field, mut promising: Vec<&(f64, Fleet)>) -> Vec<Fleet> {
    let mut heat: Vec<Fleet> = Vec::new();
    if problem.catalog().is_none() && promising.len() > HEAT {
        let around = field.untried_sizes_around_best();
        let near: Vec<&Fleet> = promising
            .iter()
            .map(|entry| &entry.1)
            .filter(|fleet| around.contains(&fleet.size()))
            .collect();
        let step = near.len().div_ceil(HEAT).max(1);
        heat.extend(near.into_iter().skip(step / 2).step_by(step).cloned());
    }
    promising.sort_by(|a, b| a.0.total_cmp(&b.0));
    let lowest: Vec<Fleet> = promising
        .into_iter()
        .map(|entry| &entry.1)
        .filter(|fleet| !heat.contains(fleet))
        .take(HEAT - heat.len())
        .cloned()
        .collect();
    [heat, lowest].concat()
}
