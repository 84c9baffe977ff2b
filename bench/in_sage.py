"""Runs one task in a Python that has SageMath, and prints its count and its seconds, which leave out the imports."""

import importlib
import sys
import time
from collections.abc import Iterable
from typing import Any

sage: Any = importlib.import_module("passagemath_schemes")
listing: Any = importlib.import_module("sage.schemes.projective.proj_bdd_height")
northcott: Any = importlib.import_module("northcott")
replacements: Any = importlib.import_module("northcott.sage")
importlib.import_module("passagemath_symbolics")


def points(field: Any, dimension: int, bound: Any) -> Any:
    """SageMath's version of M2, or of Algorithm 7 at unit rank 0. Both take a relative bound."""
    routine = listing.points_of_bounded_height if sum(field.signature()) > 1 else listing.IQ_points_of_bounded_height
    return routine(sage.ProjectiveSpace(field, dimension), field, dimension, bound)


def elements(field: Any, _dimension: int, bound: Any) -> Any:
    return field.elements_of_bounded_height(bound=bound)


def fermat_quartic(field: Any, dimension: int, bound: Any) -> Iterable[Any]:
    return (point for point in points(field, dimension, bound) if point[0] ** 4 + point[1] ** 4 == point[2] ** 4)


def our_points(field: Any, dimension: int, bound: Any) -> Any:
    return northcott.points(field.polynomial().list(), dimension, bound)


def drop_in(field: Any, dimension: int, bound: Any) -> Any:
    absolute = f"{bound}^(1/{field.degree()})"
    return replacements.points_of_bounded_height(sage.ProjectiveSpace(field, dimension), bound=absolute)


TASKS = {task.__name__: task for task in [points, elements, fermat_quartic, our_points, drop_in]}


def main() -> None:
    task, polynomial, dimension, bound = sys.argv[1:]
    field = sage.NumberField(sage.PolynomialRing(sage.QQ, "x")(polynomial), "a")
    start = time.perf_counter()
    count = sum(1 for _ in TASKS[task](field, int(dimension), sage.ZZ(bound)))
    print(count, time.perf_counter() - start)


if __name__ == "__main__":
    main()
