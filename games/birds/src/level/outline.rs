//! The colliders of the game's objects.
//!
//! Every outline is convex, runs anticlockwise, and is given around the object's origin, which is
//! not always its centre of mass. The ears and tufts of pigs and birds are taken as their hulls.

use super::{Bird, PigSize, Shape};

/// x and y.
pub type Point = [f64; 2];

/// An upright box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    /// The smallest box around some points.
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let empty = Self { low: [f64::INFINITY; 2], high: [f64::NEG_INFINITY; 2] };
        points.into_iter().fold(empty, |Self { low, high }, [x, y]| Self {
            low: [low[0].min(x), low[1].min(y)],
            high: [high[0].max(x), high[1].max(y)],
        })
    }

    /// Width and height.
    pub fn size(&self) -> [f64; 2] {
        [self.high[0] - self.low[0], self.high[1] - self.low[1]]
    }
}

/// The area inside an outline.
pub fn area(outline: &[Point]) -> f64 {
    let next = outline.iter().cycle().skip(1);
    outline.iter().zip(next).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>() / 2.0
}

pub(super) const fn rectangle(width: f64, height: f64) -> [Point; 4] {
    let (x, y) = (width / 2.0, height / 2.0);
    [[-x, -y], [x, -y], [x, y], [-x, y]]
}

impl Shape {
    pub fn outline(self) -> &'static [Point] {
        match self {
            Self::SquareTiny => &const { rectangle(0.22, 0.21) },
            Self::SquareSmall => &const { rectangle(0.43, 0.43) },
            Self::SquareHole => &const { rectangle(0.84, 0.84) },
            Self::RectTiny => &const { rectangle(0.43, 0.22) },
            Self::RectSmall => &const { rectangle(0.85, 0.22) },
            Self::RectMedium => &const { rectangle(1.68, 0.22) },
            Self::RectBig => &const { rectangle(2.06, 0.22) },
            Self::RectFat => &const { rectangle(0.85, 0.43) },
            Self::Triangle => TRIANGLE,
            Self::TriangleHole => TRIANGLE_HOLE,
            Self::Circle => CIRCLE,
            Self::CircleSmall => CIRCLE_SMALL,
        }
    }
}

impl PigSize {
    pub fn outline(self) -> &'static [Point] {
        [PIG_SMALL, PIG_MEDIUM, PIG_BIG][self as usize]
    }
}

impl Bird {
    pub fn outline(self) -> &'static [Point] {
        [RED, BLUE, YELLOW, BLACK, WHITE][self as usize]
    }
}

macro_rules! sized {
    ($($kind:ident),+) => {$(
        impl $kind {
            /// Width and height before turning.
            pub fn size(self) -> [f64; 2] {
                Bounds::of(self.outline().iter().copied()).size()
            }
        }
    )+};
}

sized!(Shape, PigSize, Bird);

/// The side of a TNT crate.
pub const TNT_SIZE: f64 = 0.66;
pub const TNT_OUTLINE: &[Point] = &rectangle(TNT_SIZE, TNT_SIZE);

/// What the white bird drops.
#[rustfmt::skip]
pub const EGG_OUTLINE: &[Point] = &[
    [-0.225, -0.25], [-0.165, -0.29], [0.135, -0.29], [0.225, -0.22], [0.225, 0.2],
    [0.215, 0.25], [0.105, 0.29], [-0.115, 0.29], [-0.205, 0.22], [-0.225, 0.15],
];
#[rustfmt::skip]
const TRIANGLE: &[Point] = &[
    [-0.41, -0.4], [-0.4, -0.41], [0.41, -0.41], [0.4243, -0.3916], [-0.36, 0.41],
    [-0.39, 0.41], [-0.41, 0.39],
];
#[rustfmt::skip]
const TRIANGLE_HOLE: &[Point] = &[
    [-0.42, -0.42], [0.42, -0.42], [0.42, -0.27], [0.04, 0.42], [-0.04, 0.42],
    [-0.42, -0.26],
];
#[rustfmt::skip]
const CIRCLE: &[Point] = &[
    [-0.38, -0.075], [-0.35, -0.235], [-0.18, -0.375], [0.16, -0.375], [0.38, -0.205],
    [0.38, 0.145], [0.33, 0.235], [0.19, 0.375], [-0.17, 0.375], [-0.21, 0.345],
    [-0.35, 0.195], [-0.38, 0.145],
];
#[rustfmt::skip]
const CIRCLE_SMALL: &[Point] = &[
    [-0.21, 0.0591], [-0.1978, -0.0756], [-0.11, -0.21], [0.0635, -0.207], [0.2009, -0.09],
    [0.2009, 0.0991], [0.0596, 0.2039], [-0.0913, 0.2039],
];
#[rustfmt::skip]
const PIG_SMALL: &[Point] = &[
    [-0.235, -0.175], [-0.165, -0.225], [0.215, -0.225], [0.235, -0.175], [0.235, 0.115],
    [0.115, 0.225], [-0.165, 0.225], [-0.235, 0.105],
];
#[rustfmt::skip]
const PIG_MEDIUM: &[Point] = &[
    [-0.39, -0.21], [-0.33, -0.33], [-0.2, -0.38], [0.2, -0.38], [0.3, -0.35],
    [0.39, -0.23], [0.39, 0.07], [0.26, 0.37], [0.01, 0.38], [-0.13, 0.38],
    [-0.26, 0.22], [-0.39, 0.05],
];
#[rustfmt::skip]
const PIG_BIG: &[Point] = &[
    [-0.495, -0.295], [-0.345, -0.445], [-0.245, -0.485], [0.245, -0.485], [0.365, -0.435],
    [0.495, -0.265], [0.495, 0.065], [0.395, 0.305], [0.315, 0.455], [-0.025, 0.485],
    [-0.195, 0.485], [-0.495, 0.095],
];
#[rustfmt::skip]
const RED: &[Point] = &[
    [-0.23, -0.065], [-0.14, -0.225], [0.16, -0.225], [0.23, -0.155], [0.23, 0.035],
    [0.21, 0.085], [0.06, 0.225], [-0.09, 0.225], [-0.23, 0.075],
];
#[rustfmt::skip]
const BLUE: &[Point] = &[
    [-0.225, -0.1125], [-0.12, -0.2175], [0.15, -0.2175], [0.225, -0.1875], [0.225, 0.1725],
    [0.135, 0.2175], [-0.06, 0.2175], [-0.225, 0.0225],
];
#[rustfmt::skip]
const YELLOW: &[Point] = &[
    [-0.28, -0.245], [-0.2, -0.265], [0.22, -0.265], [0.28, -0.235], [0.28, -0.025],
    [0.03, 0.265], [-0.11, 0.265], [-0.13, 0.245], [-0.28, 0.025],
];
#[rustfmt::skip]
const BLACK: &[Point] = &[
    [-0.32, -0.26], [-0.21, -0.38], [-0.12, -0.42], [-0.07, -0.43], [0.14, -0.43],
    [0.29, -0.35], [0.32, -0.28], [0.32, 0.2], [0.09, 0.43], [0.01, 0.43],
    [-0.21, 0.2], [-0.29, 0.08], [-0.32, 0.01],
];
#[rustfmt::skip]
const WHITE: &[Point] = &[
    [-0.4, -0.24], [-0.28, -0.37], [-0.12, -0.47], [0.25, -0.47], [0.4, -0.35],
    [0.4, -0.01], [0.36, 0.15], [0.18, 0.44], [0.07, 0.47], [-0.06, 0.47],
    [-0.14, 0.37], [-0.4, -0.04],
];
