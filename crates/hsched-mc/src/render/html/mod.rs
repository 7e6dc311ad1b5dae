//! One offline HTML page.

mod bands;
mod chart;
mod curve;
mod gantt;
mod histogram;
mod origin;
mod page;
mod sections;
mod wide;

pub use self::bands::for_backtest;
pub use self::page::{Section, page};
pub use self::sections::{Example, Fleets, OtherSize, for_fleet, for_timetable, for_tradeoff};
