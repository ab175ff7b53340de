//! The genome, and how it is bred. No operator ever leaves two items on a tile.

use isleforge_common::Rng;
use serde::{Deserialize, Serialize};

use crate::map::Tile;
use crate::settings::{Moves, Scoring};
use crate::site::{Occupied, Site};

/// The published crossover's number of cuts.
const CUTS: usize = 10;
/// The chance that a mutation also deals new locks, keys and patrols.
const REDEAL: f64 = 0.15;
/// One mutation makes up to one more move for this many items.
const ITEMS_PER_MOVE: usize = 40;

/// Where the items are, and how the rest is dealt around them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Genome {
    /// Each type's tiles in turn.
    pub(crate) items: Vec<Tile>,
    /// Seeds the choice of locks, keys and patrols.
    pub(crate) deal: u32,
}

impl Genome {
    pub(crate) fn random(site: &Site, rng: &mut Rng) -> Self {
        let mut occupied = site.occupied(&[]);
        let items = site.kinds.iter().filter_map(|_| occupied.claim_among(&site.layout.floor, rng));
        Self { items: items.collect(), deal: rng.bits() as u32 }
    }

    /// Whether it could have been bred on this site.
    pub(crate) fn fits(&self, site: &Site) -> bool {
        self.items.len() == site.kinds.len()
            && self.items.iter().all(|&tile| site.layout.room_at(&site.map, tile).is_some())
    }

    pub(crate) fn cross(&mut self, other: &mut Self, site: &Site, rng: &mut Rng) {
        let (first, second) = (&mut self.items, &mut other.items);
        let mut swap =
            |from: usize, to: usize| first[from..to].swap_with_slice(&mut second[from..to]);
        match site.settings.moves {
            Moves::Single => {
                let mut cuts = [(); CUTS].map(|()| rng.below(site.kinds.len() + 1));
                cuts.sort_unstable();
                cuts.chunks(2).for_each(|pair| swap(pair[0], pair[1]));
            }
            // Types are scored apart, so a type's arrangement is worth passing on whole.
            Moves::Groups => {
                for span in &site.spans {
                    let cut = span.len() > ITEMS_PER_MOVE || rng.chance(0.2);
                    let kept = if cut { rng.below(span.len()) } else { span.len() * rng.below(2) };
                    swap(span.start + kept, span.end);
                }
            }
        }
        self.separate(site, rng);
        other.separate(site, rng);
    }

    /// Moves each item that shares a tile, within its room if it can.
    fn separate(&mut self, site: &Site, rng: &mut Rng) {
        let mut occupied = site.occupied(&[]);
        let clashing: Vec<_> =
            self.items.iter_mut().filter(|tile| !occupied.claim(**tile)).collect();
        for tile in clashing {
            let nearby = occupied.claim_among(&site.map.rooms[site.room_of(*tile)].tiles, rng);
            *tile =
                nearby.or_else(|| occupied.claim_among(&site.layout.floor, rng)).unwrap_or(*tile);
        }
    }

    pub(crate) fn mutate(&mut self, site: &Site, rng: &mut Rng) {
        let count = self.items.len();
        if rng.chance(REDEAL) || count == 0 {
            self.deal = rng.bits() as u32;
        }
        if count == 0 {
            return;
        }
        let mut mover =
            Mover { site, occupied: site.occupied(&self.items), items: &mut self.items, rng };
        match site.settings.moves {
            Moves::Single => {
                let item = mover.rng.below(count);
                mover.put(item, &site.layout.floor);
            }
            Moves::Groups => {
                let most = mover.rng.below(count / ITEMS_PER_MOVE + 1);
                (0..=mover.rng.below(most + 1)).for_each(|_| mover.any_move());
            }
        }
    }

    /// The share of items on different tiles, with the deal counted as one more.
    pub(crate) fn distance(&self, other: &Self) -> f64 {
        let moved = self.items.iter().zip(&other.items).filter(|(a, b)| a != b).count();
        (moved + usize::from(self.deal != other.deal)) as f64 / (self.items.len() + 1) as f64
    }

    /// A hash, from 0 to 1, of which rooms hold which types. As a niche it keeps runners-up, so that
    /// export has other arrangements to choose from when every island has found the same best.
    pub(crate) fn arrangement(&self, site: &Site) -> f64 {
        let hash = |(&tile, &kind): (&Tile, &usize)| {
            let mixed = ((site.room_of(tile) as u64) << 8 | kind as u64)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (mixed ^ mixed >> 32) & 0xffff
        };
        (self.items.iter().zip(&site.kinds).map(hash).sum::<u64>() & 0xffff) as f64 / 65536.0
    }

    /// How many items would have to change rooms for both to fill every room alike.
    pub(crate) fn rehoused(&self, other: &Self, site: &Site) -> usize {
        let mut surplus = vec![0i32; site.map.rooms.len()];
        let mut moved = 0;
        for span in &site.spans {
            let [ours, theirs] = [self, other].map(|genome| &genome.items[span.clone()]);
            ours.iter().for_each(|&tile| surplus[site.room_of(tile)] += 1);
            theirs.iter().for_each(|&tile| surplus[site.room_of(tile)] -= 1);
            for &tile in ours.iter().chain(theirs) {
                moved += std::mem::take(&mut surplus[site.room_of(tile)]).max(0) as usize;
            }
        }
        moved
    }
}

/// Moves items to free tiles.
struct Mover<'a> {
    site: &'a Site,
    items: &'a mut [Tile],
    occupied: Occupied,
    rng: &'a mut Rng,
}

impl Mover<'_> {
    fn any_move(&mut self) {
        let site = self.site;
        // Half the time by type, so that a lone treasure is not lost among a thousand coins.
        let mut item = self.rng.below(self.items.len());
        let span = self.rng.pick(&site.spans);
        if !span.is_empty() && self.rng.chance(0.5) {
            item = span.start + self.rng.below(span.len());
        }
        let (kind, room) = (site.kinds[item], self.room(item));
        let gathers = site.settings.items[kind].room > 1.0;
        match self.rng.below(if gathers { 16 } else { 10 }) {
            0..=1 => self.step(item),
            2..=3 => self.put_in(item, room),
            4..=5 => {
                let next = self.next_room(room);
                self.put_in(item, next);
            }
            6..=8 => {
                let far = self.far_room(1);
                self.put_in(item, far);
            }
            9 => {
                let other = self.rng.below(self.items.len());
                self.items.swap(item, other);
            }
            10..=11 => {
                let span = &site.spans[kind];
                let mate = span.start + self.rng.below(span.len());
                self.put_in(item, self.room(mate));
            }
            12..=14 => self.shift_group(kind, room),
            _ => self.gather(item),
        }
    }

    fn room(&self, item: usize) -> usize {
        self.site.room_of(self.items[item])
    }

    /// Leaves the item where it is if none of `tiles` is free.
    fn put(&mut self, item: usize, tiles: &[Tile]) {
        if let Some(tile) = self.occupied.claim_among(tiles, self.rng) {
            self.occupied.release(std::mem::replace(&mut self.items[item], tile));
        }
    }

    fn put_in(&mut self, item: usize, room: usize) {
        self.put(item, &self.site.map.rooms[room].tiles);
    }

    /// A short move, which may pass through a wall.
    fn step(&mut self, item: usize) {
        let Site { map, layout, .. } = self.site;
        let reach = 1 << self.rng.below(4);
        let by = [(); 2].map(|()| self.rng.int(-reach, reach).into());
        match map.offset(self.items[item], by).filter(|&tile| layout.room_at(map, tile).is_some()) {
            Some(tile) => self.put(item, &[tile]),
            None => self.put_in(item, self.room(item)),
        }
    }

    fn next_room(&mut self, room: usize) -> usize {
        let map = &self.site.map;
        match &map.rooms[room].links[..] {
            [] => room,
            doors => {
                let rooms = &map.doors[*self.rng.pick(doors)].links;
                let at = self.rng.below(rooms.len());
                if rooms[at] == room { rooms[(at + 1) % rooms.len()] } else { rooms[at] }
            }
        }
    }

    /// A room of at least `size` tiles, or else the largest; more often one far from the path.
    fn far_room(&mut self, size: usize) -> usize {
        let Site { map, layout, by_size, .. } = self.site;
        let roomy = by_size.partition_point(|&room| map.rooms[room].tiles.len() >= size).max(1);
        let draws = 1 << self.rng.below(4);
        let rooms = (0..draws).map(|_| by_size[self.rng.below(roomy)]);
        rooms.max_by_key(|&room| layout.distance(room)).unwrap_or(by_size[0])
    }

    /// Moves all of a type from one room to another. One at a time, each step would be a loss.
    fn shift_group(&mut self, kind: usize, room: usize) {
        let span = self.site.spans[kind].clone();
        let group: Vec<usize> = span.filter(|&item| self.room(item) == room).collect();
        let to =
            if self.rng.chance(0.3) { self.next_room(room) } else { self.far_room(group.len()) };
        group.into_iter().for_each(|item| self.put_in(item, to));
    }

    /// Forms a full group in a new room, from `item` and those of its type that stand most alone.
    fn gather(&mut self, item: usize) {
        let settings = &self.site.settings;
        let span = self.site.spans[self.site.kinds[item]].clone();
        let size = match settings.scoring {
            Scoring::Balanced => settings.group.min(span.len()),
            Scoring::Classic => span.len(),
        };
        let mut held = vec![0u32; self.site.map.rooms.len()];
        span.clone().for_each(|mate| held[self.room(mate)] += 1);
        let mut mates: Vec<usize> = (item..span.end).chain(span.start..item).collect();
        mates[1..].sort_by_key(|&mate| held[self.room(mate)]);
        let to = self.far_room(size);
        mates[..size].iter().for_each(|&mate| self.put_in(mate, to));
    }
}
