//! Measures of a level that need no simulation.

use std::f64::consts::TAU;

use crate::level::{Body, Level, distance};

/// The total length of the chords that the segment from the ball to the target planet's centre
/// cuts through the other planets.
pub fn intersections(level: &Level) -> f64 {
    let (from, to) = (level.ball_at(level.start), level.planets[level.target.planet].centre());
    let length = distance(from, to).max(f64::MIN_POSITIVE);
    let (ux, uy) = ((to[0] - from[0]) / length, (to[1] - from[1]) / length);
    let chord = |planet: &Body| {
        let (dx, dy) = (f64::from(planet.x) - from[0], f64::from(planet.y) - from[1]);
        let (along, across, radius) = (dx * ux + dy * uy, dx * uy - dy * ux, planet.radius());
        let half = (f64::from(radius * radius) - across * across).max(0.0).sqrt();
        (along + half).clamp(0.0, length) - (along - half).clamp(0.0, length)
    };
    let others = level.planets.iter().enumerate().filter(|&(at, _)| at != level.target.planet);
    others.fold(0.0, |total, (_, planet)| total + chord(planet))
}

/// The sum, over points just above the target, of the acceleration towards its centre, each capped
/// at the target's own pull. The lower it is, the more the other planets draw the ball away.
pub fn attraction(level: &Level) -> f64 {
    const POINTS: u32 = 50;
    const HEIGHT: f64 = 4.0;
    let target = &level.planets[level.target.planet];
    let reach = f64::from(target.radius()) + HEIGHT;
    let own = f64::from(target.mass) / (reach * reach);
    let inward = |index: u32| {
        let [x, y] = target.above(TAU * f64::from(index) / f64::from(POINTS), HEIGHT);
        let (ux, uy) = ((f64::from(target.x) - x) / reach, (f64::from(target.y) - y) / reach);
        let pull = |(body, mass): (&Body, f64)| {
            let [bx, by] = body.centre();
            let apart = distance([x, y], [bx, by]).max(1.0);
            mass * ((bx - x) * ux + (by - y) * uy) / (apart * apart * apart)
        };
        level.sources().map(pull).sum::<f64>().min(own)
    };
    (0..POINTS).map(inward).sum()
}

/// One less the size of the correlation between the planets' x and y: 0 when they line up along a
/// diagonal, and 1 when they lean to neither diagonal.
pub fn scatter(level: &Level) -> f64 {
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        let values = level.planets.iter().map(|planet| of(planet.x.into(), planet.y.into()));
        values.sum::<f64>() / level.planets.len() as f64
    };
    let (mx, my) = (mean(&|x, _| x), mean(&|_, y| y));
    let spread = mean(&|x, _| (x - mx) * (x - mx)) * mean(&|_, y| (y - my) * (y - my));
    if spread == 0.0 {
        return 1.0;
    }
    (1.0 - mean(&|x, y| (x - mx) * (y - my)).abs() / spread.sqrt()).max(0.0)
}

/// The distance from the ball to the target planet's centre.
pub fn span(level: &Level) -> f64 {
    distance(level.ball_at(level.start), level.planets[level.target.planet].centre())
}
