//! Small levels for the tests.

use isleforge_birds::level::{
    Bird, Block, GROUND, Level, Material, Pig, PigSize, Platform, Pose, RESTING_GAP, Shape,
};

/// The y at which something of this height rests on `floor`.
pub fn on(floor: f64, height: f64) -> f64 {
    floor + RESTING_GAP + height / 2.0
}

pub fn block(shape: Shape, material: Material, x: f64, y: f64, rotation: f64) -> Block {
    Block { shape, material, pose: Pose::new(x, y, rotation) }
}

pub fn pig(x: f64, floor: f64) -> Pig {
    Pig { size: PigSize::Small, pose: Pose::new(x, on(floor, 0.45), 0.0) }
}

/// A platform by its centre and size.
pub fn slab(x: f64, y: f64, width: f64, height: f64) -> Platform {
    Platform { pose: Pose::new(x, y, 0.0), scale: [width / 0.64, height / 0.64] }
}

pub fn with_pigs(xs: &[f64]) -> Level {
    Level { pigs: xs.iter().map(|&x| pig(x, GROUND)).collect(), ..Level::default() }
}

/// Adds rooms of two posts and a lintel, one on another, with a pig in the lowest.
pub fn add_tower(level: &mut Level, x: f64, storeys: usize, material: Material) {
    let mut floor = GROUND;
    level.pigs.push(pig(x, floor));
    for _ in 0..storeys {
        let posts = on(floor, 0.85);
        let lintel = on(posts + 0.425, 0.22);
        level.blocks.extend([
            block(Shape::RectSmall, material, x - 0.65, posts, 90.0),
            block(Shape::RectSmall, material, x + 0.65, posts, 90.0),
            block(Shape::RectMedium, material, x, lintel, 0.0),
        ]);
        floor = lintel + 0.11;
    }
}

/// Three towers, a crate of TNT, a pig on a platform, and one bird of each kind.
pub fn village() -> Level {
    let birds = vec![Bird::Red, Bird::Yellow, Bird::Black, Bird::White, Bird::Blue];
    let mut level = Level { birds, ..Level::default() };
    add_tower(&mut level, -1.0, 2, Material::Ice);
    add_tower(&mut level, 3.0, 3, Material::Wood);
    add_tower(&mut level, 7.0, 2, Material::Stone);
    level.tnt.push(Pose::new(5.5, on(GROUND, 0.66), 0.0));
    level.platforms.push(slab(1.0, 2.0, 2.0, 0.4));
    level.pigs.push(pig(1.0, 2.2));
    level.rounded()
}
