//! The flags that settle how a price list is read.

use super::money::{Currency, Period};
pub use super::table::filter::Filter;

/// Which columns and rows of a price list to take. The default finds the columns by their headings,
/// and takes every row. A column is given by name, or by number from 1.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct OfferOptions {
    /// `--price-column`.
    pub price_column: Option<String>,
    /// `--slots-column`, which may be `none`.
    pub slots_column: Option<String>,
    /// `--speed-column`, which may be `none`.
    pub speed_column: Option<String>,
    /// `--memory-column`, which may be `none`.
    pub memory_column: Option<String>,
    /// `--gpus-column`, which may be `none`.
    pub gpus_column: Option<String>,
    /// `--price-per`: the time that a price is for, where the file does not say.
    pub price_per: Option<Period>,
    /// `--where`: a row must pass them all.
    pub filters: Vec<Filter>,
    /// Where a fleet is to be chosen, the types that were asked for by name. Others are then left
    /// out if they are burstable, or have 0 in place of a price.
    #[doc(hidden)]
    pub asked_for: Option<Vec<String>>,
    /// That of `--delay-cost`, which the costs of a price list or a catalog must be in.
    #[doc(hidden)]
    pub currency: Option<Currency>,
}
