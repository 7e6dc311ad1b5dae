//! Section 2: Theorems 1 to 4, Lemmas 1 to 3 and the variant.

use anyhow::Result;
use hsched_core::{Problem, guarantee};
use hsched_mc::Sample;

use super::claim::{Claim, Evidence, Kind, Trial};
use super::criteria::{excess, largest, sampled_within_guarantee, series, short, within_guarantee};
use super::figure::{Figure, Series};
use super::heuristics::Heuristic;
use super::lab::{Curve, Lab, Point, error_terms, off, optimal_cost, workload};
use super::optimal_speed::speeds_within;
use super::report::{Chapter, Findings};
use super::small_cases::{ExactRatio, exact_ratios};
use super::value::Value;

/// Returns the curves, for each cost and within that for each law.
pub fn investigate(lab: &Lab, findings: &mut Findings) -> Result<Vec<Curve>> {
    let settings = &lab.settings;
    let (mut curves, mut exact) = (Vec::new(), Vec::new());
    for &cost in &settings.scale.machine_costs {
        for law in &settings.laws {
            let problem = |jobs| Ok(Problem::identical(workload(law, jobs)?, cost)?);
            let label = format!("{law}, c = {cost}");
            curves.push(lab.curve(label, &settings.scale.jobs, Heuristic::PAPER, problem)?);
        }
        for law in &settings.exact.laws {
            exact.push((law, exact_ratios(lab, law, |jobs| Ok(Problem::identical(jobs, cost)?))?));
        }
    }
    let enumerated = || exact.iter().flat_map(|law| &law.1);
    let trial = lab.beside(curves, Heuristic::A_FIFTH_MORE)?;
    let theorem_1 = trial.judge(|curves| sampled_within_guarantee(curves)).and(within_guarantee(
        "exact",
        enumerated().map(|case| (case.heuristic.into(), case.guarantee)),
    ));
    findings.claims.push(theorem_1.of(
        "Theorem 1",
        "the ratio is at most 1 + E p_max / (2√(c·EP))",
        Kind::Finite,
    ));
    findings.claims.push(variant(lab, &trial.real, enumerated().filter_map(|case| case.variant))?);
    findings.claims.extend(limit_claims(lab, &trial)?);
    let curves = trial.real;
    findings.highlights.push(losses(lab, &curves));

    let (excess, spread) = (excess(&curves), series(&curves, Point::ratio_spread));
    let allowed = series(&curves, |point| allowed_excess(&point.problem));
    let (shown, cost) = (settings.laws.len(), settings.first_cost());
    let of_exact = |value: fn(&ExactRatio) -> f64| -> Vec<Series> {
        let first_cost = exact.iter().take(settings.exact.laws.len());
        first_cost
            .map(|(law, cases)| {
                Series::new(law, cases.iter().map(|case| (case.jobs, value(case).into())))
            })
            .collect()
    };
    let by_cost = |all: &[Series]| all.iter().skip(shown / 2).step_by(shown).cloned().collect();
    let figures = vec![
        Figure::new("ratio", "The paper's heuristic against the optimum", "expected cost / optimum − 1", excess[..shown].to_vec(),
            "Theorems 1 and 2.")
        .beside("Theorem 1", allowed[..shown].to_vec()),
        Figure::new("ratio-by-cost", "The ratio by machine cost", "expected cost / optimum − 1", by_cost(&excess), "The same for one law and each machine cost.")
            .beside("Theorem 1", by_cost(&allowed)),
        Figure::new("ratio-exact", format!("Exact ratios for few jobs, c = {cost}"), "expected cost / optimum", of_exact(|case| case.heuristic), "Every scenario and fleet is enumerated, so there are no intervals.")
            .beside("Theorem 1", of_exact(|case| case.guarantee.unwrap_or(f64::NAN)))
            .linear(),
        Figure::new("in-probability", "Single scenarios converge too", "95th percentile of the distance from 1", spread[..shown].to_vec(),
            "Theorem 3 (solid): z^LS(m^LB) / z\\*(m\\*). Theorem 4 (dashed): either cost over 2√(cnμ).")
        .beside("Theorem 4", series(&curves[..shown], cost_spread)),
        Figure::new("in-probability-by-cost", "Theorem 3 by machine cost", "95th percentile of the distance from 1", spread.iter().skip(shown - 1).step_by(shown).cloned().collect(),
            "The last law at each machine cost. While the longest job outlasts a machine's share of the work, it delays the optimum too, and the distance does not fall. Cheap machines make that last longer."),
    ];
    findings.chapters.push(Chapter {
        title: "Identical machines",
        text: "The heuristic buys m^LB machines and list-schedules on them.".into(),
        figures,
    });
    Ok(curves)
}

/// The heuristic's loss at the largest bracketed size, for each law at the first cost.
fn losses(lab: &Lab, curves: &[Curve]) -> String {
    let last = lab.settings.scale.jobs.len() - 1;
    let loss = |(law, curve): (&String, &Curve)| {
        let excess = curve.points[last].ratio().excess();
        format!("{} with `{law}`", excess.text(|share| format!("{:.1}%", 100.0 * share)))
    };
    format!(
        "At {} jobs and c = {}, the paper's heuristic costs more than the optimum by {}.",
        lab.settings.scale.jobs[last],
        lab.settings.first_cost(),
        lab.settings.laws.iter().zip(curves).map(loss).collect::<Vec<_>>().join(", ")
    )
}

pub fn allowed_excess(problem: &Problem) -> f64 {
    guarantee::ratio(problem).unwrap_or(f64::NAN) - 1.0
}

fn variant(lab: &Lab, curves: &[Curve], exact: impl Iterator<Item = f64>) -> Result<Claim> {
    let mut trial = Trial::new(Vec::new(), "4 × its machines", Vec::new());
    for point in curves.iter().flat_map(|curve| &curve.points) {
        let Point { jobs, problem, .. } = point;
        let size = hsched_mc::variant(problem, &lab.sampling(*jobs))?.size();
        for (ratios, size) in [(&mut trial.real, size), (&mut trial.decoy, 4 * size)] {
            ratios.push(point.over_optimum(lab.listed_cost(
                *jobs,
                problem,
                &problem.fleet_of(size)?,
            )?));
        }
    }
    let under_two = |what: &str, ratios: &[Value]| {
        let (verdict, most) = largest(ratios.iter().copied(), 2.0_f64.next_down());
        let measured = format!("{} {what} ratios reach {}", ratios.len(), most.text(short));
        Evidence::new(verdict, format!("ratio up to {}", most.text(short)), measured, "under 2")
    };
    let exact: Vec<Value> = exact.map(Value::from).collect();
    Ok(trial.judge(|ratios| under_two("bracketed", ratios)).and(under_two("exact", &exact)).of(
        "The variant",
        "choosing m on cm + E max{p_max, P/m} costs under twice the optimum",
        Kind::Finite,
    ))
}

/// How far the heuristic's cost of a scenario and the optimum's are from 2√(cnμ), as shares of it.
fn cost_distances(point: &Point, heuristic: &Sample, optimum: &Sample) -> [Value; 2] {
    [heuristic.cost.into(), optimal_cost(optimum)]
        .map(|cost| cost.map(|cost| cost / point.asymptotes().1).distance_from_one())
}

/// The larger of the two, 19 times in 20.
fn cost_spread(point: &Point) -> Value {
    point.quantile(0.95, |heuristic, optimum| {
        let [own, best] = cost_distances(point, heuristic, optimum);
        own.max(best)
    })
}

fn limit_claims(lab: &Lab, trial: &Trial<Vec<Curve>>) -> Result<[Claim; 5]> {
    let trend = &lab.settings.trend;
    let makespans = |point: &Point| {
        // C* lies between P/m and C^LS, so those two bracket it.
        let (work, size) = (point.problem.workload().expected_total(), point.fleet.size() as f64);
        point.quantile(0.95, |run, _| {
            let drift = off(run.total_work / work);
            drift.max(off(run.makespan * size / work)) / (drift + run.longest * size / work)
        })
    };
    let idle = lab.redone(&trial.real, Heuristic::A_SIXTH_IDLE)?;
    let lemma_2 = Trial::new(&trial.real, Heuristic::A_SIXTH_IDLE.name, &idle).judge(|curves| {
        let what = "the 95th percentile of the distance from nμ/m";
        trend.within(what, "p_max and the drift of P", &series(curves, makespans))
    });

    let own_size = |curves: &Vec<Curve>| {
        let distance = |point: &Point| (point.fleet.size() as f64 - point.asymptotes().0).abs();
        trend.within("the fleet's distance from the root", "one machine", &series(curves, distance))
    };
    let best_size = |point: &Point| {
        let (root, least) = point.asymptotes();
        let price = least / root / 2.0;
        Value::from(point.plan.recommended.cost).map(|cost| {
            let most = speeds_within(&point.problem, cost).1;
            let terms = point.problem.workload().expected_longest() + price;
            price * (most - root).powi(2) / most / terms
        })
    };
    let what = "c(m − root)²/m, for each m that bounds leave for m*,";
    let best_size = trend.within(what, "E p_max + c", &series(&trial.real, best_size)).one_sided();

    let costs = |point: &Point| {
        let of_best_fleet = point.problem.workload().expected_longest() / point.asymptotes().1;
        point.quantile(0.95, |run, optimum| {
            let ([own, best], terms) =
                (cost_distances(point, run, optimum), error_terms(&point.problem, run));
            own.map(|own| own / terms).max(best.map(|best| best / (terms + of_best_fleet)))
        })
    };
    let theorem_4 = trial.judge(|curves| {
        let what = "the 95th percentile of the distance from 2√(cnμ)";
        trend.within(what, "p_max, c and the drift of P", &series(curves, costs))
    });
    Ok([
        lemma_2.of("Lemma 2", "C* and C^LS over nμ/m → 1 in probability", Kind::Limit),
        trial.judge(own_size).and(best_size).of(
            "Lemma 3",
            "m* and m^LB over √(nμ/c) → 1",
            Kind::Limit,
        ),
        trial.judge(|curves| trend.in_mean(curves)).of(
            "Theorem 2",
            "the ratio of expected costs → 1",
            Kind::Limit,
        ),
        trial.judge(|curves| trend.in_probability(curves)).of(
            "Theorem 3",
            "the ratio → 1 in probability",
            Kind::Limit,
        ),
        theorem_4.of("Theorem 4", "both costs over 2√(cnμ) → 1 in probability", Kind::Limit),
    ])
}
