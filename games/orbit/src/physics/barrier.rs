//! The energy that a ball needs to reach the target.
//!
//! Bounces and drag only take energy away. So a ball with less than the lowest potential on a ring
//! around its own planet, or around the target, can never cross that ring, and need not be followed.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use crate::level::{BALL_RADIUS, Body, Level, distance};

/// Covers the energy that stepping can add, and dips between the points sampled on a ring.
const SLACK: f64 = 0.15;

static DIRECTIONS: LazyLock<[(f64, f64); 48]> =
    LazyLock::new(|| std::array::from_fn(|index| libm::sincos(TAU * index as f64 / 48.0)));

/// For each body of a valid level, the energy under which a ball on it is certain to miss.
pub fn barriers(level: &Level) -> Vec<f64> {
    let rims: Vec<f64> = level.bodies().map(|body| rim(level, body)).collect();
    let target = level.target.planet;
    let mut barriers: Vec<f64> = rims.iter().map(|rim| rim.max(rims[target]) - SLACK).collect();
    barriers[target] = f64::NEG_INFINITY;
    barriers
}

/// The energy needed to cross the highest of a few rings between `body` and its nearest neighbour.
fn rim(level: &Level, body: &Body) -> f64 {
    let reach = |body: &Body| f64::from(body.radius() + BALL_RADIUS);
    let [x, y] = body.centre();
    let others = level.bodies().filter(|other| *other != body);
    let room = others.map(|other| distance([x, y], other.centre()) - reach(other));
    let gap = room.fold(f64::INFINITY, f64::min) - reach(body);
    let lowest = |share: f64| {
        let radius = reach(body) + share * gap;
        let ring = DIRECTIONS.iter().map(|(sin, cos)| [x + radius * cos, y + radius * sin]);
        ring.map(|point| level.potential(point)).fold(f64::INFINITY, f64::min)
    };
    [0.25, 0.5, 0.75].map(lowest).into_iter().fold(f64::NEG_INFINITY, f64::max)
}
