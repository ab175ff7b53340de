//! Settling and shots on rapier, against Box2D at the game's 100 + 100 iterations.
//!
//! Both engines run under the same rules, on the 40 IratusAves levels in the folder that
//! `ISLEFORGE_SHARED` names, with the same shots, each until it comes to rest. They take turns level
//! by level, on one thread.

use std::error::Error;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use isleforge_birds::level::{Bird, Level, Rules};
use isleforge_birds::physics::{Box2d, Engine, Rapier, Shot, Simulation, World};
use isleforge_birds::solver::plain_shot;
use isleforge_common::Text;

const SHOTS_PER_LEVEL: usize = 2;

#[derive(Default)]
struct Tally {
    settling: Duration,
    shooting: Duration,
    runs: u32,
    stood: u32,
    kills: usize,
}

impl Tally {
    /// Gives which pigs are alive after the shot.
    fn run<E: Engine>(&mut self, level: &Level, bird: Bird, shot: Shot) -> Vec<bool> {
        let start = Instant::now();
        let mut world = Simulation::<E>::settled(level, Rules::Master);
        self.settling += start.elapsed();
        self.stood += u32::from(world.stands());

        let start = Instant::now();
        world.shoot(bird, shot);
        self.shooting += start.elapsed();
        self.kills += level.pigs.len() - world.pigs_left();
        self.runs += 1;
        world.settling().pigs.iter().map(|pig| pig.alive).collect()
    }
}

fn levels() -> Result<Vec<Level>, Box<dyn Error>> {
    let shared = std::env::var_os("ISLEFORGE_SHARED")
        .ok_or("set ISLEFORGE_SHARED to the folder that holds data/birds")?;
    let folder = PathBuf::from(shared).join("data/birds/levels/iratusaves-generated");
    let entries = folder.read_dir().map_err(|error| format!("{}: {error}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "xml"));
    paths.sort();
    if paths.is_empty() {
        return Err(format!("{}: no levels", folder.display()).into());
    }
    paths.iter().map(|path| Ok(Level::read(&Text::read(path)?)?)).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let levels = levels()?;
    let (mut ours, mut theirs, mut agreed) = (Tally::default(), Tally::default(), 0);
    let mut birds = Bird::ALL.into_iter().cycle();
    for level in &levels {
        let settled = World::settled(level, Rules::Master);
        for (pig, bird) in (0..SHOTS_PER_LEVEL).zip(&mut birds) {
            let lob = Shot { angle: 40.0, power: 1.0, tap: None };
            let shot = plain_shot(&settled, bird, pig).unwrap_or(lob);
            let alive = ours.run::<Rapier>(level, bird, shot);
            agreed += u32::from(alive == theirs.run::<Box2d>(level, bird, shot));
        }
    }

    let runs = ours.runs;
    let line = |what: &str, ours: Duration, theirs: Duration| {
        let [ours, theirs] = [ours, theirs].map(|time| time.as_secs_f64() * 1e3 / f64::from(runs));
        let ratio = theirs / ours;
        println!("birds {what}: {ours:.2} ms, box2d-rs {theirs:.2} ms, {ratio:.1} times as fast");
    };
    line("settling", ours.settling, theirs.settling);
    line("shot", ours.shooting, theirs.shooting);
    println!(
        "{runs} runs on {} levels: {} stood ({} in box2d-rs), {} pigs died ({}), the same pigs in {agreed}",
        levels.len(),
        ours.stood,
        theirs.stood,
        ours.kills,
        theirs.kills,
    );
    Ok(())
}
