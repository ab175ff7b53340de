//! What the search finds.

use std::collections::BTreeSet;

use isleforge_common::erased::{Site, Variation};
use isleforge_common::{Rng, Text};
use serde_json::Value;

use crate::support::{Maze, load, search, start};

/// The default search, cut short: its best never falls, and only the needle scores this much.
#[test]
fn classic_scoring_finds_the_needle() {
    let maps = [
        None,
        Some(Maze::new([8, 7], [4, 4]).digits(1)),
        Some(Maze::new([12, 9], [5, 3]).digits(2)),
    ];
    for map in &maps {
        for seed in 0..10 {
            let game = start(map.as_deref(), "scoring = 'classic'", seed);
            let exports = search(&game, "stop.generations = 10\nexport.count = 1", seed).exports();
            let grouping = exports[0].individual.measures.values[2];
            assert!(grouping > 99.0, "seed {seed}: C = {grouping}");
        }
    }
}

#[test]
fn valuables_leave_the_path_gatherers_group_and_scatterers_do_not() {
    let maze = Maze::new([8, 7], [4, 4]);
    let game = start(Some(&maze.digits(3)), "", 3);
    let exports = search(&game, "stop.generations = 200", 3).exports();
    assert_eq!(exports.len(), 10);
    let best =
        exports.iter().max_by(|a, b| a.individual.merit.total_cmp(&b.individual.merit)).unwrap();
    let level: Value = serde_json::from_str(&best.proof.level).unwrap();
    let rooms = |name: &str| {
        let items = level["items"].as_array().unwrap().iter().filter(|item| item["type"] == name);
        let room = |item: &Value| ["x", "y"].map(|axis| item[axis].as_i64().unwrap() / 6);
        items.map(room).collect::<BTreeSet<_>>().len()
    };
    assert_eq!(["aubergine", "knife", "shield"].map(rooms), [3, 10, 5]);
    // The lotus holds 20/28 of the distance term's third, so this needs it far from the path.
    assert!(best.individual.measures.values[0] > 25.0);
    let fields = game.check(&Text::new("best.json", &best.proof.level), false).unwrap().fields;
    assert!((fields["score"].as_f64().unwrap() - best.individual.merit).abs() < 1e-9);
}

#[test]
fn pareto_mode_exports_levels_that_do_not_dominate_each_other() {
    let game = start(None, "pareto = true", 1);
    let exports = search(&game, "stop.generations = 40", 1).exports();
    assert!(exports.len() >= 5);
    let terms: Vec<_> =
        exports.iter().map(|export| &export.individual.measures.values[..3]).collect();
    for (first, second) in terms.iter().flat_map(|a| terms.iter().map(move |b| (a, b))) {
        assert!(first == second || first.iter().zip(*second).any(|(a, b)| a < b));
    }
}

#[test]
fn the_seed_fixes_the_levels() {
    let digest = |seed| search(&start(None, "", seed), "stop.generations = 5", seed).digest();
    assert_eq!(digest(1), digest(1));
    assert_ne!(digest(1), digest(2));
}

/// If these figures change, so must `Game::REVISION`.
#[test]
fn breeding_and_measuring_are_pinned() {
    let (game, rng) = (start(None, "", 1), &mut Rng::new(1, "test"));
    let (site, variation) =
        (Site { brief: 0, pool: &[] }, Variation { crossover: 0.5, mutation: 1.0 });
    let mut pair = game.random(site, 2, rng);
    for _ in 0..100 {
        pair = game.breed(site, &[&pair[0], &pair[1]], variation, &mut |_| true, rng);
    }
    assert_eq!(
        game.measure(&pair[0]).unwrap().values,
        [23.225435074232724, 25.46171004344456, 18.174843576116803, 33.0, 15.0]
    );
}

#[test]
fn bad_settings_are_refused_by_key() {
    for (keys, expected) in [
        ("locks = 9", "test.toml:2: dungeon.locks: must be from 0 to 8"),
        ("chance = nan", "dungeon.chance"),
        ("health = 0", "dungeon.health"),
        ("start = [0, 0]", "dungeon.start: [0, 0] is void, not floor"),
        ("exit = [-1, 900]", "dungeon.exit: [-1, 900] is outside the 66 x 48 map"),
        ("start = [1, 2, 3]", "two numbers"),
        ("items = []", "needs from 1 to 200 types"),
        ("items = [{ min = 2 }]", "needs a name"),
        ("items = [{ name = 'a', min = 3, max = 2 }]", "dungeon.items[0].max"),
        ("items = [{ name = 'a', room = -1 }]", "dungeon.items[0].room"),
        ("items = [{ name = 'a', colour = 'red' }]", "dungeon.items[0].colour"),
        ("items = [{ name = 'a', sprad = 1 }]", "did you mean `spread`?"),
        ("items = [{ name = 'a' }, { name = 'A' }]", "`A` is given twice"),
    ] {
        let error = load(None, &format!("[dungeon]\n{keys}"), 1).err().unwrap().to_string();
        assert!(error.contains(expected), "{keys}: {error}");
    }
}
