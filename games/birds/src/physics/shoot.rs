//! One shot from release to rest, and the birds' abilities.

use rapier2d::math::Vector;

use super::engine::{Engine, vector};
use super::{Kind, SHOT_STEPS, Shot, Simulation};
use crate::level::Bird;

/// The speed that a tap adds to a yellow bird.
pub(crate) const YELLOW_BOOST: f32 = 8.0;
/// Degrees from a blue bird's course to those of its three parts.
pub(crate) const BLUE_HEADINGS: [f32; 3] = [15.0, 5.0, -5.0];
const WHITE_LIFT: f32 = 10.0;
const EGG_SPEED: f32 = 6.0;
/// A tap does nothing until the bird is about this far from the sling.
const TAP_CLEARANCE: f64 = 2.0;

impl<E: Engine> Simulation<E> {
    /// Plays one shot until everything rests, removes the bird, and lets the level settle again.
    pub fn shoot(&mut self, bird: Bird, shot: Shot) {
        self.shoot_until(bird, shot, |_| false);
    }

    /// As [`shoot`](Self::shoot), showing `watch` every step. The first is one step after release.
    pub fn shoot_watched(&mut self, bird: Bird, shot: Shot, mut watch: impl FnMut(&Self)) {
        self.shoot_until(bird, shot, |world| {
            watch(world);
            false
        });
    }

    /// As [`shoot`](Self::shoot), but leaves the world in mid-shot once `stop` says so.
    pub fn shoot_until(&mut self, bird: Bird, shot: Shot, mut stop: impl FnMut(&Self) -> bool) {
        let (from, velocity) = shot.launch(self.sling_rest());
        let id = self.throw(Kind::Bird(bird), vector(from), vector(velocity));
        let tap = shot.tap_step();
        for step in 0..SHOT_STEPS {
            let moving = self.step_after(|world| {
                if tap == Some(step) {
                    world.tap(id, bird);
                }
            });
            if stop(self) {
                return;
            }
            if !moving {
                break;
            }
        }
        (id..self.things.len()).for_each(|thrown| self.remove(thrown));
        self.settle_until(stop);
    }

    fn tap(&mut self, id: usize, bird: Bird) {
        let thing = self.things[id];
        let (at, velocity) = (self.engine.pose(id).translation, self.engine.velocity(id));
        let clear = f64::from(at.x) + bird.size()[0] > self.sling_rest()[0] + TAP_CLEARANCE;
        if !thing.alive || !clear || (thing.first_contact.is_some() && bird != Bird::Black) {
            return;
        }
        match bird {
            Bird::Red => {}
            Bird::Yellow => self.engine.push(id, velocity.normalize_or_zero() * YELLOW_BOOST),
            Bird::Black => self.destroy(vec![id]),
            Bird::White => {
                self.engine.push(id, Vector::Y * WHITE_LIFT);
                self.throw(Kind::Egg, at, Vector::NEG_Y * EGG_SPEED);
            }
            Bird::Blue => {
                self.remove(id);
                for heading in BLUE_HEADINGS {
                    let (sin, cos) = libm::sincosf(heading.to_radians());
                    self.throw(Kind::Bird(bird), at, Vector::new(cos, sin).rotate(velocity));
                }
            }
        }
    }
}
