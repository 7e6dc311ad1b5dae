//! The file readers, through their public API.
#![cfg(feature = "formats")]

mod archives;
mod catalogs;
mod cluster_logs;
mod encodings;
mod expected;
mod filters;
mod foreign;
mod history;
mod listings;
mod lists;
mod matching;
mod meanings;
mod needs;
mod price_caveats;
mod price_lists;
mod properties;
mod runners;
mod scenarios;
mod tables;
mod test_reports;
mod workbooks;
mod workflows;

use hsched_core::formats::{Currency, ReadOptions, Recording, read_times};

/// Options from flags as the command takes them, such as `--decimal comma`.
fn options(flags: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for (flag, value) in flags.split("--").skip(1).map(|flag| flag.trim().split_once(' ').unwrap())
    {
        match flag {
            "format" => options.format = Some(value.parse().unwrap()),
            "decimal" => options.decimal = Some(value.parse().unwrap()),
            "group-by" => options.group_by = Some(value.parse().unwrap()),
            "column" => options.column = Some(value.into()),
            "name-column" => options.name_column = Some(value.into()),
            "unit" => options.unit = Some(value.parse().unwrap()),
            "sheet" => options.sheet = Some(value.into()),
            "encoding" => options.encoding = Some(value.into()),
            "price-column" => options.offers.price_column = Some(value.into()),
            "slots-column" => options.offers.slots_column = Some(value.into()),
            "speed-column" => options.offers.speed_column = Some(value.into()),
            "memory-column" => options.offers.memory_column = Some(value.into()),
            "gpus-column" => options.offers.gpus_column = Some(value.into()),
            "jobs-where" => options.job_filters.push(value.parse().unwrap()),
            "price-per" => options.offers.price_per = Some(value.parse().unwrap()),
            "where" => options.offers.filters.push(value.parse().unwrap()),
            "delay-cost" => options.offers.currency = Currency::of_rate(value),
            _ => panic!("no flag {flag}"),
        }
    }
    options
}

#[track_caller]
fn read(file: impl AsRef<[u8]>, flags: &str) -> Recording {
    read_times("file", file.as_ref(), &options(flags)).unwrap()
}

#[track_caller]
fn times(file: impl AsRef<[u8]>, flags: &str) -> Vec<f64> {
    read(file, flags).jobs.iter().map(|job| job.time).collect()
}

#[track_caller]
fn names(file: impl AsRef<[u8]>, flags: &str) -> Vec<String> {
    read(file, flags).jobs.into_iter().map(|job| job.name.unwrap_or_default()).collect()
}

#[track_caller]
fn assert_mentions(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in {message:?}");
    }
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, flags: &str, parts: &[&str]) {
    let error = read_times("file", file.as_ref(), &options(flags)).unwrap_err();
    assert_mentions(&error.to_string(), parts);
}

#[track_caller]
fn assert_noted(file: impl AsRef<[u8]>, parts: &[&str]) {
    assert_mentions(&read(file, "").notes.join("\n"), parts);
}

#[track_caller]
fn assert_warned(file: impl AsRef<[u8]>, flags: &str, parts: &[&str]) {
    assert_mentions(&read(file, flags).warnings.join("\n"), parts);
}

#[track_caller]
fn assert_no_warning(file: impl AsRef<[u8]>, flags: &str) {
    assert_eq!(read(file, flags).warnings, [""; 0]);
}
