//! A request gives what the command gives, however it is written.

use hsched_mc::request::{Answer, Command, Inputs, Request};
use serde_json::json;

use crate::Workspace;

#[test]
fn json_fields_and_flags_make_the_same_request() {
    let written = json!({
        "command": "estimate", "dist": "exp:60", "jobs": 12, "speeds": [1, 2.5], "rule": "lpt",
        "deadline": "5m", "replications": 200, "no_variance_reduction": true, "seed": null
    });
    let request: Request = serde_json::from_value(written).unwrap();
    assert_eq!((request.deadline, &request.speeds[..]), (Some(300.0), &[1.0, 2.5][..]));
    let again: Request = serde_json::from_str(&serde_json::to_string(&request).unwrap()).unwrap();
    assert_eq!(again, request);

    let (workspace, answer) = (Workspace::with(&[]), request.answer().unwrap());
    let line = "estimate --dist exp:60 --jobs 12 --speeds 1,2.5 --rule lpt --deadline 300 \
                --replications 200 --no-variance-reduction";
    assert_eq!(serde_json::to_value(&answer).unwrap(), workspace.whole_json(line));
    assert_eq!(answer.text(), workspace.text(&format!("{line} --report page.html")));
    assert_eq!(answer.html().unwrap(), workspace.read("page.html"));
}

#[test]
fn a_request_names_the_setting_at_fault() {
    let plan = || Request::new(Command::Plan).with("dist", "exp:1")?.with("jobs", 5);
    for (name, value, words) in [
        ("machines", "3", "not for plan"),
        ("service-level", "0.9", "needs --deadline"),
        ("due", "soon", "duration"),
    ] {
        let error =
            plan().unwrap().with(name, value).and_then(|request| request.answer()).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(words), "{error}");
        assert_eq!(error.setting.as_deref(), Some(name));
    }
    assert!(plan().unwrap().with("sead", 1).unwrap_err().to_string().contains("\"seed\""));
}

#[test]
fn requests_that_share_their_files_each_carry_their_own_doubts() {
    let workspace =
        Workspace::with(&[("guess.csv", "name,size\na,3\nb,4\n"), ("plain.txt", "3\n4\n")]);
    let mut inputs = Inputs::default();
    let mut ask = |file: &str, strict: bool| {
        let mut request = Request::new(Command::Estimate).with("machines", 1).unwrap();
        (request.times, request.strict) = (vec![workspace.path(file)], strict);
        let answer = request.question(&mut inputs).and_then(|question| question.answer(&()));
        (answer, inputs.take_remarks().len())
    };
    let ((first, told), (again, told_again)) = (ask("guess.csv", false), ask("guess.csv", false));
    let (first, again) = (first.unwrap(), again.unwrap());
    assert!(matches!(&first, Answer::Estimate(about) if about.result.warnings[0].contains("size")));
    assert_eq!((told, told_again), (first.warnings().len() + first.notes().len(), 0));
    assert_eq!(serde_json::to_value(first).unwrap(), serde_json::to_value(again).unwrap());
    assert!(ask("guess.csv", true).0.unwrap_err().to_string().contains("size"));
    assert_eq!(ask("plain.txt", true).0.unwrap().warnings(), [""; 0]);
}
