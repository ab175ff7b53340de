//! The dungeon game, through the `Game` trait and Isleforge's own search.

mod checking;
mod maps;
mod outputs;
mod placing;
mod scoring;
mod searching;
mod support;
