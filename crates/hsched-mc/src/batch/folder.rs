//! The files of a result folder. Each is replaced in one step and carries its own checksum.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use super::Shard;
use super::manifest::{FORMAT, Manifest, Part};
use crate::stats::Tally;

const MANIFEST: &str = "manifest.json";
const SPECIFICATION: &str = "specification.toml";
const PARTS: &str = "parts";
/// The number of shards last used, which lets a merge name the missing ones.
const SHARDS: &str = "parts/shards";
pub(super) const RESULTS_CSV: &str = "results.csv";
pub(super) const RESULTS_JSON: &str = "results.json";
const TEMPORARY: &str = ".unfinished-";

/// Why a batch could not be run or merged.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FolderError {
    /// The folder or a cell is not right for this batch, and running again will not help.
    #[error("{0}")]
    Refused(String),
    /// Parts are missing or damaged; the message names them.
    #[error("{0}")]
    Incomplete(String),
    /// A file could not be written.
    #[error(
        "cannot write {path}; what was saved is kept, so the same command resumes once that is mended"
    )]
    Write {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
}

pub(super) enum Stored<T> {
    Missing,
    Damaged,
    Whole(T),
}

#[derive(Serialize, Deserialize)]
struct Envelope<'a> {
    sha256: String,
    #[serde(borrow)]
    content: &'a RawValue,
}

#[derive(Serialize, Deserialize)]
struct PartFile {
    fingerprint: String,
    /// Each piece's cell, and its first replication.
    pieces: Vec<(usize, u64)>,
    tallies: Vec<Tally>,
}

#[derive(Clone, Copy)]
pub(super) struct Folder<'a>(pub(super) &'a Path);

impl Folder<'_> {
    pub(super) fn read_manifest(self) -> Result<Stored<Manifest>, FolderError> {
        #[derive(Deserialize)]
        struct Header {
            format: u32,
            version: String,
        }
        let path = self.0.join(MANIFEST);
        match read::<Header>(&path) {
            Stored::Whole(Header { format, version }) if format != FORMAT => {
                Err(FolderError::Refused(format!(
                    "{} has format {format}, from hsched {version}, and this release reads format {FORMAT}; upgrade hsched",
                    self.0.display()
                )))
            }
            _ => Ok(read(&path)),
        }
    }

    /// Makes the folder this batch's, and returns the manifest that its parts follow.
    /// A folder that belongs to anything else is refused before anything is written.
    pub(super) fn adopt(self, wanted: &Manifest) -> Result<Manifest, FolderError> {
        let stored = match self.read_manifest()? {
            Stored::Whole(stored) => stored,
            Stored::Missing | Stored::Damaged if !self.holds_only_work_of(wanted) => {
                // Another shard may have begun the folder since the first look.
                let Stored::Whole(stored) = self.read_manifest()? else {
                    return Err(self.refusal("holds files that are not from this batch"));
                };
                stored
            }
            state => {
                self.create()?;
                self.write(MANIFEST, &sealed(wanted), matches!(state, Stored::Damaged))?;
                // Of two batches that begin a folder at once, only one has written its manifest.
                let Stored::Whole(stored) = self.read_manifest()? else {
                    return Err(self.refusal("has a manifest that cannot be read"));
                };
                stored
            }
        };
        if stored.fingerprint != wanted.fingerprint {
            let changed = stored
                .inputs
                .iter()
                .find(|old| wanted.inputs.iter().any(|new| new.file == old.file && new != *old));
            return Err(self.refusal(&match changed {
                Some(input) => format!(
                    "belongs to another specification: {} has changed since it was begun",
                    input.file
                ),
                None => {
                    format!("belongs to another specification, which is in its {SPECIFICATION}")
                }
            }));
        }
        self.create()?;
        self.write_if_changed(SPECIFICATION, stored.specification.as_bytes())?;
        Ok(stored)
    }

    fn create(self) -> Result<(), FolderError> {
        let path = self.0.join(PARTS);
        fs::create_dir_all(&path).map_err(|source| FolderError::Write { path, source })
    }

    /// Without a manifest: whether writing here would destroy nothing but this batch's own files.
    fn holds_only_work_of(self, wanted: &Manifest) -> bool {
        let entries = fs::read_dir(self.0.join(PARTS)).into_iter().flatten().flatten();
        let mut own = entries
            .filter_map(|entry| match read::<PartFile>(&entry.path()) {
                Stored::Whole(part) => Some(part.fingerprint == wanted.fingerprint),
                _ => None,
            })
            .peekable();
        if own.peek().is_some() {
            return own.all(|is_own| is_own);
        }
        let same_text = fs::read(self.0.join(SPECIFICATION))
            .is_ok_and(|text| text == wanted.specification.as_bytes());
        let is_absent = |name: &&str| !self.0.join(name).exists();
        [RESULTS_CSV, RESULTS_JSON].iter().all(is_absent)
            && (same_text || [MANIFEST, SPECIFICATION].iter().all(is_absent))
    }

    fn refusal(self, why: &str) -> FolderError {
        FolderError::Refused(format!(
            "{} {why}; it is left untouched, so give another --out",
            self.0.display()
        ))
    }

    pub(super) fn note_shards(self, shard: Shard) -> Result<(), FolderError> {
        if shard.count == 1 {
            Ok(())
        } else {
            self.write_if_changed(SHARDS, shard.count.to_string().as_bytes())
        }
    }

    pub(super) fn shards(self) -> Option<usize> {
        fs::read_to_string(self.0.join(SHARDS)).ok()?.parse().ok().filter(|&count| count > 0)
    }

    pub(super) fn read_part(self, manifest: &Manifest, part: &Part) -> Stored<Vec<Tally>> {
        match read::<PartFile>(&self.0.join(part_name(part))) {
            Stored::Whole(file)
                if file.fingerprint == manifest.fingerprint
                    && file.pieces == starts(part)
                    && file.tallies.len() == part.pieces.len() =>
            {
                Stored::Whole(file.tallies)
            }
            Stored::Missing => Stored::Missing,
            _ => Stored::Damaged,
        }
    }

    pub(super) fn write_part(
        self,
        manifest: &Manifest,
        part: &Part,
        tallies: Vec<Tally>,
    ) -> Result<(), FolderError> {
        let file =
            PartFile { fingerprint: manifest.fingerprint.clone(), pieces: starts(part), tallies };
        self.write(&part_name(part), &sealed(&file), true)
    }

    pub(super) fn write_if_changed(self, name: &str, bytes: &[u8]) -> Result<(), FolderError> {
        if fs::read(self.0.join(name)).is_ok_and(|old| old == bytes) {
            Ok(())
        } else {
            self.write(name, bytes, true)
        }
    }

    /// Writes a file under another name and renames it, so that it is there whole or not at all.
    fn write(self, name: &str, bytes: &[u8], replace: bool) -> Result<(), FolderError> {
        let path = self.0.join(name);
        let attempt = || -> io::Result<()> {
            let mut file = tempfile::Builder::new()
                .prefix(TEMPORARY)
                .make_in(self.0.join(PARTS), |path| File::create_new(path))?;
            file.write_all(bytes)?;
            // A part that a power cut damages is just redone, so only the other files wait for the disk.
            if !name.starts_with(PARTS) {
                file.as_file().sync_all()?;
            }
            if replace { file.persist(&path) } else { file.persist_noclobber(&path) }
                .map(drop)
                .map_err(|error| error.error)
        };
        // A merge beside this process may sweep the unfinished file away.
        let result = attempt().or_else(|error| {
            if error.kind() == io::ErrorKind::NotFound { attempt() } else { Err(error) }
        });
        match result {
            Err(source) if replace || source.kind() != io::ErrorKind::AlreadyExists => {
                Err(FolderError::Write { path, source })
            }
            _ => Ok(()),
        }
    }

    /// Removes what killed processes left half written.
    pub(super) fn sweep(self) {
        for entry in fs::read_dir(self.0.join(PARTS)).into_iter().flatten().flatten() {
            if entry.file_name().to_string_lossy().starts_with(TEMPORARY) {
                _ = fs::remove_file(entry.path());
            }
        }
    }
}

fn part_name(part: &Part) -> String {
    format!("{PARTS}/{:06}.json", part.index + 1)
}

fn starts(part: &Part) -> Vec<(usize, u64)> {
    part.pieces.iter().map(|piece| (piece.cell, piece.replications.start)).collect()
}

pub(super) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn sealed(value: &impl Serialize) -> Vec<u8> {
    let content = serde_json::value::to_raw_value(value).expect("plain data serialises");
    serde_json::to_vec(&Envelope { sha256: sha256(content.get().as_bytes()), content: &content })
        .expect("plain data serialises")
}

fn read<T: DeserializeOwned>(path: &Path) -> Stored<T> {
    let bytes = match fs::read(path) {
        Ok(bytes) => bytes,
        Err(_) if !path.exists() => return Stored::Missing,
        Err(_) => return Stored::Damaged,
    };
    let envelope = serde_json::from_slice::<Envelope>(&bytes).ok();
    let intact =
        envelope.filter(|envelope| envelope.sha256 == sha256(envelope.content.get().as_bytes()));
    intact
        .and_then(|envelope| serde_json::from_str(envelope.content.get()).ok())
        .map_or(Stored::Damaged, Stored::Whole)
}
