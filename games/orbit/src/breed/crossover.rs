//! The line crossover: a straight cut through both parents, whose halves are swapped.

use std::f64::consts::TAU;

use isleforge_common::Rng;

use super::{TRIES, newcomer};
use crate::level::{Body, HEIGHT, Level, Place, WIDTH, distance};

/// Swaps the planets on one side of a random line. A cut counts if it leaves each parent a planet
/// on both sides, and their counts differ by at most `tolerance`. The parents stay as they are if
/// no cut gives two valid children.
pub fn crossover(first: &mut Level, second: &mut Level, tolerance: usize, rng: &mut Rng) {
    for _ in 0..TRIES {
        let (x, y) = (rng.uniform(0.0, WIDTH.into()), rng.uniform(0.0, HEIGHT.into()));
        let (sin, cos) = libm::sincos(rng.uniform(0.0, TAU));
        let crosses =
            |body: &&Body| (f64::from(body.x) - x) * cos + (f64::from(body.y) - y) * sin > 0.0;
        let halves = |level: &Level| level.planets.iter().partition::<Vec<Body>, _>(crosses);
        let ((first_gives, first_keeps), (second_gives, second_keeps)) =
            (halves(first), halves(second));
        if first_gives.len().abs_diff(second_gives.len()) > tolerance
            || [&first_gives, &first_keeps, &second_gives, &second_keeps]
                .iter()
                .any(|half| half.is_empty())
        {
            continue;
        }
        if let Some(one) = child(first, [first_keeps, second_gives].concat(), rng)
            && let Some(other) = child(second, [second_keeps, first_gives].concat(), rng)
        {
            (*first, *second) = (one, other);
            return;
        }
    }
}

/// `parent` with other planets, repaired to the same number of them, if that is valid.
fn child(parent: &Level, mut planets: Vec<Body>, rng: &mut Rng) -> Option<Level> {
    while planets.len() > parent.planets.len() {
        let crowded =
            |body: &Body| planets.iter().filter(|other| !body.clear_of(other)).count() as f64 - 1.0;
        let weights: Vec<f64> = planets.iter().map(crowded).collect();
        planets.swap_remove(rng.weighted(&weights));
    }
    while planets.len() < parent.planets.len() {
        planets.push(newcomer(&[&planets[..], &parent.peaks].concat(), 1.0, rng)?);
    }
    // The ball and the mark stay on their planets, or move to the nearest one that came in.
    let follow = |place: Place| {
        let was = parent.planets[place.planet].centre();
        let away = |index: &usize| distance(was, planets[*index].centre());
        let planet = (0..planets.len()).min_by(|a, b| away(a).total_cmp(&away(b)))?;
        Some(Place { planet, ..place })
    };
    let (start, target) = (follow(parent.start)?, follow(parent.target)?);
    let mut child = Level { planets, peaks: parent.peaks.clone(), start, target, ..*parent };
    child.fault().is_none().then(|| {
        child.normalise();
        child
    })
}
