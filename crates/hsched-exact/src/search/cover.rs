//! Bin completion as an exact cover: choose one whole load after another from the list of all
//! possible loads, always for the job or the machine that has the fewest left.

use super::loads::{Jobs, Kind, Load, Menu, Unused};
use super::{Outcome, runs};
use crate::budget::{GaveUp, Meter};

pub(super) const MOST_JOBS: usize = Jobs::BITS as usize;
/// The most loads on all levels together, at 48 bytes each.
const MOST_STACKED: usize = 1 << 20;

/// Packs the jobs or proves that they do not fit.
pub(super) fn pack(sizes: &[u64], menu: Menu, meter: &mut Meter) -> Outcome {
    let Menu { kinds, spare, loads } = menu;
    let (equals, assignment) = (Vec::new(), vec![0; sizes.len()]);
    let mut search = Search { loads, equals, firsts: 0, kinds, assignment, meter };
    for run in runs(sizes) {
        search.firsts |= 1 << run.start;
        search.equals.resize(run.end, first_jobs(run.len()) << run.start);
    }
    Ok(search.cover(first_jobs(sizes.len()), spare, 0)?.then_some(search.assignment))
}

fn first_jobs(count: usize) -> Jobs {
    Jobs::MAX >> (MOST_JOBS - count)
}

fn members(mut jobs: Jobs) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let job = (jobs != 0).then(|| jobs.trailing_zeros() as usize)?;
        jobs &= jobs - 1;
        Some(job)
    })
}

/// What some load must be chosen for.
#[derive(Clone, Copy)]
enum Subject {
    Job(usize),
    Kind(usize),
}

impl Subject {
    fn is_in(self, load: &Load) -> bool {
        match self {
            Self::Job(job) => load.jobs >> job & 1 == 1,
            Self::Kind(kind) => load.kind == kind,
        }
    }
}

struct Search<'a> {
    /// The loads still possible at each level, one level after another.
    loads: Vec<Load>,
    /// For each job, the jobs of its size.
    equals: Vec<Jobs>,
    /// The first job of each size.
    firsts: Jobs,
    /// The machines left of each kind.
    kinds: Vec<Kind>,
    assignment: Vec<usize>,
    meter: &'a mut Meter,
}

impl Search<'_> {
    /// Covers the jobs `left` with the loads from `start` on.
    fn cover(&mut self, left: Jobs, spare: Unused, start: usize) -> Result<bool, GaveUp> {
        if left == 0 {
            return Ok(true);
        }
        let end = self.loads.len();
        let subject = self.scarcest(left, spare, start)?;
        for place in start..end {
            let load = self.loads[place];
            if !subject.is_in(&load) {
                continue;
            }
            self.kinds[load.kind].machines.end -= 1;
            let left = self.assign(load, left);
            let spare = spare.less(load.unused).expect("only affordable loads are kept");
            let affordable = self.loads[start..end].partition_point(|other| other.unused <= spare);
            self.meter.charge(6 + affordable / 4)?;
            for other_place in start..start + affordable {
                let other = &self.loads[other_place];
                // Every packing with an earlier load for this subject has been tried.
                if other.jobs & !left == 0
                    && spare.less(other.unused).is_some()
                    && !self.kinds[other.kind].machines.is_empty()
                    && (other_place >= place || !subject.is_in(other))
                {
                    self.loads.push(*other);
                }
            }
            if self.cover(left, spare, end)? {
                return Ok(true);
            }
            self.loads.truncate(end);
            self.kinds[load.kind].machines.end += 1;
        }
        Ok(false)
    }

    /// Of the jobs left and the machines that cannot stay idle, the one with the fewest loads.
    fn scarcest(&mut self, left: Jobs, spare: Unused, start: usize) -> Result<Subject, GaveUp> {
        let (mut of_job, mut of_kind) = ([0_u32; MOST_JOBS], [0_u32; MOST_JOBS]);
        let mut looked_at = 0;
        for load in &self.loads[start..] {
            of_kind[load.kind] += 1;
            for job in members(load.jobs & self.firsts) {
                of_job[job] += 1;
                looked_at += 1;
            }
        }
        self.meter.charge(12 + looked_at / 3)?;
        if self.loads.len() > MOST_STACKED {
            return Err(GaveUp);
        }
        let needed = |kind: &Kind| !kind.machines.is_empty() && spare.less(kind.idle).is_none();
        let kinds = (0..self.kinds.len()).filter(|&kind| needed(&self.kinds[kind]));
        let kinds = kinds.map(|kind| (of_kind[kind], Subject::Kind(kind)));
        let jobs = members(left & self.firsts).map(|job| (of_job[job], Subject::Job(job)));
        Ok(jobs.chain(kinds).min_by_key(|option| option.0).expect("a job is left").1)
    }

    /// Of equal jobs this takes the last ones left, so that the first ones stand for the rest.
    fn assign(&mut self, load: Load, mut left: Jobs) -> Jobs {
        for member in members(load.jobs) {
            let job = (left & self.equals[member]).ilog2() as usize;
            self.assignment[job] = self.kinds[load.kind].machines.end;
            left &= !(1 << job);
        }
        left
    }
}
