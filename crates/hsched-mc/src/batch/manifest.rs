//! What a result folder records about its batch, and how that is cut into parts.
//!
//! The types here are the folder's format, and so is the cut, which [`Manifest::parts`] derives.
//! Formats 1 and 2 differ in a cell's `source`, and in what is saved for a piece.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::figures::{Known, Source};
use crate::request::sha256;
use crate::stats::Controls;

pub(super) const FORMAT: u32 = 2;
/// The method of a cell whose jobs' needs are honoured.
pub(super) const NEEDS: &str = "needs";
/// A batch has at least about this many parts, so that even a small one can be shared out.
const FEWEST_PARTS: u64 = 256;
/// Parts take about this much modelled work, two seconds' worth, until there would be too many.
const PART_WORK: u64 = 2_000_000_000;
const MOST_PARTS: u64 = 100_000;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Manifest<S = Source> {
    pub(super) format: u32,
    /// The release that began the folder.
    pub(super) version: String,
    /// A hash of what the cells are and of the input files. Comments and layout do not change it.
    pub(super) fingerprint: String,
    pub(super) specification: String,
    pub(super) seeds: Vec<u64>,
    pub(super) inputs: Vec<Input>,
    part_work: u64,
    /// What the parts' names begin with, so that those of an earlier format can stay beside them.
    #[serde(default)]
    pub(super) part_prefix: String,
    pub(super) cells: Vec<CellRecord<S>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Input {
    pub(super) file: String,
    sha256: String,
}

/// All that merging needs to know about a cell, so that it needs neither the specification nor the inputs.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct CellRecord<S = Source> {
    pub(super) experiment: String,
    pub(super) settings: Vec<(String, String)>,
    #[serde(flatten)]
    pub(super) known: Known,
    /// The replications to cut up: 1 for a cell that runs in one piece.
    pub(super) length: u64,
    /// The replications in a piece, a power of two.
    pub(super) piece: u64,
    /// The modelled work of each of the `length` replications.
    pub(super) work: u64,
    #[serde(flatten)]
    pub(super) source: S,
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

impl<S> CellRecord<S> {
    pub(super) fn pieces(&self) -> u64 {
        self.length.div_ceil(self.piece)
    }
}

impl Manifest {
    pub(super) fn new(
        specification: String,
        inputs: impl IntoIterator<Item = (String, Vec<u8>)>,
        mut cells: Vec<CellRecord>,
    ) -> Self {
        let inputs: Vec<Input> = inputs
            .into_iter()
            .map(|(file, bytes)| Input { file, sha256: sha256(&bytes) })
            .collect();
        let total = cells
            .iter()
            .fold(0_u64, |sum, cell| sum.saturating_add(cell.work.saturating_mul(cell.length)));
        let part_work = (total / FEWEST_PARTS).min(PART_WORK).max(total / MOST_PARTS).max(1);
        for cell in &mut cells {
            cell.piece = cell.piece.max(1 << (part_work / cell.work).max(1).ilog2());
        }
        let mut seeds: Vec<u64> = cells.iter().map(|cell| cell.known.seed).collect();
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
            part_prefix: String::new(),
            cells,
        }
    }

    /// Whether a folder that was begun as `stored` is of this batch. Needs have changed a cell's
    /// default rule since the first releases, so there the stored rule stands.
    pub(super) fn is_the_batch_of<S>(&self, stored: &Manifest<S>) -> bool {
        let mut cells = self.cells.clone();
        for (cell, old) in cells.iter_mut().zip(&stored.cells) {
            if cell.known.method == NEEDS && old.known.method != NEEDS {
                cell.known.rule.clone_from(&old.known.rule);
            }
        }
        stored.fingerprint == fingerprint(&self.specification, &self.inputs, &cells)
    }

    /// Whether the pieces that this release computes, as in `other`, can join those of each cell.
    pub(super) fn is_continued_by(&self, other: &Self) -> bool {
        let agree = |(a, b): (&CellRecord, &CellRecord)| {
            let [of_a, of_b] = [a, b].map(|CellRecord { known, source, .. }| {
                // Other jobs, as from a reader that was corrected, have another mean total.
                let total = if let Source::Tallies(controls) = source {
                    Controls::from(controls.clone()).known_means[1]
                } else {
                    0.0
                };
                (known.machines, &known.fleet, &known.rule, &known.method, total as f32)
            });
            match a.source {
                Source::Tallies(_) => of_a == of_b,
                Source::Whole(()) => a.known.method == b.known.method,
                Source::Finished(_) | Source::Unanswered(_) => true,
            }
        };
        self.cells.iter().zip(&other.cells).all(agree)
    }
}

impl<S> Manifest<S> {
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
}

/// The labels say what the cells are. Where a cell has none, the specification has to.
fn fingerprint(specification: &str, inputs: &[Input], cells: &[CellRecord]) -> String {
    let unlabelled = cells.iter().any(|cell| cell.settings.is_empty()).then_some(specification);
    let cells: Vec<_> = cells
        .iter()
        .map(|CellRecord { experiment, settings, known, .. }| {
            (experiment, settings, &known.rule, known.seed, known.replications)
        })
        .collect();
    sha256(
        &serde_json::to_vec(&(unlabelled, inputs, cells)).expect("strings and numbers serialise"),
    )
}
