"""Runs programs on a job, checks their counts, and measures them."""

import os
import statistics
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = list[str]

# Runs of one job are not repeated once they have taken this many seconds.
PATIENCE = 4.0


class WrongCount(Exception):
    """A program failed or miscounted, so its time means nothing."""


@dataclass(frozen=True)
class Job:
    """A list of points, and its known length."""

    field: str
    dimension: int
    bound: int
    points: int

    def cells(self) -> list[str]:
        field = self.field if len(self.field) < 28 else self.field[:16].rsplit(" ", 1)[0] + " …"
        return [f"`{field}`", str(self.dimension), f"{self.bound:,}", f"{self.points:,}"]

    def check(self, program: str, count: int) -> None:
        if count != self.points:
            raise WrongCount(f"{program} found {count} points for {self}")


JOB_HEADINGS = ["field", "N", "B", "points"]


@dataclass(frozen=True)
class Bench:
    """The programs to measure, and how often."""

    northcott: str
    peer: str | None
    sage: str | None
    runs: int

    def listing(self, job: Job, *options: str) -> Command:
        return [self.northcott, "points", "-K", job.field, "-N", str(job.dimension), "-B", str(job.bound), *options]

    def checked_listing(self, job: Job, *options: str) -> Command:
        """The command, after one run in which its lines were counted."""
        command = self.listing(job, *options)
        job.check("northcott", through_pipe(command).lines)
        return command

    def rounds(self, commands: Sequence[Command]) -> list[list[float]]:
        """The times of each command. They take turns, so that a busy spell hits all of them alike."""
        rounds: list[list[float]] = []
        while len(rounds) < self.runs and sum(map(sum, rounds)) < PATIENCE:
            rounds.append([seconds(command) for command in commands])
        return [list(times) for times in zip(*rounds, strict=True)]

    def best_seconds(self, commands: Sequence[Command]) -> list[float]:
        return [min(times) for times in self.rounds(commands)]

    def sage_seconds(self, task: str, job: Job, count: int) -> float | None:
        """The time of one of the tasks of `sage_peer.py`, without starting SageMath."""
        if self.sage is None:
            return None
        script = Path(__file__).with_name("sage_peer.py")
        found, elapsed = output([self.sage, str(script), task, job.field, str(job.dimension), str(job.bound)]).split()
        if int(found) != count:
            raise WrongCount(f"SageMath found {found} for {job}")
        return float(elapsed)

    def peer_seconds(self, job: Job) -> float | None:
        """The peer's least time over up to three runs, fewer if they are long."""
        if self.peer is None:
            return None
        times: list[float] = []
        while len(times) < min(3, self.runs) and sum(times) < PATIENCE / 2:
            command = [self.peer, job.field, str(job.dimension), str(job.bound), "list"]
            start = time.perf_counter()
            done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True)
            times.append(time.perf_counter() - start)
            job.check("the peer", int(done.stderr.split()[0]))
        return min(times)


def median_ratio(slower: Sequence[float], faster: Sequence[float]) -> float:
    return statistics.median(x / y for x, y in zip(slower, faster, strict=True))


def output(command: Command) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def seconds(command: Command) -> float:
    """The time of the whole process, with its output sent to /dev/null."""
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


@dataclass(frozen=True)
class Piped:
    lines: int
    first_line_seconds: float
    peak_megabytes: float


def through_pipe(command: Command, pause: float = 0.0) -> Piped:
    """Counts the lines of a command, with a reader that stops for `pause` seconds after the first."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0) as process:
        assert process.stdout is not None
        first = process.stdout.readline()
        first_line_seconds = time.perf_counter() - start
        time.sleep(pause)
        rest = subprocess.run(["wc", "-l"], stdin=process.stdout, capture_output=True, check=True).stdout
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise WrongCount(f"{command} ended with wait status {status}")
    unit = 1 if os.uname().sysname == "Darwin" else 1024
    return Piped(first.count(b"\n") + int(rest), first_line_seconds, usage.ru_maxrss * unit / 1e6)
