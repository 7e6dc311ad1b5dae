//! `hsched record` loses no run, and nothing of the user's.

use std::fs::{self, File};

use crate::Workspace;
use crate::batch::contents;
use crate::builds::{assert_ends_at, report, tests};

fn entries(workspace: &Workspace) -> Vec<String> {
    let entries = fs::read_dir(workspace.path("history")).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn record(workspace: &Workspace, text: &str, flags: &str) -> String {
    workspace.write("run.xml", text);
    workspace.remarks(&format!("record run.xml --history history {flags}"))
}

#[test]
fn record_keeps_the_latest_runs_in_order_and_nothing_else_goes() {
    let workspace =
        Workspace::with(&[("history/mine/notes.md", "Mine."), ("reports/shot.png", "")]);
    for day in [1, 2, 5, 4, 5] {
        workspace.write("reports/1/junit.xml", &report(day, 0.0, &tests(0..2)));
        workspace.write("reports/2/junit.xml", &report(day, 0.0, &tests(2..2 + day)));
        workspace.text("record reports --history history --keep 3");
    }
    let entries = fs::read_dir(workspace.path("history")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    let kept = ["20260102T100000.000Z", "20260104T100000.000Z", "20260105T100000.000Z", "mine"];
    assert_eq!(names, kept);
    assert!(!workspace.path("history/20260105T100000.000Z/shot.png").exists());
    assert_ends_at(&workspace, "--history history/2* --machines 1", 70.0);

    assert!(!workspace.remarks("record reports --history other").contains("warning"));
    workspace.write("reports/3/junit.xml", &report(4, 0.0, &tests(3..5)));
    assert!(
        workspace
            .remarks("record reports --history other")
            .contains("several of its reports have 2 tests")
    );

    workspace.write("empty.xml", "<testsuite/>");
    workspace.write("damaged.xml", "<testsuite>");
    for (line, words) in [
        ("empty.xml --history history", "no jobs"),
        ("damaged.xml --history history", "cut short"),
        ("reports --history reports/history", "folder of their own"),
        ("reports --history empty.xml", "is a file"),
    ] {
        workspace.fails(&format!("record {line}"), 2, &[words]);
    }
}

#[test]
fn only_the_same_run_is_replaced() {
    let workspace = Workspace::with(&[("history/20260101T100000.000Z", "Mine.")]);
    for overhead in [1.0, 2.0, 3.0] {
        assert!(
            record(&workspace, &report(1, overhead, &tests(0..2)), "").contains("recorded 2 jobs")
        );
    }
    assert!(record(&workspace, &report(1, 2.0, &tests(0..2)), "").contains("already"));
    assert_eq!(
        (entries(&workspace).len(), &*workspace.read("history/20260101T100000.000Z")),
        (4, "Mine.")
    );

    for (shard, numbers) in [(1, 0..2), (2, 2..4)] {
        workspace.write(&format!("late/{shard}.xml"), &report(2, 0.0, &tests(numbers)));
        let said = workspace.remarks("record late --history history");
        assert_eq!(said.contains("replaced history/20260102"), shard == 2, "{said}");
    }
    assert_eq!(entries(&workspace).len(), 5);
    assert_ends_at(&workspace, "--history history/20260102* --machines 1", 40.0);
}

#[test]
fn builds_that_share_a_cached_report_stay_in_order() {
    let workspace = Workspace::with(&[("run/core.xml", &report(1, 0.0, &tests(0..1)))]);
    for day in [2, 4, 3] {
        workspace.write("run/app.xml", &report(day, 0.0, &tests(1..3)));
        workspace.text("record run --history history");
    }
    assert_eq!(entries(&workspace), [2, 3, 4].map(|day| format!("2026010{day}T100000.000Z")));
}

#[test]
fn what_hsched_did_not_write_is_never_removed() {
    let run = |day| report(day, 0.0, &tests(0..2));
    let workspace = Workspace::with(&[
        ("history/20200101T000000.000Z/thesis.md", "Mine."),
        ("history/20200102T000000.000Z/1.xml", &run(1)),
        ("history/20200102T000000.000Z/notes.txt", "Why this was slow."),
        ("history/20200103T000000.000Z/1.xml", "<testsuite>"),
    ]);
    record(&workspace, &run(2), "");
    workspace.write("history/20260102T100000.000Z/mine.xml", &run(3));
    let before = contents(&workspace.path("history"));
    record(&workspace, &run(4), "--keep 1");
    let said = record(&workspace, &run(5), "--keep 1");
    assert!(said.contains("removed history/20260104T100000.000Z"), "{said}");
    assert_eq!(said.matches("never removed").count(), 4, "{said}");
    let after = contents(&workspace.path("history"));
    assert!(before.iter().all(|(path, bytes)| after[path] == *bytes));

    let said = record(&workspace, &run(3), "--keep 1");
    assert!(said.contains("left out") && !said.contains("recorded"), "{said}");
    assert_eq!(contents(&workspace.path("history")), after);
}

#[test]
fn any_file_of_times_is_kept_once_and_read_again() {
    for (name, text) in [
        (".test_durations", r#"{"a.py::x": 10, "a.py::y": 20}"#),
        (".times.md", "a,10\nb,20\n"),
        ("-", "name,time\na,10\nb,20\n"),
    ] {
        let workspace = Workspace::with(&[(name, text)]);
        for _ in 0..2 {
            let mut command = workspace.command(&format!("record {name} --history history"));
            assert!(
                command
                    .stdin(File::open(workspace.path(name)).unwrap())
                    .output()
                    .unwrap()
                    .status
                    .success()
            );
        }
        assert_eq!(entries(&workspace).len(), 1, "{name}");
        assert_ends_at(&workspace, "--history history/* --machines 1 --strict", 30.0);
    }
}

#[test]
fn a_lost_shard_is_a_warning() {
    let warns = |workspace: &Workspace, run: &str| {
        workspace.remarks(&format!("record {run} --history history")).contains("missing")
    };
    let workspace = Workspace::with(&[]);
    for (run, day, shards) in [
        ("all", 1, &[0..4, 4..8, 8..12][..]),
        ("fewer", 2, &[0..6, 6..11]),
        ("lost", 3, &[0..4, 4..8]),
    ] {
        for (shard, numbers) in (1..).zip(shards) {
            workspace
                .write(&format!("{run}/{shard}.xml"), &report(day, 0.0, &tests(numbers.clone())));
        }
        assert_eq!(warns(&workspace, run), run == "lost", "{run}");
    }

    // With no run to compare it with.
    let numbered = Workspace::with(&[
        ("run/shard-1/a.xml", &report(1, 0.0, &tests(0..1))),
        ("run/shard-3/a.xml", &report(1, 0.0, &tests(1..2))),
    ]);
    assert!(warns(&numbered, "run"));
    let of_plugin = |shard: u32, numbers| {
        let mark = format!("<property name='hsched-shard' value='{shard}/2'/></testsuite>");
        report(1, 0.0, &tests(numbers)).replace("</testsuite>", &mark)
    };
    let marked = Workspace::with(&[("run/1.xml", &of_plugin(1, 0..2))]);
    assert!(warns(&marked, "run"));
    marked.write("run/2.xml", &of_plugin(2, 0..0));
    assert!(!marked.remarks("record run --history history").contains("warning"));
}
