//! A first-stage decision.

use crate::Machines;

/// The machines acquired, with their price. A [`Problem`](crate::Problem) makes its fleets.
#[derive(Debug, Clone, PartialEq)]
pub struct Fleet {
    pub(super) machines: Machines,
    pub(super) members: Vec<usize>,
    pub(super) price: f64,
}

impl Fleet {
    /// The number of machines.
    pub fn size(&self) -> usize {
        self.machines.count()
    }

    /// The machines, to schedule on.
    pub fn machines(&self) -> &Machines {
        &self.machines
    }

    /// Each machine's place in the catalog, ascending. It is empty for identical machines.
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// What the machines cost for one period, cm or c(M), with any paid start-up time.
    pub fn price(&self) -> f64 {
        self.price
    }
}
