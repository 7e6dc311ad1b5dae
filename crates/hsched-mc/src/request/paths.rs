//! What the paths of `--times` and `--history` stand for: a pattern that no shell expanded, a folder
//! of runs, or a first run, which must be told from a mistyped path.

use std::fs;
use std::path::{Component, Path, PathBuf};

use hsched_core::formats;

use super::{Inputs, Request, RequestError, Result, label};
use crate::render::text::counted;

/// What [`Request::history`] holds when it is given without a run. No file has this name.
pub(super) const NO_RUN: &str = "";

/// Something to read.
pub(super) struct Source {
    pub(super) path: PathBuf,
    /// The path of the setting: this one, or a pattern or a folder that has it.
    pub(super) given_as: PathBuf,
}

/// The runs of `--history`.
pub(super) struct RunPaths {
    pub(super) sources: Vec<Source>,
    /// Whether their order is the user's. If not, it is only that of their names.
    pub(super) is_as_given: bool,
}

impl Request {
    /// Paths that only say that there is no run yet are left out.
    pub(super) fn run_paths(&self, inputs: &mut Inputs) -> Result<RunPaths> {
        let mut runs = Vec::new();
        for source in
            self.history.iter().filter(|&path| path != NO_RUN).flat_map(|path| sources(path))
        {
            match folder_of_pattern(&source.path) {
                Some(folder) => {
                    let checked = check_unmatched(&source.path, folder, inputs);
                    inputs.unless_unusable(checked, &source.path, self.names.is_none())?;
                }
                None => runs.push(source),
            }
        }
        // Beside real runs, an empty folder is a run that has lost its reports.
        if runs.iter().all(|run| matches!(first_entry(&run.path), Ok(None))) {
            runs.clear();
        }
        if let [Source { path, given_as }] = &runs[..]
            && path.is_dir()
            && self.runs_by.is_none()
            && let Some(entries) = formats::runs_in(path, &self.read_options())
        {
            let count = counted(entries.len(), "run");
            inputs.note(format!(
                "read {} as a folder of {count}, since they repeat each other's jobs or are a cluster's logs; if they are shards, each ran more than its own",
                label(path)
            ));
            runs = entries
                .into_iter()
                .map(|path| Source { path, given_as: given_as.clone() })
                .collect();
        }
        let is_as_given = self.history.len() > 1;
        Ok(RunPaths { sources: runs, is_as_given })
    }
}

#[cfg(feature = "cli")]
impl Inputs {
    /// The reports at these paths, with no groups.
    pub(crate) fn reports(&mut self, paths: &[PathBuf]) -> Result<Vec<formats::Recording>> {
        let (request, mut reports) = (Request::default(), Vec::new());
        for source in paths.iter().flat_map(|path| sources(path)) {
            reports.extend(self.recordings(&source, &request)?);
        }
        Ok(reports)
    }
}

/// What a pattern matches, or else the path itself.
pub(super) fn sources(given: &Path) -> Vec<Source> {
    let paths = matches(given).unwrap_or_else(|| vec![given.to_owned()]);
    paths.into_iter().map(|path| Source { path, given_as: given.to_owned() }).collect()
}

/// What to hash, to know whether a folder or a pattern would read the same again.
pub(super) fn bytes(given: &Path) -> Result<Vec<u8>> {
    let Some(paths) = matches(given) else { return Ok(formats::path_bytes(given)?) };
    let mut all = Vec::new();
    for path in paths {
        let (name, bytes) = (path.file_name().unwrap_or_default(), formats::path_bytes(&path)?);
        all.extend(format!("{}\0{}\0", name.display(), bytes.len()).bytes().chain(bytes));
    }
    Ok(all)
}

/// As in a shell, only a dot matches the dot of a hidden name.
fn matches(pattern: &Path) -> Option<Vec<PathBuf>> {
    let folder = literal_part(pattern)?;
    let rest = pattern.strip_prefix(folder).ok()?;
    let escaped = Path::new(&glob::Pattern::escape(folder.to_str()?)).join(rest);
    let hidden = |path: &Path| {
        let is_hidden = |part: &Component| matches!(part, Component::Normal(name) if name.as_encoded_bytes().starts_with(b"."));
        path.components().filter(is_hidden).count()
    };
    let found = glob::glob(escaped.to_str()?).ok()?.flatten();
    let found: Vec<PathBuf> = found.filter(|path| hidden(path) <= hidden(pattern)).collect();
    (!found.is_empty()).then(|| formats::in_natural_order(found))
}

/// The folders in front of a pattern. A path that exists is no pattern.
fn literal_part(path: &Path) -> Option<&Path> {
    let is_literal =
        |part: &&Path| !part.to_string_lossy().contains(['*', '?', '[']) || part.exists();
    path.ancestors().find(is_literal).filter(|&folder| folder != path)
}

/// The folder that a pattern searches.
fn folder_of_pattern(path: &Path) -> Option<&Path> {
    literal_part(path).map(|folder| if folder == "" { Path::new(".") } else { folder })
}

/// Only an empty folder shows that the pattern is right and the runs are still to come.
fn check_unmatched(pattern: &Path, folder: &Path, inputs: &mut Inputs) -> Result<()> {
    let (pattern, name) = (label(pattern), label(folder));
    match first_entry(folder) {
        Ok(None) => {}
        Ok(Some(entry)) => inputs.warn(format!(
            "{pattern} names no run, although {name} holds {entry}; check the pattern, or keep the runs in a folder of their own"
        )),
        Err(error) => {
            return Err(RequestError::bad_input(format!(
                "cannot read {name}, the folder of {pattern}: {error}; check the path or, before a first run, create the folder"
            )));
        }
    }
    Ok(())
}

/// The first name in a folder, apart from hidden ones such as `.gitkeep`.
fn first_entry(folder: &Path) -> std::io::Result<Option<String>> {
    let names = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
        .collect::<std::io::Result<Vec<_>>>()?;
    Ok(names
        .into_iter()
        .filter(|name| !name.starts_with('.') || name.starts_with(".test_durations"))
        .min())
}
