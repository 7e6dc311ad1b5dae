//! `data/paper.toml`, which explains each setting.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use hsched_core::{JobCount, Law};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    pub seed: u64,
    pub laws: Vec<String>,
    pub borderline_law: String,
    pub broken_law: String,
    pub trend: Trend,
    pub exact: Exact,
    pub catalog: Catalog,
    pub extensions: Extensions,
    /// The sizes in use.
    #[serde(rename = "full")]
    pub scale: Scale,
    quick: Scale,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Trend {
    pub from_jobs: usize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Exact {
    pub laws: Vec<String>,
    pub jobs: Vec<usize>,
    pub catalog_size: usize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Catalog {
    pub cost: [f64; 2],
    pub speed: [f64; 2],
    pub size_factor: f64,
    pub size_exponent: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Extensions {
    pub law: String,
    pub slow_due_exponent: f64,
    pub rent_markup: f64,
    pub periods: usize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Scale {
    pub machine_costs: Vec<f64>,
    pub jobs: Vec<usize>,
    pub path_jobs: usize,
    pub extension_jobs: Vec<usize>,
    pub root_due_factors: Vec<f64>,
    pub draws: u64,
    pub replications: [u64; 2],
    #[serde(default)]
    pub percentile_scenarios: u64,
    pub paths: u64,
    pub random_instances: u64,
}

impl Settings {
    pub fn read(path: &Path, quick: bool) -> Result<Self> {
        let read = || {
            let mut settings: Self = toml::from_str(&fs::read_to_string(path)?)?;
            if quick {
                std::mem::swap(&mut settings.scale, &mut settings.quick);
            }
            settings.check().map(|()| settings)
        };
        read().with_context(|| format!("in the settings {}", path.display()))
    }

    fn check(&self) -> Result<()> {
        let Self { scale, exact, catalog, .. } = self;
        let single = [&self.borderline_law, &self.broken_law, &self.extensions.law];
        for law in self.laws.iter().chain(&exact.laws).chain(single) {
            law.parse::<Law>().with_context(|| format!("the law {law:?}"))?;
        }
        for (key, sizes) in [("jobs", &scale.jobs), ("extension-jobs", &scale.extension_jobs)] {
            let fitted = sizes.iter().filter(|&&jobs| jobs >= self.trend.from_jobs).count();
            ensure!(
                fitted >= 2 && sizes.is_sorted_by(|a, b| a < b),
                "{key} must ascend, with two or more sizes from from-jobs on"
            );
        }
        for &jobs in scale
            .jobs
            .iter()
            .chain([&scale.path_jobs])
            .chain(&scale.extension_jobs)
            .chain(&exact.jobs)
        {
            ensure!(jobs > 0, "a number of jobs must be 1 or more");
            JobCount::fixed(jobs)?;
        }
        ensure!(scale.path_jobs > self.trend.from_jobs, "path-jobs must be above from-jobs");
        ensure!(
            catalog.size_exponent > 0.5,
            "size-exponent must be above 0.5, as Assumption B asks"
        );
        let counts = [
            scale.root_due_factors.len(),
            self.laws.len(),
            exact.laws.len(),
            exact.jobs.len(),
            exact.catalog_size,
            scale.machine_costs.len(),
            scale.paths as usize,
            scale.random_instances as usize,
        ];
        ensure!(
            !counts.contains(&0),
            "laws, root-due-factors, jobs, machine-costs, catalog-size, paths and random-instances must not be empty or zero"
        );
        ensure!(
            (2..=scale.replications[1]).contains(&scale.replications[0]),
            "replications must be [fewest, most], from 2 up"
        );
        ensure!(
            [catalog.cost, catalog.speed]
                .iter()
                .all(|[low, high]| 0.0 < *low && low <= high && high.is_finite()),
            "a catalog's cost and speed must be [low, high], above zero"
        );
        Ok(())
    }

    /// The machine cost that the charts show.
    pub fn first_cost(&self) -> f64 {
        self.scale.machine_costs[0]
    }

    pub fn replications(&self, jobs: usize) -> u64 {
        (self.scale.draws / jobs as u64)
            .clamp(self.scale.replications[0], self.scale.replications[1])
    }
}
