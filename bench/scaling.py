"""How the cost of a listing depends on its size, its destination, the kernels and the threads."""

import subprocess
import time
from dataclasses import replace
from functools import partial

from .measure import JOB_HEADINGS, Bench, Command, Job, through_pipe
from .report import duration, percent, ratio, row, table
from .turns import in_turns

# Each job, and the bound and the points for ten times its output.
GROWING_JOBS = [
    (Job("x^2 - 17", 1, 3000, 9_579_564), 9500, 96_016_048),
    (Job("x^4 - x + 11", 1, 15_000, 9_716_264), 47_500, 97_997_676),
    (Job("x^2 - 17", 2, 350, 94_290_661), 755, 941_033_245),
    (Job("x^4 + 1", 3, 41, 110_473_012), 75, 936_652_148),
]

JOBS = [
    Job("x^3 - 2", 1, 3000, 11_088_364),
    Job("x^2 - 17", 2, 200, 17_342_305),
    Job("x^4 + 1", 3, 25, 14_733_972),
]


def growth(bench: Bench) -> None:
    """Time for each point, and memory, with ten times the output."""
    table("Growth", [*JOB_HEADINGS, "larger job", "time a point, larger / smaller", "memory", "larger job's"])
    for small, bound, points in GROWING_JOBS:
        jobs, memory = [small, replace(small, bound=bound, points=points)], []
        for job in jobs:
            piped = through_pipe(bench.listing(job))
            job.check("northcott", piped.lines)
            memory.append(f"{piped.peak_megabytes:.0f} MB")
        first, second = bench.best_seconds([bench.listing(job) for job in jobs])
        row([*small.cells(), f"{points:,}", ratio(second / points, first / small.points, limit=1.25), *memory])


def outputs(bench: Bench) -> None:
    """A pipe and a file against /dev/null, and narrower kernels against the best."""
    table("Destinations and kernels", [*JOB_HEADINGS, "/dev/null", "pipe", "file", "AVX2", "scalar"])
    for job in JOBS:
        command = bench.checked_listing(job)
        times = bench.best_seconds([command, partial(_piped, command), partial(_to_file, bench, command)])
        row([*job.cells(), *map(duration, [*times, *(_with_kernel(bench, job, name) for name in ["avx2", "scalar"])])])


def serial(bench: Bench) -> None:
    """The share of one thread's work that more cores cannot take, and what 64 threads waste."""
    table("Serial share", [*JOB_HEADINGS, "start", "processor time, 64 threads / 1"])
    for job in (replace(small, bound=bound, points=points) for small, bound, points in GROWING_JOBS):
        (one,), (many,) = in_turns(*([bench.listing(job, "--threads", count)] for count in ["1", "64"]))
        job.check("one thread", one.results)
        job.check("64 threads", many.results)
        (start,) = bench.best_seconds([bench.listing(replace(job, bound=1))])
        row([*job.cells(), percent(start / one.seconds), ratio(many.processor_seconds, one.processor_seconds)])


def _piped(command: Command) -> float:
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        subprocess.run(["cat"], stdin=process.stdout, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def _to_file(bench: Bench, command: Command) -> float:
    path = bench.scratch / "points"
    with path.open("wb") as file:
        path.unlink()
        start = time.perf_counter()
        # This leaves out the warning about a large file.
        subprocess.run(command, stdout=file, stderr=subprocess.DEVNULL, check=True)
        return time.perf_counter() - start


def _with_kernel(bench: Bench, job: Job, name: str) -> float | None:
    """None if this CPU lacks the kernel."""
    setting = ["env", f"NORTHCOTT_KERNEL={name}"]
    if subprocess.run([*setting, *bench.listing(replace(job, bound=1))], capture_output=True).returncode == 2:
        return None
    job.check(f"the kernel {name}", through_pipe([*setting, *bench.listing(job)]).lines)
    return bench.best_seconds([[*setting, *bench.listing(job)]])[0]
