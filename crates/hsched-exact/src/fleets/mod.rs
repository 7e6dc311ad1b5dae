//! The first stage, exactly: M^LB, and the fleets that proven bounds cannot rule out.

mod convex;

mod outline;
mod relaxed;
mod survivors;

pub use relaxed::relaxed_optimum;
pub(crate) use survivors::fastest_first;
pub use survivors::{optimum_floor, within};
