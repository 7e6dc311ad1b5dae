//! Several files together.

use hsched_core::formats::History;

use crate::*;

fn combine(files: &[&str], flags: &str, how: Option<&str>) -> History {
    let recordings = files.iter().map(|file| read(file, flags)).collect();
    History::combine(recordings, how.map(|how| how.parse().unwrap())).unwrap()
}

#[test]
fn the_kth_occurrence_of_a_name_matches_the_kth() {
    let files = ["a,1\na,2\nb,3\n", "c,4\na,5\na,6\na,7\n", "a,8\n"];
    let history = combine(&files, "", None);
    assert_eq!(history.names, ["a", "a", "b", "c", "a"]);
    assert_eq!(
        history.records,
        [vec![1.0, 5.0, 8.0], vec![2.0, 6.0], vec![3.0], vec![4.0], vec![7.0]]
    );
    assert_mentions(&history.notes[0], &["5 jobs", "2 matched", "--combine parts"]);
    assert_eq!(combine(&files, "", Some("parts")).records.len(), 8);
}

#[test]
fn the_note_says_what_the_files_are() {
    assert_mentions(&combine(&["a,1", "a,2"], "", None).notes[0], &["repeated runs"]);
    assert_mentions(&combine(&["a,1", "b,2"], "", None).notes[0], &["parts of one run"]);
    assert!(combine(&["a,1"], "", None).notes.is_empty());
}

#[test]
fn unnamed_jobs_never_match_and_get_their_own_numbers() {
    for how in [None, Some("runs")] {
        let history = combine(&["5 6", "7", "name,time\n2,8\n"], "", how);
        assert_eq!(history.names, ["1", "2 (unnamed)", "3", "2"]);
        assert_eq!(history.records, [[5.0], [6.0], [7.0], [8.0]]);
    }
}

#[test]
fn the_job_numbers_of_two_logs_match_only_on_request() {
    let log = "1 0 5 30 1 -1 -1 1 300 -1 1 1 1 -1 1 -1 -1 -1";
    assert_eq!(combine(&[log, log], "", None).records, [[30.0], [30.0]]);
    assert_eq!(combine(&[log, log], "", Some("runs")).records, [[30.0, 30.0]]);
}

#[test]
fn a_group_adds_up_over_parts_and_repeats_over_runs() {
    // Two runs, sharded differently.
    let (first_a, first_b) = ("t::x,1\n", "t::y,2\nt::z,4\nu::x,8\n");
    let (second_a, second_b) = ("t::x,10\nt::y,20\n", "t::z,40\nu::x,80\n");
    for files in [[first_a, first_b, second_a, second_b], [first_a, second_a, first_b, second_b]] {
        let history = combine(&files, "--group-by file", None);
        assert_eq!(history.names, ["t", "u"]);
        assert_eq!(history.records, [[7.0, 70.0], [8.0, 80.0]]);
    }
    let records = |files: &[&str], how| combine(files, "--group-by file", how).records;
    assert_eq!(records(&["t::x,1", "t::x,2\nt::new,4"], None), [[1.0, 6.0]]);
    assert_eq!(records(&["t::x,1", "t::y,2"], Some("runs")), [[1.0, 2.0]]);
    assert_eq!(records(&["t::x,1", "t::x,2"], Some("parts")), [[3.0]]);
}

#[test]
fn machines_are_kept_only_when_the_files_agree() {
    let (two, three) = ("p p_cmax 1 2 5 0", "p p_cmax 1 3 5 0");
    assert_eq!(combine(&[two, two, "7"], "", None).machines, Some(2));
    assert_eq!(combine(&[two, three], "", None).machines, None);
}
