//! One genome for both encodings, and breeding it.

use isleforge_common::grammar::Tree;
use isleforge_common::{InputError, Rng, Setup, Tier};
use serde::{Deserialize, Serialize};

use crate::grammar::Trees;
use crate::level::Level;
use crate::segments::{self, Segment, Segments, Variant};
use crate::settings::{Encoding, Settings};

/// The genes of one level, and the difficulty that it is bred for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Genome {
    pub(super) tier: Tier,
    pub(super) genes: Genes,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Genes {
    Row(Vec<Segment>),
    Tree(Tree),
}

impl Genome {
    pub(super) fn distance(&self, other: &Genome) -> f64 {
        match (&self.genes, &other.genes) {
            (Genes::Row(first), Genes::Row(second)) => segments::distance(first, second),
            (Genes::Tree(first), Genes::Tree(second)) => first.distance(second),
            _ => 1.0,
        }
    }
}

/// The encoding in use. It leaves the genes of the other one alone.
pub(super) enum Breeder {
    Segments(Segments),
    Trees(Trees),
}

impl Breeder {
    pub fn new(settings: &Settings, setup: &mut Setup) -> Result<Self, InputError> {
        if settings.encoding() == Encoding::Segments {
            let variant = match settings.variant {
                1 => Variant::Enemies,
                2 => Variant::Structure,
                _ => Variant::WideGaps,
            };
            return Ok(Self::Segments(Segments { variant, reshape: settings.reshape }));
        }
        let text = match &settings.grammar {
            Some(path) => setup.read("platformer.grammar", path)?,
            None => Trees::built_in(),
        };
        let trees = Trees::new(&text, settings.columns)?;
        if let Some(flaw) = trees.flaw() {
            setup.warn(format!("{}: {flaw}", text.name()));
        }
        Ok(Self::Trees(trees))
    }

    pub fn random(&self, tier: Tier, rng: &mut Rng) -> Genome {
        let genes = match self {
            Self::Segments(segments) => Genes::Row(segments.random(tier, rng)),
            Self::Trees(trees) => Genes::Tree(trees.grammar.derive(rng)),
        };
        Genome { tier, genes }
    }

    pub fn crossover(&self, first: &mut Genome, second: &mut Genome, rng: &mut Rng) {
        match (self, &mut first.genes, &mut second.genes) {
            (Self::Segments(segments), Genes::Row(a), Genes::Row(b))
                if first.tier == second.tier =>
            {
                segments.crossover(first.tier, [a, b], rng);
            }
            (Self::Trees(trees), Genes::Tree(a), Genes::Tree(b)) => {
                trees.grammar.crossover(a, b, rng);
            }
            _ => {}
        }
    }

    pub fn mutate(&self, genome: &mut Genome, rng: &mut Rng) {
        match (self, &mut genome.genes) {
            (Self::Segments(segments), Genes::Row(row)) => segments.mutate(genome.tier, row, rng),
            (Self::Trees(trees), Genes::Tree(tree)) => trees.grammar.mutate(tree, rng),
            _ => {}
        }
    }

    pub fn lay_out(&self, genome: &Genome) -> Option<Level> {
        match (self, &genome.genes) {
            (Self::Segments(_), Genes::Row(row)) => Some(segments::lay_out(row)),
            (Self::Trees(trees), Genes::Tree(tree)) => trees.lay_out(tree),
            _ => None,
        }
    }
}
