//! Isleforge's gRPC protocol.
