//! `schedule`, and splitting a test suite with it.

use crate::{Workspace, assert_close};

fn shards(workspace: &Workspace, flags: &str, machines: usize) -> Vec<Vec<String>> {
    let shard = |only| {
        workspace
            .text(&format!("schedule {flags} --machines {machines} --only {only}"))
            .lines()
            .map(String::from)
            .collect()
    };
    (1..=machines).map(shard).collect()
}

#[test]
fn figure_1_by_every_solver() {
    let workspace = Workspace::with(&[("figure.txt", "p p_cmax 7 3\n1 2 3 4 5 6 7 0\n")]);
    let listed = workspace.json("schedule figure.txt --rule list");
    let field = |name: &str| -> Vec<f64> {
        listed["jobs"].as_array().unwrap().iter().map(|job| job[name].as_f64().unwrap()).collect()
    };
    assert_eq!(field("machine"), [1.0, 2.0, 3.0, 1.0, 2.0, 3.0, 1.0]);
    assert_eq!(field("start"), [0.0, 0.0, 0.0, 1.0, 2.0, 3.0, 5.0]);
    assert!(listed["makespan"] == 12.0 && listed["optimal"] == false);
    for solver in ["bnb", "milp"].iter().take(1 + usize::from(cfg!(feature = "milp"))) {
        let best = workspace.json(&format!("schedule figure.txt --solver {solver}"));
        assert!(
            best["makespan"] == 10.0 && best["lower_bound"] == 10.0 && best["optimal"] == true,
            "{solver}"
        );
    }
    assert_close(
        &workspace.json("schedule figure.txt --speeds 1,3 --startup 1m")["makespan"],
        67.0,
    );
}

#[test]
fn every_name_of_today_lands_in_one_shard_in_order() {
    let today = ["t.py::new", "t.py::e", "t.py::b", "t.py::a[x y]", "t.py::c", "t.py::newer"];
    let workspace = Workspace::with(&[
        (
            "history.json",
            r#"{"t.py::a[x y]": 9, "t.py::b": 0, "t.py::c": 0, "t.py::gone": 3, "t.py::e": 0}"#,
        ),
        ("today.txt", &(today.join("\n") + "\nt.py::b\n\n7 tests collected in 0.01s\n")),
        ("reversed.txt", &today.iter().rev().copied().collect::<Vec<_>>().join("\n")),
    ]);
    for machines in [1, 3, 6] {
        let split = shards(&workspace, "history.json --names today.txt", machines);
        let place = |name: &String| today.iter().position(|other| other == name).unwrap();
        let mut places: Vec<usize> = split.iter().flatten().map(place).collect();
        places.sort_unstable();
        assert_eq!(places, [0, 1, 2, 3, 4, 5]);
        assert!(split.iter().all(|shard| !shard.is_empty() && shard.iter().map(place).is_sorted()));
        // A runner that lists the tests in another order gets the same shards.
        let mut other = shards(&workspace, "history.json --names reversed.txt", machines);
        other.iter_mut().for_each(|shard| shard.reverse());
        assert_eq!(split, other);
    }
    assert_close(
        &workspace.json("schedule history.json --names today.txt --machines 2")["jobs"][0]["time"],
        2.4,
    );
}

#[test]
fn a_repeated_name_runs_in_one_shard_only() {
    let workspace = Workspace::with(&[("times.csv", "name,time\na,5\na,5\nb,1\n")]);
    assert_eq!(shards(&workspace, "times.csv", 2), [["a"], ["b"]]);
}

#[test]
fn repeated_runs_give_each_job_its_own_records() {
    let workspace = Workspace::with(&[
        ("monday.csv", "name,time\na,2\nb,10\n"),
        ("tuesday.csv", "name,time\nb,10\na,20\n"),
    ]);
    assert_close(&workspace.json("schedule monday.csv tuesday.csv --machines 2")["makespan"], 11.0);
    assert_close(
        &workspace.json("compare --times monday.csv tuesday.csv --machine-cost 1")["optimum"]["makespan"]
            ["mean"],
        15.0,
    );
}
