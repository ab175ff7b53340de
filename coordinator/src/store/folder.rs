use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::Error;

/// A folder that this process alone may write to. The system drops the lock when the process ends,
/// however it ends.
pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    _lock: File,
}

impl Folder {
    /// Creates the folder if need be, and locks it.
    pub(crate) fn lock(path: &Path) -> Result<Self, Error> {
        let unwritable =
            |error| Error::unusable(path, format!("cannot write to this folder: {error}"));
        fs::create_dir_all(path).map_err(unwritable)?;
        let lock = File::options().append(true).create(true).open(path.join(".lock"));
        let lock = lock.map_err(unwritable)?;
        match lock.try_lock() {
            Ok(()) => Ok(Self { path: path.to_path_buf(), _lock: lock }),
            Err(TryLockError::Error(error)) => Err(unwritable(error)),
            Err(TryLockError::WouldBlock) => {
                Err(Error::unusable(path, "another process is using this folder"))
            }
        }
    }

    /// Refuses a folder with no run in it that holds something a run would overwrite.
    pub(crate) fn ensure_unused(&self) -> Result<(), Error> {
        let ours =
            ["run.toml", "stats.csv", "summary.json", "report.html", "levels", "generations"];
        match ours.into_iter().find(|name| self.path.join(name).exists()) {
            None => Ok(()),
            Some(name) => {
                let cause = format!("holds {name} but no state.db; choose another --out");
                Err(Error::unusable(&self.path, cause))
            }
        }
    }
}

/// Replaces a file whole or not at all.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    replace(path, |file| file.write_all(bytes)).map(drop)
}

/// Fills a file beside `path` and then moves it there. Returns it, open at its end.
pub(super) fn replace(
    path: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<File, Error> {
    let mut partial = path.as_os_str().to_owned();
    partial.push(".partial");
    let written = File::create(&partial).and_then(|mut file| {
        fill(&mut file)?;
        file.sync_data()?;
        fs::rename(&partial, path).map(|()| file)
    });
    written.map_err(|error| {
        let _ = fs::remove_file(&partial);
        Error::writing(path, error)
    })
}
