//! Readers for files of run times, scenarios, catalogs, price lists and lists of job names.
//!
//! A reader takes a file's bytes and a label for its messages, and recognises the format by the
//! content. A file that can be read in two ways is refused, with the flag that settles it.
//!
//! ```
//! use hsched_core::formats::{History, ReadOptions, read_times};
//!
//! let options = ReadOptions::default();
//! let monday = read_times("monday.csv", b"Job;Duration (min)\nbuild;1,5\ntest;4\n", &options)?;
//! let tuesday = read_times("tuesday.json", br#"{"test": 250}"#, &options)?;
//! let history = History::combine(vec![monday, tuesday], None)?;
//! assert_eq!(history.names, ["build", "test"]);
//! assert_eq!(history.records, [vec![90.0], vec![240.0, 250.0]]);
//! # Ok::<(), hsched_core::formats::ReadError>(())
//! ```

mod audit;
mod budget;
mod calendar;
mod decode;
mod detect;
mod doubts;
mod fixtures;
mod foreign;
mod group;
mod groups;
mod history;
mod json;
mod junit;
mod list;
mod lost_shards;
mod matching;
mod message;
mod money;
mod names;
mod offer_options;
mod offers;
mod options;
mod parts;
mod pcmax;
mod pytest_split;
mod recording;
mod runs;
mod runtime_log;
mod sacct;
mod scenarios;
mod skips;
mod source;
mod span;
mod swf;
mod table;
mod times;
mod unit;
mod value;

pub use budget::MAX_FILE_BYTES;
pub use history::History;
pub use matching::match_names;
pub use message::ReadError;
pub use money::{Currency, Period, parse_rate};
pub use names::{TodaysNames, read_names};
pub use offer_options::{Filter, OfferOptions};
pub use offers::{read_catalog, read_prices};
pub use options::{Combine, DecimalMark, Format, GroupBy, ReadOptions, RunsBy};
pub use recording::{Job, Recording};
pub use scenarios::{Scenarios, read_scenarios};
pub use source::{path_bytes, read_bytes, read_path};
pub use times::{read_times, record_times};
pub use unit::Unit;
#[doc(hidden)]
pub use {
    audit::Audit,
    calendar::cut_into_runs,
    groups::{Groups, PastTests, charge_fixtures, names_in},
    lost_shards::sign_of_a_lost_shard,
    names::TestList,
    parts::doubt_empty_parts,
    runs::{PastRun, Series, Spread},
    source::{RUN_MARK, check_size, in_natural_order, reports_in, runs_in},
};

/// A name as a CSV field that a spreadsheet shows as text: an apostrophe goes before one that it
/// would run as a formula.
#[doc(hidden)]
pub fn csv_text(name: &str) -> String {
    let is_formula =
        name.starts_with(['=', '+', '-', '@', '\t', '\r']) && name.parse::<f64>().is_err();
    if is_formula { format!("'{name}") } else { name.to_owned() }
}
