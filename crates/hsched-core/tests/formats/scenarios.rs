//! Tables of scenarios, as spreadsheets, pandas, R and NumPy save them.

use hsched_core::formats::{Scenarios, read_scenarios};

use crate::options;

#[track_caller]
fn read(text: &str) -> Scenarios {
    read_scenarios("file", text.as_bytes(), &options("")).unwrap()
}

#[test]
fn one_table_in_many_spellings() {
    for text in [
        "build,test,run\n1.5,2,\n4,,6\n",
        "\u{feff}build;test;run\r\n1,5;2;\r\n4;;6\r\n;;\r\n",
        "build\ttest\trun\n1.5\t2\t\n4\t\t6",
        ",build,test,run\n0,1.5,2.0,\n1,4.0,,6.0\n",
        "\"\",\"build\",\"test\",\"run\"\n\"1\",1.5,2,NA\n\"2\",4,NA,6\n",
        "# build test run\n1.5e+00 2.0e+00 nan\n4.0e+00 nan 6.0e+00\n",
        "# build,test,run\n1.5,2,nan\n4,nan,6\n",
        "Our cases\n\nScenario,build,test,run,Total\ncalm,1.5,2,,3.5\nbusy,4,-,6,10\nTotal,5.5,2,6,13.5\n",
        "```csv\nbuild,test,run,Remarks\ns,ms,-,\n1.5,2000,,checked\n4,,6,\n```\n",
        "day,build,test,run\n1,1.5s,2000ms,\n2,4s,,0:00:06\n",
        "| build | test | run |\n|---|---|---|\n| 1.5 | 2 | |\n| 4 | | 6 |\n",
    ] {
        let table = read(text);
        assert_eq!(table.rows, [[1.5, 2.0, 0.0], [4.0, 0.0, 6.0]], "{text}");
        assert_eq!(table.names, ["build", "test", "run"], "{text}");
        assert_eq!(table.weights, None);
    }
}

#[test]
fn a_header_is_optional_and_may_be_numbers() {
    for text in ["1,2\n3,4", "1 2\n3 4", "0,1\n1,2\n3,4", ",0,1\n0,1,2\n1,3,4", "a,1,2\nb,3,4"] {
        assert_eq!(read(text).rows, [[1.0, 2.0], [3.0, 4.0]], "{text}");
    }
    assert_eq!(read("101,102,weight\n1,2,3").names, ["101", "102"]);
    assert_eq!(read("only\n1\n2\n").rows, [[1.0], [2.0]]);
    assert_eq!(read("a,b\n1,2\n,\n3,4\n").rows, [[1.0, 2.0], [3.0, 4.0], [0.0, 0.0]]);
}

#[test]
fn weights_and_units() {
    let table = read("Probability,a (min),d\n25%,1,2\n3/4,3,4\n");
    assert_eq!(table.rows, [[60.0, 2.0], [180.0, 4.0]]);
    assert_eq!((table.weights, table.warnings), (Some(vec![0.25, 0.75]), Vec::new()));
    assert!(read("a,prob\n1,0.5\n2,0.25\n").warnings[0].contains("add up to 0.75"));
}

#[test]
fn a_fault_names_its_cell() {
    for (text, words) in [
        ("a,b,c\n1,2,3\n4,5\n", "line 3: the row ends before column 3 (\"c\")"),
        ("1,2\n3\n", "line 2: the row ends before column 2"),
        ("1 2 3\n4 5\n", "line 2: the row ends before column 3"),
        ("a,b\n1,2\n4,5,6\n", "line 3: \"6\" in column 3"),
        ("a,b,weight\n1,2,1\n4,5,-1\n", "line 3: in column 3 (\"weight\"), \"-1\""),
        ("a,b,weight\n1,2,1\n4,5,\n", "line 3: in column 3 (\"weight\")"),
        ("a,b\n1,2\n4,slow\n", "line 3: in column 2 (\"b\"), \"slow\""),
        ("a,b\n1,2\nslow,4\n", "line 3: in column 1 (\"a\"), \"slow\""),
        ("1,slow,3\n4,5,6\n", "line 1: in column 2, \"slow\""),
        ("a,b\n1,-2\n", "line 2: in column 2 (\"b\"), the time \"-2\" is negative"),
        ("a,weight\n1,0\n", "every weight"),
        ("a,b\n", "no scenario"),
        ("", "no scenario"),
    ] {
        let error = read_scenarios("file", text.as_bytes(), &options("")).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}

#[test]
fn a_job_that_adds_up_to_one_may_be_meant_as_the_weights() {
    let table = read("a,b,p\n4,5,0.5\n6,7,0.3\n8,9,0.2\n");
    assert_eq!(table.names, ["a", "b", "p"]);
    assert!(table.notes.concat().contains("(\"p\") as a job"), "{:?}", table.notes);
    assert!(read("a,b,p\n4,5,0.5\n6,7,0.7\n").notes.is_empty());
}

#[test]
fn numbers_that_label_or_sum_up_the_rows_are_no_jobs() {
    for text in [
        "\"X\",\"a\",\"b\"\n2,10,5\n7,20,6\n",
        "\"a\" \"b\"\n\"1\" 10 5\n\"2\" 20 6\n",
        "x,a,b\n1.0,10,5\n2.0,20,6\n",
        "build_id,Random seed,a,b\n7001,42,10,5\n7008,43,20,6\n",
        "iteration,a (s),b (s),Total time (s)\n0,10,5,15\n1,20,6,26\n",
        "run,a,b\n1,10,5\n2,20,6\nAverage,15,5.5\n",
        ",a,b\ncalm,10,5\nbusy,20,6\ncount,2,2\nstd,7,1\n25%,12,5\nmax,20,6\n",
    ] {
        let table = read(text);
        assert_eq!(table.rows, [[10.0, 5.0], [20.0, 6.0]], "{text}");
        assert_eq!(table.warnings, [""; 0], "{text}");
    }
    for text in [
        "X,Y\n10,5\n20,6\n",
        "lint_code,build_index\n10,5\n20,9\n",
        "seed (s),test_id\n10,5.5\n20,6\n",
        "case,a,b\nmin,1,2\nmean,3,4\n",
    ] {
        assert_eq!((read(text).names.len(), read(text).rows.len()), (2, 2), "{text}");
    }
}

#[test]
fn a_job_or_a_scenario_that_may_be_neither_is_a_warning() {
    for (text, words) in [
        ("k,a\n1,9\n2,7\n3,8\n4,7\n", "rises by one"),
        ("a,b,all\n9,2,11\n2,7,9\n3,8,11\n7,7,14\n", "(\"all\") as a job"),
        ("a,b,Makespan\n1,9,9\n4,2,4\n", "figure about the others"),
        ("a,db_seed\n1,9\n2,7\n", "left out column 2"),
        ("name,a\ngood,1\nbad,9\naverage,5\n", "\"average\" on line 4"),
    ] {
        assert!(read(text).warnings.concat().contains(words), "{text}");
    }
}

#[test]
fn a_row_for_each_job_of_each_scenario_is_refused() {
    for text in [
        "scenario,job,duration\n1,a,10\n1,b,5\n2,a,20\n2,b,6\n",
        "run,variable,y\n1,V1,10\n2,V1,5\n1,V2,20\n2,V2,6\n",
        "scenario,time,weight\ncalm,10,1\ncalm,5,1\nbusy,20,2\nbusy,6,2\n",
        "scenario,job,seconds,cpus\n1,1,10,1\n1,2,5,4\n2,1,20,1\n2,2,6,4\n",
    ] {
        let error = read_scenarios("file", text.as_bytes(), &options("")).unwrap_err().to_string();
        assert!(error.contains("give each job a column"), "{text}: {error}");
    }
    assert_eq!(read("kind,build,test\ncalm,1,5\ncalm,3,5\nbusy,9,6\nbusy,8,6\n").rows.len(), 4);
}
