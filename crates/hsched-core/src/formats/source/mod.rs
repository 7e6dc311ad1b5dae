//! The reports in a file, a folder or an archive.

mod folder_of_runs;
mod gradle;
mod sift;
mod unpack;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::budget::Budget;
use super::message::{Fault, Notes, ReadError, counted, listed, quoted};
use super::{MAX_FILE_BYTES, ReadOptions, Recording, junit, read_times};
pub use folder_of_runs::{in_natural_order, runs_in};
use sift::Kind;
use unpack::gunzipped;

/// How deep archives may lie in each other.
const MAX_NESTING: usize = 3;
/// The file by which `hsched record` knows the folder of a run as its own.
pub const RUN_MARK: &str = ".hsched-run";

/// Reads a file, a gzip or zip archive, or a folder: one recording for each report, in name order.
///
/// Files in a folder or a zip archive that are plainly not reports are left out, and a note on the
/// first recording counts them. An empty folder is one recording without jobs.
pub fn read_path(path: &Path, options: &ReadOptions) -> Result<Vec<Recording>, ReadError> {
    let label = path.display().to_string();
    if !path.is_dir() {
        return read_bytes(&label, &file_bytes(path)?, options);
    }
    let mut collection = Collection::new(&label, options);
    walk(path, |name, bytes| collection.add(name, bytes, 0))?;
    collection.finish()
}

/// Like [`read_path`], for the bytes of a file or an archive.
pub fn read_bytes(
    label: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<Vec<Recording>, ReadError> {
    let bytes = gunzipped(bytes).map_err(|fault| fault.in_file(label))?;
    if !unpack::is_archive(&bytes) {
        return Ok(vec![gradle::in_its_task(read_times(label, &bytes, options)?)]);
    }
    let mut collection = Collection::new(label, options);
    collection.add_archive("", &bytes, 0)?;
    collection.finish()
}

/// What to hash, to know whether [`read_path`] would read the same again: a file's bytes, or the
/// names and bytes of a folder's files.
pub fn path_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    if !path.is_dir() {
        return file_bytes(path);
    }
    let mut all = Vec::new();
    walk(path, |name, bytes| {
        if let Some(bytes) = bytes {
            all.extend(format!("{name}\0{}\0", bytes.len()).bytes().chain(bytes));
        }
        Ok(())
    })?;
    Ok(all)
}

/// The paths in a folder that [`read_path`] would not leave out, down to this depth. A folder at
/// that depth is one of them.
pub fn reports_in(
    folder: &Path,
    depth: usize,
    options: &ReadOptions,
) -> Result<Vec<PathBuf>, ReadError> {
    let name = |entry: &DirEntry| entry.file_name().to_string_lossy().into_owned();
    let kind = |entry: &DirEntry| match entry.file_type() {
        kind if kind.is_dir() && entry.depth() == depth => Kind::Times,
        kind if !kind.is_file() || !sift::may_be_report(&name(entry)) => Kind::Other,
        _ => match file_bytes(entry.path()) {
            Ok(bytes) if !unpack::is_gzip(&bytes) && !unpack::is_archive(&bytes) => {
                sift::kind(&name(entry), &bytes, options)
            }
            // Reading it will tell.
            _ => Kind::Times,
        },
    };
    let entries = WalkDir::new(folder).follow_links(true).min_depth(1).max_depth(depth);
    let mut found = Vec::new();
    for entry in entries.into_iter().filter_entry(|entry| !sift::is_hidden(&name(entry))) {
        match entry {
            Ok(entry) => found.push((kind(&entry), entry.into_path())),
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) => match error.path().filter(|_| error.depth() > 0) {
                Some(path) if !sift::may_be_report(&path.to_string_lossy()) => {}
                Some(path) => found.push((Kind::Times, path.to_owned())),
                None => return Err(unreadable(folder, &error)),
            },
        }
    }
    let has_test_reports = found.iter().any(|&(kind, _)| kind == Kind::TestReport);
    found.retain(|&(kind, _)| kind != Kind::Other && !(has_test_reports && kind == Kind::Numbers));
    Ok(in_natural_order(found.into_iter().map(|(_, path)| path).collect()))
}

/// Refuses a file that is past the limit, without reading it.
pub fn check_size(path: &Path) -> Result<(), ReadError> {
    if size_of_file(path) > MAX_FILE_BYTES {
        let fault = Fault::new("the file is past the limit of 1 GiB; split it");
        return Err(fault.in_file(&path.display().to_string()));
    }
    Ok(())
}

/// Zero where that is not known, as for a pipe.
fn size_of_file(path: &Path) -> usize {
    path.metadata().map_or(0, |metadata| metadata.len().try_into().unwrap_or(usize::MAX))
}

fn file_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    check_size(path)?;
    // One byte past the limit is enough for the readers to refuse an endless stream.
    let mut bytes = Vec::with_capacity(size_of_file(path).min(MAX_FILE_BYTES));
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| unreadable(path, &error))?;
    Ok(bytes)
}

fn unreadable(path: &Path, cause: &dyn std::error::Error) -> ReadError {
    ReadError::new(&format!("cannot read {}: {cause}; check the path", path.display()))
}

/// Visits each file's name within the folder, with its bytes unless the name rules it out.
fn walk(
    folder: &Path,
    mut visit: impl FnMut(&str, Option<Vec<u8>>) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    let mut budget = Budget::for_packed(0);
    let in_folder = |fault: Fault| fault.in_file(&folder.display().to_string());
    let name_of = |path: &Path| {
        let name = path.strip_prefix(folder).unwrap_or(path);
        name.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
    };
    let is_ruled_out = |path: &Path| !sift::may_be_report(&name_of(path));
    let mut entries =
        WalkDir::new(folder).follow_links(true).min_depth(1).sort_by_file_name().into_iter();
    let mut files = Vec::new();
    while let Some(entry) = entries.next() {
        let entry = match entry {
            Ok(entry) => entry,
            // Such a link leads to files that are visited anyway.
            Err(error) if error.loop_ancestor().is_some() => continue,
            Err(error) if error.path().is_some_and(is_ruled_out) => continue,
            Err(error) => {
                let cause =
                    error.io_error().map_or(&error as &dyn std::error::Error, |cause| cause);
                return Err(unreadable(error.path().unwrap_or(folder), cause));
            }
        };
        budget.count_file().map_err(in_folder)?;
        let name = name_of(entry.path());
        if entry.file_type().is_dir() {
            if !sift::is_hidden(&name) {
                continue;
            }
            entries.skip_current_dir();
        }
        // A pipe or a device could be waited on for ever.
        let is_wanted = entry.file_type().is_file() && sift::may_be_report(&name);
        if is_wanted {
            check_size(entry.path())?;
            budget.spend(size_of_file(entry.path())).map_err(in_folder)?;
        }
        files.push((name, is_wanted.then(|| entry.into_path())));
    }
    // Only now is the folder known to be within the limits.
    for (name, path) in files {
        visit(&name, path.as_deref().map(file_bytes).transpose()?)?;
    }
    Ok(())
}

/// The files of one folder or archive.
struct Collection<'a> {
    label: &'a str,
    options: &'a ReadOptions,
    /// For all archives together.
    budget: Budget,
    files: Vec<(String, Kind, Result<Recording, ReadError>)>,
    left_out: Vec<String>,
}

impl<'a> Collection<'a> {
    fn new(label: &'a str, options: &'a ReadOptions) -> Self {
        Self {
            label,
            options,
            budget: Budget::for_packed(0),
            files: Vec::new(),
            left_out: Vec::new(),
        }
    }

    fn label_of(&self, name: &str) -> String {
        if name.is_empty() { self.label.to_owned() } else { joined(self.label, name) }
    }

    fn add(&mut self, name: &str, bytes: Option<Vec<u8>>, nesting: usize) -> Result<(), ReadError> {
        let label = self.label_of(name);
        let Some(mut bytes) = bytes else {
            self.left_out.extend((!name.ends_with(RUN_MARK)).then(|| name.to_owned()));
            return Ok(());
        };
        if unpack::is_gzip(&bytes) {
            if nesting == 0 {
                self.budget.allow_for(bytes.len());
            }
            bytes =
                unpack::gunzip(&bytes, &mut self.budget).map_err(|fault| fault.in_file(&label))?;
        }
        if unpack::is_archive(&bytes) {
            return self.add_archive(name, &bytes, nesting);
        }
        match sift::kind(name, &bytes, self.options) {
            Kind::Other => self.left_out.push(name.to_owned()),
            kind => {
                let mut recording = read_times(&label, &bytes, self.options);
                if let (Ok(recording), true) = (&mut recording, bytes.trim_ascii().is_empty()) {
                    let mut notes = Notes::default();
                    notes.warn("the file is empty, so a part of the run may be missing; record it again, or remove it".into());
                    (recording.notes, recording.warnings) = notes.in_file(&label);
                }
                self.files.push((
                    name.to_owned(),
                    kind,
                    recording.map(|file| gradle::in_its_task(file.named_for(name))),
                ));
            }
        }
        Ok(())
    }

    fn add_archive(&mut self, name: &str, bytes: &[u8], nesting: usize) -> Result<(), ReadError> {
        let label = self.label_of(name);
        if nesting == MAX_NESTING {
            let message =
                format!("archives nest past the limit of {MAX_NESTING} levels; unpack it first");
            return Err(Fault::new(message).in_file(&label));
        }
        if nesting == 0 {
            self.budget.allow_for(bytes.len());
        }
        let members = unpack::members(bytes, sift::may_be_report, &mut self.budget);
        for (member, bytes) in members.map_err(|fault| fault.in_file(&label))? {
            let member = if name.is_empty() { member } else { joined(name, &member) };
            self.add(&member, bytes, nesting + 1)?;
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<Recording>, ReadError> {
        // Beside test reports, a bare number is more likely an exit status or coverage than a time.
        if self.files.iter().any(|&(_, kind, _)| kind == Kind::TestReport) {
            let doubtful = self.files.extract_if(.., |(_, kind, _)| *kind == Kind::Numbers);
            self.left_out.extend(doubtful.map(|(name, ..)| name));
        }
        let recordings = self.files.into_iter().map(|(.., recording)| recording);
        let mut recordings = recordings.collect::<Result<Vec<_>, _>>()?;
        junit::fit_to_own_reports(&mut recordings);
        let names = listed(self.left_out.iter().map(|name| quoted(name)));
        let mut notes = Notes::default();
        if recordings.is_empty() {
            if !self.left_out.iter().all(|name| sift::is_hidden(name)) {
                return Err(Fault::new(format!(
                    "none of its files looks like a report of run times ({names}); name the file itself, or pass --format"
                ))
                .in_file(self.label));
            }
            notes.add("it has no files, and so no jobs".into());
            recordings.push(Recording::of(Vec::new()));
        } else if !self.left_out.is_empty() {
            notes.add(format!(
                "left out {} with no sign of being a report: {names}",
                counted(self.left_out.len(), "file")
            ));
        }
        recordings[0].notes.splice(0..0, notes.in_file(self.label).0);
        Ok(recordings)
    }
}

fn joined(outer: &str, inner: &str) -> String {
    format!("{}/{inner}", outer.trim_end_matches('/'))
}
