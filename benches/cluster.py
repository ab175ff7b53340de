"""What the cluster itself costs: dispatch rate, busy workers, memory, and a soak.

Usage: cluster.py PROGRAM [dispatch] [busy] [memory] [soak]. Linux only. Needs pygmo and numpy.
"""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

DIMENSIONS, POPULATION = 32, 1024


class Cluster:
    """A coordinator of the vector game, with its workers, on loopback."""

    def __init__(self, program: str, stack: ExitStack, settings: dict[str, object]) -> None:
        self.program, self.stack = program, stack
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        sets = [f"--set={key}={value}" for key, value in settings.items()]
        where = ["--listen=127.0.0.1:0", f"--out={self.folder / 'run'}"]
        self.coordinator = self.start("coordinator", "--game=vector", *where, *sets)
        log = self.folder / "coordinator.log"
        while not (found := re.search(r"workers on (\S+)\n", log.read_text())):
            if self.coordinator.poll() is not None:
                sys.exit(log.read_text())
            time.sleep(0.01)
        self.url = found[1]

    def start(self, command: str, *arguments: str) -> "subprocess.Popen[bytes]":
        with (self.folder / f"{command}.log").open("a") as log:
            process = subprocess.Popen([self.program, command, *arguments], stdout=log, stderr=log)
        self.stack.callback(process.wait)
        self.stack.callback(process.kill)
        return process

    def add_worker(self, threads: int) -> "subprocess.Popen[bytes]":
        return self.start("worker", f"--coordinator={self.url}", f"--threads={threads}")

    def status(self) -> Any:
        command = [self.program, "status", "--json", f"--coordinator={self.url}"]
        return json.loads(subprocess.check_output(command))

    def summary(self) -> Any:
        if self.coordinator.wait() != 0:
            sys.exit((self.folder / "coordinator.log").read_text())
        return json.loads((self.folder / "run/summary.json").read_text())


@contextmanager
def cluster(program: str, settings: dict[str, object]) -> Iterator[Cluster]:
    with ExitStack() as stack:
        yield Cluster(program, stack, settings)


def mebibytes(pid: int, field: str) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


class Sphere:
    """The same objective, as a pygmo problem."""

    def fitness(self, point: Any) -> list[float]:
        return [float(point.dot(point))]

    def get_bounds(self) -> tuple[list[float], list[float]]:
        return [-5.12] * DIMENSIONS, [5.12] * DIMENSIONS


def pygmo_rate() -> float:
    """Evaluations a second of its genetic algorithm on two process islands, once they are warm."""
    import pygmo

    ring = pygmo.archipelago(
        n=2, t=pygmo.ring(), algo=pygmo.sga(gen=10), prob=Sphere(), pop_size=POPULATION // 2
    )

    def evolve(migrations: int) -> tuple[float, int]:
        ring.evolve(migrations)
        ring.wait_check()
        now = time.perf_counter()
        return now, sum(island.get_population().problem.get_fevals() for island in ring)

    (start, before), (end, after) = evolve(2), evolve(100)
    return (after - before) / (end - start)


def our_rate(program: str) -> float:
    """The same population, timed from outside: start-up, checkpoints and export included."""
    shape = {"islands.count": 2, "islands.size": POPULATION // 2, "stop.generations": 3000}
    start = time.perf_counter()
    with cluster(program, {"vector.dimensions": DIMENSIONS, **shape}) as running:
        running.add_worker(threads=2)
        return float(running.summary()["evaluations"]) / (time.perf_counter() - start)


def dispatch(program: str) -> None:
    # This variable, where set, makes numpy slower than it need be.
    os.environ.pop("OPENBLAS_CORETYPE", None)
    os.environ.pop("OPENBLAS_L2_SIZE", None)
    rounds = [(our_rate(program), pygmo_rate()) for _ in range(3)]
    ours, theirs = (statistics.median(rates) for rates in zip(*rounds, strict=True))
    print(
        f"dispatch: {ours:,.0f} evaluations/s against pygmo's {theirs:,.0f}: {ours / theirs:.2f}x"
    )


def busy(program: str) -> None:
    workers, job = 200, 0.05
    shape = {"islands.count": 16, "islands.size": 64, "stop.time": "1h"}
    with cluster(program, {"vector.delay": job, **shape}) as running:
        for _ in range(workers):
            running.add_worker(threads=1)
        while len((first := running.status())["workers"]) < workers:
            time.sleep(0.5)
        time.sleep(15)
        last = running.status()
    jobs, hits, seconds = (
        last[key] - first[key] for key in ("evaluations", "cache_hits", "seconds")
    )
    share = (jobs - hits) * job / (workers * seconds)
    print(f"busy: {workers} worker processes on 50 ms jobs were {share:.1%} busy")


def memory(program: str) -> None:
    shape = {"islands.count": 256, "islands.size": 391, "stop.time": "1h"}
    with cluster(program, shape) as running:
        worker = running.add_worker(threads=2)
        time.sleep(15)
        generation = running.status()["generation"]
        peaks = [mebibytes(process.pid, "VmHWM") for process in (running.coordinator, worker)]
    print(
        f"memory: 100,096 individuals on 256 islands, {generation} generations: "
        f"coordinator peak {peaks[0]:.0f} MiB, worker {peaks[1]:.0f} MiB"
    )


def soak(program: str) -> None:
    """Ten minutes. The jobs sleep a little, which is enough to bring the cache into use."""
    shape = {"islands.count": 8, "islands.size": 128, "stop.time": "1h"}
    with cluster(
        program, {"vector.function": "rastrigin", "vector.delay": "1ms", **shape}
    ) as running:
        worker = running.add_worker(threads=16)
        time.sleep(1)
        before = running.status()
        for minute in range(1, 11):
            time.sleep(60)
            now = running.status()
            each = (now["seconds"] - before["seconds"]) / (now["generation"] - before["generation"])
            sizes = [mebibytes(process.pid, "VmRSS") for process in (running.coordinator, worker)]
            print(
                f"soak, minute {minute}: {each * 1000:.1f} ms a generation, "
                f"coordinator {sizes[0]:.0f} MiB, worker {sizes[1]:.0f} MiB",
                flush=True,
            )
            before = now


if __name__ == "__main__":
    parts: list[Callable[[str], None]] = [dispatch, busy, memory, soak]
    by_name = {part.__name__: part for part in parts}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(by_name):
        sys.exit(__doc__)
    for name in sys.argv[2:] or by_name:
        by_name[name](sys.argv[1])
