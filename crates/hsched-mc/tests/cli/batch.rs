//! `batch` and `merge`: the same bytes however the work is cut up or interrupted.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use serde_json::Value;

use crate::Workspace;

pub const GRID: &str = r#"seed = 4
replications = 3000
machine-cost = 1

[[experiment]]
name = "grid"
dist = ["exp:1", "uniform:0,2"]
jobs = [10, 60]
rule = ["list", "lpt"]

[[experiment]]
name = "=recorded"
times = "times.txt"
noise = [0, 0.2]
catalog = "catalog.csv"
precision = 0.01
"#;

pub fn workspace(spec: &str) -> Workspace {
    Workspace::with(&[
        ("specs/grid.toml", spec),
        ("specs/times.txt", "3\n1\n4\n1\n5\n"),
        ("specs/catalog.csv", "name,cost,speed\na,1,1\nb,1.5,2\n"),
    ])
}

pub fn results(workspace: &Workspace, folder: &str) -> [String; 2] {
    ["csv", "json"].map(|ending| workspace.read(&format!("{folder}/results.{ending}")))
}

/// Every file below a folder, by its path from there.
pub fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = PathBuf::from(entry.file_name());
        files.extend(
            contents(&entry.path()).into_iter().map(|(path, bytes)| (name.join(path), bytes)),
        );
        files.extend(fs::read(entry.path()).map(|bytes| (name, bytes)));
    }
    files
}

#[test]
fn a_cell_has_the_digits_of_estimate() {
    let workspace = workspace(GRID);
    assert!(
        workspace.text("batch specs/grid.toml --out out --dry-run").contains("10 cells")
            && !workspace.path("out").exists()
    );
    workspace.text("batch specs/grid.toml --out out");
    let [csv, json] = results(&workspace, "out");
    let cells = &serde_json::from_str::<Value>(&json).unwrap()["cells"];
    let alone = workspace.json("estimate --seed 4 --replications 3000 --machine-cost 1 --dist uniform:0,2 --jobs 60 --rule list");
    assert_eq!(cells[6]["cost"], alone["cost"]);
    assert_eq!(cells[9]["cost_bound"], workspace.json("estimate --seed 4 --precision 0.01 --times specs/times.txt --noise 0.2 --catalog specs/catalog.csv")["cost_bound"]);
    let rows: Vec<BTreeMap<String, String>> =
        csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect();
    assert_eq!(
        (rows.len(), rows[6]["dist"].as_str(), rows[9]["experiment"].as_str()),
        (10, "uniform:0,2", "'=recorded")
    );
    assert_eq!(alone["cost"]["mean"], rows[6]["cost_mean"].parse::<f64>().unwrap());
}

const QUESTIONS: &str = r#"seed = 3
dist = "int:1,6"
jobs = [4, 5]
machine-cost = 1.5

[[experiment]]
command = ["compare", "plan"]

[[experiment]]
command = "compare"
dist = "exp:2"
replications = 500

[[experiment]]
command = "plan"
jobs = 5
rule = "list"
deadline = [12, 3]
"#;

#[test]
fn plans_and_comparisons_have_the_digits_of_their_commands() {
    let workspace = workspace(QUESTIONS);
    for shard in ["2/2", "1/2"] {
        workspace.text(&format!("batch specs/grid.toml --out out --shard {shard}"));
    }
    let merged = workspace.run("merge out");
    assert!(String::from_utf8_lossy(&merged.stderr).contains("1 cell had no answer"));
    let rows: Vec<BTreeMap<String, String>> =
        csv::Reader::from_path(workspace.path("out/results.csv"))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect();
    for (row, command, best, own) in [
        (2, "compare --dist int:1,6", "optimum", "ratio"),
        (3, "plan --dist int:1,6", "recommended", "gap"),
        (5, "compare --dist exp:2 --replications 500", "optimum", "ratio"),
        (6, "plan --dist int:1,6 --rule list --deadline 12", "recommended", "gap"),
    ] {
        let alone = workspace.json(&format!("{command} --seed 3 --jobs 5 --machine-cost 1.5"));
        for (column, value) in [
            ("machines", &alone[best]["machines"]),
            ("cost_mean", &alone[best]["cost"]["mean"]),
            ("cost_high", &alone[best]["cost"]["high"]),
            ("heuristic_machines", &alone["heuristic"]["machines"]),
            ("heuristic_cost_low", &alone["heuristic"]["cost"]["low"]),
            ("guarantee", &alone["guarantee"]),
            (own, &alone[own]),
        ] {
            assert_eq!(rows[row][column].parse().ok(), value.as_f64(), "{command}: {column}");
        }
    }
    assert!(rows[7]["error"].contains("longest job") && rows[7]["cost_mean"].is_empty());
}

#[test]
fn shards_merge_to_the_bytes_of_one_run() {
    let workspace = workspace(GRID);
    workspace.text("batch specs/grid.toml --out whole --threads 1");
    for shards in [2, 7] {
        let shard =
            |index| format!("batch specs/grid.toml --out by{shards} --shard {index}/{shards}");
        // All but the second at once, and the first twice.
        let start = |index| {
            workspace
                .command(&shard(index))
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap()
        };
        let children: Vec<_> =
            (1..=shards).map(|index| start(if index == 2 { 1 } else { index })).collect();
        children.into_iter().for_each(|mut child| assert!(child.wait().unwrap().success()));
        workspace.fails(
            &format!("merge by{shards}"),
            1,
            &["missing", &format!("shards 2/{shards}\n")],
        );
        assert!(!workspace.path(&format!("by{shards}/results.csv")).exists());
        workspace.text(&shard(2));
        workspace.text(&format!("merge by{shards}"));
        assert_eq!(results(&workspace, &format!("by{shards}")), results(&workspace, "whole"));
    }
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes() {
    let workspace = workspace(
        "[[experiment]]\ndist = 'exp:1'\njobs = 300\nmachine-cost = 1\nrule = 'lpt'\nreplications = 50000\n",
    );
    workspace.text("batch specs/grid.toml --out whole");
    let saved = |folder: &str| {
        fs::read_dir(workspace.path(folder).join("parts")).map_or(0, Iterator::count)
    };
    let mut interrupted = 0;
    for share in [0, 1, 25, 60] {
        let mut child = workspace
            .command("batch specs/grid.toml --out killed --threads 1")
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        while saved("killed") < saved("whole") * share / 100 && child.try_wait().unwrap().is_none()
        {
            std::thread::yield_now();
        }
        child.kill().unwrap();
        interrupted += usize::from(!child.wait().unwrap().success());
    }
    assert!(interrupted >= 2);
    workspace.text("batch specs/grid.toml --out killed");
    assert_eq!(contents(&workspace.path("killed")), contents(&workspace.path("whole")));
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_an_error_that_can_be_resumed_from() {
    let workspace = workspace(GRID);
    workspace.text("batch specs/grid.toml --out whole");
    workspace.text("batch specs/grid.toml --out full --shard 1/2");
    // A limit on the size of files makes writes fail halfway, as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" batch specs/grid.toml --out full";
    let output = std::process::Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_hsched")])
        .current_dir(workspace.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("cannot write")
    );
    workspace.text("batch specs/grid.toml --out full");
    assert_eq!(results(&workspace, "full"), results(&workspace, "whole"));
}

#[test]
fn damage_is_noticed_and_redone() {
    let workspace = workspace(GRID);
    workspace.text("batch specs/grid.toml --out out");
    let whole = contents(&workspace.path("out"));
    workspace.write(
        "out/parts/000001.json",
        &workspace.read("out/parts/000001.json").replace("\"count\":", "\"count\":1"),
    );
    workspace.write("out/parts/000002.json", "");
    workspace.write("out/parts/000003.json", &workspace.read("out/parts/000004.json"));
    workspace.fails("merge out", 1, &["3 of its", "damaged: 1, 2, 3"]);
    for name in ["manifest.json", "specification.toml", "results.csv"] {
        workspace.write(&format!("out/{name}"), "{");
    }
    workspace.fails("merge out", 1, &["manifest.json"]);
    workspace.text("batch specs/grid.toml --out out");
    assert_eq!(contents(&workspace.path("out")), whole);
}

#[test]
fn another_batchs_folder_is_left_untouched() {
    let workspace = workspace(GRID);
    workspace.text("batch specs/grid.toml --out out");
    let before = contents(&workspace.path("out"));
    workspace.write("specs/comment.toml", &format!("# The same cells.\n{GRID}"));
    workspace.text("batch specs/comment.toml --out out");
    workspace.write("specs/other.toml", &GRID.replace("seed = 4", "seed = 5"));
    workspace.fails("batch specs/other.toml --out out", 2, &["another specification"]);
    workspace.write("specs/times.txt", "3\n1\n");
    workspace.fails("batch specs/grid.toml --out out", 2, &["times.txt has changed"]);
    assert_eq!(contents(&workspace.path("out")), before);
    workspace.write("mine/results.csv", "not hsched's");
    workspace.fails("batch specs/grid.toml --out mine", 2, &["not from this batch"]);
    assert_eq!(contents(&workspace.path("mine")).len(), 1);
}

#[test]
fn a_faulty_specification_is_refused_with_its_line() {
    for (from, to, words) in [
        ("jobs =", "jbos =", ["line 8", "did you mean \"jobs\""]),
        ("\"lpt\"", "\"fastest\"", ["line 9", "not a rule"]),
        ("[10, 60]", "[]", ["line 8", "one or more"]),
        ("seed = 4", "seed = ", ["line 1", "TOML"]),
        ("times.txt", "absent.txt", ["line 13", "absent.txt"]),
        ("precision = 0.01", "rent-cost = 5", ["line 16", "not supported"]),
        ("replications = 3000", "replications = 1", ["line 2", "from 2"]),
        ("name = \"grid\"", "command = \"compare\"\ndeadline = 9", ["line 7", "not for compare"]),
        ("name = \"grid\"", "command = \"schedule\"", ["line 6", "plan or compare"]),
        ("name = \"grid\"", "service-level = 0.9", ["line 6", "not for estimate"]),
        ("precision = 0.01", "machines = 2", ["line 16", "--catalog"]),
    ] {
        let workspace = workspace(&GRID.replace(from, to));
        workspace.fails("batch specs/grid.toml --out out", 2, &words);
        assert!(!workspace.path("out").exists());
    }
}

#[test]
fn a_strict_batch_takes_a_folder_of_reports() {
    let report = r#"<testsuite><testcase name="a" time="3"/></testsuite>"#;
    let grid = "[[experiment]]\ntimes = \"run\"\nmachines = 1\nstrict = true\n";
    let workspace = Workspace::with(&[("run/a.xml", report), ("grid.toml", grid)]);
    assert!(workspace.text("batch grid.toml --out out").starts_with("Wrote 1 cell"));
}

#[test]
fn each_cell_has_the_doubts_about_its_own_files() {
    let spec = "[[experiment]]\ntimes = ['guess.csv', 'times.txt']\nprices = 'list.csv'\ncommand = ['estimate', 'plan']\ndeadline = 4.5\nreplications = 20";
    let workspace = workspace(spec);
    workspace.write("specs/guess.csv", "name,size\na,3\nb,5\n");
    workspace.write("specs/list.csv", "name,eur_per_hour\na,2\n");
    workspace.text("batch specs/grid.toml --out out --shard 1/1");
    workspace.text("merge out");
    let [table, json] = results(&workspace, "out");
    let cells = serde_json::from_str::<Value>(&json).unwrap()["cells"].clone();
    // No plan meets the deadline, and those cells have the doubts too.
    assert!(cells.as_array().unwrap().iter().any(|cell| cell["error"].is_string()));
    for (cell, row) in cells.as_array().unwrap().iter().zip(table.lines().skip(1)) {
        let is_guessed = cell["settings"]["times"] == "guess.csv";
        assert_eq!(cell["warnings"].as_array().unwrap().len(), usize::from(is_guessed), "{cell}");
        assert_eq!(row.contains("size"), is_guessed, "{row}");
        assert!(
            cell["notes"].to_string().contains("no speeds") && cell["currency"] == "€",
            "{cell}"
        );
    }
}
