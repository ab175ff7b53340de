//! Moves apart the bodies that a level file places too close.
//!
//! The game removes overlap by moving bodies without giving them any speed. Rapier would push them
//! apart, which topples stacks that stand in the game, so overlap is removed before it starts.

use rapier2d::math::{Pose, Rotation, Vector};
use rapier2d::parry::bounding_volume::{Aabb, BoundingVolume};
use rapier2d::parry::shape::{ConvexPolygon, SharedShape};

use super::engine::Spawn;
use super::manifold::{Meeting, TOUCHING, meet};
use crate::level::RESTING_GAP;

/// Contacts are found afresh this many times, since moving bodies makes new ones.
const ROUNDS: usize = 3;
/// Few and gentle, or a wedged body is wrenched further than the game moves it.
const SWEEPS: usize = 4;
/// The share of an overlap that one visit removes.
const RATE: f32 = 0.5;
const LONGEST_MOVE: f32 = 0.2;
/// Overlap that is left to the engine.
const TOLERANCE: f32 = 0.004;
/// A contact bears weight if its normal has at least this much of the vertical.
const UPRIGHT: f32 = 0.9;
/// Bounds the work on a file that piles everything in one place.
const PAIRS_PER_BODY: usize = 12;

struct Piece<'a> {
    polygon: &'a ConvexPolygon,
    pose: Pose,
    local_centre: Vector,
    inverse_mass: f32,
    inverse_inertia: f32,
}

/// The bodies' poses once they no longer overlap each other or the walls.
pub(super) fn separate(bodies: &[Spawn], walls: &[(SharedShape, Pose)]) -> Vec<Pose> {
    let moving = bodies.iter().filter_map(|body| {
        let shape = body.kind.shape();
        let mut mass = shape.mass_properties(1.0);
        mass.set_mass(body.kind.mass(), true);
        Some(Piece {
            polygon: shape.as_convex_polygon()?,
            pose: body.pose,
            local_centre: mass.local_com,
            inverse_mass: mass.inv_mass,
            inverse_inertia: mass.inv_principal_inertia,
        })
    });
    let fixed = walls.iter().filter_map(|(shape, pose)| {
        Some(Piece {
            polygon: shape.as_convex_polygon()?,
            pose: *pose,
            local_centre: Vector::ZERO,
            inverse_mass: 0.0,
            inverse_inertia: 0.0,
        })
    });
    let mut pieces: Vec<_> = moving.chain(fixed).collect();
    for round in 0..ROUNDS {
        let meetings = meetings(&pieces, bodies.len());
        let overlaps = |(_, meeting): &(_, Meeting)| {
            meeting.points.iter().flatten().any(|point| point.gap < RESTING_GAP as f32 - TOLERANCE)
        };
        if !meetings.iter().any(overlaps) {
            break;
        }
        if round == 0 {
            meetings.iter().for_each(|(pair, meeting)| lift(&mut pieces, *pair, meeting));
        }
        for _ in 0..SWEEPS {
            let deepest = (meetings.iter())
                .map(|(pair, meeting)| part(&mut pieces, *pair, meeting))
                .fold(0.0, f32::max);
            if deepest < TOLERANCE {
                break;
            }
        }
    }
    pieces[..bodies.len()].iter().map(|piece| piece.pose).collect()
}

/// The touching pairs from the ground up, each with the owner of the face first.
fn meetings(pieces: &[Piece], moving: usize) -> Vec<([usize; 2], Meeting)> {
    let bounds = |piece: &Piece| piece.polygon.aabb(&piece.pose).loosened(0.01);
    let mut boxes: Vec<(usize, Aabb)> = pieces.iter().map(bounds).enumerate().collect();
    boxes.sort_by(|a, b| a.1.mins.y.total_cmp(&b.1.mins.y));
    let (mut found, mut ranks) = (Vec::new(), vec![0; pieces.len()]);
    boxes.iter().enumerate().for_each(|(rank, &(piece, _))| ranks[piece] = rank);
    for (rank, &(a, bounds)) in boxes.iter().enumerate() {
        let level = boxes[rank + 1..].iter().take_while(|(_, other)| other.mins.y <= bounds.maxs.y);
        for &(b, _) in level.filter(|(b, other)| a.min(*b) < moving && bounds.intersects(other)) {
            let relative = pieces[a].pose.inv_mul(&pieces[b].pose);
            if let Some(meeting) = meet(pieces[a].polygon, pieces[b].polygon, &relative, TOUCHING) {
                found.push((if meeting.flipped { [b, a] } else { [a, b] }, meeting));
            }
        }
        if found.len() > PAIRS_PER_BODY * moving {
            break;
        }
    }
    found.sort_by_key(|&([a, b], _)| ranks[a].max(ranks[b]));
    found
}

/// Raises the upper of two bodies to the resting gap. From the ground up, this sets a whole stack
/// right in one sweep, where sharing each move between the two would take hundreds.
fn lift(pieces: &mut [Piece], pair: [usize; 2], meeting: &Meeting) {
    let Ok([face, edge]) = pieces.get_disjoint_mut(pair) else { return };
    let (normal, anchor) = (face.pose.rotation * meeting.normal, face.pose * meeting.anchor);
    let gaps = meeting.points.iter().flatten().map(|it| normal.dot(edge.pose * it.local - anchor));
    let overlap = RESTING_GAP as f32 - gaps.fold(f32::MAX, f32::min);
    let upper = if normal.y > 0.0 { edge } else { face };
    if normal.y.abs() >= UPRIGHT && upper.inverse_mass > 0.0 && overlap > 0.0 {
        upper.pose.translation.y += overlap / normal.y.abs();
    }
}

/// Moves a pair towards the resting gap, and gives how far short of it they were.
fn part(pieces: &mut [Piece], pair: [usize; 2], meeting: &Meeting) -> f32 {
    let Ok([face, edge]) = pieces.get_disjoint_mut(pair) else { return 0.0 };
    let normal = face.pose.rotation * meeting.normal;
    let anchor = face.pose * meeting.anchor;
    let centres = [face.pose * face.local_centre, edge.pose * edge.local_centre];
    let mut deepest = 0.0_f32;
    let (mut impulse, mut torques) = (0.0, [0.0; 2]);
    // Both points are measured before either acts, so that a level stack stays level.
    let count = meeting.points.iter().flatten().count() as f32;
    for point in meeting.points.iter().flatten() {
        let point = edge.pose * point.local;
        let overlap = RESTING_GAP as f32 - normal.dot(point - anchor);
        if overlap > 0.0 {
            let arms = centres.map(|centre| (point - centre).perp_dot(normal));
            let give = face.inverse_mass
                + edge.inverse_mass
                + face.inverse_inertia * arms[0] * arms[0]
                + edge.inverse_inertia * arms[1] * arms[1];
            let share = (RATE * overlap).min(LONGEST_MOVE) / give * (2.0 / (1.0 + count));
            impulse += share;
            torques = [torques[0] + arms[0] * share, torques[1] + arms[1] * share];
            deepest = deepest.max(overlap);
        }
    }
    if deepest > 0.0 {
        face.shift(centres[0], normal * -impulse, -torques[0]);
        edge.shift(centres[1], normal * impulse, torques[1]);
    }
    deepest
}

impl Piece<'_> {
    fn shift(&mut self, centre: Vector, impulse: Vector, torque: f32) {
        if self.inverse_mass == 0.0 {
            return;
        }
        let heading = Vector::new(self.pose.rotation.cos(), self.pose.rotation.sin());
        let heading = (heading + heading.perp() * (torque * self.inverse_inertia)).normalize();
        let rotation = Rotation::from_cos_sin_unchecked(heading.x, heading.y);
        let centre = centre + impulse * self.inverse_mass;
        self.pose = Pose::from_parts(centre - rotation * self.local_centre, rotation);
    }
}
