//! In a monorepo each package's runner names files from the package's own folder, and two packages
//! may have the same one. The path of the report tells whose it is.

use std::collections::HashMap;

use crate::formats::{GroupBy, Recording, group};

/// Today's files, by their last part.
#[derive(Debug)]
pub(super) struct Packages(HashMap<String, Vec<String>>);

impl Packages {
    pub fn of(names: &[String]) -> Self {
        let mut files: Vec<&str> =
            names.iter().filter_map(|name| group::of_listed(name, GroupBy::File)).collect();
        files.sort_unstable();
        files.dedup();
        let mut by_name: HashMap<String, Vec<String>> = HashMap::new();
        for file in files {
            by_name.entry(last_part(file).to_owned()).or_default().push(file.to_owned());
        }
        by_name.retain(|_, files| files.len() > 1);
        Self(by_name)
    }

    /// Puts the package's folder before each file that several packages have.
    pub fn apply(&self, report: &mut Recording) {
        if self.0.is_empty() {
            return;
        }
        let mut folders: HashMap<String, Option<&str>> = HashMap::new();
        for job in &mut report.jobs {
            let in_name = || group::of_listed(job.name.as_deref()?, GroupBy::File);
            let Some(file) = job.file.as_deref().or_else(in_name).map(str::to_owned) else {
                continue;
            };
            let folder =
                folders.entry(file.clone()).or_insert_with(|| self.folder_of(&file, &report.label));
            let Some(folder) = *folder else { continue };
            for text in [&mut job.name, &mut job.group].into_iter().flatten() {
                if text.starts_with(&file) {
                    text.insert_str(0, folder);
                }
            }
            job.file = job.file.as_ref().map(|file| format!("{folder}{file}").into());
        }
    }

    /// Among the folders that have the file, the one with the most of its end in the report's path.
    fn folder_of(&self, file: &str, report: &str) -> Option<&str> {
        let folders =
            self.0.get(last_part(file))?.iter().filter_map(|path| path.strip_suffix(file));
        let folders: Vec<&str> =
            folders.filter(|folder| folder.is_empty() || folder.ends_with('/')).collect();
        let score = |folder: &str| -> usize {
            folder.rsplit('/').skip(1).take_while(|part| has_word(report, part)).map(str::len).sum()
        };
        let most = folders
            .iter()
            .map(|folder| score(folder))
            .max()
            .filter(|&most| most > 0 && folders.len() > 1)?;
        let mut best = folders.into_iter().filter(|folder| score(folder) == most);
        best.next().filter(|_| best.next().is_none())
    }
}

fn last_part(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn has_word(text: &str, word: &str) -> bool {
    text.match_indices(word).any(|(start, _)| {
        !text[..start].ends_with(char::is_alphanumeric)
            && !text[start + word.len()..].starts_with(char::is_alphanumeric)
    })
}
