"""The preperiodic points of z^2 + c over a number field.

    python preperiodic.py 'x^2 - x - 4' -21/16

Over a field of degree n, a preperiodic z has H_K(z) <= phi^n H_K(c)^(1/2), where phi is the golden ratio.
"""

import math
import sys

import northcott as nc

GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def preperiodic_points(c: nc.Element) -> set[nc.Element]:
    """The finite ones."""
    # Any larger bound gives the same points, so rounding up is safe.
    bound = math.ceil(GOLDEN_RATIO**c.field.degree * math.sqrt(c.height()) * 1.000001)
    # Where c has a pole, z^2 must have the same, and elsewhere none.
    denominator = c.denominator
    candidates = [z for z in nc.elements(c.field, bound) if denominator % z.denominator == 0]
    images = {z: z * z + c for z in candidates}
    # A point whose image has left the set wanders off.
    while escaped := [z for z, image in images.items() if image not in images]:
        for z in escaped:
            del images[z]
    return set(images)


if __name__ == "__main__":
    field, c = sys.argv[1:]
    for z in sorted(preperiodic_points(nc.NumberField(field)(c)), key=lambda z: z.coefficients[::-1]):
        print(z)
