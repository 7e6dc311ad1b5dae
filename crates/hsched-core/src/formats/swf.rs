//! The Standard Workload Format: 18 numbers a job, with -1 for an unknown one.

use std::collections::{HashMap, HashSet};

use super::decode;
use super::message::{Fault, Notes, Parsed, counted, quoted};
use super::table::header::Header;
use super::table::listed::Listed;
use super::table::needs::Habits;
use super::table::{Row, Table};
use super::value::{memory, timestamp, zone};
use super::{Job, ReadOptions, Recording};

/// What `--jobs-where` and the notes call the fields.
const HEADINGS: [&str; FIELDS] = [
    "job",
    "submit",
    "wait",
    "run_time",
    "processors",
    "cpu_time",
    "used_memory",
    "requested_processors",
    "requested_time",
    "requested_memory",
    "status",
    "user",
    "group",
    "executable",
    "queue",
    "partition",
    "preceding_job",
    "think_time",
];
const FIELDS: usize = 18;
const JOB_NUMBER: usize = 0;
const SUBMIT_TIME: usize = 1;
const RUN_TIME: usize = 3;
const STATUS: usize = 10;
const FAILED: f64 = 0.0;
const CANCELLED: f64 = 5.0;

/// A list may have 18 times on a line too, but it has no -1 and no `;` header.
pub(super) fn recognises(label: &str, text: &str) -> bool {
    let has_header = decode::lines(text).next().is_some_and(|(_, line)| line.starts_with(';'));
    let named_so = label.to_ascii_lowercase().trim_end_matches(".gz").ends_with(".swf");
    let Some((_, line)) = job_lines(text).next() else {
        return named_so || (has_header && text.contains(": "));
    };
    let fields: Vec<_> = line.split_whitespace().take(FIELDS).map(str::parse::<f64>).collect();
    let numeric = fields.iter().all(Result::is_ok);
    let marked = has_header || fields.contains(&Ok(-1.0));
    numeric && (named_so || (marked && fields.len() >= FIELDS))
}

pub(super) fn read(text: &str, options: &ReadOptions, notes: &mut Notes) -> Parsed<Recording> {
    let (table, start) = (table_of(text)?, start_of_log(text, options, notes));
    let header = Header::new(&table, table.rows().next());
    let mut listed = Listed { header, time: RUN_TIME, rows: Vec::new(), jobs: Vec::new() };
    for (row, time) in whole_jobs(&table, notes)? {
        if time == -1.0 {
            notes.skip_untimed("job", "whose run time is unknown", Some(row.line));
        } else if number(row, STATUS)? == CANCELLED && time == 0.0 {
            notes.skip_untimed("job", "that never started", Some(row.line));
        } else {
            let after = row.text(SUBMIT_TIME).parse().ok();
            let submitted = after.filter(|after| (0.0..timestamp::DATED.start).contains(after));
            let job = Job::new(Some(row.text(JOB_NUMBER).to_owned()), time);
            listed.jobs.push(Job { submitted: submitted.map(|after| start + after), ..job });
            listed.rows.push(row);
        }
    }
    listed.complete(
        Habits { is_log: true, memory_unit: Some(memory::KIB), spans: true },
        options,
        notes,
    )?;
    let is_cut_short = |row: &&Row| matches!(number(**row, STATUS), Ok(FAILED | CANCELLED));
    notes.kept_failed(listed.rows.iter().filter(is_cut_short).count(), "");
    Ok(Recording { serial_names: true, is_log: true, ..Recording::in_seconds(listed.jobs) })
}

/// Each job's first line, with its time. A job that was pre-empted has a line for each part, and
/// may have one for the whole too.
fn whole_jobs<'a>(table: &'a Table, notes: &mut Notes) -> Parsed<Vec<(Row<'a>, f64)>> {
    let is_part = |row: Row| matches!(number(row, STATUS), Ok(2.0..=4.0));
    let rows = || table.rows().skip(1);
    let mut sums: HashMap<&str, f64> = HashMap::new();
    for row in rows().filter(|&row| is_part(row)) {
        let (sum, time) = (sums.entry(row.text(JOB_NUMBER)).or_default(), number(row, RUN_TIME)?);
        *sum = if time < 0.0 || *sum < 0.0 { time.min(*sum) } else { *sum + time };
    }
    let wholes = rows().filter(|&row| !is_part(row)).map(|row| row.text(JOB_NUMBER));
    let mut has_line: HashSet<&str> = wholes.filter(|job| sums.contains_key(job)).collect();
    let mut jobs = Vec::new();
    for row in rows() {
        let (job, time) = (row.text(JOB_NUMBER), number(row, RUN_TIME)?);
        if is_part(row) && !has_line.insert(job) {
            notes.skip("line", "for a part of a job, which counts as one whole", Some(row.line));
        } else {
            let sum = sums.get(job).filter(|_| is_part(row) || time == -1.0);
            jobs.push((row, sum.copied().unwrap_or(time)));
        }
    }
    Ok(jobs)
}

/// Under the headings, and with an empty cell for what is unknown.
fn table_of(text: &str) -> Parsed<Table> {
    let mut table = Table::verbatim();
    for (column, heading) in HEADINGS.iter().enumerate() {
        table.push(0, column, heading, false)?;
    }
    for (line, content) in job_lines(text) {
        let fields = content.split_ascii_whitespace().take(FIELDS);
        if fields.clone().count() < FIELDS {
            let found = counted(fields.count(), "field");
            let message = format!(
                "{found}, where an SWF job has {FIELDS}; correct the line or pass --format"
            );
            return Err(Fault::at(line, message));
        }
        for (column, field) in fields.enumerate() {
            if column == JOB_NUMBER || field.parse() != Ok(-1.0) {
                table.push(line, column, field, true)?;
            }
        }
    }
    Ok(table)
}

fn number(row: Row, field: usize) -> Parsed<f64> {
    match row.text(field) {
        "" => Ok(-1.0),
        text => text.parse().map_err(|_| {
            let (field, text) = (field + 1, quoted(text));
            Fault::at(
                row.line,
                format!("field {field} is {text}, not a number; write -1 if it is unknown"),
            )
        }),
    }
}

/// When the log's clock starts, in local seconds since 1970; 0 if its header does not say.
fn start_of_log(text: &str, options: &ReadOptions, notes: &mut Notes) -> f64 {
    let field = |name: &str| {
        let mut header = decode::lines(text).map_while(|(_, line)| line.strip_prefix(';'));
        header.find_map(|line| Some(line.trim().strip_prefix(name)?.trim()))
    };
    let seconds = |name| field(name)?.parse::<i32>().ok().map(f64::from);
    let Some(start) = seconds("UnixStartTime:") else { return 0.0 };
    let name = field("TimeZoneString:");
    let offset = seconds("TimeZone:").or_else(|| zone::offset(name?));
    if let (None, Some(name), true) = (offset, name, options.is_cut_into_runs) {
        notes.warn(format!(
            "the zone {} is not known, so days start at midnight UTC; add a line such as \"; TimeZone: 3600\" with its seconds east of that",
            quoted(name)
        ));
    }
    start + offset.unwrap_or(0.0)
}

fn job_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    decode::lines(text).filter(|(_, line)| !line.starts_with([';', '#']))
}
