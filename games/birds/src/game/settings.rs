//! The `[birds]` table.

use isleforge_common::Tier;
use isleforge_common::config::Key;
use serde::{Deserialize, Serialize};

use crate::design::columns::Silhouette;
use crate::level::Rules;

/// The `[birds]` table.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub(super) rules: Rules,
    pub(super) parameters: Option<String>,
    pub(super) pigs: [usize; 2],
    pub(super) difficulty: Difficulty,
    pub(super) encoding: Encoding,
    pub(super) harvest: bool,
    pub(super) composites: Option<String>,
    pub(super) mask: Silhouette,
    pub(super) fitness: Fitness,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            rules: Rules::default(),
            parameters: None,
            pigs: [3, 7],
            difficulty: Difficulty::Mixed,
            encoding: Encoding::Structures,
            harvest: true,
            composites: None,
            mask: Silhouette::default(),
            fitness: Fitness::Stability,
        }
    }
}

pub const KEYS: &[Key] = &[
    Key::new("rules", "Which build of Science Birds is modelled: master or contest."),
    Key::optional(
        "parameters",
        "A competition parameters.txt. Its counts and pig ranges replace export.count and pigs.",
        "\"parameters.txt\"",
    ),
    Key::new("pigs", "The least and most pigs in a level, from 1 to 20."),
    Key::new("difficulty", "Which measured tiers are exported: easy, medium, hard or mixed."),
    Key::new("encoding", "How levels are built: structures, or the published columns."),
    Key::new("harvest", "Whether groups of blocks that stood are kept and built with again."),
    Key::optional(
        "composites",
        "The composites.json of an earlier run, to build with from the start.",
        "\"earlier/composites.json\"",
    ),
    Key::new("mask", "For columns, the outline: evolved, castle, house, towers, cube or floor."),
    Key::new("fitness", "For columns, what is maximised: stability, diversity or their sum."),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Encoding {
    Structures,
    Columns,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Difficulty {
    Easy,
    Medium,
    Hard,
    Mixed,
}

impl Difficulty {
    pub fn tiers(self) -> &'static [Tier] {
        match self {
            Self::Easy => &[Tier::Easy],
            Self::Medium => &[Tier::Medium],
            Self::Hard => &[Tier::Hard],
            Self::Mixed => &Tier::ALL,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Fitness {
    Stability,
    Diversity,
    Sum,
}
