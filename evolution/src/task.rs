//! What a search asks for, and what it is told.

use bytes::Bytes;
use isleforge_common::erased::AnyGame;
use isleforge_common::{Measures, Proof, Spec};

/// Names one evaluation, until it is answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ticket {
    Child { island: u32, generation: u64, index: u32 },
    Finalist { brief: u32, index: u32 },
}

/// The work behind a ticket.
#[derive(Clone, Debug, PartialEq)]
pub enum Task {
    Measure(Bytes),
    Prove(Bytes, Measures),
}

/// The result of a task.
#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Measured(Measures),
    /// `None` when no solution was found.
    Proved(Option<Box<Proof>>),
    /// The simulation broke, for this reason.
    Failed(String),
}

impl Task {
    pub fn genome(&self) -> &Bytes {
        let (Task::Measure(genome) | Task::Prove(genome, _)) = self;
        genome
    }

    /// Does the work on this thread.
    pub fn perform(&self, game: &dyn AnyGame) -> Answer {
        let answer = match self {
            Task::Measure(genome) => game.measure(genome).map(Answer::Measured),
            Task::Prove(genome, measures) => {
                game.prove(genome, measures).map(|proof| Answer::Proved(proof.map(Box::new)))
            }
        };
        answer.unwrap_or_else(Answer::Failed)
    }
}

impl Answer {
    /// Why this cannot be the answer to `ticket`, if it is malformed or not finite.
    pub fn flaw(&self, ticket: Ticket, spec: &Spec) -> Option<String> {
        let finite = match (self, ticket) {
            (Answer::Failed(_), _) | (Answer::Proved(None), Ticket::Finalist { .. }) => true,
            (Answer::Measured(Measures { values, .. }), Ticket::Child { .. }) => {
                if values.len() != spec.measures.len() {
                    return Some(format!("{} measures, not {}", values.len(), spec.measures.len()));
                }
                values.iter().all(|value| value.is_finite())
            }
            (Answer::Proved(Some(proof)), Ticket::Finalist { .. }) => {
                proof.measures.values().all(|value| value.is_finite())
            }
            _ => return Some("the answer to another kind of job".into()),
        };
        (!finite).then(|| "a measure that is not finite".into())
    }
}
