"""What job folders and shards cost."""

from .measure import Bench, require
from .report import duration, ratio, row, table
from .turns import in_turns
from .varieties import STOLL, X1_13

_STOLL = "y^2 = " + " + ".join(f"({c})*x^{power}" for power, c in enumerate(STOLL))

# A name, a search, and its number of results.
SIEVES = [
    ("Stoll's curve over Q, B = 1,500,000", ["hyperelliptic", "-B", "1500000", _STOLL], 610),
    ("X₁(13) over Q(√17), B = 300,000", ["hyperelliptic", "-K", "x^2 - x - 4", "-B", "300000", X1_13], 10),
]
LISTINGS = [
    ("`x^2 - 17`, N = 1, B = 35,000", ["points", "-K", "x^2 - 17", "-N", "1", "-B", "35000"], 1_303_041_032),
    ("`x^2 - 17`, N = 2, B = 1,500", ["points", "-K", "x^2 - 17", "-N", "2", "-B", "1500"], 7_360_635_145),
    ("`x^4 + 1`, N = 3, B = 100", ["points", "-K", "x^4 + 1", "-N", "3", "-B", "100"], 3_382_999_956),
]


def jobs(bench: Bench) -> None:
    """A sieve with and without --job."""
    table("Job folders", ["search", "time", "with --job / without"])
    for number, (name, search, results) in enumerate(SIEVES):
        command = [bench.northcott, *search]
        (plain,), (stored,) = in_turns([command], [[*command, "--job", str(bench.scratch / f"job-{number}")]])
        require(name, [plain.results, stored.results], [results, results])
        row([name, duration(plain.seconds), ratio(stored.seconds, plain.seconds, limit=1.05)])


def shards(bench: Bench) -> None:
    """The processor time of 7 and of 100 shards, against that of one run."""
    table("Shards", ["search", "one thread", "slowest of 7 / their mean", "all 100 / one run"])
    for name, search, results in SIEVES + LISTINGS:
        command = [bench.northcott, *search, "--threads", "1"]
        parts = {count: [[*command, "--shard", f"{i}/{count}"] for i in range(1, count + 1)] for count in [7, 100]}
        whole, hundred, *singles = in_turns([command], parts[100], *([part] for part in parts[7]))
        groups = [whole, [run for (run,) in singles], hundred]
        require(f"1, 7 and 100 shards of {name}", [sum(run.results for run in runs) for runs in groups], [results] * 3)
        (one,), seven, many = ([run.processor_seconds for run in runs] for runs in groups)
        row([name, duration(one), ratio(max(seven), sum(seven) / 7, limit=1.3), ratio(sum(many), one, limit=1.2)])
