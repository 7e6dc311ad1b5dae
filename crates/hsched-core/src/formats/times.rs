//! The run times of one file, in whichever format it has.

use super::message::{Fault, Notes, Parsed, ReadError, labelled, quoted};
use super::{Format, Job, ReadOptions, Recording};
use super::{
    decode, detect, doubts, foreign, group, json, junit, list, pcmax, pytest_split, runtime_log,
};
use super::{sacct, swf, table, value};

/// Reads the jobs of one file. Times are in seconds where the file gives their unit.
/// [`read_path`](super::read_path) and [`read_bytes`](super::read_bytes) also take archives.
pub fn read_times(
    label: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<Recording, ReadError> {
    recorded(label, options, |notes| read_any_format(label, bytes, options, notes))
}

/// Takes names and times that are already in memory as one file. Of the options, `unit` and
/// `group_by` apply.
pub fn record_times(
    label: &str,
    jobs: Vec<(Option<String>, f64)>,
    options: &ReadOptions,
) -> Result<Recording, ReadError> {
    let job = |(index, (name, time)): (usize, (Option<String>, f64))| {
        let seconds = options.unit.map_or(time, |unit| unit.to_seconds(time));
        let time = value::check_time(seconds, || time.to_string()).map_err(|why| {
            Fault::new(why).about(&name.clone().unwrap_or_else(|| format!("at index {index}")))
        })?;
        Ok(Job::new(name, time))
    };
    let jobs = jobs.into_iter().enumerate().map(job);
    recorded(label, options, |_| {
        refuse_filters(options)?;
        Ok(Recording::of(jobs.collect::<Parsed<_>>()?))
    })
}

/// For jobs that are not the rows of a table.
pub(super) fn refuse_filters(options: &ReadOptions) -> Parsed<()> {
    let Some(filter) = options.job_filters.first() else { return Ok(()) };
    Err(Fault::new(format!(
        "--jobs-where {} needs a table or a log with a row for each job, which this is not; drop the flag, or export such a table",
        quoted(&filter.to_string())
    )))
}

fn recorded(
    label: &str,
    options: &ReadOptions,
    read: impl FnOnce(&mut Notes) -> Parsed<Recording>,
) -> Result<Recording, ReadError> {
    let (mut recording, remarks) = labelled(label, |notes| {
        let mut recording = read(notes)?;
        recording.report_if_empty(notes)?;
        recording.in_seconds |= options.unit.is_some();
        if let Some(group_by) = options.group_by {
            group::assign(&mut recording.jobs, group_by, notes);
        }
        Ok(recording)
    })?;
    (recording.notes, recording.warnings) = remarks;
    recording.label = label.to_owned();
    Ok(recording)
}

fn read_any_format(
    label: &str,
    bytes: &[u8],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Parsed<Recording> {
    let read_table = |table: table::Table, notes: &mut Notes| {
        if options.format.is_none() && sacct::is_export(&table) {
            sacct::read_table(&table, options, notes)
        } else {
            table::jobs::read(&table, options, notes)
        }
    };
    let read_workbook = |notes: &mut Notes| {
        let sheet = options.sheet.as_deref();
        read_table(table::xlsx::read(bytes, sheet, table::jobs::has_times, notes)?, notes)
    };
    if options.format.map_or(detect::is_zip(bytes), |format| format == Format::Xlsx) {
        return read_workbook(notes);
    }
    let bytes = decode::mended(bytes);
    let text = decode::decode(&bytes, options, notes)?;
    let format = options.format.unwrap_or_else(|| detect::format(label, &text, options));
    // A user who says how to read a table knows what it is.
    if matches!(format, Format::Junit | Format::PytestSplit)
        || (options.format.is_none() && options.column.is_none())
    {
        foreign::refuse(&text)?;
    }
    if options.sheet.is_some() {
        notes.add("it is no workbook, so --sheet changes nothing in it".into());
    }
    let has_columns = matches!(format, Format::Csv | Format::Tsv | Format::Xlsx | Format::Sacct);
    if !has_columns && (options.column.is_some() || options.name_column.is_some()) {
        notes.add("its format fixes the times and names, so --column and --name-column change nothing in it".into());
    }
    if !has_columns && format != Format::Swf {
        refuse_filters(options)?;
    }
    let recording = match format {
        Format::List => list::read(&text, options),
        Format::Csv => read_table(table::delimited::read(&text, None)?, notes),
        Format::Tsv => read_table(table::delimited::read(&text, Some(b'\t'))?, notes),
        Format::Xlsx => read_workbook(notes),
        Format::Junit => junit::read(&text, options, notes),
        Format::PytestSplit => match json::read(&text, options, notes)? {
            Some(recording) => Ok(recording),
            None => pytest_split::read(&text, options, notes),
        },
        Format::ParallelTests => runtime_log::read(&text, options),
        Format::Sacct => sacct::read(&text, options, notes),
        Format::Swf => swf::read(&text, options, notes),
        Format::Pcmax => pcmax::read(&text, options),
    }?;
    if format == Format::Junit
        && recording.jobs.is_empty()
        && let Some(root) = foreign::root_element(&text)
        && !root.to_lowercase().contains("testsuite")
        && root != "TestRun"
    {
        return Err(Fault::new(format!(
            "this XML starts with {} and has no <testcase>; have the test runner write a JUnit report",
            quoted(root)
        )));
    }
    if options.unit.is_none() && !notes.has_warnings() {
        doubts::warn_of_milliseconds(&recording, format, notes);
    }
    Ok(recording)
}
