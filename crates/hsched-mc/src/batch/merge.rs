//! Joining the parts of a result folder.

use std::collections::BTreeSet;
use std::path::Path;

use super::files::{self, Stored};
use super::folder::{AnyManifest, Folder, RESULTS_CSV, RESULTS_JSON, Readable};
use super::manifest::Manifest;
use super::results::{self, Row};
use super::{FolderError, Shard};

/// How many missing things a message lists.
const LISTED: usize = 12;

/// Writes `results.csv` and `results.json` from the folder alone, and returns the number of cells.
///
/// If any part is missing or damaged, it writes nothing and the error names what is lacking.
pub fn merge(folder: &Path) -> Result<usize, FolderError> {
    merge_rows(folder).map(|merged| merged.cells)
}

pub(crate) struct Merged {
    pub(crate) cells: usize,
    /// Those whose row has an error in place of figures.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) unanswered: usize,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) with_warnings: usize,
}

pub(crate) fn merge_rows(folder: &Path) -> Result<Merged, FolderError> {
    let folder = Folder(folder);
    match folder.read_manifest()? {
        Stored::Whole(AnyManifest::Current(manifest)) => write_results(folder, &manifest),
        Stored::Whole(AnyManifest::Format1(manifest)) => write_results(folder, &manifest),
        Stored::Missing => Err(FolderError::Refused(format!(
            "{} is not a result folder, since it has no manifest.json; give the --out of `hsched batch`",
            folder.0.display()
        ))),
        Stored::Damaged => Err(FolderError::Incomplete(format!(
            "the manifest.json of {} is damaged; run the same `hsched batch` again to mend it",
            folder.0.display()
        ))),
    }
}

fn write_results<S: Readable>(
    folder: Folder,
    manifest: &Manifest<S>,
) -> Result<Merged, FolderError> {
    let cells = manifest.cells.iter().zip(folder.figures(manifest)).enumerate();
    let rows = cells.map(|(index, (cell, figures))| Some(Row::new(index, cell, figures?)));
    let rows: Vec<Row> = rows.collect::<Option<_>>().ok_or_else(|| lacking(folder, manifest))?;
    folder.write_if_changed(RESULTS_JSON, &results::json(manifest, &rows))?;
    folder.write_if_changed(RESULTS_CSV, &results::csv(&rows))?;
    files::sweep(folder.0);
    Ok(Merged {
        cells: rows.len(),
        unanswered: rows.iter().filter(|row| row.error.is_some()).count(),
        with_warnings: rows.iter().filter(|row| !row.warnings().is_empty()).count(),
    })
}

fn lacking<S: Readable>(folder: Folder, manifest: &Manifest<S>) -> FolderError {
    let parts = manifest.parts();
    let (mut missing, mut damaged) = (Vec::new(), Vec::new());
    for part in &parts {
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
