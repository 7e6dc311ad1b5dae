//! A comparison over every scenario.

use std::cell::Cell;

use hsched_core::{Fleet, Problem, Result, Rule};
use hsched_exact::{AnyRule, Enumeration, Policy};

use super::{Figures, Loss, Method, has_variant};
use crate::budget::Budget;
use crate::select::mean_times_fleet;
use crate::{Choice, Estimate, Foreseen, Information, Progress, Sampling};

/// The sizes that an enumerated curve shows even where a bound rules them out.
const FULL_CURVE: usize = 32;

pub(super) fn enumerated(
    problem: &Problem,
    all: Enumeration,
    heuristic: &Policy,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Figures> {
    let choice = |fleet: &Fleet, rule: &AnyRule| {
        let has_begun = Cell::new(false);
        let tell = |steps| match has_begun.replace(true) {
            false => progress.begin("every scenario", steps - 1),
            true => progress.advance(1),
        };
        Ok(Choice::enumerated(problem, fleet, rule, all.expected_under(fleet, rule, &tell)?))
    };
    let listed: Choice = choice(heuristic.fleet(), heuristic.scheduler())?;
    let optimal = &Rule::Optimal.into();
    let ranked = all.ranked_fleets()?;
    let mut curve: Vec<Choice> = ranked
        .iter()
        .map(|(fleet, expected)| Choice::enumerated(problem, fleet, optimal, *expected))
        .collect();
    let optimum = curve[0].clone();
    let solved = |fleet: &Fleet| {
        curve
            .iter()
            .find(|point| point.acquired == *fleet)
            .cloned()
            .map_or_else(|| choice(fleet, optimal), Ok)
    };
    let heuristic_solved = solved(heuristic.fleet())?;
    let on_means = mean_times_fleet(problem, optimal, sampling, Budget::new(problem, sampling))?;
    let mean_times = solved(on_means.as_ref().map_or(&optimum.acquired, Policy::fleet))?;

    let above = |more: f64, less: f64| {
        Estimate::exact(if more - less > 1e-12 * more { more - less } else { 0.0 })
    };
    let loss = Loss {
        first_stage: above(heuristic_solved.cost.mean, optimum.cost.mean),
        second_stage: above(listed.cost.mean, heuristic_solved.cost.mean),
    };
    let least = optimum.cost.mean;
    let (low, high) = if problem.workload().is_certain() {
        (least, least)
    } else {
        all.with_foresight(&optimum.acquired)?
    };
    let perfect = Foreseen::new(optimum.cost, above(least, high), above(least, low));
    let information =
        Information { vss: above(mean_times.cost.mean, optimum.cost.mean), mean_times, perfect };
    let variant =
        has_variant(problem).then(|| choice(&all.variant()?, &Rule::List.into())).transpose()?;

    curve.push(heuristic_solved);
    let sizes = problem.most_useful_machines().min(FULL_CURVE);
    if problem.catalog().is_none() && all.affords(sizes) {
        let missing: Vec<usize> =
            (1..=sizes).filter(|&size| curve.iter().all(|point| point.machines != size)).collect();
        // A size that a bound has ruled out may go unproved without harm to the optimum.
        curve.extend(
            missing
                .into_iter()
                .filter_map(|size| choice(&problem.fleet_of(size).ok()?, optimal).ok()),
        );
    }
    curve.sort_by_key(|point| point.machines);
    curve.dedup_by_key(|point| point.machines);
    Ok(Figures {
        method: Method::Enumeration,
        limits: None,
        ratio_error: [0.0; 2],
        heuristic: listed,
        optimum,
        curve,
        loss,
        tied_with: None,
        variant,
        information,
    })
}
