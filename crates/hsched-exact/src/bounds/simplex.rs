//! A small revised simplex method for min cx with Ax ≥ b and x ≥ 0, which restarts from its last
//! basis when columns are added or b changes. It only gives advice: no proof rests on its floats.

use crate::budget::{GaveUp, Meter};

const ZERO: f64 = 1e-11;
const FEASIBLE: f64 = 1e-9;
const LEAST_PIVOT: f64 = 1e-6;
/// The cost of a column that should not be used; the others cost at most 1.
const PENALTY: f64 = 2.0;
/// A column must gain this much to enter the basis.
pub(crate) const LEAST_GAIN: f64 = 1e-8;

pub(crate) struct Simplex {
    rows: usize,
    /// The first `rows` columns are the surpluses.
    costs: Vec<f64>,
    /// The columns of the first basis, which keep every b feasible, end here.
    permanent: usize,
    starts: Vec<usize>,
    entries: Vec<(u32, f32)>,
    /// The inverse of the basis, column after column.
    inverse: Vec<f64>,
    pub(crate) basis: Vec<usize>,
    pub(crate) values: Vec<f64>,
    pub(crate) duals: Vec<f64>,
    /// Estimates of the squared length of each column's edge (Devex, by Harris).
    lengths: Vec<f64>,
    gains: Vec<f64>,
    /// The pivot row of the tableau.
    slopes: Vec<f64>,
}

impl Simplex {
    /// Starts from a diagonal basis: for each row, a new column of cost 1 with the given entry, or
    /// else its surplus. A surplus that costs something makes its row an equation with a penalty.
    pub(crate) fn new(diagonal: &[Option<f64>], surplus_cost: f64) -> Self {
        let rows = diagonal.len();
        let mut simplex = Self {
            rows,
            costs: Vec::new(),
            permanent: rows + diagonal.iter().flatten().count(),
            starts: vec![0],
            entries: Vec::new(),
            inverse: vec![0.0; rows * rows],
            basis: (0..rows).collect(),
            values: vec![0.0; rows],
            duals: diagonal.iter().map(|entry| entry.map_or(-surplus_cost, f64::recip)).collect(),
            lengths: Vec::new(),
            gains: Vec::new(),
            slopes: Vec::new(),
        };
        (0..rows).for_each(|row| simplex.add_column(surplus_cost, [(row, -1.0)]));
        for (row, &entry) in diagonal.iter().enumerate() {
            simplex.inverse[row * rows + row] = 1.0 / entry.unwrap_or(-1.0);
            if let Some(entry) = entry {
                simplex.basis[row] = simplex.costs.len();
                simplex.add_column(1.0, [(row, entry)]);
            }
        }
        simplex
    }

    pub(crate) fn add_column(
        &mut self,
        cost: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
    ) {
        self.entries.extend(entries.into_iter().map(|(row, entry)| (row as u32, entry as f32)));
        self.starts.push(self.entries.len());
        self.costs.push(cost);
        self.lengths.push(1.0);
        self.slopes.push(0.0);
        self.gains.push(self.dot(self.costs.len() - 1, &self.duals) - cost);
    }

    pub(crate) fn column(&self, column: usize) -> &[(u32, f32)] {
        &self.entries[self.starts[column]..self.starts[column + 1]]
    }

    pub(crate) fn column_count(&self) -> usize {
        self.costs.len()
    }

    pub(super) fn entry_count(&self) -> usize {
        self.entries.len()
    }

    /// Forgets columns outside the basis, from the least useful, until about `most` are left.
    pub(crate) fn trim(&mut self, most: usize) {
        if self.costs.len() <= 2 * most {
            return;
        }
        let least = *self.gains.clone().select_nth_unstable_by(most, |a, b| b.total_cmp(a)).1;
        let mut places = vec![None; self.costs.len()];
        self.basis.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));
        let (costs, gains) = (std::mem::take(&mut self.costs), std::mem::take(&mut self.gains));
        let starts = std::mem::replace(&mut self.starts, vec![0]);
        let entries = std::mem::take(&mut self.entries);
        (self.lengths, self.slopes) = (Vec::new(), Vec::new());
        for (column, place) in places.into_iter().enumerate() {
            if let Some(place) = place {
                self.basis[place] = self.costs.len();
            }
            if column < self.permanent || place.is_some() || gains[column] > least {
                let entries = entries[starts[column]..starts[column + 1]].iter();
                self.add_column(costs[column], entries.map(|&(row, a)| (row as usize, a.into())));
            }
        }
    }

    /// Raises the cost of the columns that `unwanted` picks, so that others take their place.
    /// The values stay as they are. Says whether it found any.
    pub(super) fn penalise(&mut self, unwanted: impl Fn(&[(u32, f32)]) -> bool) -> bool {
        let mut found = false;
        for column in 0..self.costs.len() {
            if self.costs[column] < PENALTY && unwanted(self.column(column)) {
                (self.costs[column], found) = (PENALTY, true);
            }
        }
        if found {
            let costs: Vec<f64> = self.basis.iter().map(|&column| self.costs[column]).collect();
            for (dual, inverse) in self.duals.iter_mut().zip(self.inverse.chunks_exact(self.rows)) {
                *dual = inverse.iter().zip(&costs).map(|(entry, cost)| entry * cost).sum();
            }
            for column in 0..self.costs.len() {
                self.gains[column] = self.dot(column, &self.duals) - self.costs[column];
            }
        }
        found
    }

    pub(crate) fn objective(&self) -> f64 {
        self.basis.iter().zip(&self.values).map(|(&column, value)| self.costs[column] * value).sum()
    }

    pub(crate) fn set_demands(&mut self, demands: impl Iterator<Item = f64>) {
        // Slightly uneven demands keep the method from stalling on ties.
        let uneven = |row: usize| 1e-7 * (1.0 + (row as f64 * 0.618) % 1.0);
        self.values = self.solve(demands.enumerate().map(|(row, b)| (row, b - uneven(row))));
    }

    /// Pivots to an optimum of the present columns.
    pub(crate) fn optimise(&mut self, meter: &mut Meter) -> Result<(), GaveUp> {
        self.lengths.fill(1.0);
        while let Some(row) = least(self.values.iter().map(|&v| (v < -FEASIBLE).then_some(v))) {
            self.load_slopes(row);
            let ratios = self.gains.iter().zip(&self.slopes).map(|(gain, slope)| (-gain, -slope));
            let column = ratio_test(ratios).ok_or(GaveUp)?;
            self.pivot(row, column, &self.direction(column), meter)?;
        }
        loop {
            let scores = self.gains.iter().zip(&self.lengths);
            let score =
                |(&gain, length): (&f64, _)| (gain > LEAST_GAIN).then(|| -gain * gain / length);
            let Some(column) = least(scores.map(score)) else { return Ok(()) };
            let direction = self.direction(column);
            let ratios = self.values.iter().copied().zip(direction.iter().copied());
            let row = ratio_test(ratios).ok_or(GaveUp)?;
            self.load_slopes(row);
            self.pivot(row, column, &direction, meter)?;
        }
    }

    fn dot(&self, column: usize, by_row: &[f64]) -> f64 {
        self.column(column).iter().map(|&(row, a)| f64::from(a) * by_row[row as usize]).sum()
    }

    fn solve(&self, entries: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut solution = vec![0.0; self.rows];
        for (row, entry) in entries {
            let column = &self.inverse[row * self.rows..][..self.rows];
            solution.iter_mut().zip(column).for_each(|(sum, inverse)| *sum += entry * inverse);
        }
        solution
    }

    fn direction(&self, column: usize) -> Vec<f64> {
        self.solve(self.column(column).iter().map(|&(row, a)| (row as usize, a.into())))
    }

    fn load_slopes(&mut self, row: usize) {
        let inverse: Vec<f64> = self.inverse[row..].iter().step_by(self.rows).copied().collect();
        for column in 0..self.costs.len() {
            self.slopes[column] = self.dot(column, &inverse);
        }
    }

    fn pivot(
        &mut self,
        row: usize,
        column: usize,
        direction: &[f64],
        meter: &mut Meter,
    ) -> Result<(), GaveUp> {
        let (gain, scale) = (self.gains[column], 1.0 / direction[row]);
        let eliminate = |vector: &mut [f64]| {
            let step = vector[row] * scale;
            vector.iter_mut().zip(direction).for_each(|(entry, along)| *entry -= step * along);
            vector[row] = step;
            step
        };
        eliminate(&mut self.values);
        let mut touched = 0;
        for (inverse, dual) in self.inverse.chunks_exact_mut(self.rows).zip(&mut self.duals) {
            if inverse[row].abs() > ZERO {
                *dual -= gain * eliminate(inverse);
                touched += 1;
            }
        }
        let length = self.lengths[column].min(1e6);
        for ((other, estimate), slope) in
            self.gains.iter_mut().zip(&mut self.lengths).zip(&self.slopes)
        {
            let step = slope * scale;
            *other -= gain * step;
            *estimate = estimate.max(step * step * length);
        }
        self.gains[column] = 0.0;
        self.basis[row] = column;
        meter.charge(
            20 + self.rows * (touched + 24) / 24 + self.costs.len() / 2 + self.entries.len() / 6,
        )
    }
}

/// The place of the least score.
fn least(scores: impl Iterator<Item = Option<f64>>) -> Option<usize> {
    let scored = scores.enumerate().filter_map(|(place, score)| Some((place, score?)));
    scored.reduce(|best, next| if next.1 < best.1 { next } else { best }).map(|best| best.0)
}

/// Of amounts and the rates at which they fall, the fastest among the first to run out (Harris).
fn ratio_test(falling: impl Iterator<Item = (f64, f64)> + Clone) -> Option<usize> {
    let limits = falling.clone().filter(|&(_, rate)| rate > LEAST_PIVOT);
    let step = limits.map(|(amount, rate)| (amount.max(0.0) + ZERO) / rate).reduce(f64::min)?;
    least(
        falling
            .map(|(amount, rate)| (rate > LEAST_PIVOT && amount <= step * rate).then_some(-rate)),
    )
}
