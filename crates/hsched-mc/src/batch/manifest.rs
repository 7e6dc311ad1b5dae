//! What a result folder records about its batch, and how that is cut into parts.
//!
//! The types here are format 1 of the folder. So is the cut, which [`Manifest::parts`] derives.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Cell;
use super::folder::sha256;
use crate::stats::Controls;

pub(super) const FORMAT: u32 = 1;
/// A batch has at least about this many parts, so that even a small one can be shared out.
const FEWEST_PARTS: u64 = 256;
/// Parts take about this much modelled work, two seconds' worth, until there would be too many.
const PART_WORK: u64 = 2_000_000_000;
const MOST_PARTS: u64 = 100_000;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub(super) format: u32,
    /// The release that began the folder.
    pub(super) version: String,
    /// A hash of what the cells are and of the input files. Comments and layout do not change it.
    pub(super) fingerprint: String,
    pub(super) specification: String,
    pub(super) seeds: Vec<u64>,
    pub(super) inputs: Vec<Input>,
    part_work: u64,
    pub(super) cells: Vec<CellRecord>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Input {
    pub(super) file: String,
    sha256: String,
}

/// All that merging needs to know about a cell, so that it needs neither the specification nor the inputs.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct CellRecord {
    pub(super) experiment: String,
    pub(super) settings: Vec<(String, String)>,
    pub(super) machines: usize,
    pub(super) fleet: Vec<String>,
    pub(super) rule: String,
    pub(super) seed: u64,
    /// As asked for; `None` if the cell runs to a precision.
    pub(super) replications: Option<u64>,
    pub(super) renting: bool,
    pub(super) warnings: Vec<String>,
    /// The replications to cut up: 1 for a cell that runs in one piece.
    pub(super) length: u64,
    /// The replications in a piece, a power of two.
    pub(super) piece: u64,
    /// The modelled work of each of the `length` replications.
    pub(super) work: u64,
    pub(super) controls: Controls,
}

/// What is computed and saved as one file.
pub(super) struct Part {
    pub(super) index: usize,
    pub(super) pieces: Vec<Piece>,
    /// Modelled work in thousands, for progress.
    pub(super) work: u64,
}

pub(super) struct Piece {
    pub(super) cell: usize,
    pub(super) replications: Range<u64>,
}

impl CellRecord {
    pub(super) fn pieces(&self) -> u64 {
        self.length.div_ceil(self.piece)
    }
}

impl Manifest {
    pub(super) fn new(
        specification: String,
        inputs: impl IntoIterator<Item = (String, Vec<u8>)>,
        cells: &[Cell],
    ) -> Self {
        let inputs: Vec<Input> = inputs
            .into_iter()
            .map(|(file, bytes)| Input { file, sha256: sha256(&bytes) })
            .collect();
        let mut cells: Vec<CellRecord> = cells.par_iter().map(Cell::record).collect();
        let total = cells
            .iter()
            .fold(0_u64, |sum, cell| sum.saturating_add(cell.work.saturating_mul(cell.length)));
        let part_work = (total / FEWEST_PARTS).min(PART_WORK).max(total / MOST_PARTS).max(1);
        for cell in &mut cells {
            cell.piece = cell.piece.max(1 << (part_work / cell.work).max(1).ilog2());
        }
        let mut seeds: Vec<u64> = cells.iter().map(|cell| cell.seed).collect();
        seeds.sort_unstable();
        seeds.dedup();
        Self {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            fingerprint: fingerprint(&specification, &inputs, &cells),
            specification,
            seeds,
            inputs,
            part_work,
            cells,
        }
    }

    /// The cells' pieces in order, packed into parts of about equal work.
    pub(super) fn parts(&self) -> Vec<Part> {
        let (mut parts, mut room) = (Vec::<Part>::new(), 0);
        for (cell, record) in self.cells.iter().enumerate() {
            for start in (0..record.pieces()).map(|piece| piece * record.piece) {
                let replications = start..record.length.min(start + record.piece);
                let work = record.work.saturating_mul(replications.end - start);
                if parts.is_empty() || work > room {
                    parts.push(Part { index: parts.len(), pieces: Vec::new(), work: 1 });
                    room = self.part_work;
                }
                room = room.saturating_sub(work);
                let last = parts.len() - 1;
                parts[last].work += work / 1000;
                parts[last].pieces.push(Piece { cell, replications });
            }
        }
        parts
    }

    pub(super) fn has_the_fleets_of(&self, other: &Self) -> bool {
        self.cells
            .iter()
            .zip(&other.cells)
            .all(|(a, b)| (a.machines, &a.fleet) == (b.machines, &b.fleet))
    }
}

/// The labels say what the cells are. Where a cell has none, the specification has to.
fn fingerprint(specification: &str, inputs: &[Input], cells: &[CellRecord]) -> String {
    let unlabelled = cells.iter().any(|cell| cell.settings.is_empty()).then_some(specification);
    let cells: Vec<_> = cells
        .iter()
        .map(|cell| (&cell.experiment, &cell.settings, &cell.rule, cell.seed, cell.replications))
        .collect();
    sha256(
        &serde_json::to_vec(&(unlabelled, inputs, cells)).expect("strings and numbers serialise"),
    )
}
