//! The text of `plan` without a cost or a deadline.

use super::layout::{Fact, Summary, Table};
use super::values::{number, significant};
use super::{Subject, phrases};
use crate::{Bottleneck, Choice, Tradeoff};

pub fn tradeoff(subject: &Subject, result: &Tradeoff) -> Summary {
    let (Subject { problem, units, .. }, sizes) = (subject, &result.tradeoff[..]);
    let (first, last) = (&sizes[0], &sizes[sizes.len() - 1]);
    let row = |choice: &Choice| {
        let held = choice.machines as f64 * choice.makespan.mean;
        let [usual, p90] = finishes(choice).map(|time| units.time(time));
        vec![number(choice.machines as f64), usual, p90, units.time(held)]
    };
    let header = ["machines", "usual finish", "90th percentile", "machine time"];
    let usually = if problem.workload().is_certain() { "" } else { "usually " };
    let on_one = format!("The work {usually}takes {} on 1 machine", units.time(finishes(first)[0]));
    let on_most = match last.machines {
        1 => String::new(),
        most => format!(", and {} on {}", units.time(finishes(last)[0]), number(most as f64)),
    };
    let beyond = match (result.limited_by, last.machines) {
        (Bottleneck::MaxMachines, _) => "The cap allows no more.",
        (_, 1) => "More machines hardly help.",
        _ => "More machines than that hardly help.",
    };
    let decision = format!("{on_one}{on_most}. {beyond}");
    let mut facts = vec![
        phrases::jobs(subject),
        ("Limit", phrases::limit(subject, result.limited_by, last)),
        (
            "Schedules",
            format!(
                "The jobs run by {}. Machine time is that of all machines until the last job ends.",
                phrases::how_it_schedules(last.rule)
            ),
        ),
    ];
    facts.extend(phrases::clairvoyance(problem, last.rule));
    let (label, method) = phrases::sampling(problem, last, result.seed);
    facts.extend([(label, method.replace(phrases::INTERVALS, "")), next_step(subject, sizes)]);
    let tables = vec![Table::new(&header, sizes.iter().map(row), 0..4)];
    Summary { decision, quality: String::new(), tables, facts }
}

/// The median and the 90th percentile.
pub fn finishes(choice: &Choice) -> [f64; 2] {
    choice.percentiles.map_or([choice.makespan.mean; 2], |spread| [spread.p50, spread.p90])
}

/// The flags that make a decision, with values that lead to the middle of the table.
fn next_step(subject: &Subject, sizes: &[Choice]) -> Fact {
    let round = |time: f64, digits: i32| {
        let step = 10_f64.powi(time.max(1e-30).log10().floor() as i32 + 1 - digits);
        significant((time / step).ceil().max(1.0) * step, digits).replace(',', "")
    };
    let middle = sizes.len() / 2;
    let saving = match &sizes[middle.saturating_sub(1)..=middle] {
        [fewer, more] => {
            (fewer.makespan.mean - more.makespan.mean) / (more.machines - fewer.machines) as f64
        }
        _ => sizes[0].makespan.mean,
    };
    let (cost, deadline) =
        (round(saving.max(1e-6), 1), round(1.1 * finishes(&sizes[middle])[1].max(1e-6), 2));
    let unit = if subject.units.seconds { "s" } else { "" };
    let text = format!(
        "To get one answer, add --deadline {deadline}{unit} for the fewest machines that end by then, or --machine-cost {cost} if a machine is worth having when it saves {cost}{unit}."
    );
    ("Decide", text)
}
