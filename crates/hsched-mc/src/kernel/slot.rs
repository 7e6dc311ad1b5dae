//! One machine in each lane of a vector.

use pulp::Simd;

/// A machine's state in as many replications as the vector has lanes.
pub(super) trait Slot<S: Simd>: Copy {
    /// A machine that has done `work` so far.
    fn new(simd: S, work: f64, speed: f64) -> Self;
    /// The machine after one more job.
    fn run(self, simd: S, time: S::f64s) -> Self;
    /// In each lane, the machine that takes a job first, then the other.
    fn order(simd: S, a: Self, b: Self) -> (Self, Self);
    /// When the machine is free.
    fn free_at(self) -> S::f64s;
}

/// A machine of speed 1 is just its load.
#[derive(Clone, Copy)]
pub(super) struct Identical<S: Simd>(S::f64s);

impl<S: Simd> Slot<S> for Identical<S> {
    #[inline(always)]
    fn new(simd: S, work: f64, _speed: f64) -> Self {
        Self(simd.splat_f64s(work))
    }

    #[inline(always)]
    fn run(self, simd: S, time: S::f64s) -> Self {
        Self(simd.add_f64s(self.0, time))
    }

    #[inline(always)]
    fn order(simd: S, a: Self, b: Self) -> (Self, Self) {
        (Self(simd.min_f64s(a.0, b.0)), Self(simd.max_f64s(a.0, b.0)))
    }

    #[inline(always)]
    fn free_at(self) -> S::f64s {
        self.0
    }
}

#[derive(Clone, Copy)]
pub(super) struct Uniform<S: Simd> {
    free_at: S::f64s,
    /// Kept beside its quotient so that exact ties stay exact, as in the scalar scheduler.
    work: S::f64s,
    speed: S::f64s,
}

impl<S: Simd> Slot<S> for Uniform<S> {
    #[inline(always)]
    fn new(simd: S, work: f64, speed: f64) -> Self {
        Self {
            free_at: simd.splat_f64s(work / speed),
            work: simd.splat_f64s(work),
            speed: simd.splat_f64s(speed),
        }
    }

    #[inline(always)]
    fn run(self, simd: S, time: S::f64s) -> Self {
        let work = simd.add_f64s(self.work, time);
        Self { free_at: simd.div_f64s(work, self.speed), work, speed: self.speed }
    }

    #[inline(always)]
    fn order(simd: S, a: Self, b: Self) -> (Self, Self) {
        let wins_tie = simd
            .and_m64s(simd.equal_f64s(a.free_at, b.free_at), simd.less_than_f64s(a.speed, b.speed));
        let swap = simd.or_m64s(simd.less_than_f64s(b.free_at, a.free_at), wins_tie);
        let first = Self {
            free_at: simd.min_f64s(a.free_at, b.free_at),
            work: simd.select_f64s(swap, b.work, a.work),
            speed: simd.select_f64s(swap, b.speed, a.speed),
        };
        let second = Self {
            free_at: simd.max_f64s(a.free_at, b.free_at),
            work: simd.select_f64s(swap, a.work, b.work),
            speed: simd.select_f64s(swap, a.speed, b.speed),
        };
        (first, second)
    }

    #[inline(always)]
    fn free_at(self) -> S::f64s {
        self.free_at
    }
}
