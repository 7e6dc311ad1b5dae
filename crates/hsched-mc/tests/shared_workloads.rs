//! Plans for the real workloads and price lists in the folder that `HSCHED_SHARED` names.

use std::process::Command;

use serde_json::Value;

fn shared(path: &str) -> String {
    format!("{}/{path}", std::env::var("HSCHED_SHARED").expect("set HSCHED_SHARED"))
}

fn hsched<'a>(arguments: impl IntoIterator<Item = &'a str>) -> Value {
    let output =
        Command::new(env!("CARGO_BIN_EXE_hsched")).args(arguments).arg("--json").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn plan(file: &str, flags: &str) -> Value {
    let path = shared(&format!("workloads/{file}"));
    hsched(["plan", "--times", &path].into_iter().chain(flags.split(' ')))
}

fn machines_and_cost(choice: &Value) -> (u64, f64) {
    (
        choice["machines"].as_u64().unwrap(),
        (choice["cost"]["mean"].as_f64().unwrap() * 10.0).round() / 10.0,
    )
}

#[test]
#[ignore = "needs the shared data"]
fn recorded_suites_get_their_proved_optima() {
    for (file, recommended, heuristic) in [
        ("sbi.test_durations", (17, 1199.5), (60, 1596.5)),
        ("pgmpy.test_durations", (3, 236.1), (10, 271.8)),
    ] {
        let plan = plan(file, "--machine-cost 5");
        assert_eq!(
            (machines_and_cost(&plan["recommended"]), machines_and_cost(&plan["heuristic"])),
            (recommended, heuristic)
        );
        assert_eq!(plan["gap"], 0.0);
    }
}

#[test]
#[ignore = "needs the shared data"]
fn heavy_tailed_work_needs_half_the_papers_machines() {
    let plan = plan("raxml-webserver-seconds.txt", "--jobs 200 --machine-cost 6588");
    let (recommended, heuristic) =
        (machines_and_cost(&plan["recommended"]), machines_and_cost(&plan["heuristic"]));
    assert!((9..=11).contains(&recommended.0) && (recommended.1 / 425_000.0 - 1.0).abs() < 0.02);
    assert!(heuristic.0 == 20 && (heuristic.1 / 510_000.0 - 1.0).abs() < 0.02);
}

#[test]
#[ignore = "needs the shared data"]
fn priced_fleets_cost_what_enumeration_says() {
    let cases: Value =
        serde_json::from_slice(&std::fs::read(shared("reference/prices.json")).unwrap()).unwrap();
    let list = tempfile::NamedTempFile::new().unwrap();
    let (mut covered, mut tried) = (0, 0);
    for case in cases.as_object().unwrap().values() {
        std::fs::write(&list, case["prices"].as_str().unwrap()).unwrap();
        let texts =
            |value: &Value| -> Vec<String> { serde_json::from_value(value.clone()).unwrap() };
        let (flags, fleets) = (texts(&case["args"]), case["fleets"].as_array().unwrap());
        let run = |command: &[&str]| {
            let prices = ["--prices", list.path().to_str().unwrap()];
            hsched(command.iter().copied().chain(prices).chain(flags.iter().map(String::as_str)))
        };
        let number = |value: &Value| value.as_f64().unwrap();
        for fleet in fleets {
            tried += 1;
            let (names, seed) = (texts(&fleet["fleet"]).join(","), tried.to_string());
            let cost = &run(&[
                "estimate",
                "--fleet",
                &names,
                "--seed",
                &seed,
                "--replications",
                "4000",
            ])["cost"];
            let interval = number(&cost["low"]) - 1e-9..=number(&cost["high"]) + 1e-9;
            covered += usize::from(interval.contains(&number(&fleet["cost"])));
            assert!(interval.end() - interval.start() < 0.05 * interval.end());
        }
        let (plan, best) = (run(&["plan"]), number(&fleets[0]["cost"]));
        let chosen =
            fleets.iter().find(|fleet| fleet["fleet"] == plan["recommended"]["fleet"]).unwrap();
        assert!(number(&chosen["cost"]) <= 1.005 * best, "{chosen}");
        assert!(number(&plan["optimum"]["low"]) <= 1.001 * best);
    }
    assert!(covered * 100 >= tried * 88, "{covered} of {tried}");
}

#[test]
#[ignore = "needs the shared data"]
fn real_price_lists_plan_with_a_small_gap() {
    for list in ["gce", "github-runners"] {
        let flags =
            "plan --dist lognormal:400,500 --jobs 3000 --billing held --delay-cost 30/h --prices";
        let path = shared(&format!("prices/{list}.csv"));
        let gap = hsched(flags.split(' ').chain([&*path]))["gap"].as_f64().unwrap();
        assert!(gap < 0.03, "{list}: {gap}");
    }
}

#[test]
#[ignore = "needs the shared data"]
fn the_hard_plans_have_narrow_gaps() {
    let gap = |line: &str| {
        let is_file = |word: &str| word.ends_with(".csv") || word.starts_with("../");
        let located =
            |word: &str| if is_file(word) { shared(&format!("hard/{word}")) } else { word.into() };
        let words: Vec<String> = line.split(' ').map(located).collect();
        hsched(["plan"].into_iter().chain(words.iter().map(String::as_str)))["gap"]
            .as_f64()
            .unwrap()
    };
    let plans = std::fs::read_to_string(shared("hard/wide-gaps.txt")).unwrap();
    let gaps: Vec<f64> = plans.lines().map(gap).collect();
    let below = |level: f64| gaps.iter().filter(|&&gap| gap < level).count();
    assert!(below(0.02) == 9 && below(0.005) >= 5, "{gaps:?}");
}
