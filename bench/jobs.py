"""What job folders and shards cost."""

import shutil
from functools import partial

from .measure import Bench, Command, Trial, median_ratio, output, printing, require, shortened
from .report import duration, ratio, row, table
from .scaling import processor_seconds
from .varieties import STOLL, X1_13

_STOLL = "y^2 = " + " + ".join(f"({c})*x^{power}" for power, c in enumerate(STOLL))

# A name, a search, and its number of results.
SEARCHES = [
    ("Stoll's curve over Q, B = 500,000", ["hyperelliptic", "-B", "500000", _STOLL], 588),
    ("X₁(13) over Q(√17), B = 100,000", ["hyperelliptic", "-K", "x^2 - x - 4", "-B", "100000", X1_13], 10),
    (f"{shortened('x^4 + 1')}, N = 3, B = 100", ["points", "-K", "x^4 + 1", "-N", "3", "-B", "100"], 3_382_999_956),
]


def _lines(printed: str) -> int:
    return printed.count("\n")


def _in_new_folder(bench: Bench, command: Command, results: int) -> float:
    folder = bench.scratch / "job"
    shutil.rmtree(folder, ignore_errors=True)
    return printing([*command, "--job", str(folder)], results, read=_lines)()


def jobs(bench: Bench) -> None:
    """A sieve with and without --job."""
    table("Job folders", ["search", "time", "with --job / without"])
    for name, search, results in SEARCHES[:2]:
        command = [bench.northcott, *search]
        trials: list[Trial] = [
            printing(command, results, read=_lines),
            partial(_in_new_folder, bench, command, results),
        ]
        plain, stored = bench.rounds(trials, patience=60)
        row([name, duration(min(plain)), ratio(median_ratio(stored, plain), 1, limit=1.05)])


def shards(bench: Bench) -> None:
    """The processor time of 7 and of 100 shards, against that of one run."""
    table("Shards", ["search", "one run", "slowest of 7 / their mean", "all 100 / one run"])
    for name, search, results in SEARCHES:
        command, times = [bench.northcott, *search, "--threads", "1"], {}
        for count in [1, 7, 100]:
            parts = [[*command, "--shard", f"{number}/{count}"] for number in range(1, count + 1)]
            require(f"{count} shards of {name}", sum(int(output([*part, "--count"])) for part in parts), results)
            times[count] = [processor_seconds(part) for part in parts]
        evenness = ratio(max(times[7]), sum(times[7]) / 7, limit=1.3)
        row([name, duration(times[1][0]), evenness, ratio(sum(times[100]), times[1][0], limit=1.2)])
