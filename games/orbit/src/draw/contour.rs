//! Contour lines of the gravity well, by marching squares.

use std::collections::{BTreeMap, BTreeSet};

use isleforge_common::draw::Point;

use crate::terrain::Terrain;

/// Two neighbouring samples: the one below the contour, then the one above.
type Crossing = (usize, usize);

/// The lines along which the terrain has this height.
pub fn contours(terrain: &Terrain, height: f64) -> Vec<Vec<Point>> {
    let below = |sample: usize| terrain.heights[sample] < height;
    let mut onward = BTreeMap::<Crossing, Crossing>::new();
    for [a, b, c, d] in terrain.squares() {
        let sides = [(a, b), (b, c), (c, d), (d, a)];
        let rising = sides.iter().filter(|&&(from, to)| below(from) && !below(to));
        let falling = sides.iter().filter(|&&(from, to)| !below(from) && below(to));
        onward.extend(rising.zip(falling).map(|(&entry, &(from, to))| (entry, (to, from))));
    }
    let point = |(low, high): Crossing| {
        let (from, to) = (terrain.point(low), terrain.point(high));
        let share =
            (height - terrain.heights[low]) / (terrain.heights[high] - terrain.heights[low]);
        [0, 1].map(|axis| ((from[axis] + share * (to[axis] - from[axis])) * 10.0).round() / 10.0)
    };
    // Lines that begin at the edge of the field go first, so that they come out in one piece.
    let reached: BTreeSet<Crossing> = onward.values().copied().collect();
    let mut starts: Vec<Crossing> = onward.keys().copied().collect();
    starts.sort_by_key(|start| reached.contains(start));
    let lines = starts.into_iter().map(|start| {
        let crossings = std::iter::successors(Some(start), |crossing| onward.remove(crossing));
        crossings.map(point).collect::<Vec<_>>()
    });
    lines.filter(|line| line.len() > 1).collect()
}
