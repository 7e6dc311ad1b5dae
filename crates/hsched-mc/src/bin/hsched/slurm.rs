//! Submitting a batch to Slurm: job arrays of shards, and a merge that waits for them.

use std::io::Write;
use std::path::{self, Path};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::failure::bad_input;

/// Slurm's default MaxArraySize, for a script that is printed away from the cluster.
const USUAL_ARRAY_SIZE: usize = 1001;
const MOST_SHARDS: usize = 100_000;

pub struct Submission<'a> {
    pub spec: &'a Path,
    pub folder: &'a Path,
    pub shards: usize,
    pub threads: Option<usize>,
    /// The user's options, for every `sbatch`.
    pub options: &'a [String],
}

impl Submission<'_> {
    /// A shell script that submits everything.
    pub fn script(&self) -> Result<String> {
        self.check()?;
        let shards = self.shards;
        let [hsched, spec, folder, here] =
            [&std::env::current_exe()?, self.spec, self.folder, Path::new(".")].map(quoted_path);
        let (hsched, spec, folder, here) = (hsched?, spec?, folder?, here?);
        let options = self
            .options
            .iter()
            .map(|option| Ok(format!(" {}", quoted(option)?)))
            .collect::<Result<String>>()?;
        let threads = self.threads.map_or(String::new(), |threads| format!(" --threads {threads}"));
        // Slurm expands % in the path of a log, and takes a backslash there as a request not to.
        let logs =
            path::absolute(self.folder)?.join("logs").display().to_string().replace('%', "%%");
        let log = |name: &str| quoted(&format!("--output={logs}/{name}.log"));

        let mut script = format!(
            "#!/bin/sh\n# Submits {shards} shards of an hsched batch, and a merge that waits for them.\nset -eu\nmkdir -p {folder}/logs\narrays=\n"
        );
        let size = largest_array();
        for first in (1..=shards).step_by(size) {
            let last = shards.min(first + size - 1);
            let shard = format!(
                "cd {here} && exec {hsched} batch {spec} --out {folder}{threads} --shard $((SLURM_ARRAY_TASK_ID + {first}))/{shards}"
            );
            script += &format!(
                "job=$(sbatch --parsable --job-name=hsched {}{options} \\\n  --array=0-{} --wrap={})\narrays=$arrays:${{job%%;*}}\necho \"Submitted shards {first} to {last} as job ${{job%%;*}}.\"\n",
                log("shard-%A-%a")?,
                last - first,
                quoted(&shard)?
            );
        }
        // After a failed shard too, so that the merge's log names what is missing.
        script += &format!(
            "job=$(sbatch --parsable --job-name=hsched-merge {}{options} \\\n  --dependency=afterany$arrays --wrap={})\necho \"Submitted the merge as job ${{job%%;*}}.\"\n",
            log("merge-%j")?,
            quoted(&format!("exec {hsched} merge {folder}"))?
        );
        Ok(script)
    }

    fn check(&self) -> Result<()> {
        if self.shards > MOST_SHARDS {
            return Err(bad_input(format!(
                "--slurm is past the limit of {MOST_SHARDS} shards; use fewer"
            )));
        }
        if self.spec == "-" {
            return Err(bad_input(
                "--slurm needs the batch in a file that every node can read, not on standard input",
            ));
        }
        if path::absolute(self.folder)?.to_string_lossy().contains('\\') {
            return Err(bad_input(
                "Slurm cannot write logs to a path with a backslash; give another --out",
            ));
        }
        match self
            .options
            .iter()
            .find(|option| ["--array", "--wrap", "-a"].iter().any(|own| option.starts_with(own)))
        {
            Some(option) => Err(bad_input(format!(
                "hsched sets sbatch's {option} itself; leave it out, and give the number of shards with --slurm"
            ))),
            None => Ok(()),
        }
    }
}

/// Checks that there is a Slurm to submit to.
pub fn require_sbatch() -> Result<()> {
    let found = Command::new("sbatch").arg("--version").output();
    found.map(drop).context(
        "cannot run sbatch; submit from a Slurm login node, or get the script with --print-script",
    )
}

pub fn submit(script: &str) -> Result<()> {
    let mut shell = Command::new("sh").stdin(Stdio::piped()).spawn().context("cannot start sh")?;
    // In braces the shell reads the whole script first, so no command in it can eat the rest.
    shell
        .stdin
        .take()
        .context("cannot reach sh")?
        .write_all(format!("{{\n{script}}}\n").as_bytes())?;
    ensure!(
        shell.wait()?.success(),
        "sbatch refused a job; mend its options and run the same command again"
    );
    Ok(())
}

/// The most tasks that this cluster takes in one array.
fn largest_array() -> usize {
    let config = Command::new("scontrol")
        .args(["show", "config"])
        .output()
        .map(|output| output.stdout)
        .unwrap_or_default();
    array_limit(&String::from_utf8_lossy(&config))
}

fn array_limit(config: &str) -> usize {
    let setting = |name: &str| {
        let value = config.split_once(name)?.1.trim_start_matches([' ', '=']);
        value.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    setting("MaxArraySize")
        .unwrap_or(USUAL_ARRAY_SIZE)
        .min(setting("max_array_tasks").unwrap_or(usize::MAX))
        .max(1)
}

fn quoted(word: &str) -> Result<String> {
    Ok(shlex::try_quote(word)?.into_owned())
}

fn quoted_path(path: &Path) -> Result<String> {
    let absolute = path::absolute(path)?;
    quoted(absolute.to_str().ok_or_else(|| {
        bad_input(format!("{} is not UTF-8, which --slurm needs; rename it", absolute.display()))
    })?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_array_limit_is_the_lower_of_slurms_two() {
        assert_eq!(array_limit(""), 1001);
        assert_eq!(array_limit("MaxArraySize            = 40000\nMaxJobCount = 7"), 40000);
        assert_eq!(
            array_limit(
                "MaxArraySize = 40000\nSchedulerParameters = bf_continue,max_array_tasks=500,x"
            ),
            500
        );
    }
}
