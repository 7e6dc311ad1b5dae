//! `hsched record`: keeps the folder of past runs that `--history` reads.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use hsched_core::formats::{self, GroupBy, ReadOptions, Recording, Series};

use super::output;
use super::run_folder::{self, Contents};
use crate::render::text::counted;
use crate::request::{Inputs, RequestError, label, value};

#[derive(clap::Args)]
#[command(
    after_help = "A run is named for its start, so builds that overtake each other stay in order. The same reports are
kept once, however often they are recorded. Only runs that record wrote are ever removed.

Example:
  hsched record reports --history history
  hsched plan --history history/* --names tests.txt --machine-cost 5 --shards shards"
)]
pub(super) struct Args {
    /// The run: a report, a folder or archive of its shards' reports, or - for standard input
    #[arg(value_name = "RUN")]
    run: PathBuf,
    /// The folder of past runs; it is created if need be
    #[arg(long, value_name = "DIR")]
    history: PathBuf,
    /// How many of the latest runs to keep
    #[arg(long, value_name = "N", default_value = "20", value_parser = value::count)]
    keep: usize,
}

/// The runs that hsched wrote, oldest first.
type Runs = Vec<(PathBuf, Contents)>;

impl Args {
    pub(super) fn run(&self) -> Result<()> {
        let (name, history) = (label(&self.run), &self.history);
        // A pipe can be read only once.
        let bytes = (!self.is_folder()).then(|| Inputs::default().bytes(&self.run)).transpose()?;
        let files = match &bytes {
            Some(bytes) => formats::read_bytes(&name, bytes, &options()),
            None => formats::read_path(&self.run, &options()),
        };
        let files = files.map_err(RequestError::from)?;
        let jobs = count_jobs(&files);
        if jobs == 0 && files.iter().all(Recording::is_from_plugin) {
            output::tell(
                "note",
                &format!("{name} is of a build that selected no test, so it was not recorded"),
            );
            return Ok(());
        } else if jobs == 0 {
            return Err(refused(&self.run, "has no jobs; check the step that writes the reports"));
        }
        self.create_history()?;

        let cannot_write = || format!("cannot write to {}", history.display());
        let aside = run_folder::aside_in(history).with_context(cannot_write)?;
        let copy = aside.path().join("run");
        match &bytes {
            Some(bytes) => self.store_file(bytes, jobs, &copy),
            None => self.copy_reports(&copy),
        }
        .with_context(cannot_write)?;
        let contents = run_folder::mark(&copy).with_context(cannot_write)?;

        let mut runs = self.own_runs()?;
        let now = || SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64();
        let started = self.check(files, runs.last().map(|run| &*run.0));
        let millis = (1e3 * started.unwrap_or_else(now)).round() as i64;
        if let Some(place) =
            self.add(&copy, contents, millis, &mut runs).with_context(cannot_write)?
        {
            output::tell(
                "note",
                &format!("recorded {} as {}", counted(jobs, "job"), place.display()),
            );
        }
        for (old, _) in &runs[..runs.len().saturating_sub(self.keep)] {
            run_folder::remove(old, history)
                .with_context(|| format!("cannot remove {}", old.display()))?;
            output::tell(
                "note",
                &format!(
                    "removed {}, to keep the latest {}",
                    old.display(),
                    counted(self.keep, "run")
                ),
            );
        }
        Ok(())
    }

    fn is_folder(&self) -> bool {
        self.run != Path::new("-") && self.run.is_dir()
    }

    fn create_history(&self) -> Result<()> {
        let history = &self.history;
        if history.exists() && !history.is_dir() {
            return Err(refused(history, "is a file; give --history a folder"));
        }
        fs::create_dir_all(history)
            .with_context(|| format!("cannot create {}", history.display()))?;
        if self.is_folder() && fs::canonicalize(history)?.starts_with(fs::canonicalize(&self.run)?)
        {
            return Err(refused(
                &self.run,
                "holds the history too; give the reports a folder of their own",
            ));
        }
        Ok(())
    }

    /// Screenshots and the like stay behind.
    fn copy_reports(&self, folder: &Path) -> Result<()> {
        for report in formats::reports_in(&self.run, usize::MAX, &options())? {
            let copy = folder.join(report.strip_prefix(&self.run)?);
            fs::create_dir_all(copy.parent().unwrap_or(folder))?;
            fs::copy(report, copy)?;
        }
        Ok(())
    }

    /// In a folder, a file is read only if its name allows it, so it may need another.
    fn store_file(&self, bytes: &[u8], jobs: usize, folder: &Path) -> Result<()> {
        let own =
            self.run.file_name().filter(|&name| name != "-").unwrap_or_default().to_string_lossy();
        fs::create_dir(folder)?;
        for name in [own.trim_start_matches('.'), "times", "times.csv"]
            .into_iter()
            .filter(|name| !name.is_empty())
        {
            fs::write(folder.join(name), bytes)?;
            if formats::read_path(folder, &options()).is_ok_and(|files| count_jobs(&files) == jobs)
            {
                return Ok(());
            }
            fs::remove_file(folder.join(name))?;
        }
        Err(refused(&self.run, "would not be read from a folder of runs; convert it to CSV"))
    }

    fn own_runs(&self) -> Result<Runs> {
        let folders = run_folder::all_in(&self.history)
            .with_context(|| format!("cannot read {}", self.history.display()))?;
        let own = |folder: PathBuf| {
            let Some(contents) = run_folder::own_contents(&folder) else {
                output::tell(
                    "warning",
                    &format!(
                        "{} is named like a run, but is not as record wrote it, so it is never removed; move it out of the history",
                        folder.display()
                    ),
                );
                return None;
            };
            Some((folder, contents))
        };
        Ok(folders.into_iter().filter_map(own).collect())
    }

    /// Warns of what is doubtful about the run, and returns its start.
    fn check(&self, files: Vec<Recording>, latest: Option<&Path>) -> Option<f64> {
        let before =
            latest.and_then(|run| formats::read_path(run, &options()).ok()).unwrap_or_default();
        let (name, mut series) = (label(&self.run), Series::default());
        if let Some(sign) = formats::sign_of_a_lost_shard(&files, &before) {
            output::tell(
                "warning",
                &format!(
                    "a shard's report seems to be missing from {name}: {sign}; `hsched audit` can tell"
                ),
            );
        }
        let run = series.push(name, files, 1);
        run.warnings.iter().for_each(|warning| output::tell("warning", warning));
        run.started
    }

    /// Moves the `copy` among the `runs` and returns its place, unless it has no business there.
    fn add(
        &self,
        copy: &Path,
        contents: Contents,
        millis: i64,
        runs: &mut Runs,
    ) -> Result<Option<PathBuf>> {
        let name = label(&self.run);
        if let Some((same, _)) = runs.iter().find(|run| run.1 == contents) {
            output::tell(
                "note",
                &format!("{name} is in the history already, as {}", same.display()),
            );
            return Ok(None);
        }
        // Another run may have the same start, as when both took a report from a cache. The same
        // run, recorded again with a late shard, has all of its earlier reports.
        let is_earlier_part =
            |place: &Path| runs.iter().any(|run| run.0 == place && run.1.is_subset(&contents));
        let mut places = (millis..).map(|millis| self.history.join(run_folder::name_for(millis)));
        let place =
            places.find(|place| place.symlink_metadata().is_err() || is_earlier_part(place));
        let place = place.expect("there is no end of names");
        if runs.iter().filter(|run| run.0 > place).count() >= self.keep {
            let kept = counted(self.keep, "run");
            output::tell(
                "warning",
                &format!(
                    "{name} is older than the latest {kept}, so it was left out; raise --keep to have it"
                ),
            );
            return Ok(None);
        }
        if is_earlier_part(&place) {
            fs::rename(&place, copy.with_file_name("replaced"))?;
            output::tell(
                "note",
                &format!("replaced {}, which had a part of this run", place.display()),
            );
            runs.retain(|run| run.0 != place);
        }
        fs::rename(copy, &place)?;
        runs.insert(runs.partition_point(|run| run.0 < place), (place.clone(), contents));
        Ok(Some(place))
    }
}

/// As a plan would read the run, so that no warning asks for a flag of the plan's.
fn options() -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.group_by, options.counts_startup) = (Some(GroupBy::Auto), true);
    options
}

fn count_jobs(files: &[Recording]) -> usize {
    files.iter().map(|file| file.jobs.len()).sum()
}

fn refused(path: &Path, why: &str) -> anyhow::Error {
    RequestError::bad_input(format!("{} {why}", label(path))).into()
}
