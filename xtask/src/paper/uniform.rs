//! Section 3: Lemmas 4 to 7 and Theorems 5 to 7.

use anyhow::Result;
use hsched_core::{Fleet, Problem, guarantee};
use hsched_exact::fleets;

use super::claim::{
    CONSISTENT, Claim, Evidence, HOLDS, sampled_within_guarantee, series, short, within_guarantee,
};
use super::figure::{Figure, Series};
use super::identical::allowed_excess;
use super::lab::{Curve, Lab, Point, workload};
use super::report::{Chapter, Findings};
use super::small_cases::{exact_ratios, lemma_4, lemma_5};

/// How far a fitted exponent may be from the one that is claimed.
const EXPONENT_TOLERANCE: f64 = 0.1;

pub fn investigate(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let (settings, trend) = (&lab.settings, &lab.settings.trend);
    let (mut curves, mut exact) = (Vec::new(), Vec::new());
    for law in &settings.laws {
        let problem =
            |jobs| Ok(Problem::uniform(workload(law, jobs)?, lab.growing_catalog(jobs)?)?);
        curves.push(lab.curve(format!("{law}, catalog"), &settings.scale.jobs, problem)?);
    }
    for law in &settings.exact.laws {
        exact.extend(exact_ratios(lab, law, |jobs| {
            Ok(Problem::uniform(jobs, lab.catalog(0, settings.exact.catalog_size)?)?)
        })?);
    }
    let theorem_5 =
        within_guarantee("exact", exact.iter().map(|case| (case.heuristic, case.guarantee)))
            .and(sampled_within_guarantee(&curves))
            .and(inequality_8(&curves));
    let excess = series(&curves, |point| point.ratio().excess());
    let speeds: Vec<[Series; 3]> = curves.iter().map(scaled_speeds).collect::<Result<_>>()?;
    findings.claims.extend([
        lemma_4(lab)?,
        lemma_5(lab)?,
        theorem_5.of(
            "Theorem 5",
            "the ratio is at most 1 + (c^U + E p_max/s^L) / (2√(q^L·EP))",
            HOLDS,
        ),
        lemma_6(lab, speeds.as_flattened()),
        lemma_7(lab, &curves),
        trend.falls("the upper limit of ratio − 1", &excess).of(
            "Theorem 6",
            "the ratio of expected costs → 1",
            CONSISTENT,
        ),
        trend.falls("the distance from 1", &series(&curves, Point::ratio_spread)).of(
            "Theorem 7",
            "the ratio → 1 in probability",
            CONSISTENT,
        ),
    ]);

    let limits = &settings.catalog;
    let text = format!(
        "Costs are uniform on {:?} and speeds on {:?}. The catalog for n jobs has {}·n^{} machines, as Assumption B asks.",
        limits.cost, limits.speed, limits.size_factor, limits.size_exponent
    );
    let middle = curves.len() / 2;
    let figures = vec![
        Figure::new("catalog-ratio", "M^G with list scheduling against the optimum", "expected cost / optimum − 1", excess, "Theorems 5 and 6.")
            .beside("Theorem 5", series(&curves, |point| allowed_excess(&point.problem))),
        Figure::new("catalog-speed", format!("Total speed grows as √n: {}", curves[middle].label), "total speed / √n", speeds[middle].to_vec(),
            "Lemma 6. The three lines all but coincide. The constant drifts, because a larger catalog holds more bargains; the lemma only keeps it between two bounds.")
        .linear(),
    ];
    findings.chapters.push(Chapter { title: "Uniform machines", text, figures });
    Ok(())
}

fn inequality_8(curves: &[Curve]) -> Evidence {
    let share = |point: &Point| {
        point.quantile(1.0, |run, _| {
            run.makespan
                / guarantee::list_makespan(point.fleet.machines(), run.total_work, run.longest)
        })
    };
    let most = curves.iter().flat_map(|curve| &curve.points).map(share).fold(0.0, f64::max);
    Evidence::new(
        format!("C^LS reaches {:.2}% of inequality 8's bound", 100.0 * most),
        "no scenario breaks inequality 8",
        most <= 1.0,
    )
}

/// s/√n of M^LB, M^G and M*.
fn scaled_speeds(curve: &Curve) -> Result<[Series; 3]> {
    let of = |label: &str, fleet: &dyn Fn(&Point) -> Result<Fleet>| -> Result<Series> {
        let scaled = |point: &Point| {
            Ok((
                point.jobs,
                (fleet(point)?.machines().total_speed() / (point.jobs as f64).sqrt()).into(),
            ))
        };
        Ok(Series::new(label, curve.points.iter().map(scaled).collect::<Result<Vec<_>>>()?))
    };
    Ok([
        of("M^LB", &|point| Ok(fleets::relaxed_optimum(&point.problem)?))?,
        of("M^G", &|point| Ok(point.fleet.clone()))?,
        of("the plan's fleet, for M*", &|point| Ok(point.plan.recommended.acquired.clone()))?,
    ])
}

fn lemma_6(lab: &Lab, speeds: &[Series]) -> Claim {
    let exponents: Vec<f64> = speeds
        .iter()
        .map(|series| 0.5 + lab.settings.trend.exponent(series, |value| value.mean))
        .collect();
    let (least, most) = exponents.iter().fold((f64::INFINITY, 0.0), |(low, high), &exponent| {
        (exponent.min(low), exponent.max(high))
    });
    let passed = exponents.iter().all(|exponent| (exponent - 0.5).abs() <= EXPONENT_TOLERANCE);
    let measured = format!(
        "in {} series the total speed grows like n^{least:.2} to n^{most:.2}",
        exponents.len()
    );
    Evidence::new(measured, &format!("each exponent is within {EXPONENT_TOLERANCE} of 0.5"), passed)
        .of("Lemma 6", "s(M^LB), s(M^G) and s(M*) are Θ(√n)", CONSISTENT)
}

/// Both parts at ε = 0.05, with constants that follow the proof.
fn lemma_7(lab: &Lab, curves: &[Curve]) -> Claim {
    let limits = &lab.settings.catalog;
    let (mut most_used, mut least_margin) = (f64::NEG_INFINITY, f64::INFINITY);
    for point in curves
        .iter()
        .flat_map(|curve| &curve.points)
        .filter(|point| point.jobs >= lab.settings.trend.from_jobs)
    {
        let workload = point.problem.workload();
        let deviation =
            workload.law().map_or(0.0, |(law, _)| (point.jobs as f64 * law.variance()).sqrt());
        let slowness: f64 = [&point.fleet, &point.plan.recommended.acquired]
            .map(|fleet| 1.0 / fleet.machines().total_speed())
            .iter()
            .sum();
        let needed = point.quantile(0.95, |heuristic, optimum| {
            heuristic.cost - optimum.cost_bound - heuristic.longest / limits.speed[0]
        });
        most_used = most_used.max(needed / (limits.cost[1] + 1.96 * deviation * slowness));
        let floor = (limits.cost[0] / limits.speed[1] * workload.expected_total()).sqrt();
        least_margin =
            least_margin.min(point.quantile(0.05, |_, optimum| optimum.cost_bound) / floor);
    }
    let measured = format!(
        "in 95% of the scenarios, (a) w^LS − w* − p_max/s^L is at most {} times C = c^U + 1.96σ√n·(1/s(M*) + 1/s(M^G)), and (b) w* is at least {} times √(q^L·nμ)",
        short(most_used),
        short(least_margin)
    );
    Evidence::new(
        measured,
        "(a) at most 1 and (b) at least 1, at every size",
        most_used <= 1.0 && least_margin >= 1.0,
    )
    .of(
        "Lemma 7",
        "with high probability, (a) w^LS ≤ w* + C + p_max/s^L and (b) w* ≥ C′√n",
        CONSISTENT,
    )
}
