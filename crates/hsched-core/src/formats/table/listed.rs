//! Jobs beside their rows, which say when each came, what it needs and whether `--jobs-where` keeps it.

use super::Row;
use super::header::Header;
use super::heading::Heading;
use super::need_heading::{Basis, Need, NeedHeading};
use super::needs::{self, Habits};
use crate::formats::message::{Fault, Notes, Parsed, counted, quoted};
use crate::formats::value::{Notation, Value, check_time, timestamp};
use crate::formats::{Filter, Job, ReadOptions, doubts};

const FLAG: &str = "--jobs-where";
/// No job has run for ten years. Such a time counts from 1970, or is a negative one without its sign.
pub(super) const LONGEST: f64 = 3653.0 * 86_400.0;
/// Words of the headings that date a job, best first.
const MOMENTS: [&str; 6] = ["submit", "submitted", "submission", "start", "started", "date"];

pub(in crate::formats) struct Listed<'a> {
    pub header: Header<'a>,
    /// The column of the times.
    pub time: usize,
    /// One for each job.
    pub rows: Vec<Row<'a>>,
    pub jobs: Vec<Job>,
}

/// What a filter tests. A job's time and needs have their names in every log, whatever its columns.
#[derive(Clone, Copy)]
enum Subject {
    Cell(usize),
    Time,
    Need(Need),
}

impl Listed<'_> {
    /// Checks the times, keeps the jobs that pass the filters, and gives them their needs and dates.
    pub fn complete(
        &mut self,
        habits: Habits,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Parsed<()> {
        self.check_times(habits.is_log, notes)?;
        let notation = self.header.notation(options);
        let tests = options.job_filters.iter().map(|filter| Ok((filter, self.subject(filter)?)));
        let (of_needs, others): (Vec<_>, Vec<_>) = tests
            .collect::<Parsed<Vec<_>>>()?
            .into_iter()
            .partition(|(_, subject)| matches!(subject, Subject::Need(_)));
        // A row that is left out raises no doubt about its needs.
        others.into_iter().try_for_each(|test| self.filter(test, notation, notes))?;
        let needs = needs::read(self.header, &self.rows, self.time, habits, notation, notes)?;
        self.jobs.iter_mut().zip(needs).for_each(|(job, needs)| job.needs = needs);
        of_needs.into_iter().try_for_each(|test| self.filter(test, notation, notes))?;
        self.date(options.is_cut_into_runs)
    }

    /// A log's few impossible times, as after a jump of the clock, are left out. Others are refused.
    fn check_times(&mut self, is_log: bool, notes: &mut Notes) -> Parsed<()> {
        let (mut faults, mut kept) = (Vec::new(), Vec::new());
        for (row, job) in self.rows.iter().zip(&mut self.jobs) {
            let text = || row.text(self.time).to_owned();
            let checked =
                check_time(job.time, text).and_then(|time| match is_log && time > LONGEST {
                    true => Err(format!(
                        "the time {} is over ten years; correct or remove it",
                        quoted(&text())
                    )),
                    false => Ok(time),
                });
            kept.push(checked.is_ok());
            match checked {
                Ok(time) => job.time = time,
                Err(why) => faults.push(Fault::at(row.line, why)),
            }
        }
        let count = faults.len();
        let Some(first) = faults.into_iter().next() else { return Ok(()) };
        if !is_log || !doubts::are_few(count, kept.len()) {
            return Err(first);
        }
        notes.warn(format!(
            "left out {} whose time is impossible: {}",
            counted(count, "job"),
            first.text()
        ));
        self.retain(&kept);
        Ok(())
    }

    /// Gives each job when it was submitted, or else started.
    fn date(&mut self, is_needed: bool) -> Parsed<()> {
        let headed =
            |word: &&str| Some(self.header.headings().find(|(_, heading)| heading.has(word))?.0);
        let columns: Vec<usize> = MOMENTS.iter().filter_map(headed).collect();
        for &column in &columns {
            if self.jobs.iter().any(|job| job.submitted.is_none()) {
                let texts: Vec<&str> = self.rows.iter().map(|row| row.text(column)).collect();
                for (job, moment) in self.jobs.iter_mut().zip(timestamp::column(&texts)) {
                    job.submitted = job.submitted.or(moment);
                }
            }
        }
        let undated = self
            .rows
            .iter()
            .zip(&self.jobs)
            .filter(|(_, job)| job.submitted.is_none() && !job.skipped);
        let mut cells = undated.flat_map(|(row, _)| columns.iter().map(|&at| (at, row.value(at))));
        match cells.find(|(_, cell)| is_needed && cell.text.contains(char::is_numeric)) {
            Some((column, cell)) => Err(Fault::at(
                cell.line,
                format!(
                    "--runs-by cannot tell which day {} in the column {} is; write dates such as 2026-01-31T22:00:00, as sacct does unless SLURM_TIME_FORMAT is set",
                    quoted(cell.text),
                    self.header.describe(column)
                ),
            )),
            None => Ok(()),
        }
    }

    /// Keeps the jobs for which `kept` is true.
    pub fn retain(&mut self, kept: &[bool]) {
        let (mut for_rows, mut for_jobs) = (kept.iter(), kept.iter());
        self.rows.retain(|_| for_rows.next() == Some(&true));
        self.jobs.retain(|_| for_jobs.next() == Some(&true));
    }

    fn subject(&self, filter: &Filter) -> Parsed<Subject> {
        let column = self.header.column(&filter.column, FLAG);
        let heading = column.as_ref().map_or(&*filter.column, |&column| self.header.text(column));
        let need = NeedHeading::of(heading).filter(|need| need.is_count && need.per.is_none());
        match (column, need) {
            // The reader knows what unit these columns have, and what `8Gc` comes to.
            (Ok(column), _) if column == self.time && filter.has_unit() => Ok(Subject::Time),
            (Ok(_), Some(need)) if need.rank.0 <= Basis::Asked && filter.has_unit() => {
                Ok(Subject::Need(need.need))
            }
            (Ok(column), _) => Ok(Subject::Cell(column)),
            (Err(_), _) if Heading::new(heading).is_any(&["time", "elapsed", "duration"]) => {
                Ok(Subject::Time)
            }
            (Err(fault), _) => {
                let mut needs = Need::ALL.into_iter().filter(|&need| need != Need::Tasks);
                let named = needs.find(|need| need.name().eq_ignore_ascii_case(heading));
                named.map(Subject::Need).ok_or(fault)
            }
        }
    }

    fn filter(
        &mut self,
        (filter, subject): (&Filter, Subject),
        notation: Notation,
        notes: &mut Notes,
    ) -> Parsed<()> {
        let text = |(row, Job { time, needs, .. }): (&Row, &Job)| match subject {
            Subject::Cell(column) => row.text(column).to_owned(),
            Subject::Time => time.to_string(),
            Subject::Need(Need::Memory) => needs.memory().to_string(),
            Subject::Need(Need::Nodes) => needs.nodes().to_string(),
            Subject::Need(Need::Gpus) => needs.gpus().to_string(),
            Subject::Need(_) => needs.slots().to_string(),
        };
        let texts: Vec<String> = self.rows.iter().zip(&self.jobs).map(text).collect();
        let cell = |(row, text): (&Row, _)| {
            let typed =
                if let Subject::Cell(column) = subject { row.value(column).typed } else { true };
            Value { typed, ..Value::new(text, row.line) }
        };
        let cells: Vec<Value> =
            self.rows.iter().zip(texts.iter().map(String::as_str)).map(cell).collect();
        let (heading, column) = match subject {
            Subject::Cell(column) => (self.header.text(column), self.header.describe(column)),
            Subject::Time => ("seconds", "of times".into()),
            Subject::Need(need) => (need.name(), format!("of {}", need.name())),
        };
        let kept = filter.verdicts(heading, &cells, notation)?;
        // Another file may have such jobs, so this is no error.
        if !kept.is_empty() && !kept.contains(&true) {
            notes.warn(filter.leaves_none(FLAG, &column, &cells));
            notes.excuse_emptiness();
        }
        kept.iter()
            .filter(|&&kept| !kept)
            .for_each(|_| notes.skip("job", "not matching --jobs-where", None));
        self.retain(&kept);
        Ok(())
    }
}
