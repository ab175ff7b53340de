//! Checking, drawing and playing anyone's level file.

use isleforge_common::draw::Scene;
use isleforge_common::play::{Controls, Move, Outcome, Playback};
use isleforge_common::{InputError, Text, Verdict};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::draw::{self, Film, Trail};
use crate::level::{Level, Point, Rules};
use crate::physics::{self, FALLEN, Fate, Shot, World};
use crate::solver;

/// No further shot is played once a level has cost this much, in the steps of [`World::work`].
const PLAY_BUDGET: u64 = 2 * solver::BUDGET;
/// How many steps of a flight the player sees while aiming.
const AIM_STEPS: usize = 45;

pub fn check(text: &Text, rules: Rules, solve: bool) -> Result<Verdict, InputError> {
    let level = Level::read(text)?;
    let world = World::settled(&level, rules);
    let settling = world.settling();
    let block = |fate: &Fate| {
        let pose = fate.pose;
        json!({ "alive": fate.alive, "x": pose.x, "y": pose.y, "rotation": pose.rotation })
    };
    let blocks: Vec<_> = settling.blocks.iter().map(block).collect();
    let fields = json!({ "stands": settling.stands, "blocks": blocks });

    let fates = || settling.blocks.iter().chain(&settling.pigs).chain(&settling.tnt);
    let broken = fates().filter(|fate| !fate.alive).count();
    let moved = fates().filter(|fate| fate.alive && fate.moved >= FALLEN).count();
    let summary = if settling.stands {
        format!(
            "stands, with {} and {}",
            count(blocks.len(), "block"),
            count(level.pigs.len(), "pig")
        )
    } else {
        format!("falls: {broken} broken and {moved} moved, of {}", count(fates().count(), "object"))
    };
    let mut verdict = Verdict { passed: settling.stands, summary, fields };
    if solve {
        let solution = solver::solve_from(&world, &level.birds, solver::BUDGET);
        verdict.passed &= solution.is_some();
        verdict.summary += &match &solution {
            Some(solution) => format!(
                "; won with {} of {}, robustness {:.2}",
                solution.shots.len(),
                count(level.birds.len(), "bird"),
                solution.robustness
            ),
            None if level.pigs.is_empty() => "; a level without pigs cannot be won".into(),
            None => "; no solution found".into(),
        };
        verdict.fields["solution"] = json!(solution);
    }
    Ok(verdict)
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The shots of a solution in the form that `check` gives.
pub fn shots_of(text: &Text, solution: &Value) -> Result<Vec<Shot>, InputError> {
    Vec::deserialize(&solution["shots"])
        .map_err(|error| text.error(format!("its solution has no list of shots: {error}")))
}

/// `None` for a move that is no launch.
pub fn shot_of(input: &Move) -> Option<Shot> {
    let &Move::Launch { angle, power, tap } = input else { return None };
    Some(Shot { angle, power, tap })
}

fn within_budget(text: &Text, world: &World) -> Result<(), InputError> {
    if world.work() > PLAY_BUDGET {
        return Err(text.error("too much moves in this level for so many shots to be played"));
    }
    Ok(())
}

pub fn picture(text: &Text, rules: Rules, shots: &[Shot]) -> Result<Scene, InputError> {
    let level = Level::read(text)?;
    let mut trails = Vec::new();
    if !shots.is_empty() {
        let mut world = World::settled(&level, rules);
        for (&bird, &shot) in level.birds.iter().zip(shots) {
            if !world.won() {
                within_budget(text, &world)?;
                trails.push(Trail::of(&mut world, bird, shot));
            }
        }
    }
    Ok(draw::picture(&level, &trails))
}

pub fn play(
    text: &Text,
    rules: Rules,
    shots: &[Shot],
    skip: usize,
) -> Result<Playback, InputError> {
    let level = Level::read(text)?;
    let mut world = World::settled(&level, rules);
    let mut film = Film::new(&level, &world, skip);
    let mut used = 0;
    while let (false, Some(&bird), Some(&shot)) =
        (world.won(), level.birds.get(used), shots.get(used))
    {
        within_budget(text, &world)?;
        world.shoot_watched(bird, shot, |world| film.step(world, used));
        used += 1;
        film.rest(&world, used);
    }
    let (birds, pigs) = (count(level.birds.len() - used, "bird"), count(world.pigs_left(), "pig"));
    let (outcome, status) = match level.birds.get(used) {
        _ if world.won() => (Outcome::Won, format!("Won with {birds} to spare")),
        None => (Outcome::Lost, format!("Out of birds, with {pigs} left")),
        Some(bird) => {
            let (origin, tap) = (level.sling_rest(), bird.has_ability());
            let controls = Controls::Launch { origin, reach: 1.0, tap };
            (Outcome::Playing(controls), format!("{birds} and {pigs} left"))
        }
    };
    Ok(film.finish(outcome, status))
}

/// The start of a flight, which no earlier shot can change.
pub fn aim(text: &Text, next: &Move) -> Result<Vec<Point>, InputError> {
    let level = Level::read(text)?;
    let flight = shot_of(next).into_iter().flat_map(|shot| physics::flight(&level, shot));
    Ok(flight.take(AIM_STEPS).collect())
}
