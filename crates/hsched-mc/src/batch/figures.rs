//! What a cell comes to, and the forms in which a folder holds it.

use serde::{Deserialize, Serialize};

use super::format2;
use crate::request::Answer;
use crate::stats::{Controls, Series, Tally};
use crate::{Choice, Comparison, Estimate, Period, Plan, Rent};

/// One row of the results, without its labels.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Figures {
    pub(super) machines: usize,
    pub(super) fleet: Vec<String>,
    pub(super) rule: String,
    pub(super) seed: u64,
    pub(super) replications: u64,
    pub(super) cost: Estimate,
    pub(super) makespan: Estimate,
    pub(super) cost_bound: Option<Estimate>,
    pub(super) proved: Option<f64>,
    pub(super) on_time: Option<Estimate>,
    pub(super) rent: Option<Rent>,
    pub(super) periods: Vec<Period>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) bill: Option<Estimate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) waiting: Option<Estimate>,
    #[serde(flatten)]
    pub(super) versus: Option<Versus>,
    pub(super) warnings: Vec<String>,
}

/// What a plan or a comparison adds: the paper's heuristic beside its fleet.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Versus {
    pub(super) heuristic_machines: usize,
    pub(super) heuristic_cost: Estimate,
    pub(super) guarantee: Option<f64>,
    /// Of a plan, if it has a bound.
    pub(super) gap: Option<f64>,
    /// Of a comparison, if it has a bound.
    pub(super) ratio: Option<f64>,
    /// Folders from before these were recorded lack them.
    #[serde(flatten)]
    pub(super) compared: Option<Compared>,
}

/// What a comparison says besides.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Compared {
    pub(super) heuristic_rule: String,
    pub(super) ratio_low: Option<f64>,
    pub(super) ratio_high: Option<f64>,
    pub(super) tied_machines: Option<usize>,
    /// Folders from before these were recorded lack them.
    #[serde(flatten)]
    pub(super) breakdown: Option<Breakdown>,
}

/// Where a comparison's costs come from, under the names of its JSON.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Breakdown {
    pub(super) loss_first_stage: Estimate,
    pub(super) loss_second_stage: Estimate,
    pub(super) vss: Estimate,
    pub(super) evpi: Estimate,
    pub(super) evpi_bound: Estimate,
    pub(super) variant_machines: Option<usize>,
    pub(super) variant_cost: Option<Estimate>,
    pub(super) optimum_limits_low: Option<f64>,
    pub(super) optimum_limits_high: Option<f64>,
}

impl Breakdown {
    fn of(Comparison { loss, information, variant, optimum_limits, .. }: &Comparison) -> Self {
        Self {
            loss_first_stage: loss.first_stage,
            loss_second_stage: loss.second_stage,
            vss: information.vss,
            evpi: information.perfect.evpi,
            evpi_bound: information.perfect.evpi_bound,
            variant_machines: variant.as_ref().map(|variant| variant.machines),
            variant_cost: variant.as_ref().map(|variant| variant.cost),
            optimum_limits_low: optimum_limits.map(|limits| limits.low),
            optimum_limits_high: optimum_limits.map(|limits| limits.high),
        }
    }
}

/// A cell's figures, or why its question has no answer.
pub(super) type CellResult = Result<Figures, String>;

/// What is known of a cell before it runs.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Known {
    /// Zero if the cell is to choose its fleet.
    pub(super) machines: usize,
    pub(super) fleet: Vec<String>,
    pub(super) rule: String,
    pub(super) seed: u64,
    /// As asked for; `None` if the cell decides as it goes.
    pub(super) replications: Option<u64>,
    /// What a release has changed in how the cell is run; empty if nothing since format 2 began.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(super) method: String,
    pub(super) warnings: Vec<String>,
    /// Folders from before this was recorded lack it, and so do cells that no batch file gave.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) input: Option<AboutInput>,
}

/// What reading a cell's settings and files left to say.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct AboutInput {
    pub(super) warnings: Vec<String>,
    pub(super) notes: Vec<String>,
    pub(super) currency: Option<String>,
}

/// Where a cell's figures come from.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Source {
    /// Its pieces are tallies, to be merged and read with these controls.
    Tallies(format2::Controls),
    /// Its one piece is its figures.
    Whole(()),
    /// It has no pieces, since it was finished in an earlier format or by an earlier method.
    Finished(Box<Figures>),
    /// The same, if its question had no answer.
    Unanswered(String),
}

/// What is saved for one piece of a cell.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Saved {
    Tally(Box<format2::Tally>),
    Figures(Box<Figures>),
    NoAnswer(String),
}

/// The statistics of a cell's replications, in any format.
pub(super) struct Statistics<'a> {
    pub(super) count: u64,
    pub(super) estimate: &'a dyn Fn(Series) -> Estimate,
    pub(super) proved: f64,
    pub(super) on_time: Option<Estimate>,
    pub(super) renting: bool,
    pub(super) periods: usize,
}

impl Figures {
    pub(super) fn of(answer: Answer, seed: u64) -> Self {
        let warnings = answer.warnings().to_vec();
        let versus = |heuristic: Choice, guarantee, gap: Option<f64>, ratio: Option<f64>| Versus {
            heuristic_machines: heuristic.machines,
            heuristic_cost: heuristic.cost,
            guarantee,
            gap: gap.filter(|gap| gap.is_finite()),
            ratio: ratio.filter(|ratio| ratio.is_finite()),
            compared: None,
        };
        let (choice, versus) = match answer {
            Answer::Estimate(about) => (about.result.choice, None),
            Answer::Plan(about) => {
                let Plan { recommended, heuristic, guarantee, gap, .. } = about.result;
                (recommended, Some(versus(heuristic, guarantee, Some(gap), None)))
            }
            Answer::Compare(about) => {
                let breakdown = Some(Breakdown::of(&about.result));
                let Comparison {
                    optimum,
                    heuristic,
                    guarantee,
                    ratio,
                    ratio_interval,
                    tied_with,
                    ..
                } = about.result;
                let compared = Some(Compared {
                    heuristic_rule: heuristic.rule.to_string(),
                    ratio_low: Some(ratio_interval.low).filter(|low| low.is_finite()),
                    ratio_high: Some(ratio_interval.high).filter(|high| high.is_finite()),
                    tied_machines: tied_with.map(|rival| rival.machines),
                    breakdown,
                });
                (
                    optimum,
                    Some(Versus { compared, ..versus(heuristic, guarantee, None, Some(ratio)) }),
                )
            }
            _ => unreachable!("a cell asks about a fleet"),
        };
        Self {
            machines: choice.machines,
            fleet: choice.fleet,
            rule: choice.rule.to_string(),
            seed,
            replications: choice.replications,
            cost: choice.cost,
            makespan: choice.makespan,
            cost_bound: choice.cost_bound,
            proved: choice.proved,
            on_time: choice.on_time,
            rent: choice.rent,
            periods: choice.periods,
            bill: choice.bill,
            waiting: choice.waiting,
            versus,
            warnings,
        }
    }

    pub(super) fn sampled(known: &Known, statistics: Statistics) -> Self {
        let Statistics { count, estimate, proved, on_time, renting, periods } = statistics;
        let Known { machines, fleet, rule, seed, replications, warnings, .. } = known.clone();
        let optimal = rule == "optimal";
        Self {
            machines,
            fleet,
            rule,
            seed,
            replications: replications.unwrap_or(count),
            cost: estimate(Series::Cost),
            makespan: estimate(Series::Makespan),
            cost_bound: optimal.then(|| estimate(Series::CostBound)),
            proved: optimal.then_some(proved),
            on_time,
            rent: renting.then(|| Rent::sampled(estimate)),
            periods: Period::sampled(estimate, periods, renting),
            bill: None,
            waiting: None,
            versus: None,
            warnings,
        }
    }
}

impl Source {
    /// The figures of a cell whose saved pieces these are; `None` if they are of the wrong kind.
    pub(super) fn figures(&self, known: &Known, mut pieces: Vec<Saved>) -> Option<CellResult> {
        let controls = match (self, pieces.pop_if(|piece| !matches!(piece, Saved::Tally(_)))) {
            (Self::Finished(figures), _) => return Some(Ok(*figures.clone())),
            (Self::Unanswered(why), _) => return Some(Err(why.clone())),
            (Self::Whole(()), Some(Saved::Figures(figures))) => return Some(Ok(*figures)),
            (Self::Whole(()), Some(Saved::NoAnswer(why))) => return Some(Err(why)),
            (Self::Tallies(controls), None) => &Controls::from(controls.clone()),
            _ => return None,
        };
        let tally =
            |piece| if let Saved::Tally(tally) = piece { Some((*tally).into()) } else { None };
        let tally = join(pieces.into_iter().map(tally).collect::<Option<_>>()?, Tally::merge)?;
        let statistics = Statistics {
            count: tally.count,
            estimate: &|series| tally.estimate(controls, series),
            proved: tally.proved(),
            on_time: tally.on_time(controls),
            renting: controls.renting,
            periods: controls.periods,
        };
        let mut figures = Figures::sampled(known, statistics);
        [figures.bill, figures.waiting] = [Series::Bill, Series::Waiting]
            .map(|series| controls.waiting.map(|_| tally.estimate(controls, series)));
        figures.warnings.extend(tally.doubt(controls).map(str::to_owned));
        Some(Ok(figures))
    }
}

/// Merges tallies along the tree that one uncut estimate has.
pub(super) fn join<T>(mut tallies: Vec<T>, merge: fn(&mut T, &T)) -> Option<T> {
    if tallies.len() <= 1 {
        return tallies.pop();
    }
    let later = tallies.split_off(tallies.len().next_power_of_two() / 2);
    let mut tally = join(tallies, merge)?;
    merge(&mut tally, &join(later, merge)?);
    Some(tally)
}
