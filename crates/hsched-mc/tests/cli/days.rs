//! Tomorrow's batch: histories whose jobs are new each day.

use serde_json::{Value, json};

use crate::Workspace;

const HEADER: &str = "JobID|JobName|Submit|Elapsed|State\n";

/// An array of half-hour tasks, submitted on a day of January 2026. The 5th was a Monday.
fn night(day: usize, tasks: usize) -> String {
    let task =
        |task| format!("{day}00_{task}|render|2026-01-{day:02}T22:00:00|00:30:00|COMPLETED\n");
    (0..tasks).map(task).collect()
}

/// A file for each night from the 1st on, and `log.txt` with them all.
fn nights(tasks: &[usize]) -> Workspace {
    let (workspace, mut log) = (Workspace::with(&[]), HEADER.to_owned());
    for (day, &tasks) in (1..).zip(tasks) {
        workspace.write(&format!("nights/{day:02}.txt"), &(HEADER.to_owned() + &night(day, tasks)));
        log += &night(day, tasks);
    }
    workspace.write("log.txt", &log);
    workspace
}

fn machines(plan: &Value) -> u64 {
    plan["recommended"]["machines"].as_u64().unwrap()
}

#[test]
fn a_quiet_last_night_does_not_size_the_next() {
    let workspace = nights(&[30, 30, 30, 30, 6]);
    for names in ["", "--name-column JobName"] {
        let line = format!("plan --history nights/* --deadline 2h {names}");
        let plan = workspace.json(&line);
        assert!((8..=16).contains(&machines(&plan)), "{}", machines(&plan));
        assert_eq!(plan["recommended"]["rule"], "list");
        let remarks = workspace.remarks(&line);
        for words in ["batch of new jobs", "--forecast recurring", "5 past runs", "at most 83.3%"] {
            assert!(remarks.contains(words), "{remarks}");
        }
        assert!(!remarks.contains("shares almost no") && !remarks.contains("cut short"));
    }
    let line = "plan --history nights/* --deadline 2h --name-column JobName";
    assert!(machines(&workspace.json(&format!("{line} --forecast recurring"))) <= 3);
    assert!(!workspace.remarks(&format!("{line} --service-level 0.8")).contains("can confirm"));
    workspace.fails(&format!("{line} --forecast new --shards out"), 2, &["--forecast new"]);
}

#[test]
fn the_tasks_of_an_array_are_separate_jobs() {
    let line = "estimate --history nights/* --name-column JobName --machines 10 --rule list";
    let workspace = nights(&[30; 4]);
    let split = workspace.json("schedule --history nights --name-column JobName --machines 10");
    assert_eq!(split["jobs"].as_array().unwrap().len(), 30);
    let median = workspace.json(line)["percentiles"]["p50"].as_f64().unwrap();
    assert!((5000.0..7300.0).contains(&median), "{median}");
}

#[test]
fn a_log_is_cut_into_the_runs_that_its_days_files_are() {
    let workspace = nights(&[12, 30, 8, 0, 22, 17, 9, 14, 5, 11, 6, 20]);
    let plan = |history: &str| {
        let line = format!("estimate --history {history} --machines 4 --replications 200");
        // The night without jobs is a doubt only as a file.
        let mut figures = workspace.json(&line);
        figures["warnings"].take();
        figures
    };
    assert_eq!(plan("log.txt --runs-by day"), plan("nights/*"));
    assert_eq!(plan("log.txt --runs-by day"), plan("nights"));
    assert_eq!(plan("log.txt nights --runs-by day"), plan("nights/*"));
    let weeks = workspace.json("backtest --history log.txt --runs-by week --machines 2");
    let mondays = ["2025-12-29", "2026-01-05", "2026-01-12"];
    assert_eq!(weeks["files"], json!(mondays.map(|day| format!("the week of {day}"))));
    // From the 5th to the 11th there are 84 half hours, on two machines.
    assert_eq!(weeks["runs"][0]["makespan"], 42.0 * 1800.0);
    assert!(workspace.remarks("estimate --history log.txt --machines 2").contains("--runs-by"));

    workspace.write("bare.txt", "JobID|Elapsed|State\n1|00:30:00|COMPLETED\n");
    workspace.fails("plan --history bare.txt --runs-by day", 2, &["bare.txt", "Submit"]);
}

#[test]
fn a_last_night_whose_jobs_still_wait_is_no_run() {
    let workspace = nights(&[10, 10, 10, 2]);
    let waiting = "400_[2-9]|render|2026-01-04T22:00:00|00:00:00|PENDING\n";
    workspace.write("log.txt", &(workspace.read("log.txt") + waiting));
    let test = workspace.json("backtest --history log.txt --runs-by day --machines 1");
    assert_eq!(test["files"], json!(["2026-01-01", "2026-01-02", "2026-01-03"]));
}

#[test]
fn days_follow_the_logs_own_clock() {
    let job = |(job, submitted)| format!("{job} {submitted} 0 60 1{}\n", " -1".repeat(13));
    let jobs: String = [(1, 0), (2, 7300), (3, 100_000)].map(job).concat();
    // The log starts at 22:00 local time.
    let dated = format!("; UnixStartTime: 1767297600\n; TimeZone: 7200\n{jobs}");
    let table = "name,start,seconds\na,2026-03-02 23:59,5\nb,2026-03-01,6\n";
    let workspace = Workspace::with(&[("a.swf", &jobs), ("b.swf", &dated), ("c.csv", table)]);
    let days = |file: &str| {
        workspace.json(&format!("backtest --history {file} --runs-by day --machines 1"))["files"]
            .take()
    };
    assert_eq!(days("a.swf"), json!(["day 1", "day 2"]));
    assert_eq!(days("b.swf"), json!(["2026-01-01", "2026-01-02", "2026-01-03"]));
    assert_eq!(days("c.csv"), json!(["2026-03-01", "2026-03-02"]));
}

#[test]
fn a_backtest_runs_each_day_on_the_plan_from_the_days_before() {
    let tasks = [12, 30, 8, 22, 17, 150, 9];
    let workspace = nights(&tasks);
    let flags = "--deadline 2h --machine-rate 0.5/h --billing held";
    let line = format!("backtest --history log.txt --runs-by day --window 4 {flags}");
    let (test, mut sizes, mut claims) = (workspace.json(&line), 0, 0.0);
    for (day, run) in (4..).zip(test["runs"].as_array().unwrap()) {
        let before: Vec<_> = (day - 3..=day).map(|day| format!("nights/{day:02}.txt")).collect();
        let plan = workspace.json(&format!("plan --history {} {flags}", before.join(" ")));
        assert_eq!(run["machines"], machines(&plan));
        assert_eq!(run["makespan"], 1800.0 * (tasks[day] as u64).div_ceil(machines(&plan)) as f64);
        sizes += machines(&plan);
        claims += plan["recommended"]["on_time"]["mean"].as_f64().unwrap();
    }
    crate::assert_close(&test["sizing"]["on_time"]["mean"], 2.0 / 3.0);
    crate::assert_close(&test["sizing"]["machines"], sizes as f64 / 3.0);
    crate::assert_close(&test["sizing"]["claimed"], claims / 3.0);
    let text = workspace.text(&line);
    assert!(text.starts_with("2 of 3 runs ended by 2h") && text.contains("2026-01-06"), "{text}");

    let own = workspace.json(&format!("{line} --machines 4 --rule static"));
    crate::assert_close(&own["sizing"]["on_time"]["mean"], 1.0 / 3.0);
    workspace.fails("backtest --history nights/* --deadline 10m", 1, &["longest job"]);
    workspace.fails("backtest --history nights/* --machines 2 --slots 2", 2, &["--deadline"]);
}
