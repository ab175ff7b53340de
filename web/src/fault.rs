use std::fmt::Display;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use isleforge_common::InputError;

/// Why a request gets no answer, in words that the page shows.
#[derive(Debug)]
pub struct Fault(pub StatusCode, pub String);

impl Fault {
    pub fn missing(what: &str) -> Self {
        Self(StatusCode::NOT_FOUND, format!("this run has no such {what}"))
    }

    pub fn too_large(cause: String) -> Self {
        Self(StatusCode::PAYLOAD_TOO_LARGE, cause)
    }

    /// The fault lies in the run folder or the game, not in the request.
    pub fn broken(cause: impl Display) -> Self {
        Self(StatusCode::INTERNAL_SERVER_ERROR, cause.to_string())
    }
}

impl From<isleforge_coordinator::Error> for Fault {
    fn from(error: isleforge_coordinator::Error) -> Self {
        Self::broken(error)
    }
}

impl From<InputError> for Fault {
    fn from(error: InputError) -> Self {
        Self::broken(error)
    }
}

impl IntoResponse for Fault {
    fn into_response(self) -> Response {
        (self.0, self.1 + "\n").into_response()
    }
}
