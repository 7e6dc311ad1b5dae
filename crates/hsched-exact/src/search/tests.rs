//! Each method alone against brute force, with no good schedule to hide an unsound rule.

use hsched_core::Machines;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::branch::Branch;
use super::loads::Lister;
use super::{Bracket, Instance, Outcome, Time, cover, dive, pool, resplit, runs};
use crate::Budget;
use crate::bounds::{PatternLp, Prices, Verdict, from_sums};
use crate::budget::Meter;

struct Case {
    instance: Instance,
    optimum: Time,
    rng: Pcg64Mcg,
}

/// Ties, narrow ranges and sizes near the limit, on identical and uniform machines.
fn cases() -> impl Iterator<Item = Case> {
    const RANGES: [(u64, u64); 5] = [(1, 6), (1, 30), (8, 16), (100, 1_000), (1 << 52, 1 << 58)];
    (0..6_000).map(|seed| {
        let mut rng = Pcg64Mcg::seed_from_u64(seed as u64);
        let ((low, high), fastest) = (RANGES[seed % 5], [1, 2, 7][seed % 3]);
        let (jobs, machines) = (rng.random_range(1..=10), rng.random_range(1..=5));
        let mut times: Vec<f64> = (0..jobs).map(|_| rng.random_range(low..=high) as f64).collect();
        times.sort_by(|a, b| b.total_cmp(a));
        let speeds = (0..machines).map(|_| f64::from(rng.random_range(1..=fastest))).collect();
        let instance = Instance::new(&times, &Machines::uniform(speeds).unwrap());
        assert!(instance.is_exact());
        Case { optimum: brute_force(&instance), instance, rng }
    })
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

fn meter() -> Meter {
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

    fn assert_decides(&self, mut pack: impl FnMut(&[u64]) -> Outcome) {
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

    fn assert_cover_decides(&self, mut lister: Lister) {
        self.assert_decides(|capacities| {
            let menu = lister.menu(&self.instance, capacities, capacities, &mut meter())?;
            menu.map_or(Ok(None), |menu| cover::pack(&self.instance.sizes, menu, &mut meter()))
        });
    }

    fn on_one_machine(&self) -> Vec<usize> {
        vec![0; self.instance.sizes.len()]
    }

    /// The LP after it has been solved for the optimum.
    fn solved_lp(&self) -> PatternLp {
        let mut lp = PatternLp::new(&self.instance, &self.capacities(true), &mut meter()).unwrap();
        assert_eq!(lp.solve(&self.capacities(true), true, &mut meter()), Ok(Verdict::Fits));
        lp
    }
}

#[test]
fn sums_never_pass_the_optimum() {
    cases().for_each(|case| assert!(from_sums(&case.instance) <= case.optimum));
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
fn covering_decides_both_sides_of_the_optimum_at_any_prices() {
    for mut case in cases() {
        let capacity = case.capacities(true)[0];
        let classes = runs(&case.instance.sizes);
        let sizes: Vec<u64> =
            classes.iter().map(|class| case.instance.sizes[class.start]).collect();
        let counts: Vec<usize> = classes.iter().map(|class| class.len()).collect();
        let random = sizes.iter().map(|_| case.rng.random_range(0..4)).collect();
        let random = Prices::new(random, (&sizes, &counts), capacity, &mut meter()).unwrap();
        let sharp = case.solved_lp().prices(capacity, &mut meter()).unwrap();
        case.assert_cover_decides(Lister::default());
        case.assert_cover_decides(Lister::with_prices(random));
        case.assert_cover_decides(Lister::with_prices(sharp));
    }
}

#[test]
fn the_lp_refutes_nearly_every_deadline_that_sums_leave_open() {
    let (mut open, mut refuted) = (0, 0);
    for case in cases().filter(|case| from_sums(&case.instance) < case.optimum) {
        let mut lp = PatternLp::new(&case.instance, &case.capacities(false), &mut meter()).unwrap();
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
        let mut times: Vec<f64> = (0..17).map(|_| f64::from(rng.random_range(low..high))).collect();
        times.sort_by(|a, b| b.total_cmp(a));
        let speeds = (0..4 + seed % 5).map(|_| rng.random_range(2..=2 + seed % 2) as f64).collect();
        let instance = Instance::new(&times, &Machines::uniform(speeds).unwrap());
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
