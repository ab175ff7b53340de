//! Materials chosen by what each block does in its building.

use isleforge_common::Rng;
use serde::{Deserialize, Serialize};

use crate::design::composite::Part;
use crate::level::Material::{self, Ice, Stone, Wood};
use crate::level::Shape;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Palette {
    piers: Material,
    beams: Material,
    walls: Material,
    windows: Material,
    roofs: Material,
    trim: Material,
    /// Up to this height, whatever bears weight is stone.
    plinth: i32,
}

/// Piers, beams, walls, windows, roofs and trim.
const SCHEMES: [[Material; 6]; 9] = [
    [Wood, Wood, Stone, Ice, Stone, Wood],
    [Wood, Wood, Wood, Ice, Ice, Stone],
    [Wood, Wood, Stone, Wood, Wood, Ice],
    [Wood, Stone, Wood, Ice, Wood, Stone],
    [Stone, Wood, Stone, Ice, Wood, Stone],
    [Stone, Stone, Stone, Stone, Wood, Ice],
    [Stone, Stone, Stone, Ice, Ice, Wood],
    [Ice, Ice, Ice, Ice, Ice, Stone],
    [Ice, Wood, Ice, Ice, Wood, Wood],
];

impl Palette {
    pub fn random(rng: &mut Rng) -> Self {
        let [piers, beams, walls, windows, roofs, trim] = *rng.pick(&SCHEMES);
        let plinth = if rng.chance(0.3) { 800 } else { 0 };
        Self { piers, beams, walls, windows, roofs, trim, plinth }
    }

    /// `part` is placed within its building.
    pub fn material(&self, part: Part) -> Material {
        match part.shape {
            Shape::Triangle | Shape::TriangleHole | Shape::Circle => self.roofs,
            _ if part.extent().bottom < self.plinth => Stone,
            Shape::SquareHole => self.windows,
            Shape::SquareSmall | Shape::RectFat => self.walls,
            Shape::SquareTiny | Shape::CircleSmall => self.trim,
            _ if part.turned => self.piers,
            Shape::RectTiny => self.trim,
            _ => self.beams,
        }
    }
}
