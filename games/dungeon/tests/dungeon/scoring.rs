//! Each term against values worked out on a tiny map.

use isleforge_common::Text;
use serde_json::json;

use crate::support::{load, start};

/// 11 x 7. The main path is the top row of rooms; below, the left room is one door from it, the
/// middle room two and the right room three. So R = 6, and the farthest room is e = 3 doors from
/// the entrance.
pub const TINY: &str = "\
22222222222
21131121112
21121131112
23222222222
21131131112
21121121112
22222222222
";

const ITEMS: &str = r#"
start = [1, 1]
exit = [9, 1]
group = 2
items = [
  { name = "berry", min = 3, distance = 1, spread = 0.5, room = 4 },
  { name = "blade", min = 2, distance = 2, spread = 10, room = 0.5 },
]
"#;

fn terms(keys: &str, items: &[(&str, i64, i64)]) -> [f64; 3] {
    let items: Vec<_> =
        items.iter().map(|(name, x, y)| json!({"type": name, "x": x, "y": y})).collect();
    let level = Text::new("level.json", &json!({ "items": items }).to_string());
    let fields = start(Some(TINY), keys, 1).check(&level, false).unwrap().fields;
    let terms =
        ["distance", "spread", "grouping"].map(|name| fields["terms"][name].as_f64().unwrap());
    assert_eq!(fields["score"], terms.iter().sum::<f64>());
    terms
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
}

const PLACED: [(&str, i64, i64); 5] =
    [("berry", 7, 4), ("blade", 2, 2), ("berry", 7, 5), ("berry", 1, 4), ("blade", 4, 5)];

#[test]
fn classic_terms_follow_the_published_formulas() {
    let [a, b, c] = terms(&format!("scoring = 'classic'\n{ITEMS}"), &PLACED);
    // Berries are 3, 3 and 1 doors from the path; blades 0 and 2.
    assert_near(a, 100.0 * (7.0 + 2.0 * 2.0) / (3.0 * (3.0 + 2.0 * 2.0)));
    // Berries: x = 7, 7, 1 and y = 4, 5, 4. Blades: x = 2, 4 and y = 2, 5.
    let (berries, blades) = (8f64.sqrt() + (2f64 / 9.0).sqrt(), 1.0 + 1.5);
    assert_near(b, 100.0 * (berries + 2.0 * blades) / ((5.0 + 3.0) * (1.0 + 10.0)));
    // One room holds two berries; every other room counts 1 for each type.
    assert_near(c, 100.0 * ((4.0 + 5.0) + 6.0) / ((5.0 + 16.0) + 6.0));
}

#[test]
fn classic_grouping_is_full_at_the_needle_and_falls_when_scatterers_meet() {
    let keys = format!("scoring = 'classic'\n{ITEMS}");
    let mut items =
        [("berry", 7, 4), ("berry", 8, 4), ("berry", 9, 4), ("blade", 1, 4), ("blade", 4, 4)];
    assert_near(terms(&keys, &items)[2], 100.0);
    items[4] = ("blade", 2, 4);
    assert_near(terms(&keys, &items)[2], 100.0 * (21.0 + 5.5) / 27.0);
}

#[test]
fn balanced_terms_are_scaled_between_worst_and_best() {
    let [distance, spread, grouping] = terms(ITEMS, &PLACED);
    let third = 100.0 / 3.0;
    // An item is worth the root of its doors; at best, all are 3 doors away.
    let [two, three] = [2.0, 3.0].map(f64::sqrt);
    let (berries, blades) = ((2.0 * three + 1.0) / (3.0 * three), two / (2.0 * three));
    assert_near(distance, third * (berries + 2.0 * blades) / 3.0);
    // Three berries in a row have deviation sqrt(2/3); at (1, 1), (9, 5), (9, 1) they have
    // sqrt(128/9) + sqrt(32/9). Two blades range from neighbours to opposite corners.
    let (worst, best) = ((2f64 / 3.0).sqrt(), (128f64 / 9.0).sqrt() + (32f64 / 9.0).sqrt());
    let berries = (8f64.sqrt() + (2f64 / 9.0).sqrt() - worst) / (best - worst);
    let eased = |share: f64| 1.0 - (1.0 - share).powi(2);
    assert_near(spread, third * (0.5 * eased(berries) + 10.0 * eased(2.0 / 5.5)) / 10.5);
    assert_near(grouping, third);
}

#[test]
fn balanced_groups_are_capped() {
    let crowded =
        [("berry", 7, 4), ("berry", 8, 4), ("berry", 9, 4), ("blade", 1, 4), ("blade", 4, 4)];
    // Only the blades score, with weight ln 2 against the berries' ln 4.
    assert_near(terms(ITEMS, &crowded)[2], 100.0 / 9.0);
}

#[test]
fn classic_survives_powers_beyond_floating_point() {
    let map = format!("{}\n", "1".repeat(40)).repeat(40);
    let config =
        "[dungeon]\nscoring = 'classic'\nitems = [{ name = 'coin', min = 1000, room = 4 }]";
    let game = load(Some(&map), config, 1).unwrap().game;
    let search = crate::support::search(&game, "stop.generations = 1\nexport.count = 1", 1);
    assert_near(search.exports()[0].individual.measures.values[2], 100.0);
}
