//! A genome of either encoding, and the level that it stands for.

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

impl Genome {
    /// With the birds that it is bred with. A proof may add some or take some away.
    pub(super) fn level(&self, scenery: &Scenery) -> Level {
        let spare = if let Design::Structures(design) = &self.design { design.spare } else { 1 };
        Level { birds: flock::suited(scenery, spare), ..scenery.level() }
    }
}

impl Birds {
    pub(super) fn scenery(&self, genome: &Genome) -> Scenery {
        let group = &self.order(genome.brief).group;
        match &genome.design {
            Design::Structures(design) => design.scenery(&group.stock),
            Design::Columns(design) => design.lay_out(group).scenery,
        }
    }
}
