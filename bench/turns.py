"""Runs long commands in short turns, so that a busy spell of the machine hits all of them alike."""

import os
import re
import select
import signal
import subprocess
import time
from collections.abc import Generator, Sequence
from dataclasses import dataclass

from .measure import Command, WrongCount

TURN_SECONDS = 0.1


@dataclass(frozen=True)
class Run:
    """What one run of northcott reported, and what it took."""

    results: int
    seconds: float
    processor_seconds: float


def in_turns(*queues: Sequence[Command]) -> list[list[Run]]:
    """Runs the commands of each queue in order, to /dev/null. While one queue runs, the others are stopped."""
    runs: list[list[Run]] = [[] for _ in queues]
    players = [_play(queue, finished) for queue, finished in zip(queues, runs, strict=True)]
    try:
        while any([next(player, False) for player in players]):
            pass
    finally:
        for player in players:
            player.close()
    return runs


def _play(queue: Sequence[Command], finished: list[Run]) -> Generator[bool, None, None]:
    """Yields at the end of each turn."""
    for command in queue:
        start, seconds, report = time.perf_counter(), 0.0, b""
        with subprocess.Popen([*command, "--stats"], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
            assert process.stderr is not None
            try:
                while True:
                    if not select.select([process.stderr], [], [], TURN_SECONDS)[0]:
                        os.kill(process.pid, signal.SIGSTOP)
                        seconds += time.perf_counter() - start
                        yield True
                        start = time.perf_counter()
                        os.kill(process.pid, signal.SIGCONT)
                    elif text := os.read(process.stderr.fileno(), 4096):
                        report += text
                    else:
                        break
            except BaseException:
                process.kill()
                raise
            _, status, usage = os.wait4(process.pid, 0)
        results = re.search(rb"^results: (\d+)$", report, re.MULTILINE)
        if status != 0 or results is None:
            raise WrongCount(f"{command} ended with wait status {status}: {report.decode()}")
        finished.append(Run(int(results[1]), seconds + time.perf_counter() - start, usage.ru_utime + usage.ru_stime))
        yield True
