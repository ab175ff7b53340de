//! How levels are put together: the two encodings, and the composites that both build with.

pub mod columns;
mod composite;
mod extent;
pub mod flock;
mod likeness;
pub mod parameters;
mod pool;
pub mod pool_file;
mod reach;
mod scenery;
mod statics;
pub mod structures;

use isleforge_common::{Rng, Tier};

pub use composite::Composite;
pub use likeness::shared;
use parameters::Group;
pub use pool::Pool;
pub use scenery::Scenery;

/// What an island builds from, and to what order.
pub struct Yard<'a> {
    pub group: &'a Group,
    /// The tiers that are wanted; never empty.
    pub tiers: &'a [Tier],
    /// Composites saved by an earlier run.
    pub loaded: &'a [Composite],
    pub pool: &'a Pool,
}

impl<'a> Yard<'a> {
    /// The loaded and harvested composites that use no banned shape.
    fn composites(&self) -> impl Iterator<Item = &'a Composite> {
        let all = self.loaded.iter().chain(self.pool.composites());
        all.filter(|composite| self.group.stock.can_build(composite))
    }

    /// A number of pigs from the allowed range.
    fn pigs(&self, rng: &mut Rng) -> usize {
        let (least, most) = (*self.group.pigs.start(), *self.group.pigs.end());
        least + rng.below(most - least + 1)
    }
}
