//! The criteria that many rows share.

use super::claim::{Evidence, Verdict};
use super::figure::Series;
use super::lab::{Curve, Point, optimal_cost};
use super::settings::Trend;
use super::value::{self, Value};

/// One series for each curve.
pub fn series<V: Into<Value>>(curves: &[Curve], value: impl Fn(&Point) -> V) -> Vec<Series> {
    curves.iter().map(|curve| curve.series(&value)).collect()
}

/// ratio − 1 for each curve.
pub fn excess(curves: &[Curve]) -> Vec<Series> {
    curves.iter().map(Curve::excess).collect()
}

/// The worst verdict on values that must not pass a threshold, and the case that earns it.
fn worst<T>(cases: impl IntoIterator<Item = (T, Value)>, threshold: f64) -> (Verdict, T, Value) {
    cases
        .into_iter()
        .map(|(case, value)| (Verdict::at_most(value, threshold), case, value))
        .max_by(|a, b| a.0.cmp(&b.0).then(a.2.high.total_cmp(&b.2.high)))
        .expect("the settings leave no row without a case")
}

/// The same for values that need no name.
pub fn largest(values: impl IntoIterator<Item = Value>, threshold: f64) -> (Verdict, Value) {
    let (verdict, (), value) = worst(values.into_iter().map(|value| ((), value)), threshold);
    (verdict, value)
}

impl Trend {
    pub fn fitted<'a>(&self, series: &'a Series) -> &'a [(usize, Value)] {
        &series.points[series.points.partition_point(|point| point.0 < self.from_jobs)..]
    }

    pub fn exponent(&self, series: &Series) -> Value {
        value::exponent(self.fitted(series))
    }

    fn ends(&self, series: &Series) -> [(usize, Value); 2] {
        let points = self.fitted(series);
        [points[0], points[points.len() - 1]]
    }

    /// Where a series starts and ends, in words.
    pub fn course(&self, series: &Series) -> String {
        let at = |(jobs, value): (usize, Value)| format!("{} at n = {jobs}", short(value.mean));
        self.ends(series).map(at).join(" to ")
    }

    /// A series' last value over its first.
    fn change(&self, series: &Series) -> Value {
        let [first, last] = self.ends(series).map(|end| end.1.map(|value| value.max(0.0)));
        Value {
            mean: last.mean / first.mean,
            low: last.low / first.high,
            high: last.high / first.low,
        }
    }

    fn changed(&self, what: &str, series: &Series, verdict: Verdict, criterion: &str) -> Evidence {
        let figure = format!("ends at {} of its start", percent(self.change(series)));
        let measured = format!(
            "with `{}`, {what} goes from {}, and {figure}",
            series.label,
            self.course(series)
        );
        Evidence::new(verdict, figure, measured, criterion)
    }

    /// For a limit without a rate: whether a distance halves in every series.
    pub fn halves(&self, what: &str, all: &[Series]) -> Evidence {
        let (verdict, slowest, _) = worst(all.iter().map(|one| (one, self.change(one))), 0.5);
        self.changed(what, slowest, verdict, "every series halves")
    }

    pub fn stalls(&self, what: &str, series: &Series) -> Evidence {
        self.changed(what, series, Verdict::at_least(self.change(series), 0.5), "does not halve")
    }

    pub fn grows(&self, what: &str, series: &Series) -> Evidence {
        self.changed(what, series, Verdict::at_least(self.change(series), 1.0), "grows")
    }

    /// For a limit with a rate: whether a distance is within the error terms of its proof at every
    /// size, given its share of them. Those terms vanish, so a wrong limit passes them at last.
    pub fn within(&self, what: &str, terms: &str, shares: &[Series]) -> Evidence {
        let highest = |series| {
            let (verdict, jobs, share) = worst(self.fitted(series).iter().copied(), 1.0);
            ((series, jobs, verdict), share)
        };
        let all: Vec<_> = shares.iter().map(highest).collect();
        let count = match all.iter().filter(|((.., verdict), _)| *verdict == Verdict::Fails).count()
        {
            0 => String::new(),
            over => format!("; {over} of {} series are over", all.len()),
        };
        let (verdict, (series, jobs, _), share) = worst(all, 1.0);
        let figure = format!("{} of the error terms", percent(share));
        let measured =
            format!("{what} reaches {figure}, with `{}` at n = {jobs}{count}", series.label);
        Evidence::new(verdict, figure, measured, &format!("within {terms}"))
    }

    /// Whether the ratio of expected costs tends to 1 as in Theorems 2 and 6.
    pub fn in_mean(&self, curves: &[Curve]) -> Evidence {
        let share = |point: &Point| {
            let longest = point.problem.workload().expected_longest();
            let terms = point.problem.terms().periods as f64 * point.most_lost(longest);
            point.loss().map(|loss| loss / terms)
        };
        let each = if curves[0].last().problem.terms().periods > 1 { " a period" } else { "" };
        let terms = format!("{}{each}", most_lost(curves, "E p_max"));
        self.within("the expected loss", &terms, &series(curves, share))
    }

    /// Whether a scenario's ratio tends to 1 as in Theorems 3 and 7.
    pub fn in_probability(&self, curves: &[Curve]) -> Evidence {
        let share = |point: &Point| {
            let (workload, [own, best]) = (point.problem.workload(), point.slowness());
            let (work, longest) = (workload.expected_total(), workload.expected_longest());
            point.quantile(0.95, |run, optimum| {
                let drift = ((run.total_work - work) * (own - best)).abs();
                // The best fleet's relaxed cost may be above the heuristic's by the mean loss.
                let [above, below] =
                    [run.longest, run.longest + longest].map(|job| point.most_lost(job) + drift);
                let cost = optimal_cost(optimum);
                let loss = Value { mean: -cost.mean, low: -cost.high, high: -cost.low };
                let signed = |loss: f64| loss / if loss > 0.0 { above } else { below };
                loss.map(|less| 1.0 + signed(run.cost + less)).distance_from_one()
            })
        };
        let terms = format!("{} and the drift of P", most_lost(curves, "p_max"));
        self.within("the 95th percentile of the costs' distance", &terms, &series(curves, share))
    }
}

/// [`Point::most_lost`] in words.
fn most_lost(curves: &[Curve], longest: &str) -> String {
    let has_catalog = curves.iter().any(|curve| curve.last().problem.catalog().is_some());
    if has_catalog { format!("c^U + {longest}/s^L") } else { longest.to_owned() }
}

fn share_of_guarantee(ratio: Value, guarantee: Option<f64>) -> Value {
    ratio.excess().map(|excess| guarantee.map_or(f64::INFINITY, |most| excess / (most - 1.0)))
}

/// Whether each ratio is within its guarantee. `what` says how they were obtained.
pub fn within_guarantee(what: &str, cases: impl Iterator<Item = (Value, Option<f64>)>) -> Evidence {
    let used: Vec<Value> =
        cases.map(|(ratio, guarantee)| share_of_guarantee(ratio, guarantee)).collect();
    let (count, (verdict, most)) = (used.len(), largest(used, 1.0));
    Evidence::new(
        verdict,
        format!("{} of the allowed excess", percent(most)),
        format!("{count} {what} ratios use up to {} of the allowed excess", percent(most)),
        "at most 100%",
    )
}

/// The sampled ratios of some curves against Theorem 1 or 5.
pub fn sampled_within_guarantee(curves: &[Curve]) -> Evidence {
    let points = curves.iter().flat_map(|curve| &curve.points);
    within_guarantee("bracketed", points.map(|point| (point.ratio(), point.plan.guarantee)))
}

/// A fitted power of n, with the limits of its exponent.
pub fn power(exponent: Value) -> String {
    format!("n^{}", exponent.text(|exponent| format!("{exponent:.2}")))
}

pub fn percent(share: Value) -> String {
    share.text(|share| format!("{:.0}%", 100.0 * share))
}

/// Three significant digits.
pub fn short(value: f64) -> String {
    let decimals = if value == 0.0 { 0.0 } else { 2.0 - value.abs().log10().floor() };
    format!("{value:.*}", decimals.clamp(0.0, 12.0) as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TREND: Trend = Trend { from_jobs: 100 };

    fn along(value: impl Fn(f64) -> f64) -> [Series; 1] {
        [Series::new("", [100, 1_000, 100_000].map(|jobs| (jobs, value(jobs as f64).into())))]
    }

    #[test]
    fn a_fall_to_a_wrong_limit_leaves_the_error_terms_and_a_slow_true_one_does_not() {
        let verdict = |limit: f64, rate: f64| {
            let shares = along(|jobs| (limit + 0.5 * jobs.powf(-rate)) / jobs.powf(-rate));
            TREND.within("", "", &shares).decisive().verdict
        };
        assert_eq!([verdict(0.01, 0.5), verdict(0.0, 0.01)], [Verdict::Fails, Verdict::Holds]);
    }

    #[test]
    fn a_slow_limit_without_a_rate_is_inconclusive() {
        let verdict = |rate: f64| {
            TREND.halves("", &along(|jobs| jobs.powf(-rate))).one_sided().decisive().verdict
        };
        assert_eq!([verdict(0.2), verdict(0.045)], [Verdict::Holds, Verdict::Inconclusive]);
    }
}
