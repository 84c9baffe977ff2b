"""Drop-in replacements for SageMath's functions of bounded height. They take and return SageMath's own objects.

Each keeps SageMath's meaning of `bound`. `precision` and `tolerance` are accepted and ignored, since every
comparison is exact. A bound may be an integer, a rational, a radical such as `5^(1/3)`, or a float, which stands
for the decimal that it prints as.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.schemes.affine.affine_space import AffineSpace_generic
from sage.schemes.product_projective.space import ProductProjectiveSpaces_ring
from sage.schemes.projective.projective_space import ProjectiveSpace_ring

import northcott as nc

from ._numbers import exact_text

__all__ = ["elements_of_bounded_height", "points_of_bounded_height", "rational_points"]

Coordinates = tuple[Any, ...]


class _Bridge:
    """One of SageMath's number fields, or its ring of integers, and ours for the same."""

    def __init__(self, ring: Any) -> None:
        is_order = hasattr(ring, "is_maximal") and hasattr(ring, "number_field") and ring.is_maximal()
        self.ring, self.field = ring, ring.fraction_field() if ring is ZZ or is_order else ring
        if self.field is not QQ and not hasattr(self.field, "absolute_polynomial"):
            raise TypeError(f"the base ring must be a number field or its ring of integers, and not {ring}")
        self._absolute = self.field if self.field.is_absolute() else self.field.absolute_field("a")
        maps: tuple[Any, Any] = (None, None) if self.field.is_absolute() else self._absolute.structure()
        self._from_absolute, self._to_absolute = maps
        self.ours = nc.NumberField("Q" if self.field is QQ else self._absolute.polynomial().list())
        # The coordinates of a run of points come from one short table.
        self.to_sage = lru_cache(maxsize=2**16)(self._to_sage)

    def _to_sage(self, element: nc.Element) -> Any:
        coefficients = [QQ((c.numerator, c.denominator)) for c in element.coefficients]
        value = coefficients[0] if self.field is QQ else self._absolute(coefficients)
        return self._from_absolute(value) if self._from_absolute else value

    def equation(self, polynomial: Any, fixed: Coordinates, count: int) -> str:
        """The polynomial in our words, in the `count` variables that follow those which have these values."""

        def term(exponents: Sequence[int], coefficient: Any) -> str:
            value = self.field(coefficient)
            for x, exponent in zip(fixed, exponents, strict=False):
                value *= x**exponent
            value = self._to_absolute(value) if self._to_absolute else value
            powers = (f"*x{index}^{exponents[len(fixed) + index]}" for index in range(count))
            return f"({self.ours([value] if self.field is QQ else value.list())}){''.join(powers)}"

        terms = polynomial.dict().items()
        return " + ".join(["0", *(term(e if hasattr(e, "__len__") else [e], c) for e, c in terms)])

    def convert(self, found: Iterable[Any]) -> Iterator[Coordinates]:
        return (tuple(map(self.to_sage, point)) for point in found)

    def projective(self, count: int, bound: str, equations: Sequence[str] = ()) -> Iterator[Coordinates]:
        """Over a ring of integers, a point has coordinates that generate the whole ring."""
        if count == 1:
            is_met = all(self.ours(equation.replace("x0", "1")) == 0 for equation in equations)
            return iter([(self.ring.one(),)] * (is_met and self.ours(1).has_height_at_most(bound)))
        ideal_class = None if self.ring is self.field else "1"
        names = [f"x{index}" for index in range(count)]
        found = self.convert(
            nc.search(self.ours, equations, names, bound, absolute=True, ideal_class=ideal_class)
            if equations
            else nc.points(self.ours, count - 1, bound, absolute=True, ideal_class=ideal_class)
        )
        return found if self.ring is self.field else map(self._primitive, found)

    def _primitive(self, coordinates: Coordinates) -> Coordinates:
        common = QQ.zero().content(coordinates) if self.ring is ZZ else self.field.ideal(coordinates).gens_reduced()[0]
        return tuple(self.ring(x / common) for x in coordinates)

    def line(self, bound: str) -> Iterator[Coordinates]:
        found = nc.elements(self.ours, bound, absolute=True, integral=self.ring is not self.field)
        return ((self.to_sage(y),) for y in found)

    def affine(self, count: int, bound: str, equations: Sequence[str]) -> Iterator[Coordinates]:
        """The height of a point is at most the product of those of its coordinates."""
        names, is_integral = [f"x{index}" for index in range(count)], self.ring is not self.field
        found = nc.search(
            self.ours, equations, names, f"({bound})^{count}", affine=True, absolute=True, integral=is_integral
        )
        return self.convert(point for point in found if all(y.has_height_at_most(bound, absolute=True) for y in point))


def _bound(bound: object, ignored: dict[str, object]) -> str:
    for name in ignored.keys() - {"precision", "tolerance", "point_tolerance", "algorithm"}:
        raise TypeError(f"there is no option '{name}'")
    return exact_text(bound)


def _product(factor: Any, count: int) -> Iterator[Coordinates]:
    """Every choice from `factor(0)` to `factor(count - 1)`, one after another. No list is kept."""
    if count == 0:
        yield ()
        return
    for first in _product(factor, count - 1):
        yield from (first + last for last in factor(count - 1))


def elements_of_bounded_height(field: Any, bound: object, **ignored: object) -> Iterator[Any]:
    """The elements of a number field whose relative height is at most `bound`."""
    bridge = _Bridge(field)
    return map(bridge.to_sage, nc.elements(bridge.ours, _bound(bound, ignored), integral=field is not bridge.field))


def points_of_bounded_height(space: Any, bound: object, **ignored: object) -> Iterator[Any]:
    """The points of a projective space, an affine space or a product of projective spaces.

    The bound is on the absolute height: of the point, of each coordinate, and of each factor respectively. As in
    SageMath it is inclusive, except on an affine space over QQ, where it is strict.
    """
    text = _bound(bound, ignored)
    if not isinstance(space, ProjectiveSpace_ring | AffineSpace_generic | ProductProjectiveSpaces_ring):
        raise TypeError(f"expected a projective or an affine space, or a product, and not {space}. Try rational_points")
    bridge = _Bridge(space.base_ring())
    if isinstance(space, ProjectiveSpace_ring):
        return _unchecked(space, bridge.projective(space.ngens(), text))
    if isinstance(space, ProductProjectiveSpaces_ring):
        return map(
            space, map(list, _product(lambda i: bridge.projective(space[i].ngens(), text), space.n_components()))
        )
    if space.base_ring() is QQ:
        text = _below(bridge.ours, text)
    return map(space, map(list, _product(lambda _: bridge.line(text), space.ngens())))


def _below(rationals: nc.NumberField, bound: str) -> str:
    """The largest integer below the bound, found by bisection."""
    low, high = 0, 2**41
    while high - low > 1:
        middle = (low + high) // 2
        is_below = rationals(middle).has_height_at_most(bound) and not rationals(1).has_height_at_most(
            f"{middle}/({bound})"
        )
        low, high = (middle, high) if is_below else (low, middle)
    return str(low)


def _unchecked(space: Any, found: Iterator[Coordinates]) -> Iterator[Any]:
    """Our coordinates are normalised already, and checking them would take most of the time."""
    model = space([0] * (space.ngens() - 1) + [1])
    kind, parent = type(model), model.parent()
    return (kind(parent, coordinates, check=False) for coordinates in found)


def rational_points(scheme: Any, bound: object, F: Any = None, **ignored: object) -> list[Any]:
    """The sorted points of a subscheme, over `F` if that is given.

    The bound is inclusive, and on the absolute height: of the point in projective space, of each coordinate in
    affine space, and of each factor in a product. As in SageMath, a scheme of dimension 0 gives all its points.
    """
    text, scheme = _bound(bound, ignored), scheme if F is None else scheme.base_extend(F)
    space, polynomials, bridge = scheme.ambient_space(), scheme.defining_polynomials(), _Bridge(scheme.base_ring())
    if polynomials and bridge.ring is bridge.field and scheme.dimension() <= 0:
        return list(scheme.rational_points())

    # The last factor, or the last two affine coordinates, are searched for each choice of the others.
    if isinstance(space, AffineSpace_generic):
        count = min(2, space.ngens())
        choices, find = _product(lambda _: bridge.line(text), space.ngens() - count), bridge.affine
    else:
        factors = space.components() if isinstance(space, ProductProjectiveSpaces_ring) else [space]
        count, find = factors[-1].ngens(), bridge.projective
        choices = _product(lambda i: bridge.projective(factors[i].ngens(), text), len(factors) - 1)
    return sorted(
        scheme(list(fixed + last))
        for fixed in choices
        for last in find(count, text, [bridge.equation(f, fixed, count) for f in polynomials])
    )
