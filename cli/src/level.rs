//! Finding the game that a level file belongs to.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use isleforge_common::config::Layers;
use isleforge_common::erased::{AnyGame, Kind};
use isleforge_common::{InputError, Text};
use isleforge_coordinator::Recipe;

use crate::args::LevelSettings;

/// Opens level files, starting each game once.
pub struct Opener<'a> {
    kinds: &'a [Kind],
    layers: Layers,
    /// The game that the settings name, if any.
    named: Option<Kind>,
    games: Mutex<BTreeMap<&'static str, Arc<dyn AnyGame>>>,
}

impl<'a> Opener<'a> {
    /// Faulty settings are refused here, once, and not for every file.
    pub fn new(kinds: &'a [Kind], settings: &LevelSettings) -> Result<Self, InputError> {
        let layers = settings.overrides.over(settings.config.as_deref())?;
        let named = Recipe::kind(kinds, &layers).map_err(|error| layers.locate(error))?;
        let opener = Self { kinds, layers, named, games: Mutex::default() };
        if let Some(kind) =
            named.or(kinds.first().copied()).filter(|_| !opener.layers.table().is_empty())
        {
            opener.start(kind)?;
        }
        Ok(opener)
    }

    /// The game is the one named, or else the one that recognises the file, or else the default.
    pub fn open(&self, path: &Path) -> Result<(Text, Arc<dyn AnyGame>), InputError> {
        let level = Text::read(path)?;
        let recognised = || self.kinds.iter().find(|kind| kind.recognises(&level));
        let kind = self.named.or_else(|| recognised().or(self.kinds.first()).copied());
        let game = self.start(kind.ok_or_else(|| level.error("this program has no games"))?)?;
        Ok((level, game))
    }

    fn start(&self, kind: Kind) -> Result<Arc<dyn AnyGame>, InputError> {
        let mut games = self.games.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(game) = games.get(kind.name) {
            return Ok(game.clone());
        }
        let mut layers = self.layers.clone();
        layers.set("game", kind.name.into())?;
        let game = Recipe::resolve(self.kinds, &layers, None)?.game().clone();
        games.insert(kind.name, game.clone());
        Ok(game)
    }
}
