//! The folders that users have: results of each format, a history and a split. They are never regenerated.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::Workspace;
use crate::batch::contents;
use crate::builds::{assert_ends_at, report, tests};

/// A workspace with the stored folder as `old`, without its results, and those results.
fn stored(format: u32) -> (Workspace, String, Value) {
    let workspace = Workspace::with(&[]);
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/data/format-{format}"));
    for (path, bytes) in
        contents(&folder).iter().filter(|file| file.0.file_stem().unwrap() != "results")
    {
        workspace.write(&format!("old/{}", path.display()), std::str::from_utf8(bytes).unwrap());
    }
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    (workspace, read("results.csv"), serde_json::from_str(&read("results.json")).unwrap())
}

/// The t quantile may differ in its last bits between platforms, so numbers are compared as numbers.
fn is_same(found: &str, expected: &str) -> bool {
    let fields =
        |text: &str| -> Vec<String> { text.split([',', '\n', ':', '}']).map(Into::into).collect() };
    let (found, expected) = (fields(found), fields(expected));
    let agree = |(a, b): (&String, &String)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() < 1e-9,
        _ => a == b,
    };
    found.len() == expected.len() && found.iter().zip(&expected).all(agree)
}

fn results(workspace: &Workspace) -> Value {
    serde_json::from_str(&workspace.read("old/results.json")).unwrap()
}

#[test]
fn a_whole_folder_keeps_its_own_figures_and_files() {
    for format in FORMATS {
        for command in ["merge old", "batch old/specification.toml --out old"] {
            let (workspace, csv, json) = stored(format);
            let before = contents(&workspace.path("old"));
            workspace.text(command);
            assert!(is_same(&workspace.read("old/results.csv"), &csv), "{format}: {command}");
            assert!(is_same(&results(&workspace).to_string(), &json.to_string()), "{format}");
            let after = contents(&workspace.path("old"));
            assert!(before.iter().all(|(path, bytes)| after[path] == *bytes), "{format}");
        }
    }
}

#[test]
fn a_half_done_folder_finishes_and_keeps_its_finished_cells() {
    for format in FORMATS {
        let (workspace, _, json) = stored(format);
        fs::remove_file(workspace.path("old/parts/000002.json")).unwrap();
        workspace.fails("merge old", 1, &["missing: 2"]);
        for shard in ["1/2", "2/2"] {
            workspace.text(&format!("batch old/specification.toml --out old --shard {shard}"));
        }
        workspace.text("merge old");
        let (found, cells) = (results(&workspace), json["cells"].as_array().unwrap());
        let mut kept = 0;
        for (index, expected) in cells.iter().enumerate() {
            let found = &found["cells"][index];
            kept += usize::from(is_same(&found.to_string(), &expected.to_string()));
            let number = |cell: &Value, field: &str| cell["cost"][field].as_f64().unwrap_or(0.0);
            let error = number(found, "std_error").hypot(number(expected, "std_error"));
            assert!((number(found, "mean") - number(expected, "mean")).abs() <= 4.0 * error);
        }
        assert!(kept >= cells.len() - 1, "{format}: {kept}");
    }
}

fn released_build() -> Workspace {
    let workspace = Workspace::with(&[]);
    for (path, bytes) in
        contents(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/released-build"))
    {
        workspace.write(path.to_str().unwrap(), std::str::from_utf8(&bytes).unwrap());
    }
    workspace
}

#[test]
fn a_released_history_is_read_and_pruned() {
    let workspace = released_build();
    for history in ["history", "history/*", "durations/*"] {
        assert_ends_at(&workspace, &format!("--history {history} --machines 1 --strict"), 30.0);
    }
    assert!(
        workspace
            .remarks("record history/20260103T100000.000Z --history history")
            .contains("already")
    );
    workspace.write("run.xml", &report(4, 0.0, &tests(1..3)));
    let said = workspace.remarks("record run.xml --history history --keep 2");
    assert!(said.matches("removed").count() == 2 && !said.contains("warning"), "{said}");
    assert_eq!(fs::read_dir(workspace.path("history")).unwrap().count(), 2);
}

#[test]
fn a_released_split_is_replaced_even_if_it_was_cut_short() {
    let workspace = released_build();
    workspace.text("schedule --history history/* --machines 1 --shards shards");
    assert!(
        workspace.read("shards/1.txt").lines().count() == 2
            && !workspace.path("shards/2.txt").exists()
    );

    let workspace = released_build();
    let whole = contents(&workspace.path("shards"));
    workspace.write("shards/1.txt", "tests/te");
    fs::remove_file(workspace.path("shards/2.txt")).unwrap();
    workspace.text("schedule --history history/* --machines 2 --shards shards");
    assert_eq!(contents(&workspace.path("shards")), whole);
}

/// This release splits the first cell's jobs better, and honours the needs of the second's, for
/// which it has another default rule.
#[test]
fn cells_whose_method_has_changed_stay_if_finished_and_are_otherwise_redone_whole() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/changed-methods");
    let stored = contents(&folder);
    let read = |text: &str| serde_json::from_str::<Value>(text).unwrap()["cells"].clone();
    let old = read(&fs::read_to_string(folder.join("old/results.json")).unwrap());
    let parts: Vec<_> = stored.keys().filter(|path| path.starts_with("old/parts")).collect();
    for (lost, redone) in [(None, None), (parts.first(), Some(0)), (parts.last(), Some(1))] {
        let workspace = Workspace::with(&[]);
        for (path, bytes) in stored.iter().filter(|file| Some(&file.0) != lost) {
            workspace.write(path.to_str().unwrap(), std::str::from_utf8(bytes).unwrap());
        }
        for out in ["old", "old", "new"] {
            workspace.text(&format!("batch batch.toml --out {out}"));
        }
        let [found, new] =
            ["old", "new"].map(|out| read(&workspace.read(&format!("{out}/results.json"))));
        for cell in 0..2 {
            let expected = if Some(cell) == redone { &new[cell] } else { &old[cell] };
            assert!(!is_same(&new[cell]["cost"].to_string(), &old[cell]["cost"].to_string()));
            assert!(
                is_same(&found[cell]["cost"].to_string(), &expected["cost"].to_string()),
                "{cell}"
            );
            assert_eq!(found[cell]["rule"], expected["rule"]);
        }
    }
}

const FORMATS: [u32; 2] = [1, 2];
