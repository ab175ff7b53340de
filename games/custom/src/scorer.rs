//! The running copies of the program: one for each thread that is measuring.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use isleforge_common::InputError;
use isleforge_common::config::Span;
use serde_json::Value;
use tracing::warn;

use crate::Settings;
use crate::process::Process;
use crate::protocol::{self, Reply, Request};

pub(crate) struct Scorer {
    program: String,
    arguments: Vec<String>,
    seed: u64,
    options: Value,
    version: Option<String>,
    timeout: Span,
    next_id: AtomicU64,
    idle: Mutex<Vec<Process>>,
}

impl Scorer {
    /// Starts a first copy, so that a program that cannot work is refused before any genome is.
    pub(crate) fn start(
        command: Option<&[String]>,
        settings: &Settings,
        seed: u64,
        options: Value,
    ) -> Result<Self, InputError> {
        let (program, arguments) = command.and_then(<[_]>::split_first).ok_or_else(|| {
            InputError::new(
                "the custom game needs a program to score its genomes; \
                 name one at the end of the command line, as in `-- python3 score.py`",
            )
        })?;
        let scorer = Self {
            program: program.clone(),
            arguments: arguments.to_vec(),
            seed,
            options,
            version: settings.version.clone(),
            timeout: settings.timeout,
            next_id: AtomicU64::new(1),
            idle: Mutex::default(),
        };
        let first = scorer.launch().map_err(InputError::new)?;
        scorer.idle().push(first);
        Ok(scorer)
    }

    /// A genome is blamed only for breaking a fresh copy. One that has been running may have broken
    /// for reasons of its own, which must not change the run.
    pub(crate) fn score(&self, genome: &Value) -> Reply {
        let running = self.idle().pop();
        match running.map(|process| self.ask(process, genome)) {
            Some(Ok(reply)) => reply,
            Some(Err(_)) | None => self.ask(self.launch()?, genome)?,
        }
    }

    fn launch(&self) -> Result<Process, String> {
        let mut process = Process::start(&self.program, &self.arguments)
            .map_err(|error| format!("cannot start `{}`: {error}", self.program))?;
        let greeting = process
            .receive(self.timeout)
            .map_err(|fault| format!(r#"did not greet with {{"protocol": 1}}: it {fault}"#));
        match greeting.and_then(|line| protocol::read_greeting(&line, self.version.as_deref())) {
            Ok(()) => Ok(process),
            Err(fault) => Err(process.condemn(&fault)),
        }
    }

    /// Keeps the copy for the next genome, unless it has broken.
    fn ask(&self, mut process: Process, genome: &Value) -> Result<Reply, String> {
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        let request = Request { id, seed: self.seed, genome, options: &self.options };
        let mut line = serde_json::to_vec(&request).map_err(|error| error.to_string())?;
        line.push(b'\n');
        process.send(line);
        match process.receive(self.timeout).and_then(|line| protocol::read_reply(&line, id)) {
            Ok(reply) => {
                self.idle().push(process);
                Ok(reply)
            }
            Err(fault) => {
                let cause = process.condemn(&fault);
                warn!("{cause}; restarting it");
                Err(cause)
            }
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Process>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
