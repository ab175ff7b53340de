//! Plays levels: finds solutions that survive an unsteady hand, and measures how hard a level is.
//!
//! Everything here starts from a settled [`World`] and a list of birds, so that one settling serves
//! every question, and birds can be chosen without building the level again.

mod aim;
mod forecast;
mod hand;
mod player;
mod search;
mod witness;

use serde::{Deserialize, Serialize};

pub use player::{Difficulty, EASY_FROM, MEDIUM_FROM, Probe, difficulty, plain_shot, probe, tier};
pub use search::{robustness, solve_from};

use crate::level::{Level, Rules};
use crate::physics::{Shot, World};

/// The work that [`solve`] may spend, in the steps of [`World::work`].
pub const BUDGET: u64 = 2_500_000;
/// The least robustness of a solution.
pub const ROBUST: f64 = 0.85;

/// Shots that win a level, one for each of its first birds.
///
/// Birds beyond the last shot are not needed, and can be taken out of the level. The last shots may
/// be there only for the times when an earlier one goes a little wrong.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    pub shots: Vec<Shot>,
    /// The share of replays that still win with small errors of aim, power and tap.
    pub robustness: f64,
}

/// Settles a level and looks for a solution within [`BUDGET`].
pub fn solve(level: &Level, rules: Rules) -> Option<Solution> {
    solve_from(&World::settled(level, rules), &level.birds, BUDGET)
}
