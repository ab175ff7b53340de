//! Gravity golf levels for Isleforge.
