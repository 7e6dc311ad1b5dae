//! Minimising a convex function of one positive variable.

/// The least value of a unimodal function on `low..=high`, both positive, and where it is.
pub(super) fn minimum(low: f64, high: f64, value: impl Fn(f64) -> f64) -> (f64, f64) {
    // Halving on a logarithmic scale, since speeds can span many orders of magnitude. Square roots
    // are rounded alike on every machine, which logarithms are not.
    let (mut low, mut high) = (low, high.max(low));
    let mut middle = (low * high).sqrt();
    let mut least = value(middle);
    while high > low * (1.0 + 1e-12) {
        let (left, right) = ((low * middle).sqrt(), (middle * high).sqrt());
        let at_left = value(left);
        if at_left < least {
            (high, middle, least) = (middle, left, at_left);
            continue;
        }
        let at_right = value(right);
        if at_right < least {
            (low, middle, least) = (middle, right, at_right);
        } else {
            (low, high) = (left, right);
        }
    }
    (least, middle)
}
