//! The text of `estimate`.

use crate::Evaluation;

use super::layout::Summary;
use super::{Subject, phrases, values};

pub fn estimate(subject: &Subject, evaluation: &Evaluation, deadline: Option<f64>) -> Summary {
    let (Subject { problem, units, .. }, choice) = (subject, &evaluation.choice);
    let is_free = units.is_waiting_unpriced || problem.terms().delay_cost == 0.0;
    let bill = choice.bill.filter(|_| is_free);
    let of_total = Subject { units: &units.of_total(), ..*subject };
    let mut details = vec![phrases::jobs(subject)];
    details.extend(phrases::busy(subject, choice));
    details.extend(phrases::spread_and_rent(subject, choice));
    if let Some((time, on_time)) = deadline.zip(choice.on_time) {
        details.push((
            "Deadline",
            format!(
                "The work ends by {} in {} of runs.",
                units.time(time),
                values::chance(on_time)
            ),
        ));
    }
    details.extend(phrases::clairvoyance(problem, choice.rule));
    details.extend(phrases::unproved(&of_total, choice));
    details.push(phrases::sampling(problem, choice, evaluation.seed));
    let fleet = phrases::fleet(choice.machines, &choice.fleet);
    let on_average = if problem.workload().is_certain() { "" } else { " on average" };
    Summary {
        decision: match bill {
            Some(bill) => format!(
                "The expected bill of {fleet} is {}, and the work takes {}{on_average}.",
                units.cost(bill),
                units.time(choice.makespan.mean)
            ),
            None => {
                format!("The expected cost of {fleet} is {}.", of_total.units.cost(choice.cost))
            }
        },
        quality: String::new(),
        tables: [phrases::choices(subject, &[("this fleet", choice)], bill.is_some())]
            .into_iter()
            .chain(phrases::periods(choice))
            .collect(),
        facts: details,
    }
}
