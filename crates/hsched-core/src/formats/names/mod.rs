//! Job names, one a line, or a test runner's own list of its tests.

mod line;
mod listing;
mod packages;
mod plugin;
mod projects;
mod pytest;
mod today;

use std::collections::HashSet;
use std::ops::Range;

pub use today::TodaysNames;

use super::message::{Fault, Notes, Parsed, ReadError, labelled};
use super::{GroupBy, ReadOptions, decode, group};
use listing::Listing;

/// Reads job names, one a line, or a test runner's own list of its tests. With `group_by`,
/// gives each group once. Of the other options, `encoding` applies.
pub fn read_names(
    label: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<Vec<String>, ReadError> {
    TestList::read(label, bytes, options).map(|list| list.names)
}

/// All that a list of names says.
#[derive(Debug, Default)]
pub struct TestList {
    /// What [`read_names`] gives.
    pub names: Vec<String>,
    /// Whether pytest-hsched wrote it, so that even an empty one is whole.
    pub is_from_plugin: bool,
    /// The names before any grouping.
    pub(super) tests: Vec<String>,
    /// The `tests` that must run on one machine.
    pub(super) together: Vec<Range<usize>>,
}

impl TestList {
    /// See [`read_names`].
    pub fn read(label: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self, ReadError> {
        let read =
            |notes: &mut Notes| read(&decode::decode(bytes, options, notes)?, options.group_by);
        labelled(label, read).map(|(list, _)| list)
    }

    /// Whether some of its tests must run on one machine.
    pub fn has_ties(&self) -> bool {
        !self.together.is_empty()
    }
}

fn read(text: &str, group_by: Option<GroupBy>) -> Parsed<TestList> {
    if ["[\"", "[{", "[\n", "{\"", "{\n", "<?xml"]
        .iter()
        .any(|start| decode::trim(text).starts_with(start))
    {
        return Err(Fault::new(
            "this is JSON or XML, where names are needed, one a line; have the runner list its tests as plain text",
        ));
    }
    let text = line::without_colours(text);
    let lines = line::lines(&text);
    pytest::refuse_incomplete(&lines)?;
    let from_plugin = plugin::read(&lines)?;
    let listing = Listing::of(&lines).filter(|_| from_plugin.is_none());
    let plain = |tests| TestList { tests, ..TestList::default() };
    let list = match (from_plugin, listing) {
        (Some(list), _) => list,
        (None, Some(listing)) => plain(listing.names(&lines)?),
        (None, None) => plain(without_parts_of_others(&pytest::names(&lines)?)),
    };
    let names = &list.tests;
    let Some(group_by) = group_by else { return Ok(TestList { names: names.clone(), ..list }) };
    let groups: Vec<&str> = match listing.and_then(|listing| listing.classes(&lines)) {
        None => names.iter().map(|name| group::of_listed(name, group_by).unwrap_or(name)).collect(),
        Some(classes) if group_by == GroupBy::Class => classes.collect(),
        Some(_) => {
            return Err(Fault::new(
                "this list names classes, not files; use --group-by class, or list the test files",
            ));
        }
    };
    let mut seen = HashSet::new();
    let names = groups.into_iter().filter(|group| seen.insert(*group)).map(str::to_owned).collect();
    Ok(TestList { names, ..list })
}

/// A test would run twice if one shard had it, and another its class, its file or its folder.
fn without_parts_of_others(names: &[&str]) -> Vec<String> {
    let plain = |name| str::trim_start_matches(name, "./").trim_end_matches('/');
    let listed: HashSet<&str> = names.iter().copied().map(plain).collect();
    let is_part = |name: &str| {
        let Some(file) =
            group::of_listed(name, GroupBy::File).filter(|file| group::is_source_file(file))
        else {
            return false;
        };
        let folders = file.match_indices('/').map(|(end, _)| &file[..end]);
        group::lineage(name, file)
            .chain(folders)
            // A function beside its cases may be a test of that very name, so both stay.
            .filter(|holder| name.strip_prefix(holder).is_none_or(|rest| !rest.starts_with('[')))
            .any(|holder| holder != name && listed.contains(holder))
    };
    names.iter().filter(|name| !is_part(plain(name))).map(|&name| name.to_owned()).collect()
}
