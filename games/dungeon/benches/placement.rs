//! How often the needle is found, and how the cost of a search grows with the job.

#[path = "../tests/dungeon/support.rs"]
mod support;

use std::time::Instant;

use support::{Maze, search, start};

/// Two-tile doors throughout.
fn needle() {
    let maze = |rooms, room| Some(Maze::new(rooms, room).digits(1));
    let maps = [
        ("built-in", None),
        ("56 rooms", maze([8, 7], [4, 4])),
        ("108 rooms", maze([12, 9], [5, 3])),
    ];
    for (name, map) in maps {
        let found = |moves: &str| {
            let hits = (0..10).filter(|&seed| {
                let game =
                    start(map.as_deref(), &format!("scoring = 'classic'\nmoves = '{moves}'"), seed);
                let exports =
                    search(&game, "stop.generations = 40\nexport.count = 1", seed).exports();
                exports[0].individual.measures.values[2] > 99.0
            });
            hits.count()
        };
        let (groups, single) = (found("groups"), found("single"));
        println!(
            "needle in 40 generations, {name}: {groups} of 10 seeds; {single} with single moves"
        );
    }
}

fn growth() {
    let mut smallest = None;
    for rooms in [[12, 10], [25, 20], [50, 40], [100, 80]] {
        let (map, count) = (Maze::new(rooms, [8, 10]).digits(1), rooms[0] * rooms[1]);
        let keys = format!(
            "items = [{{ name = 'coin', min = {0}, room = 4 }}, {{ name = 'knife', min = {0}, room = 0.5 }}]",
            count / 4
        );
        let began = Instant::now();
        let search = search(&start(Some(&map), &keys, 1), "stop.generations = 40", 1);
        let each = began.elapsed().as_secs_f64() * 1e6 / search.evaluations() as f64;
        let ratio = each / count as f64 / *smallest.get_or_insert(each / count as f64);
        let items = count / 2;
        println!(
            "{count} rooms, {items} items: {each:.0} us an evaluation; per room, {ratio:.2} x the smallest"
        );
    }
}

fn main() {
    needle();
    growth();
}
