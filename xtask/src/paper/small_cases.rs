//! What can be checked exactly: Figure 1, enumerated ratios, and Lemmas 4 and 5.

use anyhow::Result;
use hsched_core::acquire::{self, relaxed_cost};
use hsched_core::{
    Catalog, Fleet, Machine, Machines, Problem, Rule, Times, Workload, guarantee, schedule,
};
use hsched_exact::{Budget, Enumeration, Solver, fleets};
use rand::RngExt;

use super::claim::{Claim, Evidence, Kind, Trial, Verdict};
use super::heuristics::Heuristic;
use super::lab::{Lab, workload};
use super::report::Findings;

pub fn figure_1(findings: &mut Findings) -> Result<()> {
    let times = Times::new(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])?;
    let machines = &Machines::identical(3)?;
    let best = Solver::new().solve(times, machines, Budget::default());
    let schedules = Trial::new(
        schedule::list(times, machines),
        "longest first",
        schedule::lpt(times, machines),
    );
    let evidence = schedules.judge(|schedule| {
        let (loads, least) = (schedule.finish_times(times, machines), best.schedule.makespan());
        Evidence::new(
            Verdict::exact(loads == [12.0, 7.0, 9.0] && best.optimal && least == 10.0),
            format!("{} against {least}", schedule.makespan()),
            format!("loads {loads:?}; C* = {least}"),
            "loads 12, 7, 9 and a proved C* of 10",
        )
    });
    findings.claims.push(evidence.of(
        "Figure 1",
        "list scheduling takes 12, and the optimum 10",
        Kind::Finite,
    ));
    Ok(())
}

/// Exact ratios to the optimum of one small problem.
pub struct ExactRatio {
    pub jobs: usize,
    pub heuristic: f64,
    pub guarantee: Option<f64>,
    /// On identical machines.
    pub variant: Option<f64>,
}

/// The ratios of one finite law along the small sizes.
pub fn exact_ratios(
    lab: &Lab,
    law: &str,
    problem: impl Fn(Workload) -> Result<Problem> + Sync,
) -> Result<Vec<ExactRatio>> {
    lab.along(&format!("enumerating {law}"), &lab.settings.exact.jobs, |jobs| {
        let problem = problem(workload(law, jobs)?)?;
        let all = Enumeration::new(&problem)?;
        let optimum = all.ranked_fleets()?[0].1.cost;
        let ratio =
            |fleet: Fleet| -> Result<f64> { Ok(all.expected(&fleet, Rule::List)?.cost / optimum) };
        let variant = problem.catalog().is_none().then(|| ratio(all.variant()?)).transpose()?;
        Ok(ExactRatio {
            jobs,
            heuristic: ratio(acquire::heuristic(&problem)?)?,
            guarantee: guarantee::ratio(&problem),
            variant,
        })
    })
}

type FirstStage = fn(&Problem) -> hsched_core::Result<Fleet>;

pub fn lemma_4(lab: &Lab) -> Result<Claim> {
    let stages =
        Trial::<FirstStage>::new(fleets::relaxed_optimum, "the greedy M^G", acquire::heuristic);
    let evidence = stages.try_map(|stage| decides_partition(lab, stage))?;
    Ok(evidence.of("Lemma 4", "finding M^LB decides PARTITION", Kind::Finite))
}

fn decides_partition(lab: &Lab, first_stage: FirstStage) -> Result<Evidence> {
    let instances = lab.settings.scale.random_instances;
    let (mut partitioned, mut agreed) = (0, 0);
    for instance in 0..instances {
        let mut rng = hsched_mc::stream(lab.settings.seed, instance);
        let numbers: Vec<usize> =
            (0..rng.random_range(4..=16)).map(|_| 2 * rng.random_range(1..=200)).collect();
        let half = numbers.iter().sum::<usize>() / 2;
        let mut reachable = vec![false; half + 1];
        reachable[0] = true;
        for &number in &numbers {
            (number..=half).rev().for_each(|sum| reachable[sum] |= reachable[sum - number]);
        }
        let machines =
            numbers.iter().map(|&number| Machine::new("a", number as f64, number as f64));
        let problem = Problem::uniform(
            Workload::recorded([[(half * half) as f64]], 0.0)?,
            Catalog::new(machines.collect::<Result<_, _>>()?)?,
        )?;
        let value = relaxed_cost(&problem, &first_stage(&problem)?);
        partitioned += u64::from(reachable[half]);
        agreed += u64::from(reachable[half] == (value <= 2.0 * half as f64 + 1e-9));
    }
    let measured = format!(
        "the fleet and a table of subset sums agree on {agreed} of {instances} instances, of which {partitioned} have a partition"
    );
    Ok(Evidence::new(
        Verdict::exact(agreed == instances)
            .max(Verdict::found((1..instances).contains(&partitioned))),
        format!("{agreed} of {instances} instances agree"),
        measured,
        "all agree, and both answers occur",
    ))
}

pub fn lemma_5(lab: &Lab) -> Result<Claim> {
    let decoy = Heuristic::BY_COST_ALONE;
    let stages = Trial::<FirstStage>::new(acquire::heuristic, decoy.name, decoy.first_stage);
    let evidence = stages.try_map(|stage| is_the_best_prefix(lab, stage))?;
    Ok(evidence.of("Lemma 5", "M^G is the best prefix, and within c^U of M^LB", Kind::Finite))
}

fn is_the_best_prefix(lab: &Lab, first_stage: FirstStage) -> Result<Evidence> {
    let instances = lab.settings.scale.random_instances;
    let (mut convex, mut best_prefix, mut missed, mut worst) = (0, 0, 0, 0.0_f64);
    for instance in 1..=instances {
        let catalog = lab.catalog(instance, 5 + instance as usize % 36)?;
        let problem = Problem::uniform(
            workload("const:1", 2 + instance as usize * 37 % 400)?,
            catalog.clone(),
        )?;
        let order = catalog.by_ratio();
        let prefixes: Vec<Fleet> = (1..=order.len())
            .map(|length| problem.fleet_from(order[..length].iter().copied()))
            .collect::<Result<_, _>>()?;
        let value = |fleet: &Fleet| relaxed_cost(&problem, fleet);
        let slope = |pair: &[Fleet]| {
            (value(&pair[1]) - value(&pair[0]))
                / (pair[1].machines().total_speed() - pair[0].machines().total_speed())
        };
        let greedy = value(&first_stage(&problem)?);
        let loss = (greedy - value(&fleets::relaxed_optimum(&problem)?))
            / guarantee::greedy_loss(&catalog);
        convex += u64::from(prefixes.windows(2).map(slope).is_sorted());
        best_prefix += u64::from(prefixes.iter().all(|prefix| greedy <= value(prefix) + 1e-9));
        missed += u64::from(loss > 1e-9);
        worst = worst.max(loss);
    }
    let measured = format!(
        "of {instances} random catalogs, W is convex in {convex} and least at the fleet in {best_prefix}; it misses M^LB in {missed}, by at most {worst:.3} c^U"
    );
    Ok(Evidence::new(
        Verdict::exact(convex == instances && best_prefix == instances && worst <= 1.0),
        format!("a loss of up to {worst:.3} c^U"),
        measured,
        "convex and least in all; a loss of at most c^U",
    ))
}
