//! Blocking work, kept off the thread that carries the workers' traffic, and rationed.

use std::sync::Arc;

use axum::http::StatusCode;
use tokio::sync::Semaphore;

use crate::fault::Fault;

pub struct Lane {
    places: Semaphore,
    threads: Arc<Semaphore>,
}

impl Lane {
    /// `places` counts the requests at work and those that wait. Any more are turned away.
    pub fn new(threads: usize, places: usize) -> Self {
        Self { places: Semaphore::new(places), threads: Arc::new(Semaphore::new(threads)) }
    }

    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Fault> {
        let busy = |_| Fault(StatusCode::TOO_MANY_REQUESTS, "the server is busy; try again".into());
        let _place = self.places.try_acquire().map_err(busy)?;
        let thread = self.threads.clone().acquire_owned().await.map_err(Fault::broken)?;
        // The work holds its own permit, because it goes on even if the client hangs up.
        let task = tokio::task::spawn_blocking(move || {
            let _thread = thread;
            work()
        });
        task.await.map_err(Fault::broken)?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_full_lane_turns_work_away_until_it_clears() {
        let lane = Lane::new(1, 2);
        let (release, held) = std::sync::mpsc::channel::<()>();
        let (first, second, third) = tokio::join!(
            biased;
            lane.run(move || Ok(held.recv().is_ok())),
            lane.run(|| Ok(true)),
            async {
                let refused = lane.run(|| Ok(true)).await;
                release.send(()).unwrap();
                refused
            },
        );
        assert!(first.unwrap() && second.unwrap());
        assert_eq!(third.unwrap_err().0, StatusCode::TOO_MANY_REQUESTS);
        assert!(lane.run(|| Ok(true)).await.unwrap());
    }
}
