//! Which doubts about the input stop a request: with `--strict` all, and with `--shards` those that
//! could lose a job. A build that fails records no run, so it could never mend its history.

use std::path::Path;

use super::{Inputs, Remark, Request, RequestError, Result, label};

impl Request {
    /// Runs `read`. If the request is strict, the warnings that it leaves become the error.
    pub(super) fn strictly<T>(
        &self,
        inputs: &mut Inputs,
        read: impl FnOnce(&mut Inputs) -> Result<T>,
    ) -> Result<T> {
        if !self.strict {
            return read(inputs);
        }
        let (result, remarks) = inputs.afresh(read);
        let mut warnings = Vec::new();
        for remark in remarks {
            match remark {
                Remark::Warning(warning) if result.is_ok() => warnings.push(warning),
                remark => inputs.remark(remark),
            }
        }
        if warnings.is_empty() {
            return result;
        }
        Err(RequestError::bad_input(format!(
            "{}\nWith --strict, a warning about the input is an error.",
            warnings.join("\n")
        )))
    }

    /// Warns if the files gave no jobs: every shard would be skipped, and the build would pass.
    pub(super) fn expect_jobs(&self, inputs: &mut Inputs, jobs: usize) {
        self.lack_of_jobs(inputs, jobs).into_iter().for_each(|warning| inputs.warn(warning));
    }

    /// With `--shards`, that is an error.
    pub(super) fn require_jobs(&self, inputs: &mut Inputs, jobs: usize) -> Result<()> {
        let fault = self.lack_of_jobs(inputs, jobs).filter(|_| inputs.is_for_shards);
        fault.map_or(Ok(()), |fault| Err(RequestError::bad_input(fault)))
    }

    fn lack_of_jobs(&self, inputs: &mut Inputs, jobs: usize) -> Option<String> {
        Some(match (&self.names, &self.times[..]) {
            _ if jobs > 0 => return None,
            (Some(names), _)
                if inputs.listing(names, self).is_ok_and(|list| list.0.is_from_plugin) =>
            {
                inputs.note(format!("{} says that pytest selected no test", label(names)));
                return None;
            }
            (Some(names), _) => format!(
                "{} has no names, so nothing would run; check the command that lists them",
                label(names)
            ),
            (None, []) => return None,
            (None, [file]) => format!("{} has no jobs; check the run that wrote it", label(file)),
            (None, [first, ..]) => format!(
                "{} and the other files have no jobs; check the runs that wrote them",
                label(first)
            ),
        })
    }
}

impl Inputs {
    /// A note on how jobs were counted. It asks nothing of the user, so a build's log is spared it.
    pub(super) fn count(&mut self, note: String) {
        if !self.is_for_shards {
            self.note(note);
        }
    }

    /// For a doubt about the files that say which jobs there are.
    pub(super) fn refuse_loss(&self, doubt: &str) -> Result<()> {
        if !self.is_for_shards {
            return Ok(());
        }
        Err(RequestError::bad_input(format!(
            "{doubt}\nThe shards could then lack jobs. List today's with --names FILE, and they cannot."
        )))
    }

    /// What was read from `path`. With `--shards`, that is nothing if it cannot be used and only
    /// gives times.
    pub(super) fn unless_unusable<T: Default>(
        &mut self,
        read: Result<T>,
        path: &Path,
        gives_the_jobs: bool,
    ) -> Result<T> {
        match read {
            Err(error) if self.is_for_shards && !gives_the_jobs => {
                self.warn(format!("{} is left out: {error}", label(path)));
                Ok(T::default())
            }
            read => read,
        }
    }
}
