//! Keeps what has been read from a run folder, so that any number of pages cost the run little.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use isleforge_coordinator::Error;

/// After reading, a value rests this many times as long: at most 0.5% of a core for each.
const REST: u32 = 200;
const LONGEST_REST: Duration = Duration::from_secs(20);

/// Changes whenever the folder does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    checkpoint: u64,
    export: u64,
}

impl Stamp {
    pub fn of_run(folder: &Path) -> Self {
        Self { checkpoint: glance(folder, ["state.db", "state.db-wal"]), ..Self::of_export(folder) }
    }

    /// Ignores checkpoints.
    pub fn of_export(folder: &Path) -> Self {
        Self { checkpoint: 0, export: glance(folder, ["summary.json", "levels/index.json"]) }
    }

    /// As an HTTP entity tag.
    pub fn tag(self) -> String {
        format!("\"{:x}-{:x}\"", self.checkpoint, self.export)
    }
}

fn glance(folder: &Path, names: [&str; 2]) -> u64 {
    let mut hasher = DefaultHasher::new();
    for name in names {
        let file = folder.join(name).metadata().ok();
        file.map(|file| (file.len(), file.modified().ok())).hash(&mut hasher);
    }
    hasher.finish()
}

/// A value, and the state of the folder that it was read from.
pub type Stamped<T> = (Arc<T>, Stamp);

pub struct Cached<T>(Mutex<Option<Kept<T>>>);

struct Kept<T> {
    value: Arc<T>,
    stamp: Stamp,
    rested: Instant,
}

impl<T> Default for Cached<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T> Cached<T> {
    /// Reads again after a new export, or after a new checkpoint once the value has rested. If
    /// that fails, as it can while a run closes its database, the older value stands.
    pub fn get(
        &self,
        stamp: Stamp,
        read: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Stamped<T>, Error> {
        let mut slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (start, older) = (Instant::now(), slot.as_ref());
        let stands = |kept: &&Kept<T>| {
            kept.stamp == stamp || (kept.stamp.export == stamp.export && start < kept.rested)
        };
        let share = |kept: &Kept<T>| (kept.value.clone(), kept.stamp);
        if let Some(kept) = older.filter(stands) {
            return Ok(share(kept));
        }
        match read() {
            Ok(value) => {
                let rested = start + (start.elapsed() * REST).min(LONGEST_REST);
                Ok(share(slot.insert(Kept { value: Arc::new(value), stamp, rested })))
            }
            Err(error) => older.map(share).ok_or(error),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_costly_value_waits_out_checkpoints_but_not_an_export() {
        let cached = Cached::default();
        let get = |checkpoint, export, value: Option<u8>| {
            let read = || {
                std::thread::sleep(LONGEST_REST / REST);
                value.ok_or(Error::Failed("busy".into()))
            };
            cached.get(Stamp { checkpoint, export }, read).ok().map(|(value, _)| *value)
        };
        assert_eq!(get(1, 1, None), None);
        assert_eq!(get(1, 1, Some(1)), Some(1));
        assert_eq!(get(2, 1, Some(2)), Some(1));
        assert_eq!(get(2, 2, None), Some(1));
        assert_eq!(get(2, 2, Some(3)), Some(3));
    }
}
