//! A scheduler, workers and an unreliable network, on a fake clock.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use isleforge_common::config::Layers;
use isleforge_common::erased::Kind;
use isleforge_common::{Rng, Text};
use isleforge_coordinator::scheduler::{Action, LeaseId, WorkerId};
use isleforge_coordinator::{Recipe, Scheduler};
use isleforge_evolution::{Answer, Generation, Search, Task};

pub const TERM: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(100);

pub fn recipe(config: &str) -> Recipe {
    let layers = Layers::parse(Text::new("test", config)).unwrap();
    Recipe::resolve(&[Kind::of::<isleforge_vector::Vector>()], &layers, None).unwrap()
}

pub fn search(recipe: &Recipe) -> Search {
    Search::new(recipe.game().clone(), recipe.plan.clone(), recipe.seed)
}

/// Chances for each message, and for each tick.
#[derive(Clone, Copy, Debug, Default)]
pub struct Faults {
    pub drop: f64,
    pub duplicate: f64,
    /// Up to two lease terms, which also reorders messages.
    pub delay: f64,
    pub death: f64,
    pub restart: f64,
}

#[derive(Clone)]
enum Event {
    Tick,
    Join,
    Beat(WorkerId),
    Batch(WorkerId, LeaseId, Vec<Task>),
    Done(WorkerId, LeaseId, Vec<Task>),
    Heartbeat(WorkerId, Vec<LeaseId>),
    Report(WorkerId, LeaseId, Vec<Answer>),
    Disconnect(WorkerId),
}

pub struct Cluster {
    pub faults: Faults,
    pub threads: usize,
    pub job: Duration,
    /// One way.
    pub latency: Duration,
    pub scheduler: Scheduler,
    pub history: Vec<Generation>,
    pub now: Duration,
    pub restarts: u64,
    recipe: Recipe,
    rng: Rng,
    events: BTreeMap<(Duration, u64), Event>,
    sent: u64,
    /// The leases that each live worker holds.
    workers: BTreeMap<WorkerId, BTreeSet<LeaseId>>,
    checkpoint: Vec<u8>,
}

impl Cluster {
    pub fn new(recipe: &Recipe, workers: usize, seed: u64) -> Self {
        let search = search(recipe);
        let mut cluster = Self {
            faults: Faults::default(),
            threads: 1,
            job: Duration::from_millis(50),
            latency: Duration::from_millis(1),
            checkpoint: postcard::to_stdvec(search.state()).unwrap(),
            scheduler: Scheduler::new(search, TERM, 0),
            history: Vec::new(),
            now: Duration::ZERO,
            restarts: 0,
            recipe: recipe.clone(),
            rng: Rng::new(seed, "faults"),
            events: BTreeMap::new(),
            sent: 0,
            workers: BTreeMap::new(),
        };
        cluster.after(TICK, Event::Tick);
        (0..workers).for_each(|_| cluster.after(Duration::ZERO, Event::Join));
        cluster
    }

    /// Runs to the end, and returns the digest.
    pub fn finish(&mut self) -> String {
        while !self.scheduler.search().is_finished() {
            let ((now, _), event) = self.events.pop_first().unwrap();
            assert!(now < Duration::from_secs(36_000), "the run hangs");
            self.now = now;
            self.handle(event);
            for action in self.scheduler.poll(now) {
                match action {
                    Action::Lease { worker, lease, tasks } => {
                        self.send(Event::Batch(worker, lease, tasks))
                    }
                    Action::Dismiss { worker, fault: None } => self.replace(worker),
                    other => panic!("faults of the cluster were blamed on the work: {other:?}"),
                }
            }
        }
        self.history.extend(self.scheduler.search_mut().take_history());
        self.scheduler.search().digest()
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Tick => self.tick(),
            Event::Join => {
                self.sent += 1;
                let id = self.sent;
                self.workers.insert(id, BTreeSet::new());
                self.scheduler.handle_join(self.now, id, self.threads);
                self.after(TERM / 4, Event::Beat(id));
            }
            Event::Beat(id) => {
                let Some(held) = self.workers.get(&id) else { return };
                self.send(Event::Heartbeat(id, held.iter().copied().collect()));
                self.after(TERM / 4, Event::Beat(id));
            }
            Event::Batch(id, lease, tasks) => {
                let Some(held) = self.workers.get_mut(&id) else { return };
                held.insert(lease);
                self.after(self.job * tasks.len() as u32, Event::Done(id, lease, tasks));
            }
            Event::Done(id, lease, tasks) => {
                let Some(held) = self.workers.get_mut(&id) else { return };
                held.remove(&lease);
                let answers =
                    tasks.iter().map(|task| task.perform(&**self.recipe.game())).collect();
                self.send(Event::Report(id, lease, answers));
            }
            Event::Heartbeat(id, held) => self.scheduler.handle_heartbeat(self.now, id, &held),
            Event::Report(id, lease, answers) => {
                let busy = self.job * answers.len() as u32;
                self.scheduler.handle_report(self.now, id, lease, answers, busy);
            }
            Event::Disconnect(id) => self.scheduler.handle_disconnect(id),
        }
    }

    fn tick(&mut self) {
        self.after(TICK, Event::Tick);
        self.scheduler.handle_tick(self.now);
        let victim = self.workers.keys().nth(self.rng.below(self.workers.len())).copied();
        if let Some(victim) = victim.filter(|_| self.rng.chance(self.faults.death)) {
            self.replace(victim);
            // When this is dropped, it is a machine that has lost power.
            self.send(Event::Disconnect(victim));
        }
        if self.faults.restart > 0.0 && self.rng.chance(0.2) {
            self.history.extend(self.scheduler.search_mut().take_history());
            self.checkpoint = postcard::to_stdvec(self.scheduler.search().state()).unwrap();
        }
        if self.rng.chance(self.faults.restart) {
            let (game, plan) = (self.recipe.game().clone(), self.recipe.plan.clone());
            let state = postcard::from_bytes(&self.checkpoint).unwrap();
            // Lease ids start again, so messages still under way name leases of the new scheduler.
            self.scheduler =
                Scheduler::new(Search::resume(game, plan, self.recipe.seed, state), TERM, 0);
            self.restarts += 1;
            self.workers.clone().into_keys().for_each(|id| self.replace(id));
        }
    }

    /// Ends a worker's connection, and brings a new one a little later.
    fn replace(&mut self, id: WorkerId) {
        if self.workers.remove(&id).is_some() {
            let pause = Duration::from_secs_f64(self.rng.uniform(0.01, 0.5));
            self.after(pause, Event::Join);
        }
    }

    fn send(&mut self, event: Event) {
        let copies = usize::from(!self.rng.chance(self.faults.drop));
        for event in vec![event; copies + usize::from(self.rng.chance(self.faults.duplicate))] {
            let late =
                if self.rng.chance(self.faults.delay) { self.rng.uniform(0.0, 2.0) } else { 0.0 };
            self.after(self.latency + TERM.mul_f64(late), event);
        }
    }

    fn after(&mut self, wait: Duration, event: Event) {
        self.sent += 1;
        self.events.insert((self.now + wait, self.sent), event);
    }
}
