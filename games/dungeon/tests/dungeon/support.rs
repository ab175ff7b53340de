//! Starting a game on a map held in memory, making maps, and running a search.

use std::sync::Arc;

use isleforge_common::config::{Layers, decode, merge};
use isleforge_common::erased::{AnyGame, Kind, Loaded};
use isleforge_common::{InputError, Rng, Setup, Text};
use isleforge_dungeon::Dungeon;
use isleforge_evolution::{Plan, Search};

/// Starts the game from a configuration, with `map` served as a worker would get it.
pub fn load(map: Option<&str>, config: &str, seed: u64) -> Result<Loaded, InputError> {
    let mut layers = Layers::parse(Text::new("test.toml", config))?;
    let mut setup = Setup::new(seed);
    if let Some(map) = map {
        layers.assign("dungeon.map=map.txt")?;
        setup = setup.with_copies([("dungeon.map".into(), map.into())].into());
    }
    Kind::of::<Dungeon>().load(&layers, setup)
}

/// Starts the game from the keys of its own table.
pub fn start(map: Option<&str>, keys: &str, seed: u64) -> Arc<dyn AnyGame> {
    load(map, &format!("[dungeon]\n{keys}"), seed).unwrap().game
}

/// Runs the game's default search, with `changes` on top, to its end.
pub fn search(game: &Arc<dyn AnyGame>, changes: &str, seed: u64) -> Search {
    let mut plan: toml::Table = game.defaults().parse().unwrap();
    merge(&mut plan, changes.parse().unwrap());
    plan.retain(|key, _| !["game", "dungeon"].contains(&key));
    let plan: Plan = decode("", &plan).unwrap();
    plan.validate().unwrap();
    let mut search = Search::new(game.clone(), plan, seed);
    while !search.is_finished() {
        for ticket in search.ask() {
            if let Some(task) = search.task(ticket) {
                search.tell(ticket, task.perform(&**game));
            }
        }
    }
    search
}

/// A map of rooms in rows and columns, joined by a random tree of doors and then some more.
#[derive(Clone, Copy, Debug)]
pub struct Maze {
    pub rooms: [usize; 2],
    /// The floor of a room.
    pub room: [usize; 2],
    /// The thickness of a wall, and so the length of a door.
    pub wall: usize,
    /// The chance that a wall outside the tree has a door.
    pub loops: f64,
    /// The chance that a door is two tiles wide.
    pub wide: f64,
}

impl Maze {
    pub fn new(rooms: [usize; 2], room: [usize; 2]) -> Self {
        Self { rooms, room, wall: 2, loops: 0.1, wide: 0.0 }
    }

    pub fn digits(self, seed: u64) -> String {
        let (Self { rooms: [columns, rows], room, wall, .. }, rng) =
            (self, &mut Rng::new(seed, "maze"));
        let size = [0, 1].map(|axis| self.rooms[axis] * (room[axis] + wall) + 2 - wall);
        let mut tiles = vec![vec!['2'; size[0]]; size[1]];
        let mut paint = |at: [usize; 2], size: [usize; 2], digit| {
            tiles[at[1]..][..size[1]]
                .iter_mut()
                .for_each(|row| row[at[0]..][..size[0]].fill(digit));
        };
        let corner =
            |at: usize| [1 + at % columns * (room[0] + wall), 1 + at / columns * (room[1] + wall)];
        let mut walls = Vec::new();
        for at in 0..columns * rows {
            paint(corner(at), room, '1');
            walls.extend((at % columns + 1 < columns).then_some((at, at + 1, 0)));
            walls.extend((at / columns + 1 < rows).then_some((at, at + columns, 1)));
        }
        rng.shuffle(&mut walls);
        let mut parts: Vec<usize> = (0..columns * rows).collect();
        for (from, to, axis) in walls {
            let (kept, merged) = (parts[from], parts[to]);
            if kept != merged || rng.chance(self.loops) {
                parts.iter_mut().filter(|part| **part == merged).for_each(|part| *part = kept);
                let (mut at, mut door) = (corner(from), [wall; 2]);
                door[1 - axis] = room[1 - axis].min(1 + usize::from(rng.chance(self.wide)));
                at[axis] += room[axis];
                at[1 - axis] += rng.below(room[1 - axis] + 1 - door[1 - axis]);
                paint(at, door, '3');
            }
        }
        tiles.into_iter().flat_map(|row| row.into_iter().chain(['\n'])).collect()
    }
}
