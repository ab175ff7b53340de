//! Upright boxes in thousandths of a unit.
//!
//! Designs are laid out in whole numbers, so that equal things compare equal and every face can be
//! put at exactly the resting gap.

use serde::{Deserialize, Serialize};

use crate::level;

/// How far apart two faces come to rest.
pub const GAP: i32 = thousandths(level::RESTING_GAP);
pub const GROUND: i32 = thousandths(level::GROUND);
/// The competition's placement area.
pub const AREA: Extent = Extent { left: -3000, right: 9000, bottom: GROUND, top: 6000 };

pub const fn thousandths(units: f64) -> i32 {
    (units * 1000.0).round() as i32
}

pub fn units(thousandths: i32) -> f64 {
    f64::from(thousandths) / 1000.0
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extent {
    pub left: i32,
    pub right: i32,
    pub bottom: i32,
    pub top: i32,
}

impl Extent {
    /// The box that reaches `half` to either side of a point.
    pub fn around(x: i32, y: i32, half: [i32; 2]) -> Self {
        Self { left: x - half[0], right: x + half[0], bottom: y - half[1], top: y + half[1] }
    }

    /// The smallest box around some others; empty at the origin if there are none.
    pub fn enclosing(extents: impl IntoIterator<Item = Self>) -> Self {
        let join = |a: Self, b: Self| Self {
            left: a.left.min(b.left),
            right: a.right.max(b.right),
            bottom: a.bottom.min(b.bottom),
            top: a.top.max(b.top),
        };
        extents.into_iter().reduce(join).unwrap_or_default()
    }

    pub fn width(self) -> i32 {
        self.right - self.left
    }

    pub fn height(self) -> i32 {
        self.top - self.bottom
    }

    pub fn middle(self) -> i32 {
        (self.left + self.right) / 2
    }

    pub fn moved(self, x: i32, y: i32) -> Self {
        let Self { left, right, bottom, top } = self;
        Self { left: left + x, right: right + x, bottom: bottom + y, top: top + y }
    }

    pub fn grown(self, x: i32, y: i32) -> Self {
        let Self { left, right, bottom, top } = self;
        Self { left: left - x, right: right + x, bottom: bottom - y, top: top + y }
    }

    /// Whether one is above the other, in part.
    pub fn shares_x(self, other: Self) -> bool {
        self.left < other.right && other.left < self.right
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.shares_x(other) && self.bottom < other.top && other.bottom < self.top
    }

    pub fn contains(self, other: Self) -> bool {
        Self::enclosing([self, other]) == self
    }
}
