//! Reading and combining a million jobs in each text format.

use anyhow::Result;
use hsched_core::formats::{History, ReadOptions, read_times};

use super::best_of_three;
use crate::markdown::table;

const JOBS: usize = 1_000_000;

/// A format's name, the text before and after its jobs, and the text of a job with a given time.
type Layout = (&'static str, String, &'static str, fn(usize, f64) -> String);

fn layouts(jobs: usize) -> [Layout; 9] {
    let rule = "JobID           JobName    Elapsed      State\n------------ ---------- ---------- ----------\n";
    [
        ("list", String::new(), "", |_, time| format!("{time}\n")),
        ("pcmax", format!("p p_cmax {jobs} 8\n"), "0", |_, time| format!("{} ", time.ceil())),
        ("csv", "name,time\n".into(), "", |job, time| format!("job {job},{time}\n")),
        ("csv, decimal commas", "Job;Duration\n".into(), "", |job, time| {
            format!("job {job};{time}\n").replace('.', ",")
        }),
        ("pytest-split", "{".into(), "\"last\": null}", |job, time| {
            format!("\"tests/test_{}.py::TestCase::test_{job}\": {time},\n", job / 50)
        }),
        ("junit", "<testsuite name=\"pytest\">".into(), "</testsuite>", |job, time| {
            let class = format!("tests.test_{}.TestCase", job / 50);
            format!("<testcase classname=\"{class}\" name=\"test_{job}\" time=\"{time}\"/>\n")
        }),
        ("sacct -P", "JobID|JobName|Elapsed|State\n".into(), "", |job, time| {
            format!("{job}|fit|00:{:02.0}:30|COMPLETED\n", time / 20.0)
        }),
        ("sacct", rule.into(), "", |job, time| {
            format!("{job:<12}        fit   00:{:02.0}:30  COMPLETED\n", time / 20.0)
        }),
        ("swf", "; Version: 2.2\n".into(), "", |job, time| {
            format!("{job} 0 5 {time} 1 -1 -1 1 300 -1 1 1 1 -1 1 -1 -1 -1\n")
        }),
    ]
}

/// The seconds of reading `files` copies and combining them.
fn seconds(text: &str, files: usize) -> Result<String> {
    let read = |_| read_times("sample", text.as_bytes(), &ReadOptions::default());
    let combine = || Ok(History::combine((0..files).map(read).collect::<Result<_, _>>()?, None)?);
    Ok(format!("{:.2}", best_of_three(combine)?.0))
}

pub fn readers() -> Result<String> {
    let mut rows = Vec::new();
    for (name, mut text, end, job) in layouts(JOBS) {
        text.extend((1..=JOBS).map(|number| job(number, (number * 7919 % 999_983) as f64 / 1e3)));
        text.push_str(end);
        rows.push(vec![
            name.to_owned(),
            (text.len() / 1_000_000).to_string(),
            seconds(&text, 1)?,
            seconds(&text, 2)?,
        ]);
    }
    Ok(table(&["a million jobs", "MB", "one file, s", "two such files, matched by name, s"], rows))
}
