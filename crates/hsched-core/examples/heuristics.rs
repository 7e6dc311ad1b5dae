//! Both stages of the paper on a small catalog: `cargo run -p hsched-core --example heuristics`.

use hsched_core::{Catalog, Machine, Problem, Times, Workload, acquire, guarantee, schedule};

fn main() -> hsched_core::Result<()> {
    let offers = [("old", 1.0, 1.0), ("new", 2.5, 2.0), ("huge", 9.0, 4.0)];
    let machines = offers.map(|(name, cost, speed)| Machine::new(name, cost, speed));
    let catalog = Catalog::new(machines.into_iter().collect::<Result<_, _>>()?)?;
    let problem = Problem::uniform(Workload::drawn("int:1,7".parse()?, "7".parse()?), catalog)?;

    let fleet = acquire::heuristic(&problem)?;
    println!(
        "M^G is {:?}; Theorem 5 gives {:.2?}",
        problem.names(&fleet),
        guarantee::ratio(&problem)
    );

    let times = Times::new(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])?;
    println!("list scheduling ends at {}", schedule::list(times, fleet.machines()).makespan());
    println!("LPT ends at {}", schedule::lpt(times, fleet.machines()).makespan());
    Ok(())
}
