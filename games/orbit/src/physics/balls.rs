//! The rules of flight, written once for any number of balls.

use pulp::{Scalar, Simd};

use super::wide::{Mask, Wide};
use super::{BOUNCES_TO_REST, Field, Landing, Lie, MAX_STEPS, Velocity};

/// A bounce divides the velocity by this.
const DAMPING: f32 = 1.2;

/// One ball in each lane. No ball's flight depends on its lane or on the other balls.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Balls<S: Simd, const N: usize> {
    x: Wide<S, N>,
    y: Wide<S, N>,
    vx: Wide<S, N>,
    vy: Wide<S, N>,
    length: Wide<S, N>,
    steps: Wide<S, N>,
    /// The index of the body of the latest bounce; -1 before the first.
    body: Wide<S, N>,
    /// The step of the latest bounce; -1 before the first.
    bounced_at: Wide<S, N>,
    streak: Wide<S, N>,
    /// Not a number, but one bit for each body that has been hit.
    visited: Wide<S, N>,
}

impl<S: Simd, const N: usize> Balls<S, N> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = Wide::splat(simd, 0.0);
        let [x, y, vx, vy, length, steps, body, bounced_at, streak, visited] = [zero; 10];
        Self { x, y, vx, vy, length, steps, body, bounced_at, streak, visited }
    }

    #[inline(always)]
    pub fn launch(&mut self, lane: usize, [x, y]: [f32; 2], [vx, vy]: Velocity) {
        (self.x.lanes_mut()[lane], self.y.lanes_mut()[lane]) = (x, y);
        (self.vx.lanes_mut()[lane], self.vy.lanes_mut()[lane]) = (vx, vy);
        (self.body.lanes_mut()[lane], self.bounced_at.lanes_mut()[lane]) = (-1.0, -1.0);
        for count in [&mut self.length, &mut self.steps, &mut self.streak, &mut self.visited] {
            count.lanes_mut()[lane] = 0.0;
        }
    }

    /// Gives a lane that has no work a ball too far off to hit anything, and steps without end.
    #[inline(always)]
    pub fn park(&mut self, lane: usize) {
        self.launch(lane, [1e6, 1e6], [0.0, 0.0]);
        self.steps.lanes_mut()[lane] = f32::NEG_INFINITY;
    }

    /// Moves every ball on by one step, except those that touch a body or are out of steps. These
    /// wait unchanged for [`bounce`](Self::bounce), and are returned.
    ///
    /// Testing for contact before the move lets it share its distances with gravity.
    #[inline(always)]
    pub fn step(&mut self, field: &Field) -> Mask<S, N> {
        let (x, y) = (self.x, self.y);
        let mut held = self.out_of_steps();
        let (mut ax, mut ay) = (x.all(0.0), x.all(0.0));
        for source in &field.sources {
            let (dx, dy) = (x - source.x, y - source.y);
            let squared = dx * dx + dy * dy;
            held = held | squared.below(x.all(source.contact));
            let pull = squared.inverse_root_cubed(source.mass);
            (ax, ay) = (ax - pull * dx, ay - pull * dy);
        }
        let (vx, vy) = (self.vx * field.glide + ax, self.vy * field.glide + ay);
        (self.x, self.y) = (held.select(x, x + vx), held.select(y, y + vy));
        (self.vx, self.vy) = (held.select(self.vx, vx), held.select(self.vy, vy));
        self.length = held.select(self.length, self.length + (vx * vx + vy * vy).sqrt());
        self.steps = held.select(self.steps, self.steps + 1.0);
        held
    }

    /// Puts each ball that touches a body back on its surface, with its velocity mirrored and
    /// damped. Returns the balls whose flight is over.
    #[inline(always)]
    pub fn bounce(&mut self, field: &Field) -> Mask<S, N> {
        let (x, y, zero) = (self.x, self.y, self.x.all(0.0));
        let [mut body, mut bit, mut cx, mut cy, mut reach] = [zero; 5];
        for (index, source) in field.sources.iter().enumerate() {
            let (dx, dy) = (x - source.x, y - source.y);
            let inside = (dx * dx + dy * dy).below(x.all(source.contact));
            body = inside.select(x.all(index as f32), body);
            bit = inside.select(x.all(f32::from_bits(1 << index)), bit);
            (cx, cy) = (inside.select(x.all(source.x), cx), inside.select(x.all(source.y), cy));
            reach = inside.select(x.all(source.reach), reach);
        }
        let hit = zero.below(reach);
        // Two hits in one step wedge the ball between bodies, which no valid level allows.
        let wedged = hit & self.bounced_at.equals(self.steps);

        let (dx, dy) = (x - cx, y - cy);
        // The tiny term keeps a ball at the very centre finite, until it counts as wedged.
        let scale = x.all(1.0) / (dx * dx + dy * dy + 1e-12).sqrt();
        let (nx, ny) = (dx * scale, dy * scale);
        // A grazing ball may already be on its way out; mirroring would turn it back in.
        let outward = self.vx * nx + self.vy * ny;
        let mirror = outward.below(zero).select(outward * 2.0, zero);
        self.vx = hit.select((self.vx - mirror * nx) * (1.0 / DAMPING), self.vx);
        self.vy = hit.select((self.vy - mirror * ny) * (1.0 / DAMPING), self.vy);
        (self.x, self.y) = (hit.select(cx + reach * nx, x), hit.select(cy + reach * ny, y));

        let streak = (body.equals(self.body) & !wedged).select(self.streak + 1.0, zero);
        self.streak = hit.select(streak, self.streak);
        self.body = hit.select(body, self.body);
        self.bounced_at = hit.select(self.steps, self.bounced_at);
        self.visited = self.visited | bit;

        let over = wedged | self.streak.equals(x.all(BOUNCES_TO_REST as f32)) | self.out_of_steps();
        if field.drops_misses {
            over | (hit & self.spare_energy(field, body).below(zero))
        } else {
            over
        }
    }

    /// How much more energy each ball has than it needs to reach the target from `body`.
    #[inline(always)]
    pub fn spare_energy(&self, field: &Field, body: Wide<S, N>) -> Wide<S, N> {
        let mut spare = (self.vx * self.vx + self.vy * self.vy) * 0.5;
        for (index, source) in field.sources.iter().enumerate() {
            let (dx, dy) = (self.x - source.x, self.y - source.y);
            spare = spare - (dx * dx + dy * dy).rough_inverse_root(source.mass);
            spare = body.equals(body.all(index as f32)).select(spare - source.barrier, spare);
        }
        spare
    }

    #[inline(always)]
    fn out_of_steps(&self) -> Mask<S, N> {
        self.steps.all(MAX_STEPS as f32 - 0.5).below(self.steps)
    }

    /// The end of a flight that is over.
    #[inline(always)]
    pub fn landing(&self, lane: usize, field: &Field) -> Landing {
        let planet = self.body.lanes()[lane] as usize;
        let rests = self.streak.lanes()[lane] == BOUNCES_TO_REST as f32 && planet < field.planets;
        Landing {
            lie: rests.then_some(Lie { planet, at: self.position(lane) }),
            length: self.length.lanes()[lane],
            steps: self.steps.lanes()[lane] as u32,
            visited: self.visited.lanes()[lane].to_bits().count_ones(),
        }
    }

    #[inline(always)]
    pub fn position(&self, lane: usize) -> [f32; 2] {
        [self.x.lanes()[lane], self.y.lanes()[lane]]
    }
}

impl Balls<Scalar, 1> {
    pub fn one(from: Lie, velocity: Velocity) -> Self {
        let mut ball = Self::new(Scalar);
        ball.launch(0, from.at, velocity);
        ball
    }

    pub fn has_just_bounced(&self) -> bool {
        self.bounced_at.equals(self.steps).any()
    }
}
