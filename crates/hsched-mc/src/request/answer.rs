//! A result, with what it takes to put it into words.

use serde::Serialize;

use super::trail::each_once;
use super::{Background, FileBacktest, FleetQuestion, Result, Timetable, illustrations};
use crate::render::html::{self, Fleets};
use crate::render::text::{self, Summary};
use crate::{Comparison, Evaluation, Plan, Tradeoff};

const THE_PAPERS: &str = "the paper's choice, with list scheduling";

/// The answer to a [`Request`](super::Request). It serialises as the command's JSON.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Answer {
    /// Of `plan`.
    Plan(Box<About<Plan>>),
    /// Of `plan` with no cost and no deadline.
    Tradeoff(Box<About<Tradeoff>>),
    /// Of `estimate`.
    Estimate(Box<About<Evaluation>>),
    /// Of `compare`.
    Compare(Box<About<Comparison>>),
    /// Of `schedule`.
    Schedule(Timetable),
    /// Of `backtest`.
    Backtest(FileBacktest),
}

/// A result, with the problem that it is about.
#[derive(Debug, Clone, Serialize)]
pub struct About<T> {
    /// The result.
    #[serde(flatten)]
    pub result: T,
    #[serde(flatten)]
    background: Background,
    #[serde(skip)]
    pub(super) question: FleetQuestion,
}

impl<T> About<T> {
    pub(super) fn new(question: &FleetQuestion, result: T) -> Box<Self> {
        Box::new(Self { result, background: Background::default(), question: question.clone() })
    }

    fn sections(&self, fleets: Fleets) -> hsched_core::Result<Vec<html::Section>> {
        let (subject, seed) = (self.question.subject(), self.question.sampling.seed);
        let sampled = illustrations::with_makespans(&subject, fleets.chosen, seed)?;
        let example = illustrations::example(&subject, fleets.chosen, seed)?;
        Ok(html::for_fleet(
            &subject,
            fleets,
            self.question.deadline(),
            (&sampled, example.as_ref()),
        ))
    }
}

impl Answer {
    /// With what its question knew: the warnings about the input come before its own.
    pub(super) fn with(mut self, doubts: &[String], known: Background) -> Self {
        let (warnings, background) = self.doubts_and_background_mut();
        (*warnings, *background) = (each_once(doubts.iter().chain(&*warnings)), known);
        self
    }

    /// Adds the warnings that come of using it.
    #[cfg(feature = "cli")]
    pub(crate) fn warn(&mut self, warnings: Vec<String>) {
        self.doubts_and_background_mut().0.extend(warnings);
    }

    fn doubts_and_background_mut(&mut self) -> (&mut Vec<String>, &mut Background) {
        match self {
            Self::Plan(about) => (&mut about.result.warnings, &mut about.background),
            Self::Tradeoff(about) => (&mut about.result.warnings, &mut about.background),
            Self::Estimate(about) => (&mut about.result.warnings, &mut about.background),
            Self::Compare(about) => (&mut about.result.warnings, &mut about.background),
            Self::Schedule(timetable) => (&mut timetable.warnings, &mut timetable.background),
            Self::Backtest(backtest) => (&mut backtest.result.warnings, &mut backtest.background),
        }
    }

    /// What the reader should know before trusting the figures, about the input too.
    pub fn warnings(&self) -> &[String] {
        self.doubts_and_background().0
    }

    /// What was left out of the input, or assumed.
    pub fn notes(&self) -> &[String] {
        &self.doubts_and_background().1.notes
    }

    fn doubts_and_background(&self) -> (&[String], &Background) {
        match self {
            Self::Plan(about) => (&about.result.warnings, &about.background),
            Self::Tradeoff(about) => (&about.result.warnings, &about.background),
            Self::Estimate(about) => (&about.result.warnings, &about.background),
            Self::Compare(about) => (&about.result.warnings, &about.background),
            Self::Schedule(timetable) => (&timetable.warnings, &timetable.background),
            Self::Backtest(backtest) => (&backtest.result.warnings, &backtest.background),
        }
    }

    /// What the command prints for people.
    pub fn text(&self) -> String {
        self.summary().to_string()
    }

    /// One page with charts, which needs no scripts and no other files.
    pub fn html(&self) -> Result<String> {
        let (command, sections) = match self {
            Self::Plan(about) => {
                let Plan { recommended, heuristic, curve, .. } = &about.result;
                let heuristic = Some((heuristic, THE_PAPERS)).filter(|_| about.question.details);
                (
                    "plan",
                    about.sections(Fleets {
                        chosen: recommended,
                        label: "recommended",
                        heuristic,
                        curve,
                    })?,
                )
            }
            Self::Tradeoff(about) => {
                ("plan", vec![html::for_tradeoff(&about.question.units, &about.result.tradeoff)])
            }
            Self::Estimate(about) => {
                let chosen = &about.result.choice;
                let fleets = Fleets { chosen, label: "this fleet", heuristic: None, curve: &[] };
                ("estimate", about.sections(fleets)?)
            }
            Self::Compare(about) => {
                let Comparison { optimum, heuristic, curve, .. } = &about.result;
                let label = text::best_fleet_label(&about.question.problem, &about.result);
                let heuristic = Some((
                    heuristic,
                    if about.result.is_the_papers { THE_PAPERS } else { "your heuristic" },
                ));
                ("compare", about.sections(Fleets { chosen: optimum, label, heuristic, curve })?)
            }
            Self::Schedule(timetable) => (
                "schedule",
                html::for_timetable(timetable, &illustrations::other_sizes(timetable)?),
            ),
            Self::Backtest(FileBacktest { result, files, background, units }) => {
                ("backtest", vec![html::for_backtest(result, files, &background.provenance, units)])
            }
        };
        let (warnings, background) = self.doubts_and_background();
        Ok(html::page(command, &self.summary(), warnings, &sections, background))
    }

    fn summary(&self) -> Summary {
        match self {
            Self::Plan(about) => text::plan(&about.question.subject(), &about.result),
            Self::Tradeoff(about) => text::tradeoff(&about.question.subject(), &about.result),
            Self::Estimate(about) => {
                text::estimate(&about.question.subject(), &about.result, about.question.deadline())
            }
            Self::Compare(about) => text::compare(&about.question.subject(), &about.result),
            Self::Schedule(timetable) => text::schedule(timetable),
            Self::Backtest(FileBacktest { result, files, units, .. }) => {
                text::backtest(result, files, units)
            }
        }
    }
}
