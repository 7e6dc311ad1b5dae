//! Joining the parts of a result folder.

use std::collections::BTreeSet;
use std::path::Path;

use super::folder::{Folder, RESULTS_CSV, RESULTS_JSON, Stored};
use super::manifest::{Manifest, Part};
use super::results::{self, Row};
use super::{FolderError, Shard};
use crate::stats::Tally;

/// How many missing things a message lists.
const LISTED: usize = 12;

/// Writes `results.csv` and `results.json` from the folder alone, and returns the number of cells.
///
/// If any part is missing or damaged, it writes nothing and the error names what is lacking.
pub fn merge(folder: &Path) -> Result<usize, FolderError> {
    let folder = Folder(folder);
    let manifest = match folder.read_manifest()? {
        Stored::Whole(manifest) => manifest,
        Stored::Missing => {
            return Err(FolderError::Refused(format!(
                "{} is not a result folder, since it has no manifest.json; give the --out of `hsched batch`",
                folder.0.display()
            )));
        }
        Stored::Damaged => {
            return Err(FolderError::Incomplete(format!(
                "the manifest.json of {} is damaged; run the same `hsched batch` again to mend it",
                folder.0.display()
            )));
        }
    };
    let parts = manifest.parts();
    let whole = |part: &Part| match folder.read_part(&manifest, part) {
        Stored::Whole(tallies) => Some(tallies),
        _ => None,
    };
    let mut tallies = parts.iter().map_while(whole).fuse().flatten();
    let rows = manifest
        .cells
        .iter()
        .enumerate()
        .map(|(index, cell)| Some(Row::new(index, cell, &join(cell.pieces(), &mut tallies)?)));
    let rows: Vec<Row> =
        rows.collect::<Option<_>>().ok_or_else(|| lacking(folder, &manifest, &parts))?;
    folder.write_if_changed(RESULTS_JSON, &results::json(&manifest, &rows))?;
    folder.write_if_changed(RESULTS_CSV, &results::csv(&rows))?;
    folder.sweep();
    Ok(rows.len())
}

/// Merges the next `pieces` tallies along the tree that one uncut estimate has.
fn join(pieces: u64, tallies: &mut impl Iterator<Item = Tally>) -> Option<Tally> {
    if pieces == 1 {
        return tallies.next();
    }
    let first_half = pieces.next_power_of_two() / 2;
    let mut tally = join(first_half, tallies)?;
    tally.merge(&join(pieces - first_half, tallies)?);
    Some(tally)
}

fn lacking(folder: Folder, manifest: &Manifest, parts: &[Part]) -> FolderError {
    let (mut missing, mut damaged) = (Vec::new(), Vec::new());
    for part in parts {
        match folder.read_part(manifest, part) {
            Stored::Whole(_) => {}
            Stored::Missing => missing.push(part),
            Stored::Damaged => damaged.push(part),
        }
    }
    let mut message = format!("{} is incomplete, so no results were written", folder.0.display());
    for (state, which) in [("missing", &missing), ("damaged", &damaged)]
        .into_iter()
        .filter(|entry| !entry.1.is_empty())
    {
        message += &format!(
            "\n{} of its {} parts are {state}: {}",
            which.len(),
            parts.len(),
            listed(which.iter().map(|part| part.index + 1))
        );
    }
    let all = || missing.iter().chain(&damaged);
    let cells: BTreeSet<usize> =
        all().flat_map(|part| &part.pieces).map(|piece| piece.cell).collect();
    message += &format!(
        "\nthey belong to cells {}",
        listed(cells.iter().map(|&cell| format!(
            "{} ({})",
            cell + 1,
            manifest.cells[cell].experiment
        )))
    );
    if let Some(count) = folder.shards() {
        let owners: BTreeSet<usize> = all().map(|part| part.index % count).collect();
        message += &format!(
            "\nand to shards {}",
            listed(owners.iter().map(|&part| Shard::owner(part, count)))
        );
    }
    FolderError::Incomplete(
        message
            + "\nrun the same `hsched batch` again, whole or for those shards; it does only what is lacking",
    )
}

fn listed<T: ToString>(items: impl ExactSizeIterator<Item = T>) -> String {
    let more = items.len().saturating_sub(LISTED);
    let shown = items.take(LISTED).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{shown} and {more} more") } else { shown }
}
