//! The quick bounds and heuristics that come before any long search.

use super::{Bracket, Scratch, longest, rematch, settle};
use crate::bounds;
use crate::budget::Meter;

/// Branching alone settles so few jobs sooner.
const FEW_JOBS: usize = 14;
/// On more machines than this, rematching outruns moves and swaps from the start.
const MANY_MACHINES: usize = 64;

/// `swap` is the local search by moves and swaps, from an assignment and for so much work.
pub(crate) fn warm_up(
    bracket: &mut Bracket,
    branch: &mut Scratch,
    meter: &mut Meter,
    swap: impl FnOnce(&[usize], u64) -> Vec<usize>,
) {
    let instance = bracket.instance;
    let (jobs, speeds) = (instance.sizes.len(), &instance.speeds);
    if speeds.first() != speeds.last() && meter.allow(1_000) {
        longest::narrow(bracket, longest::FEWEST, branch, meter);
    }
    if jobs > FEW_JOBS && !bracket.is_closed() {
        bracket.adopt_bound(bounds::from_rounding(instance, bracket.bound()));
    }
    if settle::suits(instance) && !bracket.is_closed() && meter.allow(24 * jobs as u64) {
        settle::improve(bracket, meter);
    }
    let is_outrun =
        rematch::suits(instance) && speeds.len() > MANY_MACHINES && jobs < 4 * speeds.len();
    // This much lets the local search settle every machine a few times.
    if !is_outrun && !bracket.is_closed() && meter.allow(24 * jobs as u64) {
        let work = meter.left();
        bracket.offer(swap(bracket.best(), work));
        meter.spend(work as usize);
    }
}
