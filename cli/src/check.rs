//! `check` and `replay`: judging level files.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use isleforge_common::erased::{Kind, contain};
use isleforge_common::{InputError, Text, Verdict};
use serde_json::json;

use crate::args;
use crate::console::{report_error, say};
use crate::level::Opener;

/// Judges every file, several at a time, and reports them in the order given.
pub fn check(kinds: &[Kind], args: args::Check) -> anyhow::Result<ExitCode> {
    let opener = Opener::new(kinds, &args.settings)?;
    let judge = |path: &Path| {
        let verdict = || opener.open(path).and_then(|(level, game)| game.check(&level, args.solve));
        contain(|| Ok(verdict()))
            .unwrap_or_else(|cause| Err(InputError::file(path.display(), cause)))
    };
    let (next, mut code) = (AtomicUsize::new(0), 0);
    std::thread::scope(|scope| {
        let (verdicts, inbox) = mpsc::channel();
        for verdicts in vec![verdicts; args.threads.count().min(args.levels.len())] {
            let (next, levels, judge) = (&next, &args.levels, &judge);
            scope.spawn(move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for index in indices.take_while(|&index| index < levels.len()) {
                    let _ = verdicts.send((index, judge(&levels[index])));
                }
            });
        }
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (index, verdict) in inbox {
            early.insert(index, verdict);
            while let Some(verdict) = early.remove(&due) {
                code = code.max(report(&args.levels[due], verdict, args.json));
                due += 1;
            }
        }
    });
    Ok(ExitCode::from(code))
}

/// Returns the exit code that this file calls for.
fn report(path: &Path, verdict: Result<Verdict, InputError>, as_json: bool) -> u8 {
    let (file, code) =
        (path.display().to_string(), verdict.as_ref().map_or(2, |v| u8::from(!v.passed)));
    match (verdict, as_json) {
        (Ok(verdict), false) => say(format_args!("{file}: {}", verdict.summary)),
        (Err(error), false) => report_error(&error.to_string()),
        (Err(error), true) => say(json!({ "file": file, "error": error.to_string() })),
        (Ok(verdict), true) => {
            let mut fields = verdict.fields.as_object().cloned().unwrap_or_default();
            fields.insert("file".into(), file.into());
            say(json!(fields));
        }
    }
    code
}

pub fn replay(kinds: &[Kind], args: args::Replay) -> anyhow::Result<ExitCode> {
    let (level, game) = Opener::new(kinds, &args.settings)?.open(&args.level)?;
    let (verdict, trace) = game.trace(&level, &Text::read(&args.buttons)?)?;
    if let Some(path) = &args.trace {
        crate::render::save(path, trace.as_bytes())?;
    }
    // Losing is a result like any other: the replay itself has been done.
    say(format_args!("{}: {}", args.level.display(), verdict.summary));
    Ok(ExitCode::SUCCESS)
}
