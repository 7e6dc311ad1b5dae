//! Section 2: Theorems 1 to 4, Lemmas 1 to 3 and the variant.

use anyhow::Result;
use hsched_core::{Problem, guarantee};
use hsched_exact::fleets;

use super::claim::{
    CONSISTENT, Claim, Evidence, HOLDS, sampled_within_guarantee, series, within_error_terms,
    within_guarantee,
};
use super::figure::{Figure, Series, Value};
use super::lab::{Curve, Lab, Point, error_terms, off, workload};
use super::report::{Chapter, Findings};
use super::small_cases::{ExactRatio, exact_ratios};

/// Returns the curves, for each cost and within that for each law.
pub fn investigate(lab: &Lab, findings: &mut Findings) -> Result<Vec<Curve>> {
    let settings = &lab.settings;
    let (mut curves, mut exact) = (Vec::new(), Vec::new());
    for &cost in &settings.scale.machine_costs {
        for law in &settings.laws {
            let problem = |jobs| Ok(Problem::identical(workload(law, jobs)?, cost)?);
            curves.push(lab.curve(format!("{law}, c = {cost}"), &settings.scale.jobs, problem)?);
        }
        for law in &settings.exact.laws {
            exact.push((law, exact_ratios(lab, law, |jobs| Ok(Problem::identical(jobs, cost)?))?));
        }
    }
    let enumerated = || exact.iter().flat_map(|law| &law.1);
    let theorem_1 =
        within_guarantee("exact", enumerated().map(|case| (case.heuristic, case.guarantee)))
            .and(sampled_within_guarantee(&curves));
    findings.claims.push(theorem_1.of(
        "Theorem 1",
        "the ratio is at most 1 + E p_max / (2√(c·EP))",
        HOLDS,
    ));
    findings.claims.push(variant(lab, &curves, enumerated().filter_map(|case| case.variant))?);

    let (mut excess, mut allowed) = (
        series(&curves, |point| point.ratio().excess()),
        series(&curves, |point| allowed_excess(&point.problem)),
    );
    extend_against_the_bound(lab, &curves, &mut excess, &mut allowed)?;
    findings.claims.extend(limit_claims(lab, &curves, &excess));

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
            "Theorems 1 and 2. At the sizes of `bound-jobs` the proven bound stands for the optimum, which can only overstate the ratio.")
        .beside("Theorem 1", allowed[..shown].to_vec()),
        Figure::new("ratio-by-cost", "The ratio by machine cost", "expected cost / optimum − 1", by_cost(&excess), "The same for one law and each machine cost.")
            .beside("Theorem 1", by_cost(&allowed)),
        Figure::new("ratio-exact", format!("Exact ratios for few jobs, c = {cost}"), "expected cost / optimum", of_exact(|case| case.heuristic), "Every scenario and fleet is enumerated, so there are no intervals.")
            .beside("Theorem 1", of_exact(|case| case.guarantee.unwrap_or(f64::NAN)))
            .linear(),
        Figure::new("in-probability", "Single scenarios converge too", "95th percentile of the distance from 1", series(&curves[..shown], Point::ratio_spread),
            "Theorem 3 (solid): z^LS(m^LB) / z\\*(m\\*). Theorem 4 (dashed): either cost over 2√(cnμ).")
        .beside("Theorem 4", series(&curves[..shown], cost_spread)),
    ];
    findings.chapters.push(Chapter {
        title: "Identical machines",
        text: "The heuristic buys m^LB machines and list-schedules on them.".into(),
        figures,
    });
    Ok(curves)
}

pub fn allowed_excess(problem: &Problem) -> f64 {
    guarantee::ratio(problem).unwrap_or(f64::NAN) - 1.0
}

/// Adds the largest sizes, where the optimum is known only from below.
fn extend_against_the_bound(
    lab: &Lab,
    curves: &[Curve],
    excess: &mut [Series],
    allowed: &mut [Series],
) -> Result<()> {
    for (index, (curve, law)) in curves.iter().zip(lab.settings.laws.iter().cycle()).enumerate() {
        let far = lab.along(
            &format!("{}, to the bound", curve.label),
            &lab.settings.scale.bound_jobs,
            |jobs| {
                let problem = curve.points[0].problem.with_workload(workload(law, jobs)?);
                let cost =
                    lab.listed_cost(jobs, &problem, &(lab.heuristic.first_stage)(&problem)?)?;
                let floor = fleets::optimum_floor(&problem);
                Ok((
                    (jobs, cost.map(|cost| cost / floor).excess()),
                    (jobs, Value::from(allowed_excess(&problem))),
                ))
            },
        )?;
        excess[index].points.extend(far.iter().map(|point| point.0));
        allowed[index].points.extend(far.iter().map(|point| point.1));
    }
    Ok(())
}

fn variant(lab: &Lab, curves: &[Curve], exact: impl Iterator<Item = f64>) -> Result<Claim> {
    let exact = exact.fold(0.0, f64::max);
    let mut sampled = 0.0_f64;
    for point in curves.iter().flat_map(|curve| &curve.points) {
        let fleet = hsched_mc::variant(&point.problem, &lab.sampling(point.jobs))?;
        sampled = sampled
            .max(point.over_optimum(lab.listed_cost(point.jobs, &point.problem, &fleet)?).high);
    }
    let measured = format!(
        "the largest exact ratio is {exact:.3}, and the largest upper limit of a bracketed one {sampled:.3}"
    );
    Ok(Evidence::new(measured, "both are under 2", exact.max(sampled) < 2.0).of(
        "The variant",
        "choosing m on cm + E max{p_max, P/m} costs under twice the optimum",
        HOLDS,
    ))
}

/// E p_max / √n.
pub fn longest_over_root(point: &Point) -> f64 {
    point.problem.workload().expected_longest() / (point.jobs as f64).sqrt()
}

/// How far both costs of a scenario are from 2√(cnμ), 19 times in 20.
fn cost_spread(point: &Point) -> f64 {
    let limit = point.asymptotes().1;
    point.quantile(0.95, |heuristic, optimum| {
        [heuristic.cost, optimum.cost, optimum.cost_bound]
            .map(|cost| off(cost / limit))
            .into_iter()
            .fold(0.0, f64::max)
    })
}

fn limit_claims(lab: &Lab, curves: &[Curve], excess: &[Series]) -> Vec<Claim> {
    let falls = |what: &str, value: &dyn Fn(&Point) -> f64| {
        lab.settings.trend.falls(what, &series(curves, value))
    };
    let likely_longest =
        |point: &Point| point.quantile(0.95, |run, _| run.longest) / (point.jobs as f64).sqrt();
    let makespans = |point: &Point| {
        // C* lies between P/m and C^LS, so those two bracket it.
        let work = point.problem.workload().expected_total();
        point.quantile(0.95, |run, _| {
            off(run.total_work / work).max(off(run.makespan * point.fleet.size() as f64 / work))
        })
    };
    let sizes = |point: &Point| {
        // A size is whole, so it can hit the root by luck; counting one machine more keeps the fit steady.
        let root = point.asymptotes().0;
        off(point.fleet.size() as f64 / root)
            .max(off(point.plan.recommended.machines as f64 / root))
            + 1.0 / root
    };
    let converges = |distance: fn(&Point) -> f64| {
        let end = |point: &Point| {
            (distance(point), point.quantile(0.95, |run, _| error_terms(&point.problem, run)))
        };
        falls("the distance from 1", &distance)
            .and(within_error_terms(curves.iter().filter_map(|curve| curve.points.last()).map(end)))
    };
    vec![
        falls("E p_max/√n", &longest_over_root)
            .and(falls("its 95th percentile", &likely_longest))
            .of("Lemma 1", "p_max/√n → 0 in mean and in probability", CONSISTENT),
        falls("the distance from 1", &makespans).of(
            "Lemma 2",
            "C* and C^LS over nμ/m → 1 in probability",
            CONSISTENT,
        ),
        falls("the larger distance from 1, plus one machine,", &sizes).of(
            "Lemma 3",
            "m* and m^LB over √(nμ/c) → 1",
            CONSISTENT,
        ),
        lab.settings.trend.falls("the upper limit of ratio − 1", excess).of(
            "Theorem 2",
            "the ratio of expected costs → 1",
            CONSISTENT,
        ),
        converges(Point::ratio_spread).of("Theorem 3", "the ratio → 1 in probability", CONSISTENT),
        converges(cost_spread).of(
            "Theorem 4",
            "both costs over 2√(cnμ) → 1 in probability",
            CONSISTENT,
        ),
    ]
}
