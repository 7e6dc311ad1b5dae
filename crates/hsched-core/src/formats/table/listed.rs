//! Jobs beside their rows, which say what each needs and whether `--jobs-where` keeps it.

use super::Row;
use super::header::Header;
use super::heading::Heading;
use super::need_heading::{Basis, Need, NeedHeading};
use super::needs::{self, Habits};
use crate::formats::message::{Notes, Parsed};
use crate::formats::value::{Notation, Value};
use crate::formats::{Filter, Job, ReadOptions};

const FLAG: &str = "--jobs-where";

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
    /// Keeps the jobs that pass the filters, and gives them their needs.
    pub fn complete(
        &mut self,
        habits: Habits,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Parsed<()> {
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
        of_needs.into_iter().try_for_each(|test| self.filter(test, notation, notes))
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
