//! Proven optima and lower bounds.
