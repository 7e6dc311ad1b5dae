//! The split that `static` fixes.

use hsched_core::{Machines, Runs, Times, Workload, schedule};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

fn mean_end(rows: &[Vec<f64>], machines: &Machines, split: &[usize]) -> f64 {
    let end = |row: &Vec<f64>| {
        hsched_core::Schedule::new(Times::new(row).unwrap(), machines, split.to_vec())
            .unwrap()
            .makespan()
    };
    rows.iter().map(end).sum::<f64>() / rows.len() as f64
}

#[test]
fn every_kind_of_workload_gets_the_swap_that_lpt_misses() {
    let (times, two) = (vec![150.0, 150.0, 100.0, 100.0, 100.0], Machines::identical(2).unwrap());
    let mut runs = Runs::default();
    runs.push(["a", "b", "c", "d", "e"].into_iter().zip(times.clone())).unwrap();
    for workload in [
        runs.forecast(0..1).workload((0..5).map(Some)),
        Workload::recorded(times.iter().map(|&time| [time]), 0.0),
        Workload::recorded(times.iter().map(|&time| [time]), 0.1),
        Workload::scenarios([&times], None),
    ] {
        assert_eq!(
            mean_end(std::slice::from_ref(&times), &two, &workload.unwrap().split(&two).0),
            300.0
        );
    }
}

#[test]
fn a_tables_split_beats_lpt_and_every_exchange_whatever_the_order_of_its_columns() {
    let (rng, mut gains) = (&mut Pcg64Mcg::seed_from_u64(1), 0);
    for _ in 0..200 {
        let (jobs, count) = (rng.random_range(2..9), rng.random_range(2..4));
        let machines =
            Machines::uniform((0..count).map(|_| f64::from(rng.random_range(1..3))).collect())
                .unwrap();
        let rows: Vec<Vec<f64>> = (0..2)
            .map(|_| (0..jobs).map(|_| f64::from(rng.random_range(0..3) * 4 + 1)).collect())
            .collect();
        let own = |rows: &[Vec<f64>]| Workload::scenarios(rows, None).unwrap().split(&machines).0;
        let (split, means) =
            (own(&rows), Workload::scenarios(&rows, None).unwrap().mean_times(jobs));
        let end = mean_end(&rows, &machines, &split);

        let reversed: Vec<Vec<f64>> =
            rows.iter().map(|row| row.iter().rev().copied().collect()).collect();
        assert_eq!(mean_end(&reversed, &machines, &own(&reversed)), end, "{rows:?}");
        for (a, b) in (0..jobs).flat_map(|a| (0..jobs).map(move |b| (a, b))) {
            let (mut swapped, mut moved) = (split.clone(), split.clone());
            swapped.swap(a, b);
            moved[a] = b % count;
            assert!(
                [swapped, moved]
                    .iter()
                    .all(|other| mean_end(&rows, &machines, other) >= end - 1e-9),
                "{rows:?}"
            );
        }
        let lpt = schedule::lpt(Times::new(&means).unwrap(), &machines);
        gains += usize::from(end < mean_end(&rows, &machines, lpt.assignment()) - 1e-9);
    }
    assert!(gains > 40, "{gains}");
}
