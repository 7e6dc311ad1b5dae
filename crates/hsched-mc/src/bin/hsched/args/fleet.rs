//! The flags that give a fleet.

use anyhow::{Context, Result};
use hsched_core::{Fleet, Problem};

use super::value;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "The fleet")]
#[group(multiple = false)]
pub struct FleetArgs {
    /// This many identical machines
    #[arg(long, value_name = "M", value_parser = value::count, conflicts_with = "catalog")]
    pub machines: Option<usize>,
    /// These machines of the catalog; repeat a name for each copy
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', requires = "catalog")]
    pub fleet: Vec<String>,
    /// One machine of each of these speeds
    #[arg(long, value_name = "S,…", value_delimiter = ',', value_parser = value::positive, conflicts_with = "catalog", allow_hyphen_values = true)]
    pub speeds: Vec<f64>,
}

impl FleetArgs {
    pub fn is_given(&self) -> bool {
        self.machines.is_some() || !self.fleet.is_empty() || !self.speeds.is_empty()
    }

    /// The fleet that the flags give, if any, in a problem that was built with their speeds.
    pub fn in_problem(&self, problem: &Problem) -> Result<Option<Fleet>> {
        let names: Vec<&str> = self.fleet.iter().map(|name| name.trim()).collect();
        Ok(match self.machines {
            Some(count) => Some(problem.fleet_of(count).context("--machines")?),
            None if !names.is_empty() => Some(problem.fleet_named(&names)?),
            None if !self.speeds.is_empty() => Some(problem.fleet_from(0..self.speeds.len())?),
            None => None,
        })
    }
}
