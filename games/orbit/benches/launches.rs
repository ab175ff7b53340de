//! Launches a second on each instruction set, against two scalar baselines.
//!
//! The scalar path shares its arithmetic with the wide ones, which is not the quickest way to move
//! one ball. So the ordinary loop is timed as well, and ratios are to the faster of the two.

use std::hint::black_box;
use std::time::Duration;

use isleforge_common::{Game, Island, Rng, Setup};
use isleforge_orbit::Orbit;
use isleforge_orbit::internals::{Field, Grid, Lanes, Level, Lie, MAX_STEPS, Velocity};
use nix::time::ClockId;

const LEVELS: usize = 8;
const REPEATS: usize = 3;

/// The rules as one would first write them: one ball, with a square root and a division for each
/// planet. Gives the planet that the ball rests on, and the length of its path.
fn ordinary(planets: &[[f32; 4]], from: Lie, [mut vx, mut vy]: Velocity) -> (Option<usize>, f32) {
    let [mut x, mut y] = from.at;
    let (mut steps, mut length, mut last, mut streak) = (0, 0.0, usize::MAX, 0);
    'flight: while steps < MAX_STEPS {
        let (mut ax, mut ay) = (0.0, 0.0);
        for (index, &[px, py, mass, reach]) in planets.iter().enumerate() {
            let (dx, dy) = (px - x, py - y);
            let squared = dx * dx + dy * dy;
            let distance = squared.sqrt();
            if distance < reach - 0.002 {
                let (nx, ny) = (-dx / distance, -dy / distance);
                let inward = 2.0 * (vx * nx + vy * ny).min(0.0);
                (vx, vy) = ((vx - inward * nx) / 1.2, (vy - inward * ny) / 1.2);
                (x, y) = (px + reach * nx, py + reach * ny);
                (streak, last) = (if index == last { streak + 1 } else { 0 }, index);
                if streak == 25 {
                    return (Some(index), length);
                }
                continue 'flight;
            }
            let pull = mass / (squared * distance);
            (ax, ay) = (ax + pull * dx, ay + pull * dy);
        }
        (vx, vy) = (vx + ax, vy + ay);
        (x, y, steps) = (x + vx, y + vy, steps + 1);
        length += (vx * vx + vy * vy).sqrt();
    }
    (None, length)
}

/// Unlike the wall clock, this stands still while another process has the core.
fn cpu_time() -> Duration {
    ClockId::CLOCK_THREAD_CPUTIME_ID.now().expect("threads have a clock").into()
}

/// Flies every launch on a level, and counts those that rest on the target.
type Contender<'a> = Box<dyn Fn(&Level) -> usize + 'a>;

fn main() {
    let game = Orbit::new(Default::default(), &mut Setup::new(1)).expect("the defaults are valid");
    let mut rng = Rng::new(1, "bench");
    let levels: Vec<_> = (0..LEVELS).map(|_| game.random(&Island::default(), &mut rng)).collect();
    let launches = &Grid { angles: 90, speeds: 24, offset: 0.5 }.launches();

    let by_loop: Contender = Box::new(|level| {
        let planets = level.planets.iter().map(|p| [p.x, p.y, p.mass, p.radius() + 8]);
        let planets: Vec<_> = planets.map(|planet| planet.map(|value| value as f32)).collect();
        let from = Lie::of(level, level.start);
        let rests = launches.iter().map(|&launch| black_box(ordinary(&planets, from, launch)).0);
        rests.filter(|&planet| planet == Some(level.target.planet)).count()
    });
    let by_lanes = |lanes: Lanes, field: fn(&Level) -> Field| -> Contender {
        Box::new(move |level| {
            let landings = lanes.fly(&field(level), Lie::of(level, level.start), launches);
            let lies = landings.iter().filter_map(|landing| landing.lie);
            lies.filter(|lie| lie.planet == level.target.planet).count()
        })
    };
    let mut contenders = vec![("ordinary scalar loop".to_string(), by_loop)];
    for lanes in Lanes::available() {
        contenders.push((format!("{} path", lanes.name), by_lanes(lanes, Field::new)));
    }
    let widest = Lanes::widest();
    let pruned = by_lanes(widest, Field::for_hits);
    contenders.push((format!("{}, sure misses dropped", widest.name), pruned));

    // Contenders take turns and keep their best time on each level, so that load hurts none more.
    let mut totals = vec![(0.0, 0); contenders.len()];
    for level in &levels {
        let mut best = vec![(f64::INFINITY, 0); contenders.len()];
        for _ in 0..REPEATS {
            for ((_, fly), best) in contenders.iter().zip(&mut best) {
                let started = cpu_time();
                let hits = fly(black_box(level));
                *best = ((cpu_time() - started).as_secs_f64().min(best.0), hits);
            }
        }
        for (total, (seconds, hits)) in totals.iter_mut().zip(best) {
            *total = (total.0 + seconds, total.1 + hits);
        }
    }

    let count = LEVELS * launches.len();
    println!("orbit: {count} launches on {LEVELS} levels, one thread; ratios to the faster scalar");
    let baseline = totals[0].0.min(totals[1].0);
    for ((name, _), (seconds, hits)) in contenders.iter().zip(totals) {
        let (rate, ratio) = (count as f64 / seconds, baseline / seconds);
        println!("  {name:<30} {rate:>9.0} launches/s {ratio:>6.2}x  {hits} hits");
    }
}
