//! The time and memory of `plan`, and the time of M^LB.

use std::fs;
use std::path::Path;

use anyhow::Result;
use hsched_core::{Catalog, Machine, Problem, Workload};
use hsched_exact::fleets;
use rand::RngExt;
use serde_json::Value;

use super::best_of_three;
use super::command::Hsched;
use crate::markdown::table;

const SUITES: [&str; 3] = ["sbi.test_durations", "pgmpy.test_durations", "sichash-times.txt"];

/// Machines with speeds from 0.5 to 4, whose cost per speed varies by a share of `spread`.
fn random_offers(count: usize, spread: f64) -> Vec<(f64, f64)> {
    let mut rng = hsched_mc::stream(1, 0);
    let offer = |_| {
        let speed: f64 = rng.random_range(0.5..4.0);
        (10.0 * speed * (1.0 + spread * rng.random_range(-1.0..1.0)), speed)
    };
    (0..count).map(offer).collect()
}

/// Three runs of 200,000 tests, and a price list of 20,000 types.
fn write_long_inputs(hsched: &Hsched) -> Result<()> {
    let (mut rng, mut levels) = (hsched_mc::stream(1, 1), Vec::new());
    Workload::drawn("lognormal:1,3".parse()?, "200000".parse()?).draw(&mut rng, &mut levels);
    for run in 1..=3 {
        let test = |(test, level): (usize, &f64)| {
            let name = format!("tests/test_{}.py::test_{test}", test / 40);
            (name, (level * rng.random_range(0.8..1.2)).into())
        };
        let tests = Value::Object(levels.iter().enumerate().map(test).collect());
        hsched.write(&format!("{run}.json"), tests.to_string())?;
    }
    let row = |(index, (cost, speed)): (usize, (f64, f64))| {
        let slots = 1 << (index % 7);
        format!("t{index},{:.5},{slots},{speed:.3}\n", cost * f64::from(slots) / 250.0)
    };
    let rows: String = random_offers(20_000, 0.3).into_iter().enumerate().map(row).collect();
    hsched.write("20000-types.csv", "name,usd_per_hour,slots,speed\n".to_owned() + &rows)
}

pub fn plans(hsched: &Hsched, shared: Option<&Path>) -> Result<String> {
    let rows = random_offers(1_000, 0.3)
        .into_iter()
        .enumerate()
        .map(|(index, (cost, speed))| format!("m{index},{cost:.4},{speed:.4}\n"));
    hsched
        .write("1000-machines.csv", "name,cost,speed\n".to_owned() + &rows.collect::<String>())?;
    let mut lines = Vec::new();
    if let Some(shared) = shared {
        for suite in SUITES {
            hsched.write(suite, fs::read(shared.join("workloads").join(suite))?)?;
            lines.push(format!("plan --times {suite} --machine-cost 5"));
        }
        for file in ["hard/forty-types.csv", "prices/gce.csv"] {
            hsched.write(file.rsplit('/').next().unwrap_or(file), fs::read(shared.join(file))?)?;
        }
        let wide =
            fs::read_to_string(shared.join("hard/wide-gaps.txt"))?.replace("../workloads/", "");
        lines.extend(wide.lines().map(|flags| format!("plan {flags}")));
        lines.push("plan --dist lognormal:400,500 --jobs 3000 --prices gce.csv --billing held --delay-cost 30/h".into());
    }
    lines.extend(
        [1_000, 10_000, 200_000, 1_000_000]
            .map(|jobs| format!("plan --dist lognormal:10,15 --jobs {jobs} --machine-cost 10")),
    );
    lines.push("plan --dist lognormal:10,15 --jobs 10000 --catalog 1000-machines.csv".into());
    lines.push("plan --dist exp:10 --jobs 100 --machine-cost 5 --due 100 --periods 365".into());
    lines.extend(["estimate", "plan"].map(|command| {
        format!("{command} --dist exp:1 --jobs 10000000 --machine-cost 1 --rule list")
    }));
    write_long_inputs(hsched)?;
    for goal in ["", " --machine-cost 1", " --deadline 10m"] {
        lines.push(format!("plan --history 1.json 2.json 3.json{goal}"));
    }
    lines.push(
        "plan --dist lognormal:60,60 --jobs 500 --prices 20000-types.csv --delay-cost 20/h".into(),
    );
    let row = |line: String| -> Result<Vec<String>> {
        let run = hsched.run(&format!("{line} --json"))?;
        let plan: Value = serde_json::from_str(&run.output)?;
        let percent = |share: &Value| share.as_f64().map(|share| format!("{:.3}%", 100.0 * share));
        let parts =
            ["sampling", "schedules", "fleets"].map(|part| percent(&plan["gap_parts"][part]));
        let (gap, parts) = (percent(&plan["gap"]), parts.into_iter().flatten().collect::<Vec<_>>());
        let seconds = format!("{:.2}", run.seconds);
        Ok(vec![
            format!("`{line}`"),
            seconds,
            run.megabytes(),
            gap.unwrap_or_default(),
            parts.join(", "),
        ])
    };
    Ok(table(
        &["command", "seconds", "peak MB", "gap", "sampling, schedules, fleets"],
        lines.into_iter().map(row).collect::<Result<Vec<_>>>()?,
    ))
}

pub fn relaxed_optimum() -> Result<String> {
    let row = |(count, spread, kind): (usize, f64, &str)| -> Result<Vec<String>> {
        let offers = random_offers(count, spread);
        // This much work makes the best subset about half of the catalog.
        let work = 10.0 * (offers.iter().map(|offer| offer.1).sum::<f64>() / 2.0).powi(2);
        let machines = offers.into_iter().map(|(cost, speed)| Machine::new("m", cost, speed));
        let problem = Problem::uniform(
            Workload::recorded([[work]], 0.0)?,
            Catalog::new(machines.collect::<Result<_, _>>()?)?,
        )?;
        let (seconds, _) = best_of_three(|| Ok(fleets::relaxed_optimum(&problem)?))?;
        Ok(vec![format!("{count} machines, {kind}"), format!("{:.1}", 1e3 * seconds)])
    };
    let hardest = "cost proportional to speed, so that no subset is pruned";
    let cases =
        [(30, 0.3, "random"), (30, 0.0, hardest), (40, 0.0, hardest), (1_000, 0.3, "random")];
    Ok(table(&["M^LB of a catalog", "ms"], cases.into_iter().map(row).collect::<Result<Vec<_>>>()?))
}
