//! Section 3: Lemmas 4 to 7 and Theorems 5 to 7.

use anyhow::Result;
use hsched_core::{Fleet, Problem, guarantee};
use hsched_exact::fleets;

use super::claim::{Claim, Evidence, Kind, Trial, Verdict};
use super::criteria::{
    excess, largest, power, sampled_within_guarantee, series, short, within_guarantee,
};
use super::figure::{Figure, Series};
use super::heuristics::Heuristic;
use super::identical::allowed_excess;
use super::lab::{Curve, Lab, Point, optimal_cost, workload};
use super::optimal_speed::range_width;
use super::report::{Chapter, Findings};
use super::small_cases::{exact_ratios, lemma_4, lemma_5};
use super::value::{self, Value};

/// The growth of a fleet depends on the catalog that was drawn, so Lemma 6 draws this many.
const CATALOGS: u64 = 15;

pub fn investigate(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let (settings, trend) = (&lab.settings, &lab.settings.trend);
    let (mut curves, mut exact) = (Vec::new(), Vec::new());
    for law in &settings.laws {
        let problem =
            |jobs| Ok(Problem::uniform(workload(law, jobs)?, lab.growing_catalog(0, jobs)?)?);
        let label = format!("{law}, catalog");
        curves.push(lab.curve(label, &settings.scale.jobs, Heuristic::PAPER, problem)?);
    }
    for law in &settings.exact.laws {
        exact.extend(exact_ratios(lab, law, |jobs| {
            Ok(Problem::uniform(jobs, lab.catalog(0, settings.exact.catalog_size)?)?)
        })?);
    }
    let trial = lab.beside(curves, Heuristic::BY_COST_ALONE)?;
    let curves = &trial.real;
    let theorem_5 = trial
        .judge(|curves| sampled_within_guarantee(curves))
        .and(within_guarantee(
            "exact",
            exact.iter().map(|case| (case.heuristic.into(), case.guarantee)),
        ))
        .and(inequality_8(curves));
    findings.claims.extend([
        lemma_4(lab)?,
        lemma_5(lab)?,
        theorem_5.of(
            "Theorem 5",
            "the ratio is at most 1 + (c^U + E p_max/s^L) / (2√(q^L·EP))",
            Kind::Finite,
        ),
        lemma_6(lab, curves)?,
        trial.judge(|curves| lemma_7(lab, curves)).of(
            "Lemma 7",
            "with high probability, (a) w^LS ≤ w* + C + p_max/s^L and (b) w* ≥ C′√n",
            Kind::Limit,
        ),
        trial.judge(|curves| trend.in_mean(curves)).of(
            "Theorem 6",
            "the ratio of expected costs → 1",
            Kind::Limit,
        ),
        trial.judge(|curves| trend.in_probability(curves)).of(
            "Theorem 7",
            "the ratio → 1 in probability",
            Kind::Limit,
        ),
        closing_bound(lab, curves)?,
    ]);

    let limits = &settings.catalog;
    let text = format!(
        "Costs are uniform on {:?} and speeds on {:?}. The catalog for n jobs has {}·n^{} machines, as Assumption B asks.",
        limits.cost, limits.speed, limits.size_factor, limits.size_exponent
    );
    let middle = curves.len() / 2;
    let figures = vec![
        Figure::new("catalog-ratio", "M^G with list scheduling against the optimum", "expected cost / optimum − 1", excess(curves), "Theorems 5 and 6.")
            .beside("Theorem 5", series(curves, |point| allowed_excess(&point.problem))),
        Figure::new("catalog-speed", format!("Total speed grows as √n: {}", curves[middle].label), "total speed / √n", scaled_speeds(&curves[middle])?.to_vec(),
            "Lemma 6. The three lines all but coincide. The constant drifts, because a larger catalog holds more bargains; the lemma only keeps it between two bounds.")
        .linear(),
    ];
    findings.chapters.push(Chapter { title: "Uniform machines", text, figures });
    Ok(())
}

fn inequality_8(curves: &[Curve]) -> Evidence {
    let share = |point: &Point| {
        let of_run = |run: &hsched_mc::Sample| {
            run.makespan
                / guarantee::list_makespan(point.fleet.machines(), run.total_work, run.longest)
        };
        point.runs.iter().map(|(run, _)| of_run(run)).fold(0.0, f64::max)
    };
    let most = curves.iter().flat_map(|curve| &curve.points).map(share).fold(0.0, f64::max);
    let figure = format!("{:.2}% of inequality 8's bound", 100.0 * most);
    let measured = format!("C^LS reaches {figure}");
    Evidence::new(Verdict::exact(most <= 1.0), figure, measured, "at most 100% in every scenario")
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

/// M^LB and M^G depend on the law only through its mean, and M* is tied to M^LB by bounds.
fn lemma_6(lab: &Lab, curves: &[Curve]) -> Result<Claim> {
    let (trend, sizes) = (&lab.settings.trend, &lab.settings.scale.jobs);
    // Nearer to √n than to the growth of the catalog itself.
    let tolerance = (lab.settings.catalog.size_exponent - 0.5) / 2.0;
    let grows = |name: &str, first_stage: fn(&Problem) -> hsched_core::Result<Fleet>| {
        let speeds = lab.along("speeds in random catalogs", sizes, |jobs| {
            let of_catalog = |number| {
                let times = workload(&lab.settings.laws[0], jobs)?;
                let problem = Problem::uniform(times, lab.growing_catalog(number, jobs)?)?;
                Ok(first_stage(&problem)?.machines().total_speed())
            };
            (0..CATALOGS).map(of_catalog).collect::<Result<Vec<_>>>()
        })?;
        let of_catalog = |number: usize| {
            let points = sizes.iter().zip(&speeds).map(|(&jobs, all)| (jobs, all[number].into()));
            trend.exponent(&Series::new(name, points))
        };
        let exponents: Vec<Value> = (0..CATALOGS as usize).map(of_catalog).collect();
        let median = value::quantile(0.5, &exponents);
        anyhow::Ok(Evidence::new(
            Verdict::at_most(median, 0.5 + tolerance)
                .max(Verdict::at_least(median, 0.5 - tolerance)),
            power(median),
            format!("on the median of {CATALOGS} catalogs, {name} grows like {}", power(median)),
            &format!("an exponent within {tolerance:.2} of 0.5"),
        ))
    };
    let decoy = Heuristic::A_TENTH_OF_THE_CATALOG;
    let evidence = Trial::new(Heuristic::PAPER, decoy.name, decoy)
        .try_map(|heuristic| grows("the fleet's speed", heuristic.first_stage))?
        .and(grows("s(M^LB)", fleets::relaxed_optimum)?)
        .and(trend.halves(
            "the width of the range that bounds leave for s(M*) and s(M^LB)",
            &series(curves, range_width),
        ));
    Ok(evidence.one_sided().of("Lemma 6", "s(M^LB), s(M^G) and s(M*) are Θ(√n)", Kind::Limit))
}

/// The last display of section 3, at ε = 0.05. It names no constants, so a miss refutes nothing.
fn closing_bound(lab: &Lab, curves: &[Curve]) -> Result<Claim> {
    let limits = &lab.settings.catalog;
    let tightest_link = |point: &Point| {
        let work = point.problem.workload().expected_total();
        let floor = (limits.cost[0] / limits.speed[1] * work).sqrt();
        let ceiling = 2.0 * (limits.cost[1] / limits.speed[0] * work).sqrt();
        point.quantile(0.95, |heuristic, optimum| {
            let outer = (floor / optimum.cost_bound).max(heuristic.cost / ceiling);
            optimal_cost(optimum).map(|best| outer.max(best / heuristic.cost))
        })
    };
    let decoy = lab.redone(curves, Heuristic::TEN_MACHINES)?;
    let evidence = Trial::new(curves, Heuristic::TEN_MACHINES.name, &decoy).judge(|curves| {
        let (verdict, most) = largest(curves.iter().map(|curve| tightest_link(curve.last())), 1.0);
        let figure = format!("{} of the next", most.text(|share| format!("{share:.3}")));
        let measured = format!(
            "at the largest size, in 95% of the scenarios each of √(q^L·nμ), w*, w^LS and 2√(q^U·nμ) is at most {figure}"
        );
        Evidence::new(verdict, figure, measured, "at most 1")
    });
    let says = "with high probability, C√n ≤ w* ≤ w^LS ≤ C′√n";
    Ok(evidence.one_sided().of("The closing bound", says, Kind::Limit))
}

/// Both parts at ε = 0.05, with constants that follow the proof.
fn lemma_7(lab: &Lab, curves: &[Curve]) -> Evidence {
    let limits = &lab.settings.catalog;
    let points = || {
        curves
            .iter()
            .flat_map(|curve| &curve.points)
            .filter(|point| point.jobs >= lab.settings.trend.from_jobs)
    };
    let share_of_constant = |point: &Point| {
        let law = point.problem.workload().law();
        let deviation = law.map_or(0.0, |(law, _)| (point.jobs as f64 * law.variance()).sqrt());
        let needed = point.quantile(0.95, |heuristic, optimum| {
            let above = |cost: f64| heuristic.cost - cost - heuristic.longest / limits.speed[0];
            Value { high: above(optimum.cost_bound), ..above(optimum.cost).into() }
        });
        needed.map(|needed| {
            needed / (limits.cost[1] + 1.96 * deviation * point.slowness().iter().sum::<f64>())
        })
    };
    let floor_over_optimum = |point: &Point| {
        let floor =
            (limits.cost[0] / limits.speed[1] * point.problem.workload().expected_total()).sqrt();
        point.quantile(0.95, |_, optimum| Value {
            high: floor / optimum.cost_bound,
            ..(floor / optimum.cost).into()
        })
    };
    let part = |name: &str, what: &str, of: &str, (verdict, most): (Verdict, Value)| {
        let most = most.text(short);
        let measured =
            format!("{name} in 95% of the scenarios, {what} is at most {most} times {of}");
        Evidence::new(
            verdict,
            format!("{name} {most} of its bound"),
            measured,
            "at most 1 at every size",
        )
    };
    let constant = "C = c^U + 1.96σ√n·(1/s(M*) + 1/s(M^G))";
    part("(a)", "w^LS − w* − p_max/s^L", constant, largest(points().map(share_of_constant), 1.0))
        .and(part("(b)", "√(q^L·nμ)", "w*", largest(points().map(floor_over_optimum), 1.0)))
}
