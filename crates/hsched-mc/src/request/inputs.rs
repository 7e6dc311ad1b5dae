//! Reading the files that settings name.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hsched_core::formats::{
    self, GroupBy, History, MAX_FILE_BYTES, ReadError, ReadOptions, Recording, TestList,
    TodaysNames,
};
use hsched_core::{Catalog, PriceList, Workload};

use super::paths::{self, Source};
use super::workload_key::WorkloadKey;
use super::{Command, Request, RequestError, Result};

/// Something to tell the user about the input.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Remark {
    /// What was left out or assumed.
    Note(String),
    /// A reason to doubt that the input means what it seems to.
    Warning(String),
}

/// Reads files for any number of requests, each file once, and gathers the remarks about them.
#[derive(Debug, Default)]
pub struct Inputs {
    stdin_used: bool,
    /// Times in memory, which stand in for the files of these names.
    given: Arc<BTreeMap<PathBuf, GivenTimes>>,
    /// Contents in memory, likewise.
    files: Arc<BTreeMap<PathBuf, Vec<u8>>>,
    /// Weights for the rows of a table of scenarios that has none.
    weights: Option<Vec<f64>>,
    /// The scheduler that stands in for the setting `rule`.
    pub(crate) own_rule: Option<hsched_exact::AnyRule>,
    /// The folders and patterns whose reports were read.
    folders: HashSet<PathBuf>,
    workloads: HashMap<WorkloadKey, NamedWorkload>,
    catalogs: HashMap<TableKey, Catalog>,
    price_lists: HashMap<TableKey, PriceList>,
    listings: HashMap<ListingKey, Result<Arc<Listing>>>,
    /// The files of times that did not say what unit they are in.
    unitless: HashSet<PathBuf>,
    /// Today's names as `--group-by auto` or their list's ties grouped them, for the jobs that were read last.
    pub(super) auto_names: Vec<String>,
    /// Whether the request at hand is for `--shards`.
    pub(super) is_for_shards: bool,
    remarks: Vec<Remark>,
    made: HashSet<Remark>,
}

/// The names of recorded jobs, in the workload's order; empty for drawn jobs.
pub(crate) type JobNames = Arc<[String]>;

#[derive(Debug, Clone)]
pub(super) struct NamedWorkload {
    pub(super) workload: Workload,
    pub(super) names: JobNames,
    /// What the reports show each machine to spend outside its jobs.
    pub(super) overhead: f64,
}

/// The names of `--names`, in their order and as a means to correct the recorded ones.
type Listing = (TestList, TodaysNames);
/// Its file, and the options that it was read with.
type ListingKey = (PathBuf, Option<GroupBy>, Option<String>);
/// A table of machines, and the options that it was read with.
type TableKey = (PathBuf, ReadOptions);

/// Each job's name, if it has one, and its time.
pub(crate) type GivenTimes = Vec<(Option<String>, f64)>;
type OffersReader<T> = fn(
    &str,
    &[u8],
    &ReadOptions,
) -> std::result::Result<(T, (Vec<String>, Vec<String>)), ReadError>;

impl Request {
    pub(super) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.column.clone_from(&self.column);
        options.name_column.clone_from(&self.name_column);
        options.sheet.clone_from(&self.sheet);
        options.decimal = self.decimal;
        options.encoding.clone_from(&self.encoding);
        options.group_by = self.group_by;
        options.unit = self.unit;
        options.job_filters = self.jobs_where.clone();
        options.is_cut_into_runs = self.runs_by.is_some();
        options.counts_startup = self.startup.is_some() || !self.history.is_empty();
        options
    }
}

impl Inputs {
    #[cfg(feature = "python")]
    pub(crate) fn with_times(given: BTreeMap<PathBuf, GivenTimes>) -> Self {
        Self { given: given.into(), ..Self::default() }
    }

    /// With these contents in place of the files that have their names.
    #[doc(hidden)]
    pub fn with_files(self, files: BTreeMap<PathBuf, Vec<u8>>) -> Self {
        Self { files: files.into(), ..self }
    }

    #[cfg(feature = "python")]
    pub(crate) fn with_weights(self, weights: Option<Vec<f64>>) -> Self {
        Self { weights, ..self }
    }

    /// Runs `read` as if no file had been read yet, and returns the remarks that it makes.
    pub(super) fn afresh<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (T, Vec<Remark>) {
        let mut own =
            Self { given: self.given.clone(), files: self.files.clone(), ..Self::default() };
        let result = read(&mut own);
        self.folders.extend(own.folders);
        self.unitless.extend(own.unitless);
        (result, own.remarks)
    }

    /// The remarks since the last call, each once.
    pub fn take_remarks(&mut self) -> Vec<Remark> {
        std::mem::take(&mut self.remarks)
    }

    pub(super) fn remark(&mut self, remark: Remark) {
        if self.made.insert(remark.clone()) {
            self.remarks.push(remark);
        }
    }

    pub(super) fn note(&mut self, note: String) {
        self.remark(Remark::Note(note));
    }

    pub(super) fn warn(&mut self, warning: String) {
        self.remark(Remark::Warning(warning));
    }

    pub(super) fn recordings(
        &mut self,
        Source { path, given_as }: &Source,
        request: &Request,
    ) -> Result<Vec<Recording>> {
        let options = request.read_options();
        self.folders.extend((path != given_as || path.is_dir()).then(|| given_as.clone()));
        let mut recordings = match self.given.get(path) {
            Some(jobs) => vec![formats::record_times(&label(path), jobs.clone(), &options)?],
            None if path == "-" || self.files.contains_key(path) => {
                formats::read_bytes(&label(path), &self.bytes(path)?, &options)?
            }
            None => formats::read_path(path, &options)?,
        };
        if recordings.iter().any(|file| !file.in_seconds && !file.jobs.is_empty()) {
            self.unitless.insert(given_as.clone());
        }
        // A fault of the list is not this run's, and is told when the names themselves are needed.
        if let Some(Ok(listing)) = request.names.as_ref().map(|path| self.listing(path, request)) {
            listing.1.apply_to_run(&mut recordings, request.group_by);
        }
        Ok(recordings)
    }

    /// The jobs of `--times`.
    pub(super) fn times(&mut self, request: &Request) -> Result<History> {
        let (mut recordings, gives_the_jobs) = (Vec::new(), request.names.is_none());
        for source in request.times.iter().flat_map(|path| paths::sources(path)) {
            let read = self.recordings(&source, request).map_err(|error| error.of_setting("times"));
            recordings.extend(self.unless_unusable(read, &source.path, gives_the_jobs)?);
        }
        if let Some(doubt) = formats::doubt_empty_parts(&mut recordings).filter(|_| gives_the_jobs)
        {
            self.refuse_loss(&doubt)?;
        }
        let groups = request.regroup_recordings(self, &mut recordings)?;
        let mut history = History::combine(recordings, request.combine)?;
        if let Some(groups) = groups {
            history.names.iter_mut().for_each(|name| *name = groups.whole_name(name).to_owned());
        }
        history.notes.drain(..).for_each(|note| self.note(note));
        history.warnings.drain(..).for_each(|warning| self.warn(warning));
        if history.names.is_empty() && !request.jobs_where.is_empty() {
            return Err(RequestError::bad_input(
                "--jobs-where leaves no job; loosen it or drop it",
            ));
        }
        let is_of_several_runs = history.records.iter().any(|times| times.len() > 1);
        if is_of_several_runs && request.jobs.is_none() && request.command != Command::Compare {
            self.note("these runs are taken as equally likely pasts; to forecast the next one, with its drift and slow days, give them oldest first with --history".into());
        }
        Ok(history)
    }

    /// The jobs of `--scenarios`.
    pub(super) fn scenarios(&mut self, path: &Path, request: &Request) -> Result<NamedWorkload> {
        let (bytes, options) = (self.bytes(path)?, request.read_options());
        let table = formats::read_scenarios(&label(path), &bytes, &options)?;
        table.notes.into_iter().for_each(|note| self.note(note));
        table.warnings.into_iter().for_each(|warning| self.warn(warning));
        self.unitless.extend((!table.in_seconds).then(|| path.to_owned()));
        if let Some(weights) = &self.weights {
            let (label, count, rows) = (label(path), weights.len(), table.rows.len());
            if table.weights.is_some() {
                return Err(RequestError::bad_input(format!(
                    "{label} has a column of weights; leave out that or the keyword"
                )));
            } else if count != rows {
                return Err(RequestError::bad_input(format!(
                    "there are {count} weights for the {rows} rows of {label}; give one for each"
                )));
            }
        }
        let weights = self.weights.as_ref().or(table.weights.as_ref());
        let workload = Workload::scenarios(table.rows, weights.map(Vec::as_slice))?;
        Ok(NamedWorkload { workload, names: table.names.into(), overhead: 0.0 })
    }

    /// Whether the request's times are from files that say what unit they are in.
    pub(super) fn are_in_seconds(&self, request: &Request) -> bool {
        let mut paths = request.times.iter().chain(&request.history).chain(&request.scenarios);
        request.dist.is_none() && paths.all(|path| !self.unitless.contains(path))
    }

    pub(super) fn catalog(&mut self, path: &Path, request: &Request) -> Result<Catalog> {
        let read: OffersReader<_> = |label, bytes, options| {
            formats::read_catalog(label, bytes, options).map(|(all, notes)| (all, (notes, vec![])))
        };
        self.offers(path, request, read, |inputs| &mut inputs.catalogs)
            .map_err(|error| error.of_setting("catalog"))
    }

    pub(super) fn prices(&mut self, path: &Path, request: &Request) -> Result<PriceList> {
        self.offers(path, request, PriceList::read, |inputs| &mut inputs.price_lists)
            .map_err(|error| error.of_setting("prices"))
    }

    /// A table of machines, read only the first time.
    fn offers<T: Clone>(
        &mut self,
        path: &Path,
        request: &Request,
        read: OffersReader<T>,
        known: fn(&mut Self) -> &mut HashMap<TableKey, T>,
    ) -> Result<T> {
        let mut options = request.read_options();
        // With a file of times too, `--sheet` is meant for that.
        options.sheet =
            options.sheet.filter(|_| request.times.is_empty() && request.scenarios.is_none());
        options.offers = request.offer_options()?;
        let key = (path.to_owned(), options.clone());
        if !known(self).contains_key(&key) {
            let (offers, (notes, warnings)) = read(&label(path), &self.bytes(path)?, &options)?;
            warnings.into_iter().for_each(|warning| self.warn(warning));
            notes.into_iter().for_each(|note| self.note(note));
            known(self).insert(key.clone(), offers);
        }
        Ok(known(self)[&key].clone())
    }

    /// The workload that `key` describes, built only the first time.
    pub(super) fn workload(
        &mut self,
        key: WorkloadKey,
        build: impl FnOnce(&mut Self) -> Result<NamedWorkload>,
    ) -> Result<NamedWorkload> {
        if !self.workloads.contains_key(&key) {
            let workload = build(self)?;
            self.workloads.insert(key.clone(), workload);
        }
        Ok(self.workloads[&key].clone())
    }

    pub(super) fn names(&mut self, path: &Path, request: &Request) -> Result<Vec<String>> {
        let list = &self.listing(path, request)?.0;
        let is_regrouped = request.group_by == Some(GroupBy::Auto) || list.has_ties();
        Ok(if is_regrouped { &self.auto_names } else { &list.names }.clone())
    }

    /// A list of names, read only the first time. `--group-by auto` starts from its tests.
    pub(super) fn listing(&mut self, path: &Path, request: &Request) -> Result<Arc<Listing>> {
        let mut options = request.read_options();
        options.group_by = options.group_by.filter(|&by| by != GroupBy::Auto);
        let key = (path.to_owned(), options.group_by, options.encoding.clone());
        if !self.listings.contains_key(&key) {
            let bytes = match self.given.get(path) {
                Some(jobs) => Ok(jobs
                    .iter()
                    .flat_map(|job| &job.0)
                    .flat_map(|name| [name, "\n"])
                    .collect::<String>()
                    .into()),
                None => self.bytes(path),
            };
            let listing = bytes.and_then(|bytes| {
                let list = TestList::read(&label(path), &bytes, &options)?;
                let todays = TodaysNames::new(&list.names);
                Ok(Arc::new((list, todays)))
            });
            self.listings.insert(key.clone(), listing.map_err(|error| error.of_setting("names")));
        }
        self.listings[&key].clone()
    }

    /// The bytes of a file, or those that stand for a folder or a pattern whose reports were read.
    pub(crate) fn bytes(&mut self, path: &Path) -> Result<Vec<u8>> {
        if let Some(bytes) = self.files.get(path) {
            return Ok(bytes.clone());
        }
        if self.folders.contains(path) {
            return paths::bytes(path);
        }
        formats::check_size(path)?;
        let source: io::Result<Box<dyn Read>> = if path != "-" {
            File::open(path).map(|file| Box::new(file) as _)
        } else if std::mem::replace(&mut self.stdin_used, true) {
            return Err(RequestError::bad_input(
                "standard input (-) can be read only once; give the other input as a file",
            ));
        } else {
            Ok(Box::new(io::stdin()))
        };
        // One byte past the limit is enough for the readers to refuse an endless stream.
        let mut bytes = Vec::new();
        let read = source
            .and_then(|source| source.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes));
        let fault = match read {
            Ok(_) => return Ok(bytes),
            Err(_) if path.is_dir() => {
                format!("{} is a folder; name the file in it", label(path))
            }
            Err(error) => format!("cannot read {}: {error}; check the path", label(path)),
        };
        Err(RequestError::bad_input(fault))
    }
}

/// What a file is called in messages.
pub(crate) fn label(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}
