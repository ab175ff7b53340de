//! Who evaluates what. A pure state machine: `handle_*` in, `poll` out, and time as an argument.

mod cache;
mod cost;
mod leasing;
mod suspects;

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use isleforge_evolution::{Answer, Search, Task, Ticket};

use cache::Cache;
pub use cost::BATCH_BYTES;
use cost::Cost;
use suspects::Suspects;

/// Never reused, even by the same process on a new connection.
pub type WorkerId = u64;
pub type LeaseId = u64;

const CACHE_BYTES: usize = 64 << 20;
/// A worker that sends this many reports in a row without one success is broken.
const FAILURES_TO_DISMISS: u32 = 16;

/// What the scheduler wants done.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Lease {
        worker: WorkerId,
        lease: LeaseId,
        tasks: Vec<Task>,
    },
    /// Close the connection. A silent worker may come back; a broken one has a `fault`.
    Dismiss {
        worker: WorkerId,
        fault: Option<String>,
    },
    Quarantined {
        cause: String,
    },
}

/// Totals since the scheduler started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    pub leases_lost: u64,
    pub leases_duplicated: u64,
    pub results_rejected: u64,
    pub cache_hits: u64,
}

/// What one worker is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Load {
    pub leases: usize,
    pub evaluations: u64,
}

struct Worker {
    threads: usize,
    leases: Vec<LeaseId>,
    heard: Duration,
    /// Whether its last report held a success.
    healthy: bool,
    failures: u32,
    draining: bool,
    /// Whether it is in the `idle` queue.
    listed: bool,
    evaluations: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Work,
    /// A suspect, on a healthy worker.
    Trial,
    /// A genome known to be good, to find out whether the worker is healthy.
    Control,
}

struct Lease {
    worker: WorkerId,
    tickets: Vec<Ticket>,
    purpose: Purpose,
    /// Whether the worker gets nothing else meanwhile.
    alone: bool,
    granted: Duration,
    renewed: Duration,
    duplicated: bool,
}

pub struct Scheduler {
    search: Search,
    /// How long a lease lasts unless it is renewed.
    term: Duration,
    queue: VecDeque<Ticket>,
    workers: BTreeMap<WorkerId, Worker>,
    threads: usize,
    /// Workers that may have a free thread, longest waiting first.
    idle: VecDeque<WorkerId>,
    leases: BTreeMap<LeaseId, Lease>,
    next_lease: LeaseId,
    stragglers: VecDeque<LeaseId>,
    suspects: Suspects,
    /// The worker being left to run dry for a trial.
    clearing: Option<WorkerId>,
    /// For measuring, and for proving.
    costs: [Cost; 2],
    cache: Cache,
    counters: Counters,
    actions: Vec<Action>,
}

impl Scheduler {
    /// Lease ids count up from `first_lease`, so that one connection can serve several schedulers.
    pub fn new(search: Search, term: Duration, first_lease: LeaseId) -> Self {
        Self {
            search,
            term,
            queue: VecDeque::new(),
            workers: BTreeMap::new(),
            threads: 0,
            idle: VecDeque::new(),
            leases: BTreeMap::new(),
            next_lease: first_lease,
            stragglers: VecDeque::new(),
            suspects: Suspects::default(),
            clearing: None,
            costs: Default::default(),
            cache: Cache::new(CACHE_BYTES),
            counters: Counters::default(),
            actions: Vec::new(),
        }
    }

    pub fn handle_join(&mut self, now: Duration, id: WorkerId, threads: usize) {
        if self.workers.contains_key(&id) {
            return;
        }
        let worker = Worker {
            threads,
            leases: Vec::new(),
            heard: now,
            healthy: false,
            failures: 0,
            draining: false,
            listed: false,
            evaluations: 0,
        };
        self.workers.insert(id, worker);
        self.threads += threads;
        self.list_idle(id);
    }

    /// Renews the leases that the worker says it holds. Any that it never got, or whose report was
    /// lost, run out.
    pub fn handle_heartbeat(&mut self, now: Duration, id: WorkerId, held: &[LeaseId]) {
        let Some(worker) = self.workers.get_mut(&id) else { return };
        worker.heard = now;
        for lease in held {
            if let Some(lease) = self.leases.get_mut(lease).filter(|lease| lease.worker == id) {
                lease.renewed = now;
            }
        }
    }

    /// Takes a lease's answers, in the order of its tasks. A report for a lease that the worker no
    /// longer holds is ignored.
    pub fn handle_report(
        &mut self,
        now: Duration,
        id: WorkerId,
        lease: LeaseId,
        mut answers: Vec<Answer>,
        busy: Duration,
    ) {
        self.handle_heartbeat(now, id, &[]);
        if self.leases.get(&lease).is_none_or(|lease| lease.worker != id) {
            return;
        }
        let Some(Lease { tickets, purpose, .. }) = self.release(lease) else { return };
        self.suspects.survivals += 1;
        if answers.len() != tickets.len() {
            self.counters.results_rejected += tickets.len() as u64;
            answers = vec![Answer::Failed("a report of the wrong length".into()); tickets.len()];
        }
        let bytes = answers.iter().map(size).sum();
        let (mut successes, mut fault) = (0, None);
        for (&ticket, answer) in tickets.iter().zip(answers) {
            let flaw = answer.flaw(ticket, self.search.game().spec());
            self.counters.results_rejected += u64::from(flaw.is_some());
            match (flaw, answer) {
                (Some(cause), _) | (None, Answer::Failed(cause)) => {
                    self.accuse(ticket, purpose, &cause);
                    fault = Some(cause);
                }
                (None, answer) => {
                    self.accept(ticket, answer);
                    successes += 1;
                }
            }
        }
        if successes > 0 {
            self.costs[kind(tickets[0])].observe(tickets.len(), busy, bytes);
        }
        let Some(worker) = self.workers.get_mut(&id) else { return };
        worker.evaluations += successes;
        worker.healthy = successes > 0;
        worker.failures = if worker.healthy { 0 } else { worker.failures + 1 };
        if worker.failures >= FAILURES_TO_DISMISS {
            self.remove(id, false);
            self.actions.push(Action::Dismiss { worker: id, fault });
        }
    }

    /// The worker gets no more leases, and its leaving is not held against those it has.
    pub fn handle_drain(&mut self, id: WorkerId) {
        if let Some(worker) = self.workers.get_mut(&id) {
            worker.draining = true;
        }
    }

    pub fn handle_disconnect(&mut self, id: WorkerId) {
        let died = self.workers.get(&id).is_some_and(|worker| !worker.draining);
        self.remove(id, died);
    }

    /// Expires what has not been renewed and looks for stragglers. Call it a few times a second.
    pub fn handle_tick(&mut self, now: Duration) {
        let lapsed = |since: Duration| now.saturating_sub(since) > self.term;
        let silent = self.workers.iter().filter(|(_, worker)| lapsed(worker.heard));
        let silent: Vec<WorkerId> = silent.map(|(&id, _)| id).collect();
        let expired = self.leases.iter().filter(|(_, lease)| lapsed(lease.renewed));
        let expired: Vec<LeaseId> = expired.map(|(&id, _)| id).collect();
        // Silence is a frozen machine or a cut link: a genome cannot stop the heartbeat.
        for worker in silent {
            self.remove(worker, false);
            self.actions.push(Action::Dismiss { worker, fault: None });
        }
        for lease in expired {
            self.reclaim(lease, false);
        }
        let overdue = self.leases.iter().filter(|(_, lease)| {
            let (cost, age) =
                (self.costs[kind(lease.tickets[0])], now.saturating_sub(lease.granted));
            lease.purpose == Purpose::Work
                && !lease.duplicated
                && cost.is_overdue(lease.tickets.len(), age)
        });
        self.stragglers = overdue.map(|(&id, _)| id).collect();
    }

    /// Breeds what can be bred, leases it to free threads, and returns what is to be done.
    pub fn poll(&mut self, now: Duration) -> Vec<Action> {
        self.refill();
        self.lease_out(now);
        std::mem::take(&mut self.actions)
    }

    /// Whether `poll` has more to do even if nothing happens, as after a brood of cache hits.
    pub fn is_restless(&self) -> bool {
        !self.search.is_finished() && self.queued() == 0 && self.leases.is_empty()
    }

    fn refill(&mut self) {
        let cached = self.costs[0].is_worth_caching();
        for ticket in self.search.ask() {
            let known = self.search.child(ticket).and_then(|genome| {
                let mut quarantine = self.search.state().quarantine().iter();
                match quarantine.find(|entry| entry.genome == genome) {
                    Some(entry) => Some(Answer::Failed(entry.cause.clone())),
                    None => cached.then(|| self.cache.get(genome).map(Answer::Measured))?,
                }
            });
            match known {
                Some(answer) => {
                    self.counters.cache_hits += 1;
                    self.search.tell(ticket, answer);
                }
                None => self.queue.push_back(ticket),
            }
        }
    }

    fn accept(&mut self, ticket: Ticket, answer: Answer) {
        if let (true, Answer::Measured(measures)) = (self.costs[0].is_worth_caching(), &answer)
            && let Some(genome) = self.search.child(ticket)
        {
            self.cache.insert(genome.clone(), measures.clone());
        }
        self.suspects.forget(ticket);
        self.search.tell(ticket, answer);
    }

    fn accuse(&mut self, ticket: Ticket, purpose: Purpose, cause: &str) {
        if self.search.task(ticket).is_some()
            && self.suspects.accuse(ticket, purpose == Purpose::Trial)
        {
            self.accept(ticket, Answer::Failed(cause.to_string()));
            self.actions.push(Action::Quarantined { cause: cause.to_string() });
        }
    }

    fn remove(&mut self, id: WorkerId, died: bool) {
        let Some(worker) = self.workers.remove(&id) else { return };
        self.threads -= worker.threads;
        worker.leases.into_iter().for_each(|lease| self.reclaim(lease, died));
    }

    /// Puts a lost lease's jobs back at the head of the queue.
    fn reclaim(&mut self, lease: LeaseId, died: bool) {
        let Some(Lease { tickets, purpose, alone, .. }) = self.release(lease) else { return };
        self.counters.leases_lost += 1;
        self.suspects.deaths += u64::from(died);
        for ticket in tickets.into_iter().rev() {
            if self.search.task(ticket).is_none() {
                continue;
            }
            if died && self.suspects.lose(ticket) {
                let purpose = if alone { purpose } else { Purpose::Work };
                self.accuse(ticket, purpose, "it kills the workers that evaluate it");
            } else if purpose == Purpose::Trial {
                self.suspects.queue.push_front(ticket);
            } else {
                self.queue.push_front(ticket);
            }
        }
    }

    fn release(&mut self, id: LeaseId) -> Option<Lease> {
        let lease = self.leases.remove(&id)?;
        if let Some(worker) = self.workers.get_mut(&lease.worker) {
            worker.leases.retain(|&held| held != id);
        }
        self.list_idle(lease.worker);
        Some(lease)
    }

    fn list_idle(&mut self, id: WorkerId) {
        if let Some(worker) = self.workers.get_mut(&id).filter(|worker| !worker.listed) {
            worker.listed = true;
            self.idle.push_back(id);
        }
    }

    pub fn search(&self) -> &Search {
        &self.search
    }

    pub fn search_mut(&mut self) -> &mut Search {
        &mut self.search
    }

    pub fn into_search(self) -> Search {
        self.search
    }

    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// Jobs waiting for a worker.
    pub fn queued(&self) -> usize {
        self.queue.len() + self.suspects.queue.len()
    }

    /// Jobs out on workers.
    pub fn leased(&self) -> usize {
        self.leases.values().map(|lease| lease.tickets.len()).sum()
    }

    pub fn load(&self, id: WorkerId) -> Option<Load> {
        let worker = self.workers.get(&id)?;
        Some(Load { leases: worker.leases.len(), evaluations: worker.evaluations })
    }
}

/// An index into `Scheduler::costs`.
fn kind(ticket: Ticket) -> usize {
    usize::from(matches!(ticket, Ticket::Finalist { .. }))
}

fn size(answer: &Answer) -> usize {
    match answer {
        Answer::Measured(measures) => 8 * measures.values.len() + measures.detail.len(),
        Answer::Proved(proof) => proof.as_ref().map_or(0, |proof| proof.level.len()),
        Answer::Failed(cause) => cause.len(),
    }
}
