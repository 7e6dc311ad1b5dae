//! Section 4: due dates, a random number of jobs, recourse and several periods.

use anyhow::Result;
use hsched_core::{Problem, Supply, Terms, Workload};

use super::claim::{Evidence, Kind, Trial, Verdict};
use super::criteria::{excess, sampled_within_guarantee, short};
use super::figure::Figure;
use super::heuristics::Heuristic;
use super::lab::{Curve, Lab, Point, workload};
use super::report::{Chapter, Findings};

pub fn investigate(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let (settings, trend) = (&lab.settings.extensions, &lab.settings.trend);
    let (cost, sizes) = (lab.settings.first_cost(), &lab.settings.scale.extension_jobs);
    let times =
        |count: String| -> Result<_> { Ok(Workload::drawn(settings.law.parse()?, count.parse()?)) };
    let with_root_dues = |count: fn(usize) -> String, rent_cost: Option<f64>, periods: usize| {
        let curve = |factor: &f64| {
            lab.curve(format!("d = {factor}·√n"), sizes, Heuristic::PAPER, |jobs| {
                let mut terms = Terms::default();
                (terms.due, terms.rent_cost, terms.periods) =
                    (factor * (jobs as f64).sqrt(), rent_cost, periods);
                Ok(Problem::new(times(count(jobs))?, Supply::Identical(cost), terms)?)
            })
        };
        lab.settings.scale.root_due_factors.iter().map(curve).collect::<Result<Vec<_>>>()
    };
    let with_slow_due = |label: &str, supply: &(dyn Fn(usize) -> Result<Supply> + Sync)| {
        lab.curve(label.to_owned(), sizes, Heuristic::IGNORING_THE_DUE_DATE, |jobs| {
            let mut terms = Terms::default();
            terms.due = (jobs as f64).powf(settings.slow_due_exponent);
            Ok(Problem::new(workload(&settings.law, jobs)?, supply(jobs)?, terms)?)
        })
    };
    let rent_cost = Some(settings.rent_markup * cost);
    let fixed = |jobs: usize| jobs.to_string();
    // With a fixed number of jobs the work is soon so predictable that nothing is rented.
    let uncertain = |jobs: usize| format!("int:0,{}", 2 * jobs);

    let slow = vec![
        with_slow_due("d = o(√n)", &|_| Ok(Supply::Identical(cost)))?,
        with_slow_due("d = o(√n), catalog", &|jobs| {
            Ok(Supply::Catalog(lab.growing_catalog(0, jobs)?))
        })?,
    ];
    let poisson = lab.curve("Poisson count".into(), sizes, Heuristic::PAPER, |jobs| {
        Ok(Problem::identical(times(format!("poisson:{jobs}"))?, cost)?)
    })?;
    let slow = lab.beside(slow, Heuristic::HALF_MORE)?;
    let poisson = lab.beside(vec![poisson], Heuristic::HALF_MORE)?;
    let due = lab.beside(with_root_dues(fixed, None, 1)?, Heuristic::IGNORING_THE_DUE_DATE)?;
    let recourse =
        lab.beside(with_root_dues(uncertain, rent_cost, 1)?, Heuristic::IGNORING_RENT)?;
    let periods =
        lab.beside(with_root_dues(fixed, rent_cost, settings.periods)?, Heuristic::ONE_PERIOD)?;

    findings.claims.extend([
        slow.judge(|curves| trend.in_mean(curves).and(trend.in_probability(curves))).of(
            "Due date o(√n)",
            "the ratio → 1 if the first stage ignores it",
            Kind::Limit,
        ),
        due.judge(|curves| trend.in_mean(curves)).of(
            "Due date Θ(√n)",
            "the ratio → 1 with the integral equation (left open)",
            Kind::Limit,
        ),
        poisson.judge(|curves| sampled_within_guarantee(curves)).of(
            "Random number of jobs",
            "Theorems 1 and 2 carry over",
            Kind::Limit,
        ),
        recourse.judge(|curves| trend.in_mean(curves).and(rents_at_times(curves))).of(
            "Recourse",
            "the ratio → 1 with the relaxation's fleet",
            Kind::Limit,
        ),
        periods.judge(|curves| trend.in_mean(curves)).one_sided().of(
            "Several periods",
            "the relaxation with backlog nears the best fleet for the policy",
            Kind::Limit,
        ),
        single_period_stalls(lab, &periods).of(
            "The backlog matters",
            "over several periods, the ratio of one period's fleet stalls",
            Kind::Counterexample,
        ),
    ]);
    let text = format!(
        "Times are `{}` and c = {cost}. The due date o(√n) is n^{}, and a rented machine costs {}·c. The paper only sketches \
         these models; `docs/extensions.md` defines them. Each first stage is followed by list scheduling, and decoys are dashed.",
        settings.law, settings.slow_due_exponent, settings.rent_markup
    );
    let figure = |name, title: &str, trials: &[&Trial<Vec<Curve>>], caption| {
        let real = trials.iter().flat_map(|trial| excess(&trial.real)).collect();
        let decoys = trials.iter().flat_map(|trial| excess(&trial.decoy)).collect();
        Figure::new(name, title, "expected cost / optimum − 1", real, caption)
            .beside(trials[0].decoy_name.as_str(), decoys)
    };
    let figures = vec![
        figure(
            "extensions",
            "An early due date, or a random number of jobs",
            &[&slow, &poisson],
            "Both keep the paper's first stage.",
        ),
        figure(
            "due-dates",
            "Due dates of Θ(√n)",
            &[&due],
            "Up to d = √n, ignoring the due date costs next to nothing.",
        ),
        figure(
            "recourse",
            "Recourse, with 0 to 2n jobs",
            &[&recourse],
            "With an early due date renting seldom pays.",
        ),
        figure(
            "periods",
            &format!("{} periods", settings.periods),
            &[&periods],
            "The yardstick is the best fleet under the policy, not an optimum. From d = √n on the mean work leaves no backlog, and the two fleets are one.",
        ),
    ];
    findings.chapters.push(Chapter { title: "Extensions", text, figures });
    Ok(())
}

/// At the due date where one period's fleet ends furthest off. The heuristic is the decoy here.
fn single_period_stalls(lab: &Lab, periods: &Trial<Vec<Curve>>) -> Trial<Evidence> {
    let end = |place: &usize| periods.decoy[*place].last().ratio().mean;
    let worst = (0..periods.decoy.len()).max_by(|a, b| end(a).total_cmp(&end(b))).unwrap_or(0);
    let swapped = Trial::new(&periods.decoy[worst], Heuristic::PAPER.name, &periods.real[worst]);
    let stalls = |curve: &&Curve| lab.settings.trend.stalls("ratio − 1", &curve.excess());
    swapped.judge(stalls).one_sided()
}

fn rents_at_times(curves: &[Curve]) -> Evidence {
    let chance =
        |point: &Point| point.plan.heuristic.rent.map_or(0.0, |rent| rent.probability.mean);
    let most = curves.iter().map(|curve| chance(curve.last())).fold(0.0, f64::max);
    let figure = format!("rents in up to {}% of the scenarios", short(100.0 * most));
    let measured = format!("at the largest size it {figure}");
    let verdict = Verdict::found(0.0 < most && most < 1.0);
    Evidence::new(verdict, figure, measured, "some but not all, or the case does not test recourse")
}
