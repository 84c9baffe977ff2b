"""The algorithms of Krumm's paper, and the choice between the two routes of the default engine."""

import subprocess

from .measure import JOB_HEADINGS, Bench, Job
from .report import duration, ratio, row, table

# The field, and the points for N = 1, 2 and 3 at B = 20.
POINT_TABLES = [
    ("x^2 - 17", [504, 20_401, 607_344]),
    ("x^3 - 2", [452, 23_725, 888_872]),
    ("x^4 + 1", [842, 72_091, 4_926_644]),
]

# The field, and the elements for B = 100, 1000 and 5000. The paper prints 73,007 and 1,826,367 in the first row.
ELEMENT_TABLES = [
    ("x^2 - 12345", [479, 73_111, 1_826_583]),
    ("x^3 - x + 123", [263, 27_603, 731_755]),
    ("x^2 - 111", [2875, 275_615, 6_795_587]),
    ("x^4 - x + 11", [299, 42_067, 1_092_203]),
]

POINT_JOBS = [[Job(field, n, 20, count) for n, count in enumerate(counts, 1)] for field, counts in POINT_TABLES]
ELEMENT_JOBS = [
    [Job(field, 1, bound, count + 1) for bound, count in zip([100, 1000, 5000], counts, strict=True)]
    for field, counts in ELEMENT_TABLES
]

RANK_4 = "x^5 - x^4 - 4*x^3 + 3*x^2 + 3*x - 1"
RANK_5 = "x^6 - x^5 - 5*x^4 + 4*x^3 + 6*x^2 - 3*x - 1"
RANK_6 = "x^7 - x^6 - 12*x^5 + 7*x^4 + 28*x^3 - 14*x^2 - 9*x - 1"
RANK_7 = "x^8 - x^7 - 7*x^6 + 6*x^5 + 15*x^4 - 10*x^3 - 10*x^2 + 4*x + 1"
RANK_8 = "x^9 - x^8 - 8*x^7 + 7*x^6 + 21*x^5 - 15*x^4 - 20*x^3 + 10*x^2 + 5*x - 1"
RANK_9 = "x^10 - x^9 - 10*x^8 + 10*x^7 + 34*x^6 - 34*x^5 - 43*x^4 + 43*x^3 + 12*x^2 - 12*x + 1"
RANK_10 = "x^11 - x^10 - 10*x^9 + 9*x^8 + 36*x^7 - 28*x^6 - 56*x^5 + 35*x^4 + 35*x^3 - 15*x^2 - 6*x + 1"

SEXTIC_JOB = Job(RANK_5, 1, 1000, 650_824)

ROUTE_JOBS = [
    (0, Job("x^2 + 23", 1, 1000, 1_122_920)),
    (1, Job("x^2 - 17", 1, 1000, 1_055_556)),
    (2, Job("x^5 - x - 1", 1, 1000, 1_708_824)),
    (3, Job("x^4 - x^3 - 3*x^2 + x + 1", 1, 1000, 1_126_212)),
    (3, Job("x^8 + 1", 1, 1000, 1_043_954)),
    (4, Job(RANK_4, 1, 2000, 3_542_304)),
    (5, Job(RANK_5, 1, 100, 6144)),
    (5, SEXTIC_JOB),
    (5, Job("x^10 - x - 1", 1, 1000, 506_480)),
    (6, Job(RANK_6, 1, 1000, 79_752)),
    (6, Job("x^12 - 2", 1, 100, 88)),
    (7, Job(RANK_7, 1, 1000, 285_716)),
    (7, Job("x^16 + 1", 1, 500, 5090)),
    (8, Job(RANK_8, 1, 200, 7180)),
    (9, Job(RANK_9, 1, 100, 1144)),
    (10, Job(RANK_10, 1, 100, 268)),
]


def times(bench: Bench, job: Job, algorithms: list[str]) -> list[float]:
    return bench.best_seconds([bench.checked_listing(job, "--algorithm", algorithm) for algorithm in algorithms])


def tables(bench: Bench) -> None:
    """The seven tables of Krumm's paper, with the default engine beside them."""
    for number, jobs in enumerate(POINT_JOBS, 1):
        table(f"Table {number}: `{jobs[0].field}`, B = 20", ["N", "M1", "M2", "auto", "points"])
        for job in jobs:
            row([str(job.dimension), *map(duration, times(bench, job, ["m1", "m2", "auto"])), f"{job.points:,}"])
    for number, jobs in enumerate(ELEMENT_JOBS, 4):
        table(f"Table {number}: `{jobs[0].field}`", ["B", "DK", "M2", "auto", "elements"])
        for job in jobs:
            measured = times(bench, job, ["doyle-krumm", "m2", "auto"])
            row([f"{job.bound:,}", *map(duration, measured), f"{job.points - 1:,}"])


def routes(bench: Bench) -> None:
    """The choice of `auto` against both routes, for unit rank 0 to 10."""
    table("Routes", ["rank", *JOB_HEADINGS, "lattice", "units", "auto takes", "auto / better", "peer / auto"])
    for rank, job in ROUTE_JOBS:
        lattice, units, auto = times(bench, job, ["lattice", "units", "auto"])
        stats = subprocess.run(bench.listing(job, "--stats"), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE).stderr
        loss = ratio(auto, min(lattice, units), limit=1.5)
        gain = ratio(bench.peer_seconds(job) if job == SEXTIC_JOB else None, auto, goal=20)
        row([str(rank), *job.cells(), duration(lattice), duration(units), stats.split()[1].decode(), loss, gain])
