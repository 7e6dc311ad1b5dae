//! Reading the files that settings name.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::File;
use std::hash::Hash;
use std::io::{self, Read};
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hsched_core::formats::{
    self, GroupBy, History, MAX_FILE_BYTES, ReadError, ReadOptions, Recording, TestList,
    TodaysNames,
};
use hsched_core::{Catalog, PriceList, Workload};

use super::paths::{self, Source};
use super::provenance::InputFile;
use super::trail::{Remark, Trail};
use super::workload_key::WorkloadKey;
use super::{Command, Request, RequestError, Result};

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
    workloads: Known<WorkloadKey, NamedWorkload>,
    catalogs: Known<TableKey, Catalog>,
    price_lists: Known<TableKey, PriceList>,
    listings: Known<ListingKey, Result<Arc<Listing>>>,
    /// The files of times that did not say what unit they are in.
    unitless: HashSet<PathBuf>,
    /// Today's names as `--group-by auto` or their list's ties grouped them, for the jobs that were read last.
    pub(super) auto_names: Vec<String>,
    /// Whether the request at hand is for `--shards`.
    pub(super) is_for_shards: bool,
    /// Of the request at hand.
    trail: Trail,
    /// The remarks that are still to be taken, and all that any request has made.
    untold: Vec<Remark>,
    made: HashSet<Remark>,
}

/// What has been read already, each with the trail that reading it left.
type Known<Key, T> = HashMap<Key, (T, Trail)>;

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

    /// Runs `read` for a strict request, which tolerates nothing for the sake of shards, and returns
    /// the remarks that it would have made.
    pub(super) fn afresh<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (T, Vec<Remark>) {
        let outer = (mem::take(&mut self.untold), mem::take(&mut self.made));
        let is_for_shards = mem::take(&mut self.is_for_shards);
        let (result, trail) = self.traced(read);
        ((self.untold, self.made), self.is_for_shards) = (outer, is_for_shards);
        self.trail.files.extend(trail.files);
        (result, trail.remarks)
    }

    /// Runs `read`, and returns its trail in place of adding it to the request's.
    fn traced<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (T, Trail) {
        let outer = self.take_trail();
        let result = read(self);
        (result, mem::replace(&mut self.trail, outer))
    }

    /// What `key` stands for, read only the first time. Every time, the request gets its trail.
    fn once<Key: Clone + Eq + Hash, T: Clone>(
        &mut self,
        known: fn(&mut Self) -> &mut Known<Key, T>,
        key: Key,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (result, trail) = match known(self).get(&key).cloned() {
            Some((value, trail)) => (Ok(value), trail),
            None => self.traced(read),
        };
        if let Ok(value) = &result {
            known(self).entry(key).or_insert_with(|| (value.clone(), trail.clone()));
        }
        trail.remarks.into_iter().for_each(|remark| self.remark(remark));
        self.trail.files.extend(trail.files);
        result
    }

    /// Ends the request at hand.
    pub(super) fn take_trail(&mut self) -> Trail {
        mem::take(&mut self.trail)
    }

    /// The remarks since the last call, each once.
    pub fn take_remarks(&mut self) -> Vec<Remark> {
        mem::take(&mut self.untold)
    }

    /// Adds to those remarks the warnings that only the answer could give.
    #[cfg(feature = "cli")]
    pub(crate) fn hear(&mut self, answer: &super::Answer) {
        self.traced(|inputs| answer.warnings().iter().for_each(|text| inputs.warn(text.clone())));
    }

    pub(super) fn remark(&mut self, remark: Remark) {
        if self.made.insert(remark.clone()) {
            self.untold.push(remark.clone());
        }
        self.trail.remarks.push(remark);
    }

    pub(crate) fn note(&mut self, note: String) {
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
        self.folders.extend((path != given_as).then(|| given_as.clone()));
        self.folders.extend(path.is_dir().then(|| path.clone()));
        let bytes = self.read(path)?;
        let mut recordings = match self.given.get(path) {
            Some(jobs) => vec![formats::record_times(&label(path), jobs.clone(), &options)?],
            None if path.is_dir() => {
                // Those served only for the hash, and may be a gigabyte.
                drop(bytes);
                formats::read_path(path, &options)?
            }
            None => formats::read_bytes(&label(path), &bytes, &options)?,
        };
        if let Some(file) = self.trail.files.last_mut() {
            file.started = recordings.iter().filter_map(|one| Some(one.started? as i64)).min();
        }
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
        let (bytes, options) = (self.read(path)?, request.read_options());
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
        if let Some(weights) = &self.weights {
            let lines: String = weights.iter().map(|weight| format!("{weight}\n")).collect();
            self.trail.files.push(InputFile::new("<weights>".into(), lines.as_bytes()));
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
        known: fn(&mut Self) -> &mut Known<TableKey, T>,
    ) -> Result<T> {
        let mut options = request.read_options();
        // With a file of times too, `--sheet` is meant for that.
        options.sheet =
            options.sheet.filter(|_| request.times.is_empty() && request.scenarios.is_none());
        options.offers = request.offer_options()?;
        self.once(known, (path.to_owned(), options.clone()), |inputs| {
            let (offers, (notes, warnings)) = read(&label(path), &inputs.read(path)?, &options)?;
            warnings.into_iter().for_each(|warning| inputs.warn(warning));
            notes.into_iter().for_each(|note| inputs.note(note));
            Ok(offers)
        })
    }

    /// The workload that `key` describes, built only the first time.
    pub(super) fn workload(
        &mut self,
        key: WorkloadKey,
        build: impl FnOnce(&mut Self) -> Result<NamedWorkload>,
    ) -> Result<NamedWorkload> {
        self.once(|inputs| &mut inputs.workloads, key, build)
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
        let read = |inputs: &mut Self| {
            let list = TestList::read(&label(path), &inputs.read(path)?, &options)?;
            let todays = TodaysNames::new(&list.names);
            Ok(Arc::new((list, todays)))
        };
        // A fault is kept too, since a stream cannot be read again.
        self.once(|inputs| &mut inputs.listings, key, |inputs| Ok(read(inputs)))?
            .map_err(|error: RequestError| error.of_setting("names"))
    }

    /// The bytes of an input, which the request's provenance will name.
    fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        let bytes = self.bytes(path)?;
        self.trail.files.push(InputFile::new(path.display().to_string(), &bytes));
        Ok(bytes)
    }

    /// The bytes of a file, or those that stand for a folder or a pattern whose reports were read.
    pub(crate) fn bytes(&mut self, path: &Path) -> Result<Vec<u8>> {
        if let Some(bytes) = self.files.get(path) {
            return Ok(bytes.clone());
        }
        if let Some(jobs) = self.given.get(path) {
            let line = |(name, time): &(Option<String>, f64)| {
                format!("{}\t{time}\n", name.as_deref().unwrap_or_default())
            };
            return Ok(jobs.iter().map(line).collect::<String>().into());
        }
        if self.folders.contains(path) {
            return paths::bytes(path);
        }
        formats::check_size(path)?;
        let source: io::Result<Box<dyn Read>> = if path != "-" {
            File::open(path).map(|file| Box::new(file) as _)
        } else if mem::replace(&mut self.stdin_used, true) {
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
