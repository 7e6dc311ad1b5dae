//! The Appendix: Lemma 1 and its converse.

use std::f64::consts::LN_2;
use std::slice;

use anyhow::Result;

use super::claim::{Claim, Kind, Trial};
use super::criteria::series;
use super::figure::Series;
use super::lab::{Curve, Lab, Point, workload};

/// E p_max / √n.
pub fn longest_over_root(point: &Point) -> f64 {
    point.problem.workload().expected_longest() / (point.jobs as f64).sqrt()
}

/// `curves` has one for each law that meets Assumption A, and `borderline` just misses it.
pub fn claims(lab: &Lab, curves: &[Curve], borderline: &Curve) -> Result<[Claim; 2]> {
    let (settings, trend) = (&lab.settings, &lab.settings.trend);
    let decoy = format!("`{}`", settings.borderline_law);
    let likely_longest =
        |point: &Point| point.quantile(0.95, |run, _| run.longest / (point.jobs as f64).sqrt());
    let lemma_1 = Trial::new(curves, &decoy, slice::from_ref(borderline)).judge(|curves| {
        let in_mean = trend.halves("E p_max/√n", &series(curves, longest_over_root));
        in_mean
            .and(trend.halves("the 95th percentile of p_max/√n", &series(curves, likely_longest)))
    });

    // By Markov's inequality F(y)ⁿ ≥ 1/2 at y = 2 E p_max, so n(1 − F(y)) ≤ ln 2.
    let shares = |(curve, law): (&Curve, &String)| -> Result<Series> {
        let one_job = workload(law, 1)?;
        Ok(curve.series(|point| {
            let far = 2.0 * point.problem.workload().expected_longest();
            point.jobs as f64 * one_job.chance_of_longer(far) / LN_2
        }))
    };
    let wrong = vec![settings.borderline_law.clone(); curves.len()];
    let tails = Trial::new(&settings.laws, &format!("the tail of {decoy}"), &wrong)
        .try_map(|laws| curves.iter().zip(laws).map(shares).collect::<Result<Vec<_>>>())?;
    let converse = tails.judge(|shares| {
        trend.within("y²(1 − F(y)) at y = 2 E p_max", "4 ln 2 · (E p_max/√n)²", shares)
    });
    Ok([
        lemma_1.one_sided().of("Lemma 1", "p_max/√n → 0 in mean and in probability", Kind::Limit),
        converse.of("Its converse", "if E p_max/√n → 0, then y²(1 − F(y)) → 0", Kind::Limit),
    ])
}
