"""Chooses and runs the suites."""

import argparse
import subprocess
import sys
from collections.abc import Callable

from . import listing, paper
from .measure import Bench, WrongCount

SUITES: dict[str, Callable[[Bench], None]] = {
    "listing": listing.speed,
    "memory": listing.memory,
    "tables": paper.tables,
    "m2": paper.m2,
    "routes": paper.routes,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description="Checks every count, and prints ratios of times that were measured side by side.",
        epilog="suites:\n" + "\n".join(f"  {name:10}{suite.__doc__}" for name, suite in SUITES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("suites", nargs="*", metavar="SUITE", help="default: all")
    parser.add_argument("--northcott", required=True, metavar="PROGRAM", help="default: the release build")
    parser.add_argument(
        "--peer",
        metavar="PROGRAM",
        help="run as `PROGRAM POLYNOMIAL N B list`; it lists the points, and starts standard error with their number",
    )
    parser.add_argument("--sage", metavar="PYTHON", help="a Python that has SageMath (default: one is installed)")
    parser.add_argument("--runs", type=int, default=7, help="the best of this many runs counts (default: 7)")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no suite is called {', '.join(unknown)}; there are {', '.join(SUITES)}")

    bench = Bench(arguments.northcott, arguments.peer, arguments.sage or None, max(1, arguments.runs))
    try:
        for name in arguments.suites or SUITES:
            SUITES[name](bench)
    except (WrongCount, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")


main()
