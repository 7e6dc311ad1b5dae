//! The output of Slurm's `sacct`, parsable (`-p`, `-P`) or as its fixed-width table.

mod headings;
mod layout;
mod parsable;

use super::decode::{self, trim};
use super::message::{Fault, Notes, Parsed, quoted};
use super::table::header::Header;
use super::table::heading::Heading;
use super::table::listed::Listed;
use super::table::needs::Habits;
use super::table::{Row, SAMPLE_ROWS, Table, delimited};
use super::value::{self, Notation, Value, memory, timestamp};
use super::{Job, ReadOptions, Recording, Unit};
use headings::{COMMAND, ELAPSED, ID, is_heading};
use layout::{content_lines, is_rule};

/// Past so many jobs that had not ended, an array counts as one.
const MOST_TASKS: usize = 100_000;
const NOT_ENDED: [&str; 6] =
    ["PENDING", "RUNNING", "SUSPENDED", "CONFIGUR", "COMPLETING", "COMPLETIN+"];
/// States of a job that never started if it has no time. `sacct -D` has a row for each attempt of a
/// job that was requeued or resized.
const MAY_NOT_HAVE_RUN: [&str; 6] =
    ["CANCELLED", "DEADLINE", "REVOKED", "BOOT_FAIL", "REQUEUE", "RESIZING"];

/// Output without a header is recognised by its steps, so that it is refused and not misread.
pub(super) fn recognises(text: &str) -> bool {
    let is_step = |id: &str| {
        [".batch", ".extern"].iter().any(|step| id.strip_suffix(step).is_some_and(is_job_number))
    };
    let has_step = |(_, line): (usize, &str)| {
        let mut fields = line.split(['|', ' ']);
        let is_row = fields.clone().count() > 2 || line.contains('|');
        is_row && fields.any(is_step)
    };
    let lines = || decode::lines(text).take(SAMPLE_ROWS);
    // A job that was started with srun has only numbered steps, from `.0`.
    let has_first_step = |((_, job), (_, step)): ((usize, &str), (usize, &str))| {
        let mut fields = job.split('|').zip(step.split('|'));
        step.split('|').any(|field| field.matches(':').count() == 2 && value::is_time(field))
            && fields.any(|(job, step)| is_job_number(job) && step.strip_suffix(".0") == Some(job))
    };
    header_line(text).is_some()
        || lines().any(has_step)
        || lines().zip(lines().skip(1)).any(has_first_step)
}

/// The line of a header in one of sacct's two layouts. A title or a prompt may come before it.
fn header_line(text: &str) -> Option<usize> {
    let lines: Vec<_> = decode::lines(text).take(SAMPLE_ROWS).collect();
    let is_header = |index: usize| {
        let line = lines[index].1;
        let is_ruled = lines.get(index + 1).is_some_and(|(_, next)| is_rule(next));
        headings::is_header(line.split(if is_ruled { ' ' } else { '|' }))
    };
    (0..lines.len()).find(|&index| is_header(index)).map(|index| lines[index].0)
}

/// `71`, an array's `71_1` or a heterogeneous job's `71+0`.
fn is_job_number(id: &str) -> bool {
    id.starts_with(|c: char| c.is_ascii_digit())
        && id.bytes().all(|byte| b"0123456789_+".contains(&byte))
}

fn header_row(table: &Table) -> Option<Row<'_>> {
    table.rows().take(SAMPLE_ROWS).find(|&row| {
        column(row, &ID).and(column(row, &ELAPSED)).is_some()
            || headings::lacks_times(row.cells().map(|(_, cell)| cell.text))
    })
}

/// The column with the first of these headings that the row has.
fn column(row: Row, names: &[&str]) -> Option<usize> {
    let headed = |name: &&str| row.cells().find(|(_, cell)| is_heading(cell.text, &[name]));
    names.iter().find_map(headed).map(|(column, _)| column)
}

/// Whether a CSV file or a sheet came from sacct: it has its headings, and its states or steps.
pub(super) fn is_export(table: &Table) -> bool {
    let Some(header) = header_row(table) else { return false };
    let shows_slurm = |row: Row| {
        let is_step = |id: &str| id.strip_suffix(".batch").is_some_and(is_job_number);
        row.cells().any(|(_, cell)| cell.text == "COMPLETED" || is_step(cell.text))
    };
    table.rows().skip_while(|row| row.line <= header.line).take(SAMPLE_ROWS).any(shows_slurm)
}

pub(super) fn read(text: &str, options: &ReadOptions, notes: &mut Notes) -> Parsed<Recording> {
    let first = header_line(text)
        .or_else(|| Some(content_lines(text).find(|(_, line)| !line.starts_with('#'))?.0))
        .unwrap_or(1);
    let (above, lines): (Vec<_>, Vec<_>) = content_lines(text).partition(|&(line, _)| line < first);
    for (line, _) in above.into_iter().filter(|(_, line)| !line.starts_with('#')) {
        notes.skip("row", "above the header", Some(line));
    }
    let table = match lines[..] {
        [_, (_, rule), ..] if is_rule(trim(rule)) => layout::fixed_width(&lines, rule)?,
        [(_, header), ..] if header.contains('|') && !header.contains('"') => {
            parsable::read(&lines, header, notes)?
        }
        _ => delimited::read(text, None)?,
    };
    read_table(&table, options, notes)
}

pub(super) fn read_table(
    table: &Table,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Parsed<Recording> {
    let Some(first) = header_row(table).or_else(|| table.rows().next()) else {
        return Ok(Recording::of(Vec::new()));
    };
    let columns = Columns::of(first, table, options)?;
    if columns.id.is_none() {
        notes.warn(format!(
            "there is no JobID column, so any job steps are counted as jobs; {COMMAND}"
        ));
    }
    let header = Header::new(table, Some(first));
    let rows = header.body(notes)?;
    if !rows.is_empty() && rows.iter().all(|&row| columns.is_step(row).unwrap_or(false)) {
        return Err(Fault::at(
            rows[0].line,
            format!("every JobID has a point, which makes it a job's step; {COMMAND}"),
        ));
    }
    let mut listed = Listed { header, time: columns.time, rows: Vec::new(), jobs: Vec::new() };
    let mut unended = 0;
    for row in rows {
        let field = |column: Option<usize>| column.map_or("", |column| row.text(column));
        let (line, time, state) = (Some(row.line), row.text(columns.time), field(columns.state));
        let never_ran = match columns.start {
            Some(start) => [time, "None", "Unknown"].contains(&row.text(start)),
            None => time.bytes().all(|byte| matches!(byte, b'0' | b':')),
        };
        let name = Some(match (field(columns.name), field(columns.id)) {
            (name, id) if id.is_empty() || options.name_column.is_some() => name.to_owned(),
            ("", id) => id.to_owned(),
            (name, id) => [name, " (", id, ")"].concat(),
        });
        if columns.is_step(row)? {
            notes.skip("job step", "(steps are parts of jobs)", None);
        } else if is_in(&NOT_ENDED, state)
            || field(columns.end) == "Unknown"
            || field(columns.id).contains('[')
        {
            notes.skip_untimed("job", "that had not ended", line);
            let tasks = tasks_in(field(columns.id)).min(MOST_TASKS.saturating_sub(unended)).max(1);
            unended += tasks;
            for _ in (0..tasks).filter(|_| options.is_cut_into_runs) {
                listed.rows.push(row);
                listed.jobs.push(Job { skipped: true, ..Job::new(name.clone(), 0.0) });
            }
        } else if is_in(&MAY_NOT_HAVE_RUN, state) && never_ran {
            notes.skip_untimed("job", "that never started", line);
        } else if value::is_missing(time) || time == "INVALID" {
            notes.skip_untimed("job", "without a time", line);
        } else {
            listed.rows.push(row);
            listed.jobs.push(Job::new(name, 0.0));
        }
    }
    if !options.is_cut_into_runs && unended > listed.jobs.len() {
        notes.warn("most of its jobs had not ended, so there is more work than is shown; export the log again once they have".into());
    }
    let in_seconds = columns.read_times(&mut listed, table.notation(options), notes)?;
    let habits = Habits { is_log: true, memory_unit: Some(memory::MIB), spans: false };
    listed.complete(habits, options, notes)?;
    let ended = listed.rows.iter().zip(&listed.jobs).filter(|(_, job)| !job.skipped);
    let states = ended.filter_map(|(row, _)| Some(row.text(columns.state?)));
    let cut_short = states.filter(|state| !state.is_empty() && !is_in(&["COMPLETED"], state));
    notes.kept_failed(cut_short.count(), "; --jobs-where State=COMPLETED leaves such jobs out");
    Ok(Recording { in_seconds, is_log: true, ..Recording::of(listed.jobs) })
}

/// How many jobs a row stands for. The tasks of an array that wait share one, as `7_[3-9,12%2]`.
fn tasks_in(id: &str) -> usize {
    let ranges = id.split(['[', '%', ']']).nth(1).unwrap_or_default().split(',');
    let length = |range: &str| {
        let (first, last) = range.split_once('-')?;
        last.parse::<u32>().ok()?.checked_sub(first.parse().ok()?)
    };
    ranges.map(|range| length(range).unwrap_or(0) as usize + 1).sum()
}

/// A state may go on, as in `CANCELLED by 1001`.
fn is_in(states: &[&str], state: &str) -> bool {
    let starts =
        |name: &&str| state.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    states.iter().any(starts)
}

struct Columns {
    time: usize,
    unit: Option<Unit>,
    id: Option<usize>,
    name: Option<usize>,
    state: Option<usize>,
    end: Option<usize>,
    /// Without a column of times, `time` is that of the ends, and this is that of the starts.
    start: Option<usize>,
}

impl Columns {
    fn of(row: Row, table: &Table, options: &ReadOptions) -> Parsed<Self> {
        let header = Header::new(table, Some(row));
        let any_of = |names: &[&str]| column(row, names);
        // A first row with a time is a job: --column must not make it the header.
        let is_header = !row.cells().any(|(_, cell)| value::is_time(cell.text));
        let elapsed = header.chosen(&options.column, "--column")?.or_else(|| any_of(&ELAPSED));
        let (start, end) = (any_of(&["Start"]).filter(|_| elapsed.is_none()), any_of(&["End"]));
        let time = elapsed.or(start.and(end)).filter(|_| is_header).ok_or_else(|| {
            Fault::at(
                row.line,
                format!("this sacct output has no header with an Elapsed column; {COMMAND}"),
            )
        })?;
        Ok(Self {
            time,
            unit: Heading::new(header.text(time))
                .unit()
                .or((any_of(&["ElapsedRaw"]) == Some(time)).then_some(Unit::SECOND)),
            id: any_of(&ID),
            name: header
                .chosen(&options.name_column, "--name-column")?
                .or_else(|| any_of(&["JobName", "Name"])),
            state: any_of(&["State"]),
            start,
            end,
        })
    }

    /// Gives the jobs that ended their times, and says whether those are known to be seconds.
    fn read_times(
        &self,
        listed: &mut Listed,
        notation: Notation,
        notes: &mut Notes,
    ) -> Parsed<bool> {
        let ended = listed.rows.iter().zip(&mut listed.jobs).filter(|(_, job)| !job.skipped);
        let (rows, jobs): (Vec<&Row>, Vec<&mut Job>) = ended.unzip();
        let values: Vec<_> =
            rows.iter().map(|row| Value { unit: self.unit, ..row.value(self.time) }).collect();
        let times = if let Some(start) = self.start {
            notes.add(
                "it has no column Elapsed, so a job's time is from its Start to its End".into(),
            );
            let moment = |row: &Row, column| {
                timestamp::on_the_clock(row.text(column)).ok_or_else(|| {
                    let text = quoted(row.text(column));
                    Fault::at(
                        row.line,
                        format!("there is no Elapsed column, and {text} is no date; {COMMAND}"),
                    )
                })
            };
            rows.iter()
                .map(|row| Ok(moment(row, self.time)? - moment(row, start)?))
                .collect::<Parsed<_>>()?
        } else {
            value::unchecked_times(
                &values,
                Notation { clock_ends_in: Some(Unit::SECOND), ..notation },
                COMMAND,
            )?
        };
        jobs.into_iter().zip(times).for_each(|(job, time)| job.time = time);
        Ok(value::any_has_unit(&values))
    }

    fn is_step(&self, row: Row) -> Parsed<bool> {
        let id = self.id.map(|column| row.text(column));
        let may_be_step = match id {
            Some(id) if id.split_once('.').is_some_and(|(job, _)| is_job_number(job)) => {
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
