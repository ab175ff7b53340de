mod breeding;
mod formats;
mod grammars;
mod pictures;
mod solver;
mod traces;

use std::path::{Path, PathBuf};

use isleforge_common::{Game, InputError, Island, Proof, Rng, Setup, Text};
use isleforge_platformer::{Genome, Platformer};
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

fn fixture(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/platformer").join(path)
}

fn start(settings: Value, setup: &mut Setup) -> Result<Platformer, InputError> {
    Platformer::new(serde_json::from_value(settings).unwrap(), setup)
}

fn game(settings: Value) -> Platformer {
    start(settings, &mut Setup::new(0)).unwrap()
}

fn default_game() -> Platformer {
    game(json!({}))
}

fn text(body: &str) -> Text {
    Text::new("level.txt", body)
}

fn island(brief: usize) -> Island<()> {
    Island { brief, pool: () }
}

/// Random genomes that can be finished, with their proofs.
fn proven(game: &Platformer, brief: usize) -> impl Iterator<Item = (Genome, Proof)> {
    let mut rng = Rng::new(1, "proven");
    (0..200).filter_map(move |_| {
        let genome = game.random(&island(brief), &mut rng);
        game.prove(&genome, &Default::default()).map(|proof| (genome, proof))
    })
}

fn seeded(cases: u32) -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(cases) }
}
