//! What a rule says of itself. Fast paths and sharper bounds rest on this, never on its name.

/// What a [`Scheduler`](super::Scheduler) vouches for. Start from [`NONE`](Self::NONE) and set the
/// fields that hold; a false one makes bounds false.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Promises {
    /// The order of the jobs changes no makespan, so an enumeration need not try every order.
    pub ignores_order: bool,
    /// Slots of one speed are all alike to it, and more of them than there are jobs never help.
    pub needs_no_spare_slots: bool,
    /// About the nanoseconds that one schedule takes, and that each job and slot adds. Budgets are
    /// spent by this, so a slow rule that says so gets shorter samples.
    pub work: [f64; 2],
    /// It is list scheduling in this order, so on slots of one speed more of them never delay a job.
    #[doc(hidden)]
    pub queue: Option<Order>,
    /// It never ends later than LPT.
    #[doc(hidden)]
    pub matches_lpt: bool,
    /// It seeks the shortest schedule, and a longer search proves more.
    #[doc(hidden)]
    pub is_shortest: bool,
    /// It keeps the split that [`Policy`](crate::Policy) fixes beforehand.
    #[doc(hidden)]
    pub is_split: bool,
}

/// The order of a queue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum Order {
    Given,
    LongestExpected,
    /// LPT looks at speeds too, so it is this queue only on slots of one speed.
    Longest,
}

impl Promises {
    /// Nothing is assumed.
    pub const NONE: Self = Self {
        ignores_order: false,
        needs_no_spare_slots: false,
        work: [2_400.0, 180.0],
        queue: None,
        matches_lpt: false,
        is_shortest: false,
        is_split: false,
    };
    pub(super) const PLAIN: Self = Self { needs_no_spare_slots: true, ..Self::NONE };
    pub(super) const AS_GOOD_AS_LPT: Self =
        Self { ignores_order: true, matches_lpt: true, ..Self::PLAIN };

    /// Whether it is a queue whatever the speeds.
    #[doc(hidden)]
    pub fn is_queue(&self) -> bool {
        self.queue.is_some_and(|order| order != Order::Longest)
    }

    /// Whether it starts from LPT's schedule and may shorten it.
    #[doc(hidden)]
    pub fn improves_on_lpt(&self) -> bool {
        self.matches_lpt && self.queue.is_none()
    }
}
