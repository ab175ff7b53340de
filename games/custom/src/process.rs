//! One running copy of the program: lines in and out, a time limit, and a certain end.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use isleforge_common::config::Span;
use tracing::info;

use crate::protocol::quote;

const LONGEST_LINE: usize = 1 << 20;
const LONGEST_LOG_LINE: u64 = 4096;
/// Waits are counted in these, so that time spent suspended is not held against the program.
const TICK: Duration = Duration::from_millis(10);
/// How many ticks a dying program gets to exit, and its last output to arrive.
const LAST_TICKS: usize = 50;

/// Dropping it ends the program, and all that the program started.
pub(crate) struct Process {
    child: Child,
    guard: Option<Child>,
    requests: Sender<Vec<u8>>,
    /// One line for the start, and then one for each request. Closed when the program's output is.
    lines: Receiver<Vec<u8>>,
    /// Gives the last line of stderr.
    log: Option<JoinHandle<Option<String>>>,
}

impl Process {
    pub(crate) fn start(program: &str, arguments: &[String]) -> io::Result<Self> {
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // The token, and the way to it, are among these.
        for (name, _) in std::env::vars_os() {
            if name.as_encoded_bytes().starts_with(b"ISLEFORGE_") {
                command.env_remove(name);
            }
        }
        let mut guard = isolate(&mut command);
        let mut child = command.spawn().inspect_err(|_| release(&mut guard))?;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let ((requests, inbox), (outbox, lines)) = (channel(), channel());
        let mut process = Self { child, guard, requests, lines, log: None };
        let (Some(stdin), Some(stdout), Some(stderr)) = pipes else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };
        // Pipes have no time limit of their own, so other threads wait on them.
        let named = |name: &str| thread::Builder::new().name(name.into());
        named("program").spawn(move || converse(stdin, stdout, &inbox, &outbox))?;
        process.log = Some(named("program-log").spawn(move || relay(stderr))?);
        Ok(process)
    }

    /// Sends one line, which must end with a newline.
    pub(crate) fn send(&self, line: Vec<u8>) {
        // If the program has gone, `receive` says how.
        let _ = self.requests.send(line);
    }

    /// The next line. An error follows the words "the program".
    pub(crate) fn receive(&mut self, timeout: Span) -> Result<Vec<u8>, String> {
        let (mut waited, mut ticks_dead) = (Duration::ZERO, 0);
        // Something that the program started may hold its output open after it has died.
        while ticks_dead < LAST_TICKS {
            match self.lines.recv_timeout(TICK) {
                Ok(line) if line.len() > LONGEST_LINE => {
                    return Err(format!("printed a line of over {} MiB", LONGEST_LINE >> 20));
                }
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) if self.has_exited() => ticks_dead += 1,
                Err(RecvTimeoutError::Timeout) if waited < timeout.0 => waited += TICK,
                Err(RecvTimeoutError::Timeout) => {
                    return Err(format!(
                        "printed no line within custom.timeout, {timeout} (does it flush stdout?)"
                    ));
                }
            }
        }
        linger(|| self.has_exited());
        Err(match self.child.try_wait() {
            Ok(Some(status)) => format!("ended ({status})"),
            _ => "closed its stdin or stdout".into(),
        })
    }

    /// Ends the program over `fault`, and tells the fault with its last words.
    pub(crate) fn condemn(mut self, fault: &str) -> String {
        let log = self.log.take();
        drop(self);
        let log = log.filter(|log| linger(|| log.is_finished()));
        match log.and_then(|log| log.join().ok()?) {
            None => format!("the program {fault}"),
            Some(line) => format!("the program {fault}; its stderr ends with {}", quote(&line)),
        }
    }

    fn has_exited(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(Some(_)))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        release(&mut self.guard);
        let _ = self.child.wait();
    }
}

/// Gives the program a process group away from the terminal's, so that Ctrl-C reaches the worker
/// alone. The group is led by a guard, which kills it when its own stdin closes. The system closes
/// that pipe however the worker ends, SIGKILL included.
///
/// An image with no shell gets no guard; there, the end of the container does the same job.
#[cfg(unix)]
fn isolate(command: &mut Command) -> Option<Child> {
    use std::os::unix::process::CommandExt;

    let mut guard = Command::new("/bin/sh");
    guard.args(["-c", "trap '' HUP INT TERM; read -r _; kill -s KILL 0"]).env_clear();
    guard.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    let guard = guard.process_group(0).spawn().ok();
    command.process_group(guard.as_ref().map_or(0, |guard| guard.id() as i32));
    guard
}

#[cfg(windows)]
fn isolate(command: &mut Command) -> Option<Child> {
    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
    std::os::windows::process::CommandExt::creation_flags(command, CREATE_NEW_PROCESS_GROUP);
    None
}

/// Waiting for a child closes its stdin first, which sets the guard off.
fn release(guard: &mut Option<Child>) {
    if let Some(mut guard) = guard.take() {
        let _ = guard.wait();
    }
}

/// Whether `done` came true in a short while.
fn linger(mut done: impl FnMut() -> bool) -> bool {
    for _ in 0..LAST_TICKS {
        if done() {
            return true;
        }
        thread::sleep(TICK);
    }
    false
}

/// Reads a line and writes a line in turn, until either side has gone.
fn converse(
    mut stdin: ChildStdin,
    stdout: ChildStdout,
    requests: &Receiver<Vec<u8>>,
    lines: &Sender<Vec<u8>>,
) -> Option<()> {
    let mut stdout = BufReader::new(stdout);
    loop {
        let mut line = Vec::new();
        // Blank lines are passed over, but count towards the limit.
        let mut limited = stdout.by_ref().take(LONGEST_LINE as u64 + 1);
        let mut start = 0;
        while line[start..].trim_ascii().is_empty() && limited.limit() > 0 {
            start = line.len();
            limited.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        }
        lines.send(line).ok()?;
        stdin.write_all(&requests.recv().ok()?).ok()?;
    }
}

/// Passes stderr on to the log until it closes, and returns its last line.
fn relay(stderr: ChildStderr) -> Option<String> {
    let (mut stderr, mut bytes, mut last) = (BufReader::new(stderr), Vec::new(), None);
    while let Ok(1..) = stderr.by_ref().take(LONGEST_LOG_LINE).read_until(b'\n', &mut bytes) {
        let line = String::from_utf8_lossy(&bytes).trim_end().replace(char::is_control, " ");
        if !line.is_empty() {
            info!("program: {line}");
            last = Some(line);
        }
        bytes.clear();
    }
    last
}
