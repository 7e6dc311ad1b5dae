//! Groups of tests, named so that their runner can be given them again.

use super::message::Notes;
use super::{GroupBy, Job};

const SOURCE_EXTENSIONS: [&str; 17] = [
    "js", "jsx", "mjs", "cjs", "ts", "tsx", "mts", "cts", "vue", "svelte", "coffee", "py", "rb",
    "php", "exs", "feature", "bats",
];

/// How many parts of a name are looked at, so that the time stays linear.
const MAX_DEPTH: usize = 40;

/// The group of a pytest id, `file::Class::test[parameters]`. Any other name has none.
///
/// By class, a function outside every class is a group with its own parameters only: naming its
/// file would run the file's classes a second time.
pub(super) fn of_pytest_id(id: &str, group_by: GroupBy) -> Option<&str> {
    let (file, rest) = id.split_once("::")?;
    let outermost = rest.find([':', '[']).unwrap_or(rest.len());
    Some(match group_by {
        GroupBy::File | GroupBy::Auto => file,
        GroupBy::Class => &id[..file.len() + "::".len() + outermost],
    })
}

/// The group of a test in the list of pytest, Vitest (`file > title`) or Playwright
/// (`[project] › file:3:5 › title`). In the reports of those two, a test's class is its file.
pub(super) fn of_listed(name: &str, group_by: GroupBy) -> Option<&str> {
    let rest = without_project(name).unwrap_or(name).trim_start_matches("› ");
    let end = [" > ", " › "].iter().filter_map(|separator| rest.find(separator)).min();
    let file = rest[..end.unwrap_or(rest.len())]
        .trim_end_matches(|c: char| c.is_ascii_digit() || c == ':');
    let is_file =
        is_source_file(file) && !file.contains("::") && (end.is_some() || rest.ends_with(file));
    if is_file { Some(file) } else { of_pytest_id(name, group_by) }
}

/// A pytest id's function and its parameters, if it has any.
pub(super) fn split_parameters(id: &str) -> Option<(&str, &str)> {
    let after_file = id.find("::")?;
    let bracket = after_file + id[after_file..].find('[')?;
    Some((&id[..bracket], id[bracket + 1..].strip_suffix(']')?))
}

/// The function of a pytest id that has parameters.
pub(super) fn function_of(id: &str) -> Option<&str> {
    split_parameters(id).map(|(function, _)| function)
}

/// What holds a test of this group, from its file down to the test, as far as a runner takes them.
pub(super) fn lineage<'a>(name: &'a str, group: &'a str) -> impl Iterator<Item = &'a str> {
    let file = of_pytest_id(name, GroupBy::File).filter(|file| group.starts_with(file));
    std::iter::successors(Some(file.unwrap_or(group)), move |group| part_of(group, name))
        .take(MAX_DEPTH)
}

/// The largest part of a group that has this test and that a runner can be given: a class, a
/// function with all its parameters, or the test.
pub(super) fn part_of<'a>(group: &str, name: &'a str) -> Option<&'a str> {
    let stem = &name[..name.find(['(', '[']).unwrap_or(name.len())];
    match name.strip_prefix(group) {
        Some(rest) if rest.starts_with("::") => {
            let start = group.len() + "::".len();
            Some(&name[..name[start..].find([':', '[']).map_or(name.len(), |end| start + end)])
        }
        Some(rest) if rest.starts_with('[') => Some(name),
        // A title, as in Jest, is no name that a runner takes.
        _ if stem.contains(' ') => None,
        Some(rest) if rest.is_empty() || rest.starts_with(['.', '$']) => {
            Some(name).filter(|_| !rest.is_empty())
        }
        // A nested class runs with the one around it.
        _ => stem.rsplit_once('.').and_then(|(class, _)| class.split('$').next()),
    }
}

/// What follows a leading `[project] `.
pub(super) fn without_project(name: &str) -> Option<&str> {
    name.strip_prefix('[')?.split_once(']')?.1.strip_prefix(' ')
}

pub(super) fn is_source_file(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| SOURCE_EXTENSIONS.contains(&extension))
}

/// Gives a group to each named job that has none from its reader.
pub(super) fn assign(jobs: &mut [Job], group_by: GroupBy, notes: &mut Notes) {
    let mut any_grouped = jobs.is_empty();
    for job in jobs {
        if job.group.is_some() {
            any_grouped = true;
        } else if let Some(name) = &job.name {
            let group = of_listed(name, group_by);
            any_grouped |= group.is_some();
            job.group = Some(group.unwrap_or(name).to_owned());
        }
    }
    if !any_grouped {
        notes.add("--group-by found no names of the form file::class::test".into());
    }
}
