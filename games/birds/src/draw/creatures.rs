//! Pigs and birds, each around its own origin and at the size of its collider.

use isleforge_common::draw::{Colour, Point, Shape};

use super::{INK, WHITE};
use crate::level::{Bird, PigSize};

/// A pink pig that faces the sling. The middle size wears a cap, and the largest a crown.
pub fn pig(size: PigSize) -> Vec<Shape> {
    let [skin, snout, edge] = [0xffb0c0, 0xf47f9b, 0x93304f].map(Colour::hex);
    let line = 0.06 / size.size()[0];
    let outlined = |shape: Shape, colour: Colour| shape.fill(colour).stroke(edge, line);
    let trotter = |x: f64| outlined(Shape::rounded(x, -1.0, 0.36, 0.5, 0.1), snout);
    let mut parts = vec![
        trotter(-0.56),
        trotter(0.24),
        outlined(Shape::polygon([[-0.8, 0.35], [-0.82, 0.98], [-0.25, 0.72]]), snout),
        outlined(Shape::polygon([[0.72, 0.4], [0.68, 1.0], [0.15, 0.75]]), snout),
        outlined(Shape::ellipse([0.0, -0.02], [0.97, 0.86]), skin),
        outlined(Shape::ellipse([-0.2, -0.22], [0.42, 0.3]), snout),
    ];
    parts.extend([-0.35, -0.07].map(|x| Shape::ellipse([x, -0.22], [0.06, 0.11]).fill(edge)));
    parts.extend([-0.52, 0.24].map(|x| Shape::circle([x, 0.26], 0.11).fill(INK)));
    match size {
        PigSize::Small => {}
        PigSize::Medium => {
            let cap = [
                [-0.85, 0.55],
                [0.55, 0.55],
                [0.45, 0.85],
                [0.0, 0.98],
                [-0.45, 0.85],
                [-0.55, 0.66],
            ];
            parts.push(Shape::polygon(cap).fill(Colour::hex(0x3f6fb0)).stroke(INK, line));
        }
        PigSize::Big => {
            let crown = [
                [-0.42, 0.6],
                [0.36, 0.6],
                [0.44, 1.0],
                [0.18, 0.82],
                [-0.03, 1.04],
                [-0.24, 0.82],
                [-0.5, 1.0],
            ];
            parts.push(Shape::polygon(crown).fill(Colour::hex(0xffd04a)).stroke(edge, line));
        }
    }
    vec![Shape::scaled(parts, size.size().map(|side| side / 2.0))]
}

pub fn plumage(bird: Bird) -> Colour {
    Colour::hex(match bird {
        Bird::Red => 0xe5533d,
        Bird::Blue => 0x3d8fe0,
        Bird::Yellow => 0xf7c531,
        Bird::Black => 0x3b3a4d,
        Bird::White => 0xfaf7ee,
    })
}

/// A songbird in profile, facing right.
pub fn bird(bird: Bird) -> Vec<Shape> {
    let (colour, half) = (plumage(bird), bird.size().map(|side| side / 2.0));
    let outlined = |shape: Shape, colour: Colour| shape.fill(colour).stroke(INK, 0.028 / half[0]);
    let wing = colour.mix(if bird == Bird::Black { WHITE } else { INK }, 0.22);
    let feathers: [Point; 5] =
        [[0.15, -0.05], [-0.25, 0.15], [-0.85, 0.1], [-0.5, -0.4], [-0.05, -0.42]];
    let parts = vec![
        outlined(Shape::polygon([[-0.7, -0.25], [-1.45, 0.2], [-1.2, 0.62], [-0.6, 0.3]]), wing),
        outlined(Shape::polygon([[0.8, 0.42], [1.42, 0.16], [0.85, -0.05]]), Colour::hex(0xff9d3b)),
        outlined(Shape::circle([0.0, 0.0], 0.97), colour),
        Shape::ellipse([0.28, -0.45], [0.48, 0.36]).fill(colour.mix(WHITE, 0.5)),
        Shape::polygon(feathers).fill(wing).stroke(wing, 0.14),
        Shape::circle([0.45, 0.35], 0.22).fill(WHITE),
        Shape::circle([0.5, 0.35], 0.13).fill(INK),
    ];
    vec![Shape::scaled(parts, half)]
}

pub fn egg() -> Vec<Shape> {
    let shell = Shape::ellipse([0.0, 0.0], [0.22, 0.28]).fill(Colour::hex(0xd9f2ea));
    let speckles = [[-0.08, 0.1], [0.09, 0.0], [-0.02, -0.13]];
    let speckles = speckles.map(|at| Shape::circle(at, 0.03).fill(INK.alpha(0.4)));
    [shell.stroke(INK, 0.028)].into_iter().chain(speckles).collect()
}
