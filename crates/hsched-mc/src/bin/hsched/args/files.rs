//! Reading the files that flags name.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::Result;
use hsched_core::Catalog;
use hsched_core::formats::{
    self, Combine, DecimalMark, Format, GroupBy, History, MAX_FILE_BYTES, ReadOptions,
};

use crate::failure::bad_input;
use crate::output;

#[derive(clap::Args, Clone)]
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

/// Reads files with the user's options, and prints what the readers note.
pub struct Inputs {
    options: ReadOptions,
    combine: Option<Combine>,
    stdin_used: bool,
}

impl Inputs {
    pub fn new(args: &FileArgs) -> Self {
        let FileArgs { format, column, name_column, sheet, decimal, encoding, group_by, combine } =
            args.clone();
        let mut options = ReadOptions::default();
        (options.format, options.column, options.name_column) = (format, column, name_column);
        (options.sheet, options.decimal, options.encoding) = (sheet, decimal, encoding);
        options.group_by = group_by;
        Self { options, combine, stdin_used: false }
    }

    pub fn history(&mut self, paths: &[PathBuf]) -> Result<History> {
        let mut recordings = Vec::new();
        for path in paths {
            let bytes = self.bytes(path)?;
            recordings.push(formats::read_times(&label(path), &bytes, &self.options)?);
        }
        let history = History::combine(recordings, self.combine)?;
        history.notes.iter().for_each(|note| output::tell("note", note));
        Ok(history)
    }

    /// `has_times` says that there is a file of times too, which `--sheet` is then meant for.
    pub fn catalog(&mut self, path: &Path, has_times: bool) -> Result<Catalog> {
        let mut options = self.options.clone();
        options.sheet = options.sheet.filter(|_| !has_times);
        let (catalog, notes) = formats::read_catalog(&label(path), &self.bytes(path)?, &options)?;
        notes.iter().for_each(|note| output::tell("note", note));
        Ok(catalog)
    }

    pub fn names(&mut self, path: &Path) -> Result<Vec<String>> {
        Ok(formats::read_names(&label(path), &self.bytes(path)?, &self.options)?)
    }

    fn bytes(&mut self, path: &Path) -> Result<Vec<u8>> {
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

fn label(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}
