use std::fmt::Display;
use std::path::Path;

use isleforge_common::InputError;

/// Why a run could not start or go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The configuration or the folder cannot be used.
    #[error(transparent)]
    Input(#[from] InputError),
    /// Something broke along the way.
    #[error("{0}")]
    Failed(String),
}

impl Error {
    pub(crate) fn writing(path: &Path, cause: impl Display) -> Self {
        Self::Failed(format!("{}: cannot write: {cause}", path.display()))
    }

    pub(crate) fn unusable(path: &Path, cause: impl Display) -> Self {
        InputError::file(path.display(), cause).into()
    }
}
