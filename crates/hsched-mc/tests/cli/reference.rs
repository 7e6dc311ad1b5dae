//! Whole problems against answers from brute force in rational arithmetic, and edge cases.

use serde_json::Value;

use crate::{Workspace, assert_close};

/// Each reference case's name, a folder with its catalog, its flags and its answers.
fn cases() -> Vec<(String, Workspace, String, Value)> {
    let all: serde_json::Map<String, Value> =
        serde_json::from_str(include_str!("../data/exact.json")).unwrap();
    let case = |(name, case): (String, Value)| {
        let mut flags: Vec<&str> =
            case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
        let catalog = case["catalog"].as_str();
        flags.extend(catalog.iter().flat_map(|_| ["--catalog", "catalog.csv"]));
        (name, Workspace::with(&[("catalog.csv", catalog.unwrap_or(""))]), flags.join(" "), case)
    };
    all.into_iter().map(case).collect()
}

#[test]
fn compare_reproduces_every_reference_case() {
    for (name, workspace, flags, case) in cases() {
        let result = workspace.json(&format!("compare {flags}"));
        assert_eq!(result["method"], "enumeration", "{name}");
        for (who, cost) in
            [("optimum", "/cost/mean"), ("heuristic", "/cost/mean"), ("relaxation", "/value")]
        {
            let Some(expected) = case.get(who) else { continue };
            let identity = if expected.get("fleet").is_some() { "fleet" } else { "machines" };
            assert_eq!(result[who][identity], expected[identity], "{name} {who}");
            assert_close(result[who].pointer(cost).unwrap(), expected["cost"].as_f64().unwrap());
        }
        match case["guarantee"].as_f64() {
            Some(guarantee) => assert_close(&result["guarantee"], guarantee),
            None => assert!(result["guarantee"].is_null(), "{name}"),
        }
        for (machines, cost) in case["optimal_cost_by_machines"].as_object().into_iter().flatten() {
            let point = &result["curve"][machines.parse::<usize>().unwrap() - 1];
            assert_close(&point["cost"]["mean"], cost.as_f64().unwrap());
            assert_eq!(point["cost"]["std_error"], 0.0);
        }
        let mean = |path: &str| result.pointer(&format!("{path}/mean")).unwrap().as_f64().unwrap();
        assert_close(
            &(mean("/loss/first_stage") + mean("/loss/second_stage")).into(),
            mean("/heuristic/cost") - mean("/optimum/cost"),
        );
    }
}

#[test]
fn plan_finds_every_reference_optimum_by_sampling() {
    for (name, workspace, flags, case) in cases() {
        let result = workspace.json(&format!("plan {flags} --replications 20000"));
        for (who, reference) in [("recommended", "optimum"), ("heuristic", "heuristic")] {
            let Some(expected) = case.get(reference) else { continue };
            let identity = if expected.get("fleet").is_some() { "fleet" } else { "machines" };
            assert_eq!(result[who][identity], expected[identity], "{name} {who}");
            let [mean, error] =
                ["mean", "std_error"].map(|field| result[who]["cost"][field].as_f64().unwrap());
            assert!(
                (mean - expected["cost"].as_f64().unwrap()).abs() < 3.5 * error,
                "{name} {who}"
            );
        }
        let [high, low] = ["/recommended/cost/high", "/optimum/low"]
            .map(|path| result.pointer(path).unwrap().as_f64().unwrap());
        assert_close(&result["gap"], high / low - 1.0);
    }
}

#[test]
fn threads_change_no_byte() {
    let workspace =
        Workspace::with(&[("catalog.csv", "name,cost,speed,count\nslow,1,1,9\nfast,3,2.5,4\n")]);
    for line in [
        "estimate --dist lognormal:2,3 --jobs poisson:90 --machine-cost 1 --rule list --precision 0.002",
        "plan --dist exp:3 --jobs 60 --catalog catalog.csv",
        "plan --dist gamma:2,1 --jobs 12 --machine-cost 1 --due 5 --rent-cost 2 --periods 3",
        "compare --dist exp:1 --jobs 7 --machine-cost 1 --replications 999",
    ] {
        let [one, two, three] =
            [1, 2, 3].map(|threads| workspace.text(&format!("{line} --json --threads {threads}")));
        assert!(one == two && one == three, "{line}");
        assert_ne!(one, workspace.text(&format!("{line} --json --seed 2")));
    }
}

#[test]
fn edge_cases_have_the_right_answers() {
    let workspace = Workspace::with(&[
        ("none.txt", ""),
        ("zeros.txt", "0\n0\n0\n"),
        ("three.txt", "4\n2\n1\n"),
    ]);
    for (flags, machines, cost) in [
        ("--dist exp:1 --jobs 0 --machine-cost 2", 1, 2.0),
        ("--times none.txt --machine-cost 2", 1, 2.0),
        ("--times zeros.txt --noise 0.3 --machine-cost 2", 1, 2.0),
        ("--dist const:0 --jobs 5 --machine-cost 2", 1, 2.0),
        ("--times three.txt --machine-cost 0.001", 2, 4.002),
        ("--times three.txt --machine-cost 100", 1, 107.0),
        ("--times three.txt --machine-cost 0 --max-machines 9", 2, 4.0),
    ] {
        for (command, who) in [("plan", "recommended"), ("compare", "optimum")] {
            let result = workspace.json(&format!("{command} {flags}"));
            assert_eq!(result[who]["machines"], machines, "{command} {flags}");
            assert_close(&result[who]["cost"]["mean"], cost);
            assert!(
                !workspace.text(&format!("{command} {flags} --report page.html")).contains("NaN")
            );
            assert!(!workspace.read("page.html").contains("NaN"), "{command} {flags}");
        }
    }
    for rule in ["list", "lpt", "multifit", "optimal", "static"] {
        for (machines, makespan) in [(1, 7.0), (50, 4.0)] {
            let flags = format!("--machines {machines} --rule {rule}");
            assert_close(
                &workspace.json(&format!("estimate --times three.txt {flags}"))["makespan"]["mean"],
                makespan,
            );
            assert_close(
                &workspace.json(&format!("schedule three.txt {flags}"))["makespan"],
                makespan,
            );
        }
        assert_close(
            &workspace.json(&format!("schedule none.txt --machines 2 --rule {rule}"))["makespan"],
            0.0,
        );
    }
}
