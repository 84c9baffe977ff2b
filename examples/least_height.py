"""For each quadratic field Q(sqrt(d)) with |d| up to a limit: the least height above 1 of an element that generates it.

python least_height.py 30
"""

import math
import sys

import northcott as nc


def least_generator(field: nc.NumberField) -> nc.Element:
    bound = 2
    while (found := next(nc.elements(field, bound, above=1, primitive=True, sort=True), None)) is None:
        bound *= 2
    return found


def is_squarefree(d: int) -> bool:
    return all(d % (p * p) for p in range(2, math.isqrt(abs(d)) + 1))


if __name__ == "__main__":
    limit = int(sys.argv[1])
    for d in (d for d in range(-limit, limit + 1) if d not in (0, 1) and is_squarefree(d)):
        y = least_generator(nc.NumberField(f"Q(sqrt({d}))"))
        print(d, y.height(digits=10), y, sep="\t")
