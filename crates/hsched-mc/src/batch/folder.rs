//! A result folder: its manifest and its parts, in any format.

use std::fs;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::figures::{CellResult, Saved, Source};
use super::files::{self, FolderError, PARTS, Stored, read, sealed};
use super::manifest::{CellRecord, FORMAT, Manifest, Part};
use super::{Shard, format1};

const MANIFEST: &str = "manifest.json";
const SPECIFICATION: &str = "specification.toml";
/// The number of shards last used, which lets a merge name the missing ones.
const SHARDS: &str = "parts/shards";
pub(super) const RESULTS_CSV: &str = "results.csv";
pub(super) const RESULTS_JSON: &str = "results.json";

pub(super) enum AnyManifest {
    Format1(Manifest<format1::Source>),
    Current(Manifest),
}

#[derive(Serialize, Deserialize)]
struct PartFile<T> {
    fingerprint: String,
    /// Each piece's cell, and its first replication.
    pieces: Vec<(usize, u64)>,
    tallies: Vec<T>,
}

/// A cell's source in some format, which knows what its pieces are saved as.
pub(super) trait Readable: Sized {
    type Piece: DeserializeOwned;

    fn figures(cell: &CellRecord<Self>, pieces: Vec<Self::Piece>) -> Option<CellResult>;
}

impl Readable for Source {
    type Piece = Saved;

    fn figures(cell: &CellRecord, pieces: Vec<Saved>) -> Option<CellResult> {
        cell.source.figures(&cell.known, pieces)
    }
}

impl Readable for format1::Source {
    type Piece = format1::Tally;

    fn figures(cell: &CellRecord<Self>, pieces: Vec<format1::Tally>) -> Option<CellResult> {
        cell.source.figures(&cell.known, pieces).map(Ok)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Folder<'a>(pub(super) &'a Path);

impl Folder<'_> {
    pub(super) fn read_manifest(self) -> Result<Stored<AnyManifest>, FolderError> {
        #[derive(Deserialize)]
        struct Header {
            format: u32,
            version: String,
        }
        let with_header = files::unsealed(&self.0.join(MANIFEST))
            .and_then(|json| Some((serde_json::from_str::<Header>(json.get()).ok()?, json)));
        if let Stored::Whole((Header { format, version }, _)) = &with_header
            && *format > FORMAT
        {
            return Err(FolderError::Refused(format!(
                "{} has format {format}, from hsched {version}, and this release reads formats up to {FORMAT}; upgrade hsched",
                self.0.display()
            )));
        }
        Ok(with_header.and_then(|(header, json)| match header.format {
            1 => serde_json::from_str(json.get()).ok().map(AnyManifest::Format1),
            _ => serde_json::from_str(json.get()).ok().map(AnyManifest::Current),
        }))
    }

    /// Makes the folder this batch's, and returns the manifest that its parts follow.
    /// A folder that belongs to anything else is refused before anything is written.
    pub(super) fn adopt(self, wanted: &Manifest) -> Result<Manifest, FolderError> {
        let stored = match self.read_manifest()? {
            Stored::Whole(stored) => stored,
            Stored::Missing | Stored::Damaged if !self.holds_only_work_of(wanted) => {
                // Another shard may have begun the folder since the first look.
                let begun = self.read_manifest()?.whole();
                begun.ok_or_else(|| self.refusal("holds files that are not from this batch"))?
            }
            state => {
                self.create()?;
                files::write(self.0, MANIFEST, &sealed(wanted), matches!(state, Stored::Damaged))?;
                // Of two batches that begin a folder at once, only one has written its manifest.
                let first = self.read_manifest()?.whole();
                first.ok_or_else(|| self.refusal("has a manifest that cannot be read"))?
            }
        };
        match stored {
            AnyManifest::Current(stored) => {
                self.claim(&stored, wanted)?;
                if stored.is_continued_by(wanted) {
                    Ok(stored)
                } else {
                    self.migrate(&stored, wanted)
                }
            }
            AnyManifest::Format1(old) => {
                self.claim(&old, wanted)?;
                self.migrate(&old, wanted)
            }
        }
    }

    /// Checks that the folder's manifest is of the batch that is `wanted`, and mends what is beside it.
    fn claim<S>(self, stored: &Manifest<S>, wanted: &Manifest) -> Result<(), FolderError> {
        if !wanted.is_the_batch_of(stored) {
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
        self.write_if_changed(SPECIFICATION, stored.specification.as_bytes())
    }

    /// Carries the finished cells of an old folder over with their figures, and leaves the rest to
    /// be done anew. No old part is touched, so shards that do this at once all write the same.
    /// A whole folder keeps its format.
    fn migrate<S: Readable>(
        self,
        old: &Manifest<S>,
        wanted: &Manifest,
    ) -> Result<Manifest, FolderError> {
        let mut manifest = wanted.clone();
        manifest.specification.clone_from(&old.specification);
        manifest.part_prefix = format!("{}{}-", old.part_prefix, FORMAT);
        let before = old.cells.iter().zip(self.figures(old));
        for (cell, (old, figures)) in manifest.cells.iter_mut().zip(before) {
            if let Some(result) = figures {
                // Today's remarks are about today's reading, which these figures do not rest on.
                cell.known.input.clone_from(&old.known.input);
                cell.source =
                    result.map_or_else(Source::Unanswered, |done| Source::Finished(done.into()));
                cell.length = 0;
            }
        }
        if manifest.cells.iter().any(|cell| cell.length > 0) {
            files::write(self.0, MANIFEST, &sealed(&manifest), true)?;
        }
        Ok(manifest)
    }

    /// Each cell's figures, or `None` if a part of it is missing or damaged.
    pub(super) fn figures<S: Readable>(self, manifest: &Manifest<S>) -> Vec<Option<CellResult>> {
        let mut pieces = manifest.parts().into_iter().flat_map(|part| {
            let mut saved = self.read_part(manifest, &part).whole().into_iter().flatten();
            part.pieces.into_iter().map(move |_| saved.next())
        });
        let of_cell = |cell: &CellRecord<S>| {
            let own: Vec<_> = pieces.by_ref().take(cell.pieces() as usize).collect();
            S::figures(cell, own.into_iter().collect::<Option<_>>()?)
        };
        manifest.cells.iter().map(of_cell).collect()
    }

    fn create(self) -> Result<(), FolderError> {
        let path = self.0.join(PARTS);
        fs::create_dir_all(&path).map_err(|source| FolderError::Write { path, source })
    }

    /// Without a manifest: whether writing here would destroy nothing but this batch's own files.
    fn holds_only_work_of(self, wanted: &Manifest) -> bool {
        let entries = fs::read_dir(self.0.join(PARTS)).into_iter().flatten().flatten();
        let mut own = entries
            .filter_map(|entry| match read::<PartFile<serde::de::IgnoredAny>>(&entry.path()) {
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

    pub(super) fn read_part<S: Readable>(
        self,
        manifest: &Manifest<S>,
        part: &Part,
    ) -> Stored<Vec<S::Piece>> {
        read(&self.0.join(part_name(manifest, part))).and_then(|file: PartFile<S::Piece>| {
            let is_this_part = file.fingerprint == manifest.fingerprint
                && file.pieces == starts(part)
                && file.tallies.len() == part.pieces.len();
            is_this_part.then_some(file.tallies)
        })
    }

    pub(super) fn write_part(
        self,
        manifest: &Manifest,
        part: &Part,
        tallies: Vec<Saved>,
    ) -> Result<(), FolderError> {
        let file =
            PartFile { fingerprint: manifest.fingerprint.clone(), pieces: starts(part), tallies };
        files::write(self.0, &part_name(manifest, part), &sealed(&file), true)
    }

    pub(super) fn write_if_changed(self, name: &str, bytes: &[u8]) -> Result<(), FolderError> {
        if fs::read(self.0.join(name)).is_ok_and(|old| old == bytes) {
            Ok(())
        } else {
            files::write(self.0, name, bytes, true)
        }
    }
}

fn part_name<S>(manifest: &Manifest<S>, part: &Part) -> String {
    format!("{PARTS}/{}{:06}.json", manifest.part_prefix, part.index + 1)
}

fn starts(part: &Part) -> Vec<(usize, u64)> {
    part.pieces.iter().map(|piece| (piece.cell, piece.replications.start)).collect()
}
