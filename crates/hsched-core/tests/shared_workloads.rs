//! Reads every file of recorded times in the folder that `HSCHED_SHARED` names.
#![cfg(feature = "formats")]

use std::fs;
use std::path::{Path, PathBuf};

use hsched_core::formats::{History, ReadError, ReadOptions, Recording, read_times};

/// Each file's jobs and total time, from Python's `json`, `xml.etree` and `math.fsum`.
const READ: [(&str, usize, f64); 16] = [
    ("evalys.swf", 800, 121_191.497),
    ("junit/bazel-suite-logs.xml", 1, 0.0),
    ("junit/jest-jest-junit.xml", 2, 0.295),
    ("junit/mocha-latex-utensils.xml", 109, 0.266),
    ("junit/no-cases.xml", 0, 0.0),
    ("junit/pytest-junit.gloo.standalone.xml", 97, 203.847),
    ("junit/pytest-junit.spark.integration.1.xml", 35, 162.933),
    ("junit/testsuite-in-testsuite.xml", 5, 4.807_419),
    ("junit/testsuite-root.xml", 5, 4.807_419),
    ("junit/tst-disabled.xml", 31, 0.002),
    ("junit/xunit-xunit.xml", 2, 0.458_013_2),
    ("pgmpy-earlier.test_durations", 1192, 701.058_223_6),
    ("pgmpy.test_durations", 1196, 530.379_569_2),
    ("raxml-webserver-seconds.txt", 921, 12_135_392.477),
    ("sbi.test_durations", 7742, 18_112.025_305_3),
    ("sichash-times.txt", 20_001, 29_307_634.0),
];
const REFUSED: [(&str, &str); 2] = [
    ("junit/minimal-attributes.xml", "no job has a time"),
    ("junit/non-junit.xml", "not JUnit XML"),
];

fn shared(path: &str) -> PathBuf {
    Path::new(&std::env::var("HSCHED_SHARED").expect("HSCHED_SHARED names the folder")).join(path)
}

fn read(path: &Path) -> Result<Recording, ReadError> {
    read_times("file", &fs::read(path).unwrap(), &ReadOptions::default())
}

fn count_files(folder: &Path) -> usize {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| if path.is_dir() { count_files(&path) } else { 1 }).sum()
}

#[test]
#[ignore = "needs HSCHED_SHARED"]
fn every_workload_has_the_right_count_and_total_or_a_clear_error() {
    let folder = shared("workloads");
    assert_eq!(count_files(&folder), READ.len() + REFUSED.len(), "a file has no expected value");
    for (file, count, total) in READ {
        let jobs = read(&folder.join(file)).unwrap().jobs;
        let sum: f64 = jobs.iter().map(|job| job.time).sum();
        assert_eq!(jobs.len(), count, "{file}");
        assert!((sum - total).abs() < 1e-6, "{file}: {sum}");
    }
    for (file, cause) in REFUSED {
        assert!(read(&folder.join(file)).unwrap_err().to_string().contains(cause), "{file}");
    }
}

#[test]
#[ignore = "needs HSCHED_SHARED"]
fn two_recordings_of_one_suite_match_by_name() {
    let files = ["workloads/pgmpy.test_durations", "workloads/pgmpy-earlier.test_durations"];
    let history =
        History::combine(files.map(|file| read(&shared(file)).unwrap()).into(), None).unwrap();
    assert_eq!(history.names.len(), 1196);
    assert_eq!(history.records.iter().filter(|times| times.len() == 2).count(), 1192);
}

#[test]
#[ignore = "needs HSCHED_SHARED"]
fn every_benchmark_instance_reads_as_its_words_say() {
    let index = fs::read_to_string(shared("pcmax/index.tsv")).unwrap();
    let files: Vec<_> =
        index.lines().skip(1).map(|line| line.split('\t').next().unwrap()).collect();
    assert_eq!(files.len(), 220);
    for file in files {
        let path = shared("pcmax").join(file);
        let text = fs::read_to_string(&path).unwrap();
        let numbers: Vec<f64> =
            text.split_whitespace().skip(2).map(|word| word.parse().unwrap()).collect();
        let recording = read(&path).unwrap();
        let times: Vec<f64> = recording.jobs.iter().map(|job| job.time).collect();
        assert_eq!(times, numbers[2..2 + numbers[0] as usize], "{file}");
        assert_eq!(recording.machines, Some(numbers[1] as usize), "{file}");
    }
}
