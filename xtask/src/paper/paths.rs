//! Almost sure convergence: whole sample paths, each one sequence of jobs cut at growing lengths.

use anyhow::Result;
use hsched_core::Problem;

use super::claim::{CONSISTENT, within_error_terms};
use super::figure::{Figure, Series};
use super::lab::{Lab, asymptotes, error_terms, off, workload};
use super::report::{Chapter, Findings};

const SIZES_PER_DECADE: f64 = 8.0;
const SHOWN_PATHS: usize = 6;

/// One path at one size.
struct Step {
    /// z^LS(m^LB) over 2√(cP), which no fleet's optimal cost is below.
    ratio: f64,
    /// z^LS(m^LB) over 2√(cnμ).
    scaled_cost: f64,
    scaled_longest: f64,
    error_terms: f64,
}

impl Step {
    fn distance(&self) -> f64 {
        off(self.ratio).max(off(self.scaled_cost))
    }
}

pub fn investigate(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let settings = &lab.settings;
    let most =
        settings.scale.jobs.iter().chain(&settings.scale.bound_jobs).copied().max().unwrap_or(0);
    let grid =
        (0..).map(|step| (10.0 * 10_f64.powf(f64::from(step) / SIZES_PER_DECADE)).round() as usize);
    let sizes: Vec<usize> = grid.take_while(|&jobs| jobs < most).chain([most]).collect();
    let (mut costs, mut longest, mut ends, mut shown) = (Vec::new(), Vec::new(), Vec::new(), None);
    for (index, law) in settings.laws.iter().enumerate() {
        let steps = lab.along(&format!("paths of {law}"), &sizes, |jobs| steps(lab, law, jobs))?;
        // Almost sure convergence is that of the worst that is still to come.
        let worst_from_here_on = |distance: fn(&Step) -> f64| {
            let worst =
                |from: usize| steps[from..].iter().flatten().map(distance).fold(0.0, f64::max);
            Series::new(
                law,
                sizes.iter().enumerate().map(|(from, &jobs)| (jobs, worst(from).into())),
            )
        };
        costs.push(worst_from_here_on(Step::distance));
        ends.extend(
            steps.last().into_iter().flatten().map(|step| (step.distance(), step.error_terms)),
        );
        longest.push(worst_from_here_on(|step| step.scaled_longest));
        if index == settings.laws.len() / 2 {
            let path = |path: usize| {
                Series::new(
                    &format!("path {}", path + 1),
                    sizes
                        .iter()
                        .zip(&steps)
                        .map(|(&jobs, all)| (jobs, (all[path].ratio - 1.0).into())),
                )
            };
            shown = Some(Figure::new(
                "paths",
                format!("Sample paths of {law}, c = {}", settings.first_cost()),
                "cost / 2√(cP) − 1",
                (0..steps[0].len().min(SHOWN_PATHS)).map(path).collect(),
                "2√(cP) is below the optimal cost of every fleet on that scenario, so each line is above the true ratio.",
            ));
        }
    }
    let what = format!(
        "over {} paths and all later sizes, the worst distance from 1 of z^LS over 2√(cP) or 2√(cnμ)",
        settings.scale.paths
    );
    let evidence = settings
        .trend
        .falls(&what, &costs)
        .and(within_error_terms(ends.into_iter()))
        .and(settings.trend.falls("the worst p_max/√n", &longest));
    findings.claims.push(evidence.of(
        "Almost sure convergence",
        "Lemmas 1 and 2 and Theorems 3 and 4 hold with probability 1",
        CONSISTENT,
    ));
    let text =
        "A path is one endless list of jobs. At each n the heuristic is run on its first n.".into();
    findings.chapters.push(Chapter {
        title: "Whole sample paths",
        text,
        figures: shown.into_iter().collect(),
    });
    Ok(())
}

/// Every path at one size. A replication's stream gives the same first jobs whatever the size.
fn steps(lab: &Lab, law: &str, jobs: usize) -> Result<Vec<Step>> {
    let cost = lab.settings.first_cost();
    let problem = Problem::identical(workload(law, jobs)?, cost)?;
    let (policy, unused_price) =
        lab.heuristic.on(&problem, &(lab.heuristic.first_stage)(&problem)?)?;
    let runs =
        hsched_mc::samples(&problem, &[policy], lab.settings.scale.paths, &lab.sampling(jobs), &());
    let step = |run: &hsched_mc::Sample| Step {
        ratio: (run.cost + unused_price) / (2.0 * (cost * run.total_work).sqrt()),
        scaled_cost: (run.cost + unused_price) / asymptotes(&problem).1,
        scaled_longest: run.longest / (jobs as f64).sqrt(),
        error_terms: error_terms(&problem, run),
    };
    Ok(runs[0].iter().map(step).collect())
}
