//! The question of `schedule`: the times are known, and which job runs where?

use std::time::Duration;

use hsched_core::{Fleet, Machines, Needs, Problem, Rule, Terms, Times, Workload};
use hsched_exact::{Budget, Solution, Solver};
use serde::Serialize;

use super::certificate::CertificateFile;
use super::history::NextRun;
use super::problem::about;
use super::{Inputs, Request, RequestError, Result, expect};
use crate::render::text::{Units, printable};
use crate::timetable::{Jobs, Timetable};
use crate::warnings;

/// The solver behind the optimal rule of `schedule`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, strum::EnumString)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", parse_err_ty = RequestError, parse_err_fn = no_solver)]
#[non_exhaustive]
pub enum ExactSolver {
    /// Branch and bound.
    #[default]
    Bnb,
    /// An integer program, as a second opinion on small problems.
    Milp,
}

fn no_solver(_: &str) -> RequestError {
    RequestError::bad_input("write bnb or milp")
}

#[derive(Debug, Clone)]
pub(super) struct ScheduleQuestion {
    jobs: Jobs,
    /// What those mean times come from, and the place of each of its jobs in `jobs`.
    source: (Workload, Vec<usize>),
    hardware: Hardware,
    /// The jobs in their own order, if their needs are honoured.
    with_needs: Option<Workload>,
    units: Units,
    rule: Rule,
    startup: f64,
    solver: ExactSolver,
    budget: Budget,
    /// The fingerprint that the split must have.
    expected: Option<String>,
    certificate: Option<CertificateFile>,
}

/// The machines to schedule on.
#[derive(Debug, Clone)]
struct Hardware {
    offer: Problem,
    fleet: Fleet,
    /// If they come from a catalog or a price list.
    names: Vec<String>,
}

impl Request {
    /// If the jobs will be run `by_name`, those that share a name are one job.
    pub(super) fn schedule_question(
        &self,
        inputs: &mut Inputs,
        by_name: bool,
    ) -> Result<ScheduleQuestion> {
        let question = self.strictly(inputs, |inputs| self.read_schedule(inputs, by_name))?;
        let is_printed = self.only.is_some() || self.queue;
        if (self.strict || inputs.is_for_shards)
            && is_printed
            && let Some(name) = question.names().find(|&name| printable(name) != *name)
        {
            return Err(RequestError::bad_input(format!(
                "the name {name:?} would be printed with escapes, and a runner would not find it; rename the job, or read the names from --json"
            )));
        }
        Ok(question)
    }

    fn read_schedule(&self, inputs: &mut Inputs, by_name: bool) -> Result<ScheduleQuestion> {
        self.check_settings()?;
        let (rule, solver) = (self.rule(), self.solver.unwrap_or_default());
        self.check_search(rule, solver == ExactSolver::Milp || self.time_limit.is_some())?;
        let recorded = self.history.is_empty().then(|| inputs.times(self)).transpose()?;
        let in_file = recorded.as_ref().and_then(|recorded| recorded.machines);
        // A queue's order is the same for any machines.
        let hardware = self.machines_to_schedule_on(inputs, in_file.or(self.queue.then_some(1)))?;
        let count = hardware.fleet.size();
        if let Some(only) = self.only.filter(|&only| !(1..=count).contains(&only)) {
            return Err(RequestError::bad_input(format!(
                "--only {only} is not a machine; give a number from 1 to {count}"
            )));
        }
        let (jobs, source, needs, overhead) = match recorded {
            Some(recorded) => {
                let mut jobs = self.recorded_jobs(inputs, recorded, by_name)?;
                let places = by_name_order(&jobs.names);
                jobs.records.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
                let workload =
                    Workload::recorded(places.iter().map(|&job| &jobs.records[job]), 0.0)?;
                let needs = std::mem::take(&mut jobs.needs);
                (jobs.means(), (workload, places), needs, 0.0)
            }
            None => {
                let past = self.past_runs(inputs)?;
                let next = self.next_run(inputs, past)?;
                let (needs, overhead) = (next.needs.clone(), next.overhead);
                let (jobs, source) = next.jobs(inputs)?;
                (jobs, source, needs, overhead)
            }
        };
        self.require_jobs(inputs, jobs.len())?;
        self.expect_jobs(inputs, jobs.len());
        // A queue's order is the same whatever its jobs need.
        let has_needs = !self.queue && needs.iter().any(|&needs| needs != Needs::ONE_SLOT);
        let with_needs = has_needs.then(|| self.with_needs(inputs, &jobs, &needs, &hardware));
        let with_needs = with_needs.transpose()?.filter(Workload::has_needs);
        let rule = with_needs.as_ref().map_or(rule, |workload| self.rule_for(false, workload));
        // A limit of centuries is as good as any longer one, which a clock could not hold.
        let budget = self.time_limit.map_or_else(Budget::default, |seconds| {
            Budget::time(Duration::from_secs_f64(f64::min(1e9, seconds.abs())))
        });
        let startup = self.startup_with(overhead);
        let units = self.units(inputs, None);
        let expected = self.expect.clone();
        Ok(ScheduleQuestion {
            jobs,
            source,
            hardware,
            with_needs,
            units,
            rule,
            startup,
            solver,
            budget,
            expected,
            certificate: self.certificate.as_deref().map(CertificateFile::new).transpose()?,
        })
    }

    fn with_needs(
        &self,
        inputs: &mut Inputs,
        jobs: &Jobs,
        needs: &[Needs],
        Hardware { offer, fleet, .. }: &Hardware,
    ) -> Result<Workload> {
        let (names, times): (Vec<String>, Vec<[f64; 1]>) =
            jobs.iter().map(|(name, time)| (name.clone(), [*time])).unzip();
        let workload = Workload::recorded(times, 0.0)?.with_named_needs(needs, &names)?;
        let problem = offer.with_workload(self.honoured(inputs, &workload, offer.supply())?);
        Ok(super::needs::held_by(inputs, problem, Some(fleet)).workload().clone())
    }

    fn check_search(&self, rule: Rule, uses_the_clock: bool) -> Result<()> {
        let fault = if self.times.is_empty() && self.history.is_empty() {
            "say what the jobs are: give a file of run times, or past runs with --history"
                .to_owned()
        } else if self.queue && !rule.is_queue() {
            format!(
                "--queue is for a shared queue, which --rule {rule} is not; leave the rule out, or use lept or list"
            )
        } else if uses_the_clock && rule != Rule::Optimal {
            format!(
                "--solver and --time-limit are for --rule optimal; leave them out with --rule {rule}"
            )
        } else if uses_the_clock && self.only.is_some() {
            "with --time-limit or --solver milp, runners of different speeds could compute different splits and lose jobs; leave them out with --only".to_owned()
        } else {
            return Ok(());
        };
        Err(RequestError::bad_input(fault))
    }

    fn machines_to_schedule_on(
        &self,
        inputs: &mut Inputs,
        in_file: Option<usize>,
    ) -> Result<Hardware> {
        let in_file = in_file.filter(|_| !self.has_fleet() && !self.has_cost());
        let given = Self { machines: self.machines.or(in_file), ..self.clone() };
        if !self.speeds.is_empty() {
            Machines::uniform(self.speeds.clone()).map_err(about("speeds"))?;
        }
        let no_jobs = Workload::recorded([[0.0]; 0], 0.0)?;
        let problem = Problem::new(no_jobs, self.supply(inputs, 0.0)?, Terms::default())?;
        let fleet = match (given.fleet_in(&problem)?, problem.catalog()) {
            (Some(fleet), _) => fleet,
            (None, Some(catalog)) => problem.fleet_from(0..catalog.machines().len())?,
            (None, None) => {
                return Err(RequestError::bad_input(
                    "say which machines there are, with --machines M, --speeds S,…, --catalog FILE or --prices FILE --fleet NAME,…; `hsched plan` helps to choose",
                ));
            }
        };
        let names = if self.speeds.is_empty() { problem.names(&fleet) } else { Vec::new() };
        Ok(Hardware { offer: problem, fleet, names })
    }
}

/// A workload has its jobs in order of name, so that runners which list them in different orders
/// still agree to the last bit.
fn by_name_order(names: &[String]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..names.len()).collect();
    places.sort_by_key(|&job| &names[job]);
    places
}

impl NextRun {
    /// The next run's jobs with their expected times.
    fn jobs(self, inputs: &mut Inputs) -> Result<(Jobs, (Workload, Vec<usize>))> {
        let Self { forecast, today, .. } = self;
        let places = by_name_order(&today.names);
        let workload = forecast.workload(places.iter().map(|&job| today.recorded[job]))?;
        warnings::about_forecast(&workload).into_iter().for_each(|note| inputs.note(note));
        let mut jobs: Jobs = today.names.into_iter().map(|name| (name, 0.0)).collect();
        places
            .iter()
            .zip(workload.mean_times(places.len()))
            .for_each(|(&job, mean)| jobs[job].1 = mean);
        Ok((jobs, (workload, places)))
    }
}

impl ScheduleQuestion {
    pub(super) fn names(&self) -> impl Iterator<Item = &String> {
        self.jobs.iter().map(|(name, _)| name)
    }

    pub(super) fn answer(&self) -> Result<Timetable> {
        let Self { hardware: Hardware { fleet, names, .. }, rule, startup, .. } = self;
        let machines = fleet.machines();
        let ((workload, places), jobs) = (&self.source, self.jobs.clone());
        let timetable = if let Some(workload) = &self.with_needs {
            Timetable::queued(jobs, (workload, 0), fleet, *rule, *startup)?
        } else if *rule == Rule::Static {
            let mut split = vec![0; places.len()];
            places
                .iter()
                .zip(workload.split(machines).0)
                .for_each(|(&job, slot)| split[job] = slot);
            Timetable::split(jobs, machines, split, *startup)?
        } else {
            Timetable::solved(jobs, machines, *rule, *startup, |times| self.solve(times))?
        };
        let (units, is_forecast) = (self.units.clone(), workload.forecast_runs().is_some());
        let mut timetable = Timetable { fleet: names.clone(), units, is_forecast, ..timetable };
        timetable.is_by_milp = self.solver == ExactSolver::Milp;
        if fleet.size() < machines.count() && self.with_needs.is_none() {
            timetable = timetable.on_slots_of(fleet)?;
        }
        expect::check(&timetable, self.expected.as_deref())?;
        if let Some(file) = &self.certificate {
            let certified = file.write(&timetable, self.budget)?;
            timetable.warnings.clone_from(&certified.warnings);
            timetable.certificate = Some(certified);
        }
        Ok(timetable)
    }

    fn solve(&self, times: Times) -> hsched_core::Result<Solution> {
        let (Self { rule, budget, .. }, machines) = (self, self.hardware.fleet.machines());
        match self.solver {
            ExactSolver::Bnb => Ok(Solver::new().solve_by(*rule, times, machines, *budget)),
            #[cfg(feature = "milp")]
            ExactSolver::Milp => hsched_exact::solve_milp(times, machines, *budget),
            #[cfg(not(feature = "milp"))]
            ExactSolver::Milp => Err(hsched_core::Error::Unsupported(
                "this hsched was built without --solver milp; build it with the feature `milp`"
                    .into(),
            )),
        }
    }
}
