//! How far the exit is from anywhere, in a simpler game on whole tiles.
//!
//! The guide knows about walls and about how high and far a jump goes, so it leads the search out of
//! dead ends. It knows nothing of run-ups or enemies, and puts a high price, never a ban, on
//! what only enemies or power-ups allow. Being wrong costs the search time and nothing else.

use crate::level::Tile;
use crate::sim::{Course, Player, cell};

/// A jump rises four rows.
const RISE: usize = 4;
/// A jump carries this many fifths of a column, and three more for each row that it ends lower.
const RANGE: i32 = 60;
/// Rows of open sky above the level.
const SKY: i32 = 2;
const UNREACHABLE: u32 = 1 << 26;

// Prices, in quarters of a tile.
const ACROSS: u32 = 4;
const DOWN: u32 = 1;
const UP: u32 = 1;
/// For going higher or further than a jump, or through a brick.
const UNLIKELY: u32 = 400;
/// More than the price of any one move.
const SLOTS: usize = 1024;
const PIXELS_PER_PRICE: f32 = 16.0 / ACROSS as f32;

/// The pixels that a jump still rises, for each value of its counter.
const STILL_RISING: [f32; 9] = [0.0, 2.0, 6.0, 12.0, 19.5, 29.0, 40.0, 53.0, 68.0];

pub struct Guide {
    columns: i32,
    rows: i32,
    /// For each cell, column by column: the price of finishing with 0 to `RISE` rows left to rise.
    prices: Vec<[u32; RISE + 1]>,
}

impl Guide {
    /// Dijkstra's algorithm, backwards from the exit, with a ring of buckets for its queue.
    pub fn new(course: &Course) -> Self {
        let (columns, rows) = (course.exit.0 + 1, course.rows + SKY);
        let tiles: Vec<Tile> =
            (0..columns * rows).map(|at| course.tile(at / rows, at % rows - SKY)).collect();
        let height = rows as usize;
        let in_range = [false, true].map(|leftwards| in_range(&tiles, height, leftwards));
        let mut prices = vec![[UNREACHABLE; RISE + 1]; tiles.len()];
        let mut ring: Vec<Vec<(u32, u8)>> = vec![Vec::new(); SLOTS];
        for (at, finished) in prices.iter_mut().enumerate().skip(tiles.len() - height) {
            *finished = [0; RISE + 1];
            ring[0].extend((0..=RISE).map(|rise| (at as u32, rise as u8)));
        }
        let (mut waiting, mut price) = (ring[0].len(), 0);
        while waiting > 0 {
            let Some((at, rise)) = ring[price as usize % SLOTS].pop() else {
                price += 1;
                continue;
            };
            waiting -= 1;
            let (at, rise) = (at as usize, usize::from(rise));
            if prices[at][rise] < price {
                continue;
            }
            let mut reach = |from: usize, rise: usize, step: u32| {
                let total = match tiles[from] {
                    Tile::Brick => price + step + UNLIKELY,
                    tile if tile.is_solid() => return,
                    _ => price + step,
                };
                if total < prices[from][rise] {
                    prices[from][rise] = total;
                    ring[total as usize % SLOTS].push((from as u32, rise as u8));
                    waiting += 1;
                }
            };
            for (from, in_range) in
                [at.wrapping_sub(height), at + height].into_iter().zip(&in_range)
            {
                if let Some(&in_range) = in_range.get(from) {
                    reach(from, rise, if in_range { ACROSS } else { UNLIKELY });
                }
            }
            let (has_above, has_below) = (at % height > 0, at % height + 1 < height);
            if has_below && rise < RISE {
                reach(at + 1, rise + 1, UP);
            }
            if has_below && rise == 0 {
                reach(at + 1, 0, UNLIKELY);
            }
            if has_above && rise == 0 && tiles[at] != Tile::Ledge {
                (0..=RISE).for_each(|rise| reach(at - 1, rise, DOWN));
            }
            if has_below && rise == RISE && may_carry(tiles[at + 1]) {
                (0..RISE).for_each(|rise| reach(at, rise, 0));
            }
        }
        Self { columns, rows, prices }
    }

    /// The way left to go, in pixels, less a credit for speed in the right direction.
    pub fn estimate(&self, player: &Player) -> f32 {
        let body = &player.body;
        let (column, row) = (cell(body.x), cell(body.y));
        let rise = if body.grounded {
            RISE
        } else {
            let pixels = STILL_RISING[usize::from(player.jump)].max(-1.5 * body.ya);
            (row - cell(body.y - pixels)).clamp(0, RISE as i32) as usize
        };
        let price = |column: i32| {
            let at = column.clamp(0, self.columns - 1) * self.rows;
            self.prices[(at + (row + SKY).clamp(0, self.rows - 1)) as usize][rise]
        };
        let (left, here, right) = (price(column - 1), price(column), price(column + 1));
        let onwards = if left < here.min(right) { -1.0 } else { 1.0 };
        let ahead = body.x - (16 * column + 8) as f32 + 3.0 * body.xa;
        let ahead = if left.min(right) < here { onwards * ahead } else { -ahead.abs() / 2.0 };
        here as f32 * PIXELS_PER_PRICE - ahead
    }
}

fn may_carry(tile: Tile) -> bool {
    tile.is_floor() || tile.is_hidden()
}

/// For each cell, whether a jump in one direction from some floor can carry on past it.
fn in_range(tiles: &[Tile], rows: usize, leftwards: bool) -> Vec<bool> {
    const NONE: i32 = -1_000;
    let (columns, mut left) = (tiles.len() / rows, vec![NONE; rows]);
    let mut in_range = vec![false; tiles.len()];
    for step in 0..columns {
        let first = rows * if leftwards { columns - 1 - step } else { step };
        let stack = &tiles[first..first + rows];
        let open = |row: usize| !stack[row].is_solid() || stack[row] == Tile::Brick;
        let (mut below, mut above) = (NONE, NONE);
        for row in (0..rows).rev() {
            let stands = stack.get(row + 1).copied().is_some_and(may_carry);
            let best = (left[row] - 5).max(below - 3).max(if stands { RANGE } else { NONE });
            below = if open(row) { best } else { NONE };
            left[row] = below;
        }
        for row in 0..rows {
            above = if open(row) { left[row].max(above + 3) } else { NONE };
            (left[row], in_range[first + row]) = (above, above >= 0);
        }
    }
    in_range
}
