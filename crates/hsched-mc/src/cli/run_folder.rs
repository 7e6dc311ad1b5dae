//! One run's folder in a history. A hidden file has its reports' checksums, so that nothing else is
//! ever removed.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use chrono::{DateTime, Datelike, Timelike};
use hsched_core::formats::{self, RUN_MARK, ReadOptions};

use crate::request::sha256;

/// The name of a run's folder, with 0 for each digit of its start.
const NAME: &str = "00000000T000000.000Z";

/// The checksums of some files, whatever their names.
pub(super) type Contents = BTreeSet<String>;

pub(super) fn name_for(millis: i64) -> String {
    let at = DateTime::from_timestamp_millis(millis).unwrap_or_default();
    let day = format!("{:04}{:02}{:02}", at.year(), at.month(), at.day());
    format!("{day}T{:02}{:02}{:02}.{:03}Z", at.hour(), at.minute(), at.second(), millis % 1000)
}

/// The folders that are named like a run, oldest first.
pub(super) fn all_in(history: &Path) -> io::Result<Vec<PathBuf>> {
    let is_named = |entry: &fs::DirEntry| {
        entry.file_name().to_string_lossy().replace(|c: char| c.is_ascii_digit(), "0") == NAME
            && entry.file_type().is_ok_and(|kind| kind.is_dir())
    };
    let entries = fs::read_dir(history)?.flatten().filter(is_named);
    Ok(entries.map(|entry| entry.path()).collect::<BTreeSet<_>>().into_iter().collect())
}

/// Marks the folder as hsched's own, with all that it now holds.
pub(super) fn mark(folder: &Path) -> io::Result<Contents> {
    let contents = checksums(&files_in(folder)?)?;
    let lines: String = contents.iter().flat_map(|checksum| [checksum, "\n"]).collect();
    fs::write(folder.join(RUN_MARK), lines).map(|()| contents)
}

/// What the folder holds, unless hsched did not write all of it. Earlier releases left no mark, so
/// a folder without one is a run if it holds nothing but readable reports.
pub(super) fn own_contents(folder: &Path) -> Option<Contents> {
    let files = files_in(folder).ok()?;
    let contents = checksums(&files).ok()?;
    let is_own = match fs::read_to_string(folder.join(RUN_MARK)) {
        Ok(mark) => contents.is_subset(&mark.lines().map(str::to_owned).collect()),
        Err(_) => {
            let options = ReadOptions::default();
            formats::reports_in(folder, usize::MAX, &options).ok()?.len() == files.len()
                && formats::read_path(folder, &options)
                    .ok()?
                    .iter()
                    .any(|file| !file.jobs.is_empty())
        }
    };
    is_own.then_some(contents)
}

/// The run goes at once, so that a kill cannot leave a part of it to be read.
pub(super) fn remove(run: &Path, history: &Path) -> io::Result<()> {
    let bin = aside_in(history)?;
    fs::rename(run, bin.path().join("run"))?;
    bin.close()
}

/// A hidden folder, which no pattern of runs matches.
pub(super) fn aside_in(history: &Path) -> io::Result<tempfile::TempDir> {
    tempfile::Builder::new().prefix(".unfinished-").tempdir_in(history)
}

fn checksums(files: &[PathBuf]) -> io::Result<Contents> {
    files.iter().map(|file| Ok(sha256(&fs::read(file)?))).collect()
}

/// All but the mark. hsched writes only plain files, so anything else is an error.
fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(inner) = folders.pop() {
        for entry in fs::read_dir(inner)? {
            let entry = entry?;
            match entry.file_type()? {
                kind if kind.is_dir() => folders.push(entry.path()),
                kind if kind.is_file() => files.push(entry.path()),
                _ => return Err(io::ErrorKind::InvalidInput.into()),
            }
        }
    }
    files.retain(|file| *file != folder.join(RUN_MARK));
    Ok(files)
}
