//! A number is a time only if it is meant as one, and a part is not taken for the whole.

use hsched_core::formats::{RunsBy, cut_into_runs, read_times};

use crate::*;

#[test]
fn sacct_without_elapsed_gives_the_time_from_start_to_end_or_none() {
    let log = "JobID|UID|Timelimit|State|Start|End\n\
               1|5001|02:00:00|COMPLETED|2026-03-02T23:55:00|2026-03-03T00:05:00\n\
               1.batch|||COMPLETED|2026-03-02T23:55:00|2026-03-03T00:05:00\n\
               2|5001|02:00:00|CANCELLED by 0|None|2026-03-03T00:05:00\n\
               3|5001|02:00:00|RUNNING|2026-03-03T00:00:00|Unknown\n";
    for log in [log.to_owned(), log.replace('|', ",")] {
        assert_eq!(times(&log, ""), [600.0]);
        assert!(read(&log, "").in_seconds);
    }
    let logs = [
        "JobID|UID\n1|5001\n",
        "CPUTimeRAW|ReqCPUS|Priority|State\n2400|4|900|COMPLETED\n",
        "JobID;Timelimit;State\n1;01:00:00;COMPLETED\n",
        "JobID  Timelimit\n----- ----------\n1       01:00:00\n",
        "JobID|Start|End\n1|10:00:00|10:05:00\n",
    ];
    for log in logs {
        assert_refused(log, "", &["Elapsed", "sacct -P"]);
    }
    assert_eq!(times("JobID|CPUTimeRAW\n1|2400\n", "--column CPUTimeRAW"), [2400.0]);
    assert_eq!(times("JobID|JobName|Duration\n1|a|5\n", ""), [5.0]);
}

#[test]
fn a_guess_that_the_heading_does_not_support_is_a_warning() {
    for heading in ["size", "cpu time", "requested_time"] {
        let table = format!("job,{heading}\na,5\n");
        assert_warned(&table, "", &[heading, "--column"]);
        assert_no_warning(&table, &format!("--column {heading}"));
    }
    for table in
        ["job,build time\na,5\n", "job,length\na,5m\n", "job,expected time\na,5\n", "a,5\n"]
    {
        assert_no_warning(table, "");
    }
    for heading in ["uid", "exit_code", "seed", "timelimit", "timeout_s", "Build Number"] {
        assert_refused(format!("job,{heading}\na,5\n"), "", &["no column holds times"]);
    }
}

#[test]
fn what_a_spreadsheet_or_r_adds_to_a_table_is_no_job() {
    assert_eq!(times("job,time\na,1\nb,5\nTotal,6\nAverage,3\nMax,5\n", ""), [1.0, 5.0]);
    assert_eq!(times("job,time\na,1\nb,5\nmean,4\nmax,5\n", "").len(), 4);
    for table in ["\"id\" \"time\"\n\"7\" 40 5\n\"9\" 41 6\n", "id\ttime\n1\t40\t5\n2\t41\t6\n"] {
        assert_eq!(times(table, ""), [5.0, 6.0]);
    }
    assert_refused("id,time\n1,2,5\n2,3,5\n", "", &["3 fields"]);
}

#[test]
fn a_table_of_several_runs_is_not_one_run_in_silence() {
    let table = "run_id,job,seconds\n1,a,5\n1,b,6\n2,a,5\n2,b,7\n";
    assert_warned(table, "", &["\"run_id\"", "one run"]);
    assert_no_warning(table, "--jobs-where run_id=2");
    let phases = table.replace("run_id", "phase");
    assert_warned(&phases, "", &["\"phase\"", "add up each job's rows"]);
    assert_no_warning(table.replace("run_id", "sample"), "");
}

#[test]
fn a_moment_or_a_placeholder_among_a_tables_times_is_a_warning() {
    let moments = "job,time\na,1767225600\nb,1767312000\n";
    assert_warned(moments, "", &["since 1970", "--unit"]);
    assert_no_warning(moments, "--unit ns");
    assert_no_warning("job,time\na,1200000000\nb,1900000000\n", "");
    assert_warned("job,seconds\na,5\nb,4294967295\n", "", &["line 3", "ten years"]);
}

fn swf(job: usize, time: i64, status: usize) -> String {
    format!("{job} 0 0 {time} 1 -1 -1 1 -1 -1 {status} 1 1 1 1 1 -1 -1\n")
}

#[test]
fn a_few_impossible_rows_are_left_out_of_a_log_but_refuse_a_table() {
    let logs = [
        (swf(1, 60, 1), swf(2, -1_359_980_917, 1), ""),
        (swf(1, 60, 1), swf(2, 1_359_980_917, 1), ""),
        ("1|60\n".into(), "2|4294967295\n".into(), "JobID|ElapsedRaw\n"),
        ("1\t60\ta\n".into(), "2\t-3599\tb\n".into(), "Seq\tJobRuntime\tCommand\n"),
    ];
    for (right, wrong, header) in logs {
        let log = [header, &right.repeat(40), &wrong, &right].concat();
        assert_eq!(times(&log, ""), [60.0; 41]);
        assert_warned(&log, "", &["1 job whose time is impossible", "on line 4"]);
        assert_refused(log + &wrong.repeat(9), "", &["line 4"]);
    }
    assert_refused(format!("job,time\n{}b,-1\n", "a,5\n".repeat(400)), "", &["line 402"]);
}

#[test]
fn a_preempted_job_is_the_sum_of_its_parts() {
    let log =
        [swf(1, 50, 2), swf(2, 7, 1), swf(1, 30, 2), swf(1, 20, 3), swf(3, -1, 2), swf(3, 9, 4)];
    assert_eq!(times(log.concat(), ""), [100.0, 7.0]);
    assert_eq!(times([swf(1, -1, 1), swf(1, 4, 2), swf(1, 5, 3)].concat(), ""), [9.0]);
}

#[test]
fn jobs_that_wait_for_others_get_a_warning() {
    let trace = |second: &str, submitted: &str| {
        format!(
            "task_id\thash\tname\tsubmit\trealtime\n1\ta\tALIGN (1)\t2026-02-09 10:00:00.900\t1h\n\
             2\tb\t{second} (2)\t2026-02-09 {submitted}\t1h\n"
        )
    };
    assert_warned(trace("SORT", "11:00:00.950"), "", &["\"SORT\"", "wait", "later"]);
    assert_no_warning(trace("SORT", "10:00:01.000"), "");
    assert_no_warning(trace("ALIGN", "11:00:01.000"), "");
    assert_warned("job,time,depends_on\na,5,\nb,6,\nc,7,a;b\n", "", &["depends_on", "later"]);
    assert_no_warning("job,time,needs\na,5,docker\nb,6,\n", "");
}

/// Each run as `label:jobs`, and the warnings.
fn days(files: &[&str]) -> Result<(String, String), String> {
    let mut options = options("");
    options.is_cut_into_runs = true;
    let read = |file: &&str| Ok((String::new(), read_times("file", file.as_bytes(), &options)?));
    let runs = files.iter().map(read).collect::<Result<_, _>>();
    let runs = runs.and_then(|files| cut_into_runs(files, RunsBy::Day));
    let runs = runs.map_err(|error| error.to_string())?;
    let sizes = runs.iter().map(|(label, run)| format!("{}:{}", &label[5..], run.jobs.len()));
    let warnings = runs.iter().map(|(_, run)| run.warnings.concat()).collect();
    Ok((sizes.collect::<Vec<_>>().join(" "), warnings))
}

/// A job at each of these hours of each of these days of March.
fn jobs(days: std::ops::Range<usize>, hours: std::ops::Range<usize>, end: &str) -> String {
    let moments = days.flat_map(|day| hours.clone().map(move |hour| (day, hour)));
    let job = |(day, hour)| format!("{day}{hour:02}|2026-03-{day:02}T{hour:02}:00:00|{end}\n");
    format!("JobID|Submit|Elapsed|State\n{}", moments.map(job).collect::<String>())
}

const DONE: &str = "00:30:00|COMPLETED";
const WAITING: &str = "00:00:00|PENDING";

#[test]
fn a_day_of_which_a_log_has_only_a_part_is_no_run() {
    let whole = jobs(10..13, 0..24, DONE);
    let edges = [
        jobs(13..14, 0..20, DONE) + &jobs(13..14, 20..24, WAITING),
        jobs(13..14, 22..23, DONE) + "9_[1-50%2]|2026-03-13T23:00:00|00:00:00|PENDING\n",
        jobs(13..14, 0..10, DONE) + &jobs(9..10, 15..24, DONE),
        jobs(3..4, 1..3, "8-00:00:00|COMPLETED") + &jobs(7..8, 0..1, "4-00:00:00|TIMEOUT"),
    ];
    for edge in edges {
        let right = ("03-10:24 03-11:24 03-12:24".to_owned(), String::new());
        assert_eq!(days(&[&(whole.clone() + &edge)]), Ok(right), "{edge}");
    }
}

#[test]
fn a_day_that_is_only_quiet_or_was_finished_later_stays() {
    let (whole, last) = (jobs(10..13, 0..24, DONE), |files: &[&str]| days(files).unwrap());
    let quiet = whole.clone() + &jobs(13..14, 22..24, DONE) + &jobs(9..10, 0..2, DONE);
    assert_eq!(last(&[&quiet]).0, "03-09:2 03-10:24 03-11:24 03-12:24 03-13:2");
    let early = whole.clone() + &jobs(13..14, 0..4, DONE) + &jobs(13..14, 4..24, WAITING);
    assert!(last(&[&early, &jobs(13..14, 0..24, DONE)]).0.ends_with("03-13:24"));
    let (runs, warnings) = last(&[&early, &jobs(14..15, 0..24, DONE)]);
    assert!(runs.ends_with("03-13:4 03-14:24"), "{runs}");
    assert_mentions(&warnings, &["20 jobs of 2026-03-13 had not ended"]);
    assert_warned(jobs(1..2, 0..2, DONE) + &jobs(1..2, 2..9, WAITING), "", &["had not ended"]);
}

#[test]
fn a_date_is_read_if_it_has_one_meaning() {
    let of = |first: &str, second: &str| {
        days(&[&format!("job,submit,time\na,{first},5\nb,{second},5\n")]).map(|(runs, _)| runs)
    };
    assert_eq!(of("1/2/2026 10:00", "13/2/2026").unwrap(), "02-01:1 02-13:1");
    assert_eq!(of("1/2/2026 9:00 PM", "1/13/2026 10:00:05").unwrap(), "01-02:1 01-13:1");
    assert_eq!(of("01.02.2026 10:00", "03.02.2026 10:00").unwrap(), "02-01:1 02-03:1");
    assert_mentions(&of("1/2/2026", "1/3/2026").unwrap_err(), &["line 2", "1/2/2026"]);
    assert_mentions(&of("13 Mar 20:00", "21:12:45").unwrap_err(), &["SLURM_TIME_FORMAT"]);
}

#[test]
fn an_swf_log_may_name_its_zone() {
    // 2026-01-05 at 03:00 UTC.
    let of = |zone| {
        days(&[&format!("; UnixStartTime: 1767582000\n; TimeZoneString: {zone}\n{}", swf(1, 5, 1))])
    };
    assert_eq!(of("America/Chicago"), Ok(("01-04:1".into(), String::new())));
    assert_eq!(of("Europe/Prague"), Ok(("01-05:1".into(), String::new())));
    assert_mentions(&of("Antarctica/Troll").unwrap().1, &["Troll", "UTC", "TimeZone:"]);
}
