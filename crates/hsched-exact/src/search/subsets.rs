//! Lists of subsets in order of their sums, for meeting in the middle (Horowitz and Sahni).

use std::hint::select_unpredictable;

/// Merges two lists that are sorted by `sum` into `merged`.
pub(super) fn merge<T: Copy>(a: &[T], b: &[T], merged: &mut Vec<T>, sum: impl Fn(&T) -> u64) {
    merged.clear();
    merged.reserve(a.len() + b.len());
    let (mut i, mut j) = (0, 0);
    while i < a.len() && j < b.len() {
        let first = sum(&a[i]) <= sum(&b[j]);
        merged.push(*select_unpredictable(first, &a[i], &b[j]));
        i += usize::from(first);
        j += usize::from(!first);
    }
    merged.extend_from_slice(&a[i..]);
    merged.extend_from_slice(&b[j..]);
}

/// The subset of at most 64 numbers whose sum is nearest to `target`, as a mask. O(2^(n/2)).
pub(super) fn nearest(numbers: &[u64], target: u64) -> u64 {
    let half = numbers.len() / 2;
    let (low, high) = (all_sums(&numbers[..half]), all_sums(&numbers[half..]));
    let (mut best, mut best_miss) = (0, u64::MAX);
    let (mut i, mut j) = (0, high.len());
    while i < low.len() && j > 0 {
        let sum = low[i].0 + high[j - 1].0;
        if sum.abs_diff(target) < best_miss {
            (best, best_miss) = (low[i].1 | high[j - 1].1 << half, sum.abs_diff(target));
        }
        i += usize::from(sum < target);
        j -= usize::from(sum >= target);
    }
    best
}

fn all_sums(numbers: &[u64]) -> Vec<(u64, u64)> {
    let room = || Vec::with_capacity(1 << numbers.len());
    let (mut sums, mut with, mut merged) = (room(), room(), room());
    sums.push((0, 0));
    for (place, number) in numbers.iter().enumerate() {
        with.clear();
        with.extend(sums.iter().map(|&(sum, mask): &(u64, u64)| (sum + number, mask | 1 << place)));
        merge(&sums, &with, &mut merged, |subset| subset.0);
        std::mem::swap(&mut sums, &mut merged);
    }
    sums
}
