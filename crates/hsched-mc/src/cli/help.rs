//! What the help says beside the flags.

use crate::request::Command;

pub(super) const ABOUT: &str = "How many machines, or which ones, should I get before I know how long the jobs will take, and how do I then schedule the jobs?";

pub(super) const EXAMPLES: &str = "Examples:
  hsched plan --history runs/*.xml --machine-cost 5
  hsched plan --history runs/* --names tests.txt --machine-cost 5 --shards shards
  hsched audit reports --names tests.txt
  hsched record reports --history runs
  hsched backtest --history runs/*.xml --machines 4
  hsched estimate --dist exp:10 --jobs 200 --machines 8 --machine-cost 20
  hsched compare --dist int:1,6 --jobs 8 --machine-cost 1.5
  hsched schedule .test_durations --machines 4
  hsched batch grid.toml --out results

Exit status: 0 on success, 2 on bad usage or input, 1 on any other failure.";

const PLAN: &str = "Examples:
  Size the next run of a test suite, where a runner is worth 5 seconds of waiting:
    hsched plan --history runs/*.xml --machine-cost 5
  The same in money, with a shared queue:
    hsched plan --history runs/*.xml --machine-rate 0.0001 --startup 45s --delay-cost 0.002 \\
      --rule lept
  In CI, size the fleet and split today's tests in one step; runner K then runs shards/K.txt:
    pytest --hsched-names tests.txt
    hsched plan --history runs/* --names tests.txt --machine-cost 5 --shards shards
  The machines for tomorrow's batch, from a cluster's log:
    hsched plan --history sacct.txt --runs-by day --deadline 6h
  For a table with one possible run a row:
    hsched plan --scenarios runs.csv --machine-cost 5
  The cheapest machines that finish 500 jobs in two hours, 19 times in 20:
    hsched plan --dist lognormal:60,90 --jobs 500 --catalog machines.csv --deadline 2h \\
      --service-level 0.95";

const ESTIMATE: &str = "Without a fleet, estimate takes the paper's: m^LB, or M^G from a catalog.

Examples:
  hsched estimate --dist exp:1 --jobs 1000 --machine-cost 1 --rule list --precision 0.0001
  hsched estimate --history runs/*.xml --machines 8 --deadline 20m
  hsched estimate --dist gamma:2,30 --jobs 100 --catalog machines.csv --fleet large,small,small";

const COMPARE: &str = "A finite law with few scenarios is summed exactly. Otherwise optimal schedules are sampled. Past
about 48 real-valued jobs or 100 of finitely many lengths, the optimum is given as a bracket.

Examples:
  hsched compare --dist int:1,6 --jobs 8 --machine-cost 1.5
  hsched compare --dist exp:1 --jobs 12 --machine-cost 1
  hsched compare --dist discrete:2=0.7,9=0.3 --jobs 7 --machine-cost 1 --due 10 --rent-cost 1.8";

const SCHEDULE: &str = "A job that several files record takes the mean of its times. With --catalog, the machines are all of
it, or those of --fleet.

In CI, split once with --shards and hand each runner its file. Runners that each work out the split
with --only lose jobs if their files differ at all, so give them --expect.

Examples:
  hsched schedule times.csv --machines 4
  hsched schedule times.csv --speeds 1,1,2.5 --time-limit 10 --json
  A shared queue for the next run, longest expected first:
    hsched schedule --history runs/*.xml --queue > queue.txt
    test -s queue.txt
    parallel -j 4 ./run-test < queue.txt
  Today's tests on 4 runners, evenly while the folder runs is empty; runner K runs shards/K.txt:
    pytest --hsched-names tests.txt
    hsched schedule --history runs/* --names tests.txt --machines 4 --shards shards";

const BACKTEST: &str = "Each run is forecast from the runs before it and the names of its jobs, and then set beside its real
times. A right forecast's 90th percentile is passed in about one run in ten. With --deadline and the
flags of plan, each run gets the fleet that plan would have chosen for it.

Examples:
  hsched backtest --history runs/*.xml --machines 4
  hsched backtest --history sacct.txt --runs-by day --deadline 6h
  hsched backtest --history runs/* --machines 8 --window 10 --rule lept --report backtest.html";

/// A command's question, and what follows its flags.
pub(super) fn of(command: Command) -> (&'static str, &'static str) {
    match command {
        Command::Plan => (
            "Which machines should I get, what will it cost, and how far can that be from the optimum?",
            PLAN,
        ),
        Command::Estimate => ("What does this fleet cost in expectation?", ESTIMATE),
        Command::Compare => (
            "How does the paper's heuristic do against the exact optimum on a small problem?",
            COMPARE,
        ),
        Command::Schedule => ("Which job runs where, or in what order?", SCHEDULE),
        Command::Backtest => ("Would the forecasts have held on my own past runs?", BACKTEST),
    }
}
