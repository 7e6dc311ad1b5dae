//! Every setting, declared once. The command line, batch files and serde all read this list.

use std::path::PathBuf;

use hsched_core::formats::{Combine, DecimalMark, Filter, Format, GroupBy, Period, RunsBy, Unit};
use hsched_core::{ForecastKind, JobCount, Law, PaidWhile, Rule};

use super::Command::{self, Backtest, Compare, Estimate, Plan, Schedule};
use super::ExactSolver;
use super::setting::Shape::{File, Files, List, Repeated};
use super::setting::{Field, Group, Setting, Text, settings};
use super::value::{self, Measure, parsed, text_of};

const EVERY: &[Command] = &[Plan, Estimate, Compare, Schedule, Backtest];
/// The commands that look ahead to one run.
const ONE_RUN: &[Command] = &[Plan, Estimate, Compare, Schedule];
const SAMPLED: &[Command] = &[Plan, Estimate, Compare, Backtest];
/// The commands that take a whole problem.
const PROBLEM: &[Command] = &[Plan, Estimate, Compare];
/// The commands that know of slots and price lists.
const RENTED: &[Command] = &[Plan, Estimate, Schedule, Backtest];

/// The settings that name files of jobs, any files of times, and any tables.
const RECORDS: &[&str] = &["times", "history"];
const TIMES: &[&str] = &["times", "history", "scenarios"];
const TABLES: &[&str] = &["times", "history", "scenarios", "catalog", "prices"];

const JOBS: Group = Group("Jobs", PROBLEM);
const FLEET: Group = Group("The fleet", &[Estimate, Schedule]);
pub(super) const MACHINES: Group = Group("Machines and costs", SAMPLED);
pub(super) const PRICES: Group =
    Group("Machines that are paid by time", &[Plan, Estimate, Backtest]);
const PRICE_LIST: Group = Group(PRICES.0, RENTED);
const SCHEDULES: Group = Group("Schedules", &[Schedule]);
const DEADLINE: Group = Group("A deadline", &[Plan, Backtest]);
const EXTENSIONS: Group = Group("Due dates, rent and periods", PROBLEM);
const READING: Group = Group("Reading files", EVERY);
const SAMPLING: Group = Group("Sampling", PROBLEM);

settings! {
    /// Past runs, oldest first, each a file or a folder or archive of one run's reports, or else
    /// one folder or pattern of them: the jobs are those of the next run, as forecast. If there is
    /// no run yet, the jobs are those of --names, all taken to be alike
    history: Vec<PathBuf> = value::path => JOBS.of(Files, "RUN").on(&[Plan, Estimate, Schedule, Backtest]).excludes(&["times", "dist", "jobs", "noise", "combine"]),
    /// Cut the logs of --history into runs by when each job was submitted, or else started: day or
    /// week
    runs_by: Option<RunsBy> = parsed => JOBS.value("PERIOD").on(RENTED).needs("history"),
    /// What the next run is: recurring (the same jobs again) or new (a batch whose number of jobs is
    /// forecast too) [default: new if the runs share few names]
    forecast: Option<ForecastKind> = parsed => JOBS.value("KIND").on(&[Plan, Estimate, Backtest]).needs("history"),
    /// Forecast each run from this many before it [default: all]
    window: Option<usize> = value::count => JOBS.value("W").on(&[Backtest]),
    /// The law of the times: const:V, uniform:A,B, int:A,B, discrete:V=P,V=P, exp:MEAN,
    /// normal:MEAN,SD, lognormal:MEAN,SD, gamma:SHAPE,SCALE, weibull:SHAPE,SCALE or pareto:SHAPE,MIN
    dist: Option<String> = text_of::<Law> => JOBS.value("LAW").needs("jobs").excludes(&["times", "noise"]),
    /// Files, folders or archives of recorded times (- is standard input): those jobs again or, with
    /// --jobs, new jobs drawn from them
    times: Vec<PathBuf> = value::path => JOBS.of(Files, "FILE").on(ONE_RUN),
    /// A table with one scenario a row and one job a column: the next run is one of its rows. A
    /// column weight or probability weights them, and an empty cell is a missing job
    scenarios: Option<PathBuf> = value::path => JOBS.of(File, "FILE").excludes(&["history", "dist", "times", "jobs", "noise", "names", "format", "column", "name-column", "group-by", "combine"]),
    /// The number of jobs, or its law: poisson:MEAN, int:A,B or discrete:N=P,N=P
    jobs: Option<String> = text_of::<JobCount> => JOBS.value("N"),
    /// Multiply each recorded time by a lognormal factor of mean 1; 0.2 varies it by about 20%
    noise: Option<f64> = value::share => JOBS.value("CV"),
    /// The next run's job names, one a line; a new one is taken to be like the others [default: the
    /// recorded jobs, or the latest run's]
    names: Option<PathBuf> = value::path => JOBS.of(File, "FILE").on(&[Plan, Estimate, Schedule]).excludes(&["dist", "jobs"]),

    /// Which of the jobs' needs count: any of slots, memory and gpus, or none [default: all that both
    /// the jobs and the machines state]
    needs: Vec<String> = value::need => JOBS.of(List, "NEED,…").on(EVERY).acts_on(RECORDS),
    /// Let every job without GPUs spread its slots over any machines
    span: bool = parsed => JOBS.switch().on(RENTED).acts_on(RECORDS),

    /// This many identical machines
    machines: Option<usize> = value::count => FLEET.value("M").on(&[Estimate, Compare, Schedule, Backtest]).excludes(&["catalog", "fleet", "speeds"]),
    /// These machines of the catalog or the price list; repeat a name for each copy, or write NAME:3
    /// for three of a type
    fleet: Vec<String> = parsed => FLEET.of(List, "NAME,…").on(&[Estimate, Compare, Schedule]).excludes(&["speeds"]),
    /// One machine of each of these speeds
    speeds: Vec<f64> = value::positive => FLEET.of(List, "S,…").excludes(&["catalog", "prices"]),

    /// The cost of one machine, or the time that it must save to pay off, such as 10s; with the
    /// default --delay-cost, the two are the same
    machine_cost: Option<f64> = value::cost => MACHINES.value("C").measured(Measure::of_cost).excludes(&["catalog"]),
    /// The machines on offer: a table with the columns name, cost, speed and optionally count
    catalog: Option<PathBuf> = value::path => MACHINES.of(File, "FILE").on(EVERY),
    /// The cost of one time unit of makespan, or a rate such as 50/h; with 0, only the machines cost
    /// [default: 1]
    delay_cost: Option<f64> = value::rate => MACHINES.value("D").measured(Measure::of_rate),
    /// The price of one time unit of start-up or work, on identical machines, or a rate such as
    /// 0.008/min
    machine_rate: Option<f64> = value::rate => MACHINES.value("R").measured(Measure::of_rate),
    /// The jobs that each identical machine runs at once [default: 1]
    slots: Option<usize> = value::count => MACHINES.value("K").on(RENTED).excludes(&["catalog", "prices", "speeds"]),
    /// The time before a machine's first job; with --history, only what the reports do not show
    startup: Option<f64> = value::time => MACHINES.value("T").on(EVERY),
    /// A cap on the machines, rented ones included
    max_machines: Option<usize> = value::count => MACHINES.value("M"),

    /// Machine types to rent by time: a table with a name, a price such as usd_per_hour, and
    /// optionally slots, speed and count
    prices: Option<PathBuf> = value::path => PRICES.of(File, "FILE").on(RENTED).excludes(&["catalog", "machine-cost", "machine-rate"]),
    /// The price list's column of prices, by name or by number from 1
    price_column: Option<String> = parsed => PRICE_LIST.value("COLUMN").needs("prices"),
    /// The time that a price is for, where the list does not say: s, min, h, d or month (730 h)
    price_per: Option<String> = text_of::<Period> => PRICE_LIST.value("UNIT").needs("prices"),
    /// Keep only the price list's rows that match; != < <= > and >= work too. VALUE may have * for
    /// any text and | between alternatives. Repeat it to narrow further
    r#where: Vec<String> = text_of::<Filter> => PRICE_LIST.of(Repeated, "COLUMN=VALUE").needs("prices"),
    /// The price list's column of slots, or none
    slots_column: Option<String> = parsed => PRICE_LIST.value("COLUMN").needs("prices"),
    /// The price list's column of speeds, or none
    speed_column: Option<String> = parsed => PRICE_LIST.value("COLUMN").needs("prices"),
    /// The price list's column of each machine's memory, or none
    memory_column: Option<String> = parsed => PRICE_LIST.value("COLUMN").needs("prices"),
    /// The price list's column of each machine's GPUs, or none
    gpus_column: Option<String> = parsed => PRICE_LIST.value("COLUMN").needs("prices"),
    /// Take machines of one type only
    one_type: bool = parsed => PRICES.switch().needs("prices"),
    /// Until when a machine is paid for: busy (its own last job) or held (the last of all) [default: busy]
    billing: Option<PaidWhile> = parsed => PRICES.value("HOW").excludes(&["catalog", "speeds"]),
    /// Round each machine's time up to a multiple of this
    bill_step: Option<f64> = value::time => PRICES.value("T").excludes(&["catalog", "speeds"]),
    /// The least time that a machine is billed for
    bill_minimum: Option<f64> = value::time => PRICES.value("T").excludes(&["catalog", "speeds"]),

    /// How jobs are scheduled: static (a split that is fixed beforehand), lept (a shared queue,
    /// longest expected first), list (a queue in input order) or, knowing every time in advance,
    /// lpt, multifit or optimal [default: list for jobs with needs and for a new batch; otherwise
    /// static with --history, or else optimal]
    rule: Option<Rule> = parsed => SCHEDULES.value("RULE").on(EVERY),
    /// The exact solver behind --rule optimal: bnb (branch and bound), or milp (an integer program,
    /// as a second opinion on small problems) [default: bnb]
    solver: Option<ExactSolver> = parsed => SCHEDULES.value("SOLVER"),
    /// Search for this many seconds [default: a budget counted in work, the same everywhere]
    time_limit: Option<f64> = value::time => SCHEDULES.value("SECONDS"),
    /// Also write the schedule and a proof of its lower bound, which `hsched verify` checks
    certificate: Option<PathBuf> = value::path => SCHEDULES.of(File, "FILE"),
    /// Print just the job names of machine K, counted from 1, one a line
    only: Option<usize> = value::count => SCHEDULES.value("K"),
    /// Print every name once, in the order in which a shared queue should start them
    queue: bool = parsed => SCHEDULES.switch().excludes(&["only"]),
    /// Fail unless the split has this fingerprint, which --json and --only report
    expect: Option<String> = super::expect::parse => SCHEDULES.value("FINGERPRINT").excludes(&["queue"]),
    /// Make an error of a warning about the input, an empty list of names or a file without jobs;
    /// no history at all is not one
    strict: bool = parsed => READING.switch(),

    /// The time to finish by: plan finds the cheapest fleet that does, estimate the probability, and
    /// backtest how often that came true
    deadline: Option<f64> = value::time => DEADLINE.value("T").on(&[Plan, Estimate, Backtest]),
    /// The least probability of finishing by the deadline [default: 0.95]
    service_level: Option<f64> = value::share => DEADLINE.value("Q").needs("deadline"),

    /// A common due date: only the time past it costs
    due: Option<f64> = value::time => EXTENSIONS.value("D"),
    /// The cost of a machine that is rented once the times are seen; above --machine-cost
    rent_cost: Option<f64> = value::cost => EXTENSIONS.value("C").measured(Measure::of_cost),
    /// Run this many periods of length --due, with new jobs in each; work overflows into the next
    periods: Option<usize> = value::count => EXTENSIONS.value("T"),

    /// The files' format, if their content does not tell: list, csv, tsv, xlsx, junit, trx,
    /// pytest-split, cypress-split, parallel-tests, sacct, swf or pcmax
    format: Option<Format> = parsed => READING.value("FORMAT").acts_on(RECORDS),
    /// The column of times, by name or by number from 1
    column: Option<String> = parsed => READING.value("COLUMN").acts_on(RECORDS),
    /// The column of job names
    name_column: Option<String> = parsed => READING.value("COLUMN").acts_on(RECORDS),
    /// Keep only the jobs that match, as --where does for prices, such as 'Elapsed<12h'
    jobs_where: Vec<Filter> = parsed => READING.of(Repeated, "COLUMN=VALUE").acts_on(RECORDS),
    /// The sheet of a workbook
    sheet: Option<String> = parsed => READING.value("SHEET").acts_on(TABLES),
    /// The decimal mark, where a value such as 1,234 could mean either: point or comma
    decimal: Option<DecimalMark> = parsed => READING.value("MARK").acts_on(TABLES),
    /// The unit of bare numbers in the files: ns, us, ms, s, min, h or d
    unit: Option<Unit> = parsed => READING.value("U").acts_on(TIMES),
    /// The text encoding, such as windows-1252
    encoding: Option<String> = parsed => READING.value("ENCODING").acts_on(TABLES),
    /// Make one job of all tests in a file or a class: file, class, or auto (by file, but a file that
    /// would outlast a fair share of the work is split into its classes or tests)
    group_by: Option<GroupBy> = parsed => READING.value("GROUP").acts_on(RECORDS),
    /// Whether several files are parts of one run or repeated runs: parts or runs [default: match
    /// jobs by name]
    combine: Option<Combine> = parsed => READING.value("HOW").on(ONE_RUN).acts_on(&["times"]),

    /// Run exactly this many replications [default: aim at ±0.1% within a fixed amount of work]
    replications: Option<usize> = value::count => SAMPLING.value("R").on(SAMPLED).excludes(&["precision"]),
    /// Sample until the 95% interval is within this share of the cost, such as 0.001
    precision: Option<f64> = value::share => SAMPLING.value("REL").on(SAMPLED),
    /// The seed of the random numbers [default: 1]
    seed: Option<u64> = parsed => SAMPLING.value("S").on(SAMPLED),
    /// The exact solver's steps for each sampled schedule; more proves more [default: by size]
    search_work: Option<usize> = value::count => SAMPLING.value("STEPS").on(SAMPLED),
    /// Also show the paper's heuristic, its guarantee, VSS and EVPI, as for a law
    details: bool = parsed => SAMPLING.switch().on(&[Plan]),
    /// Report plain sample means, without importance sampling and control variates
    no_variance_reduction: bool = parsed => SAMPLING.switch(),
}
