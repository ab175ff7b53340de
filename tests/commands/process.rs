//! Starting the program, and watching what it does.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;

const PROGRAM: &str = env!("CARGO_BIN_EXE_isleforge");

/// A scratch folder in which commands run.
pub struct Sandbox {
    folder: tempfile::TempDir,
    started: AtomicUsize,
}

/// A running command. It is killed if the test ends first.
pub struct Process {
    child: Child,
    stdout: PathBuf,
    stderr: PathBuf,
}

#[derive(Debug)]
pub struct Ended {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Polls until there is a value. The limit only keeps a broken test from hanging.
#[track_caller]
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(300), "still waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), started: AtomicUsize::new(0) }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// All that must not depend on how a run was carried out.
    #[track_caller]
    pub fn result(&self, run: &str) -> (Value, String, String) {
        let digest = self.json(&format!("{run}/summary.json"))["digest"].clone();
        (
            digest,
            self.read(&format!("{run}/stats.csv")),
            self.read(&format!("{run}/levels/index.json")),
        )
    }

    /// Every file under a folder, with its content.
    pub fn snapshot(&self, name: &str) -> Vec<(PathBuf, Vec<u8>)> {
        fn walk(path: &Path) -> Vec<(PathBuf, Vec<u8>)> {
            match fs::read_dir(path) {
                Ok(entries) => entries.flat_map(|entry| walk(&entry.unwrap().path())).collect(),
                Err(_) => vec![(path.into(), fs::read(path).unwrap())],
            }
        }
        let mut files = walk(&self.path(name));
        files.sort();
        files
    }

    /// Starts the program with `arguments`, split at spaces, after a shell command such as `ulimit`.
    pub fn start_after(&self, prelude: &str, arguments: &str) -> Process {
        let number = self.started.fetch_add(1, Ordering::Relaxed);
        let [stdout, stderr] = ["out", "err"].map(|end| self.path(&format!("log-{number}.{end}")));
        let mut command = Command::new("sh");
        command.args(["-c", &format!("{prelude} && exec \"$0\" \"$@\""), PROGRAM]);
        for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("ISLEFORGE_")) {
            command.env_remove(name);
        }
        command
            .args(arguments.split_whitespace())
            .current_dir(self.folder.path())
            .stdin(Stdio::null());
        command.stdout(File::create(&stdout).unwrap()).stderr(File::create(&stderr).unwrap());
        Process { child: command.spawn().unwrap(), stdout, stderr }
    }

    pub fn start(&self, arguments: &str) -> Process {
        self.start_after("true", arguments)
    }

    pub fn run(&self, arguments: &str) -> Ended {
        self.start(arguments).wait()
    }

    #[track_caller]
    pub fn succeed(&self, arguments: &str) -> Ended {
        self.start(arguments).succeed()
    }

    /// Asserts exit code 2 and one line on stderr, which holds `cause`.
    #[track_caller]
    pub fn refuse(&self, arguments: &str, cause: &str) {
        self.run(arguments).assert_refused(cause);
    }

    /// Starts a coordinator on a free port, and returns its URL too.
    pub fn coordinator(&self, arguments: &str) -> (Process, String) {
        let coordinator = self.start(&format!("coordinator --listen 127.0.0.1:0 {arguments}"));
        let url = coordinator.url("listening for workers on ");
        (coordinator, url)
    }

    pub fn worker(&self, url: &str) -> Process {
        self.start(&format!("worker --coordinator {url} --threads 1"))
    }

    /// Waits for a status that satisfies `wanted`.
    #[track_caller]
    pub fn status(&self, url: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        eventually("a status", || {
            let reply = self.run(&format!("status --json --coordinator {url}")).stdout;
            serde_json::from_str(&reply).ok().filter(&wanted)
        })
    }
}

impl Process {
    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }

    pub fn log(&self) -> String {
        fs::read_to_string(&self.stderr).unwrap()
    }

    #[track_caller]
    pub fn await_log(&self, text: &str) {
        self.watch_log(text, |log| log.contains(text).then_some(()));
    }

    /// Fails at once, and with the cause, if the program ends in an error first.
    #[track_caller]
    fn watch_log<T>(&self, what: &str, find: impl Fn(&str) -> Option<T>) -> T {
        eventually(what, || {
            let log = self.log();
            let (found, failed) = (find(&log), log.lines().any(|line| line.starts_with("error: ")));
            assert!(found.is_some() || !failed, "no `{what}` in:\n{log}");
            found
        })
    }

    /// The URL that follows `words` in the log.
    #[track_caller]
    pub fn url(&self, words: &str) -> String {
        self.watch_log(words, |log| {
            let (url, _) = log.split_once(words)?.1.split_once(['\n', ' ', '"'])?;
            Some(url.to_string())
        })
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    #[track_caller]
    pub fn wait(mut self) -> Ended {
        let code = eventually("an exit", || self.child.try_wait().unwrap()).code();
        Ended { code, stdout: fs::read_to_string(&self.stdout).unwrap(), stderr: self.log() }
    }

    #[track_caller]
    pub fn succeed(self) -> Ended {
        let ended = self.wait();
        assert_eq!(ended.code, Some(0), "{}{}", ended.stdout, ended.stderr);
        ended
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Ended {
    #[track_caller]
    pub fn assert_refused(&self, cause: &str) {
        assert!(self.stderr.contains(cause), "no `{cause}` in {self:?}");
        assert_eq!((self.code, self.stderr.lines().count()), (Some(2), 1), "{self:?}");
    }
}
