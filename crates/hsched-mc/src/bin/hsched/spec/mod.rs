//! Batch files: TOML whose keys are the flags of `estimate`, and whose lists are axes of a grid.

mod parse;

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args as _, Command, FromArgMatches};
use hsched_mc::batch::{Batch, Cell};

use self::parse::{Axis, Experiment};
use crate::args::{Inputs, label};
use crate::commands::estimate;
use crate::failure::bad_input;

const MOST_CELLS: usize = 1_000_000;
const FILE_KEYS: [&str; 2] = ["times", "catalog"];
/// Flags of `estimate` that say how to run or print it, not what to estimate.
const NOT_KEYS: [&str; 2] = ["json", "threads"];

/// Reads a batch file and checks every cell, without any sampling.
pub fn read(path: &Path) -> Result<Batch> {
    let mut inputs = Inputs::default();
    let text = String::from_utf8(inputs.bytes(path)?).map_err(|_| {
        bad_input(format!("{} is not UTF-8, as TOML must be; save it so", label(path)))
    })?;
    let flags = estimate::Args::augment_args(Command::new("estimate").no_binary_name(true));
    let keys: Vec<&str> = flags
        .get_arguments()
        .filter_map(|flag| flag.get_long())
        .filter(|key| !NOT_KEYS.contains(key))
        .collect();
    let at = |(line, message): (usize, String)| {
        bad_input(format!("{}, line {line}: {message}", label(path)))
    };
    let experiments = parse::experiments(&text, &keys).map_err(at)?;
    let count =
        experiments.iter().fold(0_usize, |sum, experiment| sum.saturating_add(experiment.cells()));
    if count > MOST_CELLS {
        return Err(bad_input(format!(
            "{} has more cells than the limit of {MOST_CELLS}; split it",
            label(path)
        )));
    }

    let mut builder = Builder {
        flags,
        inputs,
        beside: path.parent().unwrap_or(Path::new("")),
        files: BTreeSet::new(),
    };
    let mut cells = Vec::new();
    for experiment in &experiments {
        for index in 0..experiment.cells() {
            cells.push(
                builder
                    .cell(experiment, index)
                    .map_err(|message| at((experiment.line_of(&message), message)))?,
            );
        }
    }
    let files: Vec<(String, Vec<u8>)> = (std::mem::take(&mut builder.files).into_iter())
        .map(|file| Ok((file.clone(), builder.inputs.bytes(&builder.locate(&file))?)))
        .collect::<Result<_>>()?;
    Ok(Batch::new(text, files, cells))
}

struct Builder<'a> {
    flags: Command,
    inputs: Inputs,
    beside: &'a Path,
    /// The input files, as the batch file names them.
    files: BTreeSet<String>,
}

impl Builder<'_> {
    /// Builds a cell from the flags that it stands for, so that it is checked just as `estimate` is.
    fn cell(&mut self, experiment: &Experiment, index: usize) -> Result<Cell, String> {
        let (mut words, mut settings) = (Vec::<OsString>::new(), Vec::new());
        for (Axis { key, .. }, items) in experiment.point(index) {
            let value = items.join(",");
            let is_switch = self
                .flags
                .get_arguments()
                .any(|flag| flag.get_long() == Some(key) && !flag.get_action().takes_values());
            match value.as_str() {
                "true" if is_switch => words.push(format!("--{key}").into()),
                "false" if is_switch => {}
                _ if FILE_KEYS.contains(&key.as_str()) => {
                    for file in items {
                        if file == "-" {
                            return Err(format!(
                                "--{key} cannot be standard input in a batch, which may run many times; name a file"
                            ));
                        }
                        self.files.insert(file.clone());
                        words.push(
                            [format!("--{key}=").into(), self.locate(file).into_os_string()]
                                .into_iter()
                                .collect(),
                        );
                    }
                }
                _ => words.push(format!("--{key}={value}").into()),
            }
            settings.push((key.clone(), value));
        }
        settings.sort();
        let parsed = self
            .flags
            .try_get_matches_from_mut(words)
            .and_then(|matches| estimate::Args::from_arg_matches(&matches));
        let args = parsed.map_err(|error| without_usage(&error))?;
        let cell = args.cell(&mut self.inputs).map_err(|error| format!("{error:#}"))?;
        Ok(cell.labelled(experiment.name.clone(), settings))
    }

    /// A relative path is looked for beside the batch file first, then in the working folder.
    fn locate(&self, file: &str) -> PathBuf {
        let beside = self.beside.join(file);
        if !beside.exists() && Path::new(file).exists() { file.into() } else { beside }
    }
}

/// The first paragraph of a flag's error, on one line.
fn without_usage(error: &clap::Error) -> String {
    let text = error.to_string();
    let paragraph = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    paragraph.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}
