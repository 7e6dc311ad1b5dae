//! The rows of the report, and how their verdicts follow from values with limits.

use anyhow::Result;

use super::value::Value;

/// From best to worst, so that the verdict on several checks is their greatest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Holds,
    Inconclusive,
    Fails,
}

impl Verdict {
    /// For a check that sampling error cannot upset.
    pub fn exact(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Fails }
    }

    /// For a search for examples, where finding none refutes nothing.
    pub fn found(found: bool) -> Self {
        if found { Self::Holds } else { Self::Inconclusive }
    }

    /// A claim holds only if all its checks do, so their 95% limits need no correction. But any one
    /// of hundreds can fail the report, so failing takes wider limits.
    pub fn at_most(value: Value, threshold: f64) -> Self {
        if value.high <= threshold {
            Self::Holds
        } else if value.widened().low > threshold {
            Self::Fails
        } else {
            Self::Inconclusive
        }
    }

    pub fn at_least(value: Value, threshold: f64) -> Self {
        Self::at_most(Value { mean: -value.mean, low: -value.high, high: -value.low }, -threshold)
    }
}

/// What a verdict can mean.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A statement about every size, checked on cases.
    Finite,
    /// A limit, of which simulation shows only the trend.
    Limit,
    /// Something that is expected to break.
    Counterexample,
}

pub struct Check {
    pub verdict: Verdict,
    /// The one figure that decides it, in a few words.
    pub figure: String,
    pub measured: String,
    pub criterion: String,
}

/// One or more checks, all of which must hold.
pub struct Evidence(Vec<Check>);

impl Evidence {
    pub fn new(verdict: Verdict, figure: String, measured: String, criterion: &str) -> Self {
        Self(vec![Check { verdict, figure, measured, criterion: criterion.to_owned() }])
    }

    pub fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    /// For checks that can support a claim but not refute it: those on an upper bound, and those
    /// of a limit for which nothing proves a rate.
    pub fn one_sided(mut self) -> Self {
        for check in &mut self.0 {
            check.verdict = check.verdict.min(Verdict::Inconclusive);
        }
        self
    }

    pub fn checks(&self) -> &[Check] {
        &self.0
    }

    /// The first check with the worst verdict.
    pub fn decisive(&self) -> &Check {
        self.0.iter().rev().max_by_key(|check| check.verdict).expect("there is a check")
    }
}

/// The thing under test, and a deliberately wrong one beside it.
pub struct Trial<T> {
    pub real: T,
    pub decoy_name: String,
    pub decoy: T,
}

impl<T> Trial<T> {
    pub fn new(real: T, decoy_name: &str, decoy: T) -> Self {
        Self { real, decoy_name: decoy_name.to_owned(), decoy }
    }

    /// Applies one criterion to both.
    pub fn judge(&self, criterion: impl Fn(&T) -> Evidence) -> Trial<Evidence> {
        Trial::new(criterion(&self.real), &self.decoy_name, criterion(&self.decoy))
    }

    pub fn try_map<U>(self, make: impl Fn(T) -> Result<U>) -> Result<Trial<U>> {
        Ok(Trial::new(make(self.real)?, &self.decoy_name, make(self.decoy)?))
    }
}

impl Trial<Evidence> {
    /// Adds checks that only the real thing has to pass.
    pub fn and(self, more: Evidence) -> Self {
        Self { real: self.real.and(more), ..self }
    }

    /// The criterion still rejects the decoy, but missing it does not refute the claim.
    pub fn one_sided(self) -> Self {
        Self { real: self.real.one_sided(), ..self }
    }

    pub fn of(self, name: &str, says: &str, kind: Kind) -> Claim {
        Claim { name: name.to_owned(), says: says.to_owned(), kind, evidence: self }
    }
}

pub struct Claim {
    pub name: String,
    pub says: String,
    pub kind: Kind,
    pub evidence: Trial<Evidence>,
}

impl Claim {
    pub fn rejects_its_decoy(&self) -> bool {
        self.evidence.decoy.decisive().verdict == Verdict::Fails
    }

    /// A criterion that the decoy may meet too shows nothing.
    pub fn verdict(&self) -> Verdict {
        self.evidence.real.decisive().verdict.max(Verdict::found(self.rejects_its_decoy()))
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Fails, Holds, Inconclusive};
    use super::*;

    #[test]
    fn a_threshold_near_the_limits_decides_nothing() {
        let value = Value { mean: 10.0, low: 9.0, high: 12.0 };
        let at_most = [12.0, 11.0, 8.5, 7.9].map(|threshold| Verdict::at_most(value, threshold));
        let at_least = [9.0, 9.5, 13.0, 14.1].map(|threshold| Verdict::at_least(value, threshold));
        assert_eq!([at_most, at_least], [[Holds, Inconclusive, Inconclusive, Fails]; 2]);
    }

    #[test]
    fn an_exact_value_always_decides_and_an_unknown_one_never() {
        let verdicts =
            [1.0, 1.001, f64::INFINITY, f64::NAN].map(|value| Verdict::at_most(value.into(), 1.0));
        assert_eq!(verdicts, [Holds, Fails, Fails, Inconclusive]);
    }

    #[test]
    fn a_row_holds_only_if_its_decoy_is_rejected() {
        let verdict = |real, decoy| {
            let check = |&verdict: &Verdict| Evidence::new(verdict, "".into(), "".into(), "");
            Trial::new(real, "", decoy).judge(check).of("", "", Kind::Limit).verdict()
        };
        let by_decoy = [Fails, Inconclusive, Holds].map(|decoy| verdict(Holds, decoy));
        assert_eq!(by_decoy, [Holds, Inconclusive, Inconclusive]);
        assert_eq!(verdict(Fails, Holds), Fails);
    }

    #[test]
    fn the_worst_check_decides() {
        let check = |verdict| Evidence::new(verdict, String::new(), String::new(), "");
        assert_eq!(check(Holds).and(check(Inconclusive)).decisive().verdict, Inconclusive);
        assert_eq!(check(Fails).and(check(Inconclusive)).decisive().verdict, Fails);
        assert_eq!(check(Fails).one_sided().decisive().verdict, Inconclusive);
    }
}
