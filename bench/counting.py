"""Counts that list no points."""

from .measure import JOB_HEADINGS, Bench, Job, printing, reporting_seconds, through_pipe
from .report import duration, ratio, row, table

# The counting peer's job, and then that at 50 and at 500 times its bound.
RANK_ONE_JOBS = [
    Job("x^2 - 17", 2, 20_000, 17_539_729_260_661),
    Job("x^2 - 17", 2, 10**6, 2_190_158_545_314_623_701),
    Job("x^2 - 17", 2, 10**7, 2_190_085_415_240_972_732_053),
]

RANK_ZERO_JOBS = [
    Job("x", 2, 10**12, 3_327_629_490_326_721_108_855_764_186_677_589_761),
    Job("x^2 + 1", 2, 10**10, 6_655_258_330_512_823_952_380_527_103_495),
]

# The simplest field of each rank, and harder ones with what makes them so.
HARDER_JOBS = [
    (RANK_ZERO_JOBS[1], [("h = 99", Job("x^2 + 5591", 2, 10**10, 20_368_461_744_770_589_681_761_830_117))]),
    (
        Job("x^2 - x - 1", 2, 10**6, 4_021_122_310_519_004_713),
        [
            ("CM", Job("x^4 + 1", 2, 10**6, 8_655_876_417_384_018_907)),
            ("CM", Job("x^4 + x^3 + x^2 + x + 1", 2, 10**6, 12_563_929_226_887_716_373)),
            ("CM, h = 2", Job("x^4 + 10*x^2 + 20", 2, 10**6, 242_102_112_622_832_149)),
            ("h = 87", Job("x^2 - 90001", 2, 10**6, 1_373_639_102_430_241)),
            ("large unit", Job("x^3 - x + 123", 2, 10**6, 1_169_496_353_177_437)),
        ],
    ),
]

RANK_TWO_JOB = Job("x^3 - x^2 - 2*x + 1", 3, 200, 11_411_105_368)


def _seconds(bench: Bench, *jobs: Job) -> list[float]:
    return bench.best_seconds([printing(bench.listing(job, "--count"), job.points) for job in jobs])


def _cells(job: Job) -> list[str]:
    return [*job.cells()[:2], f"{job.bound:.0e}".replace("e+0", "e").replace("e+", "e"), f"{job.points:.4e}"]


def counting(bench: Bench) -> None:
    """Counts for unit rank 0, 1 and 2."""
    small, middle, large = RANK_ONE_JOBS
    peer = reporting_seconds([bench.counting_peer, *small.arguments()], small) if bench.counting_peer else None
    (first,), (second,) = _seconds(bench, middle), _seconds(bench, large)
    piped = through_pipe(bench.listing(large, "--count"))
    large.check("northcott", int(piped.first_line))

    table("Counting", [*JOB_HEADINGS, "time", "compared", "ratio"])
    row([*_cells(middle), duration(first), f"counting peer at B = {small.bound:,} / this", ratio(peer, first, goal=1)])
    row([*_cells(large), duration(second), "this / a tenth of the bound", ratio(second, first, limit=15)])
    row([*_cells(large), duration(second), "memory / 2 GB", ratio(piped.peak_megabytes, 2000, limit=1)])
    for job in RANK_ZERO_JOBS:
        (ours,) = _seconds(bench, job)
        row([*_cells(job), duration(ours), "this / rank 1 at B = 1e7", ratio(ours, second, limit=1)])
    for simplest, harder in HARDER_JOBS:
        for reason, job in harder:
            base, ours = _seconds(bench, simplest, job)
            row([*_cells(job), duration(ours), f"this ({reason}) / `{simplest.field}`", ratio(ours, base, limit=3)])
    (ours,), peer = _seconds(bench, RANK_TWO_JOB), bench.peer_seconds(RANK_TWO_JOB, lists=False)
    row([*_cells(RANK_TWO_JOB), duration(ours), "peer, only counting / this", ratio(peer, ours, goal=10)])
