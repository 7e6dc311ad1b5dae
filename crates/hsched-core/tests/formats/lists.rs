//! Plain lists, benchmark instances, and the ways to write a time.

use crate::*;

#[test]
fn any_separator_makes_a_list() {
    for file in ["1 2 3", "1,2,3,", "1;2;3", "1\t2\t3", "1, 2,\n3", "# seconds\n1 # first\n\n2\n3"]
    {
        assert_eq!(times(file, ""), [1.0, 2.0, 3.0], "{file:?}");
    }
    assert_eq!(times("1.5,2.5", ""), [1.5, 2.5]);
    assert_eq!(times("10s 20s 1m", ""), [10.0, 20.0, 60.0]);
}

#[test]
fn times_are_read_as_people_write_them() {
    let spellings = [
        ("1h 30m", 5400.0),
        ("1.5 Hours", 5400.0),
        ("2d3h", 183_600.0),
        ("9ms", 0.009),
        ("250 µs", 0.000_25),
        ("1e3s", 1000.0),
        ("0m1.25s", 1.25),
        ("PT1H30M", 5400.0),
        ("26:00:01", 93_601.0),
        ("1:02.5", 62.5),
        ("1-02:00:30", 93_630.0),
        ("1 day, 2:00:30", 93_630.0),
        ("0 days 00:02:05.5", 125.5),
        ("1,234,567.5", 1_234_567.5),
        ("12,34,567", 1_234_567.0),
        ("1.234.567,5", 1_234_567.5),
        ("1'234.5", 1234.5),
        ("1\u{202f}234,5", 1234.5),
        ("1,5E-1", 0.15),
        ("１２．５", 12.5),
    ];
    for (text, seconds) in spellings {
        assert_eq!(times(format!("7\n{text}\n"), ""), [7.0, seconds], "{text}");
        assert_eq!(times(format!("name,time\na,\"{text}\"\n"), ""), [seconds], "{text}");
    }
}

#[test]
fn what_is_not_a_time_is_refused_with_its_line() {
    for text in
        ["NaN", "inf", "-1", "−1", "-5s", "1e400", "1e31", "1..2", "30m1h", "1:75:00", "12x"]
    {
        assert_refused(format!("1\n{text}\n"), "", &["line 2", text]);
        assert_refused(format!("{text}\n1\n"), "", &["line 1", text]);
    }
    assert!(times("-0", "")[0].is_sign_positive());
}

#[test]
fn an_ambiguous_mark_is_settled_by_the_file_or_by_the_flag() {
    assert_eq!(times("1,234\n0.5\n", ""), [1234.0, 0.5]);
    assert_eq!(times("1,234\n0,5\n7\n", ""), [1.234, 0.5, 7.0]);
    assert_eq!(times("1.234\n0,5\n", ""), [1234.0, 0.5]);
    assert_eq!(times("1.234\n7\n", ""), [1.234, 7.0]);
    assert_refused("7\n1,234\n", "", &["line 2", "\"1,234\"", "--decimal"]);
    assert_eq!(times("7\n1,234\n", "--decimal point"), [7.0, 1234.0]);
    assert_eq!(times("7\n1,234\n", "--decimal comma"), [7.0, 1.234]);
    assert_refused("0.5\n1.250\n", "--decimal comma", &["line 2", "--decimal"]);
}

#[test]
fn a_list_that_may_be_a_table_is_refused() {
    assert_refused("1,5\n2,7\n", "", &["--decimal comma", "--column"]);
    assert_eq!(times("1,5\n2,7\n", "--decimal comma"), [1.5, 2.7]);
    assert_eq!(times("1,5\n2,7\n", "--column 2"), [5.0, 7.0]);
    assert_refused("1 5\n2 7\n", "", &["--column", "--format list"]);
    assert_eq!(times("1 5\n2 7\n", "--column 2"), [5.0, 7.0]);
    assert_eq!(times("1 5\n2 7\n", "--format list"), [1.0, 5.0, 2.0, 7.0]);
    assert_refused("1 250\n30\n", "", &["\"1 250\"", "--decimal", "--format list"]);
    assert_eq!(times("1 250\n30\n", "--decimal comma"), [1250.0, 30.0]);
}

#[test]
fn a_short_clock_needs_a_full_one_or_a_heading() {
    assert_refused("12:30\n", "", &["line 1", "\"12:30\"", "H:MM:SS"]);
    assert_eq!(times("12:30\n1:00:00\n", ""), [750.0, 3600.0]);
    assert_eq!(times("time (mm:ss)\n12:30\n", ""), [750.0]);
    assert_eq!(times("time (hh:mm)\n12:30\n", ""), [45_000.0]);
}

#[test]
fn a_file_without_jobs_has_a_note() {
    for file in
        ["", " \n", "# none\n", "name,time\n", "{}", "[]", "<testsuites/>", "JobID|Elapsed\n"]
    {
        assert_eq!(times(file, ""), [0.0; 0], "{file:?}");
        assert_noted(file, &["no jobs"]);
    }
}

#[test]
fn a_benchmark_instance_gives_its_machines_and_must_be_whole() {
    assert_eq!(read("c a comment\np p_cmax 3 2\n5 0\n7 0\n", "").machines, Some(2));
    assert_eq!(times("p p_cmax 3 2\n5 0\n7 0\n", ""), [5.0, 0.0, 7.0]);
    assert_eq!(times("p p_cmax 2 2\n5 7", ""), [5.0, 7.0]);
    assert_refused("p p_cmax 3 2\n5 7 0\n", "", &["3 jobs", "2 times"]);
    assert_refused("p p_cmax 99999999999999 2\n5 0\n", "", &["1 time"]);
    assert_refused("p p_cmax 1 0\n5 0\n", "", &["number of machines"]);
}
