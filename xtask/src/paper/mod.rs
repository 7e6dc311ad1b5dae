//! `cargo xtask reproduce-paper`: evidence for each claim of Dempster et al. (1981).

mod claim;
mod criteria;
mod extensions;
mod figure;
mod heuristics;
mod identical;
mod lab;
mod limits;
mod longest_job;
mod open_questions;
mod optimal_speed;
mod paths;
mod report;
mod scale;
mod settings;
mod small_cases;
mod uniform;
mod value;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use self::claim::Verdict;
use self::lab::Lab;
use self::report::Findings;
use self::settings::Settings;

#[derive(clap::Args)]
pub struct Args {
    /// The folder for the report, its charts and their data
    #[arg(long, value_name = "DIR", default_value = "target/paper")]
    out: PathBuf,
    /// Use the smaller sizes, which take under a minute
    #[arg(long)]
    quick: bool,
    /// The experiments' settings [default: data/paper.toml]
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
    /// A seed in place of the one in the settings
    #[arg(long)]
    seed: Option<u64>,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut settings = Settings::read(
            &self.settings.unwrap_or_else(|| crate::root().join("data/paper.toml")),
            self.quick,
        )?;
        settings.seed = self.seed.unwrap_or(settings.seed);
        report::prepare(&self.out)?;
        let style = ProgressStyle::with_template("{msg:34} {wide_bar} {percent:>3}% {elapsed:>4}")?;
        let lab = Lab { settings, bar: ProgressBar::new(1).with_style(style) };
        let findings = investigate(&lab)?;
        lab.bar.finish_and_clear();
        report::write(&self.out, &findings, &lab.settings, self.quick)?;
        println!("{} See {}", findings.tally(), self.out.join("README.md").display());
        let failed = findings.rows(Verdict::Fails);
        ensure!(failed.is_empty(), "these rows failed: {}", failed.join("; "));
        Ok(())
    }
}

fn investigate(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    small_cases::figure_1(&mut findings)?;
    let curves = identical::investigate(lab, &mut findings)?;
    paths::investigate(lab, &mut findings)?;
    uniform::investigate(lab, &mut findings)?;
    extensions::investigate(lab, &mut findings)?;
    limits::investigate(lab, &curves, &mut findings)?;
    open_questions::investigate(lab, &curves, &mut findings)?;
    Ok(findings)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The quick settings, cut to one law.
    fn lab(law: &str) -> Lab {
        let mut settings = Settings::read(&crate::root().join("data/paper.toml"), true).unwrap();
        (settings.laws, settings.exact.jobs) = (vec![law.into()], vec![3, 6]);
        (settings.scale.jobs, settings.scale.path_jobs) = (vec![100, 10_000], 10_000);
        (settings.scale.random_instances, settings.scale.draws) = (40, 0);
        Lab { settings, bar: ProgressBar::hidden() }
    }

    #[test]
    fn every_row_holds_and_rejects_its_decoy() {
        let mut lab = lab("uniform:0,2");
        // Bounded times have the smallest error terms, so a decoy leaves them soonest.
        lab.settings.extensions.law = "uniform:0,2".into();
        lab.settings.scale.extension_jobs = vec![100, 1000];
        let findings = investigate(&lab).unwrap();
        for claim in &findings.claims {
            assert!(claim.rejects_its_decoy(), "{}", claim.name);
            assert_eq!(claim.verdict(), Verdict::Holds, "{}", claim.name);
        }
    }

    #[test]
    fn limits_that_are_too_slow_to_see_are_inconclusive() {
        let mut lab = lab("pareto:2.2,1");
        lab.settings.scale.jobs = vec![100, 1000];
        let mut findings = Findings::default();
        let curves = identical::investigate(&lab, &mut findings).unwrap();
        limits::investigate(&lab, &curves, &mut findings).unwrap();
        let open = findings.rows(Verdict::Inconclusive);
        assert!(open.contains(&"Lemma 1") && open.contains(&"Theorem 2"), "{}", findings.tally());
        assert!(findings.rows(Verdict::Fails).is_empty(), "{}", findings.tally());
    }
}
