//! Groups of tests, named so that pytest can be given them again.

use super::message::Notes;
use super::{GroupBy, Job};

/// The group of a pytest id, `file::Class::test[parameters]`. Any other name has none.
///
/// By class, a function outside every class is a group with its own parameters only: naming its
/// file would run the file's classes a second time.
pub(super) fn of_pytest_id(id: &str, group_by: GroupBy) -> Option<&str> {
    let (file, rest) = id.split_once("::")?;
    let outermost = rest.find([':', '[']).unwrap_or(rest.len());
    Some(match group_by {
        GroupBy::File => file,
        GroupBy::Class => &id[..file.len() + "::".len() + outermost],
    })
}

/// Gives a group to each named job that has none from its reader.
pub(super) fn assign(jobs: &mut [Job], group_by: GroupBy, notes: &mut Notes) {
    let mut any_grouped = jobs.is_empty();
    for job in jobs {
        if job.group.is_some() {
            any_grouped = true;
        } else if let Some(name) = &job.name {
            let group = of_pytest_id(name, group_by);
            any_grouped |= group.is_some();
            job.group = Some(group.unwrap_or(name).to_owned());
        }
    }
    if !any_grouped {
        notes.add("--group-by found no names of the form file::class::test".into());
    }
}
