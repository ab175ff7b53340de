//! A picture of a level that is written as one character a tile.

use isleforge_common::Text;
use isleforge_common::draw::{Colour, Rect, Scene, Shape};

const LONGEST_SIDE: usize = 256;
const MARGIN: f64 = 0.4;
const BACKGROUND: Colour = Colour::hex(0x1b2230);
const FLOOR: Colour = Colour::hex(0xe6edf3);
const WALL: Colour = Colour::hex(0x4a5a73);
const MARKS: [u32; 8] =
    [0x7fb7f0, 0xc9a0f0, 0x6fd6cf, 0x7ed491, 0xf08080, 0xf2c14e, 0xf5a35c, 0xf2a7d3];

/// `None` for text that is JSON, XML, a single line, or too large.
pub(crate) fn tiles(level: &Text) -> Option<Scene> {
    let rows: Vec<&str> = level.as_str().trim_end().lines().take(LONGEST_SIDE + 1).collect();
    let width = rows.iter().map(|row| row.chars().count()).max()?;
    let markup = level.as_str().trim_start().starts_with(['{', '[', '<']);
    if markup || rows.len() < 2 || rows.len().max(width) > LONGEST_SIDE {
        return None;
    }
    let (across, down) = (width as f64 + 2.0 * MARGIN, rows.len() as f64 + 2.0 * MARGIN);
    let scale = (640.0 / across.max(down)).clamp(8.0, 48.0);
    let mut scene = Scene::new(Rect::new(-MARGIN, -MARGIN, across, down), scale);
    scene.push(Shape::rect(-MARGIN, -MARGIN, across, down).fill(BACKGROUND));
    for (y, row) in rows.iter().enumerate() {
        for (x, character) in row.chars().enumerate().filter(|(_, it)| !it.is_whitespace()) {
            let (x, y) = (x as f64, y as f64);
            let tile = Shape::rounded(x + 0.03, y + 0.03, 0.94, 0.94, 0.12);
            match character {
                '.' | '-' => scene.push(tile.fill(FLOOR)),
                '#' => scene.push(tile.fill(WALL)),
                _ if character.is_control() => return None,
                _ => {
                    scene.push(tile.fill(Colour::hex(MARKS[character as usize % MARKS.len()])));
                    scene.push(Shape::label([x + 0.5, y + 0.74], 0.7, character).fill(BACKGROUND));
                }
            }
        }
    }
    Some(scene)
}
