//! A player who aims at the pigs by eye, and what that says about a level.

use isleforge_common::{Rng, Tier};

use super::forecast::Scene;
use super::hand::Hand;
use super::{BUDGET, aim};
use crate::level::Bird;
use crate::physics::{Shot, World};

/// The lowest win rate of an easy level.
pub const EASY_FROM: f64 = 0.55;
/// The lowest win rate of a medium level.
pub const MEDIUM_FROM: f64 = 0.2;
const GAMES: u32 = 24;
const PROBE_SHOTS: usize = 6;

/// The band of a win rate.
pub fn tier(win_rate: f64) -> Tier {
    match win_rate {
        EASY_FROM.. => Tier::Easy,
        MEDIUM_FROM.. => Tier::Medium,
        _ => Tier::Hard,
    }
}

/// How the imprecise player fares.
#[derive(Clone, Debug, PartialEq)]
pub struct Difficulty {
    /// Entry `n` is the share of games won with no more than the first `n` birds.
    pub win_rates: Vec<f64>,
    /// Whether the first bird wins when it is sent straight at some pig or TNT crate.
    pub obvious: bool,
}

impl Difficulty {
    /// The share of games won with all the birds.
    pub fn win_rate(&self) -> f64 {
        self.win_rates.last().copied().unwrap_or(0.0)
    }

    /// The band of the win rate, except that a level that falls to one obvious shot is easy.
    pub fn tier(&self) -> Tier {
        if self.obvious { Tier::Easy } else { tier(self.win_rate()) }
    }

    /// What would be measured, with the same seed, if the level had only its first `birds` birds.
    pub fn with_birds(&self, birds: usize) -> Self {
        let win_rates = self.win_rates.iter().copied().take(birds + 1).collect();
        Self { win_rates, obvious: self.obvious && birds > 0 }
    }
}

/// Lets the imprecise player try a settled level many times. Each `seed` gives other errors.
///
/// For each bird the player picks a pig, takes the plain shot at it that looks best, and misses
/// that by about three degrees.
pub fn difficulty(settled: &World, birds: &[Bird], seed: u64) -> Difficulty {
    let mut wins = vec![0; birds.len() + 1];
    let (mut games, mut work) = (0, 0);
    let opening = Scene::of(settled);
    // Only a level far larger than a generated one runs out of budget.
    while games < GAMES && work < 4 * BUDGET {
        let mut rng = Rng::keyed(&[seed, games.into()], "birds player");
        let mut world = settled.clone();
        for (used, &bird) in birds.iter().enumerate() {
            if world.pigs_left() == 0 || work + world.work() - settled.work() > 8 * BUDGET {
                wins[used] += u32::from(world.won());
                continue;
            }
            let later = (used > 0).then(|| Scene::of(&world));
            let scene = later.as_ref().unwrap_or(&opening);
            let first = rng.below(scene.pigs.len());
            let mut pigs = (0..scene.pigs.len()).map(|pig| (first + pig) % scene.pigs.len());
            if let Some((shot, _)) = pigs.find_map(|pig| shot_at(scene, bird, pig)) {
                world.shoot_briefly(bird, Hand::CASUAL.shake(shot, &mut rng));
            }
        }
        wins[birds.len()] += u32::from(world.won());
        games += 1;
        work += world.work() - settled.work();
    }
    Difficulty {
        win_rates: wins.into_iter().map(|wins| f64::from(wins) / f64::from(games)).collect(),
        obvious: birds.first().is_some_and(|&bird| falls_to_one_shot(settled, &opening, bird)),
    }
}

/// The shot that the player would mean to take at a living pig, counted in file order.
pub fn plain_shot(settled: &World, bird: Bird, pig: usize) -> Option<Shot> {
    let scene = Scene::of(settled);
    (pig < scene.pigs.len()).then(|| shot_at(&scene, bird, pig))?.map(|(shot, _)| shot)
}

/// The plain shot at a pig that looks best, and the kills expected of it.
fn shot_at(scene: &Scene, bird: Bird, pig: usize) -> Option<(Shot, f32)> {
    let shots = aim::plain(scene, bird, scene.pigs[pig].at).into_iter();
    let judged = shots.map(|shot| (shot, scene.forecast(bird, shot)));
    let (shot, forecast) = judged
        .filter(|(_, forecast)| forecast.chances[pig] > 0.0)
        .min_by(|a, b| b.1.chances[pig].total_cmp(&a.1.chances[pig]))?;
    Some((shot, forecast.kills()))
}

fn falls_to_one_shot(settled: &World, scene: &Scene, bird: Bird) -> bool {
    let targets = scene.pigs.iter().chain(&scene.tnt);
    let mut shots: Vec<_> = targets
        .flat_map(|target| aim::plain(scene, bird, target.at))
        .map(|shot| (shot, scene.forecast(bird, shot).kills()))
        .filter(|&(_, kills)| kills > 0.0)
        .collect();
    shots.sort_by(|a, b| b.1.total_cmp(&a.1));
    shots.into_iter().take(12).any(|(shot, _)| {
        let mut world = settled.clone();
        world.shoot_briefly(bird, shot);
        world.won()
    })
}

/// A quick look at a level, for evolution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Probe {
    /// The share of the pigs that a plain shot by one of the birds could harm, by geometry alone.
    pub reachable: f64,
    /// The share of the pigs that one well-aimed game killed.
    pub killed: f64,
    /// The birds that it used.
    pub shots: usize,
    /// A rough estimate of [`Difficulty::win_rate`] with these birds.
    pub win_rate: f64,
}

/// Plays one short game with a steady hand, always taking the plain shot that looks best.
pub fn probe(settled: &World, birds: &[Bird]) -> Probe {
    let pigs = settled.pigs_left();
    let opening = Scene::of(settled);
    let kinds = || Bird::ALL.into_iter().filter(|kind| birds.contains(kind));
    let in_reach = |&pig: &usize| kinds().any(|bird| shot_at(&opening, bird, pig).is_some());
    let reachable = (0..opening.pigs.len()).filter(in_reach).count();

    let (mut world, mut shots) = (settled.clone(), 0);
    for &bird in birds.iter().take(PROBE_SHOTS) {
        if world.pigs_left() == 0 {
            break;
        }
        let scene = Scene::of(&world);
        let options = (0..scene.pigs.len()).filter_map(|pig| shot_at(&scene, bird, pig));
        if let Some((shot, _)) = options.min_by(|a, b| b.1.total_cmp(&a.1)) {
            world.shoot_briefly(bird, shot);
        }
        shots += 1;
    }
    let killed = (pigs - world.pigs_left()) as f64 / pigs.max(1) as f64;
    let spare = (birds.len() - shots) as f64;
    Probe {
        reachable: reachable as f64 / opening.pigs.len().max(1) as f64,
        killed,
        shots,
        // Fitted to the measured win rates of generated levels.
        win_rate: if world.won() { 1.0 - 0.55 / (1.0 + spare) } else { 0.18 * killed },
    }
}
