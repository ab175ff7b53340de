//! Maps written as one digit a tile.

use isleforge_common::{InputError, Text};

use super::{Grid, Terrain, check_size};

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
const DIGITS: &str = "a tile is 0 (void), 1 (floor), 2 (wall) or 3 (door)";

pub(super) fn read(text: &Text) -> Result<Grid, InputError> {
    let mut grid = Grid { width: 0, terrain: Vec::new() };
    let mut rows = 0;
    for (number, line) in text.lines() {
        // Spreadsheets may name their delimiter on the first line.
        if rows == 0 && line.len() <= 5 && line.starts_with("sep=") {
            continue;
        }
        let before = grid.terrain.len();
        read_row(line, rows, &mut grid.terrain).map_err(|cause| text.error_at(number, cause))?;
        let width = grid.terrain.len() - before;
        if width == 0 {
            continue;
        }
        if rows > 0 && width != grid.width {
            let cause = format!("this row has {width} tiles, but those above have {}", grid.width);
            return Err(text.error_at(number, cause));
        }
        (grid.width, rows) = (width, rows + 1);
        check_size(width, rows).map_err(|cause| text.error_at(number, cause))?;
    }
    Ok(grid)
}

fn read_row(line: &str, row: usize, terrain: &mut Vec<Terrain>) -> Result<(), String> {
    let line = line.trim().trim_end_matches(|c| c == ' ' || DELIMITERS.contains(&c));
    let cells: Box<dyn Iterator<Item = &str>> = if line.contains(DELIMITERS) {
        Box::new(line.split(DELIMITERS))
    } else if line.contains(' ') {
        Box::new(line.split_whitespace())
    } else {
        Box::new(line.trim_matches('"').split_inclusive(|_| true))
    };
    for (column, cell) in cells.enumerate() {
        check_size(column + 1, 1)?;
        let cell = cell.trim().trim_matches('"').trim();
        // Numeric libraries write whole numbers as 1.0.
        let digit = cell.strip_suffix(".0").unwrap_or(cell).as_bytes();
        let cause = match (digit, cell.chars().find(|c| !('0'..='3').contains(c))) {
            (&[digit @ b'0'..=b'3'], _) => {
                terrain.push(Terrain::ALL[usize::from(digit - b'0')]);
                continue;
            }
            (_, Some(character)) => format!("unknown character `{character}`"),
            ([], _) => "an empty cell".to_string(),
            _ => "several digits between separators".to_string(),
        };
        return Err(format!("{cause} in column {}, tile [{column}, {row}]; {DIGITS}", column + 1));
    }
    Ok(())
}
