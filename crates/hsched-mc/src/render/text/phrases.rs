//! Sentences and tables that several commands share.

use crate::{Bottleneck, Choice, Information};
use hsched_core::{Problem, Room, Rule};
use hsched_exact::AnyRule;

use super::Subject;
use super::layout::{Fact, Table};
use super::values::{chance, counted, estimate, number, percent, printable};

/// Kinds of machine that are named before the rest are counted.
const NAMED_KINDS: usize = 12;
pub const INTERVALS: &str = "; ± gives a 95% interval";
const SHOWN_PERIODS: usize = 12;

/// "3 machines", with their names if they come from a catalog.
pub fn fleet(machines: usize, names: &[String]) -> String {
    match names {
        [] => counted(machines, "machine"),
        _ => format!("{} ({})", counted(machines, "machine"), members(names)),
    }
}

/// Catalog names, with copies counted.
pub fn members(names: &[String]) -> String {
    let kind = |copies: &[String]| match copies.len() {
        1 => printable(&copies[0]).into_owned(),
        count => format!("{} × {}", number(count as f64), printable(&copies[0])),
    };
    let mut kinds: Vec<String> = names.chunk_by(|a, b| a == b).map(kind).collect();
    if kinds.len() > NAMED_KINDS {
        let more = kinds.split_off(NAMED_KINDS).len();
        kinds.push(format!("and {more} more, which --json lists"));
    }
    kinds.join(", ")
}

/// The name that `--rule` takes, unless that would claim an optimum which was not proved.
fn rule(choice: &Choice) -> String {
    let is_proved = choice.proved == Some(1.0) && choice.periods.is_empty();
    match choice.rule {
        Rule::Optimal if !is_proved => "best found".into(),
        Rule::Optimal if choice.acquired.is_paid_while_busy() => "shortest".into(),
        _ => printable(&choice.scheduler.to_string()).into_owned(),
    }
}

pub fn how_it_schedules(rule: Rule) -> &'static str {
    match rule {
        Rule::Static => "a fixed split",
        Rule::Lept => "a shared queue, longest expected first",
        Rule::List => "a shared queue in input order",
        Rule::Lpt => "longest first",
        Rule::Multifit => "bin packing",
        Rule::Own => "your own rule",
        _ => "the best schedule found",
    }
}

/// That the figures need a scheduler which no one has, if they do.
pub fn clairvoyance(problem: &Problem, rule: Rule) -> Option<Fact> {
    let real = if problem.workload().has_needs() {
        "--rule lept or --rule list"
    } else if AnyRule::from(Rule::Static).check(problem).is_ok() {
        "--rule lept for a shared queue, or --rule static for a fixed split"
    } else {
        "--rule list"
    };
    (rule.needs_times_in_advance() && !problem.workload().is_certain()).then(|| {
        ("Caution", format!("--rule {rule} needs every time in advance. If a time is known only once its job ends, use {real}."))
    })
}

/// One row for each choice. With a deadline, what waiting costs plays no part, and is left out.
pub fn choices(subject: &Subject, rows: &[(&str, &Choice)], by_deadline: bool) -> Table {
    let (units, of_total) = (subject.units, subject.units.of_total());
    let makespan =
        if subject.problem.workload().is_certain() { "makespan" } else { "mean makespan" };
    let figures = |choice: &Choice| {
        let mut figures = vec![("machines", number(choice.machines as f64))];
        match (choice.bill, choice.waiting) {
            (Some(bill), _) if by_deadline => figures.push(("bill", units.cost(bill))),
            (None, _) if by_deadline => figures.push(("price", units.money(choice.price))),
            (Some(bill), Some(waiting)) => figures.extend([
                ("bill", units.money(bill.mean)),
                ("waiting", of_total.money(waiting.mean)),
                ("cost", of_total.cost(choice.cost)),
            ]),
            _ => figures.push(("cost", of_total.cost(choice.cost))),
        }
        let on_time = choice.on_time.filter(|_| by_deadline);
        figures.extend(on_time.map(|on_time| ("on time", percent(on_time.mean))));
        figures.extend([(makespan, units.timing(choice.makespan)), ("rule", rule(choice))]);
        figures
    };
    let header: Vec<_> =
        [""].into_iter().chain(figures(rows[0].1).into_iter().map(|figure| figure.0)).collect();
    let row = |&(label, choice): &(&str, &Choice)| {
        [label.to_owned()]
            .into_iter()
            .chain(figures(choice).into_iter().map(|figure| figure.1))
            .collect()
    };
    Table::new(&header, rows.iter().map(row), 1..header.len() - 1)
}

/// The name of the recorded job with the longest mean time.
pub fn longest_job(problem: &Problem, names: &[String]) -> Option<String> {
    let means = problem.workload().mean_times(names.len());
    let longest = names
        .iter()
        .zip(means)
        .reduce(|longest, job| if job.1 > longest.1 { job } else { longest })?
        .0;
    // A job without a name goes by its number.
    Some(if longest.parse::<usize>().is_ok() {
        format!("job {longest}")
    } else {
        printable(longest).into_owned()
    })
}

pub fn jobs(Subject { problem, units, .. }: &Subject) -> Fact {
    let workload = problem.workload();
    let (total, longest) =
        (units.time(workload.expected_total()), units.time(workload.expected_longest()));
    let needs = workload.demand().map_or(String::new(), |demand| {
        format!(
            " {:.0}% of them need several slots, and they take {} of slot-time.",
            100.0 * demand.share_of_wide_jobs(),
            units.time(workload.expected_work())
        )
    });
    let period = if problem.terms().periods > 1 { " in each period" } else { "" };
    let on_average = if workload.is_certain() { "" } else { "on average " };
    (
        "Jobs",
        format!(
            "{workload}{period}: {on_average}{total} in all, and {longest} for the longest.{needs}"
        ),
    )
}

/// How busy the machines are, where the jobs have needs.
pub fn busy(Subject { problem, .. }: &Subject, choice: &Choice) -> Option<Fact> {
    let used = choice.utilization.filter(|_| problem.workload().has_needs())?;
    let held = choice
        .acquired
        .rooms()
        .fold(Room::default(), |all, (room, _)| all.with(room, u64::saturating_add));
    let shares = [(Some(used.slots), "slots"), (used.memory, "GiB of memory"), (used.gpus, "GPUs")]
        .into_iter()
        .zip(held.amounts());
    let shares = shares.filter_map(|((share, what), held)| {
        Some(format!("{:.0}% of the {} {what}", 100.0 * share?, number(held)))
    });
    let on_average = if problem.workload().is_certain() { "" } else { ", on average" };
    Some((
        "Busy",
        format!(
            "Until the last one ends, jobs use {}{on_average}.",
            Vec::from_iter(shares).join(" and ")
        ),
    ))
}

/// How the makespan is spread, and what is rented.
pub fn spread_and_rent(Subject { problem, units, .. }: &Subject, choice: &Choice) -> Vec<Fact> {
    let percentiles =
        choice.percentiles.filter(|_| !problem.workload().is_certain()).map(|spread| {
            let what =
                if choice.periods.is_empty() { "" } else { ", averaged over a run's periods" };
            let named = spread
                .supported()
                .into_iter()
                .map(|(time, name)| format!("{name} {}", units.time(time)));
            let all = named.collect::<Vec<_>>().join(", ");
            let more = match spread.supported().len() {
                3 => String::new(),
                _ => format!(
                    " The sample has {}, too few for a higher percentile; raise --replications.",
                    counted(spread.runs, "plain replication")
                ),
            };
            ("Makespan", format!("{all}{what}.{more}"))
        });
    let rent = choice.rent.map(|rent| {
        let unit = if choice.periods.is_empty() { "runs" } else { "periods" };
        (
            "Rent",
            format!(
                "Machines are rented in {} of {unit}; the mean number over all {unit} is {}.",
                chance(rent.probability),
                estimate(rent.machines)
            ),
        )
    });
    percentiles.into_iter().chain(rent).collect()
}

pub fn information(
    Subject { problem, units, .. }: &Subject,
    information: &Information,
) -> Option<Fact> {
    let Information { mean_times, vss, perfect, .. } = information;
    let is_open = perfect.evpi_bound.mean > 1.01 * perfect.evpi.high;
    let (cost, saving) = (units.cost(perfect.known_times), units.cost(perfect.evpi));
    let known = match is_open {
        true => format!(
            "{cost} or less, which saves at least {saving} and at most {}",
            units.money(perfect.evpi_bound.high)
        ),
        false => format!("{cost}, which saves {saving}"),
    };
    let more = match (vss.low, vss.high) {
        (0.0, 0.0) => "the same".to_owned(),
        (..0.0, 0.0..) => "the same, within the sampling error".to_owned(),
        _ => format!("{} more", units.cost(*vss)),
    };
    let text = format!(
        "Planning on mean times alone gets {} and costs {more} (VSS). Knowing the times before buying would cost {known} (EVPI).",
        counted(mean_times.machines, "machine"),
    );
    (!problem.workload().is_certain()).then_some(("Uncertainty", text))
}

pub fn sampling(problem: &Problem, choice: &Choice, seed: u64) -> Fact {
    if problem.workload().is_certain() {
        let hint = if problem.workload().law().is_none() {
            " To let them vary, add --noise or more recordings."
        } else {
            ""
        };
        return (
            "Method",
            format!("The times are taken as certain, so no figure has a sampling error.{hint}"),
        );
    }
    if choice.cost.std_error == 0.0 && problem.workload().table().is_some() {
        let rows = counted(problem.workload().table().map_or(0, |table| table.rows()), "scenario");
        return (
            "Method",
            match problem.workload().forecast_runs() {
                Some(_) => format!(
                    "The forecast's {rows} are summed, so sampling adds no error to its own."
                ),
                None => format!("All {rows} are summed, so the figures are exact for this table."),
            },
        );
    }
    (
        "Method",
        format!(
            "{} with seed {seed}{INTERVALS}.",
            counted(choice.replications as usize, "replication")
        ),
    )
}

/// How far the schedules found may be from optimal ones, if any was not proved.
pub fn unproved(Subject { units, .. }: &Subject, choice: &Choice) -> Option<Fact> {
    let (bound, proved) =
        choice.cost_bound.zip(choice.proved).filter(|_| choice.periods.is_empty())?;
    let (share, low, high) = (percent(proved), units.cost(bound), units.cost(choice.cost));
    let text = match choice.acquired.is_paid_while_busy() {
        true => format!(
            "{share} of the makespans were proved the shortest. A longer schedule may have a lower bill, so with the cheapest schedules this fleet costs from {low} to {high}."
        ),
        false => format!(
            "{share} of the schedules were proved optimal. With optimal schedules this fleet costs from {low} to {high}."
        ),
    };
    (proved < 1.0 || bound.mean < choice.cost.mean).then_some(("Proved", text))
}

/// Tardiness and backlog by period, if there are several.
pub fn periods(choice: &Choice) -> Option<Table> {
    let (count, columns) = (choice.periods.len(), if choice.rent.is_some() { 4 } else { 3 });
    let shown = |period: &usize| {
        *period == 1 || *period == count || period.is_multiple_of(count.div_ceil(SHOWN_PERIODS))
    };
    let row = |period: usize| {
        let state = choice.periods[period - 1];
        [
            period.to_string(),
            estimate(state.tardiness),
            estimate(state.backlog),
            estimate(state.rented),
        ][..columns]
            .to_vec()
    };
    (count > 0).then(|| {
        Table::new(
            &["period", "tardiness", "backlog at its end", "rented"][..columns],
            (1..=count).filter(shown).map(row),
            0..4,
        )
    })
}

/// What keeps the work from ending sooner.
pub fn bottleneck(subject: &Subject, limited_by: Bottleneck, choice: &Choice) -> Fact {
    let Subject { problem, names, units, .. } = subject;
    let text = match limited_by {
        Bottleneck::NoWork => "There is no work, so the smallest fleet will do.".into(),
        Bottleneck::LongestJob => {
            let fastest = choice.acquired.machines().fastest();
            let time = units.time(problem.workload().expected_longest() / fastest);
            let pay =
                if problem.fastest() > fastest { "pay for a faster machine, or " } else { "" };
            let on_average = if problem.workload().is_certain() { "" } else { " on average" };
            let there = if fastest == 1.0 { "" } else { " on the fleet's fastest machine" };
            let name =
                longest_job(problem, names).map_or(String::new(), |name| format!(": {name}"));
            format!(
                "The longest job takes {time}{on_average}{there}, and more machines cannot shorten that. To finish sooner, {pay}split it or speed it up{name}."
            )
        }
        Bottleneck::MaxMachines => format!(
            "The cap of {} machines is reached; raise --max-machines to see whether more would pay.",
            choice.machines
        ),
        Bottleneck::Catalog if problem.is_at_the_limit(&choice.acquired) => {
            "The fleet is as large as hsched allows.".into()
        }
        Bottleneck::Catalog => {
            "Every machine on offer is taken; add more to see whether more would pay.".into()
        }
        Bottleneck::Startup => format!(
            "Start-up takes {} of the {}, and more machines cannot shorten that.",
            units.time(problem.terms().startup),
            units.time(choice.makespan.mean)
        ),
        Bottleneck::LargestJob => format!("No machine can be spared, since {}.", printable(&problem.job_that_needs_all_of(&choice.acquired).unwrap_or_default())),
Bottleneck::Slots => "The slots: they are the busiest of what the jobs need.".into(),
Bottleneck::Memory => "Memory: it is busier than the slots. Jobs that asked for less would fit a cheaper fleet.".into(),
Bottleneck::Gpus => "The GPUs: they are the busiest of what the jobs need.".into(),
Bottleneck::Deadline => {
            "The amount of work: no cheaper fleet was shown to end it in time often enough.".into()
        }
        _ => "The price of machines: no larger fleet was found to save more waiting than it costs."
            .into(),
    };
    ("Bottleneck", text)
}
