//! Moving a box against tiles. Every expression keeps the framework's order of operations, because
//! each one rounds.

/// The column or row that holds a coordinate. Like the framework, it rounds towards zero.
#[inline]
pub fn cell(pixels: f32) -> i32 {
    (pixels / 16.0) as i32
}

/// The direction of a probe, which decides what it can hit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Probe {
    Plain,
    Up,
    Down,
    /// Looks for the floor ahead of a walker that turns at edges, and hits if there is none.
    Edge,
}

/// A box, placed by the middle of its feet.
#[derive(Clone, Copy, Debug)]
pub struct Body {
    pub x: f32,
    pub y: f32,
    pub xa: f32,
    pub ya: f32,
    pub half_width: f32,
    pub height: f32,
    /// 1 for right, -1 for left, and 0 for a shell at rest.
    pub facing: i8,
    pub grounded: bool,
}

/// Answers a probe by a body at a column and row, with any side effects.
pub trait Terrain: FnMut(&Body, i32, i32, Probe) -> bool {}

impl<F: FnMut(&Body, i32, i32, Probe) -> bool> Terrain for F {}

impl Body {
    pub fn new(x: f32, y: f32, half_width: f32, height: f32, facing: i8) -> Self {
        Self { x, y, xa: 0.0, ya: 0.0, half_width, height, facing, grounded: false }
    }

    /// Moves sideways by `xa`, and tells whether it was blocked.
    #[inline(always)]
    pub fn move_x(&mut self, minds_edges: bool, mut terrain: impl Terrain) -> bool {
        let w = self.half_width;
        in_steps(
            self.xa,
            #[inline(always)]
            |step| {
                let edge = if step > 0.0 { self.x + step + w } else { self.x + step - w };
                let mut hit = false;
                for y in [self.y - self.height, self.y - self.height / 2.0, self.y] {
                    hit |= self.probe(edge, y, Probe::Plain, &mut terrain);
                }
                if minds_edges && self.grounded {
                    hit |= terrain(self, cell(edge), (self.y / 16.0 + 1.0) as i32, Probe::Edge);
                }
                if !hit {
                    self.x += step;
                    return false;
                }
                self.x = if step > 0.0 {
                    (16 * ((self.x + w) / 16.0 + 1.0) as i32) as f32 - w - 1.0
                } else {
                    (16 * cell(self.x - w)) as f32 + w
                };
                self.xa = 0.0;
                true
            },
        )
    }

    /// Moves up or down, and tells whether a ceiling stopped it. On landing, the row is found from
    /// `lift` pixels above the feet: 1 for the player and 0 for all others.
    #[inline(always)]
    pub fn move_y(&mut self, distance: f32, lift: f32, mut terrain: impl Terrain) -> bool {
        let (left, right) = (self.x - self.half_width, self.x + self.half_width);
        let blocked = in_steps(
            distance,
            #[inline(always)]
            |step| {
                let y = self.y + step;
                if step < 0.0 {
                    if self.probe_up(y - self.height, &mut terrain) {
                        self.y = (16 * cell(self.y - self.height)) as f32 + self.height;
                        self.ya = 0.0;
                        return true;
                    }
                } else if self.probe(left, y, Probe::Plain, &mut terrain)
                    || self.probe(right, y, Probe::Plain, &mut terrain)
                    || self.probe(left, y + 1.0, Probe::Down, &mut terrain)
                    || self.probe(right, y + 1.0, Probe::Down, &mut terrain)
                {
                    self.y = (16 * ((self.y - lift) / 16.0 + 1.0) as i32 - 1) as f32;
                    self.grounded = true;
                    return true;
                }
                self.y = y;
                false
            },
        );
        blocked && distance < 0.0
    }

    /// Probes upwards at the middle and at each side, until one hits.
    #[inline(always)]
    pub fn probe_up(&self, y: f32, terrain: &mut impl Terrain) -> bool {
        self.probe(self.x, y, Probe::Up, terrain)
            || self.probe(self.x - self.half_width, y, Probe::Up, terrain)
            || self.probe(self.x + self.half_width, y, Probe::Up, terrain)
    }

    #[inline(always)]
    fn probe(&self, x: f32, y: f32, probe: Probe, terrain: &mut impl Terrain) -> bool {
        let (column, row) = (cell(x), cell(y));
        (row != cell(self.y) || column != cell(self.x)) && terrain(self, column, row, probe)
    }
}

/// Cuts a move into steps of 8 pixels at most, until `blocked` stops one.
#[inline(always)]
fn in_steps(mut distance: f32, mut blocked: impl FnMut(f32) -> bool) -> bool {
    while distance != 0.0 {
        let step = distance.clamp(-8.0, 8.0);
        if blocked(step) {
            return true;
        }
        distance -= step;
    }
    false
}
