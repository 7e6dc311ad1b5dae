//! A plan for heavy-tailed jobs: `cargo run --release -p hsched-mc --example plan`.

use hsched_core::{Problem, Rule, Workload};
use hsched_mc::{Sampling, plan};

fn main() -> hsched_core::Result<()> {
    let workload = Workload::drawn("lognormal:10,30".parse()?, "500".parse()?);
    let problem = Problem::identical(workload, 5.0)?;
    let plan = plan(&problem, Rule::Optimal, None, &Sampling::default(), &())?;
    for (who, choice) in [("recommended", &plan.recommended), ("the paper", &plan.heuristic)] {
        let cost = choice.cost;
        println!(
            "{who}: {} machines cost {:.1} ± {:.1}",
            choice.machines,
            cost.mean,
            cost.half_width()
        );
    }
    println!("the plan is within {:.2}% of the optimum", 100.0 * plan.gap);
    Ok(())
}
