//! The text of `estimate`.

use crate::Evaluation;

use super::layout::Summary;
use super::{Subject, phrases, values};

pub fn estimate(subject: &Subject, evaluation: &Evaluation, deadline: Option<f64>) -> Summary {
    let (Subject { problem, units, .. }, choice) = (subject, &evaluation.choice);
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
    details.extend(phrases::unproved(subject, choice));
    details.push(phrases::sampling(problem, choice, evaluation.seed));
    Summary {
        decision: format!(
            "The expected cost of {} is {}.",
            phrases::fleet(choice.machines, &choice.fleet),
            units.cost(choice.cost)
        ),
        quality: String::new(),
        tables: [phrases::choices(subject, &[("this fleet", choice)], false)]
            .into_iter()
            .chain(phrases::periods(choice))
            .collect(),
        facts: details,
    }
}
