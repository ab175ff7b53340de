//! Finds buttons that finish a level.
//!
//! A best-first search plays the real rules over the whole level. It is led by a [`Guide`], and
//! grows tired of situations that it has met often, which is what makes it back up, take a run-up
//! or wait. If it fails with long, coarse moves it starts again with shorter, finer ones.

mod guide;
mod search;
mod situation;

use guide::Guide;
use search::{Grain, Search};

use crate::buttons::Buttons;
use crate::sim::Course;

/// Each pass, with the share of the remaining budget that it may use.
const PASSES: [(Grain, f64); 3] = [
    (Grain { hold: 4, pixels: 4.0, boredom: 48.0 }, 0.15),
    (Grain { hold: 2, pixels: 2.0, boredom: 24.0 }, 0.45),
    (Grain { hold: 1, pixels: 1.0, boredom: 12.0 }, 1.0),
];

/// The end of a search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attempt {
    /// What to press after the opening step. `None` means not found, which is not impossible.
    pub buttons: Option<Vec<Buttons>>,
    /// How much of the budget was used.
    pub steps: u64,
}

/// Enough for an ordinary level. No pass gets less while the budget lasts, so any larger budget
/// finds the same solution as this one.
pub fn quick_budget(course: &Course) -> u64 {
    60 * course.columns as u64
}

/// Searches for at most `budget` steps. A step counts once more for every 16 sprites in it, so that
/// a crowd cannot stretch the time.
pub fn solve(course: &Course, budget: u64) -> Attempt {
    let course = course.without_coins();
    let guide = Guide::new(&course);
    let (mut steps, least) = (0, quick_budget(&course));
    for (grain, share) in PASSES {
        let allowed = (((budget - steps) as f64 * share) as u64).max(least).min(budget - steps);
        let attempt = Search::new(&course, &guide, grain, allowed).run();
        steps += attempt.steps;
        if attempt.buttons.is_some() {
            return Attempt { steps, ..attempt };
        }
    }
    Attempt { buttons: None, steps }
}
