//! How much of one level turns up in another.

use super::composite::Part;

/// How far apart two blocks may be, in x and in y, and still be in the same place.
const TOLERANCE: i32 = 100;

/// The share of the smaller list that the other has too, with the same shape in the same place.
/// Materials are ignored, since a repainted building is no new one.
pub fn shared(first: &[Part], second: &[Part]) -> f64 {
    let (few, many) = if first.len() <= second.len() { (first, second) } else { (second, first) };
    let same = |a: &Part, b: &Part| {
        a.shape == b.shape && (a.x - b.x).abs() <= TOLERANCE && (a.y - b.y).abs() <= TOLERANCE
    };
    let common = few.iter().filter(|a| many.iter().any(|b| same(a, b))).count();
    common as f64 / few.len().max(1) as f64
}
