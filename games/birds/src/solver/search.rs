//! The search for a solution.
//!
//! Shots are chaotic: a tenth of a degree changes where the rubble lands, and with it what the next
//! shot does. So the search carries several replays of the game along, each shot with a slightly
//! different hand, and gives each bird the shot that does best across all that are not yet won.

use isleforge_common::Rng;

use super::forecast::Scene;
use super::hand::Hand;
use super::witness::Witness;
use super::{ROBUST, Solution, aim};
use crate::level::Bird;
use crate::physics::{Kind, Shot, World};

/// The replays carried along, the exact one included.
const REPLAYS: usize = 6;
/// How many of them are played in Box2D. A solution must win all of these.
const WITNESSES: usize = 3;
/// The fresh replays that a solution is judged by.
const TRIALS: usize = 16;
/// Each round of a race: how many shots are still in it, and the replays that each has had by its
/// end (successive halving; Karnin, Koren and Somekh, 2013).
const ROUNDS: [(usize, usize); 3] = [(12, 1), (5, 3), (2, REPLAYS)];
/// In an inexact replay pigs and TNT have this much more life, so that no solution rests on a blow
/// that is only just hard enough.
const TOUGHNESS: f32 = 1.15;

/// Looks for a solution from a settled world, with as few of the first `birds` as it can.
///
/// `budget` is in the steps of [`World::work`]. It gives up early on a level that shows no promise,
/// and on one that stands here but falls in Box2D.
pub fn solve_from(settled: &World, birds: &[Bird], budget: u64) -> Option<Solution> {
    if settled.pigs_left() == 0 {
        return settled.won().then(|| Solution { shots: Vec::new(), robustness: 1.0 });
    }
    let mut search =
        Search { settled, birds, budget, rng: Rng::new(0, "birds search"), weights: Vec::new() };
    search.weights = vec![1.0; settled.places().map(|(id, ..)| id + 1).max().unwrap_or(0)];
    for attempt in 0..6 {
        match search.attempt() {
            Ok(solution) => return Some(solution),
            Err(pigs_left) if search.budget == 0 || pigs_left > 3.0 / (attempt + 1) as f32 => break,
            Err(_) => {}
        }
    }
    None
}

/// The share of `trials` replays that win with small errors of aim, power and tap.
pub fn robustness(
    settled: &World,
    birds: &[Bird],
    shots: &[Shot],
    trials: usize,
    seed: u64,
) -> f64 {
    let mut rng = Rng::new(seed, "birds robustness");
    let wins = (0..trials).filter(|_| {
        let mut replay = Replay::inexact(settled);
        for (&bird, &shot) in birds.iter().zip(shots) {
            replay.shoot(bird, shot, &mut rng);
            replay.finish();
        }
        replay.world.won()
    });
    wins.count() as f64 / trials.max(1) as f64
}

#[derive(Clone)]
struct Replay {
    world: World,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// The shots as they will be written.
    Exact,
    Inexact,
    /// A copy of what a [`Witness`] has left standing.
    Witness,
}

impl Replay {
    fn inexact(settled: &World) -> Self {
        let mut world = settled.clone();
        world.toughen(TOUGHNESS);
        Self { world, origin: Origin::Inexact }
    }

    fn shoot(&mut self, bird: Bird, shot: Shot, rng: &mut Rng) {
        let shot = if self.origin == Origin::Exact { shot } else { Hand::CAREFUL.shake(shot, rng) };
        if !self.world.won() {
            self.world.shoot_briefly(bird, shot);
        }
    }

    /// Plays the rest of the last shot.
    fn finish(&mut self) {
        if !self.world.won() {
            self.world.resume_until(World::won);
        }
    }
}

/// A shot in a race, and what it made of the first few replays.
struct Runner {
    shot: Shot,
    results: Vec<Replay>,
    gain: f32,
}

struct Search<'a> {
    settled: &'a World,
    birds: &'a [Bird],
    budget: u64,
    rng: Rng,
    /// By body, what killing it is worth. Pigs that outlive an attempt are worth more in the next.
    weights: Vec<f32>,
}

impl Search<'_> {
    /// One pass through the birds. Failing, it gives the mean number of pigs left.
    fn attempt(&mut self) -> Result<Solution, f32> {
        let mut witnesses: Vec<_> =
            (0..WITNESSES).map(|n| Witness::new(self.settled, n == 0)).collect();
        if self.settled.stands() && !witnesses.iter().all(Witness::stands) {
            return Err(f32::INFINITY);
        }
        let mut open = vec![Replay { world: self.settled.clone(), origin: Origin::Exact }];
        open.resize(REPLAYS - WITNESSES, Replay::inexact(self.settled));
        let mut shots = Vec::new();
        for &bird in self.birds {
            let Some(winner) = self.race(bird, &open) else { break };
            shots.push(winner.shot);
            let mut results = winner.results.into_iter();
            let mut next = Vec::new();
            for mut replay in open.drain(..) {
                let result = results.next();
                if replay.origin != Origin::Witness {
                    match result {
                        Some(result) => replay = result,
                        None => self.shoot(&mut replay, bird, winner.shot),
                    }
                    self.finish(&mut replay);
                    next.extend((!replay.world.won()).then_some(replay));
                }
            }
            for witness in &mut witnesses {
                witness.shoot(bird, winner.shot, &mut self.rng, &mut self.budget);
            }
            witnesses.retain(|witness| !witness.won());
            // The first replays judge every entrant of the next race, so Box2D's go first.
            open.extend(
                witnesses.iter().map(|it| Replay { world: it.mirrored(), origin: Origin::Witness }),
            );
            open.extend(next);
            if open.is_empty() {
                open = self.lost_trials(&shots);
                let robustness = 1.0 - open.len() as f64 / TRIALS as f64;
                if robustness >= ROBUST {
                    return Ok(Solution { shots, robustness });
                }
            }
        }
        let mut pigs_left = 0.0;
        for (id, ..) in open.iter().flat_map(|it| it.world.places()).filter(|it| it.1.is_pig()) {
            self.weights[id] += 2.0 / open.len() as f32;
            pigs_left += 1.0 / REPLAYS as f32;
        }
        Err(pigs_left)
    }

    /// Plays the shots afresh, and gives the replays that lose. It stops once they are too many.
    fn lost_trials(&mut self, shots: &[Shot]) -> Vec<Replay> {
        let mut lost = Vec::new();
        for _ in 0..TRIALS {
            let mut replay = Replay::inexact(self.settled);
            for (&bird, &shot) in self.birds.iter().zip(shots) {
                self.shoot(&mut replay, bird, shot);
                self.finish(&mut replay);
            }
            lost.extend((!replay.world.won()).then_some(replay));
            if 1.0 - (lost.len() as f64 / TRIALS as f64) < ROBUST {
                break;
            }
        }
        lost
    }

    fn shoot(&mut self, replay: &mut Replay, bird: Bird, shot: Shot) {
        let before = replay.world.work();
        replay.shoot(bird, shot, &mut self.rng);
        self.budget = self.budget.saturating_sub(replay.world.work() - before + 100);
    }

    fn finish(&mut self, replay: &mut Replay) {
        let before = replay.world.work();
        replay.finish();
        self.budget = self.budget.saturating_sub(replay.world.work() - before);
    }

    /// The best shot for one bird. `None` when the budget runs out.
    fn race(&mut self, bird: Bird, open: &[Replay]) -> Option<Runner> {
        let entrants = self.entrants(bird, open).into_iter();
        let mut runners: Vec<_> =
            entrants.map(|shot| Runner { shot, results: Vec::new(), gain: 0.0 }).collect();
        let before: Vec<_> = open.iter().map(|replay| self.remaining(&replay.world)).collect();
        for (field, replays) in ROUNDS {
            runners.truncate(field);
            for at in 0..runners.len() {
                let runner = &mut runners[at];
                while runner.results.len() < replays {
                    if self.budget == 0 {
                        return None;
                    }
                    let index = runner.results.len() % open.len();
                    let mut replay = open[index].clone();
                    if runner.results.len() >= open.len() {
                        replay.origin = Origin::Inexact;
                    }
                    self.shoot(&mut replay, bird, runner.shot);
                    runner.gain += before[index] - self.remaining(&replay.world);
                    runner.results.push(replay);
                }
                if replays > 1 && runner.results.iter().all(|replay| replay.world.won()) {
                    runners.swap(0, at);
                    runners.truncate(1);
                    break;
                }
            }
            runners.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        }
        runners.into_iter().next()
    }

    /// What is left to do: the pigs, and a little for the blocks that may shelter them.
    fn remaining(&self, world: &World) -> f32 {
        let worth = |(id, kind, _): (usize, Kind, _)| match kind {
            Kind::Pig(_) => self.weights[id],
            Kind::Block(..) => 0.004,
            _ => 0.0,
        };
        if world.won() { -0.5 } else { world.places().map(worth).sum() }
    }

    /// The shots that look best across the open replays, no two nearly the same.
    fn entrants(&mut self, bird: Bird, open: &[Replay]) -> Vec<Shot> {
        let scenes: Vec<_> = open.iter().take(4).map(|replay| Scene::of(&replay.world)).collect();
        let mut targets: Vec<rapier2d::math::Vector> = Vec::new();
        for target in scenes.iter().flat_map(|scene| scene.pigs.iter().chain(&scene.tnt)) {
            if targets.len() < 16 && targets.iter().all(|other| other.distance(target.at) > 0.3) {
                targets.push(target.at);
            }
        }
        let mut judged = Vec::new();
        for shot in targets.into_iter().flat_map(|target| aim::varied(&scenes[0], bird, target)) {
            let mut promise = 0.0;
            for (scene, error) in scenes.iter().cycle().zip([0.0, 0.4, -0.4, 0.15]) {
                let forecast = scene.forecast(bird, Shot { angle: shot.angle + error, ..shot });
                let pigs = scene.pigs.iter().zip(forecast.chances);
                promise += pigs.map(|(pig, chance)| self.weights[pig.id] * chance).sum::<f32>();
            }
            judged.push((shot, promise * self.rng.uniform(0.8, 1.2) as f32));
        }
        judged.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut chosen: Vec<Shot> = Vec::new();
        for (shot, _) in judged {
            if chosen.len() < ROUNDS[0].0 && !chosen.iter().any(|&other| alike(shot, other)) {
                chosen.push(shot);
            }
        }
        if chosen.is_empty() {
            // Nothing is in this bird's range, but the next one's may be longer.
            chosen.push(Shot { angle: 40.0, power: 1.0, tap: None });
        }
        chosen
    }
}

fn alike(a: Shot, b: Shot) -> bool {
    let taps = match (a.tap, b.tap) {
        (Some(a), Some(b)) => (a - b).abs() < 0.15,
        (a, b) => a == b,
    };
    taps && (a.angle - b.angle).abs() < 1.5 && (a.power - b.power).abs() < 0.05
}
