//! `batch` and `merge`: the same bytes however the work is cut up or interrupted.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use serde_json::Value;

use crate::Workspace;

const GRID: &str = r#"seed = 4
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

fn workspace(spec: &str) -> Workspace {
    Workspace::with(&[
        ("specs/grid.toml", spec),
        ("specs/times.txt", "3\n1\n4\n1\n5\n"),
        ("specs/catalog.csv", "name,cost,speed\na,1,1\nb,1.5,2\n"),
    ])
}

fn results(workspace: &Workspace, folder: &str) -> [String; 2] {
    ["csv", "json"].map(|ending| workspace.read(&format!("{folder}/results.{ending}")))
}

/// Every file below a folder, by its path from there.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let files = [folder.to_owned(), folder.join("parts")]
        .into_iter()
        .flat_map(fs::read_dir)
        .flatten()
        .flatten();
    files
        .filter_map(|file| {
            Some((
                file.path().strip_prefix(folder).unwrap().to_owned(),
                fs::read(file.path()).ok()?,
            ))
        })
        .collect()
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
    ] {
        let workspace = workspace(&GRID.replace(from, to));
        workspace.fails("batch specs/grid.toml --out out", 2, &words);
        assert!(!workspace.path("out").exists());
    }
}

#[test]
fn a_folder_of_format_1_still_merges_and_resumes() {
    let workspace = Workspace::with(&[]);
    let stored = contents(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/format-1"));
    let is_result = |path: &Path| path.file_stem().unwrap() == "results";
    for (path, bytes) in stored.iter().filter(|file| !is_result(file.0)) {
        workspace.write(&format!("old/{}", path.display()), std::str::from_utf8(bytes).unwrap());
    }
    workspace.text("merge old");
    // The t quantile may differ in its last bits between platforms, so numbers are compared as numbers.
    let fields = |csv: &[u8]| -> Vec<String> {
        csv.split(|byte| b",\n".contains(byte))
            .map(|field| String::from_utf8_lossy(field).into_owned())
            .collect()
    };
    let (found, expected) = (
        fields(workspace.read("old/results.csv").as_bytes()),
        fields(&stored[Path::new("results.csv")]),
    );
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(&expected) {
        let close = found
            .parse::<f64>()
            .ok()
            .zip(expected.parse::<f64>().ok())
            .is_some_and(|(a, b)| (a - b).abs() < 1e-9);
        assert!(close || found == expected, "{found} is not {expected}");
    }
    fs::remove_file(workspace.path("old/parts/000002.json")).unwrap();
    assert!(workspace.text("batch old/specification.toml --out old").contains("Wrote 4 cells"));
}

#[cfg(unix)]
#[test]
fn the_slurm_script_survives_awkward_paths_and_splits_large_arrays() {
    use std::os::unix::fs::PermissionsExt;

    // A stand-in for sbatch that notes its options and runs the first and the last task of an array.
    let sbatch = r#"#!/bin/sh
for word; do case $word in --wrap=*) job=${word#--wrap=};; --array=*) last=${word#*-a*-};; *) echo "$word" >>options;; esac; done
for SLURM_ARRAY_TASK_ID in ${last:+0 $last}; do export SLURM_ARRAY_TASK_ID; sh -c "$job" >>ran || exit; done
echo "7;cluster"
"#;
    let workspace = workspace(GRID);
    for (name, text) in
        [("bin/sbatch", sbatch), ("bin/scontrol", "#!/bin/sh\necho 'MaxArraySize = 3'\n")]
    {
        workspace.write(name, text);
        fs::set_permissions(workspace.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", workspace.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = workspace.command("batch specs/grid.toml --slurm 5 --out");
    let output = command
        .args(["it's \"$(here)\" 100%", "--", "--comment=a 'b'"])
        .env("PATH", path)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(workspace.path("it's \"$(here)\" 100%/parts/000001.json").exists());
    let ran = workspace.read("ran");
    assert_eq!(
        ran.lines().map(|line| line.split(' ').nth(1).unwrap()).collect::<Vec<_>>(),
        ["1/5", "3/5", "4/5", "5/5"]
    );
    let options = workspace.read("options");
    assert!(
        options.matches("--comment=a 'b'\n").count() == 3
            && options.contains("--dependency=afterany:7:7\n")
    );
}
