"""Values and derivatives of random formulas, against SymPy's."""

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.oracle import Function
from tests.strategies import decimals, points
from tutor import Problem

ONE = ["sin({})", "cos({})", "atan({})", "tanh({})", "exp(({})/9)", "-({})", "({})^2", "({})^3"]
ONE += [
    "sqrt(1 + ({})^2)",
    "log(2 + sin({}))",
    "asin(sin({})/2)",
    "acos(cos({})/2)",
    "sinh(sin({}))",
]
ONE += ["cosh(cos({}))", "tan(sin({}))", "asinh({})", "atanh(sin({})/2)", "(2 + cos({}))^(-1.5)"]
TWO = ["{} + {}", "{} - ({})", "({})*({})", "({})/(2 + cos({}))", "(2 + sin({}))^sin({})"]
TWO += ["atan2({}, 1 + ({})^2)"]

formulas = st.recursive(
    st.sampled_from(["x", "y", "x*y"]) | decimals(0.1, 3).map(str),
    lambda inner: (
        st.builds(str.format, st.sampled_from(ONE), inner)
        | st.builds(str.format, st.sampled_from(TWO), inner, inner)
    ),
    max_leaves=6,
)


@settings(max_examples=150)
@given(formulas, points)
def test_value_gradient_and_hessian(text, point):
    ours, theirs, x = Problem(text).minimized, Function(text), np.array(point)
    assume(abs(ours.value(x)) < 1e6)
    close = {"rtol": 1e-7, "atol": 1e-8}
    assert_allclose(ours.value(x), theirs.value(x), **close)
    assert_allclose(ours.gradient(x), theirs.gradient(x), **close)
    assert_allclose(ours.hessian(x), theirs.hessian(x), **close)
    assert_allclose(ours.sample(x[:1], x[1:]), [theirs.value(x)], **close)


def test_derivatives_hold_off_a_kink_and_a_note_warns():
    problem = Problem("abs(x) + y^2")
    assert problem.minimized.gradient(np.array([-2.0, 3.0])).tolist() == [-1, 6]
    assert problem.minimized.hessian(np.array([-2.0, 3.0])).tolist() == [[0, 0], [0, 2]]
    assert "f is not smooth" in problem.notes[0]
