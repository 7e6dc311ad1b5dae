//! JUnit XML, pytest-split's JSON and pytest's list of tests.

use hsched_core::formats::{History, read_names};

use crate::*;

fn groups(file: &str, flags: &str) -> Vec<String> {
    read(file, flags).jobs.into_iter().map(|job| job.group.unwrap()).collect()
}

const PYTEST: &str = r#"<testsuites><testsuite name="pytest">
  <testcase classname="tests.test_a" name="test_p[a::b]" time="1"/>
  <testcase classname="tests.test_a.TestA.TestInner" name="test_n" time="2"/>
  <testcase classname="v1.2.test_b.case" file="v1.2/test_b.py" name="test_m" time="3"/>
  <testcase classname="tests.test_c.TestC" file="tests/base.py" name="test_inherited" time="4"/>
  <testcase classname="" name="tests.test_skipped" time="0"><skipped/></testcase>
  <testcase classname="tests.test_doc.txt" name="test_doc.txt" time="5"/>
</testsuite></testsuites>"#;

#[test]
fn a_pytest_report_gives_ids_and_groups_that_pytest_takes() {
    let ids = [
        "tests/test_a.py::test_p[a::b]",
        "tests/test_a.py::TestA::TestInner::test_n",
        "v1.2/test_b.py::case::test_m",
        "tests/test_c.py::TestC::test_inherited",
        "tests/test_skipped.py",
        "tests/test_doc.txt::test_doc.txt",
    ];
    assert_eq!(names(PYTEST, ""), ids);
    assert_eq!(groups(PYTEST, "--group-by file"), ids.map(|id| id.split("::").next().unwrap()));
    assert_eq!(
        groups(PYTEST, "--group-by class")[..2],
        ["tests/test_a.py::test_p", "tests/test_a.py::TestA"]
    );
}

#[test]
fn other_reports_give_class_and_name_through_nested_suites() {
    let file = r#"<testsuite name="a.test.js">
      <testsuite name="inner" file="b.php"><testcase name="x &amp; &#233;" time="1"/></testsuite>
      <testcase classname="com.A" name="y" time="2"/><testcase classname="com.A" name="com.A.y" time="3"/>
      <testcase name="untimed"/><system-out><![CDATA[<testcase name="no" time="9"/>]]></system-out>
    </testsuite>"#;
    assert_eq!(names(file, ""), ["x & é", "com.A.y", "com.A.y"]);
    assert_eq!(groups(file, "--group-by file"), ["b.php", "a.test.js", "a.test.js"]);
    assert_eq!(groups(file, "--group-by class"), ["inner", "com.A", "com.A"]);
    assert_noted(file, &["1 test case without a time (line 4)"]);
    assert_refused("<testcase name='x' time='1'/>", "--group-by file", &["--group-by class"]);
}

#[test]
fn the_time_of_pytests_subtests_counts_once() {
    // Each test is its file and its time. The suite counts subtests among its tests.
    let read = |subtests: usize, took: f64, tests: &[(char, f64)]| {
        let case = |(test, (file, time))| {
            format!("<testcase classname='test_{file}' name='test_{test}' time='{time}'/>")
        };
        let cases: String = tests.iter().copied().enumerate().map(case).collect();
        let count = tests.len() + subtests;
        times(
            format!("<testsuite name='pytest' tests='{count}' time='{took}'>{cases}</testsuite>"),
            "",
        )
    };
    assert_eq!(read(4, 41.2, &[('a', 1.0), ('b', 80.0)]), [1.0, 40.0]);
    assert_eq!(read(4, 70.5, &[('a', 50.0), ('b', 40.0)]), [50.0, 20.0]);
    assert_eq!(read(4, 30.5, &[('a', 20.0), ('b', 20.0), ('c', 20.0)]), [10.0; 3]);
    assert_eq!(read(4, 90.0, &[('a', 50.0), ('b', 50.0)]), [45.0; 2]);
    // Workers, and not subtests, explain these.
    assert_eq!(read(0, 21.0, &[('a', 20.0), ('b', 20.0)]), [20.0; 2]);
    assert_eq!(read(4, 41.0, &[('a', 20.0), ('b', 20.0), ('a', 20.0)]), [20.0; 3]);
    assert_eq!(read(4, 21.0, &[('a', 20.0), ('b', 20.0), ('c', 20.0)]), [20.0; 3]);
}

#[test]
fn surefires_empty_report_of_an_outer_class_is_no_lost_part() {
    let inner =
        "<testsuite><testcase classname='shop.Cart$Full' name='pays' time='4'/></testsuite>";
    for (class, is_lost) in [("shop.Cart", false), ("shop.Tax", true)] {
        let files =
            vec![read(inner, ""), read(format!("<testsuite name='{class}' time='4'/>"), "")];
        let run = History::of_runs(vec![files]).unwrap().remove(0);
        assert_eq!((run.records, !run.warnings.is_empty()), (vec![vec![4.0]], is_lost));
    }
}

#[test]
fn broken_reports_are_refused() {
    assert_refused("<testsuite>\n<testcase time='1'/>\n", "", &["line 2", "cut short"]);
    assert_refused(
        "<testsuite>\n<testcase time='1'></testsuite>",
        "",
        &["line 2", "not valid XML"],
    );
    assert_refused("<testsuite>\n<testcase time='-1'/></testsuite>", "", &["line 2", "negative"]);
    assert_refused("<testcase time='1,234'/>", "", &["--decimal"]);
    assert_refused("<testcase time='1' time='2'/>", "", &["twice"]);
    assert_refused("<html></html>", "", &["not JUnit XML"]);
}

#[test]
fn entities_are_never_expanded_and_nesting_is_limited() {
    for entity in ["\"text\"", "SYSTEM \"other.txt\""] {
        let start = format!("<!DOCTYPE testcase [<!ENTITY e {entity}>]>");
        assert_refused(format!("{start}<testcase name='&e;' time='1'/>"), "", &["never expanded"]);
        assert_eq!(names(format!("{start}<testcase name='a' time='1'>&e;</testcase>"), ""), ["a"]);
    }
    let nested = |depth| {
        "<testsuite>".repeat(depth) + "<testcase time='1'/>" + &"</testsuite>".repeat(depth)
    };
    assert_eq!(times(nested(999), ""), [1.0]);
    assert_refused(nested(1000), "", &["1000 levels"]);
    assert_refused("[".repeat(100_000), "", &["line 1", "seconds"]);
}

#[test]
fn json_keeps_order_and_repeats() {
    let file = r#"{"b": 1, "a": "2.5", "c": null, "b": 0.1}"#;
    assert_eq!(names(file, ""), ["b", "a", "b"]);
    assert_eq!(times(file, ""), [1.0, 2.5, 0.1]);
    assert_noted(file, &["1 test without a time"]);
    assert_eq!(times("[1, 2.5]", ""), [1.0, 2.5]);
    assert_refused("{\n\"a\": 1,\n\"b\": -2\n}", "", &["line 3", "negative"]);
    assert_refused("{\n\"a\": NaN}", "", &["line 2", "NaN"]);
    assert_refused("{\n\"a\": \"soon\"}", "", &["line 2", "soon"]);
    assert_refused("// saved\n{\"a\": 1}", "", &["line 1", "not valid JSON"]);
}

const COLLECTED: &str = "\
Using --randomly-seed=1
t.py::test_p[1 test collected in 0.1s]
t.py::test_p[== ERRORS ==]
u.py::TestA::test_m

\u{1b}[33m======= warnings summary =======\u{1b}[0m
t.py::test_p[== ERRORS ==]
  t.py:2: UserWarning: old::thing

\u{1b}[32m3/5 tests collected (2 deselected)\u{1b}[0m in 0.02s
";

#[test]
fn pytests_list_loses_its_summary_and_no_name() {
    let names = |text: &str, flags| read_names("file", text.as_bytes(), &options(flags)).unwrap();
    let ids = [
        "t.py::test_p[1 test collected in 0.1s]",
        "t.py::test_p[== ERRORS ==]",
        "u.py::TestA::test_m",
    ];
    assert_eq!(names(COLLECTED, ""), ids);
    assert_eq!(names(&COLLECTED.repeat(2), ""), ids.repeat(2));
    assert_eq!(names(COLLECTED, "--group-by file"), ["t.py", "u.py"]);
    assert_eq!(names(COLLECTED, "--group-by class"), ["t.py::test_p", "u.py::TestA"]);
    assert_eq!(names("\nno tests collected in 0.01s\n", ""), [""; 0]);
    let plain =
        ["# one", "== two ==", "3 tests", "2 errors in 5 steps", "5 warnings in 1s", "# one"];
    assert_eq!(names(&plain.join("\r\n\r\n"), ""), plain);
}

#[test]
fn an_incomplete_list_of_tests_is_refused() {
    let outputs = [
        ("t.py::a\n\n1 test collected, 1 error in 0.1s\n", "could not collect"),
        ("=== test session starts ===\n<Module t.py>\n", "--collect-only -q"),
        ("tests/t.py: 4\n", "--verbosity=-1"),
    ];
    for (output, fix) in outputs {
        assert_mentions(
            &read_names("file", output.as_bytes(), &options("")).unwrap_err().to_string(),
            &[fix],
        );
    }
}

#[test]
fn a_listed_file_takes_its_tests_but_a_function_leaves_its_cases() {
    let list = "a.py\na.py::test_x\nb.py::test_y\nb.py::test_y[1]\n";
    let names = read_names("names.txt", list.as_bytes(), &Default::default()).unwrap();
    assert_eq!(names, ["a.py", "b.py::test_y", "b.py::test_y[1]"]);
}
