//! The default encoding: symmetric buildings on hills, crags and floating islands.
//!
//! Every genome is in balance, free of overlaps and within the placement area as it is built, and
//! its pigs are put where a bird can be thrown. Simulation is spent on how a level plays.

mod appeal;
mod architect;
mod mason;
mod palette;
mod plot;
mod tenants;
mod terrain;

use isleforge_common::{Rng, Tier};
use serde::{Deserialize, Serialize};

use super::extent::AREA;
use super::parameters::Stock;
use super::scenery::{Scenery, Tenant};
use super::{Yard, likeness};
use palette::Palette;
use plot::Plan;

/// The largest composite that is harvested from a building.
pub const LARGEST: [i32; 2] = [4200, 4500];
const MAX_CRATES: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Structures {
    plan: Plan,
    tenants: Vec<Tenant>,
    /// What the pigs are placed and the birds chosen for. Only a proof measures the true tier.
    pub tier: Tier,
}

impl Structures {
    pub fn random(yard: &Yard, rng: &mut Rng) -> Self {
        let tier = *rng.pick(yard.tiers);
        let mut genome = Self { plan: Plan::random(yard, rng), tenants: Vec::new(), tier };
        let counts = [yard.pigs(rng), rng.weighted(&[1.5, 4.5, 3.0, 1.0])];
        genome.house(counts, yard, rng);
        genome
    }

    pub fn scenery(&self, stock: &Stock) -> Scenery {
        let mut scenery = Scenery { tenants: self.tenants.clone(), ..Scenery::default() };
        for plot in self.plan.plots() {
            scenery.rocks.extend(plot.rocks());
            scenery.blocks.extend(plot.building.parts().iter().map(|&part| {
                (plot.place(part), stock.material(part.shape, plot.palette.material(part)))
            }));
        }
        scenery
    }

    /// How many buildings have a composite from the pool in them.
    pub fn harvested(&self) -> usize {
        self.plan.plots().iter().filter(|plot| plot.borrowed).count()
    }

    /// Pigs and crates.
    fn counts(&self) -> [usize; 2] {
        let pigs = self.tenants.iter().filter(|tenant| tenant.is_pig()).count();
        [pigs, self.tenants.len() - pigs]
    }

    fn house(&mut self, counts: [usize; 2], yard: &Yard, rng: &mut Rng) {
        let tenants = std::mem::take(&mut self.tenants);
        let mut scenery = self.scenery(&yard.group.stock);
        tenants::house(&mut scenery, &self.plan, &tenants, counts, self.tier, rng);
        self.tenants = scenery.tenants;
    }

    /// Swaps what lies to the right of a random line, and builds on any ground that is left bare.
    pub fn cross(&mut self, other: &mut Self, yard: &Yard, rng: &mut Rng) {
        let cut = rng.int(AREA.left + 3000, AREA.right - 3000);
        let mut child = |left: &Self, right: &Self| {
            let mut plots: Vec<_> = left.plan.plots().iter().filter(|it| it.x < cut).collect();
            plots.extend(right.plan.plots().iter().filter(|it| it.x >= cut));
            rng.shuffle(&mut plots);
            let mut plan = Plan::default();
            for plot in plots {
                plan.add(plot.clone());
            }
            plan.fill(yard, rng);
            let tenants = left.tenants.iter().filter(|tenant| tenant.x < cut);
            let tenants = tenants.chain(right.tenants.iter().filter(|tenant| tenant.x >= cut));
            let mut child = Self { plan, tenants: tenants.copied().collect(), tier: left.tier };
            child.house(left.counts(), yard, rng);
            child
        };
        (*self, *other) = (child(self, other), child(other, self));
    }

    pub fn mutate(&mut self, yard: &Yard, rng: &mut Rng) {
        let [mut pigs, mut crates] = self.counts();
        let plot = rng.below(self.plan.plots().len());
        match rng.weighted(&[4.0, 2.5, 1.5, 1.0, 1.5, 1.0, 1.0]) {
            0 => self.plan.replace(plot, yard, rng),
            1 => self.plan.rebuild_top(plot, yard, rng),
            2 => {
                if !self.plan.add_island(yard, rng) {
                    self.plan.replace(plot, yard, rng);
                }
            }
            3 => self.plan.repaint(plot, Palette::random(rng)),
            4 => {
                self.tenants.retain(|_| rng.chance(0.6));
                pigs = yard.pigs(rng);
            }
            5 => crates = (crates + 1 + rng.below(MAX_CRATES)) % (MAX_CRATES + 1),
            _ => {
                self.tier = *rng.pick(yard.tiers);
                self.tenants.clear();
            }
        }
        self.house([pigs.max(*yard.group.pigs.start()), crates], yard, rng);
    }

    /// The share of the smaller level's blocks that are in buildings which the other has too,
    /// wherever those stand.
    pub fn shared_buildings(&self, other: &Self) -> f64 {
        let common = |first: &Plan, second: &Plan| -> f64 {
            let found = |plot: &plot::Plot| {
                let parts = plot.building.parts();
                let blocks = second.plots().iter().map(|it| {
                    let others = it.building.parts();
                    likeness::shared(parts, others) * parts.len().min(others.len()) as f64
                });
                blocks.fold(0.0, f64::max)
            };
            first.plots().iter().map(found).sum::<f64>() / first.blocks().max(1) as f64
        };
        common(&self.plan, &other.plan).max(common(&other.plan, &self.plan))
    }
}
