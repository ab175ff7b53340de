//! A level in play: its bodies, the damage they take, and whether it stands.

use std::sync::Arc;

use rapier2d::math::{Pose as Place, Vector};

use super::engine::{self, Engine, Spawn, Touch, Wall};
use super::shoot::Turn;
use super::{Blast, FALLEN, Kind, SETTLE_STEPS};
use crate::level::{Bird, Bounds, Level, Point, Pose, Rules};

/// A black bird that is not tapped explodes this many steps after its first contact.
const FUSE: u32 = 30;
/// The most steps that a world is given to find its rest in another engine.
const MIRROR_STEPS: u32 = 40;

/// The game's rules on top of an engine. See [`World`](super::World).
#[derive(Clone)]
pub struct Simulation<E> {
    pub(super) engine: E,
    pub(super) things: Vec<Thing>,
    pub(super) turn: Option<Turn>,
    stage: Arc<Stage>,
    clock: u32,
    work: u64,
    pigs: usize,
    broken: usize,
    disturbed: bool,
    blasts: Vec<(Point, Blast)>,
    begun: Vec<Touch>,
    awake: Vec<usize>,
}

/// What no shot changes.
struct Stage {
    rules: Rules,
    rest: Point,
    edge: f32,
    walls: Vec<Wall>,
    /// Blocks, then pigs, then TNT, as the file places them.
    placed: Vec<Spawn>,
}

#[derive(Clone, Copy)]
pub(super) struct Thing {
    pub kind: Kind,
    pub alive: bool,
    life: f32,
    pub first_contact: Option<u32>,
}

/// A body at one instant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Body {
    /// Counts the level's blocks, then its pigs, then its TNT, each in file order, and then the
    /// birds and eggs as they appear.
    pub id: usize,
    pub kind: Kind,
    pub pose: Pose,
    /// The share of its life that is left.
    pub health: f64,
    /// Whether it has touched anything. A bird's free flight ends when it does.
    pub touched: bool,
}

/// What became of one of a level's objects.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fate {
    pub alive: bool,
    /// Where it is, or where it was destroyed.
    pub pose: Pose,
    /// The distance from where the file put it.
    pub moved: f64,
    /// Degrees from how the file turned it, from 0 to 180.
    pub turned: f64,
}

/// What became of a level's objects, each list in file order.
#[derive(Clone, Debug, PartialEq)]
pub struct Settling {
    /// Nothing has broken, and nothing has moved by [`FALLEN`] or more.
    pub stands: bool,
    pub blocks: Vec<Fate>,
    pub pigs: Vec<Fate>,
    pub tnt: Vec<Fate>,
}

impl<E: Engine> Simulation<E> {
    /// A level as it is loaded, before any time has passed. Its numbers must be finite.
    pub fn new(level: &Level, rules: Rules) -> Self {
        let blocks = level.blocks.iter().map(|it| (Kind::Block(it.shape, it.material), it.pose));
        let pigs = level.pigs.iter().map(|pig| (Kind::Pig(pig.size), pig.pose));
        let tnt = level.tnt.iter().map(|&pose| (Kind::Tnt, pose));
        let spawn = |(kind, pose)| Spawn { kind, pose: engine::pose(pose) };
        let placed: Vec<_> = blocks.chain(pigs).chain(tnt).map(spawn).collect();
        let (rest, edge, walls) = (level.sling_rest(), level.half_width() as f32, Wall::all(level));
        let stage = Arc::new(Stage { rules, rest, edge, walls, placed });
        Self::start(E::new(&stage.walls, &stage.placed), stage)
    }

    fn start(engine: E, stage: Arc<Stage>) -> Self {
        Self {
            engine,
            things: stage.placed.iter().map(|body| Thing::new(body.kind, stage.rules)).collect(),
            pigs: stage.placed.iter().filter(|body| body.kind.is_pig()).count(),
            stage,
            turn: None,
            clock: 0,
            broken: 0,
            work: 0,

            disturbed: false,
            blasts: Vec::new(),
            begun: Vec::new(),
            awake: Vec::new(),
        }
    }

    /// The same level as it is loaded, in another engine.
    pub(crate) fn reloaded<Other: Engine>(&self) -> Simulation<Other> {
        Simulation::start(Other::new(&self.stage.walls, &self.stage.placed), self.stage.clone())
    }

    /// What is left of the level, with its damage, at rest in another engine.
    pub(crate) fn mirrored<Other: Engine>(&self) -> Simulation<Other> {
        // The dead keep their numbers, and wait for their removal where they disturb nothing.
        let aside = |id| Place::from_translation(Vector::new(3.0 * id as f32, -2000.0));
        let spawn = |(id, thing): (usize, &Thing)| Spawn {
            kind: thing.kind,
            pose: if thing.alive { self.engine.pose(id) } else { aside(id) },
        };
        let placed = &self.things[..self.stage.placed.len()];
        let bodies: Vec<_> = placed.iter().enumerate().map(spawn).collect();
        let mut mirror =
            Simulation::start(Other::new(&self.stage.walls, &bodies), self.stage.clone());
        (0..placed.len()).filter(|&id| !placed[id].alive).for_each(|id| mirror.remove(id));
        // Rebuilding the world must not kill what the original spared.
        mirror.things.iter_mut().for_each(|thing| thing.life = f32::INFINITY);
        mirror.settle_until(|world| world.clock >= MIRROR_STEPS);
        mirror.things.iter_mut().zip(placed).for_each(|(thing, source)| thing.life = source.life);
        mirror
    }

    /// A level once it has come to rest, whether or not it stands.
    pub fn settled(level: &Level, rules: Rules) -> Self {
        let mut world = Self::new(level, rules);
        world.settle_watched(|_| {});
        world
    }

    /// A level once it has come to rest, or `None` as soon as anything in it breaks or falls.
    pub fn standing(level: &Level, rules: Rules) -> Option<Self> {
        let mut world = Self::new(level, rules);
        world.settle_until(|world| world.disturbed);
        world.stands().then_some(world)
    }

    /// Leaves the level alone until it rests, and shows `watch` every step.
    pub fn settle_watched(&mut self, mut watch: impl FnMut(&Self)) {
        self.settle_until(|world| {
            watch(world);
            false
        });
    }

    pub(super) fn settle_until(&mut self, mut stop: impl FnMut(&Self) -> bool) {
        for _ in 0..SETTLE_STEPS {
            let moving = self.step_after(|_| {});
            if stop(self) || !moving {
                break;
            }
        }
    }

    /// Whether nothing has broken or fallen so far.
    pub fn stands(&self) -> bool {
        !self.disturbed
    }

    /// What has become of each object so far.
    pub fn settling(&self) -> Settling {
        let mut all = Settling { stands: self.stands(), blocks: vec![], pigs: vec![], tnt: vec![] };
        for (id, start) in self.stage.placed.iter().enumerate() {
            let now = self.engine.pose(id);
            let list = match start.kind {
                Kind::Block(..) => &mut all.blocks,
                Kind::Pig(_) => &mut all.pigs,
                _ => &mut all.tnt,
            };
            list.push(Fate {
                alive: self.things[id].alive,
                pose: engine::level_pose(now),
                moved: now.translation.distance(start.pose.translation).into(),
                turned: engine::level_pose(start.pose.inv_mul(&now)).rotation.abs(),
            });
        }
        all
    }

    /// Every body that is still in the world, by rising `id`.
    pub fn bodies(&self) -> impl Iterator<Item = Body> + '_ {
        self.living().map(|(id, thing)| Body {
            id,
            kind: thing.kind,
            pose: engine::level_pose(self.engine.pose(id)),
            health: (thing.life / thing.kind.life(self.rules())).min(1.0).into(),
            touched: thing.first_contact.is_some(),
        })
    }

    /// The explosions of the last step, and their centres.
    pub fn blasts(&self) -> &[(Point, Blast)] {
        &self.blasts
    }

    pub fn pigs_left(&self) -> usize {
        self.pigs
    }

    /// Whether the level had pigs and they are all dead.
    pub fn won(&self) -> bool {
        self.pigs == 0 && self.stage.placed.iter().any(|body| body.kind.is_pig())
    }

    pub fn rules(&self) -> Rules {
        self.stage.rules
    }

    /// Where a bird sits in the sling.
    pub fn sling_rest(&self) -> Point {
        self.stage.rest
    }

    /// The steps taken since the level was loaded.
    pub fn steps(&self) -> u32 {
        self.clock
    }

    /// The cost so far: each step counts once, and once more for every body that was awake in it.
    pub fn work(&self) -> u64 {
        self.work
    }

    pub(crate) fn walls(&self) -> &[Wall] {
        &self.stage.walls
    }

    /// The number, kind and place of every body that is still in the world.
    pub(crate) fn places(&self) -> impl Iterator<Item = (usize, Kind, Place)> + '_ {
        self.living().map(|(id, thing)| (id, thing.kind, self.engine.pose(id)))
    }

    /// Multiplies the life that pigs and TNT have left.
    pub(crate) fn toughen(&mut self, factor: f32) {
        let targets = self.things.iter_mut().filter(|it| it.kind.is_pig() || it.kind == Kind::Tnt);
        targets.for_each(|thing| thing.life *= factor);
    }

    /// How many of the level's objects have been destroyed.
    pub(super) fn broken(&self) -> usize {
        self.broken
    }

    pub(super) fn moves_faster_than(&self, speed: f32) -> bool {
        self.awake.iter().any(|&id| self.engine.velocity(id).length_squared() > speed * speed)
    }

    fn living(&self) -> impl Iterator<Item = (usize, &Thing)> {
        self.things.iter().enumerate().filter(|(_, thing)| thing.alive)
    }

    pub(super) fn throw(&mut self, kind: Kind, from: Vector, velocity: Vector) -> usize {
        self.engine.throw(Spawn { kind, pose: Place::from_translation(from) }, velocity);
        self.things.push(Thing::new(kind, self.rules()));
        self.things.len() - 1
    }

    /// Advances one step, which begins with the player's `input`. False once all is at rest.
    pub(super) fn step_after(&mut self, input: impl FnOnce(&mut Self)) -> bool {
        self.blasts.clear();
        input(self);
        self.clock += 1;
        self.begun.clear();
        self.engine.step(&mut self.begun);
        self.awake.clear();
        self.engine.awake(&mut self.awake);
        self.work += 1 + self.awake.len() as u64;

        let mut spent = Vec::new();
        for at in 0..self.begun.len() {
            let Touch { bodies: [a, b], speed } = self.begun[at];
            for (victim, striker) in [(a, b), (b, a)] {
                spent.extend(victim.filter(|&victim| self.strike(victim, striker, speed)));
            }
        }
        for &id in &self.awake {
            let at = self.engine.pose(id).translation;
            if let Some(start) = self.stage.placed.get(id) {
                let moved = at.distance_squared(start.pose.translation);
                self.disturbed |= moved >= (FALLEN * FALLEN) as f32;
            }
            if at.x.abs() > self.stage.edge && self.has_left(id) {
                spent.push(id);
            }
        }
        let mut fuse_lit = false;
        for (id, thing) in self.things.iter().enumerate().skip(self.stage.placed.len()) {
            if let (true, Kind::Bird(Bird::Black), Some(lit)) =
                (thing.alive, thing.kind, thing.first_contact)
            {
                fuse_lit = true;
                spent.extend((self.clock - lit >= FUSE).then_some(id));
            }
        }
        let moving = fuse_lit || !self.awake.is_empty() || !spent.is_empty();
        self.destroy(spent);
        moving
    }

    /// Deals the damage of a new contact. True if that is the end of the victim.
    fn strike(&mut self, victim: usize, striker: Option<usize>, speed: f32) -> bool {
        let kind = self.things[victim].kind;
        let strength = striker.map_or(1.0, |id| self.things[id].kind.strength(kind, self.rules()));
        let thing = &mut self.things[victim];
        thing.first_contact.get_or_insert(self.clock);
        thing.life -= speed * strength;
        thing.life <= 0.0 || kind == Kind::Egg
    }

    fn has_left(&self, id: usize) -> bool {
        let pose = engine::level_pose(self.engine.pose(id));
        let [width, _] = Bounds::of(pose.place(self.things[id].kind.outline())).size();
        pose.x.abs() - width / 2.0 > self.stage.edge.into()
    }

    /// Removes bodies, with their explosions and all that those set off.
    pub(super) fn destroy(&mut self, mut spent: Vec<usize>) {
        spent.sort_unstable_by(|a, b| b.cmp(a));
        while let Some(id) = spent.pop() {
            if !self.things[id].alive {
                continue;
            }
            let centre = self.engine.pose(id).translation;
            self.remove(id);
            if let Some(blast) = self.things[id].kind.blast(self.rules()) {
                self.explode(centre, blast, &mut spent);
            }
        }
    }

    pub(super) fn remove(&mut self, id: usize) {
        let thing = &mut self.things[id];
        if std::mem::replace(&mut thing.alive, false) {
            self.pigs -= usize::from(thing.kind.is_pig());
            self.disturbed |= !thing.kind.is_thrown();
            self.broken += usize::from(!thing.kind.is_thrown());
            self.engine.remove(id);
        }
    }

    fn explode(&mut self, centre: Vector, blast: Blast, spent: &mut Vec<usize>) {
        self.blasts.push(([centre.x.into(), centre.y.into()], blast));
        for (id, thing) in self.things.iter_mut().enumerate() {
            if !thing.alive || matches!(thing.kind, Kind::Bird(_)) {
                continue;
            }
            let pose = self.engine.pose(id);
            let away = pose.translation - centre;
            let distance = away.length().max(1e-6);
            // No outline reaches further than this from its origin.
            if distance > blast.radius + 1.1
                || engine::gap(thing.kind, &pose, centre) > blast.radius + 0.01
            {
                continue;
            }
            thing.life -= blast.damage / distance;
            let impulse = away * (blast.power / (2.0 * distance * distance));
            self.engine.push(id, impulse / thing.kind.mass());
            spent.extend((thing.life <= 0.0).then_some(id));
        }
    }
}

impl Thing {
    fn new(kind: Kind, rules: Rules) -> Self {
        Self { kind, alive: true, life: kind.life(rules), first_contact: None }
    }
}
