//! Blocks, crates, rock and the sling.

use isleforge_common::draw::{Colour, Paint, Point, Shape};

use super::backdrop::{Light, turf};
use super::{INK, WHITE};
use crate::level::{self, Bounds, GROUND, Level, Material, Platform, TNT_SIZE};

/// A block around its own origin.
pub fn block(shape: level::Shape, material: Material) -> Vec<Shape> {
    let [light, dark, edge] = match material {
        Material::Wood => [0xf0b465, 0xd58c3e, 0x7d4a1f],
        Material::Stone => [0xaeb3bf, 0x868c9c, 0x434857],
        Material::Ice => [0xe6fbff, 0x9fe0f5, 0x3788b4],
    }
    .map(Colour::hex);
    let [x, y] = shape.size().map(|side| side / 2.0);
    // Inset by part of the stroke, so that neighbours keep a line between them.
    let outline = |inset: f64| {
        let scale = [1.0 - inset / x, 1.0 - inset / y];
        Shape::polygon(shape.outline().iter().map(|at| [at[0] * scale[0], at[1] * scale[1]]))
    };
    let face = Paint::Linear { from: [0.0, y], to: [0.0, -y], colours: [light, dark] };
    let mut shapes = vec![outline(0.006).fill(face).stroke(edge, 0.028)];
    let mark = |points: &[Point], colour: Colour| {
        Shape::line(points.iter().map(|at| [at[0] * x, at[1] * y])).stroke(colour, 0.02)
    };
    let (faint, hollow) = (edge.alpha(0.38), dark.mix(edge, 0.45));
    match shape {
        level::Shape::SquareHole => shapes.extend([
            Shape::rounded(-0.23, -0.23, 0.46, 0.46, 0.04).fill(hollow).stroke(edge, 0.024),
            Shape::line([[-0.21, 0.0], [0.21, 0.0]]).stroke(light, 0.035),
            Shape::line([[0.0, -0.21], [0.0, 0.21]]).stroke(light, 0.035),
        ]),
        level::Shape::TriangleHole => {
            let window = Shape::polygon([[-0.16, -0.24], [0.16, -0.24], [0.0, 0.07]]);
            shapes.push(window.fill(hollow).stroke(edge, 0.024));
        }
        level::Shape::Triangle => {
            shapes.extend([0.3, 0.6, 0.9].map(|depth| {
                mark(&[[-0.84, 0.84 - 1.5 * depth], [0.84 - 1.5 * depth, -0.84]], faint)
            }))
        }
        level::Shape::Circle | level::Shape::CircleSmall => {
            shapes.push(Shape::circle([0.0, 0.0], 0.58 * x).stroke(faint, 0.02));
            shapes.push(Shape::circle([0.0, 0.0], 0.16 * x).fill(faint));
        }
        _ => match material {
            Material::Wood => shapes.extend([
                mark(&[[-0.75, 0.3], [-0.2, 0.36], [0.25, 0.26]], faint),
                mark(&[[-0.2, -0.32], [0.3, -0.38], [0.75, -0.28]], faint),
            ]),
            Material::Stone => {
                shapes.push(outline(0.05).stroke(WHITE.alpha(0.22), 0.016));
                let specks = [[-0.45, 0.2], [0.3, -0.25], [0.55, 0.25]];
                shapes
                    .extend(specks.map(|[u, v]| Shape::circle([u * x, v * y], 0.016).fill(faint)));
            }
            Material::Ice => shapes.extend([-0.4 * x, -0.4 * x + 0.08].map(|at| {
                let slant = 0.45 * y.min(x);
                Shape::line([[at, -slant], [at + slant, slant]]).stroke(WHITE.alpha(0.9), 0.024)
            })),
        },
    }
    shapes
}

/// Lies over a block that has taken much damage.
pub fn crack(shape: level::Shape) -> Vec<Shape> {
    let y = shape.size()[1].min(0.5) / 2.0;
    // Off centre, so that it is within a triangle too.
    let at = if shape == level::Shape::Triangle { -0.16 } else { 0.0 };
    let zigzag = [[-0.05, 0.9], [0.04, 0.3], [-0.04, -0.2], [0.05, -0.9]];
    vec![Shape::line(zigzag.map(|[u, v]| [at + u, at + v * y])).stroke(INK.alpha(0.7), 0.025)]
}

pub fn tnt() -> Vec<Shape> {
    let half = TNT_SIZE / 2.0 - 0.006;
    let (red, dark) = (Colour::hex(0xe2483a), Colour::hex(0x6e1a18));
    let mut shapes = Vec::from([0.0, 1.0, 2.0].map(|stick| {
        let width = 2.0 * half / 3.0;
        Shape::rounded(stick * width - half, -half, width, 2.0 * half, 0.05)
            .fill(red)
            .stroke(dark, 0.026)
    }));
    shapes.extend([
        Shape::rect(-half, -0.14, 2.0 * half, 0.28).fill(Colour::hex(0xffe08a)).stroke(dark, 0.026),
        Shape::label([0.0, -0.095], 0.27, "TNT").fill(dark),
    ]);
    shapes
}

/// Platforms as one mass of rock, with grass wherever it faces the sky.
pub fn rock(platforms: &[Platform], light: &Light) -> Vec<Shape> {
    let corners = |it: &Platform| it.pose.place(&it.outline()).collect::<Vec<_>>();
    let (edge, face) = (light.earth.mix(INK, 0.55), light.earth.mix(WHITE, 0.14));
    let outlines = platforms.iter().map(|it| Shape::polygon(corners(it)).stroke(edge, 0.06));
    let mut shapes: Vec<_> = outlines.collect();
    for platform in platforms {
        let [width, height] = platform.size();
        let mut parts = vec![Shape::polygon(platform.outline()).fill(face).stroke(face, 0.012)];
        // Seams in staggered rows, fewer to the unit on a very large platform.
        let (rows, columns) = ((height / 0.24).min(8.0) as u32, (width / 0.7).min(12.0) as u32);
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |it| (row, it))) {
            let stagger = f64::from((3 * row + 2 * column) % 5) / 10.0;
            let x = width * ((f64::from(column) + 0.1 + stagger) / f64::from(columns) - 0.5);
            let y = height * ((f64::from(row) + 0.3 + stagger / 2.0) / f64::from(rows) - 0.5);
            parts.push(Shape::line([[x, y], [x + 0.24, y]]).stroke(light.earth, 0.045));
        }
        let pose = platform.pose;
        shapes.push(Shape::group(parts, [pose.x, pose.y], pose.rotation.to_radians()));
    }
    let bounds: Vec<_> = platforms.iter().map(Platform::bounds).collect();
    for platform in platforms {
        let corners = corners(platform);
        // Outlines run anticlockwise, so a side that faces up runs leftwards.
        for (&right, &left) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            if right[0] - left[0] > 0.9 * (right[1] - left[1]).abs() {
                let bare = bare_stretches(left, right, &bounds);
                shapes.extend(bare.into_iter().map(|[a, b]| turf(a, b, 0.14).fill(light.turf)));
            }
        }
    }
    shapes
}

/// The parts of a side that have no other platform on them.
fn bare_stretches(left: Point, right: Point, platforms: &[Bounds]) -> Vec<[Point; 2]> {
    let above = (left[1] + right[1]) / 2.0 + 0.04;
    if (right[1] - left[1]).abs() > 0.01 {
        return vec![[left, right]];
    }
    let mut covers: Vec<_> =
        platforms.iter().filter(|it| it.low[1] < above && above < it.high[1]).collect();
    covers.sort_by(|a, b| a.low[0].total_cmp(&b.low[0]));
    let (mut stretches, mut from) = (Vec::new(), left[0]);
    for [start, end] in covers.iter().map(|it| [it.low[0], it.high[0]]).chain([[right[0]; 2]]) {
        if start.min(right[0]) > from + 0.03 {
            stretches.push([[from, left[1]], [start.min(right[0]), left[1]]]);
        }
        from = from.max(end);
    }
    stretches
}

/// A forked stick whose prongs end beside the waiting bird.
pub fn sling(level: &Level) -> Vec<Shape> {
    let [x, y] = level.sling_rest();
    let (bark, wood) = (Colour::hex(0x5b3a1e), Colour::hex(0xa9713a));
    let foot = [x + 0.05, (y - 1.8).max(GROUND.min(y - 0.8))];
    let tips = [[x - 0.36, y + 0.06], [x + 0.4, y + 0.1]];
    let limbs = [
        vec![foot, [x + 0.02, y - 0.8], [x - 0.28, y - 0.42], tips[0]],
        vec![[x + 0.02, y - 0.8], [x + 0.32, y - 0.44], tips[1]],
    ];
    let stroked = |(colour, width)| limbs.clone().map(|it| Shape::line(it).stroke(colour, width));
    let mut shapes: Vec<_> = [(bark, 0.19), (wood, 0.13)].into_iter().flat_map(stroked).collect();
    let band = [[x - 0.36, y - 0.03], [x - 0.14, y - 0.24], [x + 0.16, y - 0.24], [x + 0.4, y]];
    shapes.push(Shape::line(band).stroke(INK, 0.06));
    shapes
}
