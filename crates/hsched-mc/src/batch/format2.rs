//! The statistics that a folder of format 2 holds. These types are the format: they must not change.
//!
//! A tally's series are, in order: the cost, its bound, the makespan, the first two less a
//! reference's, renting and the machines rented; then the bill and the waiting, or for each of
//! several periods its tardiness, backlog and machines rented.

use serde::{Deserialize, Serialize};

use crate::stats;

/// Declares a stored type, and its conversions from and to the live one of the same name.
macro_rules! stored {
    ($name:ident { $($field:ident: $kind:ty $(=> $convert:expr)?),* $(,)? }) => {
        #[derive(Debug, Clone, Serialize, Deserialize)]
        pub(super) struct $name {
            $($field: $kind,)*
        }

        impl From<stats::$name> for $name {
            fn from(live: stats::$name) -> Self {
                Self { $($field: $($convert)?(live.$field),)* }
            }
        }

        impl From<$name> for stats::$name {
            fn from(stored: $name) -> Self {
                Self { $($field: $($convert)?(stored.$field),)* }
            }
        }
    };
}

stored!(Controls {
    certain: bool,
    regressed: bool,
    has_few_jobs: bool,
    threshold: f64,
    known_means: [f64; 4],
    price: f64,
    usual_makespan: f64,
    usual_cost: f64,
    unexplained: f64,
    periods: usize,
    renting: bool,
    deadline: Option<f64>,
    waiting: Option<[f64; 2]>,
});

stored!(Moments { mean: f64, squares: f64, products: [f64; 4], fourths: f64 });

stored!(Tally {
    count: u64,
    proved: u64,
    plain: u64,
    on_time: u64,
    maybe_on_time: u64,
    least_weight: f64,
    controls: [Moments; 4] => each_of_array,
    series: Vec<Moments> => each_of_list,
    reference_price: f64,
});

fn each_of_array<A: Into<B>, B, const N: usize>(items: [A; N]) -> [B; N] {
    items.map(Into::into)
}

fn each_of_list<A: Into<B>, B>(items: Vec<A>) -> Vec<B> {
    items.into_iter().map(Into::into).collect()
}
