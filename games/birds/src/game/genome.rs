//! A genome of either encoding, and the level that it stands for.

use isleforge_common::Tier;
use serde::{Deserialize, Serialize};

use super::Birds;
use crate::design::columns::Columns;
use crate::design::structures::Structures;
use crate::design::{Scenery, flock};
use crate::level::Level;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Genome {
    pub(super) brief: usize,
    pub(super) design: Design,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Design {
    Structures(Structures),
    Columns(Columns),
}

impl Birds {
    /// The tier that birds are chosen for.
    pub(super) fn intended_tier(&self, genome: &Genome) -> Tier {
        match &genome.design {
            Design::Structures(design) => design.tier,
            Design::Columns(_) => self.settings.difficulty.tiers()[0],
        }
    }

    /// With the birds that it is bred with. A proof may add some or take some away.
    pub(super) fn level(&self, genome: &Genome, scenery: &Scenery) -> Level {
        let tier = self.intended_tier(genome);
        Level { birds: flock::suited(scenery, tier, [2, 1, 1][tier as usize]), ..scenery.level() }
    }

    pub(super) fn scenery(&self, genome: &Genome) -> Scenery {
        let group = &self.order(genome.brief).group;
        match &genome.design {
            Design::Structures(design) => design.scenery(&group.stock),
            Design::Columns(design) => design.lay_out(group).scenery,
        }
    }
}
