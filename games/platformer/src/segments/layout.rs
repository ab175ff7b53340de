//! From segments to tiles.

use super::{Blocks, Feature, Ledge, START, Segment, end};
use crate::level::{Enemy, Level};

/// Columns of safe ground after the last segment.
const FINISH: i32 = 8;
/// No ledge is laid above this row, so that the player stays on the screen.
const HIGHEST_LEDGE: i32 = 3;

/// The place of one segment in its level.
#[derive(Clone, Copy)]
struct Plot {
    left: i32,
    width: i32,
    ground: i32,
}

pub fn lay_out(row: &[Segment]) -> Level {
    let mut level = Level::empty(end(row) + FINISH);
    // Altitudes count from the top of 15 rows, and the level has 16.
    let ground = |segment: Option<&Segment>| 1 + segment.map_or(11, |s| i32::from(s.altitude));
    let start = Plot { left: 0, width: START, ground: ground(row.first()) };
    let finish = Plot { left: end(row), width: FINISH, ground: ground(row.last()) };
    start.fill(&mut level);
    finish.fill(&mut level);
    level.set(2, start.ground - 1, b'M');
    level.set(finish.left + FINISH / 2, finish.ground - 1, b'F');

    let mut left = START;
    for segment in row {
        let plot = Plot { left, width: segment.width.into(), ground: ground(Some(segment)) };
        left += plot.width;
        if segment.feature != Feature::Gap {
            plot.fill(&mut level);
        }
        match &segment.feature {
            Feature::Gap => {}
            Feature::Platform { coins, blocks } => plot.treasure(&mut level, *coins, *blocks),
            Feature::Cannon { height } => {
                level.cannon(plot.left + plot.width / 2, plot.ground, (*height).into());
            }
            Feature::Hill { ledges, enemy, count } => {
                plot.enemies(&mut level, *enemy, (*count).into());
                plot.ledges(&mut level, ledges);
            }
        }
    }
    level
}

impl Plot {
    fn fill(self, level: &mut Level) {
        for column in self.left..self.left + self.width {
            level.fill_down(column, self.ground, b'X');
        }
    }

    fn treasure(self, level: &mut Level, coins: bool, blocks: Option<Blocks>) {
        for (bit, column) in (self.left + 2..self.left + self.width - 2).take(8).enumerate() {
            if let Some(Blocks { coins, power_ups }) = blocks {
                let block = match (power_ups >> bit & 1, coins >> bit & 1) {
                    (1, _) => b'@',
                    (_, 1) => b'Q',
                    _ => b'S',
                };
                level.set(column, self.ground - 4, block);
            }
            if coins {
                level.set(column, self.ground - if blocks.is_some() { 5 } else { 2 }, b'o');
            }
        }
    }

    /// Spreads them evenly over the ground.
    fn enemies(self, level: &mut Level, enemy: Enemy, count: i32) {
        for index in 0..count {
            let middle = self.left + self.width * (2 * index + 1) / (2 * count);
            match enemy.marker(false) {
                Some(marker) => level.set(middle, self.ground - 1, marker),
                None => level.pipe(middle - 1, self.ground, 2 + index % 2, true),
            }
        }
    }

    fn ledges(self, level: &mut Level, ledges: &[Ledge]) {
        let mut row = self.ground;
        for ledge in ledges {
            row -= i32::from(ledge.rise);
            let left = self.left + i32::from(ledge.offset);
            let columns = left..left + i32::from(ledge.width);
            // A plant needs the two rows above its pipe.
            let clear = |column| (0..3).all(|down| level.get(column, row + down) != b'T');
            if row >= HIGHEST_LEDGE && columns.clone().all(clear) {
                columns.for_each(|column| level.ledge(column, row));
            }
        }
    }
}
