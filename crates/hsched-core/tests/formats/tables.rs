//! CSV and its relatives.

use crate::*;

#[test]
fn many_layouts_give_the_same_jobs() {
    let files = [
        "a,1.5\nb,2\n",
        "a;1,5\nb;2\n",
        "a  1.5\nb  2\n",
        "DURATION\tNAME\n1.5\ta\n2\tb\n",
        "sep=;\nname;time\na;1.5\nb;2\n",
        "name, time\n \"a\", \"1.5\"\nb , 2\n",
        "| name | time |\n|---|---|\n| a | 1.5 |\n| b | 2 |\n",
        ",name,time\n0,a,1.5\n1,b,2\n",
        "Run times\nWeek,12\n\nname,time\na,1.5\nb,2\nEnd of report\n",
        "Run times\nname,value\na,1.5\nb,2\n",
        "id,test,start time,cpu time,wall time\n1,a,10:00:00,9,1.5\n2,b,11:00:00,9,2\n",
        "# name,time\na,1.5\n# c,9\nb,2\n",
        "name,time\na,1.5\n\u{feff}name,time\nb,2\n",
        "name,Duration (ms)\na,1500\nb,2s\n",
        "name,durationMs\na,1500\nb,2000\n",
        "name,time\n,[ms]\na,1500\nb,2000\n",
        "name,time,unit\na,1500,ms\nb,2,s\n",
        "name,time\na,1.5\nb,2\nTotal,3.5\n",
        "name,time\na,1.5\nb,2\n,3.5\n",
        "name,time\nGrand total,3.5\na,1.5\nSubtotal,1.5\nb,2\nSubtotal,2\n",
        "name,time\nruntime,\ntime,n/a\na,1.5\nb,2\n",
    ];
    for file in files {
        assert_eq!(times(file, ""), [1.5, 2.0], "{file:?}");
        assert_eq!(names(file, ""), ["a", "b"], "{file:?}");
    }
}

#[test]
fn names_are_kept_whatever_they_look_like() {
    let file = "name,time\n#12,1\nnan,2\ntime,4\na;b,8\ntotal,16\nname,32\n";
    assert_eq!(names(file, ""), ["#12", "nan", "time", "a;b", "total", "name"]);
    assert_eq!(names("<b>x</b>,1\n", ""), ["<b>x</b>"]);
    assert_eq!(names("[unit] a,1\n", ""), ["[unit] a"]);
    assert_noted("a,1\nb,2\nTotal,9\n", &["kept \"Total\""]);
}

#[test]
fn flags_pick_columns_by_name_or_number() {
    let file = "id,owner,before,after\n7,x,1,2\n8,y,3,4\n";
    assert_eq!(times(file, "--column AFTER"), [2.0, 4.0]);
    assert_eq!(times(file, "--column 3"), [1.0, 3.0]);
    assert_eq!(names(file, "--column 3"), ["7", "8"]);
    assert_eq!(names(file, "--column 3 --name-column owner"), ["x", "y"]);
    assert_eq!(times("name,2023,2024\na,1,2\n", "--column 2024"), [2.0]);
    assert_refused(file, "--column during", &["--column \"during\"", "\"before\", \"after\""]);
    assert_refused("name,time,duration\na,1,2\n", "", &["\"time\", \"duration\"", "--column"]);
}

#[test]
fn min_is_a_unit_only_where_it_is_no_minimum() {
    assert_eq!(times("name,time_min\na,2\n", ""), [120.0]);
    assert_eq!(times("name,min time\na,2\n", ""), [2.0]);
    assert_eq!(times("name,time_min,time_max\na,2,3\n", "--column time_min"), [2.0]);
}

#[test]
fn commas_in_one_column_and_points_among_semicolons() {
    assert_eq!(times("seconds\n1,5\n2,5\n", ""), [1.5, 2.5]);
    assert_refused("name;time\na;1.234\n", "", &["line 2", "\"1.234\"", "--decimal"]);
    assert_eq!(times("name;time\na;1.234\nb;0.5\n", ""), [1.234, 0.5]);
    assert_refused("name,time\na,\"1,234\"\n", "", &["line 2", "--decimal"]);
}

#[test]
fn rows_without_a_time_are_counted_and_broken_ones_refused() {
    assert_noted("name,time\na,1\nb,\nc,N/A\n", &["2 rows without a time (the first on line 3)"]);
    assert_noted("a,n/a\nb,3\n", &["1 row without a time (line 1)"]);
    assert_noted("a,abc\nb,3\n", &["line 1 as the header"]);
    assert_refused("name,time\na,\n", "", &["no job has a time"]);
    assert_refused("name,time\na,12,5\n", "", &["line 2", "3 fields"]);
    assert_refused("name,time\na,1\n\"b,2\nc,3\n", "", &["line 3", "quote"]);
    assert_refused("name,time\n\"a,1\n\"b,2\nc,3\n", "", &["line 2", "quote"]);
    assert_refused("name,time\n\"a\nb\",1\nc,soon\n", "", &["line 4", "\"soon\""]);
    assert_refused("hello\n", "", &["no column holds times"]);
}
