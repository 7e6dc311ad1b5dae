//! What only today's list can tell about a recorded job: where its module ends, and which of
//! today's names would run it.

use std::collections::{HashMap, HashSet};

use super::packages::Packages;
use super::projects::Projects;
use crate::formats::matching::without_xdist_group;
use crate::formats::{GroupBy, Job, Recording, group};

/// How many parts of a recorded name are tried, so that the time stays linear.
const MAX_PARTS: usize = 40;

/// The names of the coming run, by which recordings are put right before they are combined.
/// Differences in spelling are left to [`match_names`](crate::formats::match_names).
#[doc(hidden)]
#[derive(Debug)]
pub struct TodaysNames {
    names: HashSet<String>,
    /// Each Python file, by the dotted name that pytest's report has for it.
    modules: HashMap<String, String>,
    has_xdist_groups: bool,
    has_nested_classes: bool,
    /// Whether any name has no package, as Go's have none.
    has_bare_names: bool,
    packages: Packages,
    projects: Projects,
}

impl TodaysNames {
    /// From what [`read_names`](crate::formats::read_names) gave.
    pub fn new(names: &[String]) -> Self {
        let files = names.iter().filter_map(|name| name.split("::").next());
        let module = |file: &str| Some((dotted(file.strip_suffix(".py")?), file.to_owned()));
        Self {
            names: names.iter().cloned().collect(),
            modules: files.filter_map(module).collect(),
            has_xdist_groups: names.iter().any(|name| without_xdist_group(name).is_some()),
            has_nested_classes: names.iter().any(|name| outer_class(name).is_some()),
            has_bare_names: names.iter().any(|name| is_bare(name)),
            packages: Packages::of(names),
            projects: Projects::of(names),
        }
    }

    /// Like [`apply`](Self::apply), for the files of one run.
    pub fn apply_to_run(&self, files: &mut [Recording], group_by: Option<GroupBy>) {
        files.iter_mut().for_each(|file| self.apply(file, group_by));
        self.projects.apply(files);
    }

    /// Corrects the ids of pytest's tests, and makes a group of the jobs that one name runs.
    /// `group_by` is what both sides were read with.
    pub fn apply(&self, recording: &mut Recording, group_by: Option<GroupBy>) {
        self.packages.apply(recording);
        for job in &mut recording.jobs {
            if let Some(id) = job.name.as_deref().and_then(|id| self.pytest_id(id)) {
                job.group = group_by.map(|by| group::of_listed(&id, by).unwrap_or(&id).to_owned());
                job.name = Some(id);
            }
            if let Some(class) = &mut job.group {
                class.truncate(self.class_that_runs(class).len());
            }
        }
        if !self.has_bare_names {
            return;
        }
        // Beside a job `build`, `docs.build` is another job.
        let exact: HashSet<String> = recording
            .jobs
            .iter()
            .filter_map(key)
            .filter(|key| self.names.contains(*key))
            .map(str::to_owned)
            .collect();
        for job in &mut recording.jobs {
            let selector =
                key(job).filter(|key| !exact.contains(*key)).and_then(|key| self.selector(key));
            if let Some(name) = selector.filter(|name| !exact.contains(*name)) {
                job.group = Some(name.clone());
            }
        }
    }

    /// The right id, if it is not the recorded one. A report has dots both between folders and
    /// between classes, so its reader had to guess where the file is.
    fn pytest_id(&self, recorded: &str) -> Option<String> {
        if self.modules.is_empty() || self.names.contains(recorded) {
            return None;
        }
        let plain = without_xdist_group(recorded).filter(|_| !self.has_xdist_groups);
        let id = plain.unwrap_or(recorded);
        self.in_todays_module(id).filter(|moved| moved != recorded).or(plain.map(str::to_owned))
    }

    fn in_todays_module(&self, id: &str) -> Option<String> {
        let (path, rest) = id.split_once(".py::")?;
        let mut classname = dotted(path);
        if self.modules.get(&classname).is_some_and(|file| file.strip_suffix(".py") == Some(path)) {
            return None;
        }
        let start = rest.split('[').next()?.rfind("::").map_or(0, |end| end + "::".len());
        let (classes, test) = rest.split_at(start);
        classname.extend([".", &classes.replace("::", ".")]);
        classname.rmatch_indices('.').take(MAX_PARTS).find_map(|(end, _)| {
            let file = self.modules.get(&classname[..end])?;
            Some(format!("{file}{}{test}", classname[end..].replace('.', "::")))
        })
    }

    /// The JVM's `Outer$Inner` runs with `Outer`, unless the list names it too.
    fn class_that_runs<'a>(&self, class: &'a str) -> &'a str {
        let around =
            || std::iter::successors(Some(class), |class| outer_class(class)).take(MAX_PARTS);
        // A list without nested classes may spell the outermost in its own way.
        let outermost = || around().last().filter(|_| !self.has_nested_classes);
        around().find(|class| self.names.contains(*class)).or_else(outermost).unwrap_or(class)
    }

    /// The name without a package that ends this one. A runner takes it in every package.
    fn selector(&self, recorded: &str) -> Option<&String> {
        let qualified = recorded.split('(').next()?;
        let name = &recorded[qualified.rfind('.')? + 1..];
        self.names.get(name).filter(|name| is_bare(name))
    }
}

fn key(job: &Job) -> Option<&str> {
    job.group.as_deref().or(job.name.as_deref())
}

fn outer_class(class: &str) -> Option<&str> {
    let (outer, _) = class.rsplit_once('$')?;
    let is_identifier = class.chars().all(|c| c.is_alphanumeric() || "._$".contains(c));
    (is_identifier && outer.ends_with(char::is_alphanumeric)).then_some(outer)
}

fn is_bare(name: &str) -> bool {
    name.split('(').next().is_some_and(|name| !name.contains(['.', '/', ' ']))
}

fn dotted(path: &str) -> String {
    path.trim_start_matches("./").replace(['/', '\\'], ".")
}
