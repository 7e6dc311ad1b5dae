//! What a job needs while it runs.

use crate::limits::{self, MAX_MACHINES};
use crate::{Error, Result};

/// What a job holds for as long as it runs, in all. It is `nodes` equal parts that start together,
/// and each part must fit on one machine.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Needs {
    slots: u32,
    gpus: u32,
    nodes: u32,
    memory: f64,
}

impl Needs {
    /// What a job needs that states nothing.
    pub const ONE_SLOT: Self = Self { slots: 1, gpus: 0, nodes: 1, memory: 0.0 };

    /// Totals for the whole job, with memory in GiB.
    pub fn new(slots: usize, memory: f64, gpus: usize, nodes: usize) -> Result<Self> {
        if slots == 0 || nodes == 0 {
            return Err(Error::Invalid("a job needs at least one slot, on one node".into()));
        }
        let count =
            |what: &str, count| limits::at_most(what, count, MAX_MACHINES).map(|n| n as u32);
        Ok(Self {
            slots: count("slots", slots)?,
            gpus: count("GPUs", gpus)?,
            nodes: count("nodes", nodes)?,
            memory: limits::non_negative("a job's memory", memory)?,
        })
    }

    /// The slots.
    pub fn slots(&self) -> usize {
        self.slots as usize
    }

    /// The memory, in GiB.
    pub fn memory(&self) -> f64 {
        self.memory
    }

    /// The GPUs.
    pub fn gpus(&self) -> usize {
        self.gpus as usize
    }

    /// The number of parts.
    pub fn nodes(&self) -> usize {
        self.nodes as usize
    }

    /// The same job with each slot as a part of its own, unless it has GPUs.
    pub fn spanning(self) -> Self {
        if self.gpus > 0 { self } else { Self { nodes: self.slots.max(self.nodes), ..self } }
    }
}
