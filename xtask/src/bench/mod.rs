//! `cargo xtask bench`: every figure of `docs/benchmarks.md`, measured side by side in one run.

mod batches;
mod command;
mod coverage;
mod estimates;
mod everyday;
mod extensive;
mod module;
mod needs;
mod plans;
mod python;
mod ratio;
mod readers;
mod solver;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use clap::ValueEnum;

use self::command::Hsched;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// List scheduling against Numba
    List,
    /// LPT and optimal schedules against NumPy and Numba
    Optimal,
    /// The time to a precision, with and without variance reduction
    Variance,
    /// How often 95% intervals hold a known value
    Coverage,
    /// The same for the ratio of compare
    Ratio,
    /// The public P||Cmax instances
    Pcmax,
    /// The sizes of certificates, and the time to make and to check them
    Certificates,
    /// Tiny instances against CP-SAT, and M^LB
    Small,
    /// Tables of scenarios against the extensive form in HiGHS
    Extensive,
    /// The time and memory of plan
    Plan,
    /// Jobs with needs: the queue against Numba, and plans from a real log
    Needs,
    /// Everyday questions on one thread
    Everyday,
    /// The time to a precision with few jobs
    #[value(alias = "replication")]
    Precision,
    /// Threads, memory and large grids
    Batch,
    /// A million jobs in each text format
    Readers,
    /// The Python module against the library and prtpy
    Python,
}

#[derive(clap::Args)]
pub struct Args {
    /// The parts to run [default: all]
    parts: Vec<Part>,
    /// The folder with pcmax/ and workloads/; what needs it is skipped without it
    #[arg(long, value_name = "DIR", default_value = "../shared")]
    shared: PathBuf,
    /// A Python with numba, ortools and highspy [default: python3 if it has them, else one set up in target/]
    #[arg(long, value_name = "PROGRAM")]
    python: Option<PathBuf>,
    /// Another hsched command, such as a release's, to time `everyday` and `precision` beside
    #[arg(long, value_name = "PROGRAM")]
    beside: Option<PathBuf>,
    /// The time limit for each public instance and each extensive form
    #[arg(long, default_value_t = 5.0)]
    seconds: f64,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let parts = if self.parts.is_empty() { Part::value_variants() } else { &self.parts };
        let needs_python = [Part::List, Part::Optimal, Part::Small, Part::Extensive, Part::Needs]
            .iter()
            .any(|part| parts.contains(part));
        let python = self.python.clone().or_else(|| needs_python.then(python::find).flatten());
        let shared = self.shared.is_dir().then_some(self.shared.as_path());
        println!("Hardware: {}.", hardware());
        for part in parts {
            let (title, text) = match part {
                Part::List => ("List scheduling", estimates::list_kernel(python.as_deref())?),
                Part::Optimal => {
                    ("LPT and optimal schedules", estimates::optimal(python.as_deref())?)
                }
                Part::Variance => ("Variance reduction", estimates::variance_reduction()?),
                Part::Coverage => ("Coverage", coverage::coverage()?),
                Part::Ratio => ("Coverage of the ratio", ratio::coverage(&Hsched::build()?)?),
                Part::Pcmax => (
                    "Public instances",
                    match shared {
                        Some(shared) => solver::pcmax(shared, self.seconds)?,
                        None => format!("Skipped: there is no {}.\n", self.shared.display()),
                    },
                ),
                Part::Certificates => ("Certificates", solver::certificates(shared)?),
                Part::Small => (
                    "Small instances",
                    format!(
                        "{}\n{}",
                        solver::small_instances(python.as_deref())?,
                        plans::relaxed_optimum()?
                    ),
                ),
                Part::Extensive => (
                    "The extensive form",
                    extensive::extensive_form(&Hsched::build()?, python.as_deref(), self.seconds)?,
                ),
                Part::Plan => ("Plans", plans::plans(&Hsched::build()?, shared)?),
                Part::Needs => (
                    "Jobs with needs",
                    match shared {
                        Some(shared) => needs::needs(&Hsched::build()?, python.as_deref(), shared)?,
                        None => format!("Skipped: there is no {}.\n", self.shared.display()),
                    },
                ),
                Part::Everyday => (
                    "Everyday questions",
                    everyday::questions(&Hsched::build()?, self.beside.as_deref(), shared)?,
                ),
                Part::Precision => (
                    "The time to a precision",
                    everyday::precision(&Hsched::build()?, self.beside.as_deref())?,
                ),
                Part::Batch => ("Batches", batches::batches(&Hsched::build()?)?),
                Part::Python => ("Python", module::module(python.as_deref())?),
                Part::Readers => ("Readers", readers::readers()?),
            };
            print!("\n## {title}\n\n{text}");
        }
        Ok(())
    }
}

fn hardware() -> String {
    let details = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = details
        .lines()
        .find_map(|line| line.strip_prefix("model name"))
        .map(|rest| rest.trim_start_matches([' ', '\t', ':']));
    format!(
        "{}, {} cores",
        model.unwrap_or(std::env::consts::ARCH),
        std::thread::available_parallelism().map_or(1, usize::from)
    )
}

/// The least of three timings, in seconds, with the last result.
fn best_of_three<T>(mut run: impl FnMut() -> Result<T>) -> Result<(f64, T)> {
    let mut once = || {
        let start = Instant::now();
        let result = run()?;
        anyhow::Ok((start.elapsed().as_secs_f64(), result))
    };
    let (first, second, third) = (once()?.0, once()?.0, once()?);
    Ok((first.min(second).min(third.0), third.1))
}
