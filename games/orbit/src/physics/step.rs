//! One step of free flight, for as many balls as a register holds.
//!
//! Only operations that IEEE 754 rounds one way are used, each on its own and in a fixed order, so
//! every instruction set gives the same bits.

use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Scalar, Simd};

use super::{Field, MAX_STEPS, Velocity};

/// The state of one ball in each lane.
#[derive(Clone, Copy)]
pub struct Motion<S: Simd> {
    pub x: S::f32s,
    pub y: S::f32s,
    pub vx: S::f32s,
    pub vy: S::f32s,
    pub length: S::f32s,
    pub steps: S::f32s,
}

impl Motion<Scalar> {
    /// Fills a lane that has no work: too far off to hit anything, and never out of steps.
    pub const IDLE: Self =
        Self { x: 1e6, y: 1e6, vx: 0.0, vy: 0.0, length: 0.0, steps: f32::NEG_INFINITY };

    pub fn launch([x, y]: [f32; 2], [vx, vy]: Velocity) -> Self {
        Self { x, y, vx, vy, length: 0.0, steps: 0.0 }
    }
}

impl<S: Simd> Motion<S> {
    /// Moves every ball on by one step, except those that touch a body or are out of steps, which
    /// are left as they were and returned as a mask.
    ///
    /// Testing for contact before the move lets it share its distances with gravity.
    #[inline(always)]
    pub fn step(&mut self, s: S, field: &Field) -> S::m32s {
        let mut held = s.greater_than_or_equal_f32s(self.steps, s.splat_f32s(MAX_STEPS as f32));
        let (mut ax, mut ay) = (s.splat_f32s(0.0), s.splat_f32s(0.0));
        for source in &field.sources {
            let dx = s.sub_f32s(s.splat_f32s(source.x), self.x);
            let dy = s.sub_f32s(s.splat_f32s(source.y), self.y);
            let squared = s.add_f32s(s.mul_f32s(dx, dx), s.mul_f32s(dy, dy));
            held = s.or_m32s(held, s.less_than_f32s(squared, s.splat_f32s(source.contact)));
            let pull = over_distance_cubed(s, s.splat_f32s(source.mass), squared);
            ax = s.add_f32s(ax, s.mul_f32s(pull, dx));
            ay = s.add_f32s(ay, s.mul_f32s(pull, dy));
        }
        let glide = s.splat_f32s(field.glide);
        let vx = s.add_f32s(s.mul_f32s(self.vx, glide), ax);
        let vy = s.add_f32s(s.mul_f32s(self.vy, glide), ay);
        let speed = s.sqrt_f32s(s.add_f32s(s.mul_f32s(vx, vx), s.mul_f32s(vy, vy)));
        *self = Self {
            x: s.select_f32s(held, self.x, s.add_f32s(self.x, vx)),
            y: s.select_f32s(held, self.y, s.add_f32s(self.y, vy)),
            vx: s.select_f32s(held, self.vx, vx),
            vy: s.select_f32s(held, self.vy, vy),
            length: s.select_f32s(held, self.length, s.add_f32s(self.length, speed)),
            steps: s.select_f32s(held, self.steps, s.add_f32s(self.steps, s.splat_f32s(1.0))),
        };
        held
    }

    #[inline(always)]
    pub fn idle(s: S) -> Self {
        let Motion { x, y, vx, vy, length, steps } = Motion::<Scalar>::IDLE;
        Self {
            x: s.splat_f32s(x),
            y: s.splat_f32s(y),
            vx: s.splat_f32s(vx),
            vy: s.splat_f32s(vy),
            length: s.splat_f32s(length),
            steps: s.splat_f32s(steps),
        }
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Motion<Scalar> {
        let get = |all: &S::f32s| cast_slice::<_, f32>(std::slice::from_ref(all))[lane];
        Motion {
            x: get(&self.x),
            y: get(&self.y),
            vx: get(&self.vx),
            vy: get(&self.vy),
            length: get(&self.length),
            steps: get(&self.steps),
        }
    }

    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, ball: Motion<Scalar>) {
        let set = |all: &mut S::f32s, value| {
            cast_slice_mut::<_, f32>(std::slice::from_mut(all))[lane] = value;
        };
        set(&mut self.x, ball.x);
        set(&mut self.y, ball.y);
        set(&mut self.vx, ball.vx);
        set(&mut self.vy, ball.vy);
        set(&mut self.length, ball.length);
        set(&mut self.steps, ball.steps);
    }
}

/// `mass / squared^1.5`, to within 5 parts in ten million.
///
/// A square root and a division would leave wide registers waiting on the divider, and the
/// hardware's own reciprocal square root differs between processors. So halving the exponent's bits
/// gives a guess `g` for which `e = squared * g^2` lies in 0.75 to 0.84375, and the exact answer
/// `mass * g^3 * e^-1.5` needs only a short polynomial.
#[inline(always)]
fn over_distance_cubed<S: Simd>(s: S, mass: S::f32s, squared: S::f32s) -> S::f32s {
    const GUESS: u32 = 0x5f20_0000;
    const MIDDLE: f32 = 0.796_875;
    /// Interpolates `(MIDDLE + t)^-1.5` at five Chebyshev nodes; highest power first.
    const CORRECTION: [f32; 5] = [8.623_747, -6.109_699_2, 4.150_811_7, -2.646_139_9, 1.405_771_4];

    let halved = s.wrapping_dyn_shr_u32s(s.transmute_u32s_f32s(squared), s.splat_u32s(1));
    let guess = s.transmute_f32s_u32s(s.sub_u32s(s.splat_u32s(GUESS), halved));
    let guess_squared = s.mul_f32s(guess, guess);
    let t = s.sub_f32s(s.mul_f32s(squared, guess_squared), s.splat_f32s(MIDDLE));
    let mut correction = s.splat_f32s(CORRECTION[0]);
    for &coefficient in &CORRECTION[1..] {
        correction = s.add_f32s(s.mul_f32s(correction, t), s.splat_f32s(coefficient));
    }
    s.mul_f32s(s.mul_f32s(s.mul_f32s(mass, guess), guess_squared), correction)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inverse_cube_is_as_precise_as_stated() {
        // The error repeats with every factor of 4, so this covers every distance.
        for bits in (1024f32.to_bits()..4096f32.to_bits()).step_by(7) {
            let squared = f64::from(f32::from_bits(bits));
            let found = f64::from(over_distance_cubed(Scalar, 700.0, squared as f32));
            let error = (found * squared * squared.sqrt() / 700.0 - 1.0).abs();
            assert!(error < 5e-7, "off by {error} at {squared}");
        }
    }
}
