//! Who leaves an island, and who makes room.

use isleforge_common::Rng;
use serde::{Deserialize, Serialize};

use crate::individual::{Member, by_merit};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Migration {
    pub interval: u64,
    pub count: usize,
    pub emigrants: Emigrants,
    pub replace: Replace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Emigrants {
    Best,
    Random,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Replace {
    Worst,
    Random,
}

impl Default for Migration {
    fn default() -> Self {
        Self { interval: 10, count: 2, emigrants: Emigrants::Best, replace: Replace::Worst }
    }
}

impl Migration {
    /// Whether migrants leave at the end of `generation`.
    pub(crate) fn departs(&self, generation: u64) -> bool {
        self.count > 0 && generation > 0 && generation.is_multiple_of(self.interval)
    }

    /// The generation whose migrants arrive before `generation` is bred. They travel for one
    /// generation, so that an island seldom waits for a neighbour.
    pub(crate) fn arrives(&self, generation: u64) -> Option<u64> {
        generation.checked_sub(2).filter(|&sent| self.departs(sent))
    }

    pub(crate) fn emigrants(&self, ranked: &[Member], rng: &mut Rng) -> Vec<Member> {
        let mut members: Vec<&Member> = ranked.iter().collect();
        if self.emigrants == Emigrants::Random {
            rng.shuffle(&mut members);
        }
        members.into_iter().take(self.count).cloned().collect()
    }

    /// Settles the best newcomers in at most half of the island's places. Its best always stays.
    pub(crate) fn settle(&self, ranked: &mut [Member], mut arrivals: Vec<Member>, rng: &mut Rng) {
        arrivals.sort_by(by_merit);
        arrivals.dedup_by(|a, b| a.genome == b.genome);
        arrivals.retain(|arrival| ranked.iter().all(|member| member.genome != arrival.genome));
        let mut places: Vec<usize> = (1..ranked.len()).rev().collect();
        if self.replace == Replace::Random {
            rng.shuffle(&mut places);
        }
        for (place, arrival) in places.into_iter().zip(arrivals).take(ranked.len() / 2) {
            ranked[place] = arrival;
        }
    }
}
