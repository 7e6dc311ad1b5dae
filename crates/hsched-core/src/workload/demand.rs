//! What a workload's jobs need beyond one slot each.

use std::collections::HashMap;
use std::sync::Arc;

use super::Workload;
use crate::{Error, JobCount, Law, Needs, Parts, Result, Room};

/// The jobs that need the same.
#[derive(Debug, Clone)]
struct Shape {
    needs: Needs,
    /// Of the first such job.
    name: Arc<str>,
    /// Their expected number and their expected total time, in one scenario.
    jobs: f64,
    time: f64,
}

/// The needs of the jobs of every scenario.
#[derive(Debug)]
pub struct Demand {
    shapes: Vec<Shape>,
    /// For each shape.
    parts: Vec<Parts>,
    /// The shapes that no other outdoes in everything. A fleet that holds these holds all.
    hardest: Vec<usize>,
    expected: [f64; 3],
    origin: Arc<Origin>,
}

#[derive(Debug)]
struct Origin {
    /// Each job's shape: in each run that a new batch is made from, or else in the one list of jobs.
    shapes: Vec<Vec<u32>>,
    /// How often a scenario can hold a job of each of those lists.
    repeats: Vec<usize>,
    /// If jobs are drawn from that list: its times, ascending.
    urn: Option<Vec<f64>>,
    /// The same jobs if each took one slot.
    plain: Workload,
}

impl Workload {
    /// The same jobs, each with its needs: recorded or forecast ones, or a table's columns.
    ///
    /// ```
    /// use hsched_core::{Needs, Workload};
    ///
    /// let needs = [Needs::new(8, 32.0, 0, 1)?, Needs::ONE_SLOT];
    /// assert!(Workload::recorded([[60.0], [10.0]], 0.0)?.with_needs(&needs)?.has_needs());
    /// # Ok::<(), hsched_core::Error>(())
    /// ```
    pub fn with_needs(&self, needs: &[Needs]) -> Result<Self> {
        self.with_named_needs(needs, &[])
    }

    /// Whether any job needs more than one slot.
    pub fn has_needs(&self) -> bool {
        self.1.is_some()
    }
}

#[doc(hidden)]
impl Workload {
    /// Messages call the jobs by these names, or else by their numbers.
    pub fn with_named_needs(&self, needs: &[Needs], names: &[String]) -> Result<Self> {
        if self.law().is_some() || self.is_new_batch() || needs.len() != self.most_jobs() {
            return Err(Error::Invalid(
                "needs are for jobs that can be told apart, one for each".into(),
            ));
        }
        if needs.iter().all(|&needs| needs == Needs::ONE_SLOT) {
            return Ok(self.without_needs());
        }
        let name = |job: usize| names.get(job).cloned().unwrap_or_else(|| (job + 1).to_string());
        let means = self.mean_times(needs.len());
        let of_job = |(job, mean): (usize, f64)| (needs[job], 1.0, mean);
        let jobs = vec![means.into_iter().enumerate().map(of_job).collect()];
        Ok(self.demanding(jobs, |_, job| name(job), (vec![1], None, self.without_needs())))
    }

    /// So many jobs, each of which is one of these with its time and its needs.
    pub fn drawn_from(mut jobs: Vec<(f64, Needs, &str)>, count: JobCount) -> Result<Self> {
        let (most, share) = (count.most(), count.mean() / jobs.len() as f64);
        let plain =
            Self::drawn(Law::recorded(&Vec::from_iter(jobs.iter().map(|job| job.0)))?, count);
        jobs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let of_jobs =
            vec![jobs.iter().map(|&(time, needs, _)| (needs, share, share * time)).collect()];
        let urn = jobs.iter().map(|job| job.0).collect();
        Ok(plain.demanding(
            of_jobs,
            |_, job| jobs[job].2.into(),
            (vec![most], Some(urn), plain.clone()),
        ))
    }

    /// A new batch whose rows are made from runs with these needs.
    pub(crate) fn with_needs_of_runs(
        &self,
        runs: &[Vec<Needs>],
        name: impl Fn(usize, usize) -> String,
        plain: Self,
    ) -> Self {
        let table = self.table().expect("a new batch is a table");
        let unused = |run: &Vec<Needs>| run.iter().map(|&needs| (needs, 0.0, 0.0)).collect();
        let (mut jobs, mut repeats): (Vec<Vec<_>>, _) =
            (runs.iter().map(unused).collect(), vec![0; runs.len()]);
        for row in 0..table.rows() {
            let (run, chance) = (table.pattern(row), table.chance(row));
            repeats[run] = table.jobs(row).div_ceil(runs[run].len().max(1)).max(repeats[run]);
            for (job, time) in table.times(row).enumerate() {
                let own = &mut jobs[run][table.place(row, job)];
                (own.1, own.2) = (own.1 + chance, own.2 + chance * time);
            }
        }
        self.demanding(jobs, name, (repeats, None, plain))
    }

    /// Each job comes with its expected number and time in one scenario.
    fn demanding(
        &self,
        lists: Vec<Vec<(Needs, f64, f64)>>,
        name: impl Fn(usize, usize) -> String,
        (repeats, urn, plain): (Vec<usize>, Option<Vec<f64>>, Self),
    ) -> Self {
        let (mut shapes, mut places, mut of_jobs) =
            (Vec::<Shape>::new(), HashMap::new(), Vec::new());
        for (list, jobs) in lists.into_iter().enumerate() {
            let place = |(job, (needs, jobs, time)): (usize, (Needs, f64, f64))| {
                let key = (needs.slots(), needs.memory().to_bits(), needs.gpus(), needs.nodes());
                let place = *places.entry(key).or_insert_with(|| {
                    shapes.push(Shape {
                        needs,
                        name: name(list, job).into(),
                        jobs: 0.0,
                        time: 0.0,
                    });
                    shapes.len() - 1
                });
                (shapes[place].jobs, shapes[place].time) =
                    (shapes[place].jobs + jobs, shapes[place].time + time);
                place as u32
            };
            of_jobs.push(jobs.into_iter().enumerate().map(place).collect());
        }
        self.of_shapes(shapes, Arc::new(Origin { shapes: of_jobs, repeats, urn, plain }))
    }

    fn of_shapes(&self, shapes: Vec<Shape>, origin: Arc<Origin>) -> Self {
        if shapes.iter().all(|shape| shape.needs == Needs::ONE_SLOT) {
            return origin.plain.clone();
        }
        let parts: Vec<Parts> = shapes.iter().map(|shape| shape.needs.parts()).collect();
        let (mut order, mut hardest) = (Vec::from_iter(0..parts.len()), Vec::<usize>::new());
        order.sort_by_key(|&shape| std::cmp::Reverse((parts[shape].each.0, parts[shape].count)));
        for shape in order {
            let outdoes = |&other: &usize| {
                parts[other].count >= parts[shape].count
                    && parts[other].each.covers(&parts[shape].each)
            };
            hardest.extend((!hardest.iter().any(outdoes)).then_some(shape));
        }
        let mut expected = [0.0; 3];
        shapes
            .iter()
            .zip(&parts)
            .for_each(|(shape, parts)| parts.add_to(&mut expected, shape.time));
        Self(self.0.clone(), Some(Arc::new(Demand { shapes, parts, hardest, expected, origin })))
    }

    /// The same jobs with each one's needs changed.
    pub fn needing(&self, change: impl Fn(Needs) -> Needs) -> Self {
        let Some(demand) = &self.1 else { return self.clone() };
        let changed = |shape: &Shape| Shape { needs: change(shape.needs), ..shape.clone() };
        self.of_shapes(demand.shapes.iter().map(changed).collect(), demand.origin.clone())
    }

    pub fn without_needs(&self) -> Self {
        self.demand().map_or(self, |demand| &demand.origin.plain).clone()
    }

    pub fn demand(&self) -> Option<&Demand> {
        self.1.as_deref()
    }

    /// The expected slot-time, which is the total work if each job takes one slot.
    pub fn expected_work(&self) -> f64 {
        self.demand().map_or(self.expected_total(), |demand| demand.expected[0])
    }

    /// The most parts of jobs in one scenario, and the most slots that they need in all.
    pub fn most_parts_and_slots(&self) -> [usize; 2] {
        let Some(Demand { parts, origin, .. }) = self.demand() else {
            return [self.most_jobs(); 2];
        };
        let sizes: [fn(&Parts) -> u64; 2] = [|parts| parts.count, |parts| parts.total().0[0]];
        sizes.map(|size| {
            let total = |list: &Vec<u32>| {
                list.iter().map(|&shape| size(&parts[shape as usize]) as usize).sum::<usize>()
            };
            let totals = origin
                .shapes
                .iter()
                .zip(&origin.repeats)
                .map(|(list, &repeats)| total(list).saturating_mul(repeats));
            let largest = parts.iter().map(size).max().unwrap_or(1) as usize;
            totals.max().unwrap_or(0).min(largest.saturating_mul(self.most_jobs()))
        })
    }

    /// The needs of the jobs with these times, or nothing if each takes one slot. `row` is the
    /// scenario's in a table; for drawn jobs it picks among the recorded ones of equal time.
    pub fn needs_in(&self, row: usize, times: &[f64]) -> Vec<Needs> {
        self.of_each_job(row, times, |demand, shape, _| demand.shapes[shape].needs)
    }

    /// The same as each job's time and parts.
    pub fn parts_in(&self, row: usize, times: &[f64]) -> Vec<(f64, Parts)> {
        self.of_each_job(row, times, |demand, shape, time| (time, demand.parts[shape]))
    }

    fn of_each_job<T>(
        &self,
        row: usize,
        times: &[f64],
        value: impl Fn(&Demand, usize, f64) -> T,
    ) -> Vec<T> {
        let Some(demand) = self.demand() else { return Vec::new() };
        let (table, mut values) =
            (self.table().filter(|_| self.is_new_batch()), Vec::with_capacity(times.len()));
        let list = &demand.origin.shapes[table.map_or(0, |table| table.pattern(row))];
        for (job, &time) in times.iter().enumerate() {
            let place = match (table, &demand.origin.urn) {
                (Some(table), _) => table.place(row, job),
                (_, Some(urn)) => {
                    let first = urn.partition_point(|&other| other < time).min(urn.len() - 1);
                    first
                        + scrambled(row, job)
                            % urn[first..].partition_point(|&other| other <= time).max(1)
                }
                _ => job,
            };
            values.push(value(demand, list[place] as usize, time));
        }
        values
    }
}

/// A number that looks random, by the finaliser of MurmurHash3.
fn scrambled(row: usize, job: usize) -> usize {
    let state = (row as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(job as u64);
    let state = (state ^ state >> 33).wrapping_mul(0xff51_afd7_ed55_8ccd);
    let state = (state ^ state >> 33).wrapping_mul(0xc4ce_b9fe_1a85_ec53);
    ((state ^ state >> 33) >> 32) as usize
}

impl Demand {
    /// For each need: the expected sum over the jobs of its amount times their time.
    pub fn expected(&self) -> [f64; 3] {
        self.expected
    }

    /// Whether any job has some of each need.
    pub fn stated(&self) -> [bool; 3] {
        [0, 1, 2].map(|need| self.hardest().any(|(parts, _)| parts.each.0[need] > 0))
    }

    /// The expected share of the jobs that need several slots.
    pub fn share_of_wide_jobs(&self) -> f64 {
        let jobs = |least: usize| {
            self.shapes
                .iter()
                .filter(|one| one.needs.slots() >= least)
                .map(|one| one.jobs)
                .sum::<f64>()
        };
        jobs(2) / jobs(1)
    }

    /// Whether only the number of free slots matters, and not which machines have them.
    pub fn spans(&self) -> bool {
        self.hardest().all(|(parts, _)| parts.each == Room([1, 0, 0]))
    }

    pub(super) fn is_certain(&self) -> bool {
        self.origin.urn.is_none() && self.origin.shapes.len() == 1
    }

    /// The jobs that are hardest to hold, each with its name.
    pub fn hardest(&self) -> impl Iterator<Item = (Parts, &str)> {
        self.hardest.iter().map(|&shape| (self.parts[shape], &*self.shapes[shape].name))
    }

    /// A guess at the share of such a machine's slots that these jobs can keep busy: like jobs come
    /// together, and those that do not fit at all are left to other machines.
    pub fn usable_share(&self, machine: &Room) -> f64 {
        let (mut work, mut taken) = (0.0, 0.0);
        for (shape, parts) in
            self.shapes.iter().zip(&self.parts).filter(|(_, parts)| machine.covers(&parts.each))
        {
            work += shape.time * parts.total().0[0] as f64;
            taken += shape.time * (parts.count * machine.0[0]) as f64
                / machine.fits(&parts.each, u64::MAX) as f64;
        }
        if self.expected[0] > 0.0 {
            (work / taken * work / self.expected[0]).max(1e-3)
        } else {
            1.0
        }
    }
}
