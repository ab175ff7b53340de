//! Composites: groups of blocks that are handled as one.

use serde::{Deserialize, Serialize};

use super::extent::{Extent, GAP, thousandths, units};
use super::statics::{self, Body};
use crate::level::{Block, Material, Pose, Shape};

/// A block without a material.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Part {
    pub y: i32,
    pub x: i32,
    pub shape: Shape,
    /// A quarter turn: it stands a box on end, and makes a `Triangle` slope the other way.
    pub turned: bool,
}

impl Part {
    /// Whether the shape has a flat side to stand on after a quarter turn.
    pub fn can_turn(shape: Shape) -> bool {
        !matches!(shape, Shape::TriangleHole | Shape::Circle | Shape::CircleSmall)
    }

    fn half(self) -> [i32; 2] {
        let [width, height] = match self.shape {
            Shape::SquareTiny => [110, 105],
            Shape::SquareSmall => [215, 215],
            Shape::SquareHole | Shape::TriangleHole => [420, 420],
            Shape::RectTiny => [215, 110],
            Shape::RectSmall => [425, 110],
            Shape::RectMedium => [840, 110],
            Shape::RectBig => [1030, 110],
            Shape::RectFat => [425, 215],
            // One tip reaches 14 further, which is within the resting gap.
            Shape::Triangle => [410, 410],
            Shape::Circle => [380, 375],
            Shape::CircleSmall => [210, 209],
        };
        if self.turned { [height, width] } else { [width, height] }
    }

    pub fn extent(self) -> Extent {
        Extent::around(self.x, self.y, self.half())
    }

    pub fn body(self) -> Body {
        let flat = self.half()[0];
        let (foot, head, lean) = match self.shape {
            Shape::Triangle => (flat, 0, if self.turned { 125 } else { -125 }),
            Shape::TriangleHole => (flat, 40, 0),
            Shape::Circle => (160, 170, 0),
            Shape::CircleSmall => (60, 60, 0),
            _ => (flat, flat, 0),
        };
        // Blocks fall at half gravity.
        let weight = Some(thousandths(self.shape.mass() / 2.0));
        Body { extent: self.extent(), foot, head, centre: self.x + lean, weight }
    }

    pub fn moved(self, x: i32, y: i32) -> Self {
        Self { x: self.x + x, y: self.y + y, ..self }
    }

    pub fn block(self, material: Material) -> Block {
        let rotation = if self.turned { 90.0 } else { 0.0 };
        let pose = Pose::new(units(self.x), units(self.y), rotation);
        Block { shape: self.shape, material, pose }
    }
}

/// Blocks that rest on one another. The lowest face is at y = 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Composite {
    parts: Vec<Part>,
}

impl Composite {
    pub fn single(shape: Shape, turned: bool) -> Self {
        Self::of([Part { x: 0, y: 0, shape, turned }])
    }

    /// Parts from anywhere, centred and sorted so that equal groups make equal composites.
    pub fn of(parts: impl IntoIterator<Item = Part>) -> Self {
        let mut parts: Vec<_> = parts.into_iter().collect();
        let extent = Extent::enclosing(parts.iter().map(|part| part.extent()));
        let middle = extent.left + extent.width() / 2;
        parts.iter_mut().for_each(|part| *part = part.moved(-middle, -extent.bottom));
        parts.sort_unstable();
        Self { parts }
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub fn extent(&self) -> Extent {
        Extent::enclosing(self.parts.iter().map(|part| part.extent()))
    }

    pub fn width(&self) -> i32 {
        self.extent().width()
    }

    pub fn height(&self) -> i32 {
        self.extent().top
    }

    pub fn fits(&self, width: i32, height: i32) -> bool {
        let extent = self.extent();
        extent.width() <= width && extent.top <= height
    }

    /// The blocks that touch the floor.
    pub fn feet(&self) -> impl Iterator<Item = Extent> {
        self.parts.iter().map(|part| part.extent()).filter(|extent| extent.bottom == 0)
    }

    /// The width of the flat top, from end to end.
    pub fn deck(&self) -> i32 {
        let height = self.height();
        let highest = self.parts.iter().filter(|part| part.extent().top == height);
        let heads = highest.map(|part| Extent::around(part.x, 0, [part.body().head, 0]));
        Extent::enclosing(heads).width()
    }

    /// Lowers `other` at `x` until it rests on these blocks or the floor.
    pub fn put(&mut self, other: &Self, x: i32) {
        let mut lift = 0;
        for part in &other.parts {
            let falling = part.extent().moved(x, 0).grown(GAP - 5, 0);
            for below in self.parts.iter().map(|part| part.extent()) {
                if falling.shares_x(below) {
                    lift = lift.max(below.top + GAP - falling.bottom);
                }
            }
        }
        self.parts.extend(other.parts.iter().map(|part| part.moved(x, lift)));
    }

    /// Lowers `other` at `x`, and its mirror image at `-x`.
    pub fn put_pair(&mut self, other: &Self, x: i32) {
        self.put(other, x);
        self.put(&other.mirrored(), -x);
    }

    /// Lowers `count` copies of `other`, `pitch` apart and centred on `x`.
    pub fn put_row(&mut self, other: &Self, x: i32, count: i32, pitch: i32) {
        for index in 0..count {
            self.put(other, x + (2 * index + 1 - count) * pitch / 2);
        }
    }

    /// These blocks with `other` on top, in the middle.
    pub fn under(mut self, other: &Self) -> Self {
        self.put(other, 0);
        self
    }

    pub fn mirrored(&self) -> Self {
        let mirror = |&part: &Part| {
            let turned = part.turned != (part.shape == Shape::Triangle);
            Part { x: -part.x, turned, ..part }
        };
        Self { parts: self.parts.iter().map(mirror).collect() }
    }

    /// Given a quarter turn, if it is made of boxes alone.
    pub fn upended(&self) -> Option<Self> {
        let is_box = |part: &Part| Part::can_turn(part.shape) && part.shape != Shape::Triangle;
        let turn = |&part: &Part| Part { x: -part.y, y: part.x, turned: !part.turned, ..part };
        self.parts.iter().all(is_box).then(|| Self::of(self.parts.iter().map(turn)))
    }

    /// What is left after taking away every block that starts above `height`.
    pub fn up_to(&self, height: i32) -> Self {
        let kept = self.parts.iter().filter(|part| part.extent().bottom <= height);
        Self { parts: kept.copied().collect() }
    }

    /// Whether every block is in balance on a level floor.
    pub fn is_sound(&self) -> bool {
        let floor = Body::fixed(Extent { top: -GAP, ..self.extent().moved(0, -1000) });
        let bodies: Vec<_> = self.parts.iter().map(|part| part.body()).chain([floor]).collect();
        statics::is_sound(&bodies)
    }
}
