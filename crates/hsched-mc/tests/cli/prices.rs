//! Price lists, slots and billing, against bills that are worked out here.

use serde_json::Value;

use crate::{Workspace, assert_close};

const LIST: &str =
    "name,cores,speed,usd_per_hour,count\nsolo,1,1,3.6,3\nduo,2,1,5.4,2\nfast,1,2,14.4,1\n";
/// Each type's name, slots, speed, price of a second and count.
const TYPES: [(&str, usize, f64, f64, usize); 3] =
    [("solo", 1, 1.0, 0.001, 3), ("duo", 2, 1.0, 0.0015, 2), ("fast", 1, 2.0, 0.004, 1)];
const TIMES: [f64; 7] = [130.0, 20.0, 75.0, 310.0, 45.0, 95.0, 10.0];

fn workspace() -> Workspace {
    let times: String = TIMES.iter().enumerate().map(|(job, t)| format!("j{job},{t}\n")).collect();
    Workspace::with(&[("list.csv", LIST), ("times.csv", &format!("name,seconds\n{times}"))])
}

/// The bill and the makespan of list scheduling after a start-up of 25, by plain simulation.
fn by_hand(counts: [usize; 3], held: bool, step: f64, minimum: f64) -> (f64, f64) {
    let machines: Vec<_> = (0..3).flat_map(|kind| vec![TYPES[kind]; counts[kind]]).collect();
    let mut slots: Vec<(usize, f64)> =
        (0..machines.len()).flat_map(|machine| vec![(machine, 0.0); machines[machine].1]).collect();
    for time in TIMES {
        let key = |slot: &(usize, f64)| (slot.1, -machines[slot.0].2);
        let free = slots.iter_mut().min_by(|a, b| key(a).partial_cmp(&key(b)).unwrap()).unwrap();
        free.1 += time / machines[free.0].2;
    }
    let end = |machine: Option<usize>| {
        let own = slots.iter().filter(|slot| machine.is_none_or(|machine| slot.0 == machine));
        25.0 + own.map(|slot| slot.1).fold(0.0, f64::max)
    };
    let bill = |machine: usize| {
        let time = end((!held).then_some(machine));
        machines[machine].3
            * minimum.max(if step > 0.0 { (time / step).ceil() * step } else { time })
    };
    ((0..machines.len()).map(bill).sum(), end(None))
}

fn every_fleet() -> impl Iterator<Item = [usize; 3]> {
    (1..24).map(|index| [index % 4, index / 4 % 3, index / 12])
}

fn mean(figure: &Value) -> f64 {
    figure["mean"].as_f64().unwrap()
}

#[test]
fn a_plan_is_the_best_of_all_fleets_under_each_billing() {
    let workspace = workspace();
    for (held, step, minimum) in
        [(false, 0.0, 0.0), (true, 0.0, 0.0), (false, 60.0, 200.0), (true, 300.0, 0.0)]
    {
        let billing = if held { "held" } else { "busy" };
        let flags = format!(
            "times.csv --prices list.csv --rule list --startup 25 --billing {billing} --bill-step {step} --bill-minimum {minimum}"
        );
        let runs = || every_fleet().map(|counts| (counts, by_hand(counts, held, step, minimum)));
        let least = |costs: &mut dyn Iterator<Item = f64>| costs.fold(f64::INFINITY, f64::min);
        for delay in [0.001, 0.02] {
            let plan = workspace.json(&format!("plan {flags} --delay-cost {}/h", 3600.0 * delay));
            let cost = |(_, (bill, end)): ([usize; 3], (f64, f64))| bill + delay * end;
            let (best, chosen) = (least(&mut runs().map(cost)), &plan["recommended"]);
            assert_close(&chosen["cost"]["mean"], best);
            assert_close(&chosen["bill"]["mean"], best - delay * mean(&chosen["makespan"]));
            assert!(plan["optimum"]["low"].as_f64().unwrap() <= best + 1e-9);

            let plain =
                runs().filter(|(counts, _)| counts.iter().filter(|&&count| count > 0).count() == 1);
            let plain = least(&mut plain.map(cost));
            assert_close(&plan["one_type"]["cost"]["mean"], plain);
            let only = workspace.json(&format!("plan {flags} --delay-cost {delay} --one-type"));
            assert_close(&only["recommended"]["cost"]["mean"], plain);
        }
        let plan = workspace.json(&format!("plan {flags} --deadline 400"));
        let mut punctual = runs().filter(|(_, run)| run.1 <= 400.0).map(|(_, run)| run.0);
        assert_close(&plan["recommended"]["bill"]["mean"], least(&mut punctual));
    }
}

#[test]
fn the_lower_limit_holds_under_every_rule_and_a_cap() {
    let workspace = workspace();
    let flags = "--dist int:10,300 --jobs 9 --prices list.csv --delay-cost 9/h --due 100 --bill-step 30 --max-machines 3";
    let rules = ["list", "lept", "static", "lpt", "multifit", "optimal"];
    let plans =
        rules.map(|rule| workspace.json(&format!("plan {flags} --rule {rule} --replications 500")));
    for plan in &plans {
        assert!(plan["recommended"]["machines"].as_u64().unwrap() <= 3);
        let low = plan["optimum"]["low"].as_f64().unwrap();
        assert!(
            plans.iter().all(|other| low <= other["recommended"]["cost"]["high"].as_f64().unwrap())
        );
    }
}

#[test]
fn one_type_while_busy_is_a_machine_rate() {
    let workspace = Workspace::with(&[("one.csv", "name,price/min\nrunner,0.008\n")]);
    let plan = |supply: &str| {
        let flags = "--dist exp:60 --jobs 40 --startup 45s --delay-cost 5/h --rule lpt";
        workspace.json(&format!("plan {flags} {supply}"))["recommended"].clone()
    };
    let (listed, rate) = (plan("--prices one.csv"), plan("--machine-rate 0.008/min"));
    let machines = |choice: &Value| choice["machines"].as_i64().unwrap();
    assert!((machines(&listed) - machines(&rate)).abs() <= 1);
    assert!((mean(&listed["cost"]) / mean(&rate["cost"]) - 1.0).abs() < 0.003);
}

#[test]
fn slots_share_their_machines_jobs() {
    let workspace = workspace();
    let flags = "--times times.csv --rule list --startup 25 --delay-cost 1/h";
    let identical =
        workspace.json(&format!("estimate {flags} --machines 2 --slots 2 --machine-rate 5.4/h"));
    let listed = workspace.json(&format!("estimate {flags} --prices list.csv --fleet duo:2"));
    let (bill, end) = by_hand([0, 2, 0], false, 0.0, 0.0);
    for estimate in [identical, listed] {
        assert_eq!(estimate["machines"], 2);
        assert_close(&estimate["bill"]["mean"], bill);
        assert_close(&estimate["makespan"]["mean"], end);
    }
    let schedule = workspace.json("schedule times.csv --prices list.csv --fleet solo,duo");
    assert_eq!(schedule["machines"], 2);
    assert_close(&schedule["makespan"], 310.0);
    assert!(
        schedule["jobs"]
            .as_array()
            .unwrap()
            .iter()
            .all(|job| job["machine"].as_u64().unwrap() <= 2)
    );
}

#[test]
fn a_price_list_is_read_with_its_unit_or_refused() {
    let workspace = workspace();
    let estimate = "estimate --times times.csv --prices other.csv --fleet a --delay-cost 1/h";
    for list in [
        "sku,usd_per_minute\na,0.06\nb,\n",
        "Instance;Hourly cost (€)\na;3,6\nb;n/a\n",
        "name,price\na,$3.60 per hour\nb,\n",
    ] {
        workspace.write("other.csv", list);
        assert_close(&workspace.json(estimate)["bill"]["mean"], 0.685);
        let notes = String::from_utf8(workspace.run(estimate).stderr).unwrap();
        assert!(notes.contains("1 row without a price") && notes.contains("no speeds"), "{notes}");
    }
    for (list, words) in [
        ("name,price\na,1\n", "usd_per_hour"),
        ("name,usd_per_vcpu_hour\na,1\n", "whole machine"),
        ("name,spot price/h,price/h\na,1,2\n", "keep just one"),
        ("name,price/h\na,1\na,2\n", "line 2 too"),
        ("name,price/h,cores\na,1,0.5\n", "whole number"),
        ("name,price/h\na,-1\n", "price"),
        ("name,price/h\na,\n", "no type with a price"),
    ] {
        workspace.write("other.csv", list);
        workspace.fails(estimate, 2, &["other.csv", words]);
    }
    let plan = "plan times.csv --prices list.csv --delay-cost 1/h";
    workspace.fails(&format!("{plan} --periods 2 --due 9"), 2, &["not supported"]);
    workspace.fails("plan times.csv --machine-cost 1 --billing held", 2, &["--machine-rate"]);
    workspace.fails("plan times.csv --machine-rate 1/fortnight", 2, &["0.008/min"]);
}

#[test]
fn a_count_after_a_name_takes_copies_from_a_catalog() {
    let workspace = workspace();
    workspace.write("offers.csv", "name,cost,speed,count\nsmall,1,1,4\nlarge,5,3,1\n");
    let of =
        |fleet: &str| format!("estimate --times times.csv --catalog offers.csv --fleet {fleet}");
    assert_eq!(
        workspace.json(&of("small:3,large")),
        workspace.json(&of("small,small,small,large"))
    );
    workspace.fails(&of("large:2"), 2, &["raise its count"]);
}

#[test]
fn a_plan_without_a_cost_is_the_trade_off() {
    let workspace = workspace();
    let sizes = workspace.json("plan times.csv")["tradeoff"].clone();
    let makespans: Vec<f64> =
        sizes.as_array().unwrap().iter().map(|size| mean(&size["makespan"])).collect();
    assert_eq!(makespans, [685.0, 345.0, 310.0]);
    assert!(workspace.text("plan times.csv --max-machines 2").contains("The cap allows no more"));
    let text = workspace.text("plan times.csv").replace(['\n', ' '], "");
    assert!(
        text.contains("11m25s") && text.contains("speeditup:j3") && text.contains("--deadline"),
        "{text}"
    );
}

#[test]
fn a_planner_reads_durations_and_money_and_the_paper_on_request() {
    let workspace = workspace();
    let plan = "plan times.csv --prices list.csv --deadline 10m";
    let text = workspace.text(plan);
    assert!(text.contains("at a bill of $0.5") && text.contains("finish by 10m"), "{text}");
    assert!(
        !text.contains("paper") && workspace.text(&format!("{plan} --details")).contains("paper")
    );
    workspace.text(&format!("{plan} --rule static --report page.html"));
    let page = workspace.read("page.html");
    assert!(page.contains("bill ($)") && page.contains("mean makespan (minutes)"));
}

#[test]
fn a_batch_has_the_bill_of_each_cell() {
    let workspace = workspace();
    let grid = "[[experiment]]\ntimes = \"times.csv\"\nprices = \"list.csv\"\nfleet = \"solo,duo\"\nrule = \"list\"\nstartup = 25\ndelay-cost = \"1/h\"\nbilling = [\"busy\", \"held\"]\n";
    workspace.write("grid.toml", grid);
    workspace.text("batch grid.toml --out out");
    let results: Value = serde_json::from_str(&workspace.read("out/results.json")).unwrap();
    for (cell, held) in [false, true].into_iter().enumerate() {
        assert_close(&results["cells"][cell]["bill"]["mean"], by_hand([1, 1, 0], held, 0.0, 0.0).0);
    }
}

#[test]
fn shards_are_by_machine_and_end_as_they_were_priced() {
    let workspace = workspace();
    let flags = "--slots 2 --machine-rate 1/h --startup 25 --delay-cost 9/h";
    let plan = workspace.json(&format!("plan times.csv {flags} --shards shards"));
    assert_eq!(plan["recommended"]["machines"], 2);
    let end = |machine: usize| {
        let mut slots = [25.0_f64; 2];
        for name in workspace.read(&format!("shards/{machine}.txt")).lines() {
            slots[usize::from(slots[1] < slots[0])] += TIMES[name[1..].parse::<usize>().unwrap()];
        }
        slots[0].max(slots[1])
    };
    assert_close(&plan["recommended"]["makespan"]["mean"], end(1).max(end(2)));
    assert_close(&plan["recommended"]["bill"]["mean"], (end(1) + end(2)) / 3600.0);
    workspace.fails("plan times.csv --shards other", 2, &["--machine-cost"]);
    workspace.write("empty.xml", "<testsuite/>");
    workspace.fails("schedule times.csv empty.xml --machines 2 --strict", 2, &["empty.xml"]);
}

#[test]
fn the_curve_of_a_price_list_leaves_out_the_papers_unlike_machines() {
    let list = "name,slots,speed,usd_per_hour\nsmall,2,1,0.09\nhuge,32,0.9,1.15\n";
    let plan = Workspace::with(&[("list.csv", list)]).json(
        "plan --dist exp:1300 --jobs 40 --prices list.csv --rule list --billing held --deadline 3h",
    );
    assert_eq!(plan["heuristic"]["fleet"][0], "huge");
    let curve = plan["curve"].as_array().unwrap();
    assert!(curve.iter().all(|point| point["fleet"] != plan["heuristic"]["fleet"]));
}

#[test]
fn machines_that_cost_nothing_while_idle_need_no_cap() {
    let text = workspace()
        .text("plan --dist gamma:2,40 --jobs 80 --machine-rate 0.01/min --delay-cost 9/h");
    // The bill is that of the work alone, 6,400 s, and any large fleet ends with the longest job.
    assert!(text.contains("1.0667 on the bill"), "{text}");
    assert!(text.contains("80 machines and costs the same"), "{text}");
}

#[test]
fn what_a_planner_did_not_ask_for_is_said() {
    let (workspace, jobs) = (workspace(), "--dist exp:100 --jobs poisson:4 --rule list");
    let plan = format!("plan {jobs} --machine-rate 1/h --delay-cost 500/h");
    assert!(workspace.text(&plan).contains("Idle"));
    assert!(!workspace.text(&format!("{plan} --billing held")).contains("Idle"));
    let estimate = format!("estimate {jobs} --prices list.csv --fleet duo --deadline 1h");
    assert!(workspace.remarks(&estimate).contains("each second of waiting costs 1"));
    workspace.fails("plan times.csv --prices list.csv --deadline 3", 1, &["times are seconds"]);
}

#[test]
fn waiting_that_nobody_priced_is_not_money() {
    let workspace = Workspace::with(&[("list.csv", "name,usd_per_hour\na,2\n")]);
    for machines in ["--prices list.csv --fleet a", "--machine-rate $2/h --machines 1"] {
        let line = format!("estimate --dist const:3600 --jobs 2 {machines}");
        let (text, answer) = (workspace.text(&line), workspace.json(&line));
        assert!(text.starts_with("The expected bill") && text.contains("is $4.00,"), "{text}");
        assert!(!text.contains("$7,2"), "{text}");
        assert_eq!(answer["currency"], "$");
        crate::assert_close(&answer["cost"]["mean"], 7204.0);
        assert!(workspace.text(&format!("{line} --delay-cost 5/h")).contains("is $14.00."));
        crate::assert_close(
            &workspace.json(&format!("{line} --delay-cost 0"))["cost"]["mean"],
            4.0,
        );
    }
}

#[test]
fn a_cost_may_be_a_duration_and_waiting_may_be_free() {
    let workspace = Workspace::with(&[]);
    let cost = |flags: &str| {
        workspace.json(&format!("estimate --dist const:60 --jobs 2 {flags}"))["cost"]["mean"]
            .clone()
    };
    assert_eq!(cost("--machines 2 --machine-cost 10s"), 2.0 * 10.0 + 60.0);
    assert_eq!(cost("--machines 2 --machine-cost 10 --delay-cost 3"), 2.0 * 10.0 + 3.0 * 60.0);
    assert_eq!(cost("--machines 2 --machine-cost 10s --delay-cost 3"), 3.0 * (2.0 * 10.0 + 60.0));
    assert_eq!(
        cost("--machines 1 --machine-cost 1 --rent-cost 10s --delay-cost 3"),
        1.0 + 3.0 * (10.0 + 60.0)
    );

    let plan = "plan --dist const:60 --jobs 6 --delay-cost 0 --machine-cost";
    let in_time = &workspace.json(&format!("{plan} 5 --deadline 2m"))["recommended"];
    assert_eq!((in_time["machines"].as_u64(), mean(&in_time["cost"])), (Some(3), 15.0));
    workspace.fails(&format!("{plan} 5"), 2, &["--delay-cost", "--deadline"]);
    workspace.fails(&format!("{plan} 5/h"), 2, &["--machine-rate"]);
}

#[test]
fn a_list_past_the_limit_is_refused_and_a_part_of_it_is_planned() {
    let row = |index: usize| format!("t{index},{},r{}\n", 1.0 + index as f64 / 1e5, index % 5000);
    let rows: String = (0..100_001).map(row).collect();
    let workspace = Workspace::with(&[("long.csv", &format!("name,usd_per_hour,region\n{rows}"))]);
    let line = "plan --dist const:60 --jobs 4 --prices long.csv --deadline 2m";
    workspace.fails(line, 2, &["long.csv", "100001 types", "limit of 100000", "--where"]);
    assert!(workspace.text(&format!("{line} --where region=r7")).contains("× t7"));
}
