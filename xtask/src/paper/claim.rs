//! The rows of the report, and the criteria that many share.

use super::figure::{Series, Value};
use super::lab::{Curve, Point};
use super::settings::Trend;

pub struct Claim {
    pub name: String,
    pub says: String,
    pub measured: String,
    pub criterion: String,
    pub passed: bool,
    /// The verdict if it passed.
    pub verdict: &'static str,
}

pub const HOLDS: &str = "holds in every case";
pub const CONSISTENT: &str = "consistent with the limit";

/// What was measured, the criterion, and whether it was met.
pub struct Evidence {
    pub measured: String,
    pub criterion: String,
    pub passed: bool,
}

impl Evidence {
    pub fn new(measured: String, criterion: &str, passed: bool) -> Self {
        Self { measured, criterion: criterion.to_owned(), passed }
    }

    pub fn and(self, other: Self) -> Self {
        let criterion = if self.criterion == other.criterion {
            self.criterion
        } else {
            format!("{}; {}", self.criterion, other.criterion)
        };
        Self {
            measured: format!("{}; {}", self.measured, other.measured),
            criterion,
            passed: self.passed && other.passed,
        }
    }

    pub fn of(self, name: &str, says: &str, verdict: &'static str) -> Claim {
        let Self { measured, criterion, passed } = self;
        Claim { name: name.to_owned(), says: says.to_owned(), measured, criterion, passed, verdict }
    }
}

/// One series for each curve.
pub fn series<V: Into<Value>>(curves: &[Curve], value: impl Fn(&Point) -> V) -> Vec<Series> {
    let of_curve = |curve: &Curve| {
        Series::new(
            &curve.label,
            curve.points.iter().map(|point| (point.jobs, value(point).into())),
        )
    };
    curves.iter().map(of_curve).collect()
}

impl Trend {
    fn fitted<'a>(&self, series: &'a Series) -> &'a [(usize, Value)] {
        &series.points[series.points.partition_point(|point| point.0 < self.from_jobs)..]
    }

    /// The exponent of the power of n that fits the series best.
    pub fn exponent(&self, series: &Series, value: impl Fn(Value) -> f64) -> f64 {
        let logs: Vec<(f64, f64)> = self
            .fitted(series)
            .iter()
            .map(|&(jobs, at)| ((jobs as f64).ln(), value(at).ln()))
            .collect();
        let centre = logs.iter().map(|log| log.0).sum::<f64>() / logs.len() as f64;
        logs.iter().map(|(x, y)| (x - centre) * y).sum::<f64>()
            / logs.iter().map(|(x, _)| (x - centre).powi(2)).sum::<f64>()
    }

    /// Where a series starts and ends, and its exponent, in words.
    pub fn course(&self, series: &Series, value: impl Fn(Value) -> f64 + Copy) -> String {
        let points = self.fitted(series);
        let (first, last) = (points[0], points[points.len() - 1]);
        format!(
            "{} at n = {} to {} at n = {}, like n^{:.2}",
            short(value(first.1)),
            first.0,
            short(value(last.1)),
            last.0,
            self.exponent(series, value)
        )
    }

    /// Whether the upper limit of a distance falls fast enough in every series.
    pub fn falls(&self, what: &str, all: &[Series]) -> Evidence {
        let exponent = |series: &Series| self.exponent(series, |value| value.high);
        let slowest = all
            .iter()
            .max_by(|a, b| exponent(a).total_cmp(&exponent(b)))
            .expect("there is a series");
        let which = if all.len() > 1 {
            format!(" in the slowest of {} series ({})", all.len(), slowest.label)
        } else {
            String::new()
        };
        Evidence {
            measured: format!(
                "{what} goes from {}{which}",
                self.course(slowest, |value| value.high)
            ),
            criterion: format!("falls at least like n^−{}", self.least_rate),
            passed: all.iter().all(|series| exponent(series) <= -self.least_rate),
        }
    }
}

/// Whether each ratio's upper limit is within its guarantee. `what` says how they were obtained.
pub fn within_guarantee(what: &str, cases: impl Iterator<Item = (f64, Option<f64>)>) -> Evidence {
    let used: Vec<f64> = cases
        .map(|(ratio, guarantee)| {
            guarantee.map_or(f64::INFINITY, |guarantee| (ratio - 1.0) / (guarantee - 1.0))
        })
        .collect();
    let most = used.iter().copied().fold(0.0, f64::max);
    let measured = format!(
        "{} {what} ratios use at most {:.0}% of the allowed excess",
        used.len(),
        100.0 * most
    );
    Evidence::new(
        measured,
        "no ratio, nor its upper limit, is above the guarantee",
        !used.is_empty() && used.iter().all(|&share| share <= 1.0),
    )
}

/// Whether each distance ends within the proof's own error terms. One that falls towards a wrong
/// limit does not.
pub fn within_error_terms(ends: impl Iterator<Item = (f64, f64)>) -> Evidence {
    let most = ends.map(|(distance, terms)| distance / terms).fold(0.0, f64::max);
    let measured = format!("it ends at {:.0}% of the proof's error terms or less", 100.0 * most);
    Evidence::new(measured, "ends within those terms", most <= 1.0)
}

/// The sampled ratios of some curves against Theorem 1 or 5.
pub fn sampled_within_guarantee(curves: &[Curve]) -> Evidence {
    let points = curves.iter().flat_map(|curve| &curve.points);
    within_guarantee("bracketed", points.map(|point| (point.ratio().high, point.plan.guarantee)))
}

/// Three significant digits.
pub fn short(value: f64) -> String {
    let decimals = if value == 0.0 { 0.0 } else { 2.0 - value.abs().log10().floor() };
    format!("{value:.*}", decimals.clamp(0.0, 12.0) as usize)
}
