//! What runners and clusters really write, through the command.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::batch::contents;
use crate::{Workspace, assert_close};

fn samples(kind: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/inputs").join(kind)
}

fn with_samples(kind: &str) -> Workspace {
    let workspace = Workspace::with(&[]);
    for (file, bytes) in contents(&samples(kind)) {
        let path = workspace.path(file.to_str().unwrap());
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    workspace
}

fn warnings(workspace: &Workspace, line: &str) -> String {
    let remarks = String::from_utf8(workspace.run(line).stderr).unwrap();
    assert!(!remarks.contains("error:"), "{line}: {remarks}");
    remarks.lines().filter(|line| line.starts_with("warning:")).collect()
}

/// A case has the `args` of `schedule`, and any of `jobs`, `total`, `times` and `machines`, which
/// hold to 0.1%. Or it has a whole `command`, and the least and the most of some JSON `values`.
/// Either may have `warns`, `refused`, `or_refused`, and a word that the remark `says`.
pub fn check_cases(kind: &str) {
    let workspace = with_samples(kind);
    let cases: Vec<Value> = serde_json::from_str(&workspace.read("cases.json")).unwrap();
    for case in cases {
        let args = case["args"].as_str().or(case["command"].as_str()).unwrap();
        let fleet = if args.contains("--catalog") { "" } else { "--machines 1" };
        let line = case["command"]
            .as_str()
            .map_or(format!("schedule {args} {fleet} --rule list"), str::to_owned);
        let says = case["says"].as_str().unwrap_or_default();
        let output = workspace.run(&format!("{line} --json"));
        let remarks = String::from_utf8_lossy(&output.stderr);
        if case["refused"] == true || (case["or_refused"] == true && !output.status.success()) {
            workspace.fails(&line, 2, &["error:", says]);
            assert!(!remarks.contains("unexpected argument"), "{args}: {remarks}");
            continue;
        }
        assert!(output.status.success(), "{args}: {remarks}");
        let is_warned =
            remarks.lines().any(|line| line.starts_with("warning:") && line.contains(says));
        assert!(case["warns"] != true || is_warned, "{args}: no warning");
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        if let Some(values) = case["values"].as_object() {
            for (path, range) in values {
                let found = path.split('.').fold(&answer, |part, key| &part[key]).as_f64();
                assert!(
                    (range[0].as_f64()..=range[1].as_f64()).contains(&found),
                    "{args}: {found:?}"
                );
            }
            continue;
        }
        let jobs = answer["jobs"].as_array().unwrap();
        let time = |job: &Value| job["time"].as_f64().unwrap();
        let check = |what: &str, found: f64, expected: &Value| {
            let is_close = |expected: f64| (found - expected).abs() <= 1e-3 * expected;
            assert!(expected.as_f64().is_none_or(is_close), "{args}: {what} is {found}");
        };
        check("jobs", jobs.len() as f64, &case["jobs"]);
        check("total", jobs.iter().map(time).sum(), &case["total"]);
        check("machines", answer["machines"].as_f64().unwrap(), &case["machines"]);
        for (name, expected) in case["times"].as_object().into_iter().flatten() {
            check(name, jobs.iter().find(|job| job["name"] == **name).map_or(-1.0, time), expected);
        }
    }
}

#[test]
fn every_runners_case_holds() {
    check_cases("runners");
}

#[test]
fn every_clusters_case_holds() {
    check_cases("clusters");
}

#[test]
fn every_price_lists_case_holds() {
    check_cases("offers");
}

#[test]
fn every_readings_case_holds() {
    check_cases("readings");
}

#[test]
fn a_burstable_type_is_there_only_for_a_fleet_that_names_it() {
    let list = "name,vcpus,usd_per_hour\nt3.nano,2,0.01\nsteady,2,1\n";
    let workspace = Workspace::with(&[("list.csv", list)]);
    let jobs = "--dist const:3600 --jobs 4 --prices list.csv";
    let plan = format!("plan {jobs} --deadline 1h --strict");
    assert_close(&workspace.json(&plan)["recommended"]["bill"]["mean"], 2.0);
    let estimate = format!("estimate {jobs} --fleet t3.nano:2");
    assert_close(&workspace.json(&estimate)["bill"]["mean"], 0.02);
    assert!(warnings(&workspace, &estimate).contains("burstable"));
}

#[test]
fn a_filter_that_leaves_no_job_is_refused() {
    let workspace = Workspace::with(&[("a.csv", "job,time\na,1\n"), ("b.csv", "job,time\nb,7\n")]);
    let line = "schedule a.csv b.csv --machines 1 --jobs-where";
    assert_close(&workspace.json(&format!("{line} job=b"))["makespan"], 7.0);
    workspace.fails(&format!("{line} job=c"), 2, &["--jobs-where leaves no job"]);
}

#[test]
fn todays_list_is_applied_to_a_history_and_may_be_standard_input() {
    let workspace = with_samples("readings");
    let runs = [
        ("go-same-name.xml", "go-same-name-today.txt", "", "TestNew"),
        ("nested-gradle", "nested-today.txt", "--group-by class", "shop.CartTest"),
        (
            "pytest-lowercase-class.xml",
            "pytest-lowercase-today.txt",
            "--group-by file",
            "tests/test_pool.py",
        ),
        (
            "pytest-lowercase-class.xml",
            "pytest-lowercase-today.txt",
            "--group-by auto",
            "tests/test_pool.py",
        ),
    ];
    for (run, names, flags, name) in runs {
        let mut command = workspace.command(&format!(
            "schedule --history {run} {run} --names - {flags} --machines 2 --json"
        ));
        let output = command.stdin(File::open(workspace.path(names)).unwrap()).output().unwrap();
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        let job =
            answer["jobs"].as_array().unwrap().iter().find(|job| job["name"] == name).unwrap();
        assert!((job["time"].as_f64().unwrap() - 41.0).abs() < 2.0, "{run} {flags}: {job}");
    }
}

#[test]
fn the_share_of_the_time_that_matches_no_name_is_told() {
    let workspace = Workspace::with(&[("times.csv", "a,60\nb,30\nc,10\n"), ("today.txt", "a\n")]);
    for source in ["", "--history"] {
        let output =
            workspace.run(&format!("schedule {source} times.csv --names today.txt --machines 1"));
        let remarks = String::from_utf8(output.stderr).unwrap();
        assert!(
            remarks.contains("40% of the recorded time") && remarks.contains("\"b\""),
            "{remarks}"
        );
    }
}

#[test]
fn a_folder_of_another_tools_files_is_refused_by_name() {
    let workspace = with_samples("readings");
    workspace.write("out/results.xml", &workspace.read("results-v3.xml"));
    workspace.write("out/events.json", &workspace.read("events.json"));
    workspace.fails("schedule out --machines 1", 2, &["go test -json"]);
    workspace.write("out/junit.xml", &workspace.read("ctest.xml"));
    assert_close(&workspace.json("schedule out --machines 1")["makespan"], 42.0);
}

#[test]
fn filters_may_hold_commas_and_be_an_axis_of_a_batch() {
    let list = "name,place,os,price\na,\"Ashburn, VA\",linux,3.6\na,\"Ashburn, VA\",windows,9\na,Oslo,linux,7.2\n";
    let grid = "[[experiment]]\ndist = 'const:1000'\njobs = 1\nprices = 'list.csv'\nfleet = 'a'\nprice-column = 'price'\n\
                price-per = 'h'\nwhere = [['place=Ashburn, VA', 'os=linux'], 'place=Oslo']\n";
    let workspace = Workspace::with(&[("list.csv", list), ("grid.toml", grid)]);
    let line = "estimate --dist const:1000 --jobs 1 --prices list.csv --fleet a --price-per h";
    let one = workspace.json(&format!("{line} --where 'place=Ashburn, VA' --where os!=win*"));
    assert_close(&one["bill"]["mean"], 1.0);
    workspace.fails(&format!("{line} --where Oslo"), 2, &["COLUMN=VALUE"]);
    workspace.text("batch grid.toml --out out");
    let results: Value = serde_json::from_str(&workspace.read("out/results.json")).unwrap();
    assert_close(&results["cells"][0]["bill"]["mean"], 1.0);
    assert_close(&results["cells"][1]["bill"]["mean"], 2.0);
}

#[test]
fn the_cost_of_waiting_is_in_the_currency_of_the_machines() {
    let workspace = Workspace::with(&[
        ("cents.csv", "name,cents per hour\na,200\n"),
        ("euros.csv", "name,cost (€),speed\na,2,1\n"),
    ]);
    let line = |flags: &str| format!("estimate --dist const:3600 --jobs 1 {flags}");
    for (delay, cost, warns) in
        [("$30/h", 32.0, false), ("3000¢/h", 3200.0, false), ("30/h", 230.0, true)]
    {
        let line = line(&format!("--prices cents.csv --fleet a --delay-cost {delay}"));
        assert_close(&workspace.json(&line)["cost"]["mean"], cost);
        assert_eq!(warnings(&workspace, &line).contains("cents"), warns);
    }
    for machines in ["--catalog euros.csv --fleet a", "--machine-rate €2/h --machines 1"] {
        workspace.fails(
            &line(&format!("{machines} --delay-cost $30/h")),
            2,
            &["€", "$", "currency"],
        );
        assert_close(
            &workspace.json(&line(&format!("{machines} --delay-cost '30 EUR/h'")))["cost"]["mean"],
            32.0,
        );
    }
}

#[test]
fn the_flag_that_a_warning_advises_ends_it() {
    let advice = [
        ("runners", "hooks-in-suite-time.xml", "--group-by file", 330.0),
        ("runners", "cases-in-ms.xml", "--unit ms", 1.4),
        ("runners", "mocha-absolute.xml --group-by file", "--startup 2", 2.908),
        ("clusters", "pandas-timedelta.xlsx", "--unit d", 108_090.0),
    ];
    for (kind, args, flag, makespan) in advice {
        let (workspace, line) = (with_samples(kind), format!("schedule {args} --machines 1"));
        assert!(warnings(&workspace, &line).contains(flag), "{args}");
        assert_eq!(warnings(&workspace, &format!("{line} {flag}")), "");
        assert_close(&workspace.json(&format!("{line} {flag}"))["makespan"], makespan);
    }
}

#[test]
fn only_names_left_over_on_both_sides_are_a_warning() {
    let workspace = Workspace::with(&[("times.csv", "a.js,90\nb.js,1\nc.js,1\nd.js,1\n")]);
    let warned = |names: &str, source: &str| {
        workspace.write("today.txt", &names.replace(' ', "\n"));
        warnings(&workspace, &format!("schedule {source} times.csv --names today.txt --machines 2"))
    };
    for source in ["", "--history"] {
        let warning = warned("w.js x.js c.js d.js", source);
        assert!(warning.contains("\"w.js\"") && warning.contains("\"a.js\""), "{warning}");
        for names in ["./a.js ./b.js ./c.js ./d.js x y z", "a.js b.js c.js x.js", "b.js"] {
            assert_eq!(warned(names, source), "", "{names}");
        }
    }
    assert!(warned("x.js b.js c.js d.js", "").contains("\"a.js\""));
}

#[test]
fn a_plan_for_a_fixed_split_keeps_a_name_together() {
    let workspace = Workspace::with(&[("times.csv", "a,100\na,100\nb,10\n")]);
    let machines = |rule: &str| {
        let plan =
            workspace.json(&format!("plan --times times.csv --machine-cost 20 --rule {rule}"));
        plan["recommended"]["machines"].clone()
    };
    assert_eq!([machines("static"), machines("optimal")], [1, 2]);
}

#[test]
fn a_run_may_be_a_folder_or_an_archive_and_a_skip_is_no_record() {
    let workspace = with_samples("runners");
    workspace.write("tue/junit.xml", &workspace.read("skip-tue.xml"));
    workspace.write("tue/coverage.xml", "<coverage/>");
    let time = |line: &str| workspace.json(line)["makespan"].as_f64().unwrap();
    assert_eq!(
        time("schedule --history skip-mon.xml tue skip-mon.xml --machines 1"),
        time("schedule --history tue tue tue --machines 1")
    );
    let mut piped = workspace.command("schedule - --machines 1 --json");
    let output = piped.stdin(File::open(workspace.path("artifact.zip")).unwrap()).output().unwrap();
    assert_close(&serde_json::from_slice::<Value>(&output.stdout).unwrap()["makespan"], 70.0);
}

#[test]
fn runs_out_of_order_by_their_timestamps_are_a_warning() {
    let run = |day| {
        format!(
            "<testsuite timestamp='2024-03-0{day}T10:00:00'><testcase name='a' time='1'/></testsuite>"
        )
    };
    let workspace = Workspace::with(&[("1.xml", &run(1)), ("2.xml", &run(2))]);
    assert_eq!(warnings(&workspace, "schedule --history 1.xml 2.xml --machines 1"), "");
    assert!(
        warnings(&workspace, "schedule --history 2.xml 1.xml --machines 1")
            .contains("oldest first")
    );
}

#[test]
fn a_batch_notices_a_change_inside_a_folder() {
    let spec = "[[experiment]]\nname = \"a\"\ntimes = \"run\"\nmachine-cost = 1\nunit = \"ms\"\n";
    let workspace = Workspace::with(&[("grid.toml", spec), ("run/a.csv", "name,time\na,1\n")]);
    workspace.text("batch grid.toml --out out");
    workspace.write("run/b.csv", "name,time\nb,2\n");
    workspace.fails("batch grid.toml --out out", 2, &["run has changed"]);
}

#[test]
fn a_flag_that_changes_nothing_says_so() {
    let workspace =
        Workspace::with(&[("times.txt", "3\n4\n"), ("offers.csv", "name,cost,speed\na,1,1\n")]);
    let drawn = "estimate --dist const:3 --jobs 2 --strict";
    for flag in ["--unit ms", "--sheet a", "--column 2", "--jobs-where a=b", "--span"] {
        let answer = workspace.json(&format!("{drawn} --machines 1 {flag}"));
        let warning = format!("{} changes nothing", flag.split(' ').next().unwrap());
        assert!(answer["warnings"][0].as_str().unwrap().starts_with(&warning), "{answer}");
    }
    for line in [
        &format!("{drawn} --catalog offers.csv --decimal point"),
        "estimate times.txt --machines 1 --unit ms",
    ] {
        assert_eq!(workspace.json(line)["warnings"], serde_json::json!([]), "{line}");
    }
    let answer = workspace.whole_json("schedule times.txt --machines 1 --sheet a --strict");
    assert!(answer["notes"][0].as_str().unwrap().contains("--sheet changes nothing"), "{answer}");
}
