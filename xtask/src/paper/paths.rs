//! Almost sure convergence: whole sample paths, each one sequence of jobs cut at growing lengths.

use anyhow::Result;
use hsched_core::Problem;

use super::claim::{Kind, Trial};
use super::figure::{Figure, Series};
use super::heuristics::Heuristic;
use super::lab::{Lab, asymptotes, error_terms, off, workload};
use super::report::{Chapter, Findings};
use super::value::{self, Value};

const SIZES_PER_DECADE: f64 = 8.0;
/// A path is judged by its worst in each stretch of this many sizes.
const STRETCH: usize = 4;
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

/// Of one law: for each size, every path.
type Paths = Vec<Vec<Step>>;

pub fn investigate(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let (settings, trend, most) =
        (&lab.settings, &lab.settings.trend, lab.settings.scale.path_jobs);
    let grid =
        (0..).map(|step| (10.0 * 10_f64.powf(f64::from(step) / SIZES_PER_DECADE)).round() as usize);
    let sizes: Vec<usize> = grid.take_while(|&jobs| jobs < most).chain([most]).collect();
    let decoy = Heuristic::A_FIFTH_MORE;
    let trial = Trial::new(Heuristic::PAPER, decoy.name, decoy).try_map(|heuristic| {
        let paths = |law: &String| {
            lab.along(&format!("paths of {law}"), &sizes, |jobs| steps(lab, heuristic, law, jobs))
        };
        settings.laws.iter().map(paths).collect::<Result<Vec<Paths>>>()
    })?;

    let worst_share = |(law, paths): (&String, &Paths)| {
        let of_all = |all: &Vec<Step>| {
            all.iter().map(|step| step.distance() / step.error_terms).fold(0.0, f64::max).into()
        };
        Series::new(law, sizes.iter().copied().zip(paths.iter().map(of_all)))
    };
    let costs = trial.judge(|laws| {
        let shares: Vec<Series> = settings.laws.iter().zip(laws).map(worst_share).collect();
        let what =
            format!("on {} paths, the distance from 2√(cP) or 2√(cnμ)", settings.scale.paths);
        trend.within(&what, "p_max, c and the drift of P", &shares)
    });
    // The stretches are equally long, since the worst of all later sizes would fall with no limit too.
    let worst_longest = |(law, paths): (&String, &Paths)| {
        let median = |(sizes, stretch): (&[usize], &[Vec<Step>])| {
            let worst = |path: usize| -> Value {
                stretch.iter().map(|all| all[path].scaled_longest).fold(0.0, f64::max).into()
            };
            let all: Vec<Value> = (0..stretch[0].len()).map(worst).collect();
            (sizes[sizes.len() - 1], value::quantile(0.5, &all))
        };
        Series::new(law, sizes.rchunks(STRETCH).zip(paths.rchunks(STRETCH)).rev().map(median))
    };
    let longest: Vec<Series> = settings.laws.iter().zip(&trial.real).map(worst_longest).collect();
    let what = "the median path's worst p_max/√n in half a decade";
    findings.claims.push(costs.and(trend.halves(what, &longest).one_sided()).of(
        "Almost sure convergence",
        "Lemmas 1 and 2 and Theorems 3 and 4 hold with probability 1",
        Kind::Limit,
    ));

    let middle = settings.laws.len() / 2;
    let (law, paths) = (&settings.laws[middle], &trial.real[middle]);
    let path = |path: usize| {
        let excess = paths.iter().map(|all| (all[path].ratio - 1.0).into());
        Series::new(&format!("path {}", path + 1), sizes.iter().copied().zip(excess))
    };
    let figure = Figure::new(
        "paths",
        format!("Sample paths of {law}, c = {}", settings.first_cost()),
        "cost / 2√(cP) − 1",
        (0..paths[0].len().min(SHOWN_PATHS)).map(path).collect(),
        "2√(cP) is below the optimal cost of every fleet on that scenario, so each line is above the true ratio.",
    );
    let text =
        "A path is one endless list of jobs. At each n the heuristic is run on its first n.".into();
    findings.chapters.push(Chapter { title: "Whole sample paths", text, figures: vec![figure] });
    Ok(())
}

/// Every path at one size. A replication's stream gives the same first jobs whatever the size.
fn steps(lab: &Lab, heuristic: Heuristic, law: &str, jobs: usize) -> Result<Vec<Step>> {
    let cost = lab.settings.first_cost();
    let problem = Problem::identical(workload(law, jobs)?, cost)?;
    let (_, policy, unused_price) = heuristic.on(&problem)?;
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
