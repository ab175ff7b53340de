//! The program as its users meet it: real processes, files and sockets.
#![cfg(unix)]

mod cluster;
mod crashes;
mod folder;
mod fuzz;
mod games;
mod limits;
mod process;
mod security;
mod sweep;
mod usage;
