//! The laws of a processing time and of the number of jobs.

/// Replaces each value by a function of it. A closure would be compiled without the CPU features
/// that the caller chose.
macro_rules! each {
    ($slots:expr, $value:ident => $new:expr) => {
        for slot in $slots {
            let $value = *slot;
            *slot = $new;
        }
    };
}

mod count;
mod draw;
pub(crate) mod elementary;
mod finite;
mod parse;
mod tail;
mod tilt;
pub(crate) mod word;
pub(crate) mod ziggurat;

use std::f64::consts::{PI, SQRT_2};
use std::fmt;

pub use count::JobCount;
pub(crate) use count::TiltedCount;
pub(crate) use finite::Finite;
pub(crate) use parse::NO_SPREAD;
pub(crate) use tilt::TiltedLaw;

use crate::{Error, Result, limits};

/// The law of one processing time.
///
/// It is written as on the command line: `const:V`, `uniform:A,B`, `int:A,B`,
/// `discrete:V=P,V=P`, `exp:MEAN`, `normal:MEAN,SD` (conditioned on being positive),
/// `lognormal:MEAN,SD`, `gamma:SHAPE,SCALE`, `weibull:SHAPE,SCALE` or `pareto:SHAPE,MIN`.
///
/// ```
/// let law: hsched_core::Law = "gamma:2,3".parse()?;
/// assert_eq!((law.mean(), law.variance()), (6.0, 18.0));
/// # Ok::<(), hsched_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Law {
    shape: Shape,
    label: String,
}

#[derive(Debug, Clone)]
enum Shape {
    Finite(Finite),
    Uniform {
        low: f64,
        high: f64,
    },
    Exponential {
        mean: f64,
    },
    /// `center` and `spread` are those of the normal law before it is conditioned.
    PositiveNormal {
        center: f64,
        spread: f64,
    },
    LogNormal(LogNormal),
    Gamma {
        shape: f64,
        scale: f64,
    },
    Weibull {
        shape: f64,
        scale: f64,
    },
    Pareto {
        shape: f64,
        least: f64,
    },
}

impl Law {
    /// The law that draws one of the recorded times, each as likely as the others.
    pub fn recorded(times: &[f64]) -> Result<Self> {
        if times.is_empty() {
            return Err(Error::Invalid("there are no recorded times to draw jobs from".into()));
        }
        let checked = times.iter().map(|&time| limits::non_negative("a recorded time", time));
        let finite = Finite::equally_likely(checked.collect::<Result<_>>()?);
        let label = format!("{} recorded times", times.len());
        Self { shape: Shape::Finite(finite), label }.within_limits()
    }

    fn within_limits(self) -> Result<Self> {
        /// Squares of smaller times can round to zero, and the law would pass for a constant.
        const LEAST_MEAN: f64 = 1e-100;
        let is_random = self.outcomes().is_none_or(|outcomes| outcomes.len() > 1);
        let limit = match self.mean() {
            mean if mean > limits::MAX_VALUE => limits::MAX_VALUE,
            mean if mean < LEAST_MEAN && is_random && self.variance() < LEAST_MEAN.powi(2) => {
                LEAST_MEAN
            }
            _ => return Ok(self),
        };
        Err(Error::TooLarge(format!("the mean is past the limit of {limit:e}; use another unit")))
    }

    /// The mean, μ.
    pub fn mean(&self) -> f64 {
        match self.shape {
            Shape::Finite(ref finite) => finite.mean(),
            Shape::Uniform { low, high } => (low + high) / 2.0,
            Shape::Exponential { mean } => mean,
            Shape::PositiveNormal { center, spread } => center + spread * hazard(-center / spread),
            Shape::LogNormal(law) => law.mean,
            Shape::Gamma { shape, scale } => shape * scale,
            Shape::Weibull { shape, scale } => scale * libm::tgamma(1.0 + 1.0 / shape),
            Shape::Pareto { shape, least } => shape * least / (shape - 1.0),
        }
    }

    /// The variance. It is infinite just when the law breaks Assumption A.
    pub fn variance(&self) -> f64 {
        let mean = self.mean();
        match self.shape {
            Shape::Finite(ref finite) => finite.variance(),
            Shape::Uniform { low, high } => (high - low).powi(2) / 12.0,
            Shape::Exponential { .. } => mean * mean,
            Shape::PositiveNormal { center, spread } => {
                let cut = -center / spread;
                spread * spread * (1.0 + hazard(cut) * (cut - hazard(cut)))
            }
            Shape::LogNormal(law) => mean * mean * libm::expm1(law.log_spread.powi(2)),
            Shape::Gamma { scale, .. } => mean * scale,
            Shape::Weibull { shape, scale } => {
                (scale * scale * libm::tgamma(1.0 + 2.0 / shape) - mean * mean).max(0.0)
            }
            Shape::Pareto { shape, .. } if shape <= 2.0 => f64::INFINITY,
            Shape::Pareto { shape, .. } => mean * mean / (shape * (shape - 2.0)),
        }
    }

    /// The probability of a time above `time`, which is not negative.
    pub(crate) fn survival(&self, time: f64) -> f64 {
        match self.shape {
            Shape::Finite(ref finite) => finite.survival(time),
            Shape::Uniform { low, high } => ((high - time) / (high - low)).clamp(0.0, 1.0),
            Shape::Exponential { mean } => libm::exp(-time / mean),
            Shape::PositiveNormal { center, spread } => {
                normal_survival((time - center) / spread) / normal_survival(-center / spread)
            }
            Shape::LogNormal(law) => law.survival(time),
            Shape::Gamma { shape, scale } => gamma_survival(shape, time / scale),
            Shape::Weibull { shape, scale } => libm::exp(-libm::pow(time / scale, shape)),
            Shape::Pareto { shape, least } => libm::pow(least / time.max(least), shape),
        }
    }

    /// E[p; p > `time`]: the part of the mean that comes from longer times.
    pub(crate) fn mean_above(&self, time: f64) -> f64 {
        let survival = self.survival(time);
        match self.shape {
            Shape::Finite(ref finite) => finite.mean_above(time),
            Shape::Uniform { low, high } => survival * (time.max(low) + high) / 2.0,
            Shape::Exponential { mean } => survival * (time + mean),
            Shape::PositiveNormal { center, spread } => {
                let density = normal_density((time - center) / spread);
                center * survival + spread * density / normal_survival(-center / spread)
            }
            Shape::LogNormal(law) => law.mean_above(time),
            Shape::Gamma { shape, scale } => {
                self.mean() * gamma_survival(shape + 1.0, time / scale)
            }
            Shape::Weibull { shape, scale } => {
                self.mean() * gamma_survival(1.0 + 1.0 / shape, libm::pow(time / scale, shape))
            }
            Shape::Pareto { shape, least } => survival * time.max(least) * shape / (shape - 1.0),
        }
    }

    /// Each possible time, ascending, with its probability; `None` for a continuous law.
    pub fn outcomes(&self) -> Option<&[(f64, f64)]> {
        match &self.shape {
            Shape::Finite(finite) => Some(finite.outcomes()),
            _ => None,
        }
    }

    /// Whether sums of such times have a gamma law.
    pub(crate) fn is_gamma(&self) -> bool {
        matches!(self.shape, Shape::Exponential { .. } | Shape::Gamma { .. })
    }
}

impl fmt::Display for Law {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.label)
    }
}

/// A lognormal law, which is also the noise on recorded times.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LogNormal {
    mean: f64,
    log_center: f64,
    log_spread: f64,
}

impl LogNormal {
    pub(crate) fn new(mean: f64, deviation: f64) -> Self {
        let log_variance = libm::log1p((deviation / mean).powi(2));
        Self {
            mean,
            log_center: libm::log(mean) - log_variance / 2.0,
            log_spread: log_variance.sqrt(),
        }
    }

    /// A factor of mean 1.
    pub(crate) fn factor(log_spread: f64) -> Self {
        Self { mean: 1.0, log_center: -log_spread * log_spread / 2.0, log_spread }
    }

    pub(crate) fn log_spread(self) -> f64 {
        self.log_spread
    }

    fn score(self, time: f64) -> f64 {
        (libm::log(time) - self.log_center) / self.log_spread
    }

    pub(crate) fn survival(self, time: f64) -> f64 {
        normal_survival(self.score(time))
    }

    pub(crate) fn mean_above(self, time: f64) -> f64 {
        self.mean * normal_survival(self.score(time) - self.log_spread)
    }
}

pub(crate) fn normal_survival(score: f64) -> f64 {
    libm::erfc(score / SQRT_2) / 2.0
}

pub(crate) fn normal_density(score: f64) -> f64 {
    libm::exp(-score * score / 2.0) / (2.0 * PI).sqrt()
}

/// The mean of a standard normal variable that is above `cut`.
fn hazard(cut: f64) -> f64 {
    normal_density(cut) / normal_survival(cut)
}

/// The probability that a gamma variable of scale 1 is above `value`.
pub(crate) fn gamma_survival(shape: f64, value: f64) -> f64 {
    if value < 1e-12 {
        // The series' first term; statrs rounds such values to zero, which a small shape feels.
        1.0 - libm::exp(shape * libm::log(value.max(0.0)) - libm::lgamma(shape + 1.0))
    } else if value.is_finite() {
        statrs::function::gamma::gamma_ur(shape, value)
    } else {
        0.0
    }
}
