use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{InputError, Text};

/// What a game may know and read while it starts.
///
/// Files are read once, on the coordinator. Workers and later commands get those copies, so a game
/// must never open a file by itself.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    seed: u64,
    worker: bool,
    program: Option<Vec<String>>,
    /// `None` reads from disk; otherwise only these copies exist.
    copies: Option<BTreeMap<String, String>>,
    /// The folder that a key's relative path starts from, if not the current one.
    pub(crate) bases: BTreeMap<String, PathBuf>,
    pub(crate) read: BTreeMap<String, (PathBuf, String)>,
    pub(crate) warnings: Vec<String>,
}

impl Setup {
    /// A setup that reads files from disk.
    pub fn new(seed: u64) -> Self {
        Self { seed, ..Self::default() }
    }

    /// Serves the text of each file from `copies`, by key, and never touches the disk.
    pub fn with_copies(self, copies: BTreeMap<String, String>) -> Self {
        Self { copies: Some(copies), ..self }
    }

    /// Marks the game as one that will measure, with the command line that it may run to do so.
    pub fn on_worker(self, program: Option<Vec<String>>) -> Self {
        Self { worker: true, program, ..self }
    }

    /// The run's seed, for draws made once a run.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Whether the game is being started by a worker, and so will be asked to measure.
    pub fn is_worker(&self) -> bool {
        self.worker
    }

    /// The scoring program named on the worker's own command line.
    pub fn program(&self) -> Option<&[String]> {
        self.program.as_deref()
    }

    /// Reads the file that the setting `key`, in full (`dungeon.map`), names as `path`.
    pub fn read(&mut self, key: &str, path: &str) -> Result<Text, InputError> {
        let path = self.bases.get(key).map_or(Path::new(""), PathBuf::as_path).join(path);
        let text = match &self.copies {
            None => Text::read(&path)?,
            Some(copies) => {
                let missing = || InputError::key(key, "the run holds no copy of this file");
                Text::new(path.display().to_string(), copies.get(key).ok_or_else(missing)?)
            }
        };
        self.read.insert(key.to_string(), (path, text.as_str().to_string()));
        Ok(text)
    }

    /// Tells the user of something that does not stop the run.
    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// What the game has warned of so far.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
