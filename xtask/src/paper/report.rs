//! The report's `README.md`.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::claim::{Check, Claim, Kind, Trial, Verdict};
use super::figure::Figure;
use super::lab::HEAVY_TAIL_FACTOR;
use super::settings::Settings;
use crate::markdown;

const TITLE: &str = "# Evidence for Dempster et al. (1981)";

#[derive(Default)]
pub struct Findings {
    pub claims: Vec<Claim>,
    /// Sentences for the top of the report.
    pub highlights: Vec<String>,
    pub chapters: Vec<Chapter>,
}

pub struct Chapter {
    pub title: &'static str,
    pub text: String,
    pub figures: Vec<Figure>,
}

impl Findings {
    /// The names of the rows with this verdict.
    pub fn rows(&self, verdict: Verdict) -> Vec<&str> {
        let rows = self.claims.iter().filter(|claim| claim.verdict() == verdict);
        rows.map(|claim| claim.name.as_str()).collect()
    }

    /// How many rows hold, and which do not.
    pub fn tally(&self) -> String {
        let mut text =
            format!("{} of {} claims hold.", self.rows(Verdict::Holds).len(), self.claims.len());
        for (verdict, word) in [(Verdict::Inconclusive, "Inconclusive"), (Verdict::Fails, "Failed")]
        {
            let rows = self.rows(verdict);
            text += &format!(
                " {word}: {}.",
                if rows.is_empty() { "none".to_owned() } else { rows.join("; ") }
            );
        }
        text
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
    let mut text = format!("{TITLE}\n\n{}", summary(findings));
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
    text += &format!("\n{}\n{}", method(settings, quick), details(&findings.claims));
    fs::write(folder.join("README.md"), text)
        .with_context(|| format!("cannot write to {}", folder.display()))
}

fn label(verdict: Verdict) -> String {
    match verdict {
        Verdict::Holds => "✅ holds",
        Verdict::Inconclusive => "❔ inconclusive",
        Verdict::Fails => "❌ **fails**",
    }
    .to_owned()
}

/// The findings, and a short row for each claim.
fn summary(findings: &Findings) -> String {
    let mut text = format!("- **{}**\n", findings.tally());
    for highlight in &findings.highlights {
        text += &format!("- {highlight}\n");
    }
    text += "\nThe ratio is the heuristic's cost over the optimum's, and n is the number of jobs. Brackets are 95%\nlimits. *Inconclusive* means that the data cannot tell. Each name links to its checks.\n\nA *decoy* is a deliberately wrong method or value. A row holds only if the same criterion rejects it.\n";
    let of_limits = "Simulation cannot prove a limit. Here *holds* means that at every size the distance from it is within\nthe proof's error terms, which vanish. Where a proof gives no rate, the distance has to halve.";
    let groups = [
        (Kind::Finite, "Bounds and exact results", "These are checked case by case."),
        (Kind::Limit, "Limits", of_limits),
        (Kind::Counterexample, "Counterexamples", "Here *holds* means that the break was seen."),
    ];
    for (kind, title, meaning) in groups {
        let row = |claim: &Claim| {
            let link = format!("[{}](#{}): {}", claim.name, anchor(&claim.name), claim.says);
            let Trial { real, decoy_name, decoy } = &claim.evidence;
            let decoy = format!("{decoy_name}: {}", decoy.decisive().figure);
            vec![link, label(claim.verdict()), real.decisive().figure.clone(), decoy]
        };
        let rows = findings.claims.iter().filter(|claim| claim.kind == kind).map(row);
        text += &format!(
            "\n## {title}\n\n{meaning}\n\n{}",
            markdown::table(&["claim", "verdict", "figure", "decoy"], rows)
        );
    }
    text
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    heading.to_lowercase().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && c != '-', "")
}

fn details(claims: &[Claim]) -> String {
    let mut text = "## Each claim and its checks\n".to_owned();
    for claim in claims {
        let row = |check: &Check| {
            vec![check.measured.clone(), check.criterion.clone(), label(check.verdict)]
        };
        let Trial { real, decoy_name, decoy } = &claim.evidence;
        let decoy = vec![
            format!("**Decoy**, {decoy_name}: {}", decoy.decisive().measured),
            decoy.decisive().criterion.clone(),
            if claim.rejects_its_decoy() { "✅ rejected" } else { "❔ not rejected" }.to_owned(),
        ];
        let table = markdown::table(
            &["measured", "criterion", "verdict"],
            real.checks().iter().map(row).chain([decoy]),
        );
        text += &format!(
            "\n### {}\n\nClaim: {}.\n\n{table}",
            claim.name,
            claim.says.replace('*', "\\*")
        );
    }
    text
}

fn method(settings: &Settings, quick: bool) -> String {
    let Settings { seed, scale, .. } = settings;
    format!(
        "## Method

`cargo xtask reproduce-paper{}` wrote this, with seed {seed} and the settings in `data/paper.toml`.
The paper is Dempster, Fisher, Jansen, Lageweg, Lenstra and Rinnooy Kan, *Analysis of heuristics for
stochastic programming: results for hierarchical scheduling problems*, report BW 142/81.

| verdict | when |
| --- | --- |
| holds | In every check, all of the 95% interval meets the criterion, and the decoy fails a check. |
| fails | In some check, none of an interval twice as wide meets it. That is about four standard errors, so that hundreds of checks together seldom fail by chance. Only this verdict fails the command. |
| inconclusive | Neither. More replications or larger sizes may decide it. |

- Limits are judged from n = {} on. The *drift* is the total work's distance from its mean, as time on
  the fleets. Where the error terms are still large, as with a heavy tail, a decoy passes too: its row
  counts the series that can tell.
- List scheduling ends by P/m + p_max, so Theorem 1's error term holds with a due date or rent too.
- No proof gives the rate or the constants of Lemmas 1 and 6, the closing bound, several periods or a
  stall. A miss there is inconclusive.
- A power of n is a least-squares fit on logarithms, between the steepest and the flattest fit to any
  values within the points' limits. It describes these sizes, and is not the asymptotic rate.
- The limits of a percentile or a median are order statistics, which hold for every law.
- An **exact** ratio comes from enumerating every scenario and every fleet.
- A **bracketed** ratio divides the heuristic's 95% interval by limits on the optimum over every
  fleet: proven bounds below, and the best schedules found above. Bars in the charts show both together.
- In single scenarios, the fleet that `plan` chose stands for m\\* or M\\*. Lemmas 3 and 6 use the range
  of total speeds whose relaxed cost is within that fleet's cost, which holds the optimal one.
  It is only a bound, so it cannot fail a claim.
- \"In probability\" is measured by the distance that 95% of the scenarios stay within.
- A point has from {} to {} replications, and {HEAVY_TAIL_FACTOR} times as many without a variance.
  A percentile has at least {} scenarios.
  Machine costs c: {:?}. Laws: {}.
",
        if quick { " --quick" } else { "" },
        settings.trend.from_jobs,
        scale.replications[0],
        scale.replications[1],
        scale.percentile_scenarios.max(scale.replications[0]),
        scale.machine_costs,
        settings.laws.iter().map(|law| format!("`{law}`")).collect::<Vec<_>>().join(", "),
    )
}
