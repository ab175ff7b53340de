//! The rules of a round: three shots, the mark and the points.

use std::f64::consts::PI;

use isleforge_common::play::Move;
use isleforge_common::{InputError, Text};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::level::{BALL_RADIUS, Level, distance, turn_between};
use crate::physics::{self, Field, Flight, Lie, Velocity};

pub const SHOTS: usize = 3;
/// A ball that rests this near the mark ends the round, whatever shots are left.
pub const CUP: f64 = 2.0 * BALL_RADIUS as f64;

/// One launch.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shot {
    /// Degrees, anticlockwise on screen from +x.
    pub angle: f64,
    /// From 0 to 1.
    pub power: f64,
}

impl Shot {
    /// The shot that a move makes, if it is a launch.
    pub fn of(next: &Move) -> Option<Self> {
        match *next {
            Move::Launch { angle, power, .. } => Some(Self { angle, power }),
            _ => None,
        }
    }

    /// Power is clamped, and what is not a number counts as 0.
    pub fn velocity(&self) -> Velocity {
        let angle = if self.angle.is_finite() { self.angle % 360.0 } else { 0.0 };
        let power = if self.power > 0.0 { self.power.min(1.0) } else { 0.0 };
        physics::velocity(angle, power)
    }
}

/// The points for a ball on the target, at `nearness` to the mark after this many shots.
pub fn points(nearness: f64, shots: usize) -> f64 {
    (500.0 + 500.0 * nearness) * (1.0 - 0.2 * (shots as f64 - 1.0))
}

/// From 0 on the far side of the target planet to 1 at the mark; `None` on another planet.
pub fn nearness(level: &Level, lie: Lie) -> Option<f64> {
    (lie.planet == level.target.planet).then(|| {
        let ([x, y], [cx, cy]) = (lie.point(), level.planets[lie.planet].centre());
        1.0 - turn_between(libm::atan2(cy - y, x - cx), level.target.angle) / PI
    })
}

/// Whether a round is over with the ball at `lie` after this many shots.
pub fn is_over(level: &Level, lie: Lie, shots: usize) -> bool {
    let holed = || distance(lie.point(), level.ball_at(level.target)) <= CUP;
    shots == SHOTS || (shots > 0 && lie.planet == level.target.planet && holed())
}

/// A round, as far as it has been played.
pub struct Round<'a> {
    pub level: &'a Level,
    field: Field,
    pub lie: Lie,
    pub shots: Vec<(Shot, Flight)>,
}

impl<'a> Round<'a> {
    /// Plays shots until the round is over. A lost ball costs its shot and goes back to its lie.
    pub fn play(level: &'a Level, shots: impl IntoIterator<Item = Shot>) -> Self {
        let lie = Lie::of(level, level.start);
        let mut round = Self { level, field: Field::new(level), lie, shots: Vec::new() };
        for shot in shots {
            if round.is_over() {
                break;
            }
            let flight = round.try_out(shot);
            round.lie = flight.landing.lie.unwrap_or(round.lie);
            round.shots.push((shot, flight));
        }
        round
    }

    /// Plays a solution as [`Round::solution`] writes it.
    pub fn replay(level: &'a Level, file: &Text, solution: &Value) -> Result<Self, InputError> {
        let shots = Vec::<Shot>::deserialize(&solution["shots"]).map_err(|error| {
            file.error(format!("a solution needs `shots`, each with `angle` and `power`: {error}"))
        })?;
        Ok(Self::play(level, shots))
    }

    /// The flight that a shot would make from the present lie.
    pub fn try_out(&self, shot: Shot) -> Flight {
        self.field.fly(self.lie, shot.velocity())
    }

    pub fn is_over(&self) -> bool {
        is_over(self.level, self.lie, self.shots.len())
    }

    /// The points of a round that has been won.
    pub fn points(&self) -> Option<u32> {
        let nearness = nearness(self.level, self.lie).filter(|_| self.is_over())?;
        Some(points(nearness, self.shots.len()).round() as u32)
    }

    /// The shots and points of a round that has been won.
    pub fn solution(&self) -> Option<Value> {
        let shots: Vec<_> = self.shots.iter().map(|(shot, _)| shot).collect();
        Some(json!({ "shots": shots, "points": self.points()? }))
    }

    /// A few words for the player.
    pub fn status(&self) -> String {
        let count = |shots: usize| format!("{shots} shot{}", if shots == 1 { "" } else { "s" });
        let (used, left) = (count(self.shots.len()), count(SHOTS - self.shots.len()));
        let lost = self.shots.last().is_some_and(|(_, flight)| flight.landing.lie.is_none());
        match self.points() {
            Some(points) => format!("{points} points in {used}"),
            None if self.is_over() => "Out of shots".into(),
            None if lost => format!("Ball lost: {left} left"),
            None if self.lie.planet == self.level.target.planet => {
                format!("On the target: {left} left to reach the flag")
            }
            None => format!("{left} left"),
        }
    }
}
