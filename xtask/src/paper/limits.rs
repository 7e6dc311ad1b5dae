//! Where the results stop holding: laws without a second moment, and a false step in a proof.

use anyhow::Result;
use hsched_core::{Problem, Rule, Times, acquire};
use hsched_exact::{Budget, Enumeration, Policy, SecondStage};

use super::claim::{Claim, Evidence, series};
use super::figure::{Figure, Series, Value};
use super::identical::longest_over_root;
use super::lab::{Lab, Point, workload};
use super::report::{Chapter, Findings};

const BREAKS: &str = "breaks, as expected";

pub fn investigate(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let (settings, trend) = (&lab.settings, &lab.settings.trend);
    let curve = |law: &String| {
        lab.curve(law.clone(), &settings.scale.jobs, |jobs| {
            Ok(Problem::identical(workload(law, jobs)?, settings.first_cost())?)
        })
    };
    let curves = [curve(&settings.borderline_law)?, curve(&settings.broken_law)?];
    let ratios = series(&curves, Point::ratio);
    let excess = series(&curves, |point| point.ratio().excess());
    let (mean, rate) = (|value: Value| value.mean, trend.least_rate);

    let stalls = trend.exponent(&excess[0], mean) > -rate
        && excess[0].points.iter().all(|point| point.1.low > 0.0);
    let evidence = Evidence::new(
        format!("ratio − 1 goes from {}", trend.course(&excess[0], mean)),
        &format!("stays above 0 and falls slower than n^−{rate}"),
        stalls,
    );
    findings.claims.push(evidence.of(
        "Assumption A is needed",
        &format!("with `{}` the ratio stalls", settings.borderline_law),
        BREAKS,
    ));

    let named = |label: &str, value: &dyn Fn(&Point) -> Value| Series {
        label: label.to_owned(),
        ..series(&curves[1..], value).remove(0)
    };
    let diverging = vec![
        named("E p_max / √n (Lemma 1)", &|point| longest_over_root(point).into()),
        named("√(nμ/c) / m* (Lemma 3)", &|point| {
            (point.asymptotes().0 / point.plan.recommended.machines as f64).into()
        }),
        named("median z* / 2√(cnμ) (Theorem 4)", &|point| {
            (point.quantile(0.5, |_, optimum| optimum.cost_bound) / point.asymptotes().1).into()
        }),
    ];
    let courses: Vec<String> = diverging
        .iter()
        .map(|series| format!("{}: {}", series.label, trend.course(series, mean)))
        .collect();
    let diverges = diverging.iter().all(|series| {
        trend.exponent(series, mean) > 0.0 && series.points[series.points.len() - 1].1.mean > 1.0
    });
    let measured = format!(
        "{}; yet ratio − 1 goes from {}",
        courses.join("; "),
        trend.course(&excess[1], mean)
    );
    let says = format!("with `{}`, Lemma 1, Lemma 3 and Theorem 4 fail", settings.broken_law);
    findings.claims.push(Evidence::new(measured, "all three grow, and end above 1", diverges).of(
        "An infinite variance",
        &says,
        BREAKS,
    ));
    findings.claims.push(theorem_7_step()?);

    let to_bound = series(&curves, |point| point.cost.map(|cost| cost / point.asymptotes().1));
    let text = "Ordinary intervals are not valid at an infinite variance. These estimates take the part of p_max beyond a threshold out of \
                every sample and put its known mean back, which leaves a finite variance. At the border the longest job stays a fixed share of the \
                cost, so the ratio stalls. Past it the longest job comes to dominate the heuristic and the optimum alike, so the ratio can creep down while the lemmas fail."
        .into();
    let figures = vec![
        Figure::new(
            "heavy-tails",
            "Without a second moment",
            "expected cost / optimum",
            ratios,
            "The ratio to the bracketed optimum, at the first machine cost.",
        )
        .linear(),
        Figure::new(
            "heavy-tails-bound",
            "The same against the paper's lower bound",
            "expected cost / 2√(cnμ)",
            to_bound,
            "This bound ignores the longest job, so it drifts away from the optimum too.",
        )
        .linear(),
        Figure::new(
            "divergence",
            format!("What fails with {}", settings.broken_law),
            "value",
            diverging,
            "Under Assumption A the first tends to 0 and the others to 1.",
        ),
    ];
    findings.chapters.push(Chapter { title: "Where it stops holding", text, figures });
    Ok(())
}

/// The proof of Theorem 7 takes the heuristic to cost at least the optimum's in every scenario.
/// Identical machines are a catalog too, and ten jobs of 1 or 20 refute it.
fn theorem_7_step() -> Result<Claim> {
    const JOBS: usize = 10;
    let problem = Problem::identical(workload("discrete:1=0.9,20=0.1", JOBS)?, 1.0)?;
    let heuristic = Policy::new(&problem, acquire::heuristic(&problem)?, Rule::List)?;
    let optimum = Policy::new(
        &problem,
        Enumeration::new(&problem)?.ranked_fleets()?.remove(0).0,
        Rule::Optimal,
    )?;
    let mut stage = SecondStage::new(&problem, Budget::default());
    let (mut chance, mut least, mut most, mut optimal) = (0.0, f64::INFINITY, 0.0_f64, 0.0);
    for long_jobs in 0..1_u32 << JOBS {
        let times: Vec<f64> =
            (0..JOBS).map(|job| if long_jobs >> job & 1 == 1 { 20.0 } else { 1.0 }).collect();
        stage.reveal(Times::new(&times)?);
        let (listed, best) = (stage.outcome(&heuristic).cost, stage.outcome(&optimum).cost_bound);
        if listed < best {
            chance += times.iter().map(|&time| if time > 1.0 { 0.1 } else { 0.9 }).product::<f64>();
        }
        if long_jobs.count_ones() == 4 {
            (least, most, optimal) = (least.min(listed), most.max(listed), best);
        }
    }
    let measured = format!(
        "for {JOBS} jobs of `discrete:1=0.9,20=0.1` and c = 1, m^LB = {} and m* = {}; with four long jobs the heuristic costs {least} to {most} and m* {optimal}; the heuristic is cheaper with probability {chance:.4}",
        heuristic.fleet().size(),
        optimum.fleet().size()
    );
    Ok(Evidence::new(measured, "some scenario has the heuristic strictly cheaper", chance > 0.0)
        .of(
            "A step in the proof of Theorem 7",
            "w^LS(M^G) ≥ w*(M*) in every scenario",
            "the step is false; the theorem survives",
        ))
}
