//! Choosing the next lease for a free thread: a suspect, else fresh work, else a straggler's.

use std::time::Duration;

use isleforge_evolution::{Task, Ticket};

use super::{Action, BATCH_BYTES, Lease, Purpose, Scheduler, WorkerId, kind};

/// Stands for a control job. No island has this index, so its answer is ignored.
const CONTROL: Ticket = Ticket::Child { island: u32::MAX, generation: 0, index: 0 };

struct Grant {
    jobs: Vec<(Ticket, Task)>,
    purpose: Purpose,
    alone: bool,
    duplicate: bool,
}

impl Grant {
    fn work(jobs: Vec<(Ticket, Task)>) -> Self {
        Self { jobs, purpose: Purpose::Work, alone: false, duplicate: false }
    }
}

impl Scheduler {
    /// Serves idle workers in turn, one lease at a time, so that scarce work is spread over them.
    pub(super) fn lease_out(&mut self, now: Duration) {
        let mut passed_over = Vec::new();
        while self.queued() + self.stragglers.len() > 0 {
            let Some(id) = self.idle.pop_front() else { break };
            let Some(worker) = self.workers.get_mut(&id) else { continue };
            let confined = worker.leases.first().is_some_and(|lease| self.leases[lease].alone);
            if worker.draining || confined || worker.leases.len() >= worker.threads {
                worker.listed = false;
                continue;
            }
            match self.choose(id) {
                Some(grant) => {
                    self.grant(now, id, grant);
                    self.idle.push_back(id);
                }
                None => passed_over.push(id),
            }
        }
        passed_over.into_iter().rev().for_each(|id| self.idle.push_front(id));
    }

    fn choose(&mut self, id: WorkerId) -> Option<Grant> {
        let worker = self.workers.get(&id)?;
        let (healthy, empty) = (worker.healthy, worker.leases.is_empty());
        let Some(suspect) = self.next_suspect() else {
            self.clearing = None;
            return self.fresh_work().or_else(|| self.straggler(id));
        };
        let alone = self.suspects.is_deadly(suspect.0);
        if healthy && (empty || !alone) {
            self.suspects.queue.pop_front();
            self.clearing = None;
            return Some(Grant { purpose: Purpose::Trial, alone, ..Grant::work(vec![suspect]) });
        }
        let other_clearing = self.clearing.filter(|&other| other != id).is_some_and(|other| {
            self.workers.get(&other).is_some_and(|other| other.healthy && !other.draining)
        });
        if healthy && !other_clearing {
            self.clearing = Some(id);
            return None;
        }
        self.fresh_work().or_else(|| empty.then(|| self.control(suspect)))
    }

    fn next_suspect(&mut self) -> Option<(Ticket, Task)> {
        loop {
            let ticket = *self.suspects.queue.front()?;
            match self.search.task(ticket) {
                Some(task) => return Some((ticket, task)),
                None => drop(self.suspects.queue.pop_front()),
            }
        }
    }

    /// Lets a worker show its health when only suspects are left. If nothing has ever worked there
    /// is no control, and the suspect runs without a trial.
    fn control(&mut self, suspect: (Ticket, Task)) -> Grant {
        let Some(genome) = self.search.known_good() else {
            self.suspects.queue.pop_front();
            return Grant::work(vec![suspect]);
        };
        let job = (CONTROL, Task::Measure(genome.clone()));
        Grant { purpose: Purpose::Control, alone: true, ..Grant::work(vec![job]) }
    }

    fn fresh_work(&mut self) -> Option<Grant> {
        let first = self.queue.iter().position(|&ticket| self.search.task(ticket).is_some());
        self.queue.drain(..first.unwrap_or(self.queue.len()));
        let most = match *self.queue.front()? {
            // Proofs are few and vary widely in cost.
            Ticket::Finalist { .. } => 1,
            child => self.costs[kind(child)].batch_size(self.queue.len(), self.threads),
        };
        let (mut jobs, mut bytes) = (Vec::with_capacity(most), 0);
        while let Some(&ticket) = self.queue.front().filter(|_| jobs.len() < most) {
            if let Some(task) = self.search.task(ticket) {
                bytes += task.genome().len();
                if bytes > BATCH_BYTES && !jobs.is_empty() {
                    break;
                }
                jobs.push((ticket, task));
            }
            self.queue.pop_front();
        }
        Some(Grant::work(jobs))
    }

    /// A second copy of an overdue lease. The first stays valid, and the earlier answer counts.
    fn straggler(&mut self, id: WorkerId) -> Option<Grant> {
        loop {
            let elsewhere = |lease| self.leases.get(lease).is_none_or(|lease| lease.worker != id);
            let overdue = self.stragglers.remove(self.stragglers.iter().position(elsewhere)?)?;
            let Some(lease) = self.leases.get_mut(&overdue) else { continue };
            lease.duplicated = true;
            let open = lease.tickets.iter().filter_map(|&t| Some((t, self.search.task(t)?)));
            let jobs: Vec<_> = open.collect();
            if !jobs.is_empty() {
                self.counters.leases_duplicated += 1;
                return Some(Grant { duplicate: true, ..Grant::work(jobs) });
            }
        }
    }

    fn grant(&mut self, now: Duration, worker: WorkerId, grant: Grant) {
        let Grant { jobs, purpose, alone, duplicate: duplicated } = grant;
        let (tickets, tasks) = jobs.into_iter().unzip();
        let lease = self.next_lease;
        self.next_lease += 1;
        let terms =
            Lease { worker, tickets, purpose, alone, granted: now, renewed: now, duplicated };
        self.leases.insert(lease, terms);
        self.workers.entry(worker).and_modify(|worker| worker.leases.push(lease));
        self.actions.push(Action::Lease { worker, lease, tasks });
    }
}
