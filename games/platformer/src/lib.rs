//! Mario AI Framework levels for Isleforge.
