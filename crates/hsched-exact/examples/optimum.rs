//! The exact cost of each promising fleet: `cargo run -p hsched-exact --example optimum`.

use hsched_core::{Problem, Rule, Workload};
use hsched_exact::Enumeration;

fn main() -> hsched_core::Result<()> {
    let workload = Workload::drawn("discrete:1=0.9,20=0.1".parse()?, "10".parse()?);
    let problem = Problem::identical(workload, 1.0)?;
    let scenarios = Enumeration::new(&problem)?;
    for (fleet, optimal) in scenarios.ranked_fleets()? {
        let listed = scenarios.expected(&fleet, Rule::List)?;
        println!(
            "{} machines: E z* = {:.4}, E z^LS = {:.4}",
            fleet.size(),
            optimal.cost,
            listed.cost
        );
    }
    Ok(())
}
