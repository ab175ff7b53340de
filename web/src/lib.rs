//! Isleforge's dashboard and report.
