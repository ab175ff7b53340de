//! What is fixed for a whole run: the map, its main path and how many items there are.

use std::ops::Range;

use foldhash::HashSet;
use isleforge_common::{InputError, Rng, Setup, Text};

use crate::layout::Layout;
use crate::map::{Map, Tile};
use crate::settings::{MAX_ITEMS, Settings};

const SHIPPED_MAP: &str = include_str!("../maps/keep.txt");

#[derive(Clone, Debug)]
pub struct Site {
    pub settings: Settings,
    pub map: Map,
    pub layout: Layout,
    /// Where each type's items stand in a genome.
    pub spans: Vec<Range<usize>>,
    /// The type of each item in a genome.
    pub kinds: Vec<usize>,
    /// The rooms that can be reached, largest first.
    pub by_size: Vec<usize>,
}

impl Site {
    pub fn new(settings: Settings, setup: &mut Setup) -> Result<Self, InputError> {
        settings.validate()?;
        let text = match &settings.map {
            Some(path) => setup.read("dungeon.map", path)?,
            None => Text::new("the built-in map", SHIPPED_MAP),
        };
        let map = Map::read(&text, &mut |warning| setup.warn(warning))?;
        let [start, exit] = [settings.start, settings.exit].map(|place| place.map(|place| place.0));
        let layout = Layout::choose(&map, start, exit, &mut Rng::new(setup.seed(), "entrance"))?;
        if let Some(warning) = layout.unreachable(&map) {
            setup.warn(format!("{}: {warning}", text.name()));
        }

        let rooms = layout.rooms();
        let counts = settings.draw_counts(rooms.len(), &mut Rng::new(setup.seed(), "item counts"));
        let (total, tiles) = (counts.iter().sum::<usize>(), layout.floor.len());
        let refuse = |cause: String| Err(InputError::key("dungeon.items", cause));
        if total > tiles {
            let room = format!("{} has {tiles} floor tiles that can be reached", text.name());
            return refuse(format!("more items than tiles: {total} items, but {room}"));
        }
        if total > MAX_ITEMS {
            return refuse(format!("{total} items are over the limit of {MAX_ITEMS}"));
        }
        let (mut spans, mut kinds) = (Vec::new(), Vec::new());
        for (kind, count) in counts.into_iter().enumerate() {
            spans.push(kinds.len()..kinds.len() + count);
            kinds.resize(kinds.len() + count, kind);
        }
        let mut by_size = rooms.to_vec();
        by_size.sort_by_key(|&room| std::cmp::Reverse(map.rooms[room].tiles.len()));
        Ok(Self { settings, map, layout, spans, kinds, by_size })
    }

    pub fn counts(&self) -> Vec<usize> {
        self.spans.iter().map(Range::len).collect()
    }

    /// The room of an item, which is always on the floor.
    pub fn room_of(&self, tile: Tile) -> usize {
        self.map.room_at(tile).unwrap_or_default()
    }

    /// The tiles of `items`, and the entrance and exit unless the items need every tile.
    pub fn occupied(&self, items: &[Tile]) -> Occupied {
        let mut tiles =
            HashSet::with_capacity_and_hasher(self.kinds.len() + 24, Default::default());
        tiles.extend(items);
        if self.kinds.len() + 2 <= self.layout.floor.len() {
            tiles.extend([self.layout.start, self.layout.exit]);
        }
        Occupied(tiles)
    }
}

/// The tiles that hold something. Its cost follows the items, not the map.
#[derive(Clone, Debug)]
pub struct Occupied(HashSet<Tile>);

impl Occupied {
    /// Takes a tile if it is free.
    pub fn claim(&mut self, tile: Tile) -> bool {
        self.0.insert(tile)
    }

    pub fn release(&mut self, tile: Tile) {
        self.0.remove(&tile);
    }

    /// Takes a random free tile of `tiles`, if there is one.
    pub fn claim_among(&mut self, tiles: &[Tile], rng: &mut Rng) -> Option<Tile> {
        if let Some(tile) = (0..4).map(|_| *rng.pick(tiles)).find(|&tile| self.claim(tile)) {
            return Some(tile);
        }
        let (before, after) = tiles.split_at(rng.below(tiles.len()));
        after.iter().chain(before).copied().find(|&tile| self.claim(tile))
    }
}
