//! What is passed on: it has the answer's doubts and origin, names stay text, and a page stays small.

use std::fs::File;

use hsched_mc::request::Request;
use serde_json::{Value, json};

use crate::Workspace;
use crate::builds::{report, tests};

#[test]
fn names_stay_text() {
    let workspace = Workspace::with(&[
        ("names.csv", "name,time\n<script>x</script> & y,20\n=1+1,9\n\"a,\"\"b\"\"\",8\n"),
        ("control.json", r#"{"\u001b[2Jwipe": 9, "b": 1}"#),
        ("catalog.csv", "name,cost,speed\n<img src=x>,1,1\n"),
    ]);
    for line in [
        "schedule names.csv --machines 2",
        "plan --times names.csv --machine-cost 1 --noise 0.1",
        "compare --times names.csv --catalog catalog.csv",
    ] {
        workspace.text(&format!("{line} --report page.html"));
        let page = workspace.read("page.html");
        assert!(
            page.contains("&lt;script&gt;x&lt;/script&gt; &amp; y") && page.contains("<svg"),
            "{line}"
        );
        assert!(
            ["<script", "<img", "http:", "https:"].iter().all(|markup| !page.contains(markup)),
            "{line}"
        );
    }
    assert!(
        workspace
            .text("schedule names.csv --machines 1 --csv")
            .ends_with("'=1+1,9.0,1,20.0\n\"a,\"\"b\"\"\",8.0,1,29.0\n")
    );
    for line in [
        "schedule control.json --machines 1",
        "schedule control.json --machines 1 --only 1",
        "plan --times control.json --machine-cost 0.1",
    ] {
        assert!(workspace.text(line).contains("\\u{1b}[2Jwipe"), "{line}");
    }
}

#[test]
fn the_page_does_not_grow_with_the_jobs() {
    let times: String = (0..60_000).map(|job| format!("{}\n", 1 + job % 97)).collect();
    let workspace = Workspace::with(&[("many.txt", &times)]);
    workspace.text("schedule many.txt --machines 20 --report page.html");
    let page = workspace.read("page.html");
    assert!(page.contains("short jobs") && page.len() < 100_000);
}

fn unescaped(html: &str) -> String {
    html.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"")
}

/// A day's jobs need several slots, and its last row is no job.
fn with_doubts() -> Workspace {
    let day = |time: u32| format!("name,size,cpus\na,{time},4\nb,20,2\nc,,1\n");
    let days = [30, 32, 31].map(day);
    Workspace::with(&[("1.csv", &days[0]), ("2.csv", &days[1]), ("3.csv", &days[2])])
}

#[test]
fn the_terminal_the_json_and_the_page_have_the_same_doubts() {
    let workspace = with_doubts();
    for line in [
        "plan 1.csv --column 2 --rule static --machine-cost 1",
        "plan 1.csv --column 2 --rule static",
        "estimate --history 1.csv 2.csv --column 2 --machines 1 --replications 50",
        "compare 1.csv --column 2 --machine-cost 1",
        "schedule 1.csv --column 2 --machines 1",
        "backtest --history 1.csv 2.csv 3.csv --column 2 --machines 1 --replications 50",
    ] {
        let output = workspace.run(&format!("{line} --json --report page.html"));
        let said = String::from_utf8(output.stderr).unwrap();
        let answer: Value = serde_json::from_slice(&output.stdout).expect(&said);
        let page = unescaped(&workspace.read("page.html"));
        let above_the_tables = page.split("<table").next().unwrap();
        for (kind, place) in [("warning", above_the_tables), ("note", &page)] {
            let prefix = format!("{kind}: ");
            let told = Vec::from_iter(said.lines().filter_map(|line| line.strip_prefix(&prefix)));
            assert_eq!(answer[format!("{kind}s")], json!(told), "{line}");
            assert!(!told.is_empty() && told.iter().all(|text| place.contains(text)), "{line}");
        }
        assert!(answer["warnings"].to_string().contains("needs are left out"), "{line}");
    }
}

#[test]
fn the_doubts_about_shards_are_in_the_json() {
    let workspace = Workspace::with(&[("times.csv", "name,seconds\na,30\nb,20\n")]);
    let plan = workspace.whole_json("plan times.csv --deadline 10 --shards shards");
    assert!(plan["warnings"][0].as_str().unwrap().contains("deadline of 10"), "{plan}");
    assert_eq!(plan["provenance"]["inputs"][0]["path"], "times.csv");
    let split = workspace.json("schedule times.csv --machines 3 --shards shards");
    assert!(split["warnings"][0].as_str().unwrap().contains("no job went to 1 shard"), "{split}");
}

#[test]
fn provenance_names_each_input_by_its_hash() {
    // The hash of "1\n" is from sha256sum.
    let one = "4355a46b19d348dc2f57c046f8ef63d4538ebb936000f3c9ee954a27460dd865";
    let workspace =
        Workspace::with(&[("runs/1.txt", "1\n"), ("runs/2.txt", "2\n"), ("names", "1\n")]);
    let inputs = |flags: &str| {
        workspace.whole_json(&format!("schedule {flags} --machines 1"))["provenance"]["inputs"]
            .clone()
    };
    let of = |path: &str| json!({ "path": path, "sha256": one });
    assert_eq!(inputs("runs/1.txt --names names --strict"), json!([of("runs/1.txt"), of("names")]));
    assert_eq!(inputs("runs/*.txt")[0], of("runs/1.txt"));
    let folder = inputs("runs");
    workspace.write("runs/2.txt", "3\n");
    assert_ne!(inputs("runs")[0]["sha256"], folder[0]["sha256"]);

    let mut piped = workspace.command("schedule - --machines 1 --json");
    let output = piped.stdin(File::open(workspace.path("names")).unwrap()).output().unwrap();
    let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(answer["provenance"]["inputs"], json!([of("-")]));
}

#[test]
fn the_foot_of_a_page_makes_its_answer_again() {
    let workspace = Workspace::with(&[
        ("my times.csv", "name,time,queue\na,30,x\nb,20,x\nc,5,y\n"),
        ("list.csv", "name,usd_cents_per_hour,slots\nsmall,10,1\nlarge,30,4\n"),
    ]);
    for line in [
        "estimate 'my times.csv' --unit min --jobs-where queue=x --jobs-where 'time>1' --noise 10% --prices list.csv \
         --fleet small:2,large --delay-cost '$30/h' --billing held --replications 40 --seed 7 --no-variance-reduction",
        "plan --dist exp:10 --jobs 5 --machine-cost 10s --delay-cost 3 --rule lpt --replications 40",
        "schedule 'my times.csv' --speeds 1,2.5 --format csv --decimal point",
        "schedule --history --names 'my times.csv' --machines 2",
    ] {
        let answer = workspace.text(&format!("{line} --json --report page.html --threads 1"));
        let page = workspace.read("page.html");
        let foot = page.split_once("<code>hsched ").unwrap().1.split_once("</code>").unwrap().0;
        let foot = unescaped(foot);
        assert_eq!(workspace.text(&format!("{foot} --json --threads 2")), answer, "{foot}");

        let provenance = &serde_json::from_str::<Value>(&answer).unwrap()["provenance"];
        assert_eq!(provenance["version"], env!("CARGO_PKG_VERSION"));
        let request: Request = serde_json::from_value(provenance["settings"].clone()).unwrap();
        assert!(line.starts_with(<&str>::from(request.command)));
    }
}

#[test]
fn a_page_dates_its_runs() {
    let workspace = Workspace::with(&[]);
    for (name, day) in [("a", 3), ("b", 7), ("c", 9)] {
        workspace.write(&format!("runs/{name}.xml"), &report(day, 0.0, &tests(0..2)));
    }
    workspace.text("backtest --history runs --machines 1 --replications 50 --report page.html");
    let page = workspace.read("page.html");
    for words in
        ["recorded from 2026-01-03 to 2026-01-09", "run, from 2026-01-07 to", "b.xml, 2026-01-07: "]
    {
        assert!(page.contains(words), "{words}");
    }
}
