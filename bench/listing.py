"""The default engine: speed on one and two threads, and memory."""

from .measure import JOB_HEADINGS, Bench, Job, median_ratio, through_pipe
from .report import duration, ratio, row, table

SPEED_JOBS = [
    Job("x", 1, 5000, 30_401_832),
    Job("x^2 + 23", 1, 4000, 17_826_836),
    Job("x^2 - 17", 1, 4000, 17_024_628),
    Job("x^3 - 2", 1, 3000, 11_088_364),
    Job("x^4 + 1", 1, 2500, 12_087_994),
    Job("x^2 - 17", 2, 450, 199_741_201),
    Job("x^3 - 2", 2, 400, 190_636_321),
    Job("x^4 - x^2 + 1", 2, 256, 200_529_183),
    Job("x", 3, 80, 310_026_160),
    Job("x^2 - 17", 3, 90, 214_085_000),
    Job("x^4 + 1", 3, 50, 216_261_364),
]

MEMORY_JOBS = [
    Job("x^2 + 1", 1, 25_000, 1_024_141_094),
    Job("x^2 - 17", 2, 800, 1_121_840_233),
    Job("x^2 - 17", 3, 135, 1_077_172_568),
]


def speed(bench: Bench) -> None:
    """One thread against the peer, and two threads against one."""
    table("Threads", [*JOB_HEADINGS, "peer", "1 thread", "2 threads", "peer / 1 thread", "1 / 2 threads"])
    for job in SPEED_JOBS:
        commands = [bench.listing(job, "--threads", "1"), bench.checked_listing(job, "--threads", "2")]
        one, two = bench.rounds(commands)
        peer = bench.peer_seconds(job)
        ratios = [ratio(peer, min(one), goal=2), ratio(median_ratio(one, two), 1, goal=1.7)]
        row([*job.cells(), *map(duration, [peer, min(one), min(two)]), *ratios])


def memory(bench: Bench) -> None:
    """Peak memory for 10^9 points, read through a pipe that stalls for three seconds."""
    table("Memory", [*JOB_HEADINGS, "first line", "peak memory"])
    for job in MEMORY_JOBS:
        piped = through_pipe(bench.listing(job), pause=3)
        job.check("northcott", piped.lines)
        verdict = "" if piped.peak_megabytes < 200 else " (goal 200)"
        row([*job.cells(), duration(piped.first_line_seconds), f"{piped.peak_megabytes:.0f} MB{verdict}"])
