"""Many small fields in one run."""

import itertools
import math
import subprocess
import time

from .measure import Bench, output, require
from .report import duration, ratio, row, table

FIELDS = 10_000

# The points of height at most 100 on the line, over all of them.
POINTS = 6_476_220


def sweep(bench: Bench) -> None:
    """10,000 quadratic fields with --fields, against starting the peer for each."""
    squarefree = (d for d in itertools.count(2) if all(d % (p * p) for p in range(2, math.isqrt(d) + 1)))
    fields = [f"x^2 {sign} {d}" for d in itertools.islice(squarefree, FIELDS // 2) for sign in "+-"]
    command, text = [bench.northcott, "points", "--fields", "-", "-N", "1", "-B", "100", "--count"], "\n".join(fields)

    start = time.perf_counter()
    lines = output(command, text).splitlines()
    ours, counts = time.perf_counter() - start, [int(line.split("\t")[1]) for line in lines]
    require("the sweep", sum(counts), POINTS)

    peer = None
    if bench.peer:
        start = time.perf_counter()
        for field, count in zip(fields, counts, strict=True):
            done = subprocess.run([bench.peer, field, "1", "100"], capture_output=True, text=True, check=True)
            require(f"over {field}, the peer", int(done.stderr.split()[0]), count)
        peer = time.perf_counter() - start
    table("Sweep", ["fields", "N", "B", "points", "peer", "northcott", "peer / northcott"])
    row([f"{FIELDS:,}", "1", "100", f"{POINTS:,}", duration(peer), duration(ours), ratio(peer, ours, goal=10)])
