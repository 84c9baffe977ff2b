"""Runs one task in SageMath, and prints its count and its time in seconds. The time leaves out the imports."""

import importlib
import sys
import time
from collections.abc import Iterable
from typing import Any

sage: Any = importlib.import_module("passagemath_schemes")
listing: Any = importlib.import_module("sage.schemes.projective.proj_bdd_height")


def points(field: Any, dimension: int, bound: Any) -> Iterable[Any]:
    """SageMath's version of M2, which takes a relative bound."""
    found: Iterable[Any] = listing.points_of_bounded_height(
        sage.ProjectiveSpace(field, dimension), field, dimension, bound
    )
    return found


def elements(field: Any, _dimension: int, bound: Any) -> Iterable[Any]:
    found: Iterable[Any] = field.elements_of_bounded_height(bound=bound)
    return found


def main() -> None:
    task, polynomial, dimension, bound = sys.argv[1:]
    start = time.perf_counter()
    field = sage.NumberField(sage.PolynomialRing(sage.QQ, "x")(polynomial), "a")
    count = sum(1 for _ in {"points": points, "elements": elements}[task](field, int(dimension), sage.ZZ(bound)))
    print(count, time.perf_counter() - start)


if __name__ == "__main__":
    main()
