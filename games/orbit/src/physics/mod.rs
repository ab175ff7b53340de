//! The flight of the ball, alone or many side by side.
//!
//! Free flight is written once, for any number of lanes, in `step`. Everything rarer (a bounce,
//! coming to rest, being lost) is handled here one ball at a time, by the same code on every path.

mod barrier;
mod lanes;
mod step;

use isleforge_common::draw::Point;
use pulp::Scalar;

use crate::level::{BALL_RADIUS, Level, Place};
use barrier::Barriers;
pub use lanes::Lanes;
use step::Motion;

pub const STEPS_PER_SECOND: usize = 200;
/// The speed of a launch at full power, in units a step.
pub const TOP_SPEED: f64 = 4.0;
/// A ball that is not at rest after this many steps is lost.
pub const MAX_STEPS: usize = 20 * STEPS_PER_SECOND;
/// A bounce divides the velocity by this.
const DAMPING: f32 = 1.2;
/// The ball rests after this many bounces in a row on the planet of the bounce before.
const BOUNCES_TO_REST: u32 = 25;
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
}

/// What a ball has bounced on so far.
#[derive(Clone, Copy, Debug, Default)]
struct Contacts {
    /// One bit for each body.
    visited: u64,
    /// The body and the step of the latest bounce.
    last: Option<(usize, f32)>,
    streak: u32,
}

impl Contacts {
    fn end(&self, ball: &Motion<Scalar>, lie: Option<Lie>) -> Landing {
        let (steps, visited) = (ball.steps as u32, self.visited.count_ones());
        Landing { lie, length: ball.length, steps, visited }
    }
}

/// A level made ready for simulation.
#[derive(Clone, Debug)]
pub struct Field {
    sources: Vec<Source>,
    planets: usize,
    /// The share of its velocity that the ball keeps each step.
    glide: f32,
    barriers: Option<Barriers>,
}

impl Field {
    pub fn new(level: &Level) -> Self {
        let sources = level.sources().map(|(body, mass)| {
            let reach = (body.radius() + BALL_RADIUS) as f32;
            let contact = (reach - CLEARANCE) * (reach - CLEARANCE);
            Source { x: body.x as f32, y: body.y as f32, mass: mass as f32, reach, contact }
        });
        let (planets, glide) = (level.planets.len(), (1.0 - level.drag) as f32);
        Self { sources: sources.collect(), planets, glide, barriers: None }
    }

    /// A field that gives up on a ball as soon as it lacks the energy to reach the target. Flights
    /// that end on the target are the same as in [`Field::new`].
    pub fn for_hits(level: &Level) -> Self {
        Self { barriers: Barriers::of(level), ..Self::new(level) }
    }

    /// Follows one launch, step by step.
    pub fn fly(&self, from: Lie, velocity: Velocity) -> Flight {
        let (mut ball, mut contacts) = (Motion::launch(from.at, velocity), Contacts::default());
        let (mut path, mut bounces) = (Vec::new(), Vec::new());
        loop {
            let mut at = [ball.x, ball.y];
            let mut landing = None;
            if ball.step(Scalar, self) {
                landing = self.resolve(&mut ball, &mut contacts);
                if contacts.last.is_some_and(|(_, step)| step == ball.steps) {
                    bounces.push(path.len());
                }
                if landing.is_none() {
                    continue;
                }
                at = [ball.x, ball.y];
            }
            path.push(at.map(f64::from));
            if let Some(landing) = landing {
                return Flight { path, bounces, landing };
            }
        }
    }

    /// Deals with a ball that [`Motion::step`] held back. `None` if it flies on.
    #[inline]
    fn resolve(&self, ball: &mut Motion<Scalar>, contacts: &mut Contacts) -> Option<Landing> {
        let hit = self.sources.iter().position(|source| {
            let (dx, dy) = (source.x - ball.x, source.y - ball.y);
            dx * dx + dy * dy < source.contact
        });
        // Two hits in one step wedge the ball between bodies, which no valid level allows.
        let wedged = contacts.last.is_some_and(|(_, step)| step == ball.steps);
        let Some(body) = hit.filter(|_| !wedged) else {
            return Some(contacts.end(ball, None));
        };
        self.sources[body].bounce(ball);
        let again = contacts.last.is_some_and(|(last, _)| last == body);
        contacts.streak = if again { contacts.streak + 1 } else { 0 };
        contacts.last = Some((body, ball.steps));
        contacts.visited |= 1 << (body % 64);
        if contacts.streak == BOUNCES_TO_REST {
            let lie = Lie { planet: body, at: [ball.x, ball.y] };
            return Some(contacts.end(ball, (body < self.planets).then_some(lie)));
        }
        self.is_trapped(ball, body).then(|| contacts.end(ball, None))
    }

    /// Whether a ball on the surface of `body` can be given up as a miss.
    #[inline]
    fn is_trapped(&self, ball: &Motion<Scalar>, body: usize) -> bool {
        self.barriers.as_ref().is_some_and(|barriers| barriers.hold(ball, body, &self.sources))
    }
}

impl Source {
    /// Puts the ball back on the surface, with its velocity mirrored and damped.
    #[inline]
    fn bounce(&self, ball: &mut Motion<Scalar>) {
        let (dx, dy) = (ball.x - self.x, ball.y - self.y);
        let distance = (dx * dx + dy * dy).sqrt();
        let (nx, ny) = if distance > 0.0 { (dx / distance, dy / distance) } else { (0.0, -1.0) };
        // A grazing ball may already be on its way out; mirroring would turn it back in.
        let inward = (ball.vx * nx + ball.vy * ny).min(0.0);
        ball.vx = (ball.vx - 2.0 * inward * nx) / DAMPING;
        ball.vy = (ball.vy - 2.0 * inward * ny) / DAMPING;
        ball.x = self.x + self.reach * nx;
        ball.y = self.y + self.reach * ny;
    }
}
