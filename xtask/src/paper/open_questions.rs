//! What the paper leaves open: the rate, the share of each stage, and what `plan` recovers.

use anyhow::Result;
use hsched_core::Rule;
use hsched_exact::Policy;

use super::criteria::power;
use super::figure::{Figure, Series};
use super::identical::allowed_excess;
use super::lab::{Curve, Lab, Point};
use super::report::{Chapter, Findings};
use super::value::Value;
use crate::markdown;

pub fn investigate(lab: &Lab, curves: &[Curve], findings: &mut Findings) -> Result<()> {
    let (trend, sizes) = (&lab.settings.trend, &lab.settings.scale.jobs);
    let of_curve = |curve: &Curve| -> Result<[Series; 3]> {
        let all = lab.along(&format!("{}, by stage", curve.label), sizes, |jobs| {
            shares(lab, &curve.points[sizes.partition_point(|&size| size < jobs)])
        })?;
        let points =
            |part: usize| sizes.iter().zip(&all).map(move |(&jobs, all)| (jobs, all[part]));
        Ok([0, 1, 2].map(|part| Series::new(&curve.label, points(part))))
    };
    let shares = curves.iter().map(of_curve).collect::<Result<Vec<_>>>()?;
    let range = |series: &Series| {
        let means = || series.points.iter().map(|point| point.1.mean);
        let ends =
            [means().fold(f64::INFINITY, f64::min), means().fold(f64::NEG_INFINITY, f64::max)];
        ends.map(|share| format!("{share:.1}%").replace("-0.0", "0.0").replace('-', "−"))
            .join(" to ")
    };
    let row = |(curve, shares): (&Curve, &[Series; 3])| {
        let allowed = curve.series(|point| allowed_excess(&point.problem));
        let exponents = [curve.excess(), allowed].map(|series| power(trend.exponent(&series)));
        [&[format!("`{}`", curve.label)][..], &exponents, &shares.each_ref().map(range)].concat()
    };
    let header = [
        "series",
        "ratio − 1 falls like",
        "the guarantee falls like",
        "list scheduling's share of the loss",
        "`plan` recovers, under `optimal`",
        "under `list`",
    ];
    let text = format!(
        "The loss is the heuristic's expected cost above the optimum. The last three columns give the least and the most over all sizes. \
         Under `optimal`, `plan` knows every time before it schedules; under `list` it can only buy a better fleet.\n\n{}",
        markdown::table(&header, curves.iter().zip(&shares).map(row)).trim_end()
    );
    let shown = |part: usize| -> Vec<Series> {
        shares[..lab.settings.laws.len()].iter().map(|all| all[part].clone()).collect()
    };
    let figures = vec![
        Figure::new("loss-by-stage", "List scheduling's share of the loss", "% of the loss", shown(0),
            "The rest comes from buying m^LB in place of m\\*. A bar reaches down to what is left if the optimum is at its lower limit.").linear(),
        Figure::new("recovered", "How much of the loss plan recovers", "% of the loss", shown(1),
            "Under `optimal` (solid), with the optimum at its lower limit and bars for the plan's own cost.").beside("under list", shown(2)).linear(),
    ];
    findings.chapters.push(Chapter { title: "What the paper leaves open", text, figures });
    Ok(())
}

/// Percentages of the loss: list scheduling's, and what `plan` recovers under `optimal` and `list`.
fn shares(lab: &Lab, point: &Point) -> Result<[Value; 3]> {
    let (Point { problem, fleet, plan, cost, .. }, sampling) = (point, lab.sampling(point.jobs));
    let queued = hsched_mc::plan(problem, Rule::List, None, &sampling, &())?.recommended.acquired;
    let policies = [
        Policy::new(problem, fleet.clone(), Rule::List)?,
        Policy::new(problem, fleet.clone(), Rule::Optimal)?,
        Policy::new(problem, queued, Rule::List)?,
    ];
    let paired = hsched_mc::estimate_together(problem, &policies, &sampling, &())?;
    let [second, by_fleet] = [1, 2].map(|policy| 0.0 - paired[policy].1.mean);

    let best = plan.recommended.cost;
    let is_same_fleet = *fleet == plan.recommended.acquired;
    let first = if is_same_fleet { 0.0 } else { (cost.mean - second - best.mean).max(0.0) };
    let unknown = (best.mean - plan.optimum.low).max(0.0);
    let of_second = |first: f64| 100.0 * second / (second + first);
    let recovered = |saved: f64| (100.0 * saved / (cost.mean - plan.optimum.low)).min(100.0);
    let saved = Value { mean: -best.mean, low: -best.high, high: -best.low };
    Ok([
        Value { low: of_second(first + unknown), ..of_second(first).into() },
        saved.map(|less| recovered(cost.mean + less)),
        recovered(by_fleet).into(),
    ])
}
