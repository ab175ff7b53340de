//! Birds that suit a level.

use super::extent::Extent;
use super::scenery::{Scenery, Tenant};
use crate::level::{Bird, Material};

/// The most birds that a level is given.
const MOST: usize = 12;
/// Pigs this near to one another can be taken with one bird.
const HUDDLE: f64 = 2.0;
/// What follows the birds that were chosen for a group of pigs.
const RESERVES: [Bird; 4] = [Bird::Red, Bird::Black, Bird::Yellow, Bird::Red];

/// The first pig of each group, from left to right.
fn huddles(scenery: &Scenery) -> Vec<Tenant> {
    let mut pigs: Vec<_> = scenery.pigs().copied().collect();
    pigs.sort_by_key(|pig| (pig.x, pig.floor));
    let mut leaders: Vec<Tenant> = Vec::new();
    for pig in pigs {
        if leaders.iter().all(|leader| leader.distance(&pig) > HUDDLE) {
            leaders.push(pig);
        }
    }
    leaders
}

/// The bird for a pig: one that drops an egg on it if it is hidden from the front and open to the
/// sky, and otherwise the one that is best against the material around it.
fn answer(scenery: &Scenery, pig: &Tenant) -> Bird {
    let front = Extent { left: pig.x - 3500, ..pig.extent() };
    let walls = scenery.blocks.iter().filter(|(part, _)| part.extent().overlaps(front)).count();
    let above = Extent { top: pig.y() + 9000, ..pig.extent() };
    let roofs = scenery.blocks.iter().filter(|(part, _)| part.extent().overlaps(above)).count();
    let under_rock = scenery.rocks.iter().any(|rock| rock.overlaps(above));
    if walls >= 2 && roofs <= 1 && !under_rock {
        return Bird::White;
    }
    let near = pig.extent().grown(1000, 900);
    let amount = |material: &Material| -> i32 {
        let blocks = scenery.blocks.iter().filter(|(_, it)| it == material);
        let extents = blocks.map(|(part, _)| part.extent()).filter(|it| it.overlaps(near));
        extents.map(|extent| extent.width() * extent.height() / 1000).sum()
    };
    match Material::ALL.into_iter().filter(|it| amount(it) > 0).max_by_key(amount) {
        Some(Material::Wood) => Bird::Yellow,
        Some(Material::Stone) => Bird::Black,
        Some(Material::Ice) => Bird::Blue,
        None => Bird::Red,
    }
}

/// A bird for each group of pigs and `spare` more, or fewer if that is negative. No kind comes
/// more than twice among the first.
pub fn suited(scenery: &Scenery, spare: i8) -> Vec<Bird> {
    let mut birds = Vec::new();
    for pig in huddles(scenery) {
        let bird = answer(scenery, &pig);
        let plenty = birds.iter().filter(|&&other| other == bird).count() >= 2;
        birds.push(if plenty { Bird::Red } else { bird });
    }
    let count = birds.len().saturating_add_signed(spare.into()).clamp(2, MOST);
    birds.into_iter().chain(RESERVES.into_iter().cycle()).take(count).collect()
}
