import numpy as np
from hypothesis import given
from numpy.testing import assert_allclose

from tests import oracle
from tests.strategies import convex_sets, points
from tutor import Problem


@given(convex_sets(), points)
def test_the_projection_is_the_nearest_point(constraints, z):
    """On a convex set, the KKT conditions of the squared distance prove it."""
    nearest = Problem("x", constraints).program.region.project(np.array(z))
    violation, residual = oracle.kkt_errors(
        f"(x - ({z[0]}))^2 + (y - ({z[1]}))^2", constraints, nearest
    )
    assert violation < 1e-9
    assert residual < 1e-8


def test_the_nearest_point_of_a_lens_is_its_corner():
    lens = Problem("x", ["(x + 1)^2 + y^2 <= 2", "(x - 1)^2 + y^2 <= 2"]).program.region
    assert_allclose(lens.project(np.array([0.3, 5.0])), [0, 1], atol=1e-15)


def test_an_empty_set_is_recognized():
    assert Problem("x", ["x^2 + y^2 <= 1", "x + y >= 2"]).program.region.is_empty
    assert not Problem("x", ["x^2 + y^2 <= 2", "x + y >= 2"]).program.region.is_empty
