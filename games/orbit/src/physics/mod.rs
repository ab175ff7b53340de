//! The flight of the ball, alone or many side by side.

mod balls;
mod barrier;
mod lanes;
mod wide;

use isleforge_common::draw::Point;

use crate::level::{BALL_RADIUS, Level, Place};
use balls::Balls;
pub use lanes::Lanes;

pub const STEPS_PER_SECOND: usize = 200;
/// The speed of a launch at full power, in units a step.
pub const TOP_SPEED: f64 = 4.0;
/// A ball that is not at rest after this many steps is lost.
pub const MAX_STEPS: usize = 20 * STEPS_PER_SECOND;
/// The ball rests after this many bounces in a row on the planet of the bounce before.
pub const BOUNCES_TO_REST: usize = 25;
/// The most bodies in a field: a ball has one bit for each.
pub const MAX_SOURCES: usize = 32;
/// Keeps a ball that was put on a surface from touching it through rounding.
const CLEARANCE: f32 = 1.0 / 512.0;

/// In units a step, with y downwards.
pub type Velocity = [f32; 2];

/// The velocity of a launch: `angle` in degrees, anticlockwise on screen, and `power` 0 to 1.
pub fn velocity(angle: f64, power: f64) -> Velocity {
    let (sin, cos) = libm::sincos(angle.to_radians());
    [TOP_SPEED * power * cos, -TOP_SPEED * power * sin].map(|part| part as f32)
}

/// Where a ball lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lie {
    pub planet: usize,
    pub at: [f32; 2],
}

impl Lie {
    pub fn of(level: &Level, place: Place) -> Self {
        Self { planet: place.planet, at: level.ball_at(place).map(|part| part as f32) }
    }

    pub fn point(&self) -> Point {
        self.at.map(f64::from)
    }
}

/// How a flight ended.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Landing {
    /// `None` for a ball that was lost, or given up as a certain miss.
    pub lie: Option<Lie>,
    pub length: f32,
    pub steps: u32,
    /// How many different bodies the ball bounced on.
    pub visited: u32,
}

/// A flight in full.
#[derive(Clone, Debug)]
pub struct Flight {
    /// The ball at its launch and after each step.
    pub path: Vec<Point>,
    /// The indices in `path` at which it bounced.
    pub bounces: Vec<usize>,
    pub landing: Landing,
}

/// A body as the ball's centre meets it.
#[derive(Clone, Copy, Debug)]
struct Source {
    x: f32,
    y: f32,
    /// Negative for a peak.
    mass: f32,
    /// The distance between the centres when the ball lies on it.
    reach: f32,
    /// The squared distance under which the ball has hit it.
    contact: f32,
    /// The energy under which a ball on it cannot reach the target.
    barrier: f32,
}

/// A level made ready for simulation.
#[derive(Clone, Debug)]
pub struct Field {
    sources: Vec<Source>,
    planets: usize,
    /// The share of its velocity that the ball keeps each step.
    glide: f32,
    drops_misses: bool,
}

impl Field {
    pub fn new(level: &Level) -> Self {
        let sources = level.sources().take(MAX_SOURCES).map(|(body, mass)| {
            let reach = (body.radius() + BALL_RADIUS) as f32;
            Source {
                x: body.x as f32,
                y: body.y as f32,
                mass: mass as f32,
                reach,
                contact: (reach - CLEARANCE) * (reach - CLEARANCE),
                barrier: f32::NEG_INFINITY,
            }
        });
        let (planets, glide) = (level.planets.len(), (1.0 - level.drag) as f32);
        Self { sources: sources.collect(), planets, glide, drops_misses: false }
    }

    /// A field that gives up on a ball as soon as it lacks the energy to reach the target. Flights
    /// that end on the target are the same as in [`Field::new`].
    pub fn for_hits(level: &Level) -> Self {
        let mut field = Self::new(level);
        // An invalid level may have no room for the rings that barriers stand on.
        if level.fault().is_none() {
            field.drops_misses = true;
            for (source, barrier) in field.sources.iter_mut().zip(barrier::barriers(level)) {
                source.barrier = barrier as f32;
            }
        }
        field
    }

    /// Follows one launch, step by step.
    pub fn fly(&self, from: Lie, velocity: Velocity) -> Flight {
        let mut ball = Balls::one(from, velocity);
        let (mut path, mut bounces) = (Vec::new(), Vec::new());
        loop {
            let at = ball.position(0);
            if !ball.step(self).any() {
                path.push(at.map(f64::from));
                continue;
            }
            let over = ball.bounce(self).any();
            bounces.extend(ball.has_just_bounced().then_some(path.len()));
            if over {
                path.push(ball.position(0).map(f64::from));
                return Flight { path, bounces, landing: ball.landing(0, self) };
            }
        }
    }
}
