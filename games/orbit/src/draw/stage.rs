//! What never moves: the sky, the gravity well, the planets and the flag.

use std::f64::consts::{FRAC_PI_2, TAU};

use isleforge_common::Rng;
use isleforge_common::draw::{Colour, Paint, Point, Rect, Scene, Shape};

use super::contour::contours;
use super::{NIGHT, WHITE};
use crate::level::{BALL_RADIUS, Body, HEIGHT, Level, WIDTH, distance};
use crate::round::CUP;
use crate::terrain::Terrain;

/// Lit and shaded colours. Green is kept for the target.
const TARGET: [Colour; 2] = [Colour::hex(0x9df5b4), Colour::hex(0x14866d)];
const PLANETS: [[Colour; 2]; 5] = [
    [Colour::hex(0xf3b98a), Colour::hex(0xa04a3c)],
    [Colour::hex(0x9cc4f5), Colour::hex(0x35509e)],
    [Colour::hex(0xcdb0f0), Colour::hex(0x5f3f9e)],
    [Colour::hex(0xd9d6d0), Colour::hex(0x666a7e)],
    [Colour::hex(0xeedaa6), Colour::hex(0x96703f)],
];
const PEAK: Colour = Colour::hex(0xff5d6c);
const FLAG: Colour = Colour::hex(0xff4757);
/// Room around the field, for a flag on a planet at its edge.
const BORDER: f64 = 24.0;

pub fn stage(level: &Level) -> Scene {
    let [width, height] = [WIDTH, HEIGHT].map(|side| f64::from(side) + 2.0 * BORDER);
    let mut scene = Scene::new(Rect::new(-BORDER, -BORDER, width, height), 1.25);
    let key: Vec<u64> = level.bodies().flat_map(|body| [body.x as u64, body.y as u64]).collect();
    let mut rng = Rng::keyed(&key, "scenery");
    sky(&mut scene, &mut rng);
    well(&mut scene, level);
    let first_colour = rng.below(PLANETS.len());
    let mut colours = PLANETS.into_iter().cycle().skip(first_colour);
    for (index, body) in level.planets.iter().enumerate() {
        let other = (index != level.target.planet).then(|| colours.next()).flatten();
        planet(&mut scene, body, other.unwrap_or(TARGET), &mut rng);
    }
    level.peaks.iter().for_each(|body| peak(&mut scene, body));
    mark(&mut scene, level);
    scene
}

/// A disc that fades out from its centre.
pub fn glow(centre: Point, radius: f64, colour: Colour) -> Shape {
    let colours = [colour, colour.alpha(0.0)];
    Shape::circle(centre, radius).fill(Paint::Radial { centre, radius, colours })
}

/// A disc lit from the top left.
pub fn sphere([x, y]: Point, radius: f64, colours: [Colour; 2]) -> Shape {
    let centre = [x - 0.4 * radius, y - 0.45 * radius];
    Shape::circle([x, y], radius).fill(Paint::Radial { centre, radius: 1.55 * radius, colours })
}

fn sky(scene: &mut Scene, rng: &mut Rng) {
    let Rect { x, y, width, height } = scene.view;
    let colours = [Colour::hex(0x111838), NIGHT];
    let dusk = Paint::Linear { from: [0.0, 0.0], to: [0.5 * width, height], colours };
    scene.push(Shape::rect(x, y, width, height).fill(dusk));
    for _ in 0..140 {
        let (at, size) = ([x + width * rng.unit(), y + height * rng.unit()], rng.unit());
        let star = Shape::circle(at, 0.4 + 0.9 * size * size * size);
        scene.push(star.fill(WHITE.alpha(0.2 + 0.55 * size)));
    }
}

/// The edge of the field, and lines of equal potential, brighter the deeper they lie.
fn well(scene: &mut Scene, level: &Level) {
    const LINES: u32 = 16;
    let terrain = Terrain::new(level, 10);
    let ink = Colour::hex(0x7d9bff);
    scene.push(Shape::rect(0.0, 0.0, WIDTH.into(), HEIGHT.into()).stroke(ink.alpha(0.2), 0.8));
    for line in 1..LINES {
        let height = f64::from(line) / f64::from(LINES);
        let colour = ink.alpha(0.34 - 0.26 * height);
        let lines = contours(&terrain, height).into_iter();
        scene.shapes.extend(lines.map(|points| Shape::line(points).stroke(colour, 0.8)));
    }
}

fn planet(scene: &mut Scene, body: &Body, colours: [Colour; 2], rng: &mut Rng) {
    let (centre, radius) = (body.centre(), f64::from(body.radius()));
    let halo = if colours == TARGET { 0.85 } else { 0.4 };
    scene.push(glow(centre, 1.3 * radius + 6.0, colours[0].alpha(halo)));
    scene.push(sphere(centre, radius, colours));
    let surface = if body.mass > 450 { bands } else { craters };
    scene.push(Shape::group(surface(radius, colours, rng), centre, rng.uniform(-0.5, 0.5)));
    scene.push(sphere(centre, radius, [NIGHT.alpha(0.0), NIGHT.alpha(0.5)]));
    scene.push(Shape::circle(centre, radius).stroke(colours[0].alpha(0.55), 1.0));
}

/// The cloud belts of a giant, around the origin.
fn bands(radius: f64, colours: [Colour; 2], rng: &mut Rng) -> Vec<Shape> {
    // A parallel seen from a little above the equator, from one edge of the disc to the other.
    let parallel = |latitude: f64| {
        let (sin, cos) = libm::sincos(latitude);
        (-8..=8).map(move |step| {
            let across = f64::from(step) / 8.0;
            [radius * cos * across, radius * (sin + 0.14 * cos * cos * (1.0 - across * across))]
        })
    };
    let (mut shapes, mut top) = (Vec::new(), rng.uniform(-1.15, -0.9));
    while top < 1.0 {
        let bottom = top + rng.uniform(0.07, 0.24);
        let colour = colours[shapes.len() % 2].alpha(rng.uniform(0.2, 0.42));
        shapes.push(Shape::polygon(parallel(top).chain(parallel(bottom).rev())).fill(colour));
        top = bottom + rng.uniform(0.02, 0.14);
    }
    shapes
}

/// The craters of a small planet, around the origin.
fn craters(radius: f64, [lit, shaded]: [Colour; 2], rng: &mut Rng) -> Vec<Shape> {
    let mut placed: Vec<(Point, f64)> = Vec::new();
    for _ in 0..14 {
        let (size, (sin, cos)) = (rng.uniform(0.06, 0.2), libm::sincos(rng.uniform(0.0, TAU)));
        let out = radius * (0.93 - size) * rng.unit().sqrt();
        let (at, size) = ([out * cos, out * sin], size * radius);
        if placed.iter().all(|&(other, reach)| distance(at, other) > size + reach + 2.0) {
            placed.push((at, size));
        }
    }
    let crater =
        |(at, size)| Shape::circle(at, size).fill(shaded.alpha(0.38)).stroke(lit.alpha(0.3), 1.0);
    placed.into_iter().map(crater).collect()
}

/// A dark disc with arrows that point away from it.
fn peak(scene: &mut Scene, body: &Body) {
    let (centre, radius) = (body.centre(), f64::from(body.radius()));
    scene.push(glow(centre, 1.3 * radius + 6.0, PEAK.alpha(0.6)));
    let colours = [Colour::hex(0x4a1c33), Colour::hex(0x170a1c)];
    scene.push(sphere(centre, radius, colours).stroke(PEAK, 1.5));
    for arm in 0..8 {
        let chevrons = [(0.5, 0.45), (0.78, 0.9)].map(|(out, opacity)| {
            let (tip, size) = (out * radius, 0.11 * radius);
            let points = [[tip - size, -size], [tip, 0.0], [tip - size, size]];
            Shape::line(points).stroke(PEAK.alpha(opacity), 2.0)
        });
        scene.push(Shape::group(chevrons, centre, TAU * f64::from(arm) / 8.0));
    }
}

/// The flag, and the stretch of ground around it that ends the round.
fn mark(scene: &mut Scene, level: &Level) {
    let (body, angle) = (&level.planets[level.target.planet], level.target.angle);
    let half = CUP / f64::from(body.radius() + BALL_RADIUS);
    let cup = (-4..=4).map(|step| body.above(angle + half * f64::from(step) / 4.0, -1.0));
    scene.push(Shape::line(cup).stroke(WHITE, 3.5));
    let flag = [
        Shape::polygon([[0.0, -36.0], [21.0, -28.5], [0.0, -21.0]]).fill(FLAG),
        Shape::line([[0.0, 0.0], [0.0, -36.0]]).stroke(WHITE, 1.8),
    ];
    scene.push(Shape::group(flag, body.above(angle, 0.0), FRAC_PI_2 - angle));
}
