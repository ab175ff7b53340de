"""`kill -9` at any instant: strace kills a run at each of its changes to the disk in turn."""

import json
import os
import shutil
import signal
import subprocess
from itertools import count
from pathlib import Path

import pytest

PROGRAM = Path(os.environ["ISLEFORGE_BIN"]).resolve()
CALLS = ["write", "pwrite64", "ftruncate", "fsync", "fdatasync", "/^rename", "/^unlink", "/^mkdir"]


def run(folder, generations, *wrapper):
    settings = [f"--set=stop.generations={generations}", "--set=islands.size=8"]
    command = [PROGRAM, "run", "--game=vector", "--threads=1", f"--out={folder}", *settings]
    return subprocess.run([*wrapper, *command], check=False, capture_output=True, text=True)


def result(folder):
    files = [folder / "stats.csv", folder / "run.toml", *(folder / "levels").iterdir()]
    digest = json.loads((folder / "summary.json").read_text())["digest"]
    return digest, {file.name: file.read_bytes() for file in files}


@pytest.mark.parametrize("extending", [False, True])
# strace counts each thread's calls apart, so the checkpoint thread's first ones need a filter.
@pytest.mark.parametrize("only", [None, "state.db", "state.db-wal"])
def test_a_run_killed_at_any_write_resumes_to_the_same_result(tmp_path, extending, only):
    quiet, start, killed = (tmp_path / name for name in ["quiet", "start", "killed"])
    assert run(quiet, 4).returncode == 0
    start.mkdir()
    if extending:
        assert run(start, 2).returncode == 0
    paths = [f"--trace-path={killed / only}"] if only else []
    kills = 0
    for call in CALLS:
        for nth in count(1):
            shutil.rmtree(killed, ignore_errors=True)
            shutil.copytree(start, killed)
            kill = [f"--trace={call}", f"--inject={call}:signal=KILL:when={nth}"]
            ended = run(killed, 4, "strace", "--follow-forks", *paths, *kill)
            if ended.returncode == 0:
                break
            assert ended.returncode == -signal.SIGKILL, ended.stderr
            kills += 1
            resumed = run(killed, 4)
            assert resumed.returncode == 0, f"{call} number {nth}: {resumed.stderr}"
            assert result(killed) == result(quiet), f"{call} number {nth}"
    assert kills > 5
