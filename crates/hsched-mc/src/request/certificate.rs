//! `schedule --certificate`: the file, and what to say about it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use hsched_core::Times;
use hsched_exact::{Budget, Certificate, certify};
use serde::Serialize;

use super::{RequestError, Result, Timetable};
use crate::render::text::{percent, printable, significant};

/// Enough of a file to tell who wrote it, even if it has been indented since.
const OPENING_BYTES: u64 = 256;

/// Where a certificate will go.
#[derive(Debug, Clone)]
pub(super) struct CertificateFile(PathBuf);

/// What the certificate that was written shows. Its times leave out the start-up.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Certified {
    lower_bound: f64,
    makespan: f64,
    optimal: bool,
    #[serde(skip)]
    pub(crate) summary: String,
    #[serde(skip)]
    pub(super) warnings: Vec<String>,
}

impl CertificateFile {
    /// Refuses, before any work is done, a path that holds something else or has no folder.
    pub(super) fn new(path: &Path) -> Result<Self> {
        let file = Self(path.to_owned());
        file.check().map(|()| file)
    }

    fn check(&self) -> Result<()> {
        let Self(path) = self;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let fault = if path == "-" {
            "standard output has the schedule; name a file".to_owned()
        } else if path.is_dir() {
            "that is a folder; name a file in it".to_owned()
        } else if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
            format!("there is no folder {}; create it first", folder.display())
        } else if path.is_file() && !is_replaceable(path).map_err(|error| self.failed(&error))? {
            "that file is not a certificate that hsched wrote; remove it, or give another name"
                .to_owned()
        } else {
            return Ok(());
        };
        Err(self.refused(&fault))
    }

    /// Proves the timetable's lower bound, with each slot as a machine.
    pub(super) fn write(&self, timetable: &Timetable, budget: Budget) -> Result<Certified> {
        let Timetable { jobs, speeds, startup, optimal, lower_bound, .. } =
            timetable.by_slot.as_deref().unwrap_or(timetable);
        let (times, assignment): (Vec<f64>, Vec<usize>) =
            jobs.iter().map(|job| (job.time, job.machine - 1)).unzip();
        let claim = if *optimal { f64::INFINITY } else { lower_bound - startup };
        let certificate = certify(Times::new(&times)?, speeds, &assignment, claim, budget)?;
        // The search took a while, and something else may have the name by now.
        self.check()?;
        fs::write(&self.0, &certificate.json).map_err(|error| self.failed(&error))?;
        Ok(self.described(certificate, claim, timetable))
    }

    fn described(&self, certificate: Certificate, claim: f64, timetable: &Timetable) -> Certified {
        let Certificate { lower_bound, makespan, optimal, complete, too_large, .. } = certificate;
        let file = printable(&self.0.to_string_lossy()).into_owned();
        let time = |time| significant(time, 12) + if timetable.units.seconds { "s" } else { "" };
        let mut summary = match optimal {
            true => format!("{file} proves that {} is optimal", time(makespan)),
            false => format!("{file} proves that no schedule ends before {}", time(lower_bound)),
        };
        let terms = [
            (timetable.startup > 0.0, ", not counting the start-up"),
            (timetable.is_forecast, ", if each job takes its expected time"),
            (timetable.by_slot.is_some(), ", with each slot as a machine"),
        ];
        summary.extend(terms.into_iter().filter_map(|(applies, term)| applies.then_some(term)));
        summary += ". `hsched verify` checks it.";

        let claim = claim.min(makespan);
        let shortfall = (!complete).then(|| {
            format!(
                "{file} proves a lower bound of {}, which is {} below the solver's {}; a longer \
                 --time-limit may close that",
                time(lower_bound),
                percent(1.0 - lower_bound / claim),
                time(claim)
            )
        });
        let size = too_large.map(|why| format!("`hsched verify` will refuse {file}: {why}"));
        let warnings = shortfall.into_iter().chain(size).collect();
        Certified { lower_bound, makespan, optimal, summary, warnings }
    }

    fn failed(&self, error: &io::Error) -> RequestError {
        self.refused(&format!("cannot write it: {error}; give another path"))
    }

    fn refused(&self, fault: &str) -> RequestError {
        RequestError::bad_input(format!("--certificate {}: {fault}", self.0.display()))
            .of_setting("certificate")
    }
}

/// Whether the file is empty, or a certificate of an earlier run.
fn is_replaceable(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    File::open(path)?.take(OPENING_BYTES).read_to_end(&mut start)?;
    Ok(start.is_empty() || Certificate::begins(&start))
}
