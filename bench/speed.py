"""Listing on all cores, against the peer and against a loop that only copies lines."""

import os
import subprocess
from pathlib import Path

from .measure import JOB_HEADINGS, Bench, Job, through_pipe
from .paper import ELEMENT_JOBS, POINT_JOBS, RANK_4, RANK_5, RANK_6, RANK_7
from .report import duration, ratio, row, table

# Q(√-30011) has class number 61, and the fields of x^4 - x^2 + 1 and x^4 + 1 have many ties.
LINE_JOBS = [
    Job("x", 1, 3000, 10_944_752),
    Job("x^2 + 23", 1, 3000, 10_051_408),
    Job("x^2 - 17", 1, 3000, 9_579_564),
    Job("x^2 + 1000003", 1, 100_000, 18_520_880),
    Job("x^2 + 30011", 1, 12_000, 3_874_924),
    Job("x^3 - 2", 1, 3000, 11_088_364),
    Job("x^3 - x + 123", 1, 18_000, 9_546_664),
    Job("x^4 - x^2 + 1", 1, 2300, 11_259_374),
    Job("x^4 - x + 11", 1, 15_000, 9_716_264),
]

SPACE_JOBS = [
    Job("x", 2, 310, 99_515_233),
    Job("x^2 + 23", 2, 350, 101_293_933),
    Job("x^2 - 17", 2, 350, 94_290_661),
    Job("x^2 + 30011", 2, 4200, 96_252_505),
    Job("x^3 - x + 123", 2, 4500, 105_859_405),
    Job("x^4 - x^2 + 1", 2, 196, 92_631_063),
    Job("x", 3, 60, 98_711_728),
    Job("x^2 + 1", 3, 46, 104_453_132),
    Job("x^2 - 17", 3, 75, 102_894_352),
    Job("x^2 + 30011", 3, 1150, 95_800_816),
    Job("x^3 - x + 123", 3, 1250, 95_848_480),
    Job("x^4 + 1", 3, 41, 110_473_012),
]

HIGH_RANK_JOBS = [
    (4, Job(RANK_4, 1, 400, 141_916)),
    (4, Job(RANK_4, 1, 1000, 902_536)),
    (4, Job("x^7 - 2*x^5 - x^3 - x^2 + x + 1", 1, 500, 169_656)),
    (4, Job("x^10 - x^9 + x^8 - x^7 + x^6 - x^5 + x^4 - x^3 + x^2 - x + 1", 1, 400, 113_676)),
    (5, Job(RANK_5, 1, 450, 133_272)),
    (6, Job(RANK_6, 1, 1200, 115_928)),
    (7, Job(RANK_7, 1, 600, 102_996)),
]


def line(bench: Bench) -> None:
    """N = 1 against the peer."""
    table("The line", [*JOB_HEADINGS, "peer", "northcott", "peer / northcott"])
    for job in LINE_JOBS:
        row([*job.cells(), *_against_peer(bench, job, goal=10)])


def space(bench: Bench) -> None:
    """N = 2 and 3 against the peer and the copy loop."""
    copy_loop = bench.scratch / "copy_loop"
    subprocess.run(["cc", "-O2", "-pthread", Path(__file__).with_name("copy_loop.c"), "-o", copy_loop], check=True)
    table("Planes and spaces", [*JOB_HEADINGS, "peer", "northcott", "peer / northcott", "northcott / copy loop"])
    for job in SPACE_JOBS:
        piped = through_pipe(bench.listing(job))
        job.check("northcott", piped.lines)
        sizes = [job.points, round(piped.bytes / job.points), os.cpu_count()]
        ours, copying = bench.best_seconds([bench.listing(job), [str(copy_loop), *map(str, sizes)]])
        peer = bench.peer_seconds(job)
        row([*job.cells(), duration(peer), duration(ours), ratio(peer, ours, goal=5), ratio(ours, copying, limit=3)])


def high_rank(bench: Bench) -> None:
    """Unit rank 4 to 7 against the peer."""
    table("High unit rank", ["rank", *JOB_HEADINGS, "peer", "northcott", "peer / northcott"])
    for rank, job in HIGH_RANK_JOBS:
        row([str(rank), *job.cells(), *_against_peer(bench, job, goal=50)])


def entries(bench: Bench) -> None:
    """The 21 entries of the paper's tables against the peer."""
    table("The paper's entries", [*JOB_HEADINGS, "peer", "northcott", "peer / northcott"])
    for job in (job for jobs in POINT_JOBS + ELEMENT_JOBS for job in jobs):
        # Most of these take milliseconds, so the two take turns.
        ours, *others = bench.best_seconds([bench.checked_listing(job), *bench.peer_trials(job)])
        peer = min(others, default=None)
        row([*job.cells(), duration(peer), duration(ours), ratio(peer, ours, goal=1)])


def _against_peer(bench: Bench, job: Job, goal: float) -> list[str]:
    (ours,), peer = bench.best_seconds([bench.checked_listing(job)]), bench.peer_seconds(job)
    return [duration(peer), duration(ours), ratio(peer, ours, goal=goal)]
