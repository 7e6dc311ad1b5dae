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
