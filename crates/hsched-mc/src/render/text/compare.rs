//! The text of `compare`.

use crate::{Choice, Comparison, Limits, Method};
use hsched_core::{Problem, Rule};

use super::layout::{Summary, Table};
use super::values::{counted, estimate, number, printable, significant};
use super::{Subject, phrases};

/// The sizes on each side of the best that the text shows; JSON has them all.
const SHOWN_NEIGHBOURS: usize = 5;

pub fn compare(subject: &Subject, comparison: &Comparison) -> Summary {
    let problem = subject.problem;
    let Comparison { heuristic, optimum, relaxation, loss, .. } = comparison;
    let mut details = vec![phrases::jobs(subject)];
    if let Some(rival) = &comparison.tied_with {
        let rival = phrases::fleet(rival.machines, &rival.fleet);
        details.push(("Tie", format!("The two best fleets cannot be told apart: {rival} may be as good. More --replications may settle it.")));
    }
    details.push(("Loss", format!(
        "Of the heuristic's extra cost, {} comes from its fleet (first stage) and {} from {} (second stage).",
        estimate(loss.first_stage), estimate(loss.second_stage), if heuristic.rule == Rule::List { "list scheduling" } else { "its rule" }
    )));
    let of_best =
        |(label, text)| (label, format!("{text} This is of the best fleet and schedules."));
    details.extend(phrases::spread_and_rent(subject, optimum).into_iter().map(of_best));
    details.extend(comparison.optimum_limits.map(|limits| {
        let (low, high) = (number(limits.low), number(limits.high));
        ("Optimum", format!("Not every schedule was proved, or not every other fleet ruled out. With 95% confidence, the optimum is from {low} to {high}."))
    }));
    details.extend(
        phrases::unproved(subject, optimum)
            .map(|(label, text)| (label, format!("{text} A larger --search-work proves more."))),
    );
    details.extend(phrases::information(subject, &comparison.information));
    details.push((
        "Method",
        match comparison.method {
            _ if problem.workload().table().is_some() && optimum.cost.std_error == 0.0 => {
                phrases::sampling(problem, optimum, 0).1
            }
            Method::Enumeration => "Every scenario is summed, so the figures are exact.".into(),
            _ => format!(
                "{} on common random numbers; ± gives a 95% interval.",
                counted(optimum.replications as usize, "replication")
            ),
        },
    ));

    let row = |label: &str, machines: usize, cost: String, names: &[String]| {
        vec![label.to_owned(), machines.to_string(), cost, phrases::members(names)]
    };
    let of_choice = |label: &str, choice: &Choice| {
        row(label, choice.machines, estimate(choice.cost), &choice.fleet)
    };
    let mut rows = vec![of_choice(&whose(comparison).to_lowercase(), heuristic)];
    rows.extend(comparison.variant.as_ref().map(|variant| {
        of_choice(
            if comparison.is_the_papers {
                "its variant with p_max"
            } else {
                "the paper's variant with p_max"
            },
            variant,
        )
    }));
    rows.push(of_choice(best(problem, comparison), optimum));
    rows.push(row("relaxation", relaxation.machines, number(relaxation.value), &relaxation.fleet));
    let near_best = comparison
        .curve
        .iter()
        .filter(|point| point.machines.abs_diff(optimum.machines) <= SHOWN_NEIGHBOURS);
    let curve = near_best.map(|point| {
        of_choice(if point.acquired == optimum.acquired { "best" } else { "" }, point)
    });
    let header =
        |first| [first, "machines", "cost", if optimum.fleet.is_empty() { "" } else { "fleet" }];
    let tables = [
        Table::new(&header(""), rows, 1..3),
        Table::new(&header("with the best schedules"), curve, 1..3),
    ];
    Summary {
        decision: format!(
            "The {} is {}, at an expected cost of {}.",
            best(problem, comparison),
            phrases::fleet(optimum.machines, &optimum.fleet),
            cost_with_brackets(optimum)
        ),
        quality: versus_heuristic(comparison),
        tables: tables.into_iter().chain(phrases::periods(optimum)).collect(),
        facts: details,
    }
}

/// Where schedules are open, the sampling error alone would hide how much lower the cost may be.
fn cost_with_brackets(Choice { cost, cost_bound, proved, .. }: &Choice) -> String {
    let is_open = proved.is_some_and(|proved| proved < 1.0);
    match cost_bound.filter(|bound| is_open && bound.mean < cost.mean) {
        Some(bound) => {
            // Two digits of the limits' distance.
            let digits = ((cost.high / (cost.high - bound.low)).log10() as u8).min(9) + 3;
            let [low, high] = [bound.low, cost.high].map(|end| significant(end, digits.into()));
            format!("{low} to {high}")
        }
        None => estimate(*cost),
    }
}

/// What may be claimed of the best fleet.
pub fn best(problem: &Problem, comparison: &Comparison) -> &'static str {
    match comparison.method {
        _ if problem.terms().periods > 1 => match comparison.optimum_limits {
            None => "best fleet under the period-by-period policy",
            Some(_) => "best fleet found under the period-by-period policy",
        },
        Method::Enumeration => "optimum",
        _ if comparison.optimum_limits.is_none() => "estimated optimum",
        _ => "best found",
    }
}

fn whose(comparison: &Comparison) -> &'static str {
    if comparison.is_the_papers { "The paper's heuristic" } else { "Your heuristic" }
}

fn versus_heuristic(comparison: &Comparison) -> String {
    let Comparison { heuristic, optimum, .. } = comparison;
    let rule = if comparison.is_the_papers {
        String::new()
    } else {
        format!(", schedules by {},", printable(&heuristic.scheduler.to_string()))
    };
    let theorem = if optimum.fleet.is_empty() { 1 } else { 5 };
    let guarantee = comparison.guarantee.map_or(String::new(), |ratio| {
        format!("; Theorem {theorem} allows {}", significant(ratio, 4))
    });
    let ratio = if comparison.ratio.is_finite() {
        let Limits { low, high } = comparison.ratio_interval;
        let digits = (4..10)
            .find(|&digits| significant(low, digits) != significant(high, digits))
            .unwrap_or(4);
        let [ratio, low, high] =
            [comparison.ratio, low, high].map(|ratio| significant(ratio, digits));
        let interval = if low == high { String::new() } else { format!(" ({low} to {high})") };
        format!(", which is {ratio} times as much{interval}")
    } else {
        String::new()
    };
    format!(
        "{} gets {}{rule} and costs {}{ratio}{guarantee}.",
        whose(comparison),
        heuristic.machines,
        estimate(heuristic.cost)
    )
}
