//! The drawings. Each fits a square of side 20 about the origin, with y downwards.

use std::f64::consts::{FRAC_PI_4, PI, TAU};
use std::sync::Arc;

use isleforge_common::draw::{Colour, Point, Shape};

pub const INK: Colour = Colour::hex(0x1b1a26);
const WHITE: Colour = Colour::hex(0xffffff);
const GOLD: Colour = Colour::hex(0xf2c14e);
const LEAF: Colour = Colour::hex(0x49a94f);
const WOOD: Colour = Colour::hex(0x7a4a26);
const SIDE: f64 = 20.0;
const ORIGIN: Point = [0.0; 2];

/// A drawing `size` across, centred on `at`.
pub fn place(drawing: impl Into<Arc<[Shape]>>, at: Point, size: f64) -> Shape {
    Shape::group([Shape::scaled(drawing, [size / SIDE; 2])], at, 0.0)
}

fn inked(shape: Shape, colour: Colour) -> Shape {
    shape.fill(colour).stroke(INK, 1.0)
}

fn shine(centre: Point, radii: Point) -> Shape {
    Shape::ellipse(centre, radii).fill(WHITE.alpha(0.55))
}

/// A polygon from its right half, listed from top to bottom.
fn mirrored(half: &[Point]) -> Shape {
    Shape::polygon(half.iter().copied().chain(half.iter().rev().map(|&[x, y]| [-x, y])))
}

/// `count` points round a circle, from the top, at each of `radii` in turn.
fn ring(count: usize, radii: &[f64]) -> Shape {
    Shape::polygon((0..count).map(|at| {
        let (angle, radius) = (TAU * at as f64 / count as f64, radii[at % radii.len()]);
        [radius * libm::sin(angle), -radius * libm::cos(angle)]
    }))
}

pub fn aubergine(colour: Colour) -> Vec<Shape> {
    let body = [[2.8, -6.0], [3.5, -2.0], [5.0, 2.0], [5.4, 5.0], [4.4, 8.0], [2.0, 9.7]];
    let cap = [[1.5, -8.2], [3.6, -6.8], [4.4, -3.0], [1.7, -4.8], [0.0, -2.2]];
    let parts = [
        Shape::line([[0.0, -7.0], [0.6, -10.5]]).stroke(LEAF.mix(INK, 0.4), 1.8),
        inked(mirrored(&body), colour),
        shine([-2.4, 4.0], [0.9, 2.6]),
        inked(mirrored(&cap), LEAF),
    ];
    vec![Shape::group(parts, ORIGIN, 0.6)]
}

pub fn knife(colour: Colour) -> Vec<Shape> {
    let parts = [
        inked(Shape::rounded(-1.6, 4.0, 3.2, 7.5, 1.4), WOOD),
        inked(mirrored(&[[0.0, -12.5], [2.8, -7.0], [2.6, 3.0]]), colour),
        Shape::polygon([[0.0, -11.0], [-2.2, -6.8], [-2.0, 3.0], [0.0, 3.0]])
            .fill(WHITE.alpha(0.8)),
        inked(Shape::rounded(-5.0, 2.6, 10.0, 2.4, 1.2), GOLD),
    ];
    vec![Shape::group(parts, ORIGIN, FRAC_PI_4)]
}

pub fn shield(colour: Colour) -> Vec<Shape> {
    let edge = [[0.0, -9.3], [3.5, -7.6], [7.8, -7.2], [7.6, 1.0], [5.0, 6.0], [0.0, 9.5]];
    vec![
        inked(mirrored(&edge), Colour::hex(0xe8edf4)),
        mirrored(&edge.map(|[x, y]| [x * 0.78, y * 0.8])).fill(colour),
        mirrored(&[[0.0, -3.6], [5.9, 0.6], [4.6, 3.2], [0.0, 0.0]]).fill(GOLD),
    ]
}

pub fn lotus(colour: Colour) -> Vec<Shape> {
    let petal = |(angle, pale): (f64, f64)| {
        let shape = mirrored(&[[0.0, -12.5], [2.4, -9.5], [3.3, -6.0], [2.4, -2.0], [0.0, 0.0]]);
        let shape = shape.fill(colour.mix(WHITE, pale)).stroke(colour.mix(INK, 0.65), 0.7);
        Shape::group([Shape::scaled([shape], [1.0, 1.0 - 0.15 * angle.abs()])], [0.0, 5.0], angle)
    };
    let mut shapes = vec![
        Shape::circle(ORIGIN, 10.0).fill(GOLD.alpha(0.55)),
        inked(Shape::ellipse([0.0, 5.8], [8.0, 2.8]), LEAF),
    ];
    shapes.extend([(-1.2, 0.0), (1.2, 0.0), (-0.6, 0.25), (0.6, 0.25), (0.0, 0.55)].map(petal));
    shapes
}

pub fn potion(colour: Colour) -> Vec<Shape> {
    vec![
        inked(Shape::rect(-2.2, -7.0, 4.4, 6.0), Colour::hex(0xdff1f7)),
        inked(Shape::rounded(-3.0, -9.3, 6.0, 2.8, 0.8), WOOD),
        inked(Shape::circle([0.0, 3.0], 6.4), colour),
        shine([-2.6, 1.4], [1.2, 2.0]),
    ]
}

pub fn coin(colour: Colour) -> Vec<Shape> {
    let stamp = colour.mix(WOOD, 0.55);
    vec![
        inked(Shape::circle(ORIGIN, 7.2), colour),
        Shape::circle(ORIGIN, 5.0).stroke(stamp, 0.8),
        ring(4, &[3.2, 2.0]).fill(stamp),
    ]
}

pub fn chest(colour: Colour) -> Vec<Shape> {
    vec![
        inked(Shape::rounded(-8.5, -7.0, 17.0, 10.0, 4.0), colour.mix(WHITE, 0.15)),
        inked(Shape::rect(-8.5, -1.0, 17.0, 8.0), colour),
        inked(Shape::rounded(-1.9, -2.8, 3.8, 5.2, 1.0), GOLD),
    ]
}

pub fn gem(colour: Colour) -> Vec<Shape> {
    vec![
        inked(mirrored(&[[4.6, -6.8], [8.6, -1.8], [0.0, 8.4]]), colour),
        mirrored(&[[4.3, -6.2], [7.8, -1.8]]).fill(WHITE.alpha(0.4)),
        mirrored(&[[0.0, -6.2], [3.2, -1.8], [0.0, 7.2]]).fill(WHITE.alpha(0.3)),
    ]
}

/// For an item that has no drawing of its own.
pub fn token<const SIDES: usize>(colour: Colour) -> Vec<Shape> {
    vec![inked(ring(SIDES, &[8.8]), colour), ring(SIDES, &[4.2]).fill(WHITE.alpha(0.5))]
}

pub fn key(colour: Colour) -> Vec<Shape> {
    let blade = [[-2.0, -1.5], [10.5, -1.5], [10.5, 5.0], [8.0, 5.0], [8.0, 1.5], [6.2, 1.5]];
    let blade = blade.into_iter().chain([[6.2, 4.0], [3.8, 4.0], [3.8, 1.5], [-2.0, 1.5]]);
    let parts = [
        inked(Shape::polygon(blade), colour),
        inked(Shape::circle([-5.5, 0.0], 4.9), colour),
        Shape::circle([-5.8, 0.0], 1.9).fill(INK),
    ];
    vec![Shape::group(parts, ORIGIN, -FRAC_PI_4)]
}

pub fn padlock(colour: Colour) -> Vec<Shape> {
    let shackle = Shape::rounded(-4.0, -8.0, 8.0, 14.0, 4.0);
    vec![
        shackle.clone().stroke(INK, 3.8),
        shackle.stroke(Colour::hex(0xe8edf4), 2.0),
        inked(Shape::rounded(-7.0, -2.0, 14.0, 11.0, 2.0), colour),
        Shape::circle([0.0, 2.2], 1.7).fill(INK),
        Shape::line([[0.0, 2.5], [0.0, 6.0]]).stroke(INK, 1.4),
    ]
}

pub fn guard(colour: Colour) -> Vec<Shape> {
    let horns = [[0.0, -3.0], [3.0, -5.0], [6.0, -6.2], [7.6, -9.6], [9.2, -5.0], [6.0, -0.5]];
    let eye = |side: f64| Shape::polygon([[side, 1.8], [4.9 * side, -1.0], [4.2 * side, 2.4]]);
    vec![
        inked(mirrored(&horns), Colour::hex(0xf3ead2)),
        inked(Shape::rounded(-7.0, -5.5, 14.0, 14.5, 6.0), colour),
        eye(1.0).fill(Colour::hex(0xffec70)),
        eye(-1.0).fill(Colour::hex(0xffec70)),
        Shape::line([[-3.0, 6.0], [-1.5, 4.9], [0.0, 6.0], [1.5, 4.9], [3.0, 6.0]])
            .stroke(INK, 0.9),
    ]
}

fn badge(colour: Colour) -> Shape {
    Shape::circle(ORIGIN, 9.0).fill(colour).stroke(WHITE, 1.3)
}

pub fn entrance(colour: Colour) -> Vec<Shape> {
    let arrow = mirrored(&[[0.0, -6.0], [5.2, 0.0], [2.0, 0.0], [2.0, 5.4]]).fill(WHITE);
    vec![badge(colour), Shape::group([arrow], ORIGIN, PI)]
}

pub fn exit(colour: Colour) -> Vec<Shape> {
    vec![
        badge(colour),
        Shape::line([[-3.0, -5.2], [-3.0, 5.6]]).stroke(WHITE, 1.4),
        Shape::polygon([[-3.0, -5.6], [5.8, -2.4], [-3.0, 1.0]]).fill(WHITE),
    ]
}

/// The hero, under a bar that shows a `share` of full health.
pub fn hero(share: f64) -> Vec<Shape> {
    let (cloak, hurt) = (Colour::hex(0x2b6fe0), Colour::hex(0xe5484d));
    vec![
        inked(mirrored(&[[3.5, -1.0], [7.0, 8.0], [3.0, 9.3]]), cloak),
        inked(Shape::circle([0.0, -3.2], 5.6), cloak),
        Shape::ellipse([0.0, -2.4], [3.9, 3.4]).fill(Colour::hex(0xf7d3a8)),
        Shape::circle([-1.5, -2.6], 0.75).fill(INK),
        Shape::circle([1.5, -2.6], 0.75).fill(INK),
        Shape::rounded(-9.6, -14.2, 19.2, 3.8, 1.2).fill(INK),
        Shape::rounded(-9.0, -13.6, 18.0 * share, 2.6, 0.8)
            .fill(hurt.mix(Colour::hex(0x52e07a), share)),
    ]
}

/// Where a guard has just been fought.
pub fn clash() -> Vec<Shape> {
    vec![inked(ring(16, &[9.8, 5.0]), Colour::hex(0xff7a3c)), ring(16, &[5.6, 2.8]).fill(GOLD)]
}
