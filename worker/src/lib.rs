//! Isleforge's stateless worker.
