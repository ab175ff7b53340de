mod config;
mod draw;
mod input;
mod rng;
