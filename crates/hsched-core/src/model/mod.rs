//! The problem as validated values.

mod catalog;
mod fleet;
mod holding;
mod kinds;
mod machines;
mod mix;
mod needs;
mod prices;
mod problem;
mod rule;
mod schedule;
mod terms;
mod times;

pub use catalog::{Catalog, Machine};
pub use fleet::Fleet;
pub use kinds::Kind;
pub use machines::Machines;
pub use mix::Mix;
pub use needs::{Needs, Parts, Room};
pub use prices::{Billing, MachineType, PaidWhile, PriceList};
pub use problem::{Problem, Supply};
pub use rule::Rule;
pub use schedule::Schedule;
pub use terms::Terms;
pub use times::Times;
