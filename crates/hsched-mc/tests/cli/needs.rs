//! Jobs that need several cores, memory or GPUs.

use serde_json::{Value, json};

use crate::{Workspace, assert_close};

const PRICES: &str =
    "name,vcpus,memory_gib,gpus,usd_per_hour\nsmall,2,1,0,0.02\nlarge,16,64,0,0.8\ngpu,16,64,2,4\n";

/// Four jobs of an hour for each file, with its slots, memory, GPUs and nodes.
fn workspace() -> Workspace {
    let workspace = Workspace::with(&[
        ("prices.csv", PRICES),
        ("bare.csv", "name,vcpus,usd_per_hour\nbox,16,1\n"),
    ]);
    let all = [
        ("cores", "8,1,0,1"),
        ("memory", "1,30,0,1"),
        ("gpus", "1,1,2,1"),
        ("nodes", "24,96,0,2"),
        ("wide", "64,8,0,1"),
    ];
    for (name, needs) in all {
        let rows: String = (1..=4).map(|job| format!("j{job},3600,{needs}\n")).collect();
        workspace.write(
            &format!("{name}.csv"),
            &format!("name,seconds,slots,memory_gib,gpus,nodes\n{rows}"),
        );
    }
    workspace
}

fn remarks(workspace: &Workspace, line: &str) -> String {
    String::from_utf8(workspace.run(line).stderr).unwrap()
}

#[test]
fn each_need_holds_jobs_back_on_every_supply() {
    let workspace = workspace();
    for (flags, hours) in [
        ("cores.csv --prices prices.csv --fleet large", 2.0),
        ("cores.csv --prices prices.csv --fleet large --needs none", 1.0),
        ("cores.csv --prices prices.csv --fleet large --needs memory", 1.0),
        ("cores.csv --machines 17", 2.0),
        ("cores.csv --machines 2 --slots 12", 2.0),
        ("cores.csv --machines 2 --slots 12 --span", 2.0),
        ("cores.csv --machines 3 --slots 11 --span", 1.0),
        ("cores.csv --speeds 2,2,2,2,2,2,2,2,1", 2.0),
        ("memory.csv --prices prices.csv --fleet large", 2.0),
        ("memory.csv --prices prices.csv --fleet large --needs slots", 1.0),
        ("gpus.csv --prices prices.csv --fleet large,gpu", 4.0),
        ("nodes.csv --prices prices.csv --fleet large:3", 4.0),
        ("wide.csv --prices prices.csv --fleet large:8 --span", 2.0),
    ] {
        let estimate = workspace.json(&format!("estimate {flags}"));
        assert_eq!(estimate["makespan"]["mean"], 3600.0 * hours, "{flags}");
        assert_eq!(
            workspace.json(&format!("schedule {flags}"))["makespan"],
            3600.0 * hours,
            "{flags}"
        );
    }
}

#[test]
fn a_plan_says_how_many_of_each_type_how_busy_they_are_and_what_binds() {
    let workspace = workspace();
    let line = "plan memory.csv --prices prices.csv --billing held --deadline 1h";
    let (plan, text) = (workspace.json(line), workspace.text(line));
    let chosen = &plan["recommended"];
    assert_eq!((&chosen["counts"], &chosen["rule"]), (&json!({"large": 2}), &json!("list")));
    assert_eq!(chosen["utilization"], json!({"slots": 0.125, "memory": 0.9375, "gpus": null}));
    assert_eq!(
        (&plan["limited_by"], &plan["deadline"]["cheapest"]),
        (&json!("memory"), &json!(true))
    );
    assert!(text.contains("94% of the 128 GiB of memory"), "{text}");

    let line = "plan nodes.csv --prices prices.csv --billing held --deadline 9h";
    assert_eq!(workspace.json(line)["limited_by"], "largest_job");
    assert!(workspace.text(line).contains("\"j1\" needs 2 parts"));
    assert_eq!(workspace.json("plan cores.csv")["tradeoff"][0]["machines"], 8);
    assert_eq!(workspace.json("estimate cores.csv --machine-cost 1e9")["machines"], 8);
}

#[test]
fn a_machine_that_is_paid_by_time_is_paid_while_it_waits_for_a_wide_job() {
    let workspace = Workspace::with(&[("jobs.csv", "name,seconds,cpus\na,10,1\nb,5,2\n")]);
    assert_close(
        &workspace.json("estimate jobs.csv --machines 2 --machine-rate 1")["bill"]["mean"],
        30.0,
    );
    let schedule = workspace.json("schedule jobs.csv --machines 2");
    let b = json!({"name": "b", "time": 5.0, "machine": 1, "start": 10.0, "slots": 2, "memory": 0.0, "gpus": 0, "machines": [1, 2]});
    assert_eq!(
        (&schedule["jobs"][1], &schedule["lower_bound"], &schedule["optimal"]),
        (&b, &json!(10.0), &json!(false))
    );
    assert!(
        workspace
            .text("schedule jobs.csv --machines 2 --csv")
            .ends_with("b,5.0,1,10.0,2,0.0,0,1 2\n")
    );
}

#[test]
fn drawn_jobs_keep_their_time_and_needs_together() {
    // Two jobs on two cores end at 1 if both are narrow and short, 4 if both are wide, and else 3.
    let workspace = Workspace::with(&[
        ("jobs.csv", "name,seconds,cpus\na,1,1\nb,2,2\n"),
        ("ties.csv", "name,seconds,cpus\na,1,1\nb,1,2\n"),
    ]);
    for (file, exact) in [("jobs.csv", 2.75), ("ties.csv", 1.75)] {
        let makespan = &workspace
            .json(&format!("estimate {file} --jobs 2 --machines 2 --replications 20000"))["makespan"];
        let [mean, error] = ["mean", "std_error"].map(|field| makespan[field].as_f64().unwrap());
        assert!((mean - exact).abs() < 4.0 * error && error < 0.01, "{file}: {makespan}");
    }
}

#[test]
fn what_cannot_honour_needs_gives_the_one_slot_answer_and_says_how_wrong_it_is() {
    let workspace = workspace();
    for (line, why) in [
        ("estimate cores.csv --machines 16 --rule static", "--rule static"),
        ("estimate cores.csv --machines 16 --rule multifit", "--rule multifit"),
        ("plan cores.csv --machine-cost 60 --rule optimal", "--rule optimal"),
        ("compare cores.csv --machine-cost 60", "compare"),
        ("plan cores.csv --machine-cost 60 --rent-cost 90", "--rent-cost"),
        ("estimate cores.csv --machines 4", "--span"),
        (
            "schedule cores.csv --prices prices.csv --fleet small:9",
            "no machine of the fleet has more than 2 slots",
        ),
        ("schedule cores.csv --machines 16 --shards shards", "--shards"),
    ] {
        let said = remarks(&workspace, line);
        assert!(
            said.contains("warning:") && said.contains(why) && said.contains("8 times"),
            "{line}: {said}"
        );
        assert_eq!(workspace.text(line), workspace.text(&format!("{line} --needs none")), "{line}");
    }
    let said = remarks(&workspace, "estimate memory.csv --prices bare.csv --fleet box");
    assert!(
        said.contains("warning: the jobs state their memory and the machines do not"),
        "{said}"
    );
}

#[test]
fn a_job_that_no_fleet_holds_is_named_with_what_it_lacks_and_the_ways_out() {
    let workspace = workspace();
    let ways = ["\"j1\"", "--span", "--needs", "--jobs-where", "--max-machines"];
    for (flags, lack) in [
        ("wide.csv --prices prices.csv --deadline 9h", "more than 16 slots"),
        ("gpus.csv --prices prices.csv --where name!=gpu --delay-cost 1", "a GPU"),
        (
            "nodes.csv --prices prices.csv --where name=large --max-machines 1 --delay-cost 1",
            "only 1 of those parts",
        ),
        ("cores.csv --machine-cost 1 --max-machines 7", "only 7 of those parts"),
        ("cores.csv --slots 4", "more than 4 slots"),
    ] {
        workspace.fails(&format!("plan {flags}"), 2, &[&ways[..], &[lack]].concat());
    }
    workspace.fails(
        "plan cores.csv --deadline 30m",
        1,
        &["4 outlast it", "--jobs-where 'time<=1800'"],
    );
}

#[test]
fn the_filter_that_a_refusal_offers_leads_to_a_plan() {
    let job = |day: u32, job: u32| {
        let seconds = 40 * job * job * (1 + day * day % 5);
        format!("{day}{job:02}|2026-03-{day:02}T10:00:00|{seconds}|2\n")
    };
    let jobs = (1..15).flat_map(|day| (1..10 + day % 4).map(move |each| job(day, each)));
    let log = "JobID|Submit|ElapsedRaw|AllocCPUS\n".to_owned() + &jobs.collect::<String>();
    let workspace = Workspace::with(&[("log.txt", &log)]);
    let plan = "plan --history log.txt --runs-by day --deadline 2h";
    let refusal = String::from_utf8(workspace.run(plan).stderr).unwrap();
    let filter = refusal.split("--jobs-where '").nth(1).unwrap().split('\'').next().unwrap();
    workspace.fails(&format!("{plan} --jobs-where time<=7200"), 1, &["or in a slow run"]);
    let answer = workspace.json(&format!("{plan} --jobs-where {filter}"));
    assert!(answer["recommended"]["on_time"]["mean"].as_f64().unwrap() >= 0.95);
}

#[test]
fn a_forecast_and_its_backtest_go_by_slot_time() {
    // Every day has ten jobs of an hour, but on the last they are four times as wide.
    let day = |day: u32| {
        (0..10).map(move |job| {
            format!(
                "{day}{job}|j|2026-03-{day:02}T12:00:00|01:00:00|COMPLETED|{}\n",
                if day == 13 { 8 } else { 2 }
            )
        })
    };
    let log = "JobID|JobName|Submit|Elapsed|State|AllocCPUS\n".to_owned()
        + &(1..=13).flat_map(day).collect::<String>();
    let workspace = Workspace::with(&[("log.txt", &log)]);
    let backtest =
        workspace.json("backtest --history log.txt --runs-by day --window 10 --deadline 2.5h");
    let runs: Vec<&Value> = backtest["runs"].as_array().unwrap().iter().collect();
    assert_eq!(Vec::from_iter(runs.iter().map(|run| run["on_time"] == true)), [true, true, false]);
    assert!((10..=14).contains(&runs[0]["machines"].as_u64().unwrap()));
    assert_eq!(backtest["rules"].as_array().unwrap().len(), 3);
    let machines = workspace.json("plan --history log.txt --runs-by day --deadline 2.5h")["recommended"]["machines"].as_u64();
    assert!(machines >= Some(32), "{machines:?}");
}

#[test]
fn a_report_draws_a_job_as_tall_as_its_slots() {
    let workspace = Workspace::with(&[("jobs.csv", "name,seconds,cpus\nthin,10,1\nwide,5,3\n")]);
    workspace.text("schedule jobs.csv --machines 1 --slots 4 --report page.html");
    let page = workspace.read("page.html");
    assert!(
        page.contains(r#"height="25.00"><title>thin (1 slot)"#)
            && page.contains(r#"height="77.00"><title>wide (3 slots)"#)
    );
}
