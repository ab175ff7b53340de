//! Between the scheduler's types and the protocol's.

use isleforge_common::Measures;
use isleforge_evolution::{Answer, Task};
use isleforge_proto as proto;
use isleforge_proto::outcome::Body;

/// Failures are logged and stored, and their text comes from the network.
const LONGEST_CAUSE: usize = 500;

pub(crate) fn job(task: Task) -> proto::Job {
    match task {
        Task::Measure(genome) => proto::Job { genome, prove: None },
        Task::Prove(genome, Measures { values, detail }) => {
            proto::Job { genome, prove: Some(proto::Measures { values, detail }) }
        }
    }
}

pub(crate) fn answer(outcome: proto::Outcome) -> Answer {
    match outcome.body {
        Some(Body::Measures(proto::Measures { values, detail })) => {
            Answer::Measured(Measures { values, detail })
        }
        Some(Body::Proof(json)) => match serde_json::from_str(&json) {
            Ok(proof) => Answer::Proved(proof),
            Err(error) => {
                Answer::Failed(one_line(&format!("a malformed proof: {error}"), LONGEST_CAUSE))
            }
        },
        Some(Body::Failure(cause)) => Answer::Failed(one_line(&cause, LONGEST_CAUSE)),
        None => Answer::Failed("an empty outcome".into()),
    }
}

/// Text from a worker, made fit for a log line.
pub(crate) fn one_line(text: &str, longest: usize) -> String {
    text.chars().take(longest).map(|c| if c.is_control() { ' ' } else { c }).collect()
}
