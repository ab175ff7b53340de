//! The composites that columns are stacked from.

use isleforge_common::Rng;

use super::genome::{Gene, Silhouette};
use crate::design::Yard;
use crate::design::composite::Composite;
use crate::design::extent::GAP;
use crate::design::parameters::Stock;
use crate::level::{Material, Shape};

/// The largest composite that a column takes.
pub const LARGEST: [i32; 2] = [2600, 3000];
/// How many composites are added to the single blocks at the start.
const JOINED: usize = 9;
/// The larger of two composites can be stood on end from this length.
const UPRIGHT_FROM: i32 = 900;
/// How often a gene is drawn from the open-ended pool, once that has something to give.
const FROM_POOL: f64 = 0.5;
/// How often such a composite is first joined to another.
const RECOMBINED: f64 = 0.25;

/// The single blocks in stock, and nine composites made by joining two earlier members.
pub fn starters(stock: &Stock, rng: &mut Rng) -> Vec<Composite> {
    let single = |shape| Composite::single(shape, false);
    let mut members: Vec<_> = stock.shapes().into_iter().map(single).collect();
    let wanted = members.len() + JOINED;
    // A stock of one large block may not have nine ways to be joined.
    for _ in 0..40 * JOINED {
        let first = rng.pick(&members);
        let second = if rng.chance(0.5) { first } else { rng.pick(&members) };
        let joined = join(first, second, stock, rng);
        members.extend(joined.filter(|new| members.len() < wanted && !members.contains(new)));
    }
    members
}

/// Equal composites go side by side, or apart under a lintel. Unequal ones go side by side, or
/// with the larger on end under the other. `None` if the result is too large for a column.
fn join(first: &Composite, second: &Composite, stock: &Stock, rng: &mut Rng) -> Option<Composite> {
    let (larger, smaller) =
        if first.width() >= second.width() { (first, second) } else { (second, first) };
    let lintel = Composite::single(Shape::RectBig, false);
    let spannable = stock.has(Shape::RectBig) && 2 * first.width() + GAP < lintel.width();
    let upright = larger.upended().filter(|_| first != second && larger.width() >= UPRIGHT_FROM);
    let (mut joined, stacked) = (Composite::default(), rng.chance(0.5));
    if stacked && first == second && spannable {
        joined.put_row(first, 0, 2, lintel.width() - first.width());
        joined.put(&lintel, 0);
    } else if let Some(upright) = upright.filter(|_| stacked) {
        joined = upright.under(smaller);
    } else {
        joined.put(first, 0);
        joined.put(second, (first.width() + second.width()) / 2 + GAP + 1);
    }
    Some(Composite::of(joined.parts().iter().copied())).filter(|it| it.fits(LARGEST[0], LARGEST[1]))
}

/// What an island breeds columns from.
pub struct Kit<'a> {
    pub yard: Yard<'a>,
    pub starters: &'a [Composite],
    pub silhouette: Silhouette,
}

impl Kit<'_> {
    pub fn gene(&self, rng: &mut Rng) -> Gene {
        let mut pool = Vec::new();
        if rng.chance(FROM_POOL) {
            let new =
                |it: &&Composite| it.fits(LARGEST[0], LARGEST[1]) && !self.starters.contains(it);
            pool.extend(self.yard.composites().filter(new));
        }
        let composite = if pool.is_empty() {
            rng.pick(self.starters).clone()
        } else {
            let first = *rng.pick(&pool);
            let second = if rng.chance(0.5) { *rng.pick(&pool) } else { rng.pick(self.starters) };
            let recombine = rng.chance(RECOMBINED);
            let joined = recombine.then(|| join(first, second, &self.yard.group.stock, rng));
            joined.flatten().unwrap_or_else(|| first.clone())
        };
        let material = *rng.pick(&Material::ALL);
        Gene { composite, material, shift: 0, harvested: !pool.is_empty() }
    }
}
