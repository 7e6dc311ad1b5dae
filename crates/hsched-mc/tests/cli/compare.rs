//! What `compare` proves, and what it says of the rest.

use crate::Workspace;

#[test]
fn the_schedules_of_few_jobs_are_proved_unless_a_search_is_given() {
    let line = "compare --dist uniform:0,2 --jobs 20 --machine-cost 1 --replications 200";
    let workspace = Workspace::with(&[]);
    let [usual, long, brief] = ["", "--search-work 100000000", "--search-work 1000"]
        .map(|flag| workspace.json(format!("{line} {flag}").trim_end())["optimum"].clone());
    assert_eq!((&usual["proved"], &long["proved"]), (&1.0.into(), &1.0.into()));
    let cost = |choice: &serde_json::Value| choice["cost"]["mean"].as_f64().unwrap();
    assert!((cost(&usual) - cost(&long)).abs() < 1e-7);
    assert!(brief["proved"].as_f64().unwrap() < 0.5);

    let text = workspace.text(&format!("{line} --search-work 1000"));
    let headline = text.lines().next().unwrap().trim_end_matches('.');
    let (low, high) = headline.rsplit_once("cost of ").unwrap().1.split_once(" to ").unwrap();
    assert!((low.parse().unwrap()..high.parse().unwrap()).contains(&cost(&long)), "{text}");
    assert!(text.contains("--search-work"), "{text}");
}

#[test]
fn the_ratios_limits_allow_for_losses_that_the_sample_missed() {
    let workspace = Workspace::with(&[]);
    let compare = |replications: u32, seed: u32| {
        workspace.json(&format!(
            "compare --dist uniform:0,1 --jobs 8 --machine-cost 0.15 --machines 4 --rule multifit \
             --replications {replications} --seed {seed}"
        ))
    };
    let long = compare(50_000, 0)["ratio"].as_f64().unwrap();
    let short: Vec<_> = (1..=12).map(|seed| compare(300, seed)).collect();
    assert!(long > 1.000_001 && short.iter().any(|run| run["ratio"] == 1.0));
    for run in short {
        let high = run["ratio_interval"]["high"].as_f64().unwrap();
        assert!(long <= high && high < 1.002, "{high}");
    }
}

#[test]
#[cfg(feature = "milp")]
fn more_time_is_not_advised_for_the_integer_programs_tolerance() {
    let times = "3.14159265358979\n2.71828182845904\n1.41421356237309\n1.7320508075688\n2.2\n";
    let workspace = Workspace::with(&[("times.txt", times)]);
    let text = workspace.text("schedule times.txt --machines 2 --solver milp");
    assert!(text.contains("tolerance") && !text.contains("--time-limit"), "{text}");
}

const OF_EVERY_KIND: &str = r#"replications = 100
dist = "exp:1"
jobs = 6

[[experiment]]
name = "comparison"
command = "compare"
machine-cost = 0.2
search-work = 1

[[experiment]]
name = "rent"
command = "plan"
machine-cost = 1
due = 2
rent-cost = 1.2

[[experiment]]
name = "by time"
command = "plan"
prices = "prices.csv"
billing = "held"
deadline = [60, 0.001]

[[experiment]]
name = "idle machines"
machines = 9
machine-cost = 1
dist = "pareto:1.5,1"
"#;

#[test]
fn a_batch_has_the_columns_of_the_manual_and_the_figures_of_the_command() {
    let prices = "name,usd_per_hour\nsmall,1\n";
    let workspace = Workspace::with(&[("grid.toml", OF_EVERY_KIND), ("prices.csv", prices)]);
    workspace.text("batch grid.toml --out out");
    let results = workspace.read("out/results.csv");
    let mut lines = results.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let (header, first) = (lines.next().unwrap(), lines.next().unwrap());

    let manual = include_str!("../../../../docs/batches.md");
    let table = manual.split_once("| for | columns |").unwrap().1.split_once("\n\n").unwrap().0;
    for name in table.split('`').skip(1).step_by(2) {
        for part in ["mean", "std_error", "low", "high"] {
            assert!(header.contains(&&*name.replace('*', part)), "{name} is not in {header:?}");
        }
    }

    let single = workspace.json(
        "compare --dist exp:1 --jobs 6 --machine-cost 0.2 --search-work 1 --replications 100",
    );
    for (column, field) in [
        ("loss_first_stage_mean", "/loss/first_stage/mean"),
        ("loss_second_stage_high", "/loss/second_stage/high"),
        ("vss_mean", "/information/vss/mean"),
        ("evpi_mean", "/information/evpi/mean"),
        ("evpi_bound_mean", "/information/evpi_bound/mean"),
        ("variant_machines", "/variant/machines"),
        ("variant_cost_low", "/variant/cost/low"),
        ("optimum_limits_low", "/optimum_limits/low"),
    ] {
        let stored: f64 =
            first[header.iter().position(|&name| name == column).unwrap()].parse().unwrap();
        let shown = single.pointer(field).unwrap().as_f64().unwrap();
        assert!((stored - shown).abs() < 1e-12, "{column}");
    }
}
