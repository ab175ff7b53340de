//! Isleforge's island model, with no I/O or clock.
