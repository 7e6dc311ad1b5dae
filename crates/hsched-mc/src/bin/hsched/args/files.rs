//! Reading the files that flags name.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;
use hsched_core::formats::{
    self, Combine, DecimalMark, Format, GroupBy, History, MAX_FILE_BYTES, ReadOptions,
};
use hsched_core::{Catalog, Workload};

use crate::failure::bad_input;
use crate::output;

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Reading files")]
pub struct FileArgs {
    /// The files' format, if their content does not tell: list, csv, tsv, xlsx, junit,
    /// pytest-split, sacct, swf or pcmax
    #[arg(long)]
    format: Option<Format>,
    /// The column of times, by name or by number from 1
    #[arg(long)]
    column: Option<String>,
    /// The column of job names
    #[arg(long, value_name = "COLUMN")]
    name_column: Option<String>,
    /// The sheet of a workbook
    #[arg(long)]
    sheet: Option<String>,
    /// The decimal mark, where a value such as 1,234 could mean either: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The text encoding, such as windows-1252
    #[arg(long)]
    encoding: Option<String>,
    /// Make one job of all tests in a file or a class: file or class
    #[arg(long, value_name = "GROUP")]
    group_by: Option<GroupBy>,
    /// Whether several files are parts of one run or repeated runs: parts or runs [default: match
    /// jobs by name]
    #[arg(long, value_name = "HOW")]
    combine: Option<Combine>,
}

/// Reads files, and prints what the readers note. A batch names a file in many cells, so what has
/// been read is kept.
#[derive(Default)]
pub struct Inputs {
    stdin_used: bool,
    workloads: HashMap<String, NamedWorkload>,
    catalogs: HashMap<String, Catalog>,
}

/// The names of recorded jobs, in the workload's order; empty for drawn jobs.
pub type JobNames = Rc<[String]>;
pub type NamedWorkload = (Workload, JobNames);

impl FileArgs {
    fn options(&self) -> ReadOptions {
        let Self { format, column, name_column, sheet, decimal, encoding, group_by, .. } =
            self.clone();
        let mut options = ReadOptions::default();
        (options.format, options.column, options.name_column) = (format, column, name_column);
        (options.sheet, options.decimal, options.encoding) = (sheet, decimal, encoding);
        options.group_by = group_by;
        options
    }
}

impl Inputs {
    pub fn history(&mut self, paths: &[PathBuf], args: &FileArgs) -> Result<History> {
        let mut recordings = Vec::new();
        for path in paths {
            let bytes = self.bytes(path)?;
            recordings.push(formats::read_times(&label(path), &bytes, &args.options())?);
        }
        let history = History::combine(recordings, args.combine)?;
        history.notes.iter().for_each(|note| output::tell("note", note));
        Ok(history)
    }

    /// `has_times` says that there is a file of times too, which `--sheet` is then meant for.
    pub fn catalog(&mut self, path: &Path, args: &FileArgs, has_times: bool) -> Result<Catalog> {
        let mut options = args.options();
        options.sheet = options.sheet.filter(|_| !has_times);
        let key = format!("{path:?} {options:?}");
        if !self.catalogs.contains_key(&key) {
            let (catalog, notes) =
                formats::read_catalog(&label(path), &self.bytes(path)?, &options)?;
            notes.iter().for_each(|note| output::tell("note", note));
            self.catalogs.insert(key.clone(), catalog);
        }
        Ok(self.catalogs[&key].clone())
    }

    /// The workload that `key` describes, built only the first time.
    pub fn workload(
        &mut self,
        key: String,
        build: impl FnOnce(&mut Self) -> Result<NamedWorkload>,
    ) -> Result<NamedWorkload> {
        if !self.workloads.contains_key(&key) {
            let workload = build(self)?;
            self.workloads.insert(key.clone(), workload);
        }
        Ok(self.workloads[&key].clone())
    }

    pub fn names(&mut self, path: &Path, args: &FileArgs) -> Result<Vec<String>> {
        Ok(formats::read_names(&label(path), &self.bytes(path)?, &args.options())?)
    }

    pub fn bytes(&mut self, path: &Path) -> Result<Vec<u8>> {
        let source: io::Result<Box<dyn Read>> = if path != "-" {
            File::open(path).map(|file| Box::new(file) as _)
        } else if std::mem::replace(&mut self.stdin_used, true) {
            return Err(bad_input(
                "standard input (-) can be read only once; give the other input as a file",
            ));
        } else {
            Ok(Box::new(io::stdin()))
        };
        // One byte past the limit is enough for the readers to refuse an endless stream.
        let mut bytes = Vec::new();
        match source
            .and_then(|source| source.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        {
            Ok(_) => Ok(bytes),
            Err(_) if path.is_dir() => Err(bad_input(format!(
                "{0} is a folder; name the files in it, such as {0}/*.xml",
                label(path)
            ))),
            Err(error) => {
                Err(bad_input(format!("cannot read {}: {error}; check the path", label(path))))
            }
        }
    }
}

pub fn label(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}
