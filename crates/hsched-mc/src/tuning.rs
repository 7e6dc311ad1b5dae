//! Every value that planning is tuned by, with its reason. None of them makes a bound true or
//! false: they decide where work goes. `cargo xtask bench` and `.ci/fleet-check.py` judge a change.

/// A fixed amount, and more for each of something.
#[derive(Debug, Clone, Copy)]
pub struct Linear(f64, f64);

impl Linear {
    pub fn of(self, count: f64) -> f64 {
        self.0 + self.1 * count
    }
}

// What things take, in about nanoseconds, as measured on one core. Pairs are for a job and a slot.
pub const SOLVER_STEP: f64 = 7.0;
pub const REPLICATION: f64 = 100.0;
pub const DRAW: Linear = Linear(REPLICATION, 12.0);
pub const FINITE_DRAW: Linear = Linear(REPLICATION, 4.0);
pub const WITH_SORTING: f64 = 2.5;
pub const KERNEL: [f64; 2] = [4.0, 2.0];
pub const KERNEL_WITH_SPEEDS: [f64; 2] = [14.0, 2.0];
pub const KERNEL_WITH_ENDS: [f64; 2] = [14.0, 10.0];
pub const KERNEL_SPLIT: f64 = 2.0;
pub const KERNEL_SORT: f64 = 3.0;
pub const SLOTS_IN_CACHE: f64 = 2048.0;
pub const CLUSTER: Linear = Linear(600.0, 40.0);
pub const POLICY: Linear = Linear(2_000.0, 20.0);
pub const SPLIT_WITH_SLOTS: [f64; 2] = [300.0, 20.0];
pub const SPLIT_STEP: f64 = 3.0;
#[cfg(feature = "python")]
pub const RULE_IN_PYTHON: [f64; 2] = [50_000.0, 1_000.0];
pub const FURTHER_TYPE: f64 = 15.0;
pub const MOST_SPEEDS_THAT_COUNT: usize = 200;
pub const STATISTICS: f64 = 40.0;
pub const COMPARISON: Linear = Linear(400.0, STATISTICS);
pub const REGION: Linear = Linear(3_000.0, 500.0);
pub const LOOK_AT_A_NODE: f64 = 25.0;
pub const PACKING: Linear = Linear(500.0, 20.0);
pub const JOBS_ROUNDED: usize = 64;
pub const QUEUE_BOUND: Linear = Linear(REPLICATION, 5.0);
pub const QUEUE_BOUND_WITH_ENDS: Linear = Linear(200.0, 16.0);
pub const ENDS_OF_A_SLOT: Linear = Linear(8.0, 2.0);
pub const SPLIT_BOUND: Linear = Linear(300.0, 10.0);
/// If held, and if paid while busy.
pub const BILL_OF_A_KIND: [f64; 2] = [4.0, 12.0];
/// Until it is metered, a search is taken to grow from this work by this factor with each job.
pub const SEARCH_GUESS: (f64, f64) = (200.0, 1.35);
/// Short of this many times the expected jobs, stress changes the work too little to draw for it.
pub const FLOOD: f64 = 8.0;
pub const DRAWS_OF_A_COUNT: u64 = 64;

/// A question takes a few seconds by default. Long scenarios earn more, up to as many jobs as this.
pub const USUAL_WORK: Linear = Linear(4e9, 1e5);
pub const MOST_JOBS_THAT_EARN_WORK: f64 = 2e4;
/// A user who asks for more precision or more runs will wait longer, but not without end.
pub const MOST_RAISE_FOR_PRECISION: f64 = 30.0;
pub const MOST_RAISE_FOR_RUNS: f64 = 100.0;
/// Where jobs have needs, bounds hardly point the way, so a table should be tried on this many
/// fleets. A long log gets that many times the usual work for it, at most.
pub const FLEETS_WITH_NEEDS: f64 = 200.0;
pub const MOST_RAISE_FOR_NEEDS: f64 = 3.0;
/// Something is cheap beside a budget if that pays for it this many times over.
pub const TIMES_OVER: f64 = 4.0;
/// A part of a gap is worth its whole budget from this many times the precision, and always this share.
pub const WIDE_GAP: f64 = 15.0;
pub const LEAST_SHARE: f64 = 0.08;

/// How a question's budget is shared.
pub mod share {
    pub const SEARCH: f64 = 0.55;
    /// The report has what the search leaves of this.
    pub const SEARCH_AND_REPORT: f64 = 0.8;
    /// A table's rows are summed if that takes no more than this for one fleet.
    pub const SUM: f64 = 0.01;
    pub const SUM_FOR_A_DEADLINE: f64 = 0.025;
    pub const SUM_FOR_THE_REPORT: f64 = 0.125;
    pub const CURVE: f64 = 0.025;
    /// Each of the other figures that a plan is set beside.
    pub const ASIDE: f64 = 0.025;
}

/// The solver's steps for a schedule, by its jobs. A search for fleets begins with the brief ones.
pub const BRIEF_STEPS: Linear = Linear(4_000.0, 8.0);
pub const BRIEF_STEPS_IN_A_PERIOD: Linear = Linear(1_000.0, 8.0);
pub const BRIEF_STEPS_IF_CERTAIN: Linear = Linear(150_000.0, 20.0);
pub const STEPS_IF_CERTAIN: Linear = Linear(1e7, 20.0);
/// Proofs are within reach up to so many jobs; past that, more steps barely narrow the bracket.
pub const STEPS_FOR_FEW_JOBS: (f64, u64) = (24.0, 200_000);
pub const MOST_JOBS_FOR_PROOFS: f64 = 50.0;
/// A second search pays only if it is this many times as long. A deadline may hang on one schedule.
pub const FAR_MORE_STEPS: u64 = 8;
pub const MOST_STEPS_AT_A_DEADLINE: u64 = 512;
/// Each depth multiplies the steps by this, up to the deepest.
pub const DEEPER: u64 = 4;
pub const DEEPEST: u32 = 8;
/// Depth pays if this many scenarios can still be had, and the bracket is so many times their error.
pub const FEWEST_TO_DEEPEN: u64 = 128;
pub const CLEAR_BRACKET: f64 = 8.0;
/// Brackets of these shares of the precision hide in the interval: when searched, and from the kernel.
pub const NARROW_BRACKET: f64 = 0.2;
pub const WIDEST_OPTIMAL_ON_KERNEL: f64 = 0.6;
/// From so many jobs on, the kernel's bound is mostly close enough, and then nearly always.
pub const JOBS_A_SLOT_FOR_A_CLOSE_BOUND: f64 = 12.0;
pub const JOBS_A_MACHINE_FOR_THE_KERNEL: f64 = 100.0;
/// The kernel holds the scenario of each lane, which is 256 MB for this many jobs in eight lanes.
pub const MOST_JOBS_TO_SORT: usize = 4_000_000;

/// The fleets or regions, and the scenarios, that are one piece of work for the threads.
pub const AT_ONCE: usize = 8;
pub const BLOCK: usize = 32;
pub const SMALL_BLOCK: u64 = 4;
/// The shares of exploring, racing and bounding, while all have work. Bounds close most of a gap,
/// but with needs not a wide one: there exploring gets at least the share of the cost that is still open.
pub const TURNS: [f64; 3] = [0.2, 0.3, 0.5];
/// Fleets closer than this share of the wanted precision are not worth telling apart.
pub const INDIFFERENCE: f64 = 0.05;
/// The first fleets are so many of those whose capacities grow by this factor: four to a doubling.
pub const SCANNED: usize = 8;
pub const SCAN_GROWTH: f64 = 1.19;
/// So many kinds are considered by each criterion, for adding and for dropping.
pub const BREADTH: usize = 6;
/// Every so-manyth new fleet is one that a bound points to, a little enlarged for rounding.
pub const TURN_OF_SUGGESTIONS: usize = 4;
pub const SUGGESTED_MARGIN: f64 = 1.05;
/// Other fleets than the best are searched from while this many times the precision may be gained.
pub const WORTH_A_DETOUR: f64 = 5.0;
/// A fleet whose mean work alone takes this many times the deadline is left to the bounds.
pub const HOPELESSLY_LATE: f64 = 1.5;
/// A fleet's first look takes this share of the budget, within these numbers of replications.
pub const FIRST_LOOK: f64 = 1.0 / 2048.0;
pub const FIRST_REPLICATIONS: [u64; 2] = [16, 1024];
/// After so many looks, being far ahead is no longer luck.
pub const LOOKS_TO_LEAD: u64 = 4;
/// A race keeps its samples, so their number is capped. A chance takes more than a cost.
pub const MOST_RACED: u64 = 1 << 17;
pub const MOST_RACED_FOR_A_COST: u64 = 1 << 15;

/// Bounds keep their scenarios: so many, of so many times in all. Longer ones keep only summaries.
pub const FEWEST_SCENARIOS: u64 = 32;
pub const MOST_SCENARIOS: u64 = 1 << 14;
pub const MOST_TIMES_KEPT: f64 = 4e6;
pub const MOST_JOBS_KEPT: f64 = 1e5;
/// With more jobs a slot than this, that they are whole adds next to nothing to a bound.
pub const FEW_JOBS_A_SLOT: usize = 6;
/// A region's halves start from this many times fewer scenarios, since most are soon ruled out.
pub const HALVES_START_FROM: u64 = 4;
/// A region that meets a deadline with less than this chance is sampled on, to rule it out whole.
pub const LIKELY_TO_MISS: f64 = 0.2;
/// A cut is a little off the middle, so that no fleet of round numbers lies in both halves. A range
/// whose ends are further apart than this factor is cut at their geometric mean.
pub const MIDDLE: f64 = 0.499_937;
pub const WIDE_RANGE: f64 = 4.0;
/// What a bound loses by rounding one machine, and a split's by not knowing speeds and kinds, as
/// shares of what as much doubt about the capacity loses.
pub const ROUNDING_LOSS: f64 = 0.2;
pub const LOOSENESS_OF_A_SPLIT: (f64, f64) = (0.5, 0.25);
/// Whole numbers that just miss each other could narrow a region one step at a time for long.
pub const MOST_NARROWINGS: usize = 8;
/// Memory is cut at no more than this many times the cheapest fleet's, since far more never binds.
pub const AMPLE_MEMORY: f64 = 2.0;
/// Any Lagrange multiplier is valid. The best is sought up to these multiples of the dearest price,
/// with so many tangents, until this share is all that is left to gain.
pub const FAR_MULTIPLIER: f64 = 16.0;
pub const FAR_TOLL: f64 = 1e4;
pub const MOST_TANGENTS: usize = 24;
pub const AT_THE_PEAK: f64 = 1e-7;
/// Regions get this share of the least budget before the ranked bound is tried, which is dear.
pub const REGIONS_BEFORE_RANKS: f64 = 0.125;

/// Margins for rounding: of a count or a share, of a long sum, and of a few operations.
pub const NEGLIGIBLE: f64 = 1e-9;
pub const SUM_ROUNDING: f64 = 1e-10;
pub const LAST_DIGITS: f64 = 1e-12;

/// Past this service level, confirming it would take millions of runs of every fleet.
pub const HIGHEST_LEVEL: f64 = 0.9999;
/// A level is confirmed on runs of which about so many may be late, within these limits.
pub const LATE_RUNS_TO_CONFIRM: f64 = 16.0;
pub const RUNS_TO_CONFIRM: [u64; 2] = [128, 1_000_000_000];
/// So many give a chance of 95% to within a quarter of a point.
pub const MOST_RUNS_FOR_A_CHANCE: u64 = 1 << 15;
/// A sample is looked at again and again, so a verdict needs this many of its 95% half-widths.
pub const CAUTION: f64 = 1.3;
/// An exponential tail is fitted to so many of the latest ends, and followed for so many means.
pub const TAIL: usize = 32;
pub const FARTHEST_TAIL: f64 = 20.0;
/// The logistic curve with this slope is within 0.01 of the normal one.
pub const LOGISTIC_AS_NORMAL: f64 = 1.7;
/// Open schedules decide a verdict once they are more than the sample's noise over this.
pub const NOISE_TO_OPEN_SCHEDULES: usize = 8;

/// The curve has every size up to the first number, and otherwise the second in even steps.
pub const CURVE_POINTS: (usize, usize) = (20, 9);
pub const FEWEST_FOR_A_POINT: u64 = 16;
/// Sizes that surely cost more than this many times the chosen fleet would squash the chart.
pub const DEAREST_POINT: f64 = 3.0;
/// With the times known, so many fleets are scheduled for a scenario; the bound covers the others.
pub const FLEETS_FOR_A_SCENARIO: u64 = 8;
/// The replications that meter work which cannot be foreseen.
pub const PILOT: u64 = 8;
/// The value of information is left out if a replication takes this share of the budget, or has so many jobs.
pub const MOST_WORK_FOR_INFORMATION: f64 = 0.01;
pub const MOST_JOBS_FOR_INFORMATION: f64 = 1e6;
/// An interval whose half-width is above this share of the cost gets a warning.
pub const WIDE_INTERVAL: f64 = 0.1;
/// A job that takes this share of the working time is the bottleneck.
pub const MOST_OF_THE_TIME: f64 = 0.9;

/// Of `select::ranked`.
pub mod ranked {
    /// The values of k, which grow by about √2. The last stands for all jobs and all machines.
    pub const RANKS: [usize; 14] = [1, 2, 3, 4, 5, 6, 8, 11, 16, 23, 32, 45, 64, usize::MAX];
    /// Its dynamic program has a cell for each machine and count, so both are capped.
    pub const MOST_MACHINES: usize = 5_000;
    pub const MOST_COUNTED: usize = 1_000;
    pub const MOST_SCENARIOS: u64 = 1 << 12;
    /// The changes to a fleet that are priced in full, from mixtures that are rounded at these shares.
    pub const MOST_CHANGES: usize = 32;
    pub const ROUNDINGS: [f64; 3] = [0.5, 0.2, 0.8];
    /// With less, it would not get past its first tangents.
    pub const LEAST_BUDGET: f64 = 1e7;
    /// A branch is settled once its bound is within this share of a mixture's cost.
    pub const SETTLED: f64 = 3e-4;
    /// It is split once tangents could gain just this share of what that could, or so many gained nothing.
    pub const RIPE: f64 = 0.5;
    pub const MOST_STALLS: u32 = 12;
    /// Its lower bounds are worked out in full for fleets of up to this many times its mixture's speed.
    pub const LARGER: f64 = 1.15;
    /// So many steps toward a plane and toward a fleet are tried, each this share of the last.
    pub const STEPS: [usize; 2] = [6, 8];
    pub const SHRINK: f64 = 0.4;
    /// The work of a scenario over the whole search, in a cost and in a tangent; of an offer; of a job.
    pub const SCENARIO_WORK: f64 = 1e5;
    pub const COST_WORK: f64 = 10.0;
    pub const TANGENT_WORK: f64 = 40.0;
    pub const OFFER_WORK: f64 = 1.25;
    pub const STEP_WORK: f64 = 30.0;
}
