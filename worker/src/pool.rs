//! The threads that simulate. They are kept off the async runtime, so that heartbeats go on however
//! long an evaluation takes.

use std::sync::{Arc, Mutex, mpsc};
use std::time::Instant;

use isleforge_common::Measures;
use isleforge_common::erased::AnyGame;
use isleforge_proto::outcome::Body;
use isleforge_proto::{self as proto, Batch, Job, Outcome, Report};
use tokio::sync::mpsc::UnboundedSender;

/// Recursive genomes such as derivation trees need more than a thread's usual stack.
const STACK_BYTES: usize = 8 << 20;

pub(crate) struct Order {
    pub(crate) game: Arc<dyn AnyGame>,
    pub(crate) batch: Batch,
    /// Closing it abandons the rest of the batch.
    pub(crate) reports: UnboundedSender<Report>,
}

/// Starts the threads. They end when the sender is dropped.
pub(crate) fn start(threads: usize) -> std::io::Result<mpsc::Sender<Order>> {
    let (orders, inbox) = mpsc::channel::<Order>();
    let inbox = Arc::new(Mutex::new(inbox));
    for index in 0..threads {
        let inbox = inbox.clone();
        let thread = std::thread::Builder::new().name(format!("simulate-{index}"));
        thread.stack_size(STACK_BYTES).spawn(move || {
            while let Some(order) = inbox.lock().ok().and_then(|inbox| inbox.recv().ok()) {
                fulfil(order);
            }
        })?;
    }
    Ok(orders)
}

fn fulfil(Order { game, batch, reports }: Order) {
    let start = Instant::now();
    let wanted = batch.jobs.into_iter().take_while(|_| !reports.is_closed());
    let outcomes = wanted.map(|job| Outcome { body: Some(evaluate(&*game, job)) }).collect();
    let micros = start.elapsed().as_micros() as u64;
    let _ = reports.send(Report { lease: batch.lease, outcomes, micros });
}

fn evaluate(game: &dyn AnyGame, job: Job) -> Body {
    let body = match job.prove {
        None => game
            .measure(&job.genome)
            .map(|Measures { values, detail }| Body::Measures(proto::Measures { values, detail })),
        Some(proto::Measures { values, detail }) => game
            .prove(&job.genome, &Measures { values, detail })
            .map(|proof| Body::Proof(serde_json::json!(proof).to_string())),
    };
    body.unwrap_or_else(Body::Failure)
}
