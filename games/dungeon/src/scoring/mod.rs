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

/// Turns a figure into points.
#[derive(Clone, Copy, Debug)]
enum Scale {
    /// So many points for each unit.
    Rate(f64),
    /// From none to `points` across `range`. If `eased`, the last gains are worth the least.
    Share { range: [f64; 2], points: f64, eased: bool },
}

impl Scale {
    fn points(self, figure: f64) -> f64 {
        match self {
            Scale::Rate(rate) => rate * figure,
            Scale::Share { range: [worst, best], points, eased } => {
                let share = ((figure - worst) / (best - worst)).clamp(0.0, 1.0);
                points * if eased { share * (2.0 - share) } else { share }
            }
        }
    }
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
    /// What an item in each room adds to the distance figure.
    remoteness: Vec<f64>,
}

impl Scorer {
    /// A scorer for `counts[t]` items of type `t`, which must fit on the layout's floor.
    pub fn new(map: &Map, layout: &Layout, settings: &Settings, counts: &[usize]) -> Self {
        let doors = (0..map.rooms.len()).map(|room| layout.distance(room).map_or(0.0, f64::from));
        match settings.scoring {
            Scoring::Balanced => Self {
                rules: balanced::rules(map, layout, settings, counts),
                remoteness: doors.map(balanced::remoteness).collect(),
            },
            Scoring::Classic => Self {
                rules: classic::rules(map, layout, &settings.items, counts),
                remoteness: doors.collect(),
            },
        }
    }

    /// The terms, whose sum is the score. `items` holds each type's tiles in turn.
    pub fn terms(&self, map: &Map, mut items: &[Tile]) -> [f64; 3] {
        let mut terms = [0.0; 3];
        let mut held = vec![0u32; map.rooms.len()];
        for rule in &self.rules {
            let tiles = items.split_off(..rule.per_room.len() - 1).unwrap_or_default();
            let rooms: Vec<usize> = tiles.iter().filter_map(|&tile| map.room_at(tile)).collect();
            let mut distance = 0.0;
            for &room in &rooms {
                held[room] += 1;
                distance += self.remoteness[room];
            }
            let (mut grouping, mut empty) = (0.0, map.rooms.len());
            for room in rooms {
                if let count @ 1.. = std::mem::take(&mut held[room]) {
                    grouping += rule.per_room[count as usize];
                    empty -= 1;
                }
            }
            grouping += empty as f64 * rule.per_room[0];
            let spread = spread(tiles.iter().map(|&tile| map.place(tile)));
            let figures = [distance, spread, grouping];
            for ((term, scale), figure) in terms.iter_mut().zip(rule.scales).zip(figures) {
                *term += scale.points(figure);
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
