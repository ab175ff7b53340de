use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use isleforge_common::Tier;
use serde::{Deserialize, Serialize};

use crate::individual::{Member, by_merit};

/// The best viable individual of each niche and tier (Mouret and Clune, 2015). Its content does not
/// depend on the order of offers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Archive(BTreeMap<(u64, Option<Tier>), Member>);

impl Archive {
    pub(crate) fn offer(&mut self, member: &Member) {
        if !member.viable {
            return;
        }
        match self.0.entry((member.cell, member.tier)) {
            Entry::Vacant(niche) => drop(niche.insert(member.clone())),
            Entry::Occupied(mut niche) if by_merit(member, niche.get()).is_lt() => {
                niche.insert(member.clone());
            }
            Entry::Occupied(_) => {}
        }
    }

    pub(crate) fn elites(&self) -> impl Iterator<Item = &Member> {
        self.0.values()
    }

    pub(crate) fn merged<'a>(archives: impl Iterator<Item = &'a Archive>) -> Self {
        let mut merged = Self::default();
        archives.flat_map(Self::elites).for_each(|elite| merged.offer(elite));
        merged
    }
}
