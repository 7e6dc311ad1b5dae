//! Laws as they are written on the command line.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::{Finite, Law, LogNormal, Shape};
use crate::limits::{non_negative, positive};
use crate::{Error, Result};

const LAWS: &str = "const:V, uniform:A,B, int:A,B, discrete:V=P,V=P, exp:MEAN, normal:MEAN,SD, \
                    lognormal:MEAN,SD, gamma:SHAPE,SCALE, weibull:SHAPE,SCALE or pareto:SHAPE,MIN";
const MAX_WHOLE_VALUES: f64 = 2e6;
/// Below this coefficient of variation, floats cannot tell a law from a constant.
pub(crate) const NO_SPREAD: f64 = 1e-12;

impl FromStr for Law {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, arguments) = split(text);
        Self { shape: shape(&name, arguments)?, label: text.trim().to_owned() }.within_limits()
    }
}

fn shape(name: &str, arguments: &str) -> Result<Shape> {
    let constant = |value| Shape::Finite(Finite::weighted(vec![(value, 1.0)]));
    Ok(match name {
        "const" => {
            let [value] = numbers("const:V", arguments)?;
            constant(non_negative("V", value)?)
        }
        "uniform" => match range("uniform:A,B", arguments)? {
            (low, high) if low == high => constant(low),
            (low, high) => Shape::Uniform { low, high },
        },
        "int" => {
            let (low, high) = whole_range(arguments)?;
            if (high - low) as f64 >= MAX_WHOLE_VALUES {
                return Err(Error::TooLarge(format!(
                    "int:A,B takes at most {MAX_WHOLE_VALUES} values; use uniform:A,B for a wider range"
                )));
            }
            Shape::Finite(Finite::equally_likely((low..=high).map(|value| value as f64).collect()))
        }
        "discrete" => Shape::Finite(discrete(arguments)?),
        "exp" => {
            let [mean] = numbers("exp:MEAN", arguments)?;
            Shape::Exponential { mean: positive("MEAN", mean)? }
        }
        "normal" => {
            let [center, spread] = numbers("normal:MEAN,SD", arguments)?;
            if non_negative("SD", spread)? <= NO_SPREAD * center {
                constant(non_negative("MEAN", center)?)
            } else if center >= -10.0 * spread {
                Shape::PositiveNormal { center, spread: positive("SD", spread)? }
            } else {
                return Err(Error::Invalid(
                    "this normal law is all but never positive; raise MEAN".into(),
                ));
            }
        }
        "lognormal" => {
            let [mean, deviation] = numbers("lognormal:MEAN,SD", arguments)?;
            match non_negative("SD", deviation)? / positive("MEAN", mean)? {
                variation if variation <= NO_SPREAD => constant(mean),
                variation => {
                    within("SD / MEAN", variation, 0.0..=1e6)?;
                    Shape::LogNormal(LogNormal::new(mean, deviation))
                }
            }
        }
        "gamma" => {
            let [shape, scale] = numbers("gamma:SHAPE,SCALE", arguments)?;
            Shape::Gamma {
                shape: within("SHAPE", shape, 1e-3..=1e6)?,
                scale: positive("SCALE", scale)?,
            }
        }
        "weibull" => {
            let [shape, scale] = numbers("weibull:SHAPE,SCALE", arguments)?;
            Shape::Weibull {
                shape: within("SHAPE", shape, 0.05..=1e6)?,
                scale: positive("SCALE", scale)?,
            }
        }
        "pareto" => {
            let [shape, least] = numbers("pareto:SHAPE,MIN", arguments)?;
            if positive("SHAPE", shape)? <= 1.0 {
                return Err(Error::Invalid(format!(
                    "a Pareto law of shape {shape} has an infinite mean, so every fleet has an infinite expected cost; use a SHAPE above 1"
                )));
            }
            Shape::Pareto {
                shape: within("SHAPE", shape, 1.0..=1e6)?,
                least: positive("MIN", least)?,
            }
        }
        _ => return Err(Error::Invalid(format!("{name:?} is not a law of times; write {LAWS}"))),
    })
}

/// The lower-case name and the text of the arguments.
pub(super) fn split(text: &str) -> (String, &str) {
    let (name, arguments) = text.split_once(':').unwrap_or((text, ""));
    (name.trim().to_lowercase(), arguments)
}

pub(super) fn numbers<const N: usize>(form: &str, arguments: &str) -> Result<[f64; N]> {
    let parsed: Option<Vec<f64>> = arguments.split(',').map(number).collect();
    parsed.and_then(|values| values.try_into().ok()).ok_or_else(|| {
        let count = if N == 1 { "one finite number" } else { "two finite numbers" };
        Error::Invalid(format!("write {form}, with {count} and a point for decimals"))
    })
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

fn range(form: &str, arguments: &str) -> Result<(f64, f64)> {
    let [low, high] = numbers(form, arguments)?;
    if low > high {
        return Err(Error::Invalid(format!("in {form}, A must not be above B; swap them")));
    }
    Ok((non_negative("A", low)?, non_negative("B", high)?))
}

pub(super) fn whole_range(arguments: &str) -> Result<(u64, u64)> {
    let (low, high) = range("int:A,B", arguments)?;
    if low.fract() != 0.0 || high.fract() != 0.0 || high > 9e15 {
        return Err(Error::Invalid("in int:A,B, both must be whole numbers up to 9e15".into()));
    }
    Ok((low as u64, high as u64))
}

pub(super) fn discrete(arguments: &str) -> Result<Finite> {
    let probability = |text: &str| match text.split_once('/') {
        Some((above, below)) => Some(number(above)? / number(below)?),
        None => number(text),
    };
    let outcome = |pair: &str| {
        let parsed = pair.split_once('=').and_then(|(v, p)| Some((number(v)?, probability(p)?)));
        let (value, chance) = parsed.ok_or_else(|| {
            Error::Invalid(format!(
                "{pair:?} is not VALUE=PROBABILITY; write discrete:1=0.9,20=0.1"
            ))
        })?;
        Ok((non_negative("a value", value)?, non_negative("a probability", chance)?))
    };
    let outcomes: Vec<(f64, f64)> = arguments.split(',').map(outcome).collect::<Result<_>>()?;
    let total: f64 = outcomes.iter().map(|outcome| outcome.1).sum();
    if (total - 1.0).abs() > 1e-6 {
        return Err(Error::Invalid(format!(
            "the probabilities add up to {}; make them add up to 1 (fractions such as 1/3 work)",
            total as f32
        )));
    }
    Ok(Finite::weighted(outcomes))
}

fn within(what: &str, value: f64, range: RangeInclusive<f64>) -> Result<f64> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(Error::Invalid(format!(
        "{what} must be from {} to {}, not {value}",
        range.start(),
        range.end()
    )))
}
