//! Random streams that depend on the seed and the replication's index alone.

use rand::Rng;
use rand_pcg::Pcg64Mcg;

/// The random numbers of one replication. Drawing a scenario from it with
/// [`Workload::draw`](hsched_core::Workload::draw) gives the times that an estimate used.
pub fn stream(seed: u64, replication: u64) -> impl Rng + Clone {
    generator(seed, replication)
}

#[inline]
pub(crate) fn generator(seed: u64, replication: u64) -> Pcg64Mcg {
    // Feistel rounds spread both numbers over the whole state, so neighbours share no structure.
    let low = replication ^ mix(seed);
    let high = seed ^ mix(low);
    let low = low ^ mix(high);
    Pcg64Mcg::new(u128::from(high ^ mix(low)) << 64 | u128::from(low))
}

/// The seed of the streams on which fleets are chosen. They are reported on the seed's own
/// streams, because the best of several sample means is biased low.
pub(crate) fn selection_seed(seed: u64) -> u64 {
    mix(!seed)
}

/// One step of SplitMix64 (Steele, Lea and Flood).
#[inline]
fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
