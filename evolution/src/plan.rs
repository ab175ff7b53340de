//! The settings of a search that are the same for every game.

use isleforge_common::InputError;
use serde::{Deserialize, Serialize};

use crate::migration::Migration;
use crate::scheme::Scheme;
use crate::selection::Selection;
use crate::stop::Stop;
use crate::topology::Topology;

/// How to evolve and what to export. [`KEYS`](crate::KEYS) describes each field.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Plan {
    pub stop: Stop,
    pub islands: Islands,
    pub migration: Migration,
    pub evolution: Evolution,
    pub stagnation: Stagnation,
    pub export: Exporting,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Islands {
    pub count: usize,
    pub size: usize,
    pub topology: Topology,
}

impl Default for Islands {
    fn default() -> Self {
        Self { count: 4, size: 32, topology: Topology::Ring }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Evolution {
    pub scheme: Scheme,
    pub selection: Selection,
    pub tournament: usize,
    pub elites: usize,
    pub batch: Option<usize>,
    pub crossover: f64,
    pub mutation: f64,
    pub unique: bool,
}

impl Default for Evolution {
    fn default() -> Self {
        Self {
            scheme: Scheme::Generational,
            selection: Selection::Tournament,
            tournament: 2,
            elites: 2,
            batch: None,
            crossover: 0.9,
            mutation: 1.0,
            unique: false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Stagnation {
    pub after: u64,
    pub change: f64,
    pub mutation: f64,
}

impl Default for Stagnation {
    fn default() -> Self {
        Self { after: 0, change: 0.0, mutation: 1.0 }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Exporting {
    pub count: usize,
    pub attempts: usize,
    pub solutions: bool,
    pub generations: bool,
}

impl Default for Exporting {
    fn default() -> Self {
        Self { count: 10, attempts: 6, solutions: true, generations: false }
    }
}

const MOST_INDIVIDUALS: usize = 2_000_000;

impl Plan {
    /// Refuses values that cannot work, by key.
    pub fn validate(&self) -> Result<(), InputError> {
        let Self { islands, migration, evolution, stagnation, export, .. } = self;
        InputError::unless_within("islands.count", islands.count, 1..=4096)?;
        let room = MOST_INDIVIDUALS / islands.count;
        InputError::unless_within("islands.size", islands.size, 2..=room)?;
        InputError::unless_within("migration.interval", migration.interval, 1..=u32::MAX.into())?;
        InputError::unless_within("migration.count", migration.count, 0..=MOST_INDIVIDUALS)?;
        InputError::unless_within("evolution.tournament", evolution.tournament, 1..=1000)?;
        InputError::unless_within("evolution.batch", evolution.batch.unwrap_or(1), 1..=room)?;
        if evolution.scheme == Scheme::Generational {
            InputError::unless_within("evolution.elites", evolution.elites, 0..=islands.size - 1)?;
        }
        InputError::unless_within("evolution.crossover", evolution.crossover, 0.0..=1.0)?;
        InputError::unless_within("evolution.mutation", evolution.mutation, 0.0..=1.0)?;
        InputError::unless_within("stagnation.change", stagnation.change, 0.0..=1.0)?;
        InputError::unless_within("stagnation.mutation", stagnation.mutation, 0.0..=1.0)?;
        InputError::unless_within("export.count", export.count, 0..=10_000)?;
        InputError::unless_within("export.attempts", export.attempts, 1..=1000)?;
        self.stop.validate()
    }

    /// The children that an island asks for in one generation.
    pub fn brood(&self, generation: u64) -> usize {
        match self.evolution.scheme {
            _ if generation == 0 => self.islands.size,
            Scheme::Generational => self.islands.size - self.evolution.elites,
            _ => self.evolution.batch.unwrap_or(self.islands.size),
        }
    }

    /// One island's evaluations, up to the end of `generation`.
    pub fn island_evaluations(&self, generation: u64) -> u64 {
        generation.saturating_mul(self.brood(1) as u64).saturating_add(self.brood(0) as u64)
    }
}
