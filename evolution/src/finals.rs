//! Proving one brief's finalists, in rounds, until it has its levels.

use std::collections::BTreeMap;

use bytes::Bytes;
use isleforge_common::{Proof, Tier};
use serde::{Deserialize, Serialize};

use crate::finalists::{Finalist, line_up};
use crate::individual::{Member, by_merit};
use crate::island::{Island, World};
use crate::{Scheme, Task};

/// A proven level, chosen for export.
#[derive(Clone, Debug)]
pub struct Export {
    pub brief: usize,
    pub individual: Member,
    pub tier: Option<Tier>,
    pub proof: Proof,
}

/// A brief that got fewer proven levels than it ordered.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shortfall {
    pub brief: String,
    pub wanted: usize,
    pub proven: usize,
}

/// Proofs by genome, as in [`State`](crate::State).
type Proofs = BTreeMap<Bytes, String>;

/// Each round depends only on the rounds before it. So the outcome is the same in whatever order
/// proofs arrive, and a resumed search replays its stored proofs to the same point.
#[derive(Clone)]
pub(crate) struct Finals {
    brief: usize,
    pub(crate) wanted: usize,
    /// How many levels each tier should have; `None` takes any.
    shares: Vec<(Option<Tier>, usize)>,
    /// Whether tiers are thirds of the population, whatever the proofs measure.
    by_rank: bool,
    waiting: Vec<Option<Finalist>>,
    attempts: usize,
    entered: Vec<Finalist>,
    /// The finalists from here on are the current round.
    round: usize,
    proven: Vec<Export>,
}

impl Finals {
    pub(crate) fn new(world: &World, islands: &[Island], brief: usize) -> Self {
        let by_rank = world.plan.evolution.scheme == Scheme::Tiers;
        let wanted = wanted(world, brief);
        let tiers = if by_rank { &Tier::ALL[..] } else { &world.game.spec().briefs[brief].tiers };
        let mut shares: Vec<_> =
            (0..tiers.len()).map(|at| (Some(tiers[at]), share(wanted, at, tiers.len()))).collect();
        if shares.is_empty() {
            shares.push((None, wanted));
        }
        let islands: Vec<&Island> = islands.iter().filter(|island| island.brief == brief).collect();
        Self {
            brief,
            wanted,
            shares,
            by_rank,
            waiting: line_up(world, &islands, wanted).into_iter().map(Some).collect(),
            attempts: wanted * world.plan.export.attempts,
            entered: Vec::new(),
            round: 0,
            proven: Vec::new(),
        }
    }

    /// The task of finalist `index`, unless it has been answered.
    pub(crate) fn task(&self, index: usize, proofs: &Proofs) -> Option<Task> {
        let member = &self.entered.get(index)?.member;
        let open = !proofs.contains_key(&member.genome);
        open.then(|| Task::Prove(member.genome.clone(), member.measures.clone()))
    }

    /// If the current round is complete, starts the next and returns who needs a proof.
    pub(crate) fn advance(&mut self, world: &World, proofs: &Proofs) -> Vec<usize> {
        let open = |finals: &Self| {
            let unproven = |&at: &usize| !proofs.contains_key(&finals.entered[at].member.genome);
            (finals.round..finals.entered.len()).filter(unproven).collect::<Vec<_>>()
        };
        while open(self).is_empty() {
            self.proven.extend(self.round_results(proofs));
            self.round = self.entered.len();
            self.enter_round(world);
            if self.is_over() || !open(self).is_empty() {
                return open(self);
            }
        }
        Vec::new()
    }

    /// Meaningful once [`advance`](Self::advance) has been called.
    pub(crate) fn is_over(&self) -> bool {
        self.round == self.entered.len()
    }

    fn round_results(&self, proofs: &Proofs) -> Vec<Export> {
        let result = |finalist: &Finalist| {
            let proof: Proof = serde_json::from_str(proofs.get(&finalist.member.genome)?).ok()?;
            let tier = if self.by_rank { finalist.tier } else { proof.tier };
            let export =
                Export { brief: self.brief, individual: finalist.member.clone(), tier, proof };
            self.shares.iter().any(|&(slot, _)| fits(slot, tier)).then_some(export)
        };
        self.entered[self.round..].iter().filter_map(result).collect()
    }

    /// Enters a finalist for each place still empty: one expected to fit it or, while the brief is
    /// short as a whole, anyone.
    fn enter_round(&mut self, world: &World) {
        for (slot, share) in self.shares.clone() {
            let filled = self.proven.iter().filter(|export| fits(slot, export.tier)).count();
            let hopeful = |tier: Option<Tier>| tier.is_none() || fits(slot, tier);
            self.enter(world, share.saturating_sub(filled), hopeful);
        }
        let covered = self.proven.len() + self.entered.len() - self.round;
        self.enter(world, self.wanted.saturating_sub(covered), |_| true);
    }

    fn enter(&mut self, world: &World, count: usize, suits: impl Fn(Option<Tier>) -> bool) {
        let full = self.entered.len() + count.min(self.attempts - self.entered.len());
        for place in &mut self.waiting {
            if self.entered.len() == full {
                return;
            }
            let Some(finalist) = place.take_if(|finalist| suits(finalist.tier)) else { continue };
            let proven = self.proven.iter().map(|export| &export.individual.genome);
            let rivals = self.entered[self.round..].iter().map(|rival| &rival.member.genome);
            if !world.game.alike(&finalist.member.genome, &proven.chain(rivals).collect::<Vec<_>>())
            {
                self.entered.push(finalist);
            }
        }
    }

    /// The levels so far, by tier and then best first. Tiers with levels to spare fill in for others.
    pub(crate) fn exports(&self, proofs: &Proofs) -> Vec<Export> {
        let mut shares = self.shares.clone();
        let everyone = self.proven.iter().cloned().chain(self.round_results(proofs));
        let (mut chosen, spare): (Vec<_>, Vec<_>) = everyone.partition(|export| {
            let place =
                shares.iter_mut().find(|(slot, left)| *left > 0 && fits(*slot, export.tier));
            place.map(|(_, left)| *left -= 1).is_some()
        });
        chosen.extend(spare.into_iter().take(self.wanted - chosen.len()));
        chosen.sort_by(|a, b| {
            a.tier.cmp(&b.tier).then_with(|| by_merit(&a.individual, &b.individual))
        });
        chosen
    }
}

fn fits(slot: Option<Tier>, tier: Option<Tier>) -> bool {
    slot.is_none() || slot == tier
}

/// How many levels a brief orders.
pub(crate) fn wanted(world: &World, brief: usize) -> usize {
    let briefs = &world.game.spec().briefs;
    briefs[brief].count.unwrap_or_else(|| share(world.plan.export.count, brief, briefs.len()))
}

/// Part `index` of `total` dealt into `parts`.
fn share(total: usize, index: usize, parts: usize) -> usize {
    total / parts + usize::from(index < total % parts)
}
