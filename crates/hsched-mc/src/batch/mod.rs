//! Grids of estimates, plans and comparisons that are saved as they go, and that any number of processes can share.
//!
//! A batch is cut into parts by blocks of replications. The cut depends on the cells alone, and
//! the parts are merged in the order that a single estimate uses. So shards, restarts and threads
//! change no byte of the results, and a cell has the digits of the single question.
//! [`Batch::read`] takes the cells from a batch file.
//!
//! ```
//! use hsched_core::{Problem, Rule, Workload};
//! use hsched_mc::batch::{Batch, Cell, Shard, merge};
//! use hsched_mc::{Effort, Sampling};
//!
//! let problem = Problem::identical(Workload::drawn("exp:1".parse()?, "50".parse()?), 1.0)?;
//! let sampling = Sampling::new(1, Effort::Replications(5_000));
//! let cell = Cell::new(problem.clone(), problem.fleet_of(7)?, Rule::List, None, sampling)?;
//! let batch = Batch::new("seven machines".into(), [], vec![cell]);
//!
//! let folder = tempfile::tempdir()?;
//! for index in 1..=2 {
//!     batch.run(folder.path(), Shard::new(index, 2)?, &())?;
//! }
//! assert_eq!(merge(folder.path())?, 1);
//! assert!(folder.path().join("results.csv").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cell;
mod figures;
mod files;
mod folder;
mod format1;
mod format2;
mod manifest;
mod merge;
mod results;
mod shard;
#[cfg(feature = "cli")]
pub(crate) mod slurm;
mod spec;

use std::path::Path;

use rayon::prelude::*;

pub use self::cell::Cell;
pub use self::files::FolderError;
use self::files::Stored;
use self::folder::Folder;
use self::manifest::{Manifest, Part};
pub use self::merge::merge;
#[cfg(feature = "cli")]
pub(crate) use self::merge::merge_rows;
pub use self::shard::Shard;
use crate::Progress;

/// Cells, with what a result folder records about them.
#[derive(Debug)]
pub struct Batch {
    cells: Vec<Cell>,
    manifest: Manifest,
}

/// What a run did with its parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Done {
    /// Parts that were computed, the damaged ones included.
    pub computed: usize,
    /// Parts that an earlier run had saved.
    pub kept: usize,
    /// Parts that were there but damaged.
    pub damaged: usize,
}

impl Batch {
    /// `specification` is the text that the cells came from, and `inputs` has the name and the
    /// bytes of each file that they read. The folder records the text and the files' hashes.
    pub fn new(
        specification: String,
        inputs: impl IntoIterator<Item = (String, Vec<u8>)>,
        cells: Vec<Cell>,
    ) -> Self {
        let records = cells.par_iter().map(Cell::record).collect();
        Self { manifest: Manifest::new(specification, inputs, records), cells }
    }

    /// The cells, in the order of the results.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The number of parts, which is the most shards that can all have work.
    pub fn parts(&self) -> usize {
        self.manifest.parts().len()
    }

    /// Creates the result folder, or checks that it belongs to this batch.
    pub fn prepare(&self, folder: &Path) -> Result<(), FolderError> {
        Folder(folder).adopt(&self.manifest).map(drop)
    }

    /// Computes and saves those of the shard's parts that the folder lacks.
    pub fn run(
        &self,
        folder: &Path,
        shard: Shard,
        progress: &dyn Progress,
    ) -> Result<Done, FolderError> {
        let folder = Folder(folder);
        let manifest = folder.adopt(&self.manifest)?;
        folder.note_shards(shard)?;
        let own: Vec<Part> =
            manifest.parts().into_iter().filter(|part| shard.owns(part.index)).collect();
        let is_damaged = |part: &Part| match folder.read_part(&manifest, part) {
            Stored::Whole(_) => None,
            state => Some(matches!(state, Stored::Damaged)),
        };
        let open: Vec<(&Part, bool)> =
            own.par_iter().filter_map(|part| Some((part, is_damaged(part)?))).collect();
        progress.begin("batch", open.iter().map(|(part, _)| part.work).sum());
        let compute = |(part, _): &(&Part, bool)| {
            let tally = |piece: &manifest::Piece| {
                self.cells[piece.cell]
                    .compute(&manifest.cells[piece.cell].source, piece.replications.clone())
            };
            let tallies = part.pieces.par_iter().map(tally).collect::<Result<_, _>>()?;
            folder.write_part(&manifest, part, tallies)?;
            progress.advance(part.work);
            Ok::<_, FolderError>(())
        };
        // In order, so that few parts are half done when the process is killed.
        open.iter().par_bridge().try_for_each(compute)?;
        Ok(Done {
            computed: open.len(),
            kept: own.len() - open.len(),
            damaged: open.iter().filter(|entry| entry.1).count(),
        })
    }
}
