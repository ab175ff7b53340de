//! One pass of the search, at one grain.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::situation::{has_company, situation, state};
use super::{Attempt, Guide};
use crate::buttons::Buttons;
use crate::sim::{Course, Mode, Status, World};

// A node's priority is in pixels of way left, and these add to it.
const PER_TICK: f32 = 1.0;
/// Keeps the feet on the ground unless a jump gains something.
const AIRBORNE: f32 = 24.0;

/// Pixels a tick, which the player never exceeds.
const TOP_SPEED: f32 = 11.0;
/// Lengths of standing still, so that a long wait takes few nodes.
const WAITS: [u8; 2] = [12, 36];
/// A pass ends when it holds about this many bytes. Sizes are nominal, so that where it ends does not
/// depend on how a machine lays out a type.
const MAX_MEMORY: usize = 192 << 20;

const RUN_RIGHT: Buttons = Buttons::RIGHT.with(Buttons::SPEED);
const RUN_LEFT: Buttons = Buttons::LEFT.with(Buttons::SPEED);

/// How finely a pass looks.
#[derive(Clone, Copy)]
pub struct Grain {
    /// The steps for which buttons are held.
    pub hold: u8,
    /// States closer than this count as one.
    pub pixels: f32,
    /// What each earlier node in the same situation adds to a priority.
    pub boredom: f32,
}

/// Buttons held for some steps, from an expanded node. Most nodes are never expanded, so only this
/// is kept of them, and their state is played again on demand.
#[derive(Clone, Copy)]
struct Edge {
    from: u32,
    buttons: Buttons,
    steps: u8,
}

pub struct Search<'a> {
    guide: &'a Guide,
    grain: Grain,
    budget: u64,
    spent: u64,
    memory: usize,
    /// Each state, and the edge that led to it. The first is the start.
    expanded: Vec<(World<'a>, Option<Edge>)>,
    edges: Vec<Edge>,
    /// Priorities, and indices into `edges`.
    open: BinaryHeap<Reverse<(i32, u32)>>,
    /// The earliest tick at which each state was reached.
    reached: HashMap<u64, u32>,
    /// How often each situation has come up.
    met: HashMap<u64, u32>,
}

impl<'a> Search<'a> {
    pub fn new(course: &'a Course, guide: &'a Guide, grain: Grain, budget: u64) -> Self {
        Self {
            guide,
            grain,
            budget,
            spent: 0,
            memory: 0,
            expanded: vec![(World::start(course), None)],
            edges: Vec::new(),
            open: BinaryHeap::new(),
            reached: HashMap::default(),
            met: HashMap::default(),
        }
    }

    pub fn run(mut self) -> Attempt {
        let mut scratch = self.expanded[0].0.clone();
        let mut buttons = (scratch.status == Status::Win).then(Vec::new);
        while buttons.is_none() && self.spent < self.budget && self.memory < MAX_MEMORY {
            buttons = self.expand(&mut scratch).map(|edge| self.path(edge));
            let Some(Reverse((_, index))) = self.open.pop() else { break };
            let edge = self.edges[index as usize];
            let mut world = self.expanded[edge.from as usize].0.clone();
            for _ in 0..edge.steps {
                self.step(&mut world, edge.buttons);
            }
            self.memory += 160 + 56 * world.sprites.len();
            if world.changes() != self.expanded[edge.from as usize].0.changes() {
                self.memory += 4 * world.changes();
            }
            self.expanded.push((world, Some(edge)));
        }
        Attempt { buttons, steps: self.spent.min(self.budget) }
    }

    /// Tries every useful move from the newest state, and gives one that wins.
    fn expand(&mut self, scratch: &mut World<'a>) -> Option<Edge> {
        let from = self.expanded.len() - 1;
        let world = &self.expanded[from].0;
        let (player, company) = (world.player, has_company(world));
        // In the air, Jump matters only while it thrusts or if there is something to spring off.
        let can_jump =
            if player.body.grounded { player.may_jump } else { player.jump > 0 || company };
        let can_duck = player.mode != Mode::Small && player.body.grounded;
        let can_wait = company && player.body.grounded && player.body.xa.abs() < 3.0;

        let steering = [RUN_RIGHT, Buttons::NONE, RUN_LEFT].into_iter();
        let steering = steering.chain(can_duck.then_some(Buttons::DOWN));
        let jumps = steering.clone().filter(|_| can_jump).map(|held| held.with(Buttons::JUMP));
        let hold = self.grain.hold;
        let waits = WAITS.into_iter().filter(|_| can_wait).map(|steps| (Buttons::NONE, steps));
        let mut moves = steering.chain(jumps).map(|buttons| (buttons, hold)).chain(waits);
        moves.find_map(|(buttons, steps)| {
            self.follow(Edge { from: from as u32, buttons, steps }, scratch)
        })
    }

    /// Plays an edge and queues its end, or gives it back if it wins.
    fn follow(&mut self, mut edge: Edge, world: &mut World<'a>) -> Option<Edge> {
        world.clone_from(&self.expanded[edge.from as usize].0);
        let (limit, mut brink) = (std::mem::take(&mut edge.steps), None);
        while (edge.steps < limit || world.is_paused()) && world.status == Status::Running {
            let before = world.player;
            self.step(world, edge.buttons);
            let player = &world.player;
            if edge.steps > 0 && before.body.grounded && !player.body.grounded {
                brink = brink.or(Some(edge));
            }
            edge.steps += 1;
            // The first moment at which another jump is possible is worth a choice.
            if player.may_jump && !before.may_jump && limit == self.grain.hold && !world.is_paused()
            {
                break;
            }
        }
        match world.status {
            Status::Win => return Some(edge),
            Status::Running => self.queue(edge, world),
            Status::Lose | Status::TimeOut => {}
        }
        // So is the last moment before running off an edge, where the longest jumps start.
        brink.and_then(|shorter| self.follow(shorter, world))
    }

    fn queue(&mut self, edge: Edge, world: &World) {
        let (course, body) = (world.course, &world.player.body);
        let ticks_needed = ((16 * course.exit.0) as f32 - body.x) / TOP_SPEED;
        let fallen = body.y > (16 * course.rows + 16) as f32;
        if fallen || world.tick + ticks_needed as u32 > course.last_tick {
            return;
        }
        match self.reached.entry(state(world, self.grain.pixels)) {
            // Arriving much sooner may be what beats the clock.
            Entry::Occupied(earlier) if world.tick + 30 > *earlier.get() => return,
            entry => entry.insert_entry(world.tick),
        };
        let met = self.met.entry(situation(world)).or_default();
        let priority = self.guide.estimate(&world.player)
            + self.grain.boredom * *met as f32
            + PER_TICK * world.tick as f32
            + if body.grounded { 0.0 } else { AIRBORNE };
        *met += 1;
        self.open.push(Reverse((priority as i32, self.edges.len() as u32)));
        self.edges.push(edge);
        self.memory += 64;
    }

    fn step(&mut self, world: &mut World, buttons: Buttons) {
        self.spent += 1 + world.sprites.len() as u64 / 16;
        world.step(buttons);
    }

    fn path(&self, last: Edge) -> Vec<Buttons> {
        let edges = std::iter::successors(Some(last), |edge| self.expanded[edge.from as usize].1);
        let mut run: Vec<_> =
            edges.flat_map(|edge| std::iter::repeat_n(edge.buttons, edge.steps.into())).collect();
        run.reverse();
        run
    }
}
