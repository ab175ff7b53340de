//! Open-ended composites: groups of blocks that stood are kept, and built with again.

use std::ops::RangeInclusive;

use isleforge_common::Rng;
use serde::{Deserialize, Serialize};

use super::composite::{Composite, Part};

/// How many composites an island keeps.
const CAPACITY: usize = 48;
/// How many it takes from one level, so that no single level sweeps the pool clean.
const PER_LEVEL: usize = 2;
/// How many blocks a harvested composite has.
pub const BLOCKS: RangeInclusive<usize> = 3..=40;

/// The composites that an island has harvested, least recently seen first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pool {
    composites: Vec<Composite>,
}

impl Pool {
    pub(crate) fn composites(&self) -> &[Composite] {
        &self.composites
    }

    /// Takes a few groups, of at most `width` by `height`, from blocks that were seen to stand.
    pub(crate) fn harvest(&mut self, stood: &[Part], [width, height]: [i32; 2]) {
        let key: Vec<_> = stood.iter().flat_map(|part| [part.x as u64, part.y as u64]).collect();
        let mut rng = Rng::keyed(&key, "harvest");
        let mut cuts: Vec<_> = stood.iter().map(|part| part.extent().bottom).collect();
        cuts.sort_unstable();
        cuts.dedup();
        rng.shuffle(&mut cuts);
        let found = cuts.into_iter().flat_map(|cut| groups_above(stood, cut)).filter(|group| {
            BLOCKS.contains(&group.len()) && group.fits(width, height) && group.is_sound()
        });
        for group in found.take(PER_LEVEL) {
            self.composites.retain(|known| *known != group);
            self.composites.push(group);
        }
        self.composites.drain(..self.composites.len().saturating_sub(CAPACITY));
    }
}

/// The connected groups that stand on the height `cut`.
fn groups_above(parts: &[Part], cut: i32) -> Vec<Composite> {
    let above = parts.iter().filter(|part| part.extent().bottom >= cut);
    let mut left: Vec<_> = above.map(|&part| (part, part.body())).collect();
    let mut groups = Vec::new();
    while let Some(foot) = left.iter().position(|(_, body)| body.extent.bottom == cut) {
        let mut group = vec![left.swap_remove(foot)];
        let mut visited = 0;
        while let Some(&(_, body)) = group.get(visited) {
            group.extend(left.extract_if(.., |(_, other)| {
                body.rests_on(other).or_else(|| other.rests_on(&body)).is_some()
            }));
            visited += 1;
        }
        groups.push(Composite::of(group.into_iter().map(|(part, _)| part)));
    }
    groups
}
