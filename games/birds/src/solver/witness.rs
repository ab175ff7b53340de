//! Replays in Box2D, the engine inside the game.
//!
//! Rapier's birds do somewhat more damage than Box2D's, and no margin on the pigs' life covers
//! that: solutions that win every replay in rapier can lose every one in Box2D.

use isleforge_common::Rng;

use super::hand::Hand;
use crate::level::Bird;
use crate::physics::{Box2d, Shot, Simulation, World};

/// What a step of Box2D costs, in steps of rapier.
const DEARER: u64 = 5;

/// One game in Box2D. It cannot branch, so it only ever plays the shots that were chosen.
pub(super) struct Witness {
    game: Simulation<Box2d>,
    exact: bool,
    /// The work that has been charged for.
    charged: u64,
}

impl Witness {
    /// Loads and settles the level that `settled` came from.
    pub fn new(settled: &World, exact: bool) -> Self {
        let mut game = settled.reloaded::<Box2d>();
        game.settle_watched(|_| {});
        Self { game, exact, charged: 0 }
    }

    pub fn stands(&self) -> bool {
        self.game.stands()
    }

    pub fn won(&self) -> bool {
        self.game.won()
    }

    /// Plays a shot, and takes the cost of all its play so far from `budget`.
    pub fn shoot(&mut self, bird: Bird, shot: Shot, rng: &mut Rng, budget: &mut u64) {
        let shot = if self.exact { shot } else { Hand::CAREFUL.shake(shot, rng) };
        let limit = self.charged + *budget / DEARER;
        self.game.shoot_until(bird, shot, |game| game.won() || game.work() > limit);
        *budget = budget.saturating_sub(DEARER * (self.game.work() - self.charged));
        self.charged = self.game.work();
    }

    /// The game as it now stands, in a world that shots can be tried on.
    pub fn mirrored(&self) -> World {
        self.game.mirrored()
    }
}
