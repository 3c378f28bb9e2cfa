"""Typed and pasted text is read as its author meant it, or refused with the reason."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tutor import InputError, Problem
from tutor.problems.program import Geometry
from tutor.render.mathml import to_mathml

x, y = 0.7, 1.9


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *((text, x * x) for text in ["x^2", "x**2", "x²", "x.^2", "X^2", "x^{2}", "$x^2$"]),
        *((text, x * y) for text in ["x.*y", "xy", "x y", r"x \cdot y", "X*Y", "x1 x2", "x_1x_2"]),
        *((text, x - y) for text in ["x−y", "x – y", "x\u00a0-\u00a0y", "x₁ - x₂", "x[0]-x[1]"]),
        ("x(1) - x(2)", x - y),
        ("2x", 2 * x),
        ("2xy", 2 * x * y),
        ("x(1+x)", x * (1 + x)),
        ("(x+1)(y-1)", (x + 1) * (y - 1)),
        ("3·x×y", 3 * x * y),
        ("-x^2", -(x * x)),
        ("2^3^2 + x", 512 + x),
        ("1e-3x", x / 1000),
        ("2e^x", 2 * math.exp(x)),
        ("x1^2+x2^2", x * x + y * y),
        ("ln(x) + log(y)", math.log(x * y)),
        ("√x + sqrt(y)", x**0.5 + y**0.5),
        ("|x - y| + abs(-x)", y),
        ("tan(x) + cosh(y) - tanh(x)", math.tan(x) + math.cosh(y) - math.tanh(x)),
        ("atan2(y, x)", math.atan2(y, x)),
        ("pi x + π", math.pi * (x + 1)),
        ("np.exp(x) + math.sin(y)", math.exp(x) + math.sin(y)),
        ("Sin[x] + sen(y)", math.sin(x) + math.sin(y)),
        (r"\frac{1}{2}(x_2-x_1^2)^2", (y - x * x) ** 2 / 2),
        (r"\left(x+y\right)^2", (x + y) ** 2),
        (r"\sqrt{x} e^{-y}", x**0.5 * math.exp(-y)),
        ("0,5x", x / 2),
        ("f(x,y) = x + y", x + y),
        ("min x + y", x + y),
        ("max x + y", x + y),
        ("min f(x, y) = x^2", x * x),
    ],
)
def test_reading(text, value):
    problem = Problem(text)
    assert problem.f(x, y) == pytest.approx(value, rel=1e-14)
    assert Problem(problem.latex).f(x, y) == pytest.approx(value, rel=1e-14)
    assert "\\" not in to_mathml(problem.latex)


def test_a_root_of_a_negative_number_is_undefined():
    assert math.isnan(Problem("x^(1/3)").f(-8, 0))


@pytest.mark.parametrize(
    ("text", "fragments"),
    [
        ("1/2x", ["(1/2)", "1/(2"]),
        ("sin x^2", ["sin(x^2)", "sin(x)^2"]),
        ("x + z", ["z", "position 5"]),
        ("x + foo(x)", ["foo", "position 5"]),
        ("x + (y", ["(", "position 5"]),
        ("x + y)", [")", "position 6"]),
        ("", ["empty"]),
        ("x <= 1", ["constraint"]),
        ("__import__('os').system('true')", ["position 1"]),
    ],
)
def test_refusal_names_the_cause(text, fragments):
    with pytest.raises(InputError) as refusal:
        Problem(text)
    assert [fragment for fragment in fragments if fragment not in str(refusal.value)] == []


@pytest.mark.parametrize(
    ("text", "values", "geometry"),
    [
        ("x + y = 1", [x + y - 1], Geometry.POLYGON),
        ("x y == 1", [x * y - 1], Geometry.GENERAL),
        ("x ≤ y", [x - y], Geometry.POLYGON),
        (r"x \le 2", [x - 2], Geometry.BOX),
        ("2x <= 4", [2 * x - 4], Geometry.BOX),
        ("y >= x^2", [x * x - y], Geometry.GENERAL),
        ("0 <= x <= 1", [-x, x - 1], Geometry.BOX),
        ("x, y >= 0", [-x, -y], Geometry.BOX),
        ("1 - x^2 - y^2 >= 0", [x * x + y * y - 1], Geometry.CONVEX),
        ("x^2 + y^2 >= 1", [1 - x * x - y * y], Geometry.GENERAL),
    ],
)
def test_constraints_are_normalized_and_recognized(text, values, geometry):
    problem = Problem("x", [text])
    assert [c.function.value(np.array([x, y])) for c in problem.constraints] == pytest.approx(
        values
    )
    assert problem.program.geometry is geometry


def test_a_strict_inequality_gets_a_note():
    assert "< is read as ≤" in Problem("x", ["x < 1"]).notes[0]


def nested(depth):
    return "sin(" * depth + "x" + "*e+y)" * depth


def test_the_limits_admit_long_input():
    assert Problem("x+" * 1000 + "y").f(1, 2) == 1002
    assert len(Problem("x", [f"x + {n}y <= {n}" for n in range(1, 51)]).constraints) == 50
    expected = x
    for _ in range(30):
        expected = math.sin(expected * math.e + y)
    assert Problem(nested(30)).f(x, y) == pytest.approx(expected)
    assert Problem("(2x)^(9^10)").f(0.5, 0) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("9^9^9^9", "too large"),
        ("(" * 10_000 + "x" + ")" * 10_000, "limit"),
        ("(" * 1000 + "x" + ")" * 1000, "limit"),
        ("x+" * 500_000, "limit"),
    ],
    ids=["tower", "10,000 brackets", "1,000 brackets", "a megabyte"],
)
def test_monsters_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        Problem(text)


PIECES = [*"xy12e.,^*/+-()[]{}|=<>_ $\\²√π", "sin", "ln", r"\frac", r"\left", "1e", "max", "atan2"]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=20))
def test_any_text_is_read_or_refused(text):
    for objective, constraints in ((text, []), ("x", [text])):
        try:
            problem = Problem(objective, constraints)
        except InputError as error:
            assert str(error)
        else:
            assert isinstance(problem.f(x, y), float)
            assert to_mathml(problem.latex).startswith("<math")
