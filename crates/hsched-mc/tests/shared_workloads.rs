//! Plans for the real workloads in the folder that `HSCHED_SHARED` names.

use std::process::Command;

use serde_json::Value;

fn plan(file: &str, flags: &str) -> Value {
    let path =
        format!("{}/workloads/{file}", std::env::var("HSCHED_SHARED").expect("set HSCHED_SHARED"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_hsched"));
    serde_json::from_slice(
        &command
            .args(["plan", "--json", "--times", &path])
            .args(flags.split(' '))
            .output()
            .unwrap()
            .stdout,
    )
    .unwrap()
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
