//! What reading leaves behind for one request: its remarks, and the files that it read.

use std::collections::HashSet;
use std::hash::Hash;

use super::provenance::InputFile;

/// Something to tell the user about the input.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Remark {
    /// What was left out or assumed.
    Note(String),
    /// A reason to doubt that the input means what it seems to.
    Warning(String),
}

/// It is kept with whatever is read only once, so that a later request gets it too.
#[derive(Debug, Clone, Default)]
pub(crate) struct Trail {
    pub(super) remarks: Vec<Remark>,
    pub(super) files: Vec<InputFile>,
}

impl Trail {
    pub(crate) fn notes(&self) -> Vec<String> {
        each_once(self.remarks.iter().filter_map(|remark| match remark {
            Remark::Note(note) => Some(note),
            Remark::Warning(_) => None,
        }))
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        each_once(self.remarks.iter().filter_map(|remark| match remark {
            Remark::Warning(warning) => Some(warning),
            Remark::Note(_) => None,
        }))
    }
}

/// In the order in which they first come.
pub(super) fn each_once<'a, T: Clone + Eq + Hash + 'a>(
    items: impl IntoIterator<Item = &'a T>,
) -> Vec<T> {
    let mut seen = HashSet::new();
    items.into_iter().filter(|&item| seen.insert(item)).cloned().collect()
}
