//! The archive as a flat map, and the drafts of its leaders.

use std::collections::BTreeSet;

use isleforge_common::erased::AnyGame;
use isleforge_common::{Text, Tier};
use isleforge_coordinator::{Error, Niche, Reader};
use serde::Serialize;

use crate::fault::Fault;
use crate::shelf::excerpt;

/// Of a larger archive, the best are shown.
const MOST_LEADERS: usize = 4096;

/// The best of each brief, tier and cell of the first two axes, best first.
pub struct Archive(Vec<Niche>);

#[derive(Serialize)]
pub struct Leader {
    id: String,
    brief: usize,
    cell: [u32; 2],
    tier: Option<Tier>,
    fitness: f64,
    measures: Vec<f32>,
}

/// A leader's level, which nobody has played.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Draft {
    Svg(String),
    /// For a game without pictures.
    Text(String),
}

impl Archive {
    pub fn read(reader: &Reader) -> Result<Self, Error> {
        let (mut niches, mut taken) = (reader.niches()?, BTreeSet::new());
        niches.sort_by(|a, b| b.leader.merit.total_cmp(&a.leader.merit));
        niches.retain(|niche| taken.insert((niche.brief, cell(niche), niche.tier)));
        niches.truncate(MOST_LEADERS);
        Ok(Self(niches))
    }

    pub fn leaders(&self) -> Vec<Leader> {
        let leader = |niche: &Niche| Leader {
            id: id(niche),
            brief: niche.brief,
            cell: cell(niche),
            tier: niche.tier,
            fitness: niche.fitness,
            measures: niche.leader.measures.values.iter().map(|&value| value as f32).collect(),
        };
        self.0.iter().map(leader).collect()
    }

    pub fn draft(&self, game: &dyn AnyGame, wanted: &str) -> Result<Draft, Fault> {
        let niche = self.0.iter().find(|niche| id(niche) == wanted);
        let niche = niche.ok_or_else(|| Fault::missing("niche"))?;
        let level = Text::new("draft", &game.draft(&niche.leader.genome).map_err(Fault::broken)?);
        Ok(match game.draw(&level, None)? {
            Some(scene) => Draft::Svg(scene.to_svg()),
            None => Draft::Text(excerpt(level.as_str())),
        })
    }
}

fn cell(niche: &Niche) -> [u32; 2] {
    [0, 1].map(|axis| niche.bins.get(axis).copied().unwrap_or(0))
}

/// Names the place and not its leader, who may be replaced while a page is asking.
fn id(niche: &Niche) -> String {
    let ([x, y], tier) = (cell(niche), niche.tier.map_or("any".into(), |tier| tier.to_string()));
    format!("{}-{x}-{y}-{tier}", niche.brief)
}
