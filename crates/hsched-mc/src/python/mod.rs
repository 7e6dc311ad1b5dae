//! `hsched._native`: the request and the solver, for the package in `python/hsched`.

mod arrays;
mod worker;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::batch::{Batch, FolderError, Shard};
use crate::request::{self, Command, GivenTimes, Inputs, Remark, Request, RequestError, SETTINGS};

/// The class of that name in `_keywords.py`.
#[derive(FromPyObject)]
struct Keywords {
    /// Each setting's texts, as on the command line.
    texts: BTreeMap<String, Vec<OsString>>,
    /// Times and tables that stand in for the files of these names.
    times: BTreeMap<PathBuf, GivenTimes>,
    files: BTreeMap<PathBuf, Vec<u8>>,
    weights: Option<Vec<f64>>,
    /// About the keywords themselves. The package has told them already.
    notes: Vec<String>,
}

impl Keywords {
    fn request(&self, command: Command) -> Result<Request, RequestError> {
        let mut request = Request::new(command);
        for (name, texts) in &self.texts {
            request.set(name, texts).map_err(|error| with_python_spelling(name, error))?;
        }
        Ok(request)
    }

    fn inputs(self) -> Inputs {
        let mut inputs =
            Inputs::with_times(self.times).with_files(self.files).with_weights(self.weights);
        self.notes.into_iter().for_each(|note| inputs.note(note));
        inputs.take_remarks();
        inputs
    }
}

/// A slip in a keyword is answered with a flag's name, whose hyphens cannot be typed in Python.
fn with_python_spelling(name: &str, error: RequestError) -> RequestError {
    let text = error.to_string();
    match request::setting(name).is_none() && text.ends_with('?') && text.contains('-') {
        true => RequestError::bad_input(format!("{text} In Python, write _ for -")),
        false => error,
    }
}

impl From<RequestError> for PyErr {
    fn from(error: RequestError) -> Self {
        match error.error {
            hsched_core::Error::Internal(_) => PyRuntimeError::new_err(error.to_string()),
            _ => PyValueError::new_err(error.to_string()),
        }
    }
}

impl From<FolderError> for PyErr {
    fn from(error: FolderError) -> Self {
        match &error {
            FolderError::Write { source, .. } => PyOSError::new_err(format!("{error}: {source}")),
            _ => PyValueError::new_err(error.to_string()),
        }
    }
}

/// The notes and the warnings about the input, each with whether it is a warning.
fn remarks(inputs: &mut Inputs) -> Vec<(bool, String)> {
    let parts = |remark| match remark {
        Remark::Note(note) => (false, note),
        Remark::Warning(warning) => (true, warning),
    };
    inputs.take_remarks().into_iter().map(parts).collect()
}

/// The answer to a request.
#[pyclass(frozen, module = "hsched._native")]
struct Answer {
    answer: std::sync::Arc<request::Answer>,
    #[pyo3(get)]
    remarks: Vec<(bool, String)>,
}

#[pymethods]
impl Answer {
    fn json(&self) -> PyResult<String> {
        serde_json::to_string(&*self.answer)
            .map_err(|error| PyRuntimeError::new_err(error.to_string()))
    }

    fn text(&self) -> String {
        self.answer.text()
    }

    fn html(&self, py: Python) -> PyResult<String> {
        let answer = self.answer.clone();
        worker::run(py, None, move |_| Ok(answer.html()?))
    }

    /// The names in the order in which they start, each with its machine.
    fn order(&self) -> Vec<(String, usize)> {
        let request::Answer::Schedule(timetable) = &*self.answer else { return Vec::new() };
        timetable.in_order().map(|job| (job.name.clone(), job.machine)).collect()
    }
}

#[pyfunction]
fn ask(
    py: Python,
    command: &str,
    keywords: Keywords,
    threads: Option<usize>,
    shards: Option<PathBuf>,
    rule: Option<(String, Py<PyAny>)>,
) -> PyResult<Answer> {
    let mut request = keywords.request(command.parse()?)?;
    let rule =
        rule.map(|(name, rule)| hsched_exact::AnyRule::new(worker::OwnRule(name, rule.into())));
    request.rule = rule.as_ref().map(|rule| rule.label).or(request.rule);
    worker::run(py, threads, move |stop| {
        let mut inputs = keywords.inputs();
        inputs.own_rule = rule;
        let mut answer = match shards {
            Some(_) => request.answer_for_shards(&mut inputs, |asked, _| asked.answer(stop))?,
            None => request.question(&mut inputs)?.answer(stop)?,
        };
        if let Some(folder) = shards {
            stop.check();
            let hazards =
                crate::cli::shard_folder::write(&folder, &answer.shards()?).map_err(|error| {
                    error
                        .downcast::<RequestError>()
                        .map_or_else(|error| PyOSError::new_err(format!("{error:#}")), Into::into)
                })?;
            answer.warn(hazards);
        }
        inputs.hear(&answer);
        Ok(Answer { answer: answer.into(), remarks: remarks(&mut inputs) })
    })
}

/// Runs a batch file into a result folder, and returns the remarks on its input.
#[pyfunction]
fn batch(
    py: Python,
    file: PathBuf,
    out: PathBuf,
    threads: Option<usize>,
) -> PyResult<Vec<(bool, String)>> {
    worker::run(py, threads, move |stop| {
        let mut inputs = Inputs::default();
        Batch::read(&file, &mut inputs)?.run(&out, Shard::ALL, stop)?;
        crate::batch::merge(&out)?;
        Ok(remarks(&mut inputs))
    })
}

/// The command's settings, each with its help.
#[pyfunction]
fn settings(command: &str) -> PyResult<Vec<(String, &'static str)>> {
    let command = command.parse()?;
    let own = SETTINGS.iter().filter(|setting| setting.applies_to(command));
    Ok(own.map(|setting| (setting.name(), setting.help.trim())).collect())
}

/// Whether a table with these headings has a job in each row, with its time and its needs.
#[pyfunction]
fn has_needs(headings: Vec<String>) -> bool {
    hsched_core::formats::Recording::has_needs_under(&headings)
}

/// Whether a column with this heading weights the rows of a table of scenarios.
#[pyfunction]
fn is_weight(heading: &str) -> bool {
    hsched_core::formats::Scenarios::is_weight(heading)
}

/// Runs the command line. `program` is what Slurm's jobs should call.
#[pyfunction]
fn main(py: Python, program: PathBuf, arguments: Vec<OsString>) -> u8 {
    let arguments = [OsString::from("hsched")].into_iter().chain(arguments);
    py.detach(|| crate::cli::main_of(Some(&program), arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::arrays::{makespans, scenarios};
    #[pymodule_export]
    use super::{Answer, ask, batch, has_needs, is_weight, main, settings};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
