//! sacct's output and the Standard Workload Format.

use crate::*;

const FIXED_WIDTH: &str = "\
JobID           JobName    Elapsed  AllocCPUS      State 
------------ ---------- ---------- ---------- ---------- 
7                my fit 1-00:00:05          4  COMPLETED 
7.batch           batch 1-00:00:05          4  COMPLETED 
8                   fit      12:30          1 CANCELLED+ 
9                   fit   00:00:00          1 CANCELLED+ 
10                  fit   00:00:09          1    RUNNING 
";

#[test]
fn the_fixed_width_table_is_read() {
    assert_eq!(times(FIXED_WIDTH, ""), [86_405.0, 750.0]);
    assert_eq!(names(FIXED_WIDTH, ""), ["my fit (7)", "fit (8)"]);
    assert_eq!(names(FIXED_WIDTH, "--name-column JobName"), ["my fit", "fit"]);
    let notes =
        ["1 job step", "1 job that never started", "1 job that had not ended", "kept 1 job"];
    assert_noted(FIXED_WIDTH, &notes);
    assert_no_warning(FIXED_WIDTH, "");
}

#[test]
fn steps_are_left_out_in_every_layout() {
    let files = [
        "JobID|JobName|ElapsedRaw|NCPUS|\n7|a|b|90|1|\n7.0|x|89|1|\n",
        "$ sacct -P\nJobID|Elapsed\n7|00:01:30\n7.batch|00:01:30\nJobID|Elapsed\n",
        "```\nJob ID|Elapsed\n7|00:01:30\n7.batch|00:01:30\n```\n",
        "\"JobID\"|\"Elapsed\"\n\"7\"|\"00:01:30\"\n\"7.0\"|\"00:01:30\"\n",
        "Report\nJobID,Elapsed,State\n7,00:01:30,COMPLETED\n7.0,00:01:30,COMPLETED\n",
        "JobID|Elapsed|End\n7|00:01:30|2024-03-01T10:00:00\n8|00:00:05|Unknown\n",
    ];
    for file in files {
        assert_eq!(times(file, ""), [90.0], "{file:?}");
    }
    assert_eq!(times("jobid,elapsed\n1.1,3\n1.2,4\n", ""), [3.0, 4.0]);
}

#[test]
fn output_that_hides_times_or_steps_is_refused_with_the_command() {
    let files = [
        "JobID      State ExitCode\n----- ---------- --------\n7      COMPLETED      0:0\n",
        "JobID   Elapsed\n------ --------\n71_10+ 00:01:30\n",
        "JobName|Elapsed\nfit|00:01:30\nbatch|00:01:30\n",
        "7|fit|00:01:30\n7.batch|batch|00:01:30\n",
        "7         00:01:30\n7.batch   00:01:30\n",
        "JobID|JobName|Elapsed\n7|fit\n",
        "JobID|Elapsed\n7.0|00:01:30\n8.0|00:01:30\n",
    ];
    for file in files {
        assert_refused(file, "", &["sacct -P --format="]);
    }
}

#[test]
fn a_requeued_attempt_counts_like_a_failed_one() {
    let log =
        "JobID|Elapsed|State\n7|01:00:00|REQUEUED\n7|00:30:00|COMPLETED\n8|00:00:00|REQUEUE_HOLD\n";
    assert_eq!(times(log, ""), [3600.0, 1800.0]);
    assert_noted(log, &["kept 1 job", "1 job that never started"]);
}

fn swf_line(job: u32, time: &str, processors: i32, status: i32) -> String {
    format!("{job} 0 5 {time} {processors} -1 -1 2 300 -1 {status} 1 1 -1 1 -1 -1 -1\n")
}

#[test]
fn an_swf_job_counts_once() {
    let lines = [
        swf_line(1, "30", 1, 1),
        swf_line(1, "10", 1, 2),
        swf_line(1, "20", 1, 3),
        swf_line(2, "4.5", -1, 0),
    ];
    assert_eq!(times(lines.concat(), ""), [30.0, 4.5]);
    assert_noted(lines.concat(), &["2 lines for a part of a job"]);
    assert_refused(swf_line(1, "-2", 1, 1), "", &["line 1", "negative"]);
    assert_refused(swf_line(1, "3", 1, 1) + "2 0 5 4\n", "", &["line 2", "4 fields"]);
    assert_eq!(times("2 ".repeat(18), "").len(), 18);
}

#[test]
fn free_text_may_hold_bars_line_breaks_and_hashes() {
    let files = [
        "JobID|JobName|Elapsed|Comment|State\n7|a|b|00:01:30|c|d|FAILED\n8|e|00:00:05||FAILED\n",
        "JobID|JobName|Elapsed\n7|a\n\n#b\nc|00:01:30\n8|e|00:00:05\n",
        "JobID|Elapsed|SubmitLine\n7|00:01:30|sbatch --wrap a\nb | c | d\n8|00:00:05|e\nf\n",
        "JobID|Elapsed|SubmitLine|\n7|00:01:30|a\nb|\n8|00:00:05|e|\n",
        "JobName|JobID|Elapsed\n# a|7|00:01:30\nbatch|7.batch|00:01:30\n# remark\nb\nc|8|00:00:05\n",
        "JobID JobName  Elapsed \n----- ------- -------- \n7         a\nb 00:01:30 \n8           c 00:00:05 \n",
        "JobName JobID  Elapsed\n------- ----- --------\n#7 nigh 7     00:01:30\n      é 8     00:00:05\n",
    ];
    for file in files {
        assert_eq!(times(file, ""), [90.0, 5.0], "{file:?}");
    }
    assert_refused("JobID|JobName|Elapsed\n7|cut\n8|b|00:00:05\n", "", &["line 2"]);
}

#[test]
fn steps_are_never_silently_taken_for_jobs() {
    for step in ["batch", "0"] {
        let file = format!("COMPLETED|1|00:10:00\nCOMPLETED|1.{step}|00:10:00\n");
        assert_refused(file, "--column 3", &["no header"]);
    }
    assert_warned("User|Elapsed\nann|00:10:00\n|00:10:00\n", "", &["no JobID"]);
}
