//! Where the results stop holding: laws without a second moment, and a false step in a proof.

use anyhow::Result;
use hsched_core::{Problem, Rule, Times, acquire};
use hsched_exact::{Budget, Enumeration, Policy, SecondStage};

use super::claim::{Claim, Evidence, Kind, Trial, Verdict};
use super::criteria::series;
use super::figure::{Figure, Series};
use super::heuristics::Heuristic;
use super::lab::{Curve, Lab, Point, optimal_cost, workload};
use super::longest_job::{self, longest_over_root};
use super::report::{Chapter, Findings};
use super::value::Value;

/// The jobs that refute a step of Theorem 7.
const JOBS: usize = 10;

/// `regular` are the curves of the laws that meet Assumption A. Each kind of law is the other's decoy.
pub fn investigate(lab: &Lab, regular: &[Curve], findings: &mut Findings) -> Result<()> {
    let (settings, trend) = (&lab.settings, &lab.settings.trend);
    let curve = |law: &String| {
        lab.curve(law.clone(), &settings.scale.jobs, Heuristic::PAPER, |jobs| {
            Ok(Problem::identical(workload(law, jobs)?, settings.first_cost())?)
        })
    };
    let curves = [curve(&settings.borderline_law)?, curve(&settings.broken_law)?];
    let ratios = series(&curves, Point::ratio);
    // The paper begins its limits with these.
    let first_limit = findings.claims.iter().take_while(|claim| claim.kind != Kind::Limit).count();
    let of_longest = longest_job::claims(lab, &regular[..settings.laws.len()], &curves[0])?;
    findings.claims.splice(first_limit..first_limit, of_longest);

    let middle = settings.laws.len() / 2;
    let against_regular =
        |curve| Trial::new(curve, &format!("`{}`", settings.laws[middle]), &regular[middle]);
    let stalls =
        against_regular(&curves[0]).judge(|curve| trend.stalls("ratio − 1", &curve.excess()));
    findings.claims.push(stalls.one_sided().of(
        "Assumption A is needed",
        &format!("with `{}` the ratio stalls", settings.borderline_law),
        Kind::Counterexample,
    ));

    let median_cost = |point: &Point| {
        let median = point.quantile(0.5, |_, optimum| optimal_cost(optimum));
        median.map(|cost| cost / point.asymptotes().1)
    };
    let named = |label: &str, value: &dyn Fn(&Point) -> Value| Series {
        label: label.to_owned(),
        ..curves[1].series(value)
    };
    let diverging = vec![
        named("E p_max / √n (Lemma 1)", &|point| longest_over_root(point).into()),
        named("√(nμ/c) / the plan's fleet (Lemma 3)", &|point| {
            (point.asymptotes().0 / point.plan.recommended.machines as f64).into()
        }),
        named("median z* / 2√(cnμ) (Theorem 4)", &median_cost),
    ];
    // The plan's fleet is at an unknown distance from m*, so Lemma 3 is only charted.
    let diverges = against_regular(&curves[1]).judge(|curve| {
        let longest = trend.grows("E p_max/√n", &curve.series(longest_over_root));
        longest.and(trend.grows("the median of z* / 2√(cnμ)", &curve.series(median_cost)))
    });
    let says = format!("with `{}`, Lemma 1 and Theorem 4 break", settings.broken_law);
    findings.claims.push(diverges.one_sided().of(
        "An infinite variance",
        &says,
        Kind::Counterexample,
    ));
    findings.claims.push(theorem_7_step()?);

    let to_bound = series(&curves, |point| point.cost.map(|cost| cost / point.asymptotes().1));
    let text = format!(
        "At the border the longest job stays a fixed share of the cost, so the ratio stalls. Past it the longest job comes to dominate \
         the heuristic and the optimum alike, so the ratio need not grow while the lemmas break: with `{}`, ratio − 1 goes from {}.",
        settings.broken_law,
        trend.course(&curves[1].excess())
    );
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
            "Under Assumption A the first tends to 0 and the others to 1. The plan's fleet only stands for m\\*, so that line has no limits and no verdict.",
        ),
    ];
    findings.chapters.push(Chapter { title: "Where it stops holding", text, figures });
    Ok(())
}

/// The proof of Theorem 7 takes the heuristic to cost at least the optimum's in every scenario.
/// Identical machines are a catalog too, and ten jobs of 1 or 20 refute it.
fn theorem_7_step() -> Result<Claim> {
    let problem = Problem::identical(workload("discrete:1=0.9,20=0.1", JOBS)?, 1.0)?;
    let best = Enumeration::new(&problem)?.ranked_fleets()?.remove(0).0;
    let optimum = Policy::new(&problem, best.clone(), Rule::Optimal)?;
    let fleets = Trial::new(acquire::heuristic(&problem)?, "list scheduling on m*", best);
    let policies = fleets.try_map(|fleet| Ok(Policy::new(&problem, fleet, Rule::List)?))?;
    Ok(policies.try_map(|policy| is_ever_cheaper(&problem, &policy, &optimum))?.of(
        "A false step in Theorem 7's proof",
        "w^LS(M^G) can be under w*(M*); the theorem survives",
        Kind::Counterexample,
    ))
}

fn is_ever_cheaper(problem: &Problem, heuristic: &Policy, optimum: &Policy) -> Result<Evidence> {
    let mut stage = SecondStage::new(problem, Budget::default());
    let (mut chance, mut least, mut most, mut optimal) = (0.0, f64::INFINITY, 0.0_f64, 0.0);
    for long_jobs in 0..1_u32 << JOBS {
        let times: Vec<f64> =
            (0..JOBS).map(|job| if long_jobs >> job & 1 == 1 { 20.0 } else { 1.0 }).collect();
        stage.reveal(Times::new(&times)?);
        let (listed, best) = (stage.outcome(heuristic).cost, stage.outcome(optimum).cost_bound);
        if listed < best {
            chance += times.iter().map(|&time| if time > 1.0 { 0.1 } else { 0.9 }).product::<f64>();
        }
        if long_jobs.count_ones() == 4 {
            (least, most, optimal) = (least.min(listed), most.max(listed), best);
        }
    }
    let figure = format!("cheaper with probability {chance:.4}");
    let measured = format!(
        "for {JOBS} jobs of `discrete:1=0.9,20=0.1` and c = 1, it buys {} and m* = {}; with four long jobs it costs {least} to {most} and m* {optimal}; it is {figure}",
        heuristic.fleet().size(),
        optimum.fleet().size()
    );
    Ok(Evidence::new(Verdict::exact(chance > 0.0), figure, measured, "cheaper in some scenario"))
}
