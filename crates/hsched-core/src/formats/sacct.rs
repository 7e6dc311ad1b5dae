//! The output of Slurm's `sacct`, parsable (`-p`, `-P`) or as its fixed-width table.

use std::ops::Range;

use super::decode::{self, trim};
use super::message::{Fault, Notes, Parsed, counted, quoted};
use super::table::header::Header;
use super::table::{Row, Table};
use super::value::duration::Unit;
use super::value::{self, Notation, Value};
use super::{Job, ReadOptions, Recording};

const COMMAND: &str = "run sacct -P --format=JobID,JobName,Elapsed,State,AllocCPUS";
const ID: [&str; 2] = ["JobID", "JobIDRaw"];
const ELAPSED: [&str; 2] = ["ElapsedRaw", "Elapsed"];
const NOT_ENDED: [&str; 8] = [
    "PENDING",
    "RUNNING",
    "SUSPENDED",
    "REQUEUE",
    "RESIZING",
    "CONFIGUR",
    "COMPLETING",
    "COMPLETIN+",
];

pub(super) fn recognises(text: &str) -> bool {
    let mut lines = content_lines(text).map(|(_, line)| trim(line));
    let Some(first) = lines.next() else { return false };
    let is_ruled = lines.next().is_some_and(is_rule);
    let has = |names: &[&str]| {
        first.split(['|', ' ']).any(|word| names.iter().any(|name| name.eq_ignore_ascii_case(word)))
    };
    let is_header =
        (has(&ID) || has(&["JobName", "State"])) && (has(&ELAPSED) || has(&["ExitCode"]));
    let has_steps = || text.lines().take(100).any(|line| line.contains(".batch|"));
    (is_header && (is_ruled || first.contains('|'))) || (first.contains('|') && has_steps())
}

/// Whether a CSV file or a sheet has sacct's own headings, and so may have its job steps.
pub(super) fn is_export(table: &Table) -> bool {
    table.rows().next().is_some_and(|row| {
        let has = |names: &[&str]| row.cells().any(|(_, cell)| names.contains(&cell.text));
        has(&ID) && has(&ELAPSED)
    })
}

pub(super) fn read(text: &str, options: &ReadOptions, notes: &mut Notes) -> Parsed<Recording> {
    let rule = content_lines(text).nth(1).map(|(_, line)| line).filter(|line| is_rule(trim(line)));
    let table = match rule {
        Some(rule) => fixed_width(text, rule)?,
        None => parsable(text)?,
    };
    read_table(&table, options, notes)
}

pub(super) fn read_table(
    table: &Table,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Parsed<Recording> {
    let mut rows = table.rows();
    let Some(first) = rows.next() else { return Ok(Recording::of(Vec::new())) };
    let columns = Columns::of(first, table, options)?;
    let (mut names, mut values) = (Vec::new(), Vec::new());
    let (mut parallel, mut cut_short) = (0, 0);
    for row in rows {
        let field = |column: Option<usize>| column.map_or("", |column| row.text(column));
        let (line, time, state) = (Some(row.line), row.value(columns.time), field(columns.state));
        let is_in = |states: &[&str]| {
            let starts = |name: &&str| {
                state.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
            };
            states.iter().any(starts)
        };
        let never_ran = || time.text.bytes().all(|byte| matches!(byte, b'0' | b':'));
        if time.text == first.text(columns.time) {
            notes.skip("line", "repeating the header", line);
        } else if columns.is_step(row)? {
            notes.skip("job step", "(steps are parts of jobs)", None);
        } else if is_in(&NOT_ENDED)
            || field(columns.end) == "Unknown"
            || field(columns.id).contains('[')
        {
            notes.skip_untimed("job", "that had not ended", line);
        } else if is_in(&["CANCELLED", "DEADLINE", "REVOKED", "BOOT_FAIL"]) && never_ran() {
            notes.skip_untimed("job", "that never started", line);
        } else if value::is_missing(time.text) || time.text == "INVALID" {
            notes.skip_untimed("job", "without a time", line);
        } else {
            parallel += usize::from(!matches!(field(columns.processors), "" | "0" | "1"));
            cut_short += usize::from(!state.is_empty() && !is_in(&["COMPLETED"]));
            names.push(match (field(columns.name), field(columns.id)) {
                (name, id) if id.is_empty() || options.name_column.is_some() => name.to_owned(),
                ("", id) => id.to_owned(),
                (name, id) => [name, " (", id, ")"].concat(),
            });
            values.push(Value { unit: columns.unit, ..time });
        }
    }
    if cut_short > 0 {
        let jobs = counted(cut_short, "job");
        notes.add(format!("kept {jobs} that failed or were stopped early, with the time used; sacct --state=COMPLETED leaves such jobs out"));
    }
    notes.several_processors(parallel);
    let notation = Notation { clock_ends_in: Some(Unit::SECOND), ..table.notation(options) };
    let times = value::times(&values, notation, COMMAND)?;
    Ok(Recording::of(
        names.into_iter().zip(times).map(|(name, time)| Job::new(Some(name), time)).collect(),
    ))
}

struct Columns {
    time: usize,
    unit: Option<Unit>,
    id: Option<usize>,
    name: Option<usize>,
    state: Option<usize>,
    end: Option<usize>,
    processors: Option<usize>,
}

impl Columns {
    fn of(row: Row, table: &Table, options: &ReadOptions) -> Parsed<Self> {
        let header = Header::new(table, Some(row));
        let any_of = |names: &[&str]| names.iter().find_map(|name| row.position(name));
        let chosen = |choice: &Option<String>, flag| {
            choice.as_deref().map(|choice| header.column(choice, flag)).transpose()
        };
        let time =
            chosen(&options.column, "--column")?.or_else(|| any_of(&ELAPSED)).ok_or_else(|| {
                Fault::at(
                    row.line,
                    format!("this sacct output has no header with an Elapsed column; {COMMAND}"),
                )
            })?;
        Ok(Self {
            time,
            unit: (row.position("TimelimitRaw") == Some(time)).then_some(Unit::MINUTE),
            id: any_of(&ID),
            name: chosen(&options.name_column, "--name-column")?.or_else(|| any_of(&["JobName"])),
            state: any_of(&["State"]),
            end: any_of(&["End"]),
            processors: any_of(&["AllocCPUS", "NCPUS", "ReqCPUS", "NNodes"]),
        })
    }

    fn is_step(&self, row: Row) -> Parsed<bool> {
        let id = self.id.map(|column| row.text(column));
        let may_be_step = match id {
            Some(id) if id.starts_with(|c: char| c.is_ascii_digit()) && id.contains('.') => {
                return Ok(true);
            }
            Some(id) => id.ends_with('+') && !id.contains('['),
            None => self.name.is_some_and(|column| matches!(row.text(column), "batch" | "extern")),
        };
        if may_be_step {
            let cause = id.map_or("there is no JobID column".into(), |id| {
                format!("the JobID {} is cut off", quoted(id))
            });
            return Err(Fault::at(
                row.line,
                format!("{cause}, so jobs cannot be told from their steps; {COMMAND}"),
            ));
        }
        Ok(false)
    }
}

/// The lines that are not empty, with their indentation.
fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines())
        .filter(|(_, line)| !decode::trim(line).is_empty() && !line.starts_with('#'))
}

fn is_rule(line: &str) -> bool {
    line.starts_with("--") && line.bytes().all(|byte| matches!(byte, b'-' | b' '))
}

fn parsable(text: &str) -> Parsed<Table> {
    let mut table = Table::default();
    let Some((_, header)) = content_lines(text).next() else { return Ok(table) };
    if !header.contains('|') {
        return super::table::delimited::read(text, None);
    }
    let width = header.split('|').count();
    let name = header.split('|').position(|heading| trim(heading).eq_ignore_ascii_case("JobName"));
    for (line, content) in content_lines(text) {
        let found = content.bytes().filter(|&byte| byte == b'|').count() + 1;
        if found < width || (found > width && name.is_none()) {
            let message =
                format!("{}, where the header has {width}; {COMMAND}", counted(found, "field"));
            return Err(Fault::at(line, message));
        }
        // sacct does not escape a `|` in a job's name.
        let mut ends = content.bytes().enumerate().filter(|&(_, byte)| byte == b'|');
        let mut start = 0;
        for column in 0..width {
            let inside = if Some(column) == name { found - width } else { 0 };
            let end = ends.nth(inside).map_or(content.len(), |(end, _)| end);
            table.push(line, column, &content[start..end], false)?;
            start = end + 1;
        }
    }
    Ok(table)
}

/// The dashes under the header give each column's bytes.
fn fixed_width(text: &str, rule: &str) -> Parsed<Table> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut start = 0;
    for dashes in rule.split(' ') {
        if !dashes.is_empty() {
            spans.push(start..start + dashes.len());
        }
        start += dashes.len() + 1;
    }
    let mut table = Table::default();
    for (line, content) in content_lines(text).filter(|(_, line)| !is_rule(trim(line))) {
        let bytes = content.as_bytes();
        for (column, span) in spans.iter().take_while(|span| span.start < bytes.len()).enumerate() {
            if bytes.get(span.end).is_some_and(|byte| !byte.is_ascii_whitespace()) {
                let message = format!(
                    "the columns do not line up with the dashes under the header; {COMMAND}"
                );
                return Err(Fault::at(line, message));
            }
            let field = &bytes[span.start..span.end.min(bytes.len())];
            table.push(line, column, &String::from_utf8_lossy(field), false)?;
        }
    }
    Ok(table)
}
