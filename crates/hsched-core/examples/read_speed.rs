//! Times reading and combining a million jobs in each text format.
//!
//! `cargo run --release -p hsched-core --features formats --example read_speed [JOBS]`

use std::error::Error;
use std::time::Instant;

use hsched_core::formats::{History, ReadOptions, read_times};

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

/// The least of three timings, in seconds, of reading `files` copies and combining them.
fn seconds(text: &str, files: usize) -> Result<f64, Box<dyn Error>> {
    let mut least = f64::INFINITY;
    for _ in 0..3 {
        let start = Instant::now();
        let read = |_| read_times("sample", text.as_bytes(), &ReadOptions::default());
        let history = History::combine((0..files).map(read).collect::<Result<_, _>>()?, None)?;
        least = least.min(start.elapsed().as_secs_f64());
        std::hint::black_box(history);
    }
    Ok(least)
}

fn main() -> Result<(), Box<dyn Error>> {
    let jobs = std::env::args().nth(1).map_or(Ok(1_000_000), |jobs| jobs.parse())?;
    println!(
        "| format | MB | one file (s) | two such files, matched (s) |\n| --- | --- | --- | --- |"
    );
    for (name, mut text, end, job) in layouts(jobs) {
        text.extend((1..=jobs).map(|number| job(number, (number * 7919 % 999_983) as f64 / 1e3)));
        text.push_str(end);
        let (one, two) = (seconds(&text, 1)?, seconds(&text, 2)?);
        println!("| {name} | {} | {one:.2} | {two:.2} |", text.len() / 1_000_000);
    }
    Ok(())
}
