//! The score A + B + C of Vogt (2018), as his program computes it.

use super::{Rule, Scale};
use crate::layout::Layout;
use crate::map::Map;
use crate::settings::ItemType;

/// Powers up to e to this are computed as they are; larger ones would soon overflow.
const LARGEST_EXPONENT: f64 = 600.0;

pub(super) fn rules(map: &Map, layout: &Layout, types: &[ItemType], counts: &[usize]) -> Vec<Rule> {
    let each = || types.iter().zip(counts.iter().copied());
    let total =
        |part: &dyn Fn(&ItemType, usize) -> f64| each().map(|(t, n)| part(t, n)).sum::<f64>();

    // C is a ratio of sums of powers, so all of them may be divided by the largest.
    let exponent = |item: &ItemType, count: usize| match count {
        0 | 1 => 0.0,
        _ => (count - 1) as f64 * libm::log(item.room),
    };
    let largest = each().map(|(item, count)| exponent(item, count)).fold(0.0, f64::max);
    let power = |item: &ItemType, count: usize| {
        if largest > LARGEST_EXPONENT {
            libm::exp(exponent(item, count) - largest)
        } else {
            libm::pow(item.room, count.saturating_sub(1) as f64)
        }
    };

    let whole_a =
        f64::from(layout.from_start.radius()) * total(&|item, n| item.distance * n as f64);
    let whole_b = (map.width / 2 + map.height / 2) as f64 * total(&|item, _| item.spread.max(1.0));
    let whole_c = total(&|item, count| {
        let fullest = if item.room > 1.0 { count } else { 1 };
        (map.rooms.len() - 1) as f64 * power(item, 0) + power(item, fullest)
    });
    let scale = |factor: f64, whole: f64| {
        Scale::Rate(if whole > 1e-100 { 100.0 * factor / whole } else { 0.0 })
    };
    let rule = |(item, count): (&ItemType, usize)| Rule {
        per_room: (0..=count).map(|held| power(item, held)).collect(),
        // B is weighted by the distance multiplier: the program does so, and scores must compare.
        scales: [scale(item.distance, whole_a), scale(item.distance, whole_b), scale(1.0, whole_c)],
    };
    each().map(rule).collect()
}
