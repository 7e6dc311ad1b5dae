//! Types of machine that are rented by time.

use std::str::FromStr;

use serde::Serialize;

use crate::limits::{self, MAX_MACHINES, MAX_TYPES};
use crate::{Error, Result, Room};

/// A type of machine, which runs one job on each of its slots.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MachineType {
    /// Its name. The one type of a list may have none.
    pub name: String,
    /// The price of one machine for one unit of time.
    pub rate: f64,
    /// What one machine costs besides, however long it runs.
    pub cost: f64,
    /// The jobs that one machine runs at once.
    pub slots: usize,
    /// The speed of one slot.
    pub speed: f64,
    /// The most machines that can be had, if there is a cap.
    pub count: Option<usize>,
    /// One machine's memory in GiB, if it is stated.
    pub memory: Option<f64>,
    /// One machine's GPUs, if they are stated.
    pub gpus: Option<usize>,
}

impl MachineType {
    /// Any number of machines at this rate, with one slot of speed 1.
    pub fn new(name: impl Into<String>, rate: f64) -> Self {
        let (count, memory, gpus) = (None, None, None);
        Self { name: name.into(), rate, cost: 0.0, slots: 1, speed: 1.0, count, memory, gpus }
    }

    /// The work that one machine does in a unit of time.
    pub fn capacity(&self) -> f64 {
        self.slots as f64 * self.speed
    }

    /// The price of a unit of work on a machine whose slots are all busy.
    pub fn price_of_work(&self) -> f64 {
        self.rate / self.capacity()
    }

    /// A need that it does not state, it has none of.
    pub(crate) fn room(&self) -> Room {
        Room::of_machine(self.slots, self.memory.unwrap_or(0.0), self.gpus.unwrap_or(0))
    }

    pub(crate) fn check(&self) -> Result<()> {
        limits::non_negative("a price", self.rate)?;
        limits::non_negative("a machine's cost", self.cost)?;
        limits::positive("a machine's speed", self.speed)?;
        limits::non_negative("a machine's memory", self.memory.unwrap_or(0.0))?;
        if self.slots == 0 || self.count == Some(0) {
            return Err(Error::Invalid("a type needs a slot, and a count above zero".into()));
        }
        limits::at_most("slots", self.slots, MAX_MACHINES).map(drop)
    }
}

/// Until when a machine is paid for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PaidWhile {
    /// Until its own last job ends, as CI runners are.
    #[default]
    Busy,
    /// Until the last job of all ends, as a cluster that is given back whole is.
    Held,
}

impl FromStr for PaidWhile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "busy" => Ok(Self::Busy),
            "held" => Ok(Self::Held),
            _ => Err(Error::Invalid(
                "write busy (until a machine's own last job ends) or held (until all have ended)"
                    .into(),
            )),
        }
    }
}

/// How a machine's time is billed. The default is while it is busy, to the instant.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Billing {
    /// Until when.
    pub paid_while: PaidWhile,
    /// Its time is rounded up to a multiple of this, unless that is zero.
    pub step: f64,
    /// The least time that is billed.
    pub minimum: f64,
}

impl Billing {
    /// The time that is billed for a machine that runs this long, start-up included.
    #[inline]
    pub fn billed(&self, time: f64) -> f64 {
        // A sum that passes a step by its own rounding must not begin another.
        let rounded = if self.step > 0.0 {
            (time / self.step * (1.0 - 1e-11)).ceil() * self.step
        } else {
            time
        };
        rounded.max(self.minimum)
    }
}

/// The types to choose from. A fleet takes any number of each.
#[derive(Debug, Clone, PartialEq)]
pub struct PriceList {
    types: Vec<MachineType>,
    billing: Billing,
    one_type: bool,
    currency: Option<String>,
}

impl PriceList {
    /// Checks the types and the billing. Rates are for one unit of the jobs' times.
    pub fn new(types: Vec<MachineType>, billing: Billing) -> Result<Self> {
        if types.is_empty() {
            return Err(Error::Invalid("the price list has no type with a price; add one".into()));
        }
        if types.len() > MAX_TYPES {
            return Err(Error::TooLarge(format!(
                "the price list has {} types, past the limit of {MAX_TYPES}; keep one region or system with --where",
                types.len()
            )));
        }
        types.iter().try_for_each(MachineType::check)?;
        limits::non_negative("--bill-step", billing.step)?;
        limits::non_negative("--bill-minimum", billing.minimum)?;
        Ok(Self { one_type: types.len() == 1, types, billing, currency: None })
    }

    /// The same list under another billing.
    pub fn billed(self, billing: Billing) -> Result<Self> {
        Ok(Self {
            one_type: self.one_type,
            currency: self.currency,
            ..Self::new(self.types, billing)?
        })
    }

    /// The same list, of which a fleet may take one type only.
    pub fn one_type_only(self) -> Self {
        Self { one_type: true, ..self }
    }

    /// The same list with its currency, such as `$` or `CHF`, which only changes how money is written.
    pub fn in_currency(self, currency: Option<String>) -> Self {
        Self { currency, ..self }
    }

    /// The types, in the order given.
    pub fn types(&self) -> &[MachineType] {
        &self.types
    }

    /// How time is billed.
    pub fn billing(&self) -> Billing {
        self.billing
    }

    /// Whether a fleet may have several types.
    pub fn allows_a_mix(&self) -> bool {
        !self.one_type
    }

    /// The currency, if it is known.
    pub fn currency(&self) -> Option<&str> {
        self.currency.as_deref()
    }

    /// The types' places, from the cheapest work to the dearest. Ties go to the faster.
    #[doc(hidden)]
    pub fn by_price_of_work(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.types.len()).collect();
        order.sort_by(|&a, &b| {
            let (a, b) = (&self.types[a], &self.types[b]);
            a.price_of_work().total_cmp(&b.price_of_work()).then(b.speed.total_cmp(&a.speed))
        });
        order
    }

    /// The most machines of a type that are on offer.
    #[doc(hidden)]
    pub fn most_of(&self, place: usize) -> usize {
        let of_type = &self.types[place];
        of_type.count.unwrap_or(usize::MAX).min(MAX_MACHINES / of_type.slots)
    }
}
