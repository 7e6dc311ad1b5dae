//! Which of the jobs' needs an answer honours, and what it says of the others.

use hsched_core::{Fleet, Problem, Room, Supply, Workload};
use hsched_exact::Scheduler;

use super::{Command, Inputs, Request, RequestError, Result};
use crate::render::text::{percent, significant};

impl Request {
    /// For each need, whether `--needs` lets it count.
    pub(super) fn counted_needs(&self) -> [bool; 3] {
        Room::NEEDS.map(|need| self.needs.is_empty() || self.needs.iter().any(|name| name == need))
    }

    /// The workload with the needs that will be honoured on this supply.
    pub(super) fn honoured(
        &self,
        inputs: &mut Inputs,
        workload: &Workload,
        supply: &Supply,
    ) -> Result<Workload> {
        if self.needs.len() > 1 && self.needs.iter().any(|name| name == "none") {
            return Err(RequestError::bad_input(
                "--needs none cannot be used with other needs; leave one out",
            )
            .of_setting("needs"));
        }
        let counted = self.counted_needs();
        let asked = workload.needing(|needs| needs.only(counted));
        let stated = asked.demand().map_or([false; 3], |demand| demand.stated());
        for (need, what) in [(1, "memory"), (2, "GPUs")]
            .into_iter()
            .filter(|&(need, _)| stated[need] && !supply.states()[need])
        {
            let text = format!(
                "the jobs state their {what} and the machines do not, so {what} is not counted and the fleet may be too small"
            );
            match self.prices {
                Some(_) => inputs.warn(format!("{text}; give the price list a column {0}, name one with --{0}-column, or say what counts with --needs", Room::NEEDS[need])),
                None => inputs.note(format!("{text}; --prices takes machines that state it")),
            }
        }
        let seen = supply.view_of(&asked, self.span);
        Ok(match self.hindrance(inputs) {
            Some(why) if seen.has_needs() => one_slot(inputs, &seen, &why),
            _ => seen,
        })
    }

    /// What in the request cannot honour needs, and the way out.
    fn hindrance(&self, inputs: &Inputs) -> Option<String> {
        let is_set = |(is_set, _): &(bool, &str)| *is_set;
        let flags = [
            (inputs.is_for_shards, "--shards"),
            (self.only.is_some(), "--only"),
            (self.expect.is_some(), "--expect"),
            (self.certificate.is_some(), "--certificate"),
            (self.solver.is_some() || self.time_limit.is_some(), "the exact solver"),
            (self.rent_cost.is_some(), "--rent-cost"),
            (self.periods.is_some_and(|periods| periods > 1), "--periods"),
        ];
        let rule = self.rule.filter(|rule| rule.promises().queue.is_none());
        Some(match (flags.into_iter().find(is_set), rule) {
            _ if self.command == Command::Compare => {
                "compare is for the paper's model; plan and estimate honour them".into()
            }
            (Some((_, flag)), _) => {
                format!("{flag} cannot honour them; leave it out to have them counted")
            }
            (None, rule) => format!("--rule {} cannot honour them; list, lept and lpt do", rule?),
        })
    }
}

/// The problem as it is or, if the user's fleet cannot hold every job, with one slot for each.
pub(super) fn held_by(inputs: &mut Inputs, problem: Problem, fleet: Option<&Fleet>) -> Problem {
    match fleet.and_then(|fleet| problem.lack_of(fleet)) {
        Some(lack) => problem.with_workload(one_slot(
            inputs,
            problem.workload(),
            &format!("some job would never start: {lack}"),
        )),
        None => problem,
    }
}

/// Drops the needs, with a warning that says why and how large the error is.
fn one_slot(inputs: &mut Inputs, workload: &Workload, why: &str) -> Workload {
    if let Some(demand) = workload.demand() {
        let [slots, memory, gpus] =
            demand.expected().map(|amount| amount / workload.expected_total());
        let size = |amount: f64| significant(amount, 3);
        let mut errors = Vec::from_iter((slots > 1.0).then(|| {
            format!(
                "{} of them need several processors, so the real work is {} times what is counted",
                percent(demand.share_of_wide_jobs()),
                size(slots)
            )
        }));
        errors.extend(
            (memory > 0.0).then(|| format!("a running job holds {} GiB on average", size(memory))),
        );
        errors.extend(
            (gpus > 0.0).then(|| format!("a running job holds {} GPUs on average", size(gpus))),
        );
        inputs.warn(format!("the jobs' needs are left out and each takes one slot, so the answer is too hopeful ({}): {why}", errors.join("; ")));
    }
    workload.without_needs()
}
