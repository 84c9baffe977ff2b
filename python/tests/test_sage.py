"""The drop-in functions, against SageMath's own on cases that it gets right."""

import passagemath_schemes as sage
import pytest
from passagemath_symbolics import SR

import northcott as nc
from northcott.sage import elements_of_bounded_height, points_of_bounded_height, rational_points

QQ, ZZ = sage.QQ, sage.ZZ
x = sage.PolynomialRing(QQ, "x").gen()
REAL = sage.NumberField(x**2 - 2, "s")
IMAGINARY = sage.NumberField(x**2 + 5, "t")


def assert_same(ours, theirs):
    ours, theirs = list(ours), list(theirs)
    assert len(ours) == len(theirs) > 1 and set(ours) == set(theirs)
    assert type(ours[0]) is type(theirs[0]) and ours[0].parent() == theirs[0].parent()


@pytest.mark.parametrize(
    ("space", "bound"),
    [
        (sage.ProjectiveSpace(QQ, 2), 4),
        (sage.ProjectiveSpace(ZZ, 2), 3),
        (sage.ProjectiveSpace(REAL, 2), 2),
        (sage.ProjectiveSpace(IMAGINARY, 1), 3),
        (sage.AffineSpace(QQ, 2), 3),
        (sage.AffineSpace(IMAGINARY, 2), 2),
        (sage.ProductProjectiveSpaces([1, 2], QQ), 2),
    ],
)
def test_spaces_have_the_points_that_sage_finds(space, bound):
    ours = points_of_bounded_height(space, bound=bound, precision=10, tolerance=0.5)
    assert_same(ours, space.points_of_bounded_height(bound=ZZ(bound)))


def test_the_bound_on_elements_is_relative():
    assert_same(elements_of_bounded_height(IMAGINARY, bound=20), IMAGINARY.elements_of_bounded_height(bound=20))


def test_every_kind_of_field():
    y = sage.PolynomialRing(REAL, "y").gen()
    for field in [sage.CyclotomicField(8), REAL.extension(y**2 + 1, "i"), sage.NumberField(16 * x**4 + 1, "b")]:
        found = list(elements_of_bounded_height(field, bound=20))
        assert len(set(found)) == 841 and all(z.parent() is field for z in found)
        assert max(z.global_height() for z in found) < sage.RR(20.001).log() / 4
        assert len(set(points_of_bounded_height(sage.ProjectiveSpace(field, 1), bound=SR(20) ** QQ("1/4")))) == 842
        u, v, w = sage.ProjectiveSpace(field, 2).gens()
        cubic = sage.ProjectiveSpace(field, 2).subscheme([u * v * (u - field.gen() * w)])
        assert cubic([field.gen(), 1, 1]) in rational_points(cubic, bound=2)


def test_ties_that_sage_drops_are_kept():
    line = sage.ProjectiveSpace(sage.CyclotomicField(12), 1)
    assert len(set(points_of_bounded_height(line, bound=SR(5).sqrt()))) == 1502


def test_kinds_of_bound():
    plane = sage.ProjectiveSpace(sage.NumberField(x**3 - 5, "c"), 2)
    counts = [len(list(points_of_bounded_height(plane, b))) for b in [ZZ(5) ** QQ("1/3"), 1.71, QQ("171/100"), 1.7]]
    assert counts[:3] == [49] * 3 and counts[3] < 49


def test_a_ring_of_integers_has_the_points_of_the_trivial_class():
    found = list(points_of_bounded_height(sage.ProjectiveSpace(IMAGINARY.ring_of_integers(), 1), bound=3))
    everything = points_of_bounded_height(sage.ProjectiveSpace(IMAGINARY, 1), bound=3)
    assert all(IMAGINARY.ideal(list(point)) == 1 for point in found)
    assert len(found) == sum(IMAGINARY.ideal(list(point)).is_principal() for point in everything)


@pytest.mark.parametrize("field", [QQ, IMAGINARY])
def test_subschemes_have_the_points_that_sage_finds(field):
    bound = ZZ(5 if field is QQ else 2)
    cases = [
        (sage.ProjectiveSpace(field, 2), lambda u, v, w: [u**2 + v**2 - w**2]),
        (sage.AffineSpace(field, 2), lambda u, v: [u**2 + v - u]),
        (sage.AffineSpace(field, 3), lambda u, v, w: [u * v - 2 * w, u + v + w - 1]),
        (sage.ProductProjectiveSpaces([1, 1], field), lambda u, v, s, t: [u * s - 2 * v * t]),
    ]
    for space, equations in cases:
        scheme, small = space.subscheme(equations(*space.gens())), min(bound, 3 if space.ngens() > 2 else 5)
        assert_same(rational_points(scheme, bound=small), scheme.rational_points(bound=small))


def test_a_finite_scheme_gives_all_its_points():
    u, v = sage.AffineSpace(QQ, 2).gens()
    scheme = sage.AffineSpace(QQ, 2).subscheme([u**2 - 2, v - 100])
    assert len(rational_points(scheme, bound=1, F=REAL)) == 2


def test_other_rings_are_refused():
    with pytest.raises(TypeError, match="number field"):
        points_of_bounded_height(sage.ProjectiveSpace(sage.GF(5), 1), bound=2)


def test_our_own_objects_work_with_sages_numbers_and_fields():
    field = sage.QuadraticField(17, "s")
    s = nc.NumberField(field).generator
    assert str((s + ZZ(1)) / ZZ(2)) == str(QQ(1) / 2 * (ZZ(1) + s)) == "1/2*s + 1/2"
    assert s * s == ZZ(17) and QQ(17) / 2 == s * s / 2
    assert (nc.count_points(field, ZZ(2), ZZ(20)), nc.count_points(QQ, 1, 2)) == (20401, 8)
    x, y, z = variables = sage.PolynomialRing(QQ, "x, y, z").gens()
    assert nc.search("Q", x**2 + y**2 - z**2, variables, bound=1).count() == 4
    assert nc.count_points("x^2 + 5", 1, 6, ideal_class=[ZZ(2), "a + 1"]) == nc.count_points(
        "x^2 + 5", 1, 6, ideal_class="2, a + 1"
    )
    with pytest.raises(TypeError, match="coefficients"):
        nc.height("Q(sqrt(17))", sage.QuadraticField(5).gen())
