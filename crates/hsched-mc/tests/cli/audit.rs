//! `hsched audit`: every listed name is in the reports exactly once.

use crate::Workspace;

/// Each shard is pytest's report of these tests of `t/test_a.py`.
fn with(listed: &str, shards: &[&str]) -> Workspace {
    let names: String = listed.split(' ').map(|name| format!("t/test_a.py::{name}\n")).collect();
    let workspace = Workspace::with(&[("tests.txt", &names)]);
    for (shard, tests) in (1..).zip(shards) {
        let case = |name| format!("<testcase classname='t.test_a' name='{name}' time='1'/>");
        let cases: String = tests.split_whitespace().map(case).collect();
        workspace.write(
            &format!("reports/{shard}.xml"),
            &format!("<testsuite name='pytest'>{cases}</testsuite>"),
        );
    }
    workspace
}

const AUDIT: &str = "audit reports --names tests.txt";

#[test]
fn each_test_must_have_run_once() {
    for (listed, shards) in [
        ("a b c", &["a c", "b", ""][..]),
        ("a b", &["a a a", "b@db"]),
        ("f[1] f[x] f[y]", &["f[1] f[u]", "f[v]"]),
        ("f", &["f[1]", "f[2]"]),
    ] {
        assert_eq!(with(listed, shards).remarks(AUDIT), "", "{listed}");
    }
    for (listed, shards, fault) in [
        ("a b c", &["a", "c"][..], "did not run: t/test_a.py::b"),
        (
            "a b c",
            &["a b c", "a", "b"],
            "ran 2 times: t/test_a.py::b (in reports/1.xml, reports/3.xml)",
        ),
        ("a", &["a new", "new"], "ran 2 times: t/test_a.py::new"),
        ("f[x] f[y]", &["f[u]"], "ran 1 case where 2 are listed: t/test_a.py::f"),
        ("f[x] f[y]", &["f[s] f[t]", "f[u] f[v]"], "ran 4 cases where 2"),
        ("f[x] g[x]", &["f[x] f[y]"], "did not run: t/test_a.py::g[x]"),
    ] {
        with(listed, shards).fails(AUDIT, 1, &[fault]);
    }
    assert!(with("a", &["a", "new"]).remarks(AUDIT).starts_with("note: tests.txt lacks 1 test"));
}

#[test]
fn names_may_be_any_runners_files_classes_or_tests() {
    let jest = |file: &str| {
        format!(
            "<testsuite><testcase classname='it works' name='it works' file='{file}' time='1'/></testsuite>"
        )
    };
    let java = |class: &str| {
        format!(
            "<testsuite><testcase classname='shop.{class}' name='adds(a.B)' time='1'/></testsuite>"
        )
    };
    let go = |test: &str| {
        format!("<testsuite><testcase classname='x.io/shop' name='{test}' time='1'/></testsuite>")
    };
    let untimed = "<testsuite><testcase name='b'><skipped/></testcase><testcase name='c' time='1'/></testsuite>";
    for (listed, first, second) in [
        ("/ci/a.test.js\n/ci/b.test.js", jest("a.test.js"), jest("b.test.js")),
        ("shop.Cart\nsrc/shop/Tax.java", java("Cart$Full"), java("Tax")),
        ("TestA\nTestB", go("TestA"), go("TestB")),
        ("x.io/shop.TestA\nb", go("TestA"), untimed.to_owned()),
    ] {
        let workspace = Workspace::with(&[
            ("tests.txt", listed),
            ("1.xml", &first),
            ("2.xml", &second),
            ("3.xml", &first),
        ]);
        workspace.text("audit 1.xml 2.xml --names tests.txt");
        workspace.fails(
            "audit 1.xml --names tests.txt",
            1,
            &["did not run", listed.lines().last().unwrap()],
        );
        workspace.fails("audit *.xml --names tests.txt", 1, &["ran 2 times"]);
    }
}

#[test]
fn nothing_to_check_is_no_pass() {
    let workspace = with("a", &["a"]);
    workspace.write("none.txt", "");
    workspace.write("empty/.keep", "");
    workspace.fails("audit reports --names none.txt", 2, &["none.txt has no names"]);
    workspace.fails("audit absent --names tests.txt", 2, &["absent"]);
    workspace.fails("audit empty --names tests.txt", 1, &["did not run"]);
}
