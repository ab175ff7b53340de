//! All that a checkpoint holds. The field order of these types is part of the stored format.

use std::collections::BTreeMap;

use bytes::Bytes;
use serde::{Deserialize, Serialize};

use crate::island::Island;
use crate::ledger::Ledger;

/// A search at one instant, with any results of unfinished generations. Cloning it shares the
/// individuals, so it is cheap enough for the hot path.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    pub(crate) islands: Vec<Island>,
    pub(crate) ledger: Ledger,
    /// Each finalist's proof as JSON, or `null` if none was found.
    pub(crate) proofs: BTreeMap<Bytes, String>,
    pub(crate) quarantine: Vec<Quarantined>,
}

/// A genome that broke the simulation, and was left out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Quarantined {
    pub genome: Bytes,
    pub cause: String,
}

impl State {
    pub(crate) fn new(islands: usize, briefs: usize) -> Self {
        Self {
            islands: (0..islands).map(|index| Island::new(index, index % briefs)).collect(),
            ledger: Ledger::default(),
            proofs: BTreeMap::new(),
            quarantine: Vec::new(),
        }
    }

    /// The latest generation that any island has begun.
    pub fn frontier(&self) -> u64 {
        let begun = |island: &Island| match island.brood.is_empty() {
            true => island.generation.saturating_sub(1),
            false => island.generation,
        };
        self.islands.iter().map(begun).max().unwrap_or(0)
    }

    /// How many generations each island has finished.
    pub fn generations(&self) -> Vec<u64> {
        self.islands.iter().map(|island| island.generation).collect()
    }

    /// The leader of every niche, with its brief.
    pub fn elites(&self) -> Vec<(usize, crate::Individual)> {
        let briefs = self.islands.iter().map(|island| island.brief + 1).max().unwrap_or(0);
        let of_brief = |brief| {
            let islands = self.islands.iter().filter(|island| island.brief == brief);
            let merged = crate::archive::Archive::merged(islands.map(|island| &island.archive));
            merged.elites().map(|elite| (brief, (**elite).clone())).collect::<Vec<_>>()
        };
        (0..briefs).flat_map(of_brief).collect()
    }

    /// Each island's encoded pool.
    pub fn pools(&self) -> Vec<&[u8]> {
        self.islands.iter().map(|island| &island.pool[..]).collect()
    }

    /// The first thousand genomes that were left out.
    pub fn quarantine(&self) -> &[Quarantined] {
        &self.quarantine
    }
}
