//! The groups that depend on more than a test's name: on today's list or, for `--group-by auto`, on
//! the fleet that a request is about.

use hsched_core::formats::{self, GroupBy, Groups, PastTests, Recording, Series, Spread};
use hsched_core::{Fleet, Problem, Workload, acquire};

use super::{Command, Inputs, Request, Result};
use crate::render::text::counted;

/// The share of the time before a deadline that one group may take. The rest is for slow runs.
const SHARE_OF_DEADLINE: f64 = 0.5;

/// The next run's groups, and what they mean for the recorded tests.
struct Grouping {
    groups: Groups,
    /// They differ from those that the readers made.
    are_new: bool,
    /// Today's list says which tests each has.
    are_listed: bool,
}

impl Request {
    fn is_auto(&self) -> bool {
        self.group_by == Some(GroupBy::Auto)
    }

    /// New groups of `--names` are left in `inputs`.
    fn grouping<'a>(
        &self,
        inputs: &mut Inputs,
        past: impl FnOnce() -> PastTests<'a>,
        overhead: f64,
    ) -> Result<Option<Grouping>> {
        let listing = self.names.as_ref().map(|path| inputs.listing(path, self)).transpose()?;
        let today = listing.as_ref().map(|listing| &listing.0);
        let are_new = self.is_auto() || today.is_some_and(|list| list.has_ties());
        let are_listed = today.is_some() && (are_new || self.group_by.is_some());
        if !are_new && !are_listed {
            return Ok(None);
        }
        let mut groups = Groups::new(&past(), today, self.group_by);
        if self.is_auto() {
            let share = self.fair_share(inputs, &groups, overhead)?;
            let files = groups.split_above(share);
            if files > 0 {
                inputs.count(format!(
                    "--group-by auto split {} that would outlast a fair share of the work, {}",
                    counted(files, "file"),
                    self.units(inputs, None).time(share)
                ));
            }
        }
        inputs.auto_names = groups.jobs();
        Ok(Some(Grouping { groups, are_new, are_listed }))
    }

    /// Gives the tests of `--history` their groups. The result knows those groups' whole names.
    pub(super) fn regroup_series(
        &self,
        inputs: &mut Inputs,
        series: &mut Series,
    ) -> Result<Option<Groups>> {
        let grouping = self.grouping(inputs, || series.latest_tests(), series.overhead())?;
        if let Some(Grouping { groups, are_new, are_listed }) = &grouping {
            if *are_new {
                series.regroup(groups);
            }
            if *are_listed {
                series.fit_to(groups);
            }
        }
        series.charge_fixtures(if self.is_auto() {
            Spread::InEachJob
        } else {
            Spread::OverMachines
        });
        Ok(grouping.map(|grouping| grouping.groups))
    }

    /// The same for the tests of `--times`.
    pub(super) fn regroup_recordings(
        &self,
        inputs: &mut Inputs,
        files: &mut [Recording],
    ) -> Result<Option<Groups>> {
        let grouping = self.grouping(inputs, || PastTests::of(files), 0.0)?;
        if let Some(Grouping { groups, are_new, are_listed }) = &grouping {
            if *are_new {
                groups.regroup(files);
            }
            if *are_listed {
                groups.fit_files(files);
            }
        }
        formats::charge_fixtures(files, self.is_auto());
        Ok(grouping.map(|grouping| grouping.groups))
    }

    /// The work of the fastest slot, if all end together. Where the fleet is still to be chosen,
    /// it is taken to be the paper's, or what the deadline needs.
    fn fair_share(&self, inputs: &mut Inputs, groups: &Groups, overhead: f64) -> Result<f64> {
        let workload = Workload::recorded(groups.times().map(|time| [time]), 0.0)?;
        let work = workload.expected_total();
        let cost = self.machine_cost.unwrap_or(if self.has_cost() { 0.0 } else { 1.0 });
        let supply = self.supply(inputs, cost)?;
        let terms = self.terms(&supply, overhead);
        let problem = Problem::new(workload, supply, terms)?;
        let share_on =
            |fleet: Fleet| work * fleet.machines().fastest() / fleet.machines().total_speed();
        // The slots of a price list's machines are not known before its types are chosen.
        let cap = self.max_machines.filter(|_| self.prices.is_none());
        let least = cap.map_or(0.0, |cap| work / cap as f64 / self.slots.unwrap_or(1) as f64);
        Ok(match (self.fleet_in(&problem)?, problem.catalog(), self.deadline) {
            (Some(fleet), ..) => share_on(fleet),
            (None, Some(all), _) if self.command == Command::Schedule => {
                share_on(problem.fleet_from(0..all.machines().len())?)
            }
            (None, ..) if self.command == Command::Schedule => {
                inputs.note("without --machines, --group-by auto keeps every file whole".into());
                f64::INFINITY
            }
            (None, _, Some(deadline)) if self.command == Command::Plan => {
                least.max(SHARE_OF_DEADLINE * (deadline - terms.startup))
            }
            (None, ..) => acquire::heuristic(&problem).map_or(least, share_on),
        })
    }
}
