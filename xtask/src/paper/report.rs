//! The report's `README.md`.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::claim::Claim;
use super::figure::Figure;
use super::lab::HEAVY_TAIL_FACTOR;
use super::settings::Settings;
use crate::markdown;

const TITLE: &str = "# Evidence for Dempster et al. (1981)";

#[derive(Default)]
pub struct Findings {
    pub claims: Vec<Claim>,
    pub chapters: Vec<Chapter>,
}

pub struct Chapter {
    pub title: &'static str,
    pub text: String,
    pub figures: Vec<Figure>,
}

impl Findings {
    /// The names of the rows that failed.
    pub fn failed(&self) -> Vec<String> {
        self.claims.iter().filter(|claim| !claim.passed).map(|claim| claim.name.clone()).collect()
    }
}

/// Creates the folder, and makes sure that no other README is overwritten.
pub fn prepare(folder: &Path) -> Result<()> {
    let is_foreign =
        fs::read(folder.join("README.md")).is_ok_and(|text| !text.starts_with(TITLE.as_bytes()));
    ensure!(
        !is_foreign,
        "{} has a README.md that is not this report; give another --out",
        folder.display()
    );
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))
}

pub fn write(folder: &Path, findings: &Findings, settings: &Settings, quick: bool) -> Result<()> {
    let row = |claim: &Claim| {
        let verdict = if claim.passed {
            format!("✅ {}", claim.verdict)
        } else {
            "❌ **FAILED**".to_owned()
        };
        vec![
            format!("**{}**: {}", claim.name, claim.says),
            claim.measured.clone(),
            claim.criterion.clone(),
            verdict,
        ]
    };
    let table = markdown::table(
        &["claim", "measured", "criterion", "verdict"],
        findings.claims.iter().map(row),
    );
    let mut text = format!("{TITLE}\n\n{table}\n{}", method(settings, quick));
    for chapter in &findings.chapters {
        text += &format!("\n## {}\n\n{}\n", chapter.title, chapter.text);
        for figure in &chapter.figures {
            figure
                .write(folder)
                .with_context(|| format!("cannot write the chart {}", figure.name))?;
            text += &format!(
                "\n![{}]({name}.svg)\n\n{} [Data]({name}.csv).\n",
                figure.title,
                figure.caption,
                name = figure.name
            );
        }
    }
    fs::write(folder.join("README.md"), text)
        .with_context(|| format!("cannot write to {}", folder.display()))
}

fn method(settings: &Settings, quick: bool) -> String {
    let Settings { seed, scale, .. } = settings;
    format!(
        "## Method

`cargo xtask reproduce-paper{}` wrote this, with seed {seed} and the settings in `data/paper.toml`.
The paper is Dempster, Fisher, Jansen, Lageweg, Lenstra and Rinnooy Kan, *Analysis of heuristics for
stochastic programming: results for hierarchical scheduling problems*, report BW 142/81.

- Simulation cannot prove a limit. Such a row fits a power of n to the distance from the limit, over
  the sizes from {} on, and says \"consistent\" if it falls fast enough.
- An **exact** ratio comes from enumerating every scenario and every fleet.
- A **bracketed** ratio divides the heuristic's 95% interval by limits on the optimum over every
  fleet: proven bounds below, and the best schedules found above. Bars in the charts show both together.
- Where a row needs m\\* or M\\* itself, the fleet that `plan` chose stands for it.
- \"In probability\" is measured by the distance that 95% of the scenarios stay within.
- A point has from {} to {} replications, and {HEAVY_TAIL_FACTOR} times as many without a variance.
  Machine costs c: {:?}. Laws: {}.
",
        if quick { " --quick" } else { "" },
        settings.trend.from_jobs,
        scale.replications[0],
        scale.replications[1],
        scale.machine_costs,
        settings.laws.iter().map(|law| format!("`{law}`")).collect::<Vec<_>>().join(", "),
    )
}
