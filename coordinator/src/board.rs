use std::sync::{Arc, Mutex, PoisonError};

use isleforge_proto::StatusReply;

/// Where a run posts its status a few times a second. Reading it never holds the run up.
#[derive(Clone, Debug, Default)]
pub struct Board(Arc<Mutex<Arc<StatusReply>>>);

impl Board {
    /// Its `game` is empty until a run has started.
    pub fn status(&self) -> Arc<StatusReply> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The status in the OpenMetrics text format, for Prometheus.
    pub fn metrics(&self) -> String {
        crate::metrics::encode(&self.status())
    }

    pub(crate) fn post(&self, status: StatusReply) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Arc::new(status);
    }
}
