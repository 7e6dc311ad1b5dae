//! The order in which the methods take turns, and the deadlines that each tries.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::branch::{self, Branch};
use super::widening::Widening;
use super::{Bracket, Instance, Time, dive, load_choices, longest, pool, rematch, resplit};
use crate::bounds::{FIRST_KNOTS, PatternLp, Verdict, spare};
use crate::budget::{GaveUp, Meter};

/// The effort of the first round, unless the jobs are many.
const FIRST_EFFORT: u64 = 1_000;
/// Rematching starts with this weight, which falls as its gains do.
const FIRST_REMATCH_WEIGHT: u64 = 128;

/// Narrows the bracket until it is closed or the budget is spent.
pub(crate) fn close(bracket: &mut Bracket, branch: &mut Branch, meter: &mut Meter) {
    if bracket.is_closed() {
        return;
    }
    let instance = bracket.instance;
    let mut portfolio = Portfolio {
        bracket,
        meter,
        effort: FIRST_EFFORT.max(10 * instance.sizes.len() as u64),
        rng: Pcg64Mcg::seed_from_u64(0),
        branch,
        lp: None,
        widening: Widening::new(instance),
        priced_at: None,
        shares: Shares { branch: 1.0, pool: 0.5 },
        rematching: (if rematch::suits(instance) { FIRST_REMATCH_WEIGHT } else { 0 }, 0),
        longest: longest::FEWEST * 3 / 2,
    };
    portfolio.round_capacities();
    if instance.sizes.len() <= 40 || !rematch::suits(instance) {
        portfolio.branch(if instance.sizes.len() <= 14 { 8 } else { 1 });
    }
    while portfolio.begin(1) {
        let weights = Weights::new(instance, portfolio.effort, &portfolio.widening);
        portfolio.rematch();
        portfolio.resplit(weights.resplit);
        portfolio.pool(weights.pool);
        portfolio.branch(weights.branch);
        portfolio.longest();
        portfolio.round_lp(weights.lp);
        portfolio.widen(weights.widening);
        portfolio.effort = portfolio.effort.saturating_mul(2);
    }
}

/// Each method's work in a round, as a multiple of the round's effort.
struct Weights {
    resplit: u64,
    pool: u64,
    branch: u64,
    lp: u64,
    widening: u64,
}

impl Weights {
    /// Favours the lists of loads if a round of this effort can get far with them.
    fn new(instance: &Instance, effort: u64, widening: &Widening) -> Self {
        let (jobs, machines) = (instance.sizes.len(), instance.speeds.len());
        // The pattern LP decides where loads hold three jobs or fewer, and adds little from four on.
        let lp = if jobs < 4 * machines { 16 } else { 2 };
        let in_reach = widening.least_work().is_some_and(|work| work / 32 <= effort);
        match (jobs <= 40, jobs > 3 * machines) {
            (true, true) => Self { resplit: 4, pool: 1, branch: 1, lp, widening: 32 },
            (true, false) => Self { resplit: 4, pool: 1, branch: 1, lp: 32, widening: 8 },
            (false, true) if in_reach => Self { resplit: 4, pool: 2, branch: 1, lp, widening: 48 },
            (false, _) => Self { resplit: 4, pool: 4, branch: 1, lp: 16, widening: 4 },
        }
    }
}

struct Portfolio<'a, 'b> {
    bracket: &'a mut Bracket<'b>,
    meter: &'a mut Meter,
    effort: u64,
    rng: Pcg64Mcg,
    branch: &'a mut Branch,
    lp: Option<PatternLp>,
    widening: Widening<'b>,
    /// The bound at which the widening got the LP's prices.
    priced_at: Option<Time>,
    shares: Shares,
    /// Its weight, and its rounds so far.
    rematching: (u64, u64),
    /// How many of the longest jobs are next solved alone.
    longest: usize,
}

/// How far across the bracket each method will next put its deadline.
struct Shares {
    branch: f64,
    pool: f64,
}

impl Portfolio<'_, '_> {
    /// Starts an attempt, if there is anything to do and budget to do it with.
    fn begin(&mut self, weight: u64) -> bool {
        !self.bracket.is_closed() && self.meter.allow(self.effort.saturating_mul(weight))
    }

    /// Loads are whole numbers, so the fraction in each machine's capacity is of no use.
    fn round_capacities(&mut self) {
        let Instance { speeds, total, .. } = self.bracket.instance;
        if self.bracket.instance.is_exact() && speeds.first() != speeds.last() && self.begin(16) {
            self.bracket.raise(self.meter, |capacities| {
                spare(capacities.iter().copied(), *total).is_none()
            });
        }
    }

    fn rematch(&mut self) {
        if self.rematching.0 > 0 && self.begin(self.rematching.0) {
            let ((weight, rounds), before) = (&mut self.rematching, self.bracket.makespan());
            rematch::improve(self.bracket, rounds, &mut self.rng, self.meter);
            *weight = (*weight / if self.bracket.makespan() < before { 2 } else { 8 }).max(1);
        }
    }

    fn longest(&mut self) {
        if self.begin(1) && longest::narrow(self.bracket, self.longest, self.branch, self.meter) {
            self.longest += self.longest / 2;
        }
    }

    fn resplit(&mut self, weight: u64) {
        if self.begin(weight) {
            resplit::improve(self.bracket, &mut self.rng, self.meter);
        }
    }

    /// Aims at the bound, and then at deadlines that are easier the more often it fails.
    fn pool(&mut self, weight: u64) {
        if !self.begin(weight) {
            return;
        }
        let lowest = self.bracket.capacities(0.0);
        self.pool_at(&lowest);
        let mut improved = false;
        self.begin(weight);
        while !self.bracket.is_closed() && self.meter.spend(0) {
            let capacities = self.bracket.capacities(self.shares.pool);
            if capacities == lowest || !self.pool_at(&capacities) {
                break;
            }
            improved = true;
        }
        self.shares.pool = if improved { 0.5 } else { self.shares.pool.midpoint(1.0) };
    }

    fn pool_at(&mut self, capacities: &[u64]) -> bool {
        let (sizes, start) = (&self.bracket.instance.sizes, self.bracket.best());
        let packing = pool::pack(sizes, capacities, start, &mut self.rng, self.meter);
        packing.map(|packing| self.bracket.offer(packing)).is_some()
    }

    fn branch(&mut self, weight: u64) {
        let sizes = &self.bracket.instance.sizes;
        if sizes.len() <= branch::MOST_JOBS && self.begin(weight) {
            self.bracket.decide(&mut self.shares.branch, self.meter, |capacities, meter| {
                self.branch.pack(sizes, capacities, meter)
            });
        }
    }

    fn widen(&mut self, weight: u64) {
        if self.bracket.instance.sizes.len() <= load_choices::MOST_JOBS && self.begin(weight) {
            let _ = self.widening.narrow(self.bracket, self.meter);
        }
    }

    fn round_lp(&mut self, weight: u64) {
        if self.begin(weight)
            && self.raise_by_lp().is_ok()
            && self.begin(weight / 2)
            && let Some(lp) = &mut self.lp
            && lp.is_whole()
            && let Some(packing) = dive::pack(lp, &self.bracket.capacities(0.0), self.meter)
        {
            self.bracket.offer(packing);
        }
    }

    /// Raises the bound until the pattern LP fits it, with ever more knots.
    fn raise_by_lp(&mut self) -> Result<(), GaveUp> {
        let (bracket, meter) = (&mut *self.bracket, &mut *self.meter);
        let for_widening = bracket.instance.sizes.len() <= load_choices::MOST_JOBS;
        let lp = match &mut self.lp {
            Some(lp) => lp,
            none => {
                // With many jobs a machine, smooth prices prove no more than the total work does.
                let few_each = bracket.instance.sizes.len() < 8 * bracket.instance.speeds.len();
                let knots = if few_each && !for_widening { FIRST_KNOTS } else { usize::MAX };
                none.insert(PatternLp::new(
                    bracket.instance,
                    &bracket.capacities(0.0),
                    knots,
                    meter,
                )?)
            }
        };
        lp.learn(bracket.best(), &bracket.capacities(0.0), meter);
        let start = bracket.bound();
        while !bracket.is_closed() && self.priced_at != Some(bracket.bound()) {
            let (lowest, highest) = (bracket.capacities(0.0), bracket.capacities(1.0));
            if lp.solve(&lowest, for_widening, meter)? == Verdict::Refuted {
                bracket.refute(&lowest);
                // The same prices often refute later deadlines too.
                let prices = lp.prices(highest[0], meter)?;
                bracket
                    .raise(meter, |capacities| prices.spare(capacities.iter().copied()).is_none());
            } else if !lp.is_whole() {
                *lp = lp.refined(bracket.instance, &lowest, meter)?;
                lp.learn(bracket.best(), &lowest, meter);
            } else {
                if for_widening {
                    let prices = lp.prices(highest[0], meter)?;
                    self.widening.set_prices(prices, bracket.bound() > start, bracket);
                }
                self.priced_at = Some(bracket.bound());
            }
        }
        Ok(())
    }
}
