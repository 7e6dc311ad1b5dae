//! Choosing a fleet: discard by bounds, and race what is left.

mod curve;
mod deadline;
mod information;
mod local;
mod mixes;
mod moves;
mod packed;
mod race;
mod ranked;
mod relaxed;
mod selection;

use hsched_core::guarantee::cost_floor;
use hsched_core::{Error, Fleet, Problem, Result, Rule, Supply, acquire};
use hsched_exact::{Policy, fleets};

pub(crate) use self::curve::curve;
#[cfg(feature = "request")]
pub(crate) use self::deadline::Obstacle;
pub use self::deadline::{Deadline, DeadlineSearch};
pub(crate) use self::deadline::{Punctual, cheapest_punctual, check_deadline};
pub use self::information::{Foreseen, Information};
pub(crate) use self::information::{foreseen, mean_times_fleet};
use self::local::{drop_spare_machines, improve_locally, improve_mixes};
use self::mixes::Mixes;
use self::moves::Moves;
pub(crate) use self::relaxed::RelaxedSample;
pub(crate) use self::selection::Selection;
use crate::{Progress, Sampling, work};

/// The fleets in one race, beside the incumbent.
const CHALLENGERS: usize = 12;
/// A catalog with more surviving fleets than this is searched locally, and bounded as a whole.
pub(crate) const MOST_CATALOG_FLEETS: usize = 3_000;
/// The changes that a search among mixes, or one by a bound, makes at the most.
const MOST_STEPS: usize = 12;
/// Races among the listed fleets that are run even when the budget is spent.
const FEWEST_RACES: usize = 2;

/// The fleet that a plan is set beside.
pub(crate) struct Baseline {
    pub(crate) fleet: Fleet,
    /// Whether machines are so cheap that the paper's heuristic would never stop adding them.
    pub(crate) is_cut_short: bool,
}

/// The paper's fleet or, where that has no end, a machine for every job.
pub(crate) fn baseline(problem: &Problem) -> Result<Baseline> {
    match acquire::heuristic(problem) {
        Err(Error::Invalid(_) | Error::TooLarge(_)) if is_identical(problem) => {
            let fleet = problem.fleet_of(problem.most_useful_machines())?;
            Ok(Baseline { fleet, is_cut_short: true })
        }
        result => Ok(Baseline { fleet: result?, is_cut_short: false }),
    }
}

/// Searches for the fleet with the least expected cost under `rule`, within a modelled `budget`.
/// The fleet for `mean_times` shows where jobs of like length pack well, so it is among a catalog's starts.
pub(crate) fn select<'a>(
    problem: &'a Problem,
    rule: Rule,
    mean_times: Option<&Policy>,
    sampling: &Sampling,
    budget: f64,
    progress: &'a dyn Progress,
) -> Result<Selection<'a>> {
    let heuristic = baseline(problem)?.fleet;
    let likely_fleets =
        if is_identical(problem) { 2 * heuristic.size() } else { MOST_CATALOG_FLEETS / 3 };
    let mut selection = Selection::new(problem, rule, sampling, budget, likely_fleets, progress);
    match problem.supply() {
        Supply::Catalog(catalog) => {
            let packed = mean_times.filter(|_| work::is_predictable(problem));
            let given = [heuristic].into_iter().chain(packed.map(|policy| policy.fleet().clone()));
            improve_locally(&mut selection, &Moves::new(problem, catalog, rule), given.collect())?
        }
        Supply::Prices(list) => improve_mixes(&mut selection, &Mixes::new(problem, list, rule))?,
        _ => selection.race(identical_starts(problem, &heuristic)?)?,
    }
    race_survivors(&mut selection, problem)?;
    if let Some(catalog) = problem.catalog().filter(|_| problem.workload().is_certain()) {
        drop_spare_machines(&mut selection, &Moves::new(problem, catalog, rule))?;
    }
    Ok(selection)
}

/// Races the fleets that their floors leave, as far as the budget goes, and bounds the rest.
fn race_survivors(selection: &mut Selection, problem: &Problem) -> Result<()> {
    let Some((survivors, unlisted)) = survivors(problem, selection.ceiling()) else {
        selection.bound_the_rest(Vec::new(), fleets::optimum_floor(problem), false);
        return Ok(());
    };
    let all_listed = unlisted >= selection.ceiling();
    let mut listed: Vec<(f64, Fleet)> =
        survivors.into_iter().map(|fleet| (selection.lower_limit(&fleet), fleet)).collect();
    selection.sharpen(&mut listed)?;
    let mut races = 0;
    loop {
        let is_promising = |(limit, fleet): &&(f64, Fleet)| {
            selection.may_be_beaten_by(*limit) && !selection.has_raced(fleet)
        };
        let promising: Vec<&(f64, Fleet)> = listed.iter().filter(is_promising).collect();
        if promising.is_empty() || (races >= FEWEST_RACES && !selection.has_budget()) {
            let is_exhaustive =
                promising.is_empty() && (all_listed || !selection.may_be_beaten_by(unlisted));
            selection.bound_the_rest(listed, unlisted, is_exhaustive);
            return Ok(());
        }
        let is_one_of_many = problem.prices().is_some() || is_wide(problem, promising.len());
        selection.race_for(next_challengers(problem, selection, promising), is_one_of_many)?;
        races += 1;
    }
}

fn is_identical(problem: &Problem) -> bool {
    problem.machine_price().is_some()
}

/// Whether so many sizes are still open that most must be bounded through a few.
fn is_wide(problem: &Problem, open: usize) -> bool {
    is_identical(problem) && open > 4 * CHALLENGERS
}

/// The fleets whose floor is below `ceiling`, and a level that every other fleet's floor is above.
/// If a catalog has too many, those with the lowest floors have to do.
fn survivors(problem: &Problem, ceiling: f64) -> Option<(Vec<Fleet>, f64)> {
    if is_identical(problem) {
        // The margin keeps that level clear of the final estimate.
        return Some((fleets::within(problem, 1.02 * ceiling, usize::MAX)?, 1.02 * ceiling));
    }
    let below = |level: f64| Some((fleets::within(problem, level, MOST_CATALOG_FLEETS)?, level));
    below(ceiling).or_else(|| {
        let floor = fleets::optimum_floor(problem);
        [6.0, 36.0].into_iter().find_map(|divisor| below(floor + (ceiling - floor) / divisor))
    })
}

/// The sizes that the floor and the paper's heuristic point to.
fn identical_starts(problem: &Problem, heuristic: &Fleet) -> Result<Vec<Fleet>> {
    let heuristic = problem.fleet_of(heuristic.size().min(problem.most_useful_machines()))?;
    if problem.terms().rent_cost.is_some() {
        // The floor does not see the rent, so it would point to a single machine.
        return Ok(vec![heuristic]);
    }
    let ceiling = cost_floor(problem, &heuristic);
    let floors = fleets::within(problem, ceiling, usize::MAX)
        .into_iter()
        .flatten()
        .map(|fleet| (cost_floor(problem, &fleet), fleet));
    let (floor, lowest) =
        floors.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((ceiling, heuristic.clone()));
    // A fleet that is overloaded for many periods is as slow to simulate as it is hopeless.
    Ok([lowest].into_iter().chain((ceiling <= 2.0 * floor).then_some(heuristic)).collect())
}

/// For identical machines, an even spread over the untried sizes around the best so far, which
/// closes in on a wide, flat optimum. Then the fleets with the lowest limits.
fn next_challengers(
    problem: &Problem,
    selection: &Selection,
    mut promising: Vec<&(f64, Fleet)>,
) -> Vec<Fleet> {
    let mut spread: Vec<Fleet> = Vec::new();
    if is_identical(problem) && promising.len() > CHALLENGERS {
        let around = selection.untried_sizes_around_best();
        let near: Vec<&Fleet> = promising
            .iter()
            .map(|entry| &entry.1)
            .filter(|fleet| around.contains(&fleet.size()))
            .collect();
        let step = near.len().div_ceil(CHALLENGERS).max(1);
        spread.extend(near.into_iter().skip(step / 2).step_by(step).cloned());
    }
    if is_wide(problem, promising.len()) {
        // A raced size also bounds those just below it, so spreading out narrows the gap fastest.
        let mut sizes: Vec<usize> =
            spread.iter().map(Fleet::size).chain(selection.sizes()).collect();
        for _ in 0..(CHALLENGERS - spread.len()).max(CHALLENGERS / 2) {
            let distance = |fleet: &Fleet| {
                sizes.iter().map(|size| size.abs_diff(fleet.size())).min().unwrap_or(0)
            };
            let need = |(limit, fleet): &&&(f64, Fleet)| {
                (selection.ceiling() - limit).sqrt() * distance(fleet) as f64
            };
            let Some((_, next)) = promising.iter().max_by(|a, b| need(a).total_cmp(&need(b)))
            else {
                break;
            };
            sizes.push(next.size());
            spread.push(next.clone());
        }
        return spread;
    }
    promising.sort_by(|a, b| a.0.total_cmp(&b.0));
    let lowest: Vec<Fleet> = promising
        .into_iter()
        .map(|entry| &entry.1)
        .filter(|fleet| !spread.contains(fleet))
        .take(CHALLENGERS - spread.len())
        .cloned()
        .collect();
    [spread, lowest].concat()
}
