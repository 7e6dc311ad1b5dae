//! The tables that workflow tools write: one row a tool. Headings are without case or punctuation.

use super::heading::Heading;
use super::{Row, SAMPLE_ROWS, Table};
use crate::formats::Unit;
use crate::formats::value::memory;

pub(in crate::formats) struct Dialect {
    pub title: &'static str,
    /// The header has every heading of one of these lists.
    signs: &'static [&'static [&'static str]],
    pub time: &'static str,
    /// The column to use without `time`, and what is wrong with it.
    pub fallback: Option<(&'static str, &'static str)>,
    /// Of bare numbers in those columns.
    pub unit: Unit,
    /// The GiB in a bare number of memory.
    pub memory_unit: Option<f64>,
    /// Best first.
    pub names: &'static [&'static str],
    /// Columns that start with the step of a pipeline that a job belongs to.
    pub steps: &'static [&'static str],
    /// A column of seconds since 1970.
    pub started: Option<&'static str>,
    /// The columns that say how a job ended, each with its values for success.
    pub outcomes: &'static [(&'static str, &'static [&'static str])],
    /// The rows are repeated measurements of one job.
    pub is_one_job: bool,
    /// Fields are not quoted, and the last may hold tabs.
    pub is_verbatim: bool,
}

const PLAIN: Dialect = Dialect {
    title: "",
    signs: &[],
    time: "",
    fallback: None,
    unit: Unit::SECOND,
    memory_unit: None,
    names: &[],
    steps: &[],
    started: None,
    outcomes: &[],
    is_one_job: false,
    is_verbatim: false,
};

static DIALECTS: [Dialect; 3] = [
    Dialect {
        title: "Nextflow's trace",
        signs: &[
            &["realtime", "taskid"],
            &["realtime", "hash"],
            &["realtime", "process"],
            &["realtime", "peakrss"],
            &["taskid", "nativeid"],
            &["taskid", "hash", "status"],
        ],
        time: "realtime",
        fallback: Some((
            "duration",
            "includes the wait in the queue; add realtime to trace.fields",
        )),
        unit: Unit::MILLISECOND,
        memory_unit: Some(memory::BYTE),
        names: &["name", "process", "taskid"],
        steps: &["process", "name"],
        outcomes: &[("status", &["COMPLETED", "CACHED"])],
        ..PLAIN
    },
    Dialect {
        title: "Snakemake's benchmark",
        signs: &[&["s", "hms"]],
        time: "s",
        steps: &["rulename", "rule"],
        memory_unit: Some(memory::MIB),
        is_one_job: true,
        ..PLAIN
    },
    Dialect {
        title: "GNU parallel's job log",
        signs: &[&["seq", "jobruntime", "command"]],
        time: "jobruntime",
        names: &["command"],
        started: Some("starttime"),
        outcomes: &[("exitval", &["0"]), ("signal", &["0"])],
        is_verbatim: true,
        ..PLAIN
    },
];

/// The dialect that a header belongs to.
pub(super) fn of_headings<'a>(texts: impl Iterator<Item = &'a str>) -> Option<&'static Dialect> {
    let headings: Vec<Heading> = texts.map(Heading::new).collect();
    let has = |sign: &&str| headings.iter().any(|heading| heading.is_any(&[sign]));
    DIALECTS.iter().find(|dialect| dialect.signs.iter().any(|signs| signs.iter().all(has)))
}

/// A table's dialect, with its header.
pub(super) fn of_table(table: &Table) -> Option<(&'static Dialect, Row<'_>)> {
    let mut rows = table.rows().take(SAMPLE_ROWS).filter(|row| !row.has_time());
    rows.find_map(|row| Some((of_headings(row.cells().map(|(_, cell)| cell.text))?, row)))
}
