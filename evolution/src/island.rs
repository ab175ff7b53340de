//! One population, and its step from one generation to the next.

use std::collections::BTreeMap;
use std::sync::Arc;

use bytes::Bytes;
use foldhash::HashSet;
use isleforge_common::erased::{AnyGame, Site, Variation};
use isleforge_common::{Measures, Rng};
use serde::{Deserialize, Serialize};

use crate::archive::Archive;
use crate::individual::{Individual, Member};
use crate::ledger::Row;
use crate::selection::Selection;
use crate::{Plan, Scheme};

/// Diversity compares every pair of at most this many members, evenly spaced by rank.
const DIVERSITY_SAMPLE: usize = 20;

/// What stays the same throughout a search.
#[derive(Clone)]
pub(crate) struct World {
    pub(crate) game: Arc<dyn AnyGame>,
    pub(crate) plan: Plan,
    pub(crate) seed: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Slot {
    Open,
    Measured(Measures),
    Failed,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Island {
    index: usize,
    pub(crate) brief: usize,
    /// The generation being evaluated, or else the next to be bred.
    pub(crate) generation: u64,
    /// Best first.
    pub(crate) population: Vec<Member>,
    pub(crate) archive: Archive,
    pub(crate) pool: Vec<u8>,
    /// The children out for evaluation, in the order asked; empty between generations.
    pub(crate) brood: Vec<(Bytes, Slot)>,
    pub(crate) open: usize,
    /// Migrants under way, by the generation and the island that sent them.
    pub(crate) inbox: BTreeMap<(u64, usize), Vec<Member>>,
    /// The best merit at the last real improvement, and its generation.
    progress: Option<(f64, u64)>,
}

impl Island {
    pub(crate) fn new(index: usize, brief: usize) -> Self {
        Self { index, brief, ..Self::default() }
    }

    fn rng(&self, world: &World, purpose: &str) -> Rng {
        Rng::keyed(&[world.seed, self.index as u64, self.generation], purpose)
    }

    fn site(&self) -> Site<'_> {
        Site { brief: self.brief, pool: &self.pool }
    }

    /// Takes in the migrants due now. False, with nothing changed, while any are still to come.
    pub(crate) fn admit(&mut self, world: &World, sources: usize) -> bool {
        let migration = &world.plan.migration;
        let Some(sent) = migration.arrives(self.generation) else { return true };
        if self.inbox.range(..(sent + 1, 0)).count() < sources {
            return false;
        }
        let later = self.inbox.split_off(&(sent + 1, 0));
        let arrivals: Vec<Member> =
            std::mem::replace(&mut self.inbox, later).into_values().flatten().collect();
        self.learn(world, &arrivals);
        let mut rng = self.rng(world, "arrive");
        migration.settle(&mut self.population, arrivals, &mut rng);
        self.population = world.plan.evolution.scheme.rank(std::mem::take(&mut self.population));
        true
    }

    pub(crate) fn breed(&mut self, world: &World) {
        let (count, mut rng) = (world.plan.brood(self.generation), self.rng(world, "breed"));
        let children =
            if self.population.is_empty() || world.plan.evolution.scheme == Scheme::Random {
                world.game.random(self.site(), count, &mut rng)
            } else {
                self.offspring(world, count, &mut rng)
            };
        self.open = children.len();
        self.brood = children.into_iter().map(|genome| (genome, Slot::Open)).collect();
    }

    fn offspring(&self, world: &World, count: usize, rng: &mut Rng) -> Vec<Bytes> {
        let Plan { evolution, stagnation, .. } = &world.plan;
        let selection = match evolution.scheme {
            Scheme::MapElites => Selection::Shuffle,
            _ => evolution.selection,
        };
        // A lone last child needs two parents as well.
        let pairs = count.next_multiple_of(2);
        let chosen = selection.choose(&self.population, pairs, evolution.tournament, rng);
        let parents: Vec<&Bytes> = chosen.iter().map(|&at| &self.population[at].genome).collect();

        let idle = self.progress.map_or(0, |(_, since)| self.generation - 1 - since);
        let stalled = stagnation.after > 0 && idle >= stagnation.after;
        let mutation = if stalled { stagnation.mutation } else { evolution.mutation };
        let variation = Variation { crossover: evolution.crossover, mutation };

        let mut known = HashSet::<Bytes>::default();
        if evolution.unique {
            known.extend(self.population.iter().map(|member| member.genome.clone()));
        }
        let mut accept = |child: &[u8]| !evolution.unique || known.insert(child.to_vec().into());
        let mut children = world.game.breed(self.site(), &parents, variation, &mut accept, rng);
        children.truncate(count);
        children
    }

    /// Ends the generation, once no slot is open. Also returns the migrants that now leave.
    pub(crate) fn advance(&mut self, world: &World) -> (Row, Option<Vec<Member>>) {
        let children = self.score_brood(world);
        self.learn(world, &children);
        let (plan, parents) = (&world.plan, std::mem::take(&mut self.population));
        self.population = plan.evolution.scheme.survivors(plan, parents, children, &self.archive);

        let best = self.population.iter().map(|member| member.merit).reduce(f64::max);
        let improves = |best: f64| {
            self.progress.is_none_or(|(old, _)| best - old > plan.stagnation.change * old.abs())
        };
        if let Some(best) = best.filter(|&best| improves(best)) {
            self.progress = Some((best, self.generation));
        }
        let emigrants = plan
            .migration
            .departs(self.generation)
            .then(|| plan.migration.emigrants(&self.population, &mut self.rng(world, "leave")));
        self.generation += 1;
        (self.row(world), emigrants)
    }

    fn score_brood(&mut self, world: &World) -> Vec<Member> {
        let measured = |(genome, slot)| match slot {
            Slot::Measured(measures) => Some((genome, measures)),
            Slot::Open | Slot::Failed => None,
        };
        let brood: Vec<_> =
            std::mem::take(&mut self.brood).into_iter().filter_map(measured).collect();
        let peers: Vec<&Bytes> = match self.population.is_empty() {
            true => brood.iter().map(|(genome, _)| genome).collect(),
            false => self.population.iter().map(|member| &member.genome).collect(),
        };
        let scores =
            world.game.score(&brood.iter().map(|(g, m)| (g, m)).collect::<Vec<_>>(), &peers);
        let born = brood.into_iter().zip(scores).filter_map(|((genome, measures), score)| {
            Individual::new(genome, measures, score, world.game.spec())
        });
        born.map(Arc::new).collect()
    }

    fn learn(&mut self, world: &World, members: &[Member]) {
        members.iter().for_each(|member| self.archive.offer(member));
        let members: Vec<_> = members.iter().map(|m| (&m.genome, &m.measures)).collect();
        self.pool = world.game.harvest(self.site(), &members);
    }

    fn row(&self, world: &World) -> Row {
        let stride = self.population.len().div_ceil(DIVERSITY_SAMPLE).max(1);
        let sample: Vec<_> = self.population.iter().step_by(stride).map(|m| &m.genome).collect();
        let (closest, diversity, farthest) = spread(world.game.distances(&sample).into_iter());
        let (worst, mean, best) = spread(self.population.iter().map(|member| member.merit));
        let [best, mean, worst] = [best, mean, worst].map(|m| world.game.spec().goal.orient(m));
        Row { best, mean, worst, diversity, closest, farthest }
    }
}

/// The least, mean and greatest; NaN if there are none.
fn spread(values: impl ExactSizeIterator<Item = f64>) -> (f64, f64, f64) {
    let count = values.len() as f64;
    let (least, sum, greatest) = values.fold((f64::NAN, 0.0, f64::NAN), |(least, sum, most), v| {
        (v.min(least), sum + v, v.max(most))
    });
    // Rounding can put the mean of equal values just outside them.
    (least, (sum / count).max(least).min(greatest), greatest)
}
