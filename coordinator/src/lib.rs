//! Isleforge's scheduler, run store and gRPC service.
