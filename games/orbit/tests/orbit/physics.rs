use std::f64::consts::TAU;

use isleforge_orbit::internals::{Field, Grid, Landing, Lanes, Level, Lie, MAX_STEPS, Velocity};
use serde_json::json;

use crate::{digest, game, level, random};

const GRID: Grid = Grid { angles: 37, speeds: 9, offset: 0.3 };

/// One planet of radius 80, at the origin.
fn lone_planet() -> Level {
    level(&[[0, 0, 400]])
}

fn at(x: f32) -> Lie {
    Lie { planet: 0, at: [x, 0.0] }
}

fn varied_levels(count: u64) -> impl Iterator<Item = Level> {
    let settings = [
        json!({}),
        json!({ "planets": 3 }),
        json!({ "planets": 11 }),
        json!({ "planets": 5, "peaks": 2, "drag": 0.001 }),
    ];
    let games = settings.map(game);
    (0..count).map(move |seed| random(&games[seed as usize % games.len()], seed))
}

#[test]
fn a_circular_orbit_has_keplers_period() {
    let (mass, radius) = (400.0_f64, 150.0);
    let speed = (mass / radius).sqrt() as f32;
    let path = Field::new(&lone_planet()).fly(at(radius as f32), [0.0, speed]).path;
    assert!(path.iter().all(|[x, y]| (x.hypot(*y) - radius).abs() < 1.0));
    let laps: Vec<_> =
        (1..path.len()).filter(|&step| path[step - 1][1] < 0.0 && path[step][1] >= 0.0).collect();
    let period = *laps.last().unwrap() as f64 / laps.len() as f64;
    let expected = TAU * (radius.powi(3) / mass).sqrt();
    assert!((period / expected - 1.0).abs() < 0.001, "{period} against {expected}");
}

#[test]
fn escape_speed_divides_balls_that_return_from_those_that_do_not() {
    let (field, escape) = (Field::new(&lone_planet()), (2.0 * 400.0_f32 / 88.0).sqrt());
    // Launched along the ground, where stepping does not change the energy at first order.
    let final_energy = |share: f32| {
        let path = field.fly(at(88.0), [0.0, share * escape]).path;
        let [[x0, y0], [x, y]] = *path.last_chunk().unwrap();
        ((x - x0).powi(2) + (y - y0).powi(2)) / 2.0 - 400.0 / x.hypot(y)
    };
    assert!(final_energy(0.995) < 0.0);
    assert!(final_energy(1.005) > 0.0);
    assert!(field.fly(at(88.0), [0.85 * escape, 0.0]).landing.lie.is_some());
    let gone = field.fly(at(88.0), [1.02 * escape, 0.0]).landing;
    assert_eq!((gone.lie, gone.steps as usize), (None, MAX_STEPS));
}

#[test]
fn a_bounce_mirrors_the_velocity_and_divides_all_of_it() {
    // So light a planet, of radius 4, barely bends the flight.
    let path = Field::new(&level(&[[0, 0, 1]])).fly(at(14.9), [-3.0, 0.3]).path;
    let before = [path[1][0] - path[0][0], path[1][1] - path[0][1]];
    assert!(before[0] < 0.0);
    let normal = path[1].map(|part| part / 12.0);
    assert!((normal[0].hypot(normal[1]) - 1.0).abs() < 1e-5, "not on the surface");
    let inward = -3.0 * normal[0] + 0.3 * normal[1];
    for (axis, velocity) in [-3.0, 0.3].into_iter().enumerate() {
        let expected = (velocity - 2.0 * inward * normal[axis]) / 1.2;
        assert!((path[2][axis] - path[1][axis] - expected).abs() < 0.01);
    }
}

#[test]
fn a_ball_rests_after_25_repeated_bounces() {
    let flight = Field::new(&lone_planet()).fly(at(88.0), [1.0, 0.5]);
    assert_eq!(flight.bounces.len(), 26);
    assert_eq!(flight.landing.lie.unwrap().point(), *flight.path.last().unwrap());
    assert_eq!(flight.landing.steps as usize, flight.path.len() - 1);
}

#[test]
fn a_ball_is_never_left_inside_a_body() {
    for level in varied_levels(4) {
        let (field, from) = (Field::new(&level), Lie::of(&level, level.start));
        for [x, y] in GRID.launches().iter().step_by(5).flat_map(|&v| field.fly(from, v).path) {
            for body in level.bodies() {
                let apart = (x - f64::from(body.x)).hypot(y - f64::from(body.y));
                assert!(apart > f64::from(body.radius() + 8) - 0.01);
            }
        }
    }
}

#[test]
fn peaks_repel_and_drag_slows() {
    let mut peaked = level(&[[5000, 5000, 1]]);
    peaked.peaks = lone_planet().planets;
    assert!(Field::new(&peaked).fly(at(200.0), [0.0, 0.0]).path[100][0] > 240.0);

    let dragged = Level { drag: 0.01, ..level(&[[5000, 5000, 1]]) };
    let length = Field::new(&dragged).fly(at(0.0), [2.0, 0.0]).landing.length;
    assert!((length - 2.0 * 0.99 / 0.01).abs() < 0.1, "{length}");
}

fn bits(landings: &[Landing]) -> Vec<u32> {
    let of = |landing: &Landing| {
        let Lie { planet, at: [x, y] } = landing.lie.unwrap_or(Lie { planet: 99, at: [0.0; 2] });
        let Landing { length, steps, visited, .. } = *landing;
        [planet as u32, x.to_bits(), y.to_bits(), length.to_bits(), steps, visited]
    };
    landings.iter().flat_map(of).collect()
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let (launches, paths) = (GRID.launches(), Lanes::available());
    println!("comparing {:?}", paths.iter().map(|lanes| lanes.name).collect::<Vec<_>>());
    let mut all = Vec::new();
    for level in varied_levels(8) {
        let (field, from) = (Field::new(&level), Lie::of(&level, level.start));
        let alone: Vec<_> =
            launches.iter().map(|&launch| field.fly(from, launch).landing).collect();
        let pruned = paths[0].fly(&Field::for_hits(&level), from, &launches);
        for lanes in &paths {
            let name = lanes.name;
            assert!(bits(&lanes.fly(&field, from, &launches)) == bits(&alone), "{name}");
            let found = lanes.fly(&Field::for_hits(&level), from, &launches);
            assert!(bits(&found) == bits(&pruned), "{name}");
            for count in [0, 1, 5] {
                assert_eq!(lanes.fly(&field, from, &launches[..count]), alone[..count], "{name}");
            }
        }
        all.extend(bits(&alone).into_iter().flat_map(u32::to_le_bytes));
    }
    // This holds machines to each other. If it must change, raise `Orbit::REVISION`.
    assert_eq!(digest(&all), 15_095_981_394_430_886_267);
}

#[test]
fn dropping_sure_misses_loses_no_hit() {
    let (launches, mut dropped) = (Grid { angles: 60, speeds: 20, offset: 0.5 }.launches(), 0);
    for level in varied_levels(40) {
        let fly = |field| Lanes::widest().fly(&field, Lie::of(&level, level.start), &launches);
        for (full, pruned) in fly(Field::new(&level)).into_iter().zip(fly(Field::for_hits(&level)))
        {
            if full != pruned {
                assert!(full.lie.is_none_or(|lie| lie.planet != level.target.planet), "{level:?}");
                dropped += 1;
            }
        }
    }
    assert!(dropped > 40 * launches.len() / 4, "only {dropped} were dropped");
}

/// The rules in double precision, with nothing shared with the simulation under test.
fn resting_planet(level: &Level, velocity: Velocity) -> Option<usize> {
    let ([mut x, mut y], [mut vx, mut vy]) = (level.ball_at(level.start), velocity.map(f64::from));
    let mut hits = Vec::new();
    for _ in 0..MAX_STEPS {
        for planet in &level.planets {
            let (dx, dy) = (f64::from(planet.x) - x, f64::from(planet.y) - y);
            let pull = f64::from(planet.mass) / (dx * dx + dy * dy).sqrt().powi(3);
            (vx, vy) = (vx + pull * dx, vy + pull * dy);
        }
        (x, y) = (x + vx, y + vy);
        for (index, planet) in level.planets.iter().enumerate() {
            let (dx, dy) = (x - f64::from(planet.x), y - f64::from(planet.y));
            let (apart, reach) = ((dx * dx + dy * dy).sqrt(), f64::from(planet.radius() + 8));
            if apart < reach {
                let (nx, ny) = (dx / apart, dy / apart);
                let inward = (vx * nx + vy * ny).min(0.0);
                (vx, vy) = ((vx - 2.0 * inward * nx) / 1.2, (vy - 2.0 * inward * ny) / 1.2);
                (x, y) = (x + (reach - apart) * nx, y + (reach - apart) * ny);
                hits.push(index);
                if hits.last_chunk() == Some(&[index; 26]) {
                    return Some(index);
                }
            }
        }
    }
    None
}

#[test]
fn launches_end_where_a_double_precision_simulation_puts_them() {
    let (game, launches, mut agreed) = (game(json!({})), GRID.launches(), 0);
    for level in (0..6).map(|seed| random(&game, seed)) {
        let from = Lie::of(&level, level.start);
        let landings = Lanes::widest().fly(&Field::new(&level), from, &launches);
        for (landing, &launch) in landings.iter().zip(&launches) {
            let planet = landing.lie.map(|lie| lie.planet);
            agreed += usize::from(planet == resting_planet(&level, launch));
        }
    }
    // Long flights are chaotic, so any two roundings part ways on a few.
    let share = agreed as f64 / (6 * launches.len()) as f64;
    println!("agreed on {share}");
    assert!(share > 0.95, "agreed on {share}");
}
