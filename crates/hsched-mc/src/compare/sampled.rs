//! A comparison on sampled optimal schedules.

use hsched_core::{Error, Fleet, Problem, Result, Rule, guarantee};
use hsched_exact::{AnyRule, Policy};

use super::{Figures, Loss, Method, has_variant, proofs};
use crate::budget::Budget;

use crate::select::{FleetSearch, Goal, Space, curve, foreseen, mean_times_fleet};
use crate::simulation::{Simulation, distinct};
use crate::tuning::share;
use crate::{Choice, Estimate, Information, Limits, Progress, Sampling};

const MOST_PERIODS: usize = 100;

pub(super) fn sampled(
    problem: &Problem,
    listed: &Policy,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Figures> {
    if problem.terms().periods > MOST_PERIODS {
        return Err(Error::TooLarge(format!(
            "compare takes at most {MOST_PERIODS} periods; `hsched plan` takes more, and bounds the best fleet"
        )));
    }
    let (heuristic, optimal) = (listed.fleet(), &AnyRule::from(Rule::Optimal));
    let alike = (problem, heuristic, optimal.promises);
    let budget = Budget::new(problem, sampling).for_runs(alike, sampling, 0);
    let sampling = &sampling.summing(alike, budget.share(share::SUM).most());
    let on_means = mean_times_fleet(problem, optimal, sampling, budget.share(share::ASIDE))?;
    let given: Vec<&Fleet> =
        [heuristic].into_iter().chain(on_means.iter().map(Policy::fleet)).collect();
    let (space, effort) =
        (Space::new(problem, optimal.promises), (sampling, budget.share(share::SEARCH)));
    let selection = FleetSearch::run(&space, (Goal::Cost, optimal), &given, effort, progress)?;
    let sampling = selection.for_the_report(*sampling, budget);
    let best = selection.best();
    let solved = Policy::under(problem, heuristic.clone(), optimal)?;
    let mean_times = on_means.unwrap_or_else(|| best.clone());
    let variant = has_variant(problem)
        .then(|| Policy::new(problem, crate::variant(problem, &sampling)?, Rule::List))
        .transpose()?;
    let rivals: Vec<&Policy> = selection.rivals().into_iter().take(1).collect();

    let policies =
        [best, listed, &solved, &mean_times].into_iter().chain(&variant).chain(rivals.clone());
    let simulation =
        Simulation::new(problem, distinct(policies), sampling, None).with_common_controls();
    // It measures about twice the policies that a plan does.
    let fresh = proofs::measure(
        &simulation,
        budget.share(2.0 * share::SEARCH_AND_REPORT).less(selection.spent()),
        progress,
    )?;
    let choice = |policy: &Policy| fresh.of(policy).choice.clone();
    let extra_cost = |policy: &Policy| fresh.of(policy).extra_cost;
    let (optimum, known) = (choice(best), fresh.choices_under(optimal));
    let limits = Limits {
        low: selection
            .bound_under_the_rule(Some((optimum.cost, fresh.of(best).bound)))
            .min(optimum.cost.mean),
        high: optimum.cost.high,
    };
    let least = match selection.is_exhaustive() {
        true => optimum.cost_bound.unwrap_or(optimum.cost).mean,
        false => limits.low,
    };
    let is_open = !selection.is_exhaustive() || optimum.proved.is_some_and(|proved| proved < 1.0);
    let (own, bound) = (fresh.of(listed), fresh.of(best).bound);
    // What open brackets, and other fleets, could take off the optimum.
    let doubt = (optimum.cost.mean - bound.mean) + (bound.low - limits.low).max(0.0);
    let unseen = unseen_loss(problem, &own.choice, own.extra_cost);
    let second_stage = extra_cost(listed).plus(extra_cost(&solved).negated());
    Ok(Figures {
        method: Method::Sampling,
        ratio_error: ratio_error(&own.choice, own.extra_cost, optimum.cost, (doubt, unseen)),
        limits: is_open.then_some(limits),
        heuristic: choice(listed),
        curve: curve(
            &simulation,
            &optimum,
            heuristic,
            known,
            budget.share(share::CURVE).most(),
            progress,
        )?,
        loss: Loss {
            first_stage: extra_cost(&solved),
            second_stage: Estimate { high: second_stage.high + unseen, ..second_stage },
        },
        tied_with: rivals.into_iter().find(|rival| extra_cost(rival).low < 0.0).map(choice),
        variant: variant.as_ref().map(choice),
        information: Information {
            mean_times: choice(&mean_times),
            vss: extra_cost(&mean_times),
            perfect: foreseen(
                problem,
                best,
                &optimum,
                least,
                &sampling,
                budget.share(share::CURVE).most(),
                progress,
            ),
        },
        optimum,
    })
}

/// What losses that are too rare for the sample may add to the heuristic's `extra` cost.
///
/// With 95% limits, ln 40 of them may be due where none was seen. Their size is guessed as the
/// heuristic's distance from a bound on every schedule, and that guess counts as one loss beside
/// those that were seen, whose sizes the interval has already.
fn unseen_loss(problem: &Problem, heuristic: &Choice, extra: Estimate) -> f64 {
    if extra.std_error == 0.0 {
        return 0.0;
    }
    let size = (heuristic.cost.high - guarantee::cost_floor(problem, &heuristic.acquired)).max(0.0);
    let seen = (extra.mean / extra.std_error).powi(2);
    libm::log(40.0) / heuristic.replications as f64 * size / (1.0 + seen)
}

/// How far the ratio may be below and above its estimate, if the optimum may be `doubt` below the
/// best fleet's cost, and the heuristic may lose `unseen` more.
/// By the delta method its error is that of extra − (ratio − 1) × best.
fn ratio_error(
    heuristic: &Choice,
    extra: Estimate,
    best: Estimate,
    (doubt, unseen): (f64, f64),
) -> [f64; 2] {
    if best.mean == 0.0 {
        return [0.0; 2];
    }
    let ratio = heuristic.cost.mean / best.mean;
    let [of_own, of_extra, of_best] = [heuristic.cost, extra, best].map(|cost| cost.half_width());
    // The three are fitted on the same controls, so their errors give the covariance.
    let covariance = (of_own.powi(2) - of_extra.powi(2) - of_best.powi(2)) / 2.0;
    let covariance = covariance.clamp(-of_extra * of_best, of_extra * of_best);
    let variance =
        of_extra.powi(2) - 2.0 * (ratio - 1.0) * covariance + ((ratio - 1.0) * of_best).powi(2);
    let error = variance.max(0.0).sqrt() / best.mean;
    let own_bracket = heuristic.cost_bound.map_or(0.0, |bound| heuristic.cost.mean - bound.mean);
    [
        error + own_bracket / best.mean,
        ((ratio + error) * best.mean + unseen) / (best.mean - doubt).max(0.0) - ratio,
    ]
}
