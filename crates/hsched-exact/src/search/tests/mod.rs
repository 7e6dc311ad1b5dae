//! Each method alone against brute force, with no good schedule to hide an unsound rule.

mod lists;
mod patterns;

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use hsched_core::Machines;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub(super) use self::lists::plain_menu;
use super::branch::Branch;
use super::{Bracket, Instance, Outcome, Time, dive, longest, pool, rematch, resplit, settle};
use crate::Budget;
use crate::bounds::{PatternLp, Verdict, from_rounding, from_sums};
use crate::budget::Meter;

#[derive(Clone)]
pub(super) struct Case {
    pub(super) instance: Instance,
    optimum: Time,
    rng: Pcg64Mcg,
}

/// Ties, narrow ranges and sizes near the limit, on identical and uniform machines.
pub(super) fn cases() -> impl Iterator<Item = Case> {
    static CASES: LazyLock<Vec<Case>> =
        LazyLock::new(|| (0..6_000).map(|seed| random_case(seed, 1..=10, 1..=5)).collect());
    CASES.iter().cloned()
}

/// Cases with enough loads for the rules that only long lists reach.
pub(super) fn larger_cases() -> impl Iterator<Item = Case> {
    static CASES: LazyLock<Vec<Case>> =
        LazyLock::new(|| (0..150).map(|seed| random_case(seed, 12..=13, 4..=7)).collect());
    CASES.iter().cloned()
}

fn random_case(seed: usize, jobs: RangeInclusive<usize>, machines: RangeInclusive<usize>) -> Case {
    const RANGES: [(u64, u64); 5] = [(1, 6), (1, 30), (8, 16), (100, 1_000), (1 << 52, 1 << 58)];
    let mut rng = Pcg64Mcg::seed_from_u64(seed as u64);
    let ((low, high), fastest) = (RANGES[seed % 5], [1, 2, 7][seed % 3]);
    let (jobs, machines) = (rng.random_range(jobs), rng.random_range(machines));
    let times = (0..jobs).map(|_| rng.random_range(low..=high) as f64).collect();
    let speeds = (0..machines).map(|_| f64::from(rng.random_range(1..=fastest))).collect();
    let instance = exact_instance(times, speeds);
    Case { optimum: brute_force(&instance), instance, rng }
}

fn exact_instance(mut times: Vec<f64>, speeds: Vec<f64>) -> Instance {
    times.sort_by(|a, b| b.total_cmp(a));
    let instance = Instance::new(&times, &Machines::uniform(speeds).unwrap());
    assert!(instance.is_exact());
    instance
}

/// The best makespan of every set of jobs on the first machines, one machine after another.
fn brute_force(Instance { sizes, speeds, .. }: &Instance) -> Time {
    let sets = 0..1_usize << sizes.len();
    let work =
        |set: usize| (0..sizes.len()).filter(|job| set >> job & 1 == 1).map(|job| sizes[job]).sum();
    let work: Vec<u64> = sets.clone().map(work).collect();
    let mut best: Vec<Time> = work.iter().map(|&work| Time { work, speed: speeds[0] }).collect();
    for &speed in &speeds[1..] {
        for set in sets.clone().rev() {
            let mut part = set;
            while part > 0 {
                best[set] = best[set].min(best[set ^ part].max(Time { work: work[part], speed }));
                part = (part - 1) & set;
            }
        }
    }
    best[best.len() - 1]
}

pub(super) fn meter() -> Meter {
    Meter::new(Budget::work(10_000_000))
}

impl Case {
    /// Capacities that the optimum just fits, or just misses.
    fn capacities(&self, fit: bool) -> Vec<u64> {
        self.instance.speeds.iter().map(|&speed| self.optimum.capacity(speed, !fit)).collect()
    }

    fn assert_fits(&self, packing: &[usize]) {
        assert_eq!(packing.len(), self.instance.sizes.len());
        assert_eq!(self.instance.ends(self.instance.loads(packing)).max(), Some(self.optimum));
    }

    pub(super) fn assert_decides(&self, mut pack: impl FnMut(&[u64]) -> Outcome) {
        // In this order a cache is first outgrown and then reused.
        for fit in [false, true, false] {
            let packing = pack(&self.capacities(fit)).unwrap();
            assert_eq!(
                packing.is_some(),
                fit,
                "{:?} {:?}",
                self.instance.sizes,
                self.instance.speeds
            );
            packing.inspect(|packing| self.assert_fits(packing));
        }
    }

    fn on_one_machine(&self) -> Vec<usize> {
        vec![0; self.instance.sizes.len()]
    }

    /// The LP after it has been solved for the optimum.
    fn solved_lp(&self) -> PatternLp {
        let mut lp =
            PatternLp::new(&self.instance, &self.capacities(true), usize::MAX, &mut meter())
                .unwrap();
        assert_eq!(lp.solve(&self.capacities(true), true, &mut meter()), Ok(Verdict::Fits));
        lp
    }
}

#[test]
fn sums_never_pass_the_optimum() {
    cases().for_each(|case| assert!(from_sums(&case.instance) <= case.optimum));
}

#[test]
fn rounding_never_passes_the_optimum_and_often_passes_the_sums() {
    let (mut open, mut raised) = (0, 0);
    for Case { instance, optimum, .. } in cases().chain(larger_cases()) {
        let sums = from_sums(&instance);
        let bound = from_rounding(&instance, sums);
        assert!(sums <= bound && bound <= optimum, "{:?} {:?}", instance.sizes, instance.speeds);
        open += u32::from(sums < optimum);
        raised += u32::from(sums < bound);
    }
    assert!(raised > open / 2, "{raised} of {open}");
}

#[test]
fn the_longest_jobs_alone_give_their_own_optimum_as_a_bound() {
    for case in cases().chain(larger_cases()).filter(|case| case.instance.sizes.len() >= 3) {
        let (count, sums) = (case.instance.sizes.len() / 3, from_sums(&case.instance));
        let slowest = vec![case.instance.speeds.len() - 1; case.instance.sizes.len()];
        let mut bracket = Bracket::new(&case.instance, slowest);
        longest::narrow(&mut bracket, count, &mut Branch::default(), &mut meter());
        assert_eq!(bracket.bound(), sums.max(brute_force(&case.instance.longest(count))));
        assert!(bracket.bound() <= case.optimum && case.optimum <= bracket.makespan());
    }
}

#[test]
fn branching_decides_both_sides_of_the_optimum() {
    let mut branch = Branch::default();
    for case in cases() {
        case.assert_decides(|capacities| {
            branch.pack(&case.instance.sizes, capacities, &mut meter())
        });
    }
}

#[test]
fn the_lp_refutes_nearly_every_deadline_that_sums_leave_open() {
    let (mut open, mut refuted) = (0, 0);
    for case in cases().filter(|case| from_sums(&case.instance) < case.optimum) {
        let mut lp =
            PatternLp::new(&case.instance, &case.capacities(false), usize::MAX, &mut meter())
                .unwrap();
        open += 1;
        refuted += u32::from(
            lp.solve(&case.capacities(false), false, &mut meter()) == Ok(Verdict::Refuted),
        );
        assert_eq!(lp.solve(&case.capacities(true), false, &mut meter()), Ok(Verdict::Fits));
    }
    assert!(open > 1_000 && refuted > open * 9 / 10, "{refuted} of {open}");
}

/// Checks every packing that a heuristic finds at the optimum, and that it finds nearly all.
fn assert_usually_packs(mut pack: impl FnMut(&mut Case) -> Option<Vec<usize>>) {
    let (mut tried, mut found) = (0, 0);
    for mut case in cases().filter(|case| case.instance.speeds.len() > 2) {
        tried += 1;
        found += u32::from(pack(&mut case).inspect(|packing| case.assert_fits(packing)).is_some());
    }
    assert!(found > tried * 9 / 10, "{found} of {tried}");
}

#[test]
fn diving_usually_packs_at_the_optimum() {
    assert_usually_packs(|case| {
        dive::pack(&mut case.solved_lp(), &case.capacities(true), &mut meter())
    });
}

#[test]
fn the_pool_usually_packs_at_the_optimum() {
    assert_usually_packs(|case| {
        let (capacities, start) = (case.capacities(true), case.on_one_machine());
        let mut meter = Meter::new(Budget::work(100_000));
        pool::pack(&case.instance.sizes, &capacities, &start, &mut case.rng, &mut meter)
    });
}

#[test]
fn rematching_usually_finds_the_optimum() {
    assert_usually_packs(|case| {
        let mut bracket = Bracket::new(&case.instance, case.on_one_machine());
        let mut meter = Meter::new(Budget::work(5_000));
        rematch::improve(&mut bracket, &mut 0, &mut case.rng, &mut meter);
        (bracket.makespan() == case.optimum).then(|| bracket.best().to_vec())
    });
}

#[test]
fn settling_is_exact_on_two_identical_machines_with_six_jobs_each() {
    for seed in 0..300 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let times = (0..12).map(|_| f64::from(rng.random_range(1..200))).collect();
        let instance = exact_instance(times, vec![1.0; 2]);
        let mut bracket = Bracket::new(&instance, (0..12).map(|job| job % 2).collect());
        settle::improve(&mut bracket, &mut meter());
        assert_eq!(bracket.makespan(), brute_force(&instance), "seed {seed}");
    }
}

#[test]
fn resplitting_is_exact_on_two_identical_machines() {
    for mut case in cases().filter(|case| case.instance.speeds == [1, 1]) {
        let mut bracket = Bracket::new(&case.instance, case.on_one_machine());
        resplit::improve(&mut bracket, &mut case.rng, &mut meter());
        assert_eq!(bracket.makespan(), case.optimum);
    }
}

#[test]
fn raising_stops_at_the_first_deadline_that_passes() {
    for case in cases() {
        let mut bracket = Bracket::new(&case.instance, case.on_one_machine());
        let fitting = case.capacities(true);
        let total = case.instance.total;
        bracket.raise(&mut meter(), |tried| {
            tried.iter().zip(&fitting).any(|(&a, &b)| a < b.min(total))
        });
        assert_eq!(bracket.bound(), case.optimum);
    }
}

#[test]
fn the_portfolio_agrees_with_branching_alone_beyond_brute_force() {
    for seed in 0..300 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let (low, high) = [(20, 60), (300, 1_000), (1, 1_000_000)][seed as usize % 3];
        let times = (0..17).map(|_| f64::from(rng.random_range(low..high))).collect();
        let speeds = (0..4 + seed % 5).map(|_| rng.random_range(2..=2 + seed % 2) as f64).collect();
        let instance = exact_instance(times, speeds);
        let (mut bracket, mut branch) = (Bracket::new(&instance, vec![0; 17]), Branch::default());
        let mut meter = Meter::new(Budget::default());
        super::close(&mut bracket, &mut branch, &mut meter);
        assert_eq!(bracket.bound(), bracket.makespan(), "seed {seed}");
        let case = Case { optimum: bracket.makespan(), instance, rng };
        meter.allow(u64::MAX);
        assert_eq!(
            branch.pack(&case.instance.sizes, &case.capacities(false), &mut meter),
            Ok(None)
        );
    }
}
