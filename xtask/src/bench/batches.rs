//! Batches: threads, memory and large grids.

use anyhow::Result;

use super::command::{Hsched, Run};
use crate::markdown::table;

fn experiment(jobs: &str, rest: &str) -> String {
    format!("[[experiment]]\ndist = 'exp:1'\nrule = 'list'\njobs = {jobs}\n{rest}\n")
}

pub fn batches(hsched: &Hsched) -> Result<String> {
    let mut folders = 0..;
    let mut run = |spec: &str, threads: usize| -> Result<Run> {
        hsched.write("spec.toml", spec)?;
        hsched.run(&format!(
            "batch spec.toml --out out{} --threads {threads}",
            folders.next().unwrap_or(0)
        ))
    };
    let axis = format!("{:?}", (101..=200).collect::<Vec<_>>());
    let grid = experiment(
        &axis,
        &format!(
            "machines = {:?}\nmachine-cost = 1\nreplications = 2000",
            (1..=100).collect::<Vec<_>>()
        ),
    );
    let cell = experiment("1000", "machine-cost = 1\nreplications = 2000000");
    let mut scaling = Vec::new();
    for (what, spec) in [
        ("one cell: 2,000,000 replications of 1,000 jobs", cell),
        ("10,000 cells: 2,000 replications of 101 to 200 jobs", grid),
    ] {
        let (one, two) = (run(&spec, 1)?, run(&spec, 2)?);
        let figures = [one.seconds, two.seconds, one.seconds / two.seconds]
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
        table(&["batch", "one thread, s", "two threads, s", "speed-up", "peak MB"], scaling),
        table(&["replications of 20 jobs", "two threads, s", "peak MB"], memory)
    ))
}
