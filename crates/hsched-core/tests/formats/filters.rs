//! `--jobs-where`, and comparisons in it and in `--where`.

use hsched_core::formats::{Filter, read_prices, record_times};

use crate::*;

const LOG: &str = "\
JobID|Submit|ElapsedRaw|State|Partition|Timelimit|NCPUS|ReqMem
1|2026-03-01T10:00:00|600|COMPLETED|short|30:00|1|4096M
2|2026-03-02T10:00:00|43200|FAILED|long|1-00:00:00|4|2Gc
3|2026-03-03T10:00:00|90000|COMPLETED|longer|UNLIMITED|16|500M
";

#[test]
fn jobs_are_kept_by_text_number_time_size_or_date() {
    let filters = [
        ("Partition=LONG*", "23"),
        ("state!=failed", "13"),
        ("NCPUS>=4", "23"),
        ("NCPUS>4", "3"),
        ("ElapsedRaw<=600", "1"),
        ("Elapsed<12h", "1"),
        ("Elapsed<=12:00:00", "12"),
        ("Timelimit>45m", "23"),
        ("ReqMem>4G", "2"),
        ("ReqMem<600M", "3"),
        ("memory=8", "2"),
        ("slots<16 --jobs-where time>1h", "2"),
        ("Submit>=2026-03-02", "23"),
    ];
    for (filter, kept) in filters {
        assert_eq!(names(LOG, &format!("--jobs-where {filter}")).concat(), kept, "{filter}");
    }
    let notes = read(LOG, "--jobs-where State=COMPLETED").notes.join("\n");
    assert!(notes.contains("1 job not matching") && !notes.contains("failed"), "{notes}");
}

#[test]
fn a_bare_number_is_in_the_unit_of_its_column() {
    let table = "job;time (min);mem_mb\na;1,5;512\nb;30;2048\nTotal;31,5;\n";
    for filter in ["time (min)>2", "time (min)>100s", "mem_mb>1000", "mem_mb>1G", "3>=2GiB"] {
        assert_eq!(names(table, &format!("--jobs-where {filter}")), ["b"], "{filter}");
    }
    let trace = "task_id\thash\trealtime\n1\ta/1\t5000\n2\ta/2\t90000\n";
    assert_eq!(times(trace, "--jobs-where realtime<1m"), [5.0]);
    let swf =
        "1 0 0 10 1 -1 -1 1 -1 -1 1 7 1 1 1 1 -1 -1\n2 0 0 20 8 -1 -1 8 -1 -1 1 9 1 1 1 1 -1 -1\n";
    assert_eq!(times(swf, "--jobs-where user=9"), [20.0]);
    assert_eq!(times(swf, "--jobs-where processors<8"), [10.0]);
}

#[test]
fn a_filter_that_cannot_apply_says_so() {
    assert_refused(LOG, "--jobs-where Queue=a", &["--jobs-where \"Queue\"", "\"Partition\""]);
    assert_warned(LOG, "--jobs-where Partition=gpu", &["leaves no row", "\"short\", \"long\""]);
    for file in ["1\n2\n", "{\"a\": 1}", "<testsuite><testcase name='a' time='1'/></testsuite>"] {
        assert_refused(file, "--jobs-where time<1h", &["--jobs-where", "needs a table"]);
    }
    assert!(record_times("file", vec![(None, 1.0)], &options("--jobs-where time<1h")).is_err());
    for text in ["cpus", "<4", "cpus<", "cpus>many"] {
        assert!(text.parse::<Filter>().is_err(), "{text}");
    }
}

#[test]
fn prices_are_compared_too_and_equality_may_hold_the_signs() {
    let list = "name,vCPUs,Memory,On Demand,disk>1TB\n\
                a,2 vCPUs,512 MiB,$0.10 hourly,<no\nb,16 vCPUs,16 GiB,$0.90 hourly,yes\n";
    let filters = [
        ("vCPUs>2", "b"),
        ("Memory>=16", "b"),
        ("Memory<1G", "a"),
        ("On Demand<0.5", "a"),
        ("disk>1TB=<no", "a"),
    ];
    for (filter, kept) in filters {
        let options = options(&format!("--where {filter}"));
        let (list, _) = read_prices("file", list.as_bytes(), &options).unwrap();
        let names: Vec<&str> = list.types().iter().map(|of_type| &*of_type.name).collect();
        assert_eq!(names, [kept], "{filter}");
        assert_eq!(options.offers.filters[0].to_string(), filter);
    }
}
