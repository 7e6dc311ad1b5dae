//! Batches: threads, memory and large grids.

use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::Result;

use super::command::{Hsched, Run};
use crate::markdown::table;

fn experiment(jobs: &str, rest: &str) -> String {
    format!("[[experiment]]\ndist = 'exp:1'\nrule = 'list'\njobs = {jobs}\n{rest}\n")
}

pub fn batches(hsched: &Hsched) -> Result<String> {
    let folders = AtomicUsize::new(0);
    let run = |spec: &str, threads: usize| -> Result<Run> {
        let number = folders.fetch_add(1, Ordering::Relaxed);
        hsched.write(&format!("{number}.toml"), spec)?;
        hsched.run(&format!("batch {number}.toml --out {number} --threads {threads}"))
    };
    // What the hardware itself gives: two processes of one thread that share nothing.
    let side_by_side = |spec: &str| -> Result<f64> {
        let (first, second) = rayon::join(|| run(spec, 1), || run(spec, 1));
        Ok((first?.seconds + second?.seconds) / 2.0)
    };
    let axis = format!("{:?}", (101..=200).collect::<Vec<_>>());
    let grid = experiment(
        &axis,
        &format!(
            "machines = {:?}\nmachine-cost = 1\nreplications = 1000",
            (1..=100).collect::<Vec<_>>()
        ),
    );
    let cell = experiment("1000", "machine-cost = 1\nreplications = 1000000");
    let mut scaling = Vec::new();
    for (what, spec) in [
        ("one cell: 1,000,000 replications of 1,000 jobs", cell),
        ("10,000 cells: 1,000 replications of 101 to 200 jobs", grid),
    ] {
        let (mut one, mut two) = (run(&spec, 1)?, run(&spec, 2)?);
        let mut pair = side_by_side(&spec)?;
        // In turns, so that a slow spell of the machine does not fall on one side.
        for _ in 0..2 {
            one.seconds = one.seconds.min(run(&spec, 1)?.seconds);
            two.seconds = two.seconds.min(run(&spec, 2)?.seconds);
            pair = pair.min(side_by_side(&spec)?);
        }
        let figures =
            [one.seconds, two.seconds, one.seconds / two.seconds, 2.0 * one.seconds / pair]
                .map(|figure| format!("{figure:.2}"));
        scaling.push([&[what.to_owned()][..], &figures, &[two.megabytes()]].concat());
    }
    let mut memory = Vec::new();
    for power in 6..=8 {
        let two =
            run(&experiment("20", &format!("machine-cost = 1\nreplications = 1e{power}")), 2)?;
        memory.push(vec![format!("10^{power}"), format!("{:.2}", two.seconds), two.megabytes()]);
    }
    Ok(format!(
        "{}\n{}",
        table(
            &[
                "batch",
                "one thread, s",
                "two threads, s",
                "speed-up",
                "two separate processes give",
                "peak MB"
            ],
            scaling
        ),
        table(&["replications of 20 jobs", "two threads, s", "peak MB"], memory)
    ))
}
