//! Steps a second and time per solve, on one core.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use isleforge_common::play::Move;
use isleforge_common::{Game, InputError, Island, Rng, Setup, Text};
use isleforge_platformer::Platformer;
use isleforge_platformer::internals::{Course, Level, Risk, World, solve};
use serde_json::json;

const BUDGET: u64 = 20_000_000;
const LEVELS: usize = 100;

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (black_box(work()), started.elapsed().as_secs_f64())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for encoding in ["segments", "grammar"] {
        let settings = serde_json::from_value(json!({ "encoding": encoding }))?;
        let game = Platformer::new(settings, &mut Setup::new(0))?;
        let tiers: &[&str] =
            if encoding == "grammar" { &["random"] } else { &["easy", "medium", "hard"] };
        for (brief, tier) in tiers.iter().enumerate() {
            bred(&game, brief, &format!("{encoding}, {tier}"))?;
        }
    }
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/platformer/levels");
    for name in ["dead-ends", "plants", "long-jumps", "corridors", "tricks", "unfinishable"] {
        let level = Level::read(&Text::read(&folder.join(name).with_extension("txt"))?)?;
        let (attempt, seconds) = timed(|| solve(&Course::new(&level, 200), BUDGET));
        let end = if attempt.buttons.is_some() { "solved" } else { "not found" };
        println!("platformer {name}: {end} in {:.1} ms, {} steps", 1e3 * seconds, attempt.steps);
    }
    Ok(())
}

/// Solves random levels, and then replays each solution with every sprite and coin in play.
fn bred(game: &Platformer, brief: usize, name: &str) -> Result<(), InputError> {
    let rng = &mut Rng::new(1, "bench");
    let (mut solves, mut rates, mut risks, mut plays) = (vec![], vec![], vec![], vec![]);
    for _ in 0..LEVELS {
        let text = Text::new(name, &game.draft(&game.random(&Island { brief, pool: () }, rng)));
        let course = Course::new(&Level::read(&text)?, 200);
        let (attempt, seconds) = timed(|| solve(&course, BUDGET / 100));
        solves.push(1e3 * seconds);
        plays.push(1e3 * timed(|| game.play(&text, &[Move::Buttons(0); 300], 300)).1);
        let Some(run) = attempt.buttons else { continue };
        risks.push(1e3 * timed(|| Risk::of(&course, &run)).1);
        let replay = || black_box(World::start(&course).play(run.iter().copied()));
        rates.push(10.0 * run.len() as f64 / 1e6 / timed(|| [(); 10].map(|()| replay())).1);
    }
    println!(
        "platformer {name}: {} of {LEVELS} solved; medians: {:.1} million steps/s, {:.2} ms a solve, \
         {:.2} ms to measure difficulty, {:.2} ms a played frame",
        rates.len(),
        median(rates),
        median(solves),
        median(risks),
        median(plays),
    );
    Ok(())
}
