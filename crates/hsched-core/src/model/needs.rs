//! What a job needs while it runs.

use std::fmt;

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

/// Amounts of each need: slots, memory in KiB, and GPUs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[doc(hidden)]
pub struct Room(pub [u64; 3]);

/// So many equal parts of a job.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub struct Parts {
    pub count: u64,
    pub each: Room,
}

const KIB_IN_A_GIB: f64 = (1 << 20) as f64;
/// An exbibyte in all of the largest fleet, so that no sum overflows.
const MOST_KIB: f64 = (1_u64 << 40) as f64;

impl Room {
    /// What each need is called, in their order.
    pub const NEEDS: [&str; 3] = ["slots", "memory", "gpus"];

    pub fn of_machine(slots: usize, memory: f64, gpus: usize) -> Self {
        Self([slots as u64, (memory * KIB_IN_A_GIB).min(MOST_KIB).ceil() as u64, gpus as u64])
    }

    #[inline(always)]
    pub fn with(self, Self([slots, memory, gpus]): Self, join: impl Fn(u64, u64) -> u64) -> Self {
        Self([join(self.0[0], slots), join(self.0[1], memory), join(self.0[2], gpus)])
    }

    #[inline(always)]
    pub fn covers(&self, part: &Self) -> bool {
        (self.0[0] >= part.0[0]) & (self.0[1] >= part.0[1]) & (self.0[2] >= part.0[2])
    }

    /// How many such parts fit, up to `most`.
    #[inline]
    pub fn fits(&self, part: &Self, most: u64) -> u64 {
        if most <= 1 || !self.covers(part) {
            return most.min(self.covers(part).into());
        }
        let [slots, memory, gpus] =
            self.with(*part, |free, each| free.checked_div(each).unwrap_or(most)).0;
        most.min(slots).min(memory).min(gpus)
    }

    /// In the units that users give: memory is in GiB.
    #[inline(always)]
    pub fn amounts(&self) -> [f64; 3] {
        [self.0[0] as f64, self.0[1] as f64 / KIB_IN_A_GIB, self.0[2] as f64]
    }
}

impl fmt::Display for Room {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [slots, memory, gpus] = self.amounts();
        let counted =
            |count: f64, what| format!("{count} {what}{}", if count == 1.0 { "" } else { "s" });
        let memory = format!("{} GiB", (memory * 1e3).round() / 1e3);
        let all = [counted(slots, "slot"), memory, counted(gpus, "GPU")];
        let stated = all.into_iter().zip(self.0).filter(|one| one.1 > 0).map(|one| one.0);
        formatter.write_str(&Vec::from_iter(stated).join(" and "))
    }
}

impl Parts {
    /// Of all the parts together.
    #[inline(always)]
    pub fn total(&self) -> Room {
        self.each.with(self.each, |each, _| self.count * each)
    }

    /// Adds each need's total, times `time`, to `sums`.
    #[inline(always)]
    pub fn add_to(&self, sums: &mut [f64; 3], time: f64) {
        let [slots, memory, gpus] = self.total().amounts();
        *sums = [sums[0] + slots * time, sums[1] + memory * time, sums[2] + gpus * time];
    }
}

#[doc(hidden)]
impl Needs {
    /// A share of memory is rounded down, so that three thirds fit where the whole does.
    pub fn parts(&self) -> Parts {
        let memory =
            (self.memory / f64::from(self.nodes) * KIB_IN_A_GIB).min(2.0 * MOST_KIB) as u64;
        let [slots, gpus] = [self.slots, self.gpus].map(|all| all.div_ceil(self.nodes).into());
        Parts { count: self.nodes.into(), each: Room([slots, memory, gpus]) }
    }

    /// Just the needs that are `counted`. Without its slots, each part takes one.
    pub fn only(self, [slots, memory, gpus]: [bool; 3]) -> Self {
        let (memory, gpus) =
            (if memory { self.memory } else { 0.0 }, if gpus { self.gpus } else { 0 });
        match slots {
            false if memory == 0.0 && gpus == 0 => Self::ONE_SLOT,
            _ => Self { slots: if slots { self.slots } else { self.nodes }, memory, gpus, ..self },
        }
    }

    /// Enough for either job.
    pub fn or(self, other: Self) -> Self {
        let [slots, gpus, nodes] =
            [self.slots.max(other.slots), self.gpus.max(other.gpus), self.nodes.max(other.nodes)];
        Self { slots, gpus, nodes, memory: self.memory.max(other.memory) }
    }
}
