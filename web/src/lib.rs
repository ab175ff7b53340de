//! A run in the browser: the [`Dashboard`], and the [`report`] that needs no server.
//!
//! Both are the same page, in `assets/`, fed the same JSON. Nothing here names a game or can
//! change a run.

mod about;
mod access;
mod archive;
mod cache;
mod fault;
mod film;
mod history;
mod lane;
mod moves;
mod page;
mod report;
mod routes;
mod server;
mod shelf;
mod site;

pub use report::report;
pub use server::Dashboard;
