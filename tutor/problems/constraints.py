"""Constraints in the product's one form: h = left − right = 0, or g ≤ 0."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tutor.errors import FormulaError, InputError
from tutor.notation import subscript
from tutor.problems.formula.function import Formula
from tutor.problems.formula.latex import to_latex
from tutor.problems.formula.parser import Node
from tutor.problems.formula.polynomial import Polynomial, degree
from tutor.problems.formula.statements import Comparison, read_comparisons
from tutor.problems.sets import Disc, HalfPlane, Shape
from tutor.vectors import norm

MAX_CONSTRAINTS = 100
MAX_CHARACTERS_IN_ALL = 20_000

_RELATION_LATEX = {"=": "=", "<": r"\le ", ">": r"\ge "}


@dataclass(frozen=True, eq=False)
class Constraint:
    index: int  # from 0, in the order typed
    function: Formula
    is_equality: bool
    shape: Shape | None  # if it is a half-plane, a line or a disc
    latex: str  # as typed
    normalized_latex: str  # the function alone
    was_strict: bool

    @property
    def name(self) -> str:
        return ("h" if self.is_equality else "g") + subscript(self.index + 1)

    @property
    def multiplier_name(self) -> str:
        return ("λ" if self.is_equality else "μ") + subscript(self.index + 1)

    @property
    def is_linear(self) -> bool:
        return isinstance(self.shape, HalfPlane)

    @property
    def is_bound(self) -> bool:
        """Does it limit, or fix, one variable alone?"""
        return isinstance(self.shape, HalfPlane) and self.shape.axis is not None


def read_constraints(lines: Iterable[str]) -> tuple[Constraint, ...]:
    constraints: list[Constraint] = []
    characters = 0
    for number, line in enumerate(lines, start=1):
        try:
            for comparison in read_comparisons(line):
                characters += len(line)
                if len(constraints) == MAX_CONSTRAINTS or characters > MAX_CHARACTERS_IN_ALL:
                    raise InputError(
                        f"There are too many constraints; the limit is {MAX_CONSTRAINTS}, "
                        f"with {MAX_CHARACTERS_IN_ALL:,} characters in all."
                    )
                constraints.append(_constraint(len(constraints), comparison))
        except FormulaError as error:
            reason = f"Constraint {number}: {error.reason}"
            raise FormulaError(reason, error.text, error.position) from None
    return tuple(constraints)


def _constraint(index: int, comparison: Comparison) -> Constraint:
    left, right, relation = comparison.left, comparison.right, comparison.relation[0]
    tree = _difference(right, left) if relation == ">" else _difference(left, right)
    function = Formula(tree, comparison.text)
    polynomial = function.quadratic
    if polynomial is not None and degree(polynomial) == 0:
        raise FormulaError("This does not depend on x or y.", comparison.text, left.position)
    return Constraint(
        index,
        function,
        is_equality=relation == "=",
        shape=_shape(polynomial, relation == "=") if polynomial else None,
        latex=to_latex(left) + _RELATION_LATEX[relation] + to_latex(right),
        normalized_latex=to_latex(tree),
        was_strict=comparison.relation in ("<", ">"),
    )


def _difference(a: Node, b: Node) -> Node:
    if b.spelling == "0":
        return a
    negated = b.children[0] if b.kind == "neg" else Node("neg", (b,))
    if a.spelling == "0":
        return negated
    return Node("sum", (*(a.children if a.kind == "sum" else [a]), negated))


def _shape(polynomial: Polynomial, is_equality: bool) -> Shape | None:
    constant, x, y, xx, xy, yy = (
        polynomial.get(powers, 0.0) for powers in [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
    )
    linear = np.array([x, y])
    if degree(polynomial) == 1:
        return HalfPlane(linear / norm(linear), -constant / norm(linear), is_equality)
    if is_equality or xx <= 0 or not math.isclose(xx, yy, rel_tol=1e-14) or abs(xy) > 1e-14 * xx:
        return None
    centre = np.array([-x / (2 * xx), -y / (2 * xx)])
    from_origin = norm(centre) * norm(centre)
    squared_radius = from_origin - constant / xx
    if not abs(squared_radius) < 1e150:
        return None
    if abs(squared_radius) <= 1e-15 * from_origin:
        return Disc(centre, 0.0)
    return Disc(centre, math.copysign(math.sqrt(abs(squared_radius)), squared_radius))
