use std::collections::BTreeSet;

use isleforge_common::{Game, Rng, Text};
use isleforge_custom::{Custom, Genome};
use serde_json::{Value, json};

use crate::{ISLAND, setup, start};

const EVERY_TYPE: &str = r##"
grammar = "road.bnf"
[genome]
fixed = { type = "integer", min = 4, max = 4 }
gravity = { type = "number", min = -2, max = 0.5 }
heights = { type = "integer", min = -1, max = 3, count = 3 }
map = { type = "grid", width = 4, height = 2, values = [".", "#"], weights = [3, 1] }
road = { type = "grammar", depth = 6, size = 12 }
theme = { type = "choice", values = ["ice", 2, true] }
"##;

fn read(game: &Custom, genome: &Genome) -> Value {
    serde_json::from_str(&game.draft(genome)).unwrap()
}

/// Every child in a line of descent.
fn lineage(game: &Custom, seed: u64, length: usize) -> Vec<Genome> {
    let rng = &mut Rng::new(seed, "lineage");
    let (mut first, mut second) = (game.random(&ISLAND, rng), game.random(&ISLAND, rng));
    let breed = |_| {
        game.crossover(&mut first, &mut second, &ISLAND, rng);
        game.mutate(&mut first, &ISLAND, rng);
        first.clone()
    };
    (0..length).map(breed).collect()
}

#[test]
fn children_stay_within_their_declaration_and_reach_all_of_it() {
    let game = start(EVERY_TYPE, setup()).unwrap();
    let mut seen: [BTreeSet<String>; 4] = Default::default();
    let children = lineage(&game, 1, 3000);
    for child in &children {
        let genome = read(&game, child);
        let list = |value: &Value| value.as_array().unwrap().clone();
        assert_eq!(genome["fixed"], 4);
        assert!((-2.0..=0.5).contains(&genome["gravity"].as_f64().unwrap()));
        assert_eq!(list(&genome["heights"]).len(), 3);
        assert_eq!(Vec::from_iter(list(&genome["map"]).iter().map(|row| list(row).len())), [4, 4]);
        seen[0].insert(genome["heights"][2].to_string());
        seen[1].insert(genome["map"][1][3].to_string());
        seen[2].extend(list(&genome["road"]).iter().map(Value::to_string));
        seen[3].insert(genome["theme"].to_string());

        let distance = game.distance(child, &children[0]);
        assert!((0.0..=1.0).contains(&distance));
        assert_eq!(distance == 0.0, *child == children[0]);
    }
    let seen = seen.map(|values| Vec::from_iter(values).join(" ").replace('"', ""));
    assert_eq!(seen, ["-1 0 1 2 3", "# .", "drop flat gap ramp", "ice 2 true"]);
}

#[test]
fn breeding_is_pinned() {
    let game = start(EVERY_TYPE, setup()).unwrap();
    let pinned = json!({
        "fixed": 4,
        "gravity": -1.31428256292663,
        "heights": [0, 1, 0],
        "map": [[".", "#", "#", "."], [".", "#", ".", "#"]],
        "road": ["gap", "gap", "ramp", "flat", "drop"],
        "theme": 2,
    });
    assert_eq!(read(&game, &lineage(&game, 2, 200)[199]), pinned);
}

#[test]
fn a_genome_of_other_genes_causes_no_panic() {
    let game = start(EVERY_TYPE, setup()).unwrap();
    let other = EVERY_TYPE.replace("width = 4", "width = 1").replace("count = 3", "count = 1");
    let rng = &mut Rng::new(3, "foreign");
    for other in [other.as_str(), ""] {
        let mut foreign = start(other, setup()).unwrap().random(&ISLAND, rng);
        assert_eq!(read(&game, &foreign), Value::Null);
        for _ in 0..100 {
            game.crossover(&mut game.random(&ISLAND, rng), &mut foreign.clone(), &ISLAND, rng);
            game.mutate(&mut foreign, &ISLAND, rng);
        }
    }
}

#[test]
fn only_rows_of_tiles_are_drawn() {
    let game = start(EVERY_TYPE, setup()).unwrap();
    let drawn = |level: &str| game.draw(&Text::new("level", level), None).unwrap();
    assert!(drawn("S.#\n<&é\n").unwrap().to_png().is_ok());
    for level in ["", "one line", "{\n}", "<a>\n</a>", &"#\n".repeat(300)] {
        assert_eq!(drawn(level), None, "{level}");
    }
}
