//! Times as durations and costs as money, where that is what they are known to be.

use super::values::{estimate, number, significant, with_decimals};
use crate::Estimate;

/// What a problem's numbers stand for. By default nothing is known, and they stay bare.
#[derive(Debug, Clone, Default)]
pub struct Units {
    pub seconds: bool,
    pub currency: Option<String>,
    /// Machines cost money and nobody said what waiting does, so a total cost is in no currency.
    pub is_waiting_unpriced: bool,
}

impl Units {
    /// For costs that include waiting.
    pub fn of_total(&self) -> Self {
        Self {
            currency: self.currency.clone().filter(|_| !self.is_waiting_unpriced),
            ..self.clone()
        }
    }

    pub fn time(&self, time: f64) -> String {
        if self.seconds { duration(time) } else { number(time) }
    }

    /// A time with the half-width of its interval.
    pub fn timing(&self, time: Estimate) -> String {
        match reach(time) {
            _ if !self.seconds => estimate(time),
            0.0 => duration(time.mean),
            reach => {
                let reach = reach.max(resolution(time.mean));
                let reach =
                    if reach < 10.0 { significant(reach, 2) + "s" } else { duration(reach) };
                format!("{} ± {reach}", duration(time.mean))
            }
        }
    }

    pub fn money(&self, amount: f64) -> String {
        self.cost(Estimate::exact(amount))
    }

    /// Money with the half-width of its interval: to the cent, or finer for a small sum.
    pub fn cost(&self, cost: Estimate) -> String {
        let Some(currency) = self.currency.as_ref().filter(|_| cost.mean.abs() < 1e15) else {
            return estimate(cost);
        };
        let size = if cost.mean == 0.0 { 0.0 } else { cost.mean.abs().log10().floor() };
        let decimals = (2 - size as i32).clamp(2, 12);
        let written = |amount: f64| {
            let digits = with_decimals(amount, decimals);
            let (sign, digits) =
                digits.strip_prefix('-').map_or(("", &*digits), |rest| ("-", rest));
            let is_word = currency.ends_with(char::is_alphabetic);
            format!("{sign}{currency}{}{digits}", if is_word { " " } else { "" })
        };
        match reach(cost) {
            0.0 => written(cost.mean),
            // Rounded up, so that an estimate never looks exact.
            reach => {
                format!("{} ± {}", written(cost.mean), written(reach.max(10_f64.powi(-decimals))))
            }
        }
    }

    /// For an axis of times up to `most`: its title, and the length of its unit.
    pub fn time_axis(&self, what: &str, most: f64) -> (String, f64) {
        let (unit, length) = match most {
            _ if !self.seconds => return (what.to_owned(), 1.0),
            ..300.0 => ("seconds", 1.0),
            ..18_000.0 => ("minutes", 60.0),
            _ => ("hours", 3600.0),
        };
        (format!("{what} ({unit})"), length)
    }

    pub fn money_axis(&self, what: &str) -> String {
        self.currency.as_ref().map_or(what.to_owned(), |currency| format!("{what} ({currency})"))
    }
}

fn reach(value: Estimate) -> f64 {
    value.half_width().max(value.mean - value.low)
}

/// The least step that [`duration`] shows of such a time.
fn resolution(seconds: f64) -> f64 {
    10_f64.powf((seconds.max(1e-9).log10().floor() - 2.0).min(0.0)).max(f64::from(seconds >= 60.0))
}

/// Such as `4.25s`, `18m 35s` or `26h 5m`.
fn duration(seconds: f64) -> String {
    if !(59.95..1e15).contains(&seconds) {
        return significant(seconds, 3) + "s";
    }
    let whole = seconds.round();
    let parts = [
        ((whole / 3600.0).floor(), "h"),
        ((whole / 60.0).floor() % 60.0, "m"),
        (whole % 60.0, "s"),
    ];
    let shown = parts.into_iter().filter(|part| part.0 > 0.0);
    shown.map(|(count, unit)| significant(count, 15) + unit).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_and_money_read_as_people_write_them() {
        assert_eq!(
            [0.0, 0.01234, 28.75, 59.97, 1114.6, 7200.0, 93_901.0].map(duration),
            ["0s", "0.0123s", "28.8s", "1m", "18m 35s", "2h", "26h 5m 1s"]
        );
        let of = |currency: &str| Units {
            seconds: true,
            currency: Some(currency.into()),
            ..Units::default()
        };
        assert_eq!(
            [0.0, 0.04567, 1.5, 1234.567, -2.0].map(|amount| of("$").money(amount)),
            ["$0.00", "$0.0457", "$1.50", "$1,234.57", "-$2.00"]
        );
        assert_eq!(of("CHF").money(3.0), "CHF 3.00");
    }
}
