//! Vitest lists a test once for each project, as `[project] file > title`. Its report has the test as
//! often, and never says in which project.

use std::collections::HashMap;

use crate::formats::Recording;
use crate::formats::group::without_project;

/// Today's names of each test that several projects have, by its name in a report.
#[derive(Debug)]
pub(super) struct Projects(HashMap<String, Vec<String>>);

impl Projects {
    pub fn of(names: &[String]) -> Self {
        let mut twins: HashMap<String, Vec<String>> = HashMap::new();
        for name in names {
            if let Some((file, title)) =
                without_project(name).and_then(|test| test.split_once(" > "))
            {
                let names = twins.entry(format!("{file}.{title}")).or_default();
                names.extend((!names.contains(name)).then(|| name.clone()));
            }
        }
        twins.retain(|_, names| names.len() > 1);
        Self(twins)
    }

    /// Deals a test's records out to its projects, in turn.
    pub fn apply(&self, files: &mut [Recording]) {
        let mut turns = HashMap::new();
        for name in files.iter_mut().flat_map(|file| &mut file.jobs).flat_map(|job| &mut job.name) {
            if let Some((test, names)) = self.0.get_key_value(name) {
                let turn = turns.entry(test).and_modify(|turn| *turn += 1).or_insert(0);
                name.clone_from(&names[*turn % names.len()]);
            }
        }
    }
}
