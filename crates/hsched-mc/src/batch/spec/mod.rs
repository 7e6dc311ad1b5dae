//! Batch files: TOML whose keys are the settings of a request, and whose lists are axes of a grid.

mod parse;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use self::parse::{Axis, Experiment};
use super::figures::AboutInput;
use super::{Batch, Cell};
use crate::request::{self, Command, Inputs, Request, RequestError, SETTINGS, label};

const MOST_CELLS: usize = 1_000_000;
const COMMANDS: [Command; 3] = [Command::Estimate, Command::Plan, Command::Compare];

/// One value of each axis.
type Point<'a> = [(&'a Axis, &'a [String])];

impl Batch {
    /// Reads a batch file and checks every cell, without any sampling. What there is to say about
    /// the files that it names is left in `inputs`.
    pub fn read(path: &Path, inputs: &mut Inputs) -> Result<Self, RequestError> {
        let text = String::from_utf8(inputs.bytes(path)?).map_err(|_| {
            RequestError::bad_input(format!(
                "{} is not UTF-8, as TOML must be; save it so",
                label(path)
            ))
        })?;
        let settings = SETTINGS
            .iter()
            .filter(|setting| COMMANDS.iter().any(|&command| setting.applies_to(command)));
        let keys: Vec<String> = ["command".to_owned()]
            .into_iter()
            .chain(settings.map(|setting| setting.name()))
            .collect();
        let at = |(line, message): (usize, String)| {
            RequestError::bad_input(format!("{}, line {line}: {message}", label(path)))
        };
        let experiments = parse::experiments(&text, &keys).map_err(at)?;
        let count = experiments
            .iter()
            .fold(0_usize, |sum, experiment| sum.saturating_add(experiment.cells()));
        if count > MOST_CELLS {
            return Err(RequestError::bad_input(format!(
                "{} has more cells than the limit of {MOST_CELLS}; split it",
                label(path)
            )));
        }

        let beside = path.parent().unwrap_or(Path::new(""));
        let mut builder = Builder { inputs, beside, files: BTreeSet::new() };
        let mut cells = Vec::new();
        for experiment in &experiments {
            for index in 0..experiment.cells() {
                cells.push(builder.cell(experiment, index).map_err(at)?);
            }
        }
        let files: Vec<(String, Vec<u8>)> = (std::mem::take(&mut builder.files).into_iter())
            .map(|file| Ok((file.clone(), builder.inputs.bytes(&builder.locate(&file))?)))
            .collect::<Result<_, RequestError>>()?;
        Ok(Self::new(text, files, cells))
    }
}

struct Builder<'a> {
    inputs: &'a mut Inputs,
    beside: &'a Path,
    /// The input files, as the batch file names them.
    files: BTreeSet<String>,
}

impl Builder<'_> {
    /// The cell, or its fault with the line that is to blame.
    fn cell(&mut self, experiment: &Experiment, index: usize) -> Result<Cell, (usize, String)> {
        let point = experiment.point(index);
        let cell = self.question(&point).map_err(|error| {
            (self.line_at_fault(&point, &error).unwrap_or(experiment.line), error.to_string())
        })?;
        let mut settings: Vec<_> =
            point.iter().map(|(axis, items)| (axis.key.clone(), items.join(","))).collect();
        settings.sort();
        Ok(cell.labelled(experiment.name.clone(), settings))
    }

    fn question(&mut self, point: &Point) -> Result<Cell, RequestError> {
        let mut request = Request::default();
        for &(Axis { key, .. }, items) in point {
            if !request::setting(key).is_some_and(|setting| setting.names_files()) {
                request.set(key, items)?;
            } else if items.iter().any(|file| file == "-") {
                let message = format!(
                    "--{key} cannot be standard input in a batch, which may run many times; name a file"
                );
                return Err(RequestError::bad_input(message).of_setting(key));
            } else {
                self.files.extend(items.iter().cloned());
                request
                    .set(key, &items.iter().map(|file| self.locate(file)).collect::<Vec<_>>())?;
            }
        }
        if !COMMANDS.contains(&request.command) {
            let message = "a batch runs estimate, plan or compare; write one of those";
            return Err(RequestError::bad_input(message).of_setting("command"));
        }
        let (question, trail) =
            request.with_trail(self.inputs, |inputs| request.fleet_question(inputs))?;
        let currency = question.units.currency.clone();
        let input = AboutInput { warnings: trail.warnings(), notes: trail.notes(), currency };
        Ok(Cell::asking(question, Some(input)))
    }

    /// The line of the setting that an error is about or, failing that, of the last one without
    /// which the cell is valid.
    fn line_at_fault(&mut self, point: &Point, error: &RequestError) -> Option<usize> {
        let mut axes = point.iter().map(|&(axis, _)| axis);
        let culprit = match &error.setting {
            Some(setting) => axes.find(|axis| axis.key == *setting),
            None => axes.find(|axis| {
                let others: Vec<_> =
                    point.iter().copied().filter(|(other, _)| other.key != axis.key).collect();
                self.question(&others).is_ok()
            }),
        };
        culprit.map(|axis| axis.line)
    }

    /// A relative path is looked for beside the batch file first, then in the working folder.
    fn locate(&self, file: &str) -> PathBuf {
        let beside = self.beside.join(file);
        if !beside.exists() && Path::new(file).exists() { file.into() } else { beside }
    }
}
