//! Sampling, statistics and choosing a fleet.
