//! Groups that follow today's list, the tests that must stay together, and shared fixtures.

use serde_json::{Value, json};

use crate::Workspace;
use crate::builds::{assert_ends_at, sharded};

/// The plugin's report of a shard. Each file has a module fixture, and tests with these numbers of
/// one second each.
fn shard(session: f64, files: &[(&str, f64, std::ops::Range<u32>)]) -> String {
    let (mut cases, mut took) = (String::new(), session);
    for (file, set_up, numbers) in files {
        took += set_up + numbers.len() as f64;
        for number in numbers.clone() {
            let event =
                if number == numbers.start { format!("setup {set_up}") } else { "use 0".into() };
            let mut properties =
                format!("<property name='hsched-fixture' value='{event} {file}::db'/>");
            if cases.is_empty() {
                properties +=
                    &format!("<property name='hsched-overhead' value='setup {session} ::server'/>");
            }
            cases += &format!(
                "<testcase classname='{file}' name='test_{number}' time='1'><properties>{properties}</properties></testcase>"
            );
        }
    }
    format!("<testsuite name='pytest' time='{took}'>{cases}</testsuite>")
}

fn jobs(workspace: &Workspace, flags: &str) -> Vec<(String, f64)> {
    let job = |job: &Value| (job["name"].as_str().unwrap().into(), job["time"].as_f64().unwrap());
    workspace.json(&format!("schedule {flags}"))["jobs"]
        .as_array()
        .unwrap()
        .iter()
        .map(job)
        .collect()
}

#[test]
fn a_fixture_counts_once_however_many_shards_set_it_up() {
    let workspace = Workspace::with(&[
        ("run/1.xml", &shard(0.0, &[("a", 10.0, 0..2), ("b", 0.0, 0..7)])),
        ("run/2.xml", &shard(0.0, &[("a", 10.0, 2..4), ("c", 0.0, 0..7)])),
    ]);
    for source in ["--history run", "run"] {
        assert_ends_at(&workspace, &format!("{source} --machines 1 --group-by file"), 28.0);
        workspace.text(&format!("schedule {source} --machines 8 --group-by auto --shards out"));
        assert!(sharded(&workspace).contains(&"a.py".into()) && sharded(&workspace).len() == 15);
    }
    // Test by test, every machine is likely to need it.
    assert_ends_at(&workspace, "--history run --machines 2", 19.0);
}

#[test]
fn a_file_is_cut_where_that_pays_with_the_set_up_in_each_piece() {
    let workspace = Workspace::with(&[("run.xml", &shard(0.0, &[("a", 10.0, 0..120)]))]);
    for source in ["--history run.xml", "run.xml"] {
        for (machines, pieces, end) in [(1, 1, 130.0), (2, 2, 70.0), (4, 4, 40.0), (60, 24, 15.0)] {
            let flags = format!("{source} --machines {machines} --group-by auto");
            assert_ends_at(&workspace, &flags, end);
            assert_eq!(jobs(&workspace, &flags).len(), pieces);
        }
        workspace.text(&format!("schedule {source} --machines 4 --group-by auto --shards out"));
        assert!(
            (1..=4).all(|shard| workspace.read(&format!("out/{shard}.txt")).lines().count() == 30)
        );
        let mut all: Vec<_> = (0..120).map(|number| format!("a.py::test_{number}")).collect();
        all.sort();
        assert_eq!(sharded(&workspace), all);
    }
}

#[test]
fn a_sessions_fixture_is_overhead_even_if_one_shard_needs_it() {
    let workspace = Workspace::with(&[
        ("run/1.xml", &shard(12.0, &[("a", 0.0, 0..5)])),
        ("run/2.xml", &shard(0.0, &[("b", 0.0, 0..5)])),
    ]);
    assert_ends_at(&workspace, "--history run --machines 2 --group-by auto", 17.0);
}

#[test]
fn a_group_takes_the_time_of_todays_tests() {
    let times = json!({ "a.py::slow": 100, "a.py::f[1]": 2, "a.py::f[2]": 4, "b.py::x": 7 });
    let workspace = Workspace::with(&[("times.json", &times.to_string())]);
    for (listed, time) in [
        ("slow f[1] f[2]", 106.0),
        ("f[1] f[2]", 6.0),
        ("renamed f[1] f[2]", 106.0),
        ("slow f", 106.0),
        ("slow f[1] f[2] f[3] f[4]", 112.0),
        ("slow f[1] f[2] new", 106.0 * 4.0 / 3.0),
    ] {
        let names: String = listed.split(' ').map(|name| format!("a.py::{name}\n")).collect();
        workspace.write("today.txt", &(names + "b.py::x"));
        for flags in ["--history times.json --group-by file", "times.json --group-by auto"] {
            assert_ends_at(
                &workspace,
                &format!("{flags} --names today.txt --machines 1"),
                time + 7.0,
            );
        }
    }
}

#[test]
fn auto_keeps_a_function_whole_if_its_ids_may_change() {
    for (recorded, today, count) in [
        ("case0 case1 case2", "case0 case1 case2", 1),
        ("None 1-case1 2-case2", "None 1-case1 2-case2", 1),
        ("9f1e 77ab c0de", "beef 1d2c 3e4f", 1),
        ("0 1 2", "0 1 2", 3),
        ("float32 float64 py310", "float32 float64 py310", 3),
    ] {
        let lines = |ids: &str, time: &str| -> String {
            ids.split(' ').map(|id| format!("a.py::f[{id}]{time}\n")).collect()
        };
        let workspace = Workspace::with(&[
            ("times.csv", &lines(recorded, ",10")),
            ("today.txt", &lines(today, "")),
        ]);
        let found = jobs(&workspace, "times.csv --names today.txt --machines 3 --group-by auto");
        assert_eq!((found.len(), found.iter().map(|job| job.1).sum()), (count, 30.0), "{today}");
    }
}

#[test]
fn what_the_plugin_ties_is_one_job_under_any_grouping() {
    let list = "# the next 2 stay together\na.py::db\nb.py::db\na.py::x\nb.py::x\nc.py::x\n5 tests collected by pytest-hsched in 0.01s";
    let times =
        json!({ "a.py::db": 10, "b.py::db": 10, "a.py::x": 10, "b.py::x": 10, "c.py::x": 10 });
    let workspace = Workspace::with(&[("today.txt", list), ("times.json", &times.to_string())]);
    for source in ["--history times.json", "times.json"] {
        for (flags, together, end) in [
            ("", "a.py::db\nb.py::db\n", 20.0),
            ("--group-by auto", "a.py::db\nb.py::db\n", 20.0),
            ("--group-by file", "a.py\nb.py\n", 40.0),
        ] {
            let flags = format!("{source} --names today.txt {flags} --shards out");
            assert_ends_at(&workspace, &format!("{flags} --machines 4"), end);
            assert!((1..=4).any(|shard| workspace.read(&format!("out/{shard}.txt")) == together));
            workspace.text(&format!("plan {flags} --machine-cost 0.1 --replications 50"));
            assert_eq!(sharded(&workspace).len(), if end == 20.0 { 5 } else { 3 });
        }
    }
}
