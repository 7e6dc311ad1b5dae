//! `schedule --certificate` and `verify`, run as users run them.

use serde_json::{Value, json};

use crate::Workspace;

/// On three machines, these end at 14, while their work alone would allow 13.
fn with_times() -> Workspace {
    Workspace::with(&[("times.txt", "8\n7\n7\n6\n7\n4\n")])
}

fn written(workspace: &Workspace) -> Value {
    serde_json::from_str(&workspace.read("proof.json")).unwrap()
}

#[test]
fn a_certificate_holds_the_printed_schedule_and_proves_its_bound_under_every_rule() {
    let workspace = with_times();
    for machines in ["--machines 3", "--speeds 1,1.5,0.7", "--machines 9"] {
        for rule in ["optimal", "list", "lept", "lpt", "multifit", "static"] {
            let line = format!("schedule times.txt {machines} --rule {rule}");
            let mut answer = workspace.json(&format!("{line} --certificate proof.json"));
            let verified = workspace.json("verify proof.json")["certificates"][0].take();
            assert_eq!(answer.as_object_mut().unwrap().remove("certificate").unwrap(), verified);
            assert_eq!(answer, workspace.json(&line));

            let jobs = answer["jobs"].as_array().unwrap().iter();
            let assignment: Value = jobs.map(|job| job["machine"].clone()).collect();
            assert_eq!(written(&workspace)["assignment"], assignment, "{line}");
            let ratio =
                |name: &str| verified[name].as_f64().unwrap() / answer[name].as_f64().unwrap();
            assert!((ratio("makespan") - 1.0).abs() < 1e-15, "{line}");
            assert!(ratio("lower_bound") > 1.0 - 1e-15, "{line}");
            assert!(rule != "optimal" || verified["optimal"] == true, "{line}");
        }
    }
}

#[test]
fn the_text_says_what_is_proved_and_of_what() {
    let workspace = with_times();
    workspace.write("prices.csv", "name,usd_per_hour,slots\nbig,1,3\n");
    let says = |flags: &str, words: &str| {
        let text = workspace.text(&format!("schedule {flags} --certificate proof.json"));
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(text.contains(words), "{text}");
    };
    says("times.txt --machines 3", "proof.json proves that 14 is optimal.");
    assert_eq!(
        workspace.text("verify proof.json"),
        "proof.json holds: its makespan of 14 is optimal.\n"
    );
    says("times.txt --machines 3 --startup 5", "that 14 is optimal, not counting the start-up");
    says("times.txt --speeds 1,1,2 --rule list", "proves that no schedule ends before 10.");
    assert!(workspace.text("verify proof.json").contains("no schedule ends before 10, "));
    says(
        "times.txt --prices prices.csv --fleet big",
        "14s is optimal, with each slot as a machine",
    );
    assert_eq!(written(&workspace)["speeds"], json!([1, 1, 1]));
    workspace.write("run.csv", "name,seconds\na,3\nb,2\n");
    says("--history run.csv --machines 2", "if each job takes its expected time");
}

#[test]
fn a_proof_that_runs_out_of_time_says_how_far_it_got() {
    let workspace = Workspace::with(&[("times.txt", "100\n101\n102\n")]);
    let output =
        workspace.run("schedule times.txt --machines 2 --time-limit 0 --certificate proof.json");
    let warning = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{warning}");
    assert!(
        warning.contains("lower bound of 152, which is 24.4% below the solver's 201"),
        "{warning}"
    );
    let verified =
        json!({"certificates": [{"lower_bound": 152.0, "makespan": 201.0, "optimal": false}]});
    assert_eq!(workspace.json("verify proof.json"), verified);
}

#[test]
fn only_an_earlier_certificate_or_an_empty_file_is_replaced() {
    let workspace = with_times();
    let line = |file: &str| format!("schedule times.txt --machines 3 --certificate {file}");
    workspace.write("proof.json", "");
    workspace.text(&line("proof.json"));
    let (ours, mut theirs) = (workspace.read("proof.json"), written(&workspace));
    workspace.write("proof.json", &ours.replace(':', " :\n  "));
    workspace.text(&line("proof.json"));
    assert_eq!(workspace.read("proof.json"), ours);

    theirs.as_object_mut().unwrap().remove("written_by");
    workspace.write("theirs.json", &theirs.to_string());
    for file in ["times.txt", "theirs.json"] {
        let before = workspace.read(file);
        workspace.fails(
            &line(file),
            2,
            &["--certificate", file, "not a certificate that hsched wrote"],
        );
        assert_eq!(workspace.read(file), before);
    }
    workspace.fails(&line("."), 2, &["is a folder"]);
    workspace.fails(&line("-"), 2, &["name a file"]);
    workspace.fails(&line("missing/proof.json"), 2, &["no folder missing"]);
    workspace.fails(
        &format!("{} --expect 0000000000000000", line("new.json")),
        2,
        &["fingerprint"],
    );
    assert!(!workspace.path("new.json").exists());
}

#[test]
fn the_status_of_verify_tells_a_wrong_certificate_from_a_file_that_is_none() {
    let workspace = with_times();
    workspace.text("schedule times.txt --machines 3 --certificate proof.json");
    let mut forged = written(&workspace);
    forged["lower_bound"] = json!(15);
    workspace.write("forged.json", &forged.to_string());
    forged["lower_bound"] = json!("1".repeat(3_000));
    workspace.write("long.json", &forged.to_string());

    workspace.fails("verify forged.json", 1, &["forged.json is wrong: the step at proof fails"]);
    workspace.fails("verify proof.json forged.json --json", 1, &["forged.json"]);
    workspace.fails("verify times.txt", 2, &["times.txt is no certificate"]);
    workspace.fails("verify long.json", 2, &["long.json was not checked", "limit"]);
    workspace.fails(
        "verify missing.json forged.json",
        2,
        &["cannot read missing", "forged.json is wrong"],
    );
    let output = workspace.run("verify forged.json proof.json");
    assert!(output.status.code() == Some(1) && output.stdout.starts_with(b"proof.json holds"));
}

#[test]
fn a_certificate_that_windows_saved_is_read() {
    let workspace = with_times();
    workspace.text("schedule times.txt --machines 3 --certificate proof.json");
    let text = format!("\u{feff}{}", workspace.read("proof.json").replace('\n', "\r\n"));
    workspace.write("marked.json", &text);
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(workspace.path("wide.json"), wide).unwrap();
    assert_eq!(workspace.text("verify marked.json wide.json").matches("14 is optimal").count(), 2);
}
