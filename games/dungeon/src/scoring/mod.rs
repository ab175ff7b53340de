//! The three terms: distance from the main path, spread and grouping.
//!
//! Both scorings take the same three figures from each item type, and differ only in the scales
//! that turn them into points.

mod balanced;
mod classic;

use crate::layout::Layout;
use crate::map::{Map, Tile};
use crate::settings::{Scoring, Settings};

/// The terms, in the order of [`Scorer::terms`].
pub const TERMS: [&str; 3] = ["distance", "spread", "grouping"];

/// Turns a figure into points: none at `worst`, and `slope` for each unit above it, up to `most`.
#[derive(Clone, Copy, Debug, Default)]
struct Scale {
    worst: f64,
    slope: f64,
    most: f64,
}

/// How one item type is scored.
#[derive(Clone, Debug)]
struct Rule {
    /// What a room adds to the grouping figure, for each number of items in it from 0 to all.
    per_room: Vec<f64>,
    scales: [Scale; 3],
}

#[derive(Clone, Debug)]
pub struct Scorer {
    rules: Vec<Rule>,
}

impl Scorer {
    /// A scorer for `counts[t]` items of type `t`, which must fit on the layout's floor.
    pub fn new(map: &Map, layout: &Layout, settings: &Settings, counts: &[usize]) -> Self {
        let rules = match settings.scoring {
            Scoring::Balanced => balanced::rules(map, layout, settings, counts),
            Scoring::Classic => classic::rules(map, layout, &settings.items, counts),
        };
        Self { rules }
    }

    /// The terms, whose sum is the score. `items` holds each type's tiles in turn.
    pub fn terms(&self, map: &Map, layout: &Layout, mut items: &[Tile]) -> [f64; 3] {
        let mut terms = [0.0; 3];
        let mut held = vec![0u32; map.rooms.len()];
        for rule in &self.rules {
            let tiles = items.split_off(..rule.per_room.len() - 1).unwrap_or_default();
            let rooms = || tiles.iter().filter_map(|&tile| map.room_at(tile));
            let mut distance = 0;
            for room in rooms() {
                held[room] += 1;
                distance += u64::from(layout.distance(room).unwrap_or_default());
            }
            let (mut grouping, mut empty) = (0.0, map.rooms.len());
            for room in rooms() {
                if let count @ 1.. = std::mem::take(&mut held[room]) {
                    grouping += rule.per_room[count as usize];
                    empty -= 1;
                }
            }
            grouping += empty as f64 * rule.per_room[0];
            let spread = spread(tiles.iter().map(|&tile| map.place(tile)));
            let figures = [distance as f64, spread, grouping];
            for ((term, scale), figure) in terms.iter_mut().zip(rule.scales).zip(figures) {
                *term += ((figure - scale.worst) * scale.slope).clamp(0.0, scale.most);
            }
        }
        terms
    }
}

/// The population standard deviations of column and row, added. The sums are whole numbers, so the
/// order of the places cannot change the result.
fn spread(places: impl IntoIterator<Item = [i64; 2]>) -> f64 {
    let (mut count, mut sums, mut squares) = (0, [0; 2], [0; 2]);
    for place in places {
        count += 1;
        for axis in 0..2 {
            sums[axis] += place[axis];
            squares[axis] += place[axis] * place[axis];
        }
    }
    let scaled = |axis: usize| ((count * squares[axis] - sums[axis] * sums[axis]) as f64).sqrt();
    (scaled(0) + scaled(1)) / count.max(1) as f64
}
