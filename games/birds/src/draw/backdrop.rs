//! Sky, sea, far islands and ground.

use isleforge_common::Rng;
use isleforge_common::draw::{Colour, Paint, Point, Rect, Shape};

use crate::level::GROUND;

/// The colours of one time of day.
pub struct Light {
    sky: [Colour; 2],
    sun: Colour,
    cloud: Colour,
    isles: Colour,
    sea: Colour,
    pub turf: Colour,
    pub earth: Colour,
}

impl Light {
    const fn new([high, low, sun, cloud, isles, sea, turf, earth]: [u32; 8]) -> Self {
        Self {
            sky: [Colour::hex(high), Colour::hex(low)],
            sun: Colour::hex(sun),
            cloud: Colour::hex(cloud),
            isles: Colour::hex(isles),
            sea: Colour::hex(sea),
            turf: Colour::hex(turf),
            earth: Colour::hex(earth),
        }
    }
}

#[rustfmt::skip]
pub const LIGHTS: [Light; 4] = [
    Light::new([0x5fa8dc, 0xe4f3f1, 0xfffbe0, 0xffffff, 0x6fa3b5, 0x7cc3d0, 0x7dbb52, 0x7a5a48]),
    Light::new([0x7f9fd4, 0xffe3c2, 0xfff3cf, 0xfff4ea, 0x9a94b8, 0xa9c2d2, 0x8fb857, 0x7d5648]),
    Light::new([0x6a6fb0, 0xffc9a3, 0xffefc2, 0xffdcd0, 0x8a6f9e, 0xc79fae, 0x7aa356, 0x644a4c]),
    Light::new([0x6fb7c4, 0xf8f0cf, 0xffffff, 0xfffdf2, 0x79a99c, 0x8fcbbd, 0xa5bb4f, 0x86603f]),
];

/// Everything behind the level.
pub fn distance(view: Rect, light: &Light, rng: &mut Rng) -> Vec<Shape> {
    let Rect { x, y, width, height } = view;
    let (top, horizon) = (y + height, GROUND + 1.1);
    let sky = Paint::Linear { from: [0.0, top], to: [0.0, horizon], colours: light.sky };
    let mut shapes = vec![Shape::rect(x, y, width, height).fill(sky)];

    let sun = [x + width * rng.uniform(0.08, 0.28), top - height * rng.uniform(0.15, 0.4)];
    let colours = [light.sun.alpha(0.7), light.sun.alpha(0.0)];
    shapes.push(Shape::circle(sun, 2.4).fill(Paint::Radial { centre: sun, radius: 2.4, colours }));
    shapes.push(Shape::circle(sun, 0.6).fill(light.sun));
    for slot in 0..5 {
        let across = (f64::from(slot) + rng.unit()) / 5.0;
        let at = [x + width * across, top - height * rng.uniform(0.08, 0.48)];
        shapes.push(cloud(at, rng.uniform(0.6, 1.3)).fill(light.cloud.alpha(0.5)));
    }

    for (haze, tallest) in [(0.68, 2.8), (0.42, 1.3)] {
        let colour = light.isles.mix(light.sky[1], haze);
        for slot in 0..4 {
            let at = [x + width * (f64::from(slot) + rng.unit()) / 4.0, horizon];
            let size = [rng.uniform(2.0, 4.0), tallest * rng.uniform(0.45, 1.0)];
            shapes.push(isle(at, size, rng).fill(colour));
        }
    }
    let colours = [light.sea.mix(light.sky[1], 0.45), light.sea];
    let sea = Paint::Linear { from: [0.0, horizon], to: [0.0, GROUND], colours };
    shapes.push(Shape::rect(x, y, width, horizon - y).fill(sea));
    for _ in 0..18 {
        let (from, level) = (x + width * rng.unit(), horizon - rng.uniform(0.12, 0.9));
        let ripple = Shape::line([[from, level], [from + rng.uniform(0.3, 1.0), level]]);
        shapes.push(ripple.stroke(light.cloud.alpha(0.4), 0.03));
    }
    shapes
}

/// A flat base under three overlapping puffs, as one outline so that it can be translucent.
fn cloud([x, y]: Point, size: f64) -> Shape {
    let puffs = [(-0.75, 0.45), (0.0, 0.62), (0.8, 0.4)];
    let outline = (0..=48).map(|step| {
        let across = f64::from(step) / 20.0 - 1.2;
        let rise = |&(at, radius): &(f64, f64)| {
            (radius * radius - (across - at) * (across - at)).max(0.0).sqrt()
        };
        [x + across * size * 1.25, y + size * 0.8 * puffs.iter().map(rise).fold(0.0, f64::max)]
    });
    Shape::polygon(outline)
}

fn isle([x, y]: Point, [half, height]: Point, rng: &mut Rng) -> Shape {
    let phase = rng.uniform(0.0, 6.0);
    Shape::polygon((-24..=24).map(|step| {
        let across = f64::from(step) / 24.0;
        let bell = (1.0 - across * across) * (1.0 - across * across);
        [x + across * half, y + height * bell * (0.85 + 0.15 * libm::sin(7.0 * across + phase))]
    }))
}

pub fn ground(view: Rect, light: &Light, rng: &mut Rng) -> Vec<Shape> {
    let Rect { x, y, width, .. } = view;
    let colours = [light.earth, light.earth.mix(Colour::hex(0x1d1620), 0.35)];
    let earth = Paint::Linear { from: [0.0, GROUND], to: [0.0, GROUND - 1.0], colours };
    let mut shapes = vec![Shape::rect(x, y, width, GROUND - y).fill(earth)];
    for _ in 0..40 {
        let at = [x + width * rng.unit(), GROUND - rng.uniform(0.35, 0.85)];
        let radius = rng.uniform(0.03, 0.09);
        let pebble = Shape::ellipse(at, [1.5 * radius, radius]);
        shapes.push(pebble.fill(light.earth.mix(Colour::hex(0xffffff), 0.12)));
    }
    shapes.push(turf([x, GROUND], [x + width, GROUND], 0.2).fill(light.turf));
    shapes
}

/// A strip of grass that hangs below the line from `left` to `right`, with a scalloped edge.
pub fn turf(left: Point, right: Point, depth: f64) -> Shape {
    let along = [right[0] - left[0], right[1] - left[1]];
    let length = libm::hypot(along[0], along[1]).max(1e-6);
    let steps = 4 * (length / 0.36).round().clamp(1.0, 120.0) as usize;
    let edge = (0..=steps).map(|step| {
        let (share, drop) = (step as f64 / steps as f64, depth * [0.65, 0.92, 1.0, 0.92][step % 4]);
        let down = [along[1] / length * drop, -along[0] / length * drop];
        [left[0] + along[0] * share + down[0], left[1] + along[1] * share + down[1]]
    });
    Shape::polygon(edge.chain([right, left]))
}
