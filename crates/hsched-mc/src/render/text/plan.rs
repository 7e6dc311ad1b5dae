//! The text of `plan`.

use crate::{Choice, DeadlineSearch, GapParts, Plan, QueueGain};
use hsched_core::Rule;

use super::layout::{Fact, Summary};
use super::values::{chance, number, percent, significant};
use super::{Subject, Units, phrases};

pub fn plan(subject: &Subject, plan: &Plan) -> Summary {
    let (Subject { problem, units, details, .. }, chosen) = (*subject, &plan.recommended);
    let mut rows = vec![("recommended", chosen)];
    let mut facts =
        vec![phrases::jobs(subject), phrases::bottleneck(subject, plan.limited_by, chosen)];
    if let Some(plain) = &plan.one_type {
        let is_other = plain.acquired != chosen.acquired;
        rows.extend(is_other.then_some(("best of one type", plain)));
        let fleet = phrases::members(&plain.fleet);
        let text = match is_other {
            true => format!("The best fleet of a single type that was found is {fleet}."),
            false => "No mix of types was found to do better.".to_owned(),
        };
        facts.push(("One type", text));
    }
    facts.extend(phrases::busy(subject, chosen));
    facts.extend(idle(subject, chosen));
    facts.extend(phrases::spread_and_rent(subject, chosen));
    let gain = plan.queue.as_ref().filter(|_| chosen.machines > 1);
    facts.extend(gain.map(|gain| queue(units, gain, plan.deadline.is_some())));
    facts.extend(phrases::clairvoyance(problem, chosen.rule));
    let is_busy = chosen.acquired.is_paid_while_busy() && plan.deadline.is_none();
    facts.extend(phrases::unproved(subject, chosen).filter(|_| is_busy));
    if details {
        rows.push(("the paper's heuristic", &plan.heuristic));
        facts.extend(plan.deadline.is_none().then(|| optimum(subject, plan)));
        facts.push(versus_heuristic(units, plan));
        let information = plan.information.as_ref();
        facts
            .extend(information.and_then(|information| phrases::information(subject, information)));
    }
    facts.extend(gap(subject, plan));
    let (label, method) = phrases::sampling(problem, chosen, plan.seed);
    let for_deadline = plan.runs_for_deadline.filter(|&runs| runs != chosen.replications);
    let for_deadline = for_deadline.map_or(String::new(), |runs| {
        format!(" The chance of being on time rests on {}.", number(runs as f64))
    });
    facts.push((label, method + &for_deadline));
    let (decision, quality) = decision(subject, plan);
    let choices = phrases::choices(subject, &rows, plan.deadline.is_some());
    let tables = [choices].into_iter().chain(phrases::periods(chosen)).collect();
    Summary { decision, quality, tables, facts }
}

/// Why a fleet has more slots than a run has jobs.
fn idle(Subject { problem, .. }: &Subject, chosen: &Choice) -> Option<Fact> {
    let (terms, fleet) = (problem.terms(), &chosen.acquired);
    let slots = fleet.machines().count();
    let text = format!(
        "The fleet has {} slots, more than an average run has jobs, since a machine is paid only while it is busy. If idle ones cost you something, add --billing held, --startup or --max-machines.",
        number(slots as f64)
    );
    let is_unpriced = (fleet.is_paid_while_busy() || terms.machine_rate > 0.0)
        && (fleet.price(), terms.startup, terms.max_machines) == (0.0, 0.0, None);
    (is_unpriced
        && chosen.machines > 1
        && slots as f64 > problem.workload().expected_jobs()
        && !problem.workload().has_needs())
    .then_some(("Idle", text))
}

/// What to get, and how good that is.
fn decision(Subject { problem, units, .. }: &Subject, plan: &Plan) -> (String, String) {
    let choice = &plan.recommended;
    let fleet = phrases::fleet(choice.machines, &choice.fleet);
    if let (Some(DeadlineSearch { requirement, cheapest, gap }), Some(on_time)) =
        (plan.deadline, choice.on_time)
    {
        let level = format!(
            "the service level of {} under this rule",
            percent(requirement.service_level())
        );
        let others = match gap {
            _ if cheapest => format!("No cheaper fleet meets {level}"),
            0.0 | f64::INFINITY => format!("It is the cheapest that was shown to meet {level}"),
            gap => format!(
                "It costs at most {} more than the cheapest fleet that meets {level}",
                percent(gap)
            ),
        };
        let (time, chance) = (units.time(requirement.time()), chance(on_time));
        let doubt = match on_time.mean < requirement.service_level() - 1e-11 {
            true => ", so they may just miss the service level",
            false => "",
        };
        let quality = format!("They finish by {time} in {chance} of runs{doubt}. {others}.");
        let price = match choice.bill {
            Some(bill) => format!(", at a bill of {}", units.cost(bill)),
            None if choice.fleet.is_empty() && choice.price == choice.machines as f64 => {
                String::new()
            }
            None => format!(", at a price of {}", units.money(choice.price)),
        };
        return (format!("Get {fleet}{price}."), quality);
    }
    let periods = problem.terms().periods;
    let sure = if plan.is_exact { "" } else { ", with 95% confidence" };
    let is_blind = !choice.rule.needs_times_in_advance()
        && choice.rule != Rule::Own
        && !problem.workload().is_certain();
    // A shorter schedule than was found could have any bill, on this fleet or another.
    let is_open =
        choice.acquired.is_paid_while_busy() && choice.proved.is_some_and(|share| share < 1.0);
    let quality = match plan.gap {
        _ if problem.workload().most_jobs() == 0 => "There are no jobs to plan for.".to_owned(),
        gap if is_blind && periods == 1 && gap.is_finite() && plan.rule_gap < gap => format!(
            "That is within {} of the best fleet under this rule, and within {} of the optimum, whose schedules know every time in advance{sure}.",
            percent(plan.rule_gap),
            percent(gap)
        ),
        gap if plan.rule_gap < gap / 2.0 && !is_open && periods == 1 && gap.is_finite() => format!(
            "That is within {} of the best fleet under this rule, and within {} of the optimum over every fleet and schedule{sure}.",
            percent(plan.rule_gap),
            percent(gap)
        ),
        0.0 if periods > 1 && plan.is_exact => {
            "No fleet does better under this period-by-period policy.".to_owned()
        }
        0.0 if plan.is_exact => "Nothing can do better: this is proved optimal.".to_owned(),
        f64::INFINITY => "The optimum may cost nothing, so no gap can be given.".to_owned(),
        gap if periods > 1 => format!(
            "That is within {} of the best fleet under this period-by-period policy{sure}.",
            percent(gap)
        ),
        gap => format!(
            "That is within {} of the optimum over every fleet and schedule{sure}.",
            percent(gap)
        ),
    };
    let over = if periods > 1 { format!(" over {periods} periods") } else { String::new() };
    let expected = if problem.workload().is_certain() { "a cost" } else { "an expected cost" };
    let of_total = units.of_total();
    let is_price_and_waiting = periods == 1 && choice.rent.is_none() && choice.price > 0.0;
    let parts = match choice.bill.zip(choice.waiting) {
        Some((bill, waiting)) => {
            format!(
                ": {} on the bill and {} of waiting",
                units.money(bill.mean),
                of_total.money(waiting.mean)
            )
        }
        None if is_price_and_waiting && choice.cost.mean > choice.price => {
            format!(": {} for the machines, and the rest for waiting", units.money(choice.price))
        }
        None => String::new(),
    };
    (format!("Get {fleet}, at {expected} of {}{over}{parts}.", of_total.cost(choice.cost)), quality)
}

/// What a gap that is wide enough to matter is made of.
fn gap(subject: &Subject, plan: &Plan) -> Option<Fact> {
    let GapParts { sampling, schedules, fleets } = plan.gap_parts;
    let [sampling, schedules, fleets] =
        [sampling, schedules, fleets].map(|share| format!("{:.2}%", 100.0 * share));
    let of_schedules = match plan.recommended.rule {
        Rule::Optimal if plan.recommended.acquired.is_paid_while_busy() => {
            "what schedules made for the billing (its steps, minimum and idle slots) might save"
        }
        Rule::Optimal => "schedules that are not proved optimal (--search-work)",
        _ if plan.recommended.acquired.is_paid_while_busy() => {
            "what schedules that end sooner, or suit the billing better, might save"
        }
        _ => "what better schedules might save",
    };
    let text = format!(
        "{sampling} is sampling error (--precision), {schedules} is {of_schedules}, and {fleets} is what another fleet might save with the best schedules."
    );
    let is_shown =
        subject.details && plan.deadline.is_none() && (0.001..f64::INFINITY).contains(&plan.gap);
    is_shown.then_some(("Gap", text))
}

/// With a deadline, what waiting costs plays no part.
fn queue(
    units: &Units,
    QueueGain { split, queue, saving, .. }: &QueueGain,
    by_deadline: bool,
) -> Fact {
    let ends = format!(
        "On these machines a shared queue (--rule lept) ends at {} on average, and a fixed split (--rule static) at {}",
        units.time(queue.makespan.mean),
        units.time(split.makespan.mean)
    );
    let gain = match saving {
        _ if by_deadline => return ("Queue", format!("{ends}.")),
        saving if saving.low > 0.0 => {
            format!("the queue saves {} of the cost", units.cost(*saving))
        }
        saving if saving.high < 0.0 => {
            format!("the split saves {} of the cost", units.cost(saving.negated()))
        }
        _ => "neither is clearly cheaper".to_owned(),
    };
    ("Queue", format!("{ends}: {gain}."))
}

fn optimum(Subject { problem, units, .. }: &Subject, plan: &Plan) -> Fact {
    let what = match problem.terms().periods {
        1 => "The best fleet with the best schedules",
        _ => "The best fleet under this policy",
    };
    let (low, high) = (plan.optimum.low, plan.optimum.high);
    let digits =
        (5..12).find(|&digits| significant(low, digits) != significant(high, digits)).unwrap_or(5);
    let cost = if low == high {
        units.money(low)
    } else if units.money(low) != units.money(high) && units.currency.is_some() {
        format!("from {} to {}", units.money(low), units.money(high))
    } else {
        format!("from {} to {}", significant(low, digits), significant(high, digits))
    };
    ("Optimum", format!("{what} costs {cost}."))
}

fn versus_heuristic(units: &Units, plan: &Plan) -> Fact {
    let (heuristic, chosen) = (&plan.heuristic, plan.recommended.cost.mean);
    let versus = match (heuristic.on_time, heuristic.cost.mean - chosen) {
        (Some(on_time), _) => format!("finishes in time in {} of runs", chance(on_time)),
        (None, 0.0) => "costs the same".to_owned(),
        (None, more) if more.abs() < heuristic.cost.half_width() => {
            "costs the same, within the sampling error".to_owned()
        }
        (None, more) if chosen == 0.0 => format!("costs {} more", units.money(more)),
        (None, more) => format!(
            "costs {} {}",
            percent(more.abs() / chosen),
            if more > 0.0 { "more" } else { "less" }
        ),
    };
    let theorem = if heuristic.fleet.is_empty() { 1 } else { 5 };
    let guarantee = plan.guarantee.map_or(String::new(), |ratio| {
        format!(" Theorem {theorem} keeps it within {} times the optimum.", significant(ratio, 4))
    });
    (
        "Heuristic",
        format!(
            "The paper's heuristic gets {} and {versus}.{guarantee}",
            phrases::fleet(heuristic.machines, &heuristic.fleet)
        ),
    )
}
