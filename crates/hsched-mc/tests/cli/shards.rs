//! `--shards`, `--strict`, `--expect` and a first run: no job is ever lost or doubled in silence.

use std::fs;

use hsched_mc::request::{Inputs, Request};
use serde_json::{Value, json};

use crate::{Workspace, assert_close};

const TIMES: &str = "name,time\na,9\nb,7\nc,6\nd,5\ne,4\nf,2\n";

fn workspace() -> Workspace {
    let workspace = Workspace::with(&[
        ("times.csv", TIMES),
        ("today.txt", "a\nb\nc\nd\ne\nf\n"),
        ("nothing.txt", ""),
        ("empty.xml", r#"<testsuites><testsuite name="pytest" tests="0"/></testsuites>"#),
        ("kept/.gitkeep", ""),
    ]);
    fs::create_dir(workspace.path("runs")).unwrap();
    workspace
}

/// The shards that `out/matrix.json` lists.
fn shards(workspace: &Workspace) -> Vec<Vec<String>> {
    let matrix: Value = serde_json::from_str(&workspace.read("out/matrix.json")).unwrap();
    let numbers = 1..=matrix["shard"].as_array().unwrap().len();
    assert_eq!(matrix, json!({ "shard": numbers.clone().collect::<Vec<_>>() }));
    let shard = |number| workspace.read(&format!("out/{number}.txt"));
    numbers.map(|number| shard(number).lines().map(String::from).collect()).collect()
}

fn all_names(workspace: &Workspace) -> Vec<String> {
    let mut names = shards(workspace).concat();
    names.sort();
    names
}

impl Workspace {
    /// What a command that succeeds says on standard error.
    #[track_caller]
    pub fn remarks(&self, line: &str) -> String {
        let output = self.run(line);
        let remarks = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{line}: {remarks}");
        remarks
    }
}

#[test]
fn a_shard_is_what_only_prints() {
    let workspace = workspace();
    workspace.write("repeats.csv", "name,time\na,5\nb,1\na,5\nc,2\n");
    for jobs in ["times.csv", "repeats.csv", "--history times.csv --names today.txt"] {
        let line = format!("schedule {jobs} --machines 3");
        workspace.text(&format!("{line} --shards out"));
        for only in 1..=3 {
            let printed = workspace.text(&format!("{line} --only {only}"));
            assert_eq!(workspace.read(&format!("out/{only}.txt")), printed, "{jobs}");
        }
    }
}

#[test]
fn a_plan_writes_the_split_that_it_priced() {
    let workspace = workspace();
    workspace.write("catalog.csv", "name,cost,speed\nslow,1,1\nfast,2,3\ndear,99,1\n");
    let time = |name: &String| -> f64 {
        TIMES
            .lines()
            .find_map(|line| line.strip_prefix(&format!("{name},")))
            .unwrap()
            .parse()
            .unwrap()
    };
    for supply in ["--machine-cost 4", "--deadline 12", "--catalog catalog.csv"] {
        let plan = workspace.json(&format!("plan --times times.csv {supply} --shards out"));
        let (chosen, split) = (&plan["recommended"], shards(&workspace));
        assert!(chosen["rule"] == "static" && chosen["machines"] == split.len() && split.len() > 1);
        let end = |(machine, names): (usize, &Vec<String>)| {
            let speed = if chosen["fleet"][machine] == "fast" { 3.0 } else { 1.0 };
            names.iter().map(time).sum::<f64>() / speed
        };
        let makespan = split.iter().enumerate().map(end).fold(0.0, f64::max);
        assert_close(&chosen["makespan"]["mean"], makespan);
        assert_eq!(all_names(&workspace), ["a", "b", "c", "d", "e", "f"]);
    }
}

#[test]
fn what_has_no_fixed_split_by_name_is_refused() {
    let workspace = workspace();
    for (line, word) in [
        ("plan --dist exp:1 --jobs 9 --machine-cost 1", "names"),
        ("plan --times times.csv --jobs 9 --machine-cost 1", "names"),
        ("plan --times times.csv --machine-cost 1 --rule optimal", "--rule optimal"),
        ("plan --history times.csv --machine-cost 1 --rule lept", "--queue"),
        ("plan --times times.csv --machine-cost 1 --due 9 --rent-cost 2", "--rent-cost"),
        ("plan --times times.csv --machine-cost 1 --due 9 --periods 2", "--periods"),
        ("schedule times.csv --queue", "--queue"),
    ] {
        workspace.fails(&format!("{line} --shards out"), 2, &["--shards", word]);
    }
    workspace.write("grid.toml", "[[experiment]]\ntimes = 'times.csv'\nshards = 'out'");
    workspace.fails("batch grid.toml --out results", 2, &["\"shards\" is not a key"]);
    assert!(!workspace.path("out").exists());
}

#[test]
fn a_split_replaces_the_earlier_one_and_nothing_else() {
    let workspace = workspace();
    let others = ["out/notes.txt", "out/03.txt", "out/2026.txt", "out/4.txt.bak", "out/old/4.txt"];
    others.iter().for_each(|file| workspace.write(file, "mine"));
    workspace.text("schedule times.csv --machines 5 --shards out");
    let said = workspace.remarks("schedule times.csv --machines 2 --shards out");
    assert!(said.contains("2026.txt is named like a shard"), "{said}");
    assert_eq!((shards(&workspace).len(), all_names(&workspace).len()), (2, 6));
    assert!((3..=5).all(|number| !workspace.path(&format!("out/{number}.txt")).exists()));
    assert!(others.iter().all(|file| workspace.read(file) == "mine"));

    let before = shards(&workspace);
    for (folder, file) in
        [("out", "out/3.txt"), ("a", "a/1.txt"), ("b", "b/matrix.json"), ("c", "c")]
    {
        workspace.write(file, r#"{"shard": [1], "os": ["linux"]}"#);
        let name = file.rsplit('/').next().unwrap();
        workspace.fails(&format!("schedule times.csv --machines 3 --shards {folder}"), 2, &[name]);
        assert!(workspace.read(file).contains("linux"));
    }
    assert_eq!(shards(&workspace), before);
}

#[test]
fn only_what_hsched_wrote_is_replaced() {
    let line = "schedule times.csv --machines 2 --shards out";
    let released = "{\"shard\":[1,2,3]}\n";
    let with = |matrix: &str, files: &[&str]| {
        let workspace = workspace();
        workspace.write("out/matrix.json", matrix);
        (1..).zip(files).for_each(|(n, text)| workspace.write(&format!("out/{n}.txt"), text));
        workspace
    };
    for (matrix, files) in [
        ("{\"shard\": [1, 2, 3]}\n", &["a\n", "b\n", "c\n"][..]),
        (released.trim(), &["a\n", "b\n", "c\n"]),
        (released, &["a\n", "b\n", "My own notes\n"]),
        (released, &["a\n"]),
    ] {
        let workspace = with(matrix, files);
        workspace.fails(line, 2, &["matrix.json"]);
        assert_eq!(workspace.read("out/matrix.json"), matrix);
        assert!((1..).zip(files).all(|(n, text)| workspace.read(&format!("out/{n}.txt")) == *text));
    }

    let workspace = with(released, &["a\nb\n", "gone.py::test[a b]\n", ""]);
    workspace.text(line);
    assert!(all_names(&workspace).len() == 6 && !workspace.path("out/3.txt").exists());
    // A shard that was edited is the user's.
    workspace.write("out/2.txt", "a\nmine\n");
    workspace.fails(line, 2, &["2.txt"]);
    workspace.text("schedule times.csv --machines 1 --shards out");
    assert_eq!(workspace.read("out/2.txt"), "a\nmine\n");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_or_is_killed_leaves_the_earlier_split() {
    let workspace = workspace();
    let many: Vec<String> = (0..400).map(|number| format!("a-long-name-{number:03}")).collect();
    workspace.write("many.txt", &many.join("\n"));
    let line = "schedule --history --names many.txt --machines 2 --shards out";
    // Past the limit on a file's size a process is killed, or gets an error if it ignores that.
    for trap in ["", "trap '' XFSZ;"] {
        workspace.text("schedule times.csv --machines 3 --shards out");
        let script = format!("{trap} ulimit -c 0; ulimit -f 1; exec \"$0\" {line}");
        let mut shell = std::process::Command::new("sh");
        shell.current_dir(workspace.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_hsched")]);
        assert!(!shell.output().unwrap().status.success());
        assert_eq!(all_names(&workspace), ["a", "b", "c", "d", "e", "f"]);
        workspace.text(line);
        assert_eq!(all_names(&workspace), many);
    }
}

#[test]
fn a_split_that_was_half_swapped_in_is_mended() {
    let workspace = workspace();
    workspace.text("schedule times.csv --machines 3 --shards out");
    workspace.text("schedule times.csv --machines 2 --shards new");
    let [old, new] =
        ["out", "new"].map(|folder| workspace.read(&format!("{folder}/.hsched-shards")));
    let both = old.lines().zip(new.lines().chain([""])).map(|(old, new)| format!("{new} {old}\n"));
    workspace.write("out/.hsched-shards", &both.collect::<String>());
    workspace.write("out/1.txt", &workspace.read("new/1.txt"));
    fs::remove_file(workspace.path("out/matrix.json")).unwrap();
    workspace.text("schedule times.csv --machines 1 --shards out");
    assert!(all_names(&workspace).len() == 6 && !workspace.path("out/3.txt").exists());
}

#[test]
fn only_the_plugin_can_say_that_no_test_is_selected() {
    let workspace = workspace();
    workspace.write("none.txt", "0 tests collected by pytest-hsched in 0.01s\n");
    workspace.write("broken.txt", "0 tests collected by pytest-hsched, with an error, in 0.01s\n");
    workspace.write("cut.txt", "# the next 2 stay together\na.py::x\na.py::y\n");
    for command in ["plan --machine-cost 1", "plan --deadline 60", "schedule --machines 1"] {
        for flags in [
            "--history times.csv",
            "--history --group-by auto",
            "--history times.csv --group-by auto",
        ] {
            let line = format!("{command} {flags} --shards out --names");
            workspace.text(&format!("{line} none.txt"));
            assert_eq!(shards(&workspace), [[""; 0]]);
            workspace.fails(&format!("{line} broken.txt"), 2, &["errors"]);
            workspace.fails(&format!("{line} cut.txt"), 2, &["cut short"]);
        }
    }
}

#[test]
fn a_name_that_another_runs_is_in_no_shard() {
    let workspace = workspace();
    // Real lists have a function beside its cases, each with a time of its own, so those stay.
    let names = "t/a.py::T::x\nt/a.py::T\nt/a.py::f[1]\nt/a.py::f\nt/a.py::f2\nu/b.py::x\n./u/\nc.test.js > x\nc.test.js\n";
    workspace.write("nested.txt", names);
    workspace.text("schedule --history --names nested.txt --machines 3 --shards out");
    assert_eq!(
        all_names(&workspace),
        ["./u/", "c.test.js", "t/a.py::T", "t/a.py::f", "t/a.py::f2", "t/a.py::f[1]"]
    );
}

#[test]
fn names_are_written_as_they_are_or_refused() {
    let workspace = workspace();
    let odd = ["#a", "-b", "@c", "d\te", "f\u{1b}g", "h\\ni", "j 'k' é"];
    workspace.write("odd.txt", &odd.join("\n"));
    for command in ["schedule --machines 3", "plan --machine-cost 1"] {
        let said = workspace.remarks(&format!("{command} --history --names odd.txt --shards out"));
        assert!(said.contains("for an option"), "{said}");
        assert_eq!(all_names(&workspace), odd);
    }
    for name in ["a\nb", "a\rb", "a\u{2028}b", "a\u{c}b"] {
        workspace.write("broken.json", &json!({ name: 1, "c": 2 }).to_string());
        for command in ["schedule --machines 2", "plan --machine-cost 1 --times"] {
            workspace.fails(&format!("{command} broken.json --shards out"), 2, &["one line"]);
        }
    }
    workspace.fails("schedule broken.json --machines 2 --only 1 --strict", 2, &["escapes"]);
    assert!(
        workspace
            .remarks("schedule times.csv --machines 8 --shards out")
            .contains("2 shards, such as")
    );
}

#[test]
fn a_plan_never_puts_a_repeated_name_in_two_shards() {
    let workspace =
        Workspace::with(&[("times.csv", "name,time\na,5\na,5\nb,1\n"), ("today.txt", "a\nb\na\n")]);
    let line = "plan --times times.csv --machine-cost 0.1 --shards out";
    // Without today's names they are joined or refused, but never parted.
    assert!(workspace.run(line).status.code() == Some(2) || all_names(&workspace) == ["a", "b"]);
    workspace.text(&format!("{line} --names today.txt"));
    assert_eq!(all_names(&workspace), ["a", "b"]);
}

#[test]
fn no_jobs_is_a_warning_or_under_strict_an_error() {
    let workspace = workspace();
    for (jobs, words) in [
        ("--times empty.xml", "empty.xml has no jobs"),
        ("--times times.csv --names nothing.txt", "nothing.txt has no names"),
        ("--history times.csv --names nothing.txt", "nothing.txt has no names"),
        ("--history --names nothing.txt", "nothing.txt has no names"),
        ("--history empty.xml --names today.txt", "empty.xml has no jobs"),
    ] {
        let schedule = format!("schedule {} --machines 2", jobs.replace("--times ", ""));
        for line in [schedule, format!("plan {jobs} --machine-cost 1")] {
            let said = workspace.remarks(&line);
            assert!(said.contains(&format!("warning: {words}")), "{line}: {said}");
            assert!(!workspace.text(&line).contains("proved optimal"), "{line}");
            workspace.fails(&format!("{line} --strict"), 2, &[words]);
            if !jobs.contains("today.txt") {
                workspace.fails(&format!("{line} --shards out"), 2, &[words]);
            }
        }
    }
    assert!(!workspace.path("out").exists());
}

#[test]
fn strict_is_about_the_input_and_not_the_result() {
    let workspace = workspace();
    workspace.write("other.csv", "name,time\nx,1\ny,2\n");
    let line = "estimate --machines 2 --replications 20 --strict --history times.csv";
    assert!(workspace.remarks(line).contains("warning: with only one run"));
    workspace.fails(&format!("{line} other.csv"), 2, &["shares almost no", "--strict"]);
    workspace.fails(
        "backtest --machines 2 --strict --history times.csv other.csv",
        2,
        &["--strict"],
    );

    // A warning that an earlier request has already drawn counts too.
    let written = json!({ "times": workspace.path("empty.xml"), "machines": 2 });
    let (mut request, mut inputs): (Request, _) =
        (serde_json::from_value(written).unwrap(), Inputs::default());
    request.question(&mut inputs).unwrap();
    request.strict = true;
    assert!(request.question(&mut inputs).unwrap_err().is_bad_input());
}

#[test]
fn a_first_run_is_split_evenly() {
    let workspace = workspace();
    for history in ["", "runs", "kept", "runs/*", "runs/*/junit-?.xml", "kept/*.xml"] {
        let flags = format!("--history {history} --names today.txt --shards out");
        workspace.text(&format!("schedule {flags} --machines 3"));
        assert_eq!(shards(&workspace).iter().map(Vec::len).collect::<Vec<_>>(), [2, 2, 2]);
        workspace
            .text(&format!("plan {flags} --machine-cost 0.01 --max-machines 2 --replications 50"));
        assert_eq!(shards(&workspace).iter().map(Vec::len).collect::<Vec<_>>(), [3, 3]);
    }
    let written = json!({ "history": [], "names": workspace.path("today.txt"), "machines": 1 });
    let request: Request = serde_json::from_value(written).unwrap();
    assert_eq!(request, serde_json::from_value(json!(request)).unwrap());
    // The note of a plan says that each job is taken to last about 1.
    let makespan = json!(request.answer().unwrap())["makespan"]["mean"].as_f64().unwrap();
    assert!((1.0..1.5).contains(&(makespan / 6.0)), "{makespan}");
}

#[test]
fn a_mistyped_history_is_no_first_run() {
    let workspace = workspace();
    workspace.write("past/1.csv", TIMES);
    for (history, words) in [
        ("rnus", "cannot read rnus"),
        ("runs/1.xml", "cannot read runs/1.xml"),
        ("rnus/*", "create the folder"),
        ("past/*.cvs", "holds 1.csv"),
        ("''", "--history"),
        ("past/1.csv runs", "runs"),
    ] {
        let line = format!("schedule --history {history} --names today.txt --machines 2 --strict");
        workspace.fails(&line, 2, &[words]);
    }
    workspace.fails("schedule --history --machines 2", 2, &["--names"]);
    let beside_a_run = workspace.json("schedule --history runs/* past/1.csv --machines 2 --strict");
    assert_eq!(beside_a_run["jobs"].as_array().unwrap().len(), 6);
}

#[test]
fn the_fingerprint_is_of_the_whole_split_and_nothing_else() {
    let workspace = workspace();
    workspace.write("reversed.txt", "f\ne\nd\nc\nb\na\n");
    workspace.write("doubled.csv", "name,time\na,18\nb,14\nc,12\nd,10\ne,8\nf,4\n");
    workspace.write("slower.csv", &TIMES.replace("f,2", "f,8"));
    workspace.write("renamed.csv", &TIMES.replace("f,2", "g,2"));
    let of = |flags: &str| {
        let timetable = workspace.json(&format!("schedule {flags} --rule lpt"));
        timetable["fingerprint"].as_str().unwrap().to_owned()
    };
    let fingerprint = of("times.csv --machines 3");
    assert_eq!(fingerprint, of("times.csv --machines 3 --names reversed.txt"));
    assert_eq!(fingerprint, of("doubled.csv --machines 3"));
    assert_ne!(of("times.csv --machines 7"), of("times.csv --machines 8"));
    for only in 1..=3 {
        let flags = format!("--machines 3 --rule lpt --only {only} --expect {fingerprint}");
        let said = workspace.remarks(&format!("schedule times.csv {flags}"));
        assert!(said.contains(&format!("fingerprint: {fingerprint}")), "{said}");
        for other in ["slower.csv", "renamed.csv"] {
            workspace.fails(&format!("schedule {other} {flags} --shards out"), 2, &[&fingerprint]);
        }
    }
    assert!(!workspace.path("out").exists());
    workspace.fails("schedule times.csv --machines 3 --expect ''", 2, &["hexadecimal"]);
}
