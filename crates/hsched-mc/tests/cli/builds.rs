//! A history as CI really leaves it: no build is locked out, and the finish is the real one.

use std::fs;
use std::ops::Range;

use serde_json::{Value, json};

use crate::{Workspace, assert_close};

/// pytest's report of a shard that started on this day, and spent `overhead` outside its tests.
pub fn report(day: u32, overhead: f64, tests: &[(String, f64)]) -> String {
    let case = |(file, time): &(String, f64)| {
        format!("<testcase classname='tests.test_{file}' name='test_it' time='{time}'/>")
    };
    let took = overhead + tests.iter().map(|test| test.1).sum::<f64>();
    format!(
        "<testsuites name='pytest tests'><testsuite name='pytest' tests='{}' time='{took}' timestamp='2026-01-{day:02}T10:00:00'>{}</testsuite></testsuites>",
        tests.len(),
        tests.iter().map(case).collect::<String>()
    )
}

/// Tests of 10 s each.
pub fn tests(numbers: Range<u32>) -> Vec<(String, f64)> {
    numbers.map(|number| (format!("{number:02}"), 10.0)).collect()
}

fn ids(numbers: Range<u32>) -> Vec<String> {
    numbers.map(|number| format!("tests/test_{number:02}.py::test_it")).collect()
}

/// Runs `history/1` and on, of two shards with six tests each.
fn with_overheads(overheads: &[f64]) -> Workspace {
    let workspace = Workspace::with(&[("today.txt", &ids(0..12).join("\n"))]);
    for (day, &overhead) in (1..).zip(overheads) {
        workspace.write(&format!("history/{day}/1.xml"), &report(day, overhead, &tests(0..6)));
        workspace.write(&format!("history/{day}/2.xml"), &report(day, overhead, &tests(6..12)));
    }
    workspace
}

/// The names of all shards in `out`, sorted.
pub fn sharded(workspace: &Workspace) -> Vec<String> {
    let matrix: Value = serde_json::from_str(&workspace.read("out/matrix.json")).unwrap();
    let shards = matrix["shard"].as_array().unwrap().iter();
    let text: String = shards.map(|shard| workspace.read(&format!("out/{shard}.txt"))).collect();
    let mut names: Vec<String> = text.lines().map(Into::into).collect();
    names.sort();
    names
}

/// A forecast's mean is a little above its median, the more so from few runs.
#[track_caller]
pub fn assert_ends_at(workspace: &Workspace, flags: &str, expected: f64) {
    let found = workspace.json(&format!("schedule {flags}"))["makespan"].as_f64().unwrap();
    assert!((0.99..1.04).contains(&(found / expected)), "{flags}: {found} is not {expected}");
}

#[test]
fn no_doubt_about_the_history_stops_the_shards() {
    let workspace = with_overheads(&[]);
    for (name, day, numbers) in [
        ("all", 1, 0..12),
        ("reverted", 2, 0..9),
        ("again", 3, 0..12),
        ("few", 4, 0..2),
        ("renamed", 5, 50..62),
    ] {
        workspace.write(&format!("{name}.xml"), &report(day, 0.0, &tests(numbers)));
    }
    workspace.write("damaged.xml", "<testsuite><testcase");
    workspace.write("partial/1.xml", &report(6, 0.0, &tests(0..12)));
    workspace.write("partial/2.xml", "");
    workspace.write("pages/index.html", "<p>");
    for (jobs, words) in [
        ("--history all.xml reverted.xml again.xml", "reverted.xml looks cut short"),
        ("--history all.xml few.xml", "few.xml looks cut short"),
        ("--history again.xml all.xml", "all.xml started before"),
        ("--history all.xml renamed.xml", "renamed.xml shares almost no"),
        ("--history renamed.xml", "no recorded job matches"),
        ("--history all.xml damaged.xml again.xml", "damaged.xml"),
        ("--history damaged.xml", "damaged.xml"),
        ("--history all.xml partial", "partial/2.xml"),
        ("--history all.xml pages", "pages"),
        ("--history absent/*", "absent"),
        ("--times damaged.xml all.xml", "damaged.xml"),
    ] {
        let schedule = format!("schedule {} --machines 3", jobs.replace("--times", ""));
        for line in [schedule, format!("plan {jobs} --machine-cost 5 --replications 50")] {
            let line = format!("{line} --names today.txt --shards out");
            let said = workspace.remarks(&line);
            let is_it = |line: &str| line.starts_with("warning:") && line.contains(words);
            assert!(said.lines().any(is_it), "{line}: {said}");
            assert_eq!(sharded(&workspace), ids(0..12), "{line}");
            fs::remove_dir_all(workspace.path("out")).unwrap();
            workspace.fails(&format!("{line} --strict"), 2, &[words]);
        }
    }
    workspace.fails("schedule --history damaged.xml all.xml --machines 2", 2, &["damaged.xml"]);

    // Without today's names the files say which tests there are.
    for (jobs, words) in [
        ("--history all.xml few.xml", "--names"),
        ("--history all.xml partial", "--names"),
        ("--history all.xml damaged.xml", "damaged.xml"),
        ("all.xml damaged.xml", "damaged.xml"),
        ("partial", "--names"),
    ] {
        workspace.fails(&format!("schedule {jobs} --machines 2 --shards out"), 2, &[words]);
    }
    workspace.text(
        "schedule --history damaged.xml all.xml reverted.xml again.xml --machines 2 --shards out",
    );
    assert_eq!(sharded(&workspace), ids(0..12));
}

#[test]
fn a_deadline_that_nothing_meets_does_not_stop_the_shards() {
    let workspace = with_overheads(&[20.0; 3]);
    for deadline in ["5", "25", "60 --max-machines 2"] {
        let line = format!("plan --history history --names today.txt --deadline {deadline}");
        assert!(workspace.remarks(&format!("{line} --shards out")).contains("whenever it ends"));
        assert_eq!(sharded(&workspace), ids(0..12));
        workspace.fails(&format!("{line} --shards out --strict"), 1, &["deadline"]);
        workspace.fails(&line, 1, &["deadline"]);
    }
}

#[test]
fn a_shards_overhead_is_counted_once_on_each_machine() {
    let workspace = with_overheads(&[20.0; 3]);
    for (flags, end) in [
        ("--machines 1", 140.0),
        ("--machines 2 --strict", 80.0),
        ("--machines 4 --group-by file", 50.0),
        ("--machines 2 --startup 45", 125.0),
        ("--machines 2 --slots 2", 50.0),
    ] {
        assert_ends_at(&workspace, &format!("--history history/* {flags}"), end);
    }
    let line = "estimate --history history/* --machines 2 --replications 400";
    assert!(workspace.remarks(line).contains("a shard spent 20 s outside its tests"));
    let median = workspace.json(line)["percentiles"]["p50"].as_f64().unwrap();
    assert!((79.0..83.0).contains(&median), "{median}");
    let backtest = workspace.json("backtest --history history/* --machines 2");
    assert_close(&backtest["runs"][1]["makespan"], 80.0);
    workspace.text("estimate --history history/* --machines 2 --due 99 --periods 2 --rule list --replications 9");

    // One cold start is passed over, and a lasting change is followed.
    for (overheads, end) in [([5.0, 5.0, 5.0, 90.0], 65.0), ([5.0, 5.0, 30.0, 30.0], 90.0)] {
        assert_ends_at(&with_overheads(&overheads), "--history history --machines 2", end);
    }
}

#[test]
fn the_overhead_of_workers_needs_their_number() {
    // Two workers took 20 s to start, and then 30 s for their three tests each.
    let workspace = Workspace::with(&[("run.xml", &report(1, -10.0, &tests(0..6)))]);
    assert_ends_at(&workspace, "--history run.xml --machines 1 --slots 2", 50.0);
    assert_ends_at(&workspace, "--history run.xml --machines 1", 60.0);
    // After a start of 40 s, only the order of the tests shows the workers.
    let case =
        |test| format!("<testcase classname='test_{}' name='test_{test}' time='10'/>", test % 2);
    let cases: String = (0..6).map(case).collect();
    workspace
        .write("turns.xml", &format!("<testsuite name='pytest' time='70'>{cases}</testsuite>"));
    assert_ends_at(&workspace, "--history turns.xml --machines 1 --slots 2", 70.0);
}

#[test]
fn hooks_belong_to_their_files_and_not_to_the_machine() {
    let suite = |file| {
        format!(
            "<testsuite file='{file}.js' time='30'><testcase name='{file}' time='1'/></testsuite>"
        )
    };
    let run = format!(
        "<testsuites name='jest tests' time='68'>{}{}</testsuites>",
        suite("a"),
        suite("b")
    );
    let workspace = Workspace::with(&[("run.xml", &run)]);
    assert_ends_at(&workspace, "--history run.xml --group-by file --machines 2", 38.0);
    assert_ends_at(&workspace, "--history run.xml --machines 2", 9.0);
}

#[test]
fn what_several_reports_repeat_is_not_added_up() {
    let workspace = Workspace::with(&[]);
    let write = |path: &str, reports: &[Range<u32>]| {
        let reports = reports.iter().map(|numbers| report(1, 4.0, &tests(numbers.clone())));
        workspace.write(path, &reports.collect::<String>());
    };
    for (path, numbers) in [
        ("same/1.xml", 0..6),
        ("same/2.xml", 0..6),
        ("some/1.xml", 0..4),
        ("some/2.xml", 3..6),
        ("merged/1.xml", 0..2),
        ("merged/2.xml", 2..6),
        ("lost/1.xml", 0..2),
        ("lost/2.xml", 2..4),
    ] {
        write(path, &[numbers]);
    }
    write("merged/all.xml", &[0..2, 2..6]);
    write("lost/all.xml", &[0..2, 2..4, 4..6]);
    write("alone.xml", &[0..2, 2..6]);
    write("twice.xml", &[0..6, 0..6]);
    for (run, warns) in [
        ("same", true),
        ("some", true),
        ("twice.xml", true),
        ("merged", false),
        ("lost", false),
        ("alone.xml", false),
    ] {
        for flags in ["--machines 1", "--machines 1 --group-by file"] {
            assert_ends_at(&workspace, &format!("--history {run} {flags}"), 64.0);
        }
        let said = workspace.remarks(&format!("schedule --history {run} --machines 1"));
        assert_eq!(said.contains("warning:"), warns, "{run}: {said}");
    }
}

#[test]
fn namesakes_in_other_files_and_in_logs_are_other_jobs() {
    let suite =
        |file| format!("<testsuite file='{file}'><testcase name='renders' time='10'/></testsuite>");
    let workspace = Workspace::with(&[
        ("jest/1.xml", &suite("a.js")),
        ("jest/2.xml", &suite("b.js")),
        ("log/1.csv", "name,time\ntask,5\ntask,5\n"),
        ("log/2.csv", "name,time\ntask,5\ntask,5\n"),
    ]);
    for run in ["jest", "log"] {
        assert_ends_at(&workspace, &format!("--history {run} {run} --machines 1"), 20.0);
    }
}

#[test]
fn a_set_up_counts_once_on_every_machine() {
    let suite = |project: &str, file: &str, time: u32| {
        format!(
            "<testsuite name='{file}' hostname='{project}' time='{time}'><testcase name='works' classname='{file}' time='{time}'/></testsuite>"
        )
    };
    let shard = |pages: Range<u32>| {
        let took = 30 + 50 * pages.len();
        let own: String =
            pages.map(|page| suite("chromium", &format!("{page}.spec.ts"), 50)).collect();
        format!(
            "<testsuites id='' time='{took}'>{}{own}</testsuites>",
            suite("auth", "login.ts", 30)
        )
    };
    let workspace = Workspace::with(&[
        ("two/1.xml", &shard(0..2)),
        ("two/2.xml", &shard(2..4)),
        ("one.xml", &shard(0..4)),
    ]);
    for history in ["two", "two one.xml one.xml", "one.xml one.xml two"] {
        assert_ends_at(&workspace, &format!("--history {history} --machines 1"), 230.0);
        assert_ends_at(
            &workspace,
            &format!("--history {history} --machines 4 --group-by file"),
            80.0,
        );
    }
    assert!(workspace.remarks("schedule --history two --machines 1").contains("set-up project"));
    let merged =
        (shard(0..2) + &shard(2..4)).replace("</testsuites><testsuites id='' time='130'>", "");
    workspace.write("merged.xml", &merged);
    assert_ends_at(&workspace, "--history merged.xml --machines 1", 230.0);
}

#[test]
fn a_folder_or_a_pattern_of_runs_is_read_as_its_runs() {
    let workspace = Workspace::with(&[("[old]/README.md", "Runs."), ("[old]/.2.json", "{")]);
    let mut all = String::new();
    for run in 1..=11 {
        let path = format!("[old]/{run}.json");
        workspace.write(&path, &json!({ "a": 10 * run, "b": 20 + run % 3 }).to_string());
        all += &format!(" {path}");
    }
    let of = |jobs: &str| workspace.json(&format!("schedule {jobs} --machines 1"));
    for history in ["[old]", "[old]/*.json", "[old]/?.json [old]/1[01].json"] {
        assert_eq!(
            of(&format!("--history {history}")),
            of(&format!("--history {all}")),
            "{history}"
        );
    }
    assert_eq!(of("[old]/*.json"), of(&all));

    // Names that say nothing of the order, and a suite that was renamed on the way.
    for (name, day, numbers) in [("c", 1, 0..4), ("a", 2, 0..4), ("b", 3, 4..6)] {
        workspace.write(&format!("builds/{name}.xml"), &report(day, 0.0, &tests(numbers)));
    }
    assert_eq!(of("--history builds/*"), of("--history builds/c.xml builds/a.xml builds/b.xml"));
    assert_ends_at(&with_overheads(&[0.0]), "--history history/1 --machines 1", 120.0);

    workspace
        .write("grid.toml", "[[experiment]]\nhistory = 'builds/*'\nmachines = 1\nreplications = 9");
    workspace.text("batch grid.toml --out out");
    workspace.write("builds/d.xml", &report(4, 0.0, &tests(4..6)));
    workspace.fails("batch grid.toml --out out", 2, &["has changed"]);
}

#[test]
fn auto_splits_only_the_files_that_are_too_long() {
    let times = json!({
        "big.py::TestA::test_x": 20, "big.py::TestA::test_y": 20,
        "big.py::test_p[a::b]": 45, "big.py::test_p[c]": 45, "big.py::test_q[1]": 5, "big.py::test_q[2]": 5,
        "small.py::test_a": 20, "small.py::test_b": 20, "one.py::test_long": 60,
    });
    let workspace = Workspace::with(&[("times.json", &times.to_string())]);
    let groups = |line: &str| {
        workspace.text(&format!("{line} --group-by auto --shards out"));
        sharded(&workspace).join(" ")
    };
    let fine =
        "big.py::TestA big.py::test_p[a::b] big.py::test_p[c] big.py::test_q one.py small.py";
    for jobs in ["times.json", "--history times.json"] {
        assert_eq!(groups(&format!("schedule {jobs} --machines 1")), "big.py one.py small.py");
        assert_eq!(
            groups(&format!("schedule {jobs} --machines 2")),
            "big.py::TestA big.py::test_p big.py::test_q one.py small.py"
        );
        for fleet in ["--machines 5", "--machines 1 --slots 5"] {
            assert_eq!(groups(&format!("schedule {jobs} {fleet}")), fine);
        }
        for goal in ["--machine-cost 10", "--deadline 100", "--machine-cost 0.1 --max-machines 5"] {
            assert_eq!(groups(&format!("plan {jobs} {goal} --replications 50")), fine, "{goal}");
        }
        // Today's list decides: it has a new test, lacks an old one, and is spelled in its own way.
        let listed = times.as_object().unwrap().keys().map(|id| format!("src/{id}\n"));
        workspace.write("today.txt", &listed.collect::<String>().replace("test_q[1]", "test_new"));
        let line = format!("schedule {jobs} --machines 2 --names today.txt");
        assert_eq!(
            groups(&line).replace("src/", ""),
            "big.py::TestA big.py::test_new big.py::test_p big.py::test_q one.py small.py"
        );
        let jobs = workspace.json(&format!("{line} --group-by auto"))["jobs"].clone();
        let part = jobs.as_array().unwrap().iter().find(|job| job["name"] == "src/big.py::test_p");
        assert!((90.0..94.0).contains(&part.unwrap()["time"].as_f64().unwrap()));
        workspace.write("today.txt", "big.py\nsmall.py\n");
        assert_eq!(groups(&line), "big.py small.py");
    }
    let suite = |attributes: &str, class: &str| {
        let case = |name| format!("<testcase classname='{class}' name='{name}' time='50'/>");
        format!("<testsuite {attributes}>{}{}</testsuite>", case("a"), case("b"))
    };
    workspace.write("java.xml", &suite("", "shop.Cart"));
    workspace.write("jest.xml", &suite("file='cart.js'", "the cart"));
    assert_eq!(groups("schedule java.xml --machines 1"), "shop.Cart");
    assert_eq!(groups("schedule java.xml --machines 2"), "shop.Cart.a shop.Cart.b");
    assert_eq!(groups("schedule jest.xml --machines 2"), "cart.js");
}

#[test]
fn a_machines_slots_are_priced_in_the_order_of_its_shard() {
    // The first needs its long job first, and the second must not simply be longest first.
    for (times, end) in [(&[10.0, 10.0, 10.0, 10.0, 40.0], 40.0), (&[2.0, 2.0, 2.0, 3.0, 3.0], 6.0)]
    {
        let rows: String =
            times.iter().zip(0..).map(|(time, job)| format!("t{job},{time}\n")).collect();
        let workspace = Workspace::with(&[("times.csv", &rows)]);
        let replayed = || {
            let mut slots = [0.0_f64; 2];
            for name in workspace.read("out/1.txt").lines() {
                slots[usize::from(slots[1] < slots[0])] +=
                    times[name[1..].parse::<usize>().unwrap()];
            }
            slots[0].max(slots[1])
        };
        let plan =
            workspace.json(&format!("plan times.csv --slots 2 --deadline {end} --shards out"));
        assert_eq!((&plan["recommended"]["machines"], replayed()), (&json!(1), end));
        assert_close(&plan["recommended"]["makespan"]["mean"], end);
        for flags in ["times.csv", "times.csv --rule list", "times.csv --rule multifit"] {
            let timetable =
                workspace.json(&format!("schedule {flags} --machines 1 --slots 2 --shards out"));
            assert_close(&timetable["makespan"], replayed());
        }
    }
}

#[test]
fn a_file_past_the_size_limit_is_refused_by_name() {
    let workspace = Workspace::with(&[("times.csv", "a,1\n"), ("run/huge.xml", "")]);
    // The file has no blocks on the disk.
    let file = fs::File::create(workspace.path("run/huge.xml")).unwrap();
    file.set_len(hsched_core::formats::MAX_FILE_BYTES as u64 + 1).unwrap();
    for jobs in ["run", "run/huge.xml", "times.csv --names run/huge.xml"] {
        workspace.fails(&format!("schedule {jobs} --machines 1"), 2, &["huge.xml", "1 GiB"]);
    }
}

#[test]
fn every_builds_case_holds() {
    crate::inputs::check_cases("builds");
}

#[test]
fn a_time_that_says_nothing_gives_way_to_other_runs() {
    let run = |time: &str, inside: &str, took: &str| {
        format!(
            "<testsuite name='pytest' time='{took}'><testcase classname='test_a' name='test_x' time='{time}'>{inside}</testcase><testcase classname='test_b' name='test_x' time='10'/></testsuite>"
        )
    };
    let workspace = Workspace::with(&[("good.xml", &run("50", "", "60"))]);
    for (time, inside, took) in [
        ("0.1", "<failure/>", "10.1"),
        ("-0.001", "", "10"),
        ("-1", "<skipped/>", "10"),
        ("-1.7e9", "", "60"),
        ("2592000", "", "60"),
        ("1.7e9", "", "1.7e9"),
    ] {
        workspace.write("odd.xml", &run(time, inside, took));
        assert_ends_at(&workspace, "--history good.xml odd.xml --machines 1", 60.0);
    }
    let module = "classname='' name='test_a'";
    workspace.write(
        "odd.xml",
        &run("0", "<error/>", "10").replace("classname='test_a' name='test_x'", module),
    );
    workspace.write("today.txt", "test_a.py::test_x\ntest_b.py::test_x");
    let flags = "--history good.xml odd.xml --names today.txt --group-by file --machines 1";
    assert_ends_at(&workspace, flags, 60.0);
    workspace.write("odd.xml", &run("-5", "", "60"));
    workspace.fails("schedule odd.xml --machines 1", 2, &["-5"]);
}

#[test]
fn much_unmatched_work_is_a_warning() {
    let mut times = tests(0..12);
    times[0].1 = 500.0;
    let workspace = Workspace::with(&[
        ("run.xml", &report(1, 0.0, &times)),
        ("today.txt", &ids(1..13).join("\n")),
    ]);
    workspace.fails(
        "schedule --history run.xml --names today.txt --machines 2 --strict",
        2,
        &["test_00"],
    );
}

#[test]
fn an_ordinary_build_says_only_what_it_wrote() {
    let line =
        "plan --history history/* --names today.txt --group-by auto --machine-cost 10 --shards out";
    let said = with_overheads(&[0.5; 5]).remarks(line);
    assert!(said.starts_with("note: wrote 12 names") && said.lines().count() == 1, "{said}");
}
