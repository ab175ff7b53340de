//! What is measured of a genome, and the score that follows.
//!
//! The detail of the measures has a byte for each block: 1 if it stayed in its place.

use isleforge_common::{Measures, Peers, Score, Tier};

use super::Birds;
use super::genome::{Design, Genome};
use super::settings::{Encoding, Fitness};
use crate::design::Scenery;
use crate::design::columns::{self, Columns};
use crate::design::structures::Structures;
use crate::physics::World;
use crate::solver;

/// Both encodings start with the same seven.
const STRUCTURES: [&str; 12] = [
    "stands",
    "blocks",
    "pigs",
    "tnt",
    "platforms",
    "height",
    "harvested",
    "appeal",
    "reachable",
    "probe_kills",
    "probe_shots",
    "expected_win_rate",
];
const COLUMNS: [&str; 11] = [
    "stands",
    "blocks",
    "pigs",
    "tnt",
    "platforms",
    "height",
    "harvested",
    "balance",
    "simulated",
    "stability",
    "variety",
];

pub fn names(encoding: Encoding) -> &'static [&'static str] {
    match encoding {
        Encoding::Structures => &STRUCTURES,
        Encoding::Columns => &COLUMNS,
    }
}

fn common(stands: bool, scenery: &Scenery, harvested: usize) -> Vec<f64> {
    let pigs = scenery.pigs().count();
    let counts = [scenery.blocks.len(), pigs, scenery.tenants.len() - pigs, scenery.rocks.len()];
    let mut values = vec![f64::from(u8::from(stands))];
    values.extend(counts.map(|count| count as f64));
    values.extend([scenery.height(), harvested as f64]);
    values
}

impl Birds {
    fn value(&self, measures: &Measures, name: &str) -> f64 {
        let index = names(self.settings.encoding).iter().position(|&known| known == name);
        index.and_then(|index| measures.values.get(index)).copied().unwrap_or(0.0)
    }

    /// Whether a level stands, and has blocks and as many pigs as its brief asks for.
    fn is_complete(&self, genome: &Genome, measures: &Measures) -> bool {
        let value = |name| self.value(measures, name);
        let pigs = &self.order(genome.brief).group.pigs;
        value("stands") == 1.0 && value("blocks") > 0.0 && pigs.contains(&(value("pigs") as usize))
    }

    pub(super) fn measure_structures(&self, genome: &Genome, design: &Structures) -> Measures {
        let scenery = self.scenery(genome);
        let level = self.level(genome, &scenery);
        let world = World::standing(&level, self.settings.rules);
        let mut values = common(world.is_some(), &scenery, design.harvested());
        values.push(design.appeal(&scenery));
        values.extend(world.as_ref().map_or([0.0; 4], |world| {
            let probe = solver::probe(world, &level.birds);
            [probe.reachable, probe.killed, probe.shots as f64, probe.win_rate]
        }));
        Measures { values, detail: vec![u8::from(world.is_some()); level.blocks.len()] }
    }

    /// Up to 60 for looks and 40 for play. A level that falls gets a fraction of the first.
    pub(super) fn score_structures(&self, genome: &Genome, measures: &Measures) -> Score {
        let value = |name| self.value(measures, name);
        let complete = self.is_complete(genome, measures);
        let intended = self.intended_tier(genome);
        // More birds can make any level easy, but fewer cannot make an easy one hard.
        let tier = solver::tier(value("expected_win_rate")).min(intended);
        // The steady hand of the probe is meant to fall short in a hard level.
        let enough = if intended == Tier::Hard { 0.6 } else { 1.0 };
        let wrecked = value("probe_shots") <= 1.0 && value("pigs") > 1.0;
        let play = 0.35 * value("reachable")
            + 0.25 * (value("probe_kills") / enough).min(1.0)
            + if wrecked { 0.0 } else { 0.15 }
            + if tier == intended { 0.25 } else { 0.0 };
        let looks = value("appeal");
        let mut score =
            Score::new(if complete { 60.0 * looks + 40.0 * play } else { 15.0 * looks });
        score.niche = vec![value("blocks"), value("height"), 1.0 - value("expected_win_rate")];
        score.objectives = if complete { vec![looks, play] } else { vec![0.0; 2] };
        score.tier = Some(tier);
        score.viable = complete && value("probe_kills") > 0.0;
        score
    }

    pub(super) fn measure_columns(&self, genome: &Genome, design: &Columns) -> Measures {
        let layout = design.lay_out(&self.order(genome.brief).group);
        let simulate = || World::settled(&layout.scenery.level(), self.settings.rules).settling();
        let balance = layout.balance();
        let settling = (balance >= columns::HOPEFUL).then(simulate);
        let stands = settling.as_ref().is_some_and(|settling| settling.stands);
        let blocks = settling.as_ref().map_or(&[][..], |settling| &settling.blocks);
        let mut values = common(stands, &layout.scenery, layout.harvested);
        let simulated = f64::from(u8::from(settling.is_some()));
        values.extend([balance, simulated, columns::stability(blocks), design.variety()]);
        let detail = blocks.iter().map(|it| u8::from(columns::steadiness(it) == 1.0)).collect();
        Measures { values, detail }
    }

    pub(super) fn score_columns(
        &self,
        genome: &Genome,
        design: &Columns,
        measures: &Measures,
        peers: &Peers<Genome>,
    ) -> Score {
        let value = |name| self.value(measures, name);
        // The first generation is among its own peers.
        let itself = peers.genomes().iter().position(|peer| peer == genome);
        let others = peers.genomes().iter().enumerate().filter(|&(at, _)| Some(at) != itself);
        let distances = others.filter_map(|(_, peer)| match &peer.design {
            Design::Columns(other) => Some(design.hamming(other)),
            Design::Structures(_) => None,
        });
        let diversity = value("variety") + distances.min().unwrap_or(0) as f64;
        // Rejected stacks are ranked too, or a population of them would have nothing to climb.
        let stability =
            if value("simulated") == 1.0 { value("stability") } else { 20.0 * value("balance") };
        let mut score = Score::new(match self.settings.fitness {
            Fitness::Stability => stability,
            Fitness::Diversity => diversity,
            Fitness::Sum => stability + diversity,
        });
        score.niche = vec![value("blocks"), value("height")];
        score.objectives = vec![stability, diversity];
        score.viable = self.is_complete(genome, measures);
        score
    }
}
