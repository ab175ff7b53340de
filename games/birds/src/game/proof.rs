//! Solving a finalist, and giving it the birds that put it in its tier.

use isleforge_common::{Proof, Tier};
use serde_json::json;

use super::Birds;
use super::genome::Genome;
use crate::design::flock;
use crate::physics::World;
use crate::solver::{self, Difficulty};

/// The most birds that a level gets beyond one for each group of pigs.
const SPARE: usize = 3;

/// The win rate that birds are chosen for: well inside the tier, so that a level measured again
/// stays in it.
fn ideal(tier: Tier) -> f64 {
    match tier {
        Tier::Easy => 0.8,
        Tier::Medium => (solver::EASY_FROM + solver::MEDIUM_FROM) / 2.0,
        Tier::Hard => 0.0,
    }
}

impl Birds {
    pub(super) fn proof(&self, genome: &Genome) -> Option<Proof> {
        let scenery = self.scenery(genome);
        let mut level = scenery.level();
        if !self.order(genome.brief).group.pigs.contains(&level.pigs.len()) {
            return None;
        }
        let world = World::standing(&level, self.settings.rules)?;
        let intended = self.intended_tier(genome);
        let birds = flock::suited(&scenery, intended, SPARE);
        let solution = solver::solve_from(&world, &birds, solver::BUDGET)?;

        let fewest = solution.shots.len();
        let most = birds.len().min(fewest + [SPARE, 1, 0][intended as usize]);
        let played = solver::difficulty(&world, &birds[..most], 0);
        let miss = |it: &Difficulty| (it.win_rate() - ideal(intended)).abs();
        let (count, difficulty) = (fewest..=most)
            .map(|count| (count, played.with_birds(count)))
            .min_by(|(_, a), (_, b)| miss(a).total_cmp(&miss(b)))?;
        level.birds = birds[..count].into();
        let measures = [
            ("birds", count as f64),
            ("shots", fewest as f64),
            ("robustness", solution.robustness),
            ("win_rate", difficulty.win_rate()),
        ];
        Some(Proof {
            level: level.write(),
            solution: json!(solution),
            tier: Some(difficulty.tier()),
            measures: measures.map(|(name, value)| (name.to_string(), value)).into(),
        })
    }
}
