//! Files that are replaced in one step and carry their own checksum.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::request::sha256;

pub(super) const PARTS: &str = "parts";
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

impl<T> Stored<T> {
    pub(super) fn whole(self) -> Option<T> {
        if let Self::Whole(value) = self { Some(value) } else { None }
    }

    /// The value turned into another; one that cannot be turned is damaged.
    pub(super) fn and_then<U>(self, turn: impl FnOnce(T) -> Option<U>) -> Stored<U> {
        match self {
            Self::Missing => Stored::Missing,
            stored => stored.whole().and_then(turn).map_or(Stored::Damaged, Stored::Whole),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Envelope {
    sha256: String,
    content: Box<RawValue>,
}

pub(super) fn sealed(value: &impl Serialize) -> Vec<u8> {
    let content = serde_json::value::to_raw_value(value).expect("plain data serialises");
    serde_json::to_vec(&Envelope { sha256: sha256(content.get().as_bytes()), content })
        .expect("plain data serialises")
}

/// The JSON in a sealed file, if its checksum holds.
pub(super) fn unsealed(path: &Path) -> Stored<Box<RawValue>> {
    let bytes = match fs::read(path) {
        Ok(bytes) => Stored::Whole(bytes),
        Err(_) if !path.exists() => Stored::Missing,
        Err(_) => Stored::Damaged,
    };
    bytes.and_then(|bytes| {
        let Envelope { sha256: expected, content } = serde_json::from_slice(&bytes).ok()?;
        (expected == sha256(content.get().as_bytes())).then_some(content)
    })
}

pub(super) fn read<T: DeserializeOwned>(path: &Path) -> Stored<T> {
    unsealed(path).and_then(|content| serde_json::from_str(content.get()).ok())
}

/// Writes a file of `folder` under another name and renames it, so that it is there whole or not
/// at all. Unless it is to `replace` one, a file that is there already stays.
pub(super) fn write(
    folder: &Path,
    name: &str,
    bytes: &[u8],
    replace: bool,
) -> Result<(), FolderError> {
    let path = folder.join(name);
    let attempt = || -> io::Result<()> {
        let mut file = tempfile::Builder::new()
            .prefix(TEMPORARY)
            .make_in(folder.join(PARTS), |path| File::create_new(path))?;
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
pub(super) fn sweep(folder: &Path) {
    for entry in fs::read_dir(folder.join(PARTS)).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(TEMPORARY) {
            _ = fs::remove_file(entry.path());
        }
    }
}
