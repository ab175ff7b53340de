//! Measures exported levels again with fresh noise, to see whether their tiers hold.
//!
//! Usage: `tiers LEVELS_FOLDER...`, for levels made under the `master` rules.

use std::collections::BTreeMap;
use std::path::PathBuf;

use isleforge_birds::level::{Level, Rules};
use isleforge_birds::physics::World;
use isleforge_birds::solver;
use isleforge_common::{Text, Tier};
use serde::Deserialize;

/// Proofs use seed 0.
const FRESH_SEED: u64 = 1;

#[derive(Deserialize)]
struct Entry {
    file: String,
    tier: Tier,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut rates = BTreeMap::<Tier, Vec<f64>>::new();
    for folder in std::env::args_os().skip(1).map(PathBuf::from) {
        let index = Text::read(&folder.join("index.json"))?;
        for Entry { file, tier } in serde_json::from_str::<Vec<Entry>>(index.as_str())? {
            let level = Level::read(&Text::read(&folder.join(file))?)?;
            let world = World::settled(&level, Rules::Master);
            let again = solver::difficulty(&world, &level.birds, FRESH_SEED);
            rates.entry(tier).or_default().push(again.win_rate());
        }
    }
    for (tier, rates) in rates {
        let mean = rates.iter().sum::<f64>() / rates.len() as f64;
        println!("{tier}: {} levels, won {:.0}% of the time", rates.len(), 100.0 * mean);
    }
    Ok(())
}
