//! Isleforge's commands, for any list of games.
