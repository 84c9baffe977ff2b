"""The command and the Python package, against SageMath's own routines."""

from .measure import Bench, Job, printing
from .paper import ELEMENT_JOBS, POINT_JOBS
from .report import duration, ratio, row, table

PLANE = POINT_JOBS[2][1]
ELEMENTS = ELEMENT_JOBS[3][1]

# SageMath lists this plane to find the 12 points of the Fermat quartic.
FERMAT = Job("x^2 - x + 2", 2, 60, 12)


def sage(bench: Bench) -> None:
    """The command and the Python package against SageMath."""
    table("SageMath", ["job", "SageMath", "northcott", "SageMath / northcott"])

    def compare(name: str, theirs: float | None, ours: float | None, goal: int) -> None:
        row([name, duration(theirs), duration(ours), ratio(theirs, ours, goal=goal) if ours else "–"])

    plane = bench.sage_seconds("points", PLANE, PLANE.points)
    command, m2 = bench.best_seconds([bench.checked_listing(PLANE, "--algorithm", name) for name in ["auto", "m2"]])
    compare("`x^4 + 1`, N = 2, B = 20", plane, command, goal=1000)
    compare("the same with `--algorithm m2`", plane, m2, goal=100)
    compare("the same as Python objects", plane, bench.sage_seconds("our_points", PLANE, PLANE.points), goal=500)
    compare("the same as SageMath's objects", plane, bench.sage_seconds("drop_in", PLANE, PLANE.points), goal=20)

    count, listing = ELEMENTS.points - 1, [bench.northcott, "elements", "-K", ELEMENTS.field, "-B", str(ELEMENTS.bound)]
    printing(listing, count, read=lambda printed: printed.count("\n"))()
    theirs = bench.sage_seconds("elements", ELEMENTS, count)
    compare("elements of `x^4 - x + 11`, B = 1000", theirs, bench.best_seconds([listing])[0], goal=1000)

    search = ["search", "-K", FERMAT.field, "-B", str(FERMAT.bound), "--vars", "x,y,z", "x^4 + y^4 = z^4"]
    (ours,) = bench.best_seconds([printing([bench.northcott, *search, "--count"], FERMAT.points)])
    theirs = bench.sage_seconds("fermat_quartic", FERMAT, FERMAT.points)
    compare(f"Fermat quartic over Q(√−7), B = {FERMAT.bound}", theirs, ours, goal=5000)
