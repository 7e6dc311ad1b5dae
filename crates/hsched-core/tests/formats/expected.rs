//! The awkward files in `inputs/`, against `inputs/expected.json`.

use std::fs;
use std::path::Path;

use serde_json::{Map, Value, json};

use crate::*;

fn input(file: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/inputs").join(file)).unwrap()
}

#[test]
fn every_input_reads_as_expected() {
    let expected: Map<String, Value> = serde_json::from_slice(&input("expected.json")).unwrap();
    assert_eq!(expected.len(), 13);
    for (file, expected) in expected {
        let bytes = input(&file);
        match (file.as_str(), expected["times"].as_array()) {
            (_, Some(right)) => {
                let right: Vec<f64> = right.iter().map(|time| time.as_f64().unwrap()).collect();
                assert_eq!(times(&bytes, ""), right, "{file}");
            }
            ("negative.csv", _) => {
                assert_refused(&bytes, "", &["file, line 3", "\"-2\"", "negative"])
            }
            ("two-numeric-columns.csv", _) => {
                assert_refused(&bytes, "", &["before", "after", "--column"])
            }
            _ => panic!("{file} has no check"),
        }
        if let Some(right) = expected.get("names") {
            assert_eq!(&json!(names(&bytes, "")), right, "{file}");
        }
    }
}

#[test]
fn what_is_left_out_is_counted() {
    assert_noted(input("sacct.txt"), &["3 job steps", "1 job that had not ended"]);
    assert_noted(input("missing-run-time.swf"), &["1 job whose run time is unknown (line 3)"]);
    assert_noted(input("title-and-decimal-commas.csv"), &["windows-1252", "--encoding"]);
}

#[test]
fn a_wrong_choice_lists_the_right_ones() {
    let error = "yaml".parse::<hsched_core::formats::Format>().unwrap_err();
    assert_mentions(&error.to_string(), &["\"yaml\"", "list, csv, tsv, xlsx, junit, pytest-split"]);
}
