//! The `[platformer]` table.

use isleforge_common::config::Key;
use isleforge_common::{InputError, Tier};
use serde::{Deserialize, Serialize};

use crate::grammar::Wanted;

/// The `[platformer]` table.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub(crate) encoding: Option<Encoding>,
    pub(crate) difficulty: Difficulty,
    pub(crate) graded: bool,
    pub(crate) seconds: u32,
    pub(crate) budget: u64,
    pub(crate) variant: u8,
    pub(crate) target: Option<f64>,
    pub(crate) tolerance: f64,
    pub(crate) reshape: f64,
    pub(crate) grammar: Option<String>,
    pub(crate) columns: i32,
    pub(crate) leniency: Option<f64>,
    pub(crate) linearity: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Encoding {
    Segments,
    Grammar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Difficulty {
    All,
    Easy,
    Medium,
    Hard,
}

pub const KEYS: &[Key] = &[
    Key::optional(
        "encoding",
        "How a level is written as genes: segments or grammar. It is segments unless `grammar` is set.",
        "\"grammar\"",
    ),
    Key::new("difficulty", "Which levels to breed: easy, medium, hard or all."),
    Key::new("graded", "Export a level only if its difficulty, measured by play, suits its tier."),
    Key::new("seconds", "The game's clock, from 1 to 1000. A solution must finish within it."),
    Key::new("budget", "The most steps that the solver may simulate for one level."),
    Key::new("variant", "Segments: the published fitness to use, 1, 2 or 3."),
    Key::optional("target", "Segments: the challenge to aim for, in place of each tier's.", "120"),
    Key::new("tolerance", "Segments: how far from its target an exported level may be."),
    Key::new("reshape", "Segments: the chance that mutation also replaces a whole segment."),
    Key::optional("grammar", "Grammar: a BNF file to use for the built-in one.", "\"level.bnf\""),
    Key::new("columns", "Grammar: the length of a level, from 32 to 1000."),
    Key::optional("leniency", "Grammar: the leniency to aim for, in place of each tier's.", "0"),
    Key::optional("linearity", "Grammar: the linearity to aim for, in place of each tier's.", "0"),
];

impl Default for Settings {
    fn default() -> Self {
        Self {
            encoding: None,
            difficulty: Difficulty::All,
            graded: true,
            seconds: 200,
            budget: 20_000_000,
            variant: 3,
            target: None,
            tolerance: 2.0,
            reshape: 0.5,
            grammar: None,
            columns: 200,
            leniency: None,
            linearity: None,
        }
    }
}

impl Settings {
    pub(crate) fn validate(&self) -> Result<(), InputError> {
        InputError::unless_within("platformer.seconds", self.seconds, 1..=1_000)?;
        InputError::unless_within("platformer.budget", self.budget, 1..=10_000_000_000)?;
        InputError::unless_within("platformer.variant", self.variant, 1..=3)?;
        InputError::unless_within("platformer.columns", self.columns, 32..=1_000)?;
        for (key, value, range) in [
            ("platformer.target", self.target, 0.0..=1_000.0),
            ("platformer.tolerance", Some(self.tolerance), 0.0..=1_000.0),
            ("platformer.reshape", Some(self.reshape), 0.0..=1.0),
            ("platformer.leniency", self.leniency, -1_000.0..=1_000.0),
            ("platformer.linearity", self.linearity, 0.0..=8.0),
        ] {
            value.map_or(Ok(()), |value| InputError::unless_within(key, value, range))?;
        }
        let (other, stray) = match self.encoding() {
            Encoding::Grammar => ("segments", self.target.map(|_| "target")),
            Encoding::Segments => {
                let stray = self.grammar.as_ref().map(|_| "grammar");
                let stray = stray.or(self.leniency.map(|_| "leniency"));
                ("grammar", stray.or(self.linearity.map(|_| "linearity")))
            }
        };
        stray.map_or(Ok(()), |key| {
            let cause = format!("applies only with platformer.encoding = \"{other}\"");
            Err(InputError::key(format!("platformer.{key}"), cause))
        })
    }

    pub(crate) fn encoding(&self) -> Encoding {
        let implied = if self.grammar.is_some() { Encoding::Grammar } else { Encoding::Segments };
        self.encoding.unwrap_or(implied)
    }

    pub(crate) fn tiers(&self) -> &'static [Tier] {
        match self.difficulty {
            Difficulty::All => &Tier::ALL,
            Difficulty::Easy => &[Tier::Easy],
            Difficulty::Medium => &[Tier::Medium],
            Difficulty::Hard => &[Tier::Hard],
        }
    }

    /// A longer level takes more enemies to feel the same.
    pub(crate) fn wanted(&self, tier: Tier) -> Wanted {
        let (per_column, linearity) = [(0.0, 0.8), (-0.09, 1.2), (-0.2, 1.6)][tier as usize];
        Wanted {
            leniency: self.leniency.unwrap_or(per_column * f64::from(self.columns)),
            linearity: self.linearity.unwrap_or(linearity),
        }
    }
}
