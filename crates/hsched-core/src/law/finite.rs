//! A law with finitely many values.

use rand::{Rng, RngExt};

use super::word;

/// Finitely many values, each with a probability.
#[derive(Debug, Clone)]
pub(crate) struct Finite {
    /// Distinct values, ascending, with their positive probabilities.
    outcomes: Vec<(f64, f64)>,
    /// For each outcome and one past the last: the probability and the mean from there on.
    tails: Vec<(f64, f64)>,
    /// The values with their repeats if all are equally likely, so that a draw is one look-up.
    urn: Vec<f64>,
}

impl Finite {
    /// Takes values with weights, of which at least one is positive.
    pub(crate) fn weighted(mut outcomes: Vec<(f64, f64)>) -> Self {
        outcomes.retain(|&(_, weight)| weight > 0.0);
        outcomes.sort_by(|a, b| a.0.total_cmp(&b.0));
        outcomes.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += next.1;
            }
            same
        });
        // Summing the weights before dividing keeps the mean of whole numbers exact.
        let mut tails = vec![(0.0, 0.0); outcomes.len() + 1];
        for (index, &(value, weight)) in outcomes.iter().enumerate().rev() {
            let (mass, mean) = tails[index + 1];
            tails[index] = (mass + weight, mean + weight * value);
        }
        let total = tails[0].0;
        outcomes.iter_mut().for_each(|outcome| outcome.1 /= total);
        tails.iter_mut().for_each(|tail| *tail = (tail.0 / total, tail.1 / total));
        Self { outcomes, tails, urn: Vec::new() }
    }

    pub(crate) fn equally_likely(values: Vec<f64>) -> Self {
        let weighted = Self::weighted(values.iter().map(|&value| (value, 1.0)).collect());
        Self { urn: values, ..weighted }
    }

    pub(crate) fn outcomes(&self) -> &[(f64, f64)] {
        &self.outcomes
    }

    pub(crate) fn mean(&self) -> f64 {
        match self.outcomes[..] {
            [(only, _)] => only,
            _ => self.tails[0].1,
        }
    }

    pub(crate) fn variance(&self) -> f64 {
        let mean = self.mean();
        self.outcomes.iter().map(|(value, chance)| chance * (value - mean).powi(2)).sum()
    }

    fn tail_above(&self, value: f64) -> (f64, f64) {
        self.tails[self.outcomes.partition_point(|outcome| outcome.0 <= value)]
    }

    pub(crate) fn survival(&self, value: f64) -> f64 {
        self.tail_above(value).0
    }

    pub(crate) fn mean_above(&self, value: f64) -> f64 {
        self.tail_above(value).1
    }

    /// The mean of how far a draw is above `value`.
    pub(crate) fn excess(&self, value: f64) -> f64 {
        let (chance, mean) = self.tail_above(value);
        if chance > 0.0 { (mean - value * chance).max(0.0) } else { 0.0 }
    }

    /// The law with each probability multiplied by exp(θ·value − cumulant), and that cumulant.
    pub(crate) fn tilted(&self, theta: f64) -> (Self, f64) {
        let ends = [self.outcomes[0].0, self.outcomes[self.outcomes.len() - 1].0];
        let favoured = ends[usize::from(theta > 0.0)];
        let weigh =
            |&(value, chance): &(f64, f64)| (value, chance * libm::exp(theta * (value - favoured)));
        let weights: Vec<(f64, f64)> = self.outcomes.iter().map(weigh).collect();
        let total: f64 = weights.iter().map(|outcome| outcome.1).sum();
        (Self::weighted(weights), theta * favoured + libm::log(total))
    }

    /// A value above `threshold`, in proportion to its size.
    pub(crate) fn draw_long(&self, threshold: f64, rng: &mut impl Rng) -> f64 {
        let mean = self.mean_above(threshold) * rng.random::<f64>();
        self.outcomes[self.tails[1..].partition_point(|tail| tail.1 > mean)].0
    }

    #[inline]
    pub(crate) fn draw(&self, rng: &mut impl Rng) -> f64 {
        self.at(rng.next_u64())
    }

    /// The value that a random word stands for.
    #[inline(always)]
    pub(super) fn at(&self, word: u64) -> f64 {
        if self.urn.is_empty() {
            let chance = word::uniform(word);
            self.outcomes[self.tails[1..].partition_point(|tail| tail.0 > chance)].0
        } else {
            self.urn[word::place(word, self.urn.len())]
        }
    }
}
