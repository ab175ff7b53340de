//! The archipelago: islands that each go at their own pace, and then the finals.

use std::collections::BTreeSet;
use std::sync::Arc;

use bytes::Bytes;
use isleforge_common::erased::AnyGame;

use crate::finals::{self, Finals};
use crate::island::{Island, Slot, World};
use crate::{
    Answer, Ending, Export, Generation, Plan, Quarantined, Shortfall, State, Task, Ticket,
};

const MOST_QUARANTINED: usize = 1000;

/// An island's population after one generation, kept when `export.generations` is set.
#[derive(Clone, Debug)]
pub struct Draft {
    pub island: usize,
    pub generation: u64,
    pub genomes: Vec<Bytes>,
}

/// A run from its first genome to its last proof.
#[derive(Clone)]
pub struct Search {
    world: World,
    state: State,
    /// For each island, those that it hears from.
    sources: Vec<Vec<usize>>,
    /// For each island, those that hear from it.
    listeners: Vec<Vec<usize>>,
    /// Islands between generations that may be able to go on.
    stirred: BTreeSet<usize>,
    unasked: Vec<Ticket>,
    /// One for each brief, once breeding is over.
    finals: Option<Vec<Finals>>,
    history: Vec<Generation>,
    drafts: Vec<Draft>,
}

impl Search {
    /// `plan` must be valid, and have at least one island for each of the game's briefs.
    pub fn new(game: Arc<dyn AnyGame>, plan: Plan, seed: u64) -> Self {
        let state = State::new(plan.islands.count, game.spec().briefs.len());
        Self::resume(game, plan, seed, state)
    }

    /// Carries on from a checkpoint of the same game, plan and seed.
    pub fn resume(game: Arc<dyn AnyGame>, plan: Plan, seed: u64, state: State) -> Self {
        let sources = Self::routes(&plan, game.spec().briefs.len());
        let mut listeners = vec![Vec::new(); sources.len()];
        for (island, sources) in sources.iter().enumerate() {
            sources.iter().for_each(|&source| listeners[source].push(island));
        }
        Self {
            stirred: (0..sources.len()).collect(),
            unasked: state.islands.iter().enumerate().flat_map(open_tickets).collect(),
            world: World { game, plan, seed },
            state,
            sources,
            listeners,
            finals: None,
            history: Vec::new(),
            drafts: Vec::new(),
        }
    }

    /// For each island, those that it hears from. Each brief's islands form their own topology.
    pub fn routes(plan: &Plan, briefs: usize) -> Vec<Vec<usize>> {
        let sources = |island: usize| {
            let (brief, place) = (island % briefs, island / briefs);
            let group = (plan.islands.count - brief).div_ceil(briefs);
            let places = plan.islands.topology.sources(place, group);
            places.into_iter().map(|place| place * briefs + brief).collect()
        };
        (0..plan.islands.count).map(sources).collect()
    }

    /// Forgets an ending that was reached under other stop limits. Call it before the first `ask`.
    pub fn extend(&mut self) {
        self.state.ledger.ending = None;
        self.state.ledger.judge(&self.world);
    }

    /// Ends the breeding as soon as every island can stand at the same generation.
    pub fn out_of_time(&mut self) {
        let frontier = self.state.frontier();
        if self.ending().is_none_or(|ending| ending.generation > frontier) {
            self.state.ledger.ending = Some(Ending::new(frontier, "time"));
        }
    }

    /// Goes to the finals now, with the islands as they are. Every open proof is asked for again.
    pub fn conclude(&mut self) {
        self.unasked.clear();
        let of_brief = |brief| Finals::new(&self.world, &self.state.islands, brief);
        self.finals = Some((0..self.game().spec().briefs.len()).map(of_brief).collect());
        self.advance_finals();
    }

    /// The evaluations that have become possible since the last call.
    pub fn ask(&mut self) -> Vec<Ticket> {
        if self.finals.is_none() && !self.stirred.is_empty() {
            let last = self.ending().map_or(u64::MAX, |ending| ending.generation);
            let lead = self.world.plan.stop.lead(self.sources.len());
            let reach = last.min(self.state.ledger.settled + lead);
            for index in std::mem::take(&mut self.stirred) {
                let island = &mut self.state.islands[index];
                let may_breed = island.brood.is_empty() && island.generation <= reach;
                if may_breed && island.admit(&self.world, self.sources[index].len()) {
                    island.breed(&self.world);
                    self.unasked.extend(open_tickets((index, island)));
                }
            }
            if self.state.ledger.settled > last {
                self.conclude();
            }
        }
        std::mem::take(&mut self.unasked)
    }

    /// The work behind a ticket; `None` once it has been answered.
    pub fn task(&self, ticket: Ticket) -> Option<Task> {
        match (ticket, &self.finals) {
            (Ticket::Child { .. }, _) => self.child(ticket).cloned().map(Task::Measure),
            (Ticket::Finalist { brief, index }, Some(finals)) => {
                finals.get(brief as usize)?.task(index as usize, &self.state.proofs)
            }
            (Ticket::Finalist { .. }, None) => None,
        }
    }

    /// The genome of a child that is still to be measured.
    pub fn child(&self, ticket: Ticket) -> Option<&Bytes> {
        let Ticket::Child { island, generation, index } = ticket else { return None };
        let island = self.state.islands.get(island as usize)?;
        let (genome, slot) = island.brood.get(index as usize)?;
        let current = island.generation == generation && self.finals.is_none();
        (current && matches!(slot, Slot::Open)).then_some(genome)
    }

    /// Takes the first answer to a ticket, and ignores any other. A failed or flawed answer is
    /// final too: it puts the genome in quarantine.
    pub fn tell(&mut self, ticket: Ticket, answer: Answer) {
        let answer = answer.flaw(ticket, self.game().spec()).map_or(answer, Answer::Failed);
        if let Answer::Failed(cause) = &answer
            && let Some(task) = self.task(ticket)
        {
            let known = self.state.quarantine.iter().any(|entry| entry.genome == task.genome());
            if !known && self.state.quarantine.len() < MOST_QUARANTINED {
                let (genome, cause) = (task.genome().clone(), cause.clone());
                self.state.quarantine.push(Quarantined { genome, cause });
            }
        }
        match ticket {
            Ticket::Child { island, index, .. } if self.child(ticket).is_some() => {
                let home = &mut self.state.islands[island as usize];
                home.brood[index as usize].1 = match answer {
                    Answer::Measured(measures) => Slot::Measured(measures),
                    _ => Slot::Failed,
                };
                home.open -= 1;
                if home.open == 0 {
                    self.advance_island(island as usize);
                }
            }
            Ticket::Child { .. } => {}
            Ticket::Finalist { .. } => {
                let Some(task) = self.task(ticket) else { return };
                let proof = if let Answer::Proved(proof) = answer { proof } else { None };
                self.state
                    .proofs
                    .insert(task.genome().clone(), serde_json::json!(proof).to_string());
                // Another brief may be waiting for the same genome.
                self.advance_finals();
            }
        }
    }

    fn advance_island(&mut self, index: usize) {
        let island = &mut self.state.islands[index];
        let generation = island.generation;
        let (row, emigrants) = island.advance(&self.world);
        if self.world.plan.export.generations {
            let genomes = island.population.iter().map(|member| member.genome.clone()).collect();
            self.drafts.push(Draft { island: index, generation, genomes });
        }
        self.stirred.insert(index);
        if let Some(emigrants) = emigrants {
            for &listener in &self.listeners[index] {
                self.state.islands[listener].inbox.insert((generation, index), emigrants.clone());
                self.stirred.insert(listener);
            }
        }
        if let Some(settled) = self.state.ledger.record(&self.world, index, generation, row) {
            self.history.push(settled);
            self.stirred.extend(0..self.sources.len());
        }
    }

    fn advance_finals(&mut self) {
        for (brief, finals) in (0..).zip(self.finals.iter_mut().flatten()) {
            let round = finals.advance(&self.world, &self.state.proofs).into_iter();
            self.unasked.extend(round.map(|index| Ticket::Finalist { brief, index: index as u32 }));
        }
    }

    /// The generations settled since the last call, in order.
    pub fn take_history(&mut self) -> Vec<Generation> {
        std::mem::take(&mut self.history)
    }

    pub fn take_drafts(&mut self) -> Vec<Draft> {
        std::mem::take(&mut self.drafts)
    }

    pub fn game(&self) -> &Arc<dyn AnyGame> {
        &self.world.game
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    /// Where the breeding will end, as far as is known.
    pub fn ending(&self) -> Option<Ending> {
        let known =
            self.world.plan.counted_ending().into_iter().chain(self.state.ledger.ending.clone());
        let ending = known.min_by_key(|ending| ending.generation)?;
        // Limits changed on a resume can fall behind an island; the others then catch up with it.
        Some(Ending { generation: ending.generation.max(self.state.frontier()), ..ending })
    }

    /// The last generation that every island has finished.
    pub fn generation(&self) -> Option<u64> {
        self.state.ledger.settled.checked_sub(1)
    }

    /// The children answered so far, repeats included.
    pub fn evaluations(&self) -> u64 {
        let answered = |island: &Island| {
            let past = island.generation.checked_sub(1);
            let past = past.map_or(0, |last| self.world.plan.island_evaluations(last));
            past + (island.brood.len() - island.open) as u64
        };
        self.state.islands.iter().map(answered).sum()
    }

    /// The best fitness of any settled generation, in the game's own units.
    pub fn best(&self) -> Option<f64> {
        self.state.ledger.best().map(|merit| self.game().spec().goal.orient(merit))
    }

    /// A genome that has been measured without trouble.
    pub fn known_good(&self) -> Option<&Bytes> {
        self.state.islands.iter().find_map(|island| {
            let child = || island.brood.iter().find(|(_, slot)| matches!(slot, Slot::Measured(_)));
            island.population.first().map(|member| &member.genome).or_else(|| Some(&child()?.0))
        })
    }

    /// Whether every island has reached the ending.
    pub fn is_bred(&self) -> bool {
        self.ending().is_some_and(|ending| self.state.ledger.settled > ending.generation)
    }

    pub fn is_proving(&self) -> bool {
        self.finals.is_some()
    }

    pub fn is_finished(&self) -> bool {
        self.finals.as_ref().is_some_and(|finals| finals.iter().all(Finals::is_over))
    }

    /// How many levels the briefs order in all.
    pub fn wanted(&self) -> usize {
        (0..self.game().spec().briefs.len()).map(|brief| finals::wanted(&self.world, brief)).sum()
    }

    /// The levels proven so far, in the order of their files.
    pub fn exports(&self) -> Vec<Export> {
        self.finals.iter().flatten().flat_map(|finals| finals.exports(&self.state.proofs)).collect()
    }

    pub fn shortfalls(&self) -> Vec<Shortfall> {
        let briefs = self.finals.iter().flatten().zip(&self.game().spec().briefs);
        let tally = briefs.map(|(finals, brief)| Shortfall {
            brief: brief.name.clone(),
            wanted: finals.wanted,
            proven: finals.exports(&self.state.proofs).len(),
        });
        tally.filter(|tally| tally.proven < tally.wanted).collect()
    }

    /// A hash of the populations and the exported levels with their solutions.
    pub fn digest(&self) -> String {
        let mut hasher = blake3::Hasher::new();
        let mut add = |bytes: &[u8]| {
            hasher.update(&(bytes.len() as u64).to_le_bytes()).update(bytes);
        };
        for member in self.state.islands.iter().flat_map(|island| &island.population) {
            add(&member.genome);
            add(&member.merit.to_le_bytes());
        }
        for Export { proof, .. } in self.exports() {
            add(proof.level.as_bytes());
            add(proof.solution.to_string().as_bytes());
        }
        hasher.finalize().to_hex()[..32].to_string()
    }
}

fn open_tickets((island, home): (usize, &Island)) -> impl Iterator<Item = Ticket> {
    let open = (0..).zip(&home.brood).filter(|(_, (_, slot))| matches!(slot, Slot::Open));
    open.map(move |(index, _)| Ticket::Child {
        island: island as u32,
        generation: home.generation,
        index,
    })
}
