"""Hand the penalized problem to an inner method."""

from collections.abc import Generator
from dataclasses import dataclass, field

from tutor.methods import line_search, projection, trust_region
from tutor.methods.multipliers.lagrangian import AugmentedLagrangian
from tutor.methods.options import NOT_NEGATIVE, Options, Range, option
from tutor.methods.quadratic import condition_number
from tutor.methods.steps import Status, Step
from tutor.problems.constraints import Constraint
from tutor.problems.program import Geometry, Program
from tutor.vectors import Vector

INNER_METHODS = {
    method.name: method
    for family in (projection, trust_region, line_search)
    for method in family.METHODS
}


@dataclass(frozen=True)
class InnerOptions(Options):
    inner: str = option("tron", "", "The method for the subproblems.", tuple(INNER_METHODS))
    bounds: str = option(
        "keep",
        "",
        "Keep bounds in the subproblem, or penalize them too. "
        "An inner method that takes no constraints has them penalized.",
        ("keep", "penalize"),
    )
    inner_tolerance: float | None = option(
        None, "", "The subproblems' tolerance.", NOT_NEGATIVE, automatic="a tenth of ε"
    )
    inner_max_iterations: int = option(
        200, "", "Each subproblem's iteration limit.", Range(1, 10_000, closed=True, whole=True)
    )

    def split(self, program: Program) -> tuple[Program, tuple[Constraint, ...]]:
        """The program with only the constraints that always hold, and those to be penalized."""
        keeps = self.bounds == "keep" and INNER_METHODS[self.inner].accepts >= Geometry.BOX
        kept = tuple(c for c in program.constraints if keeps and c.is_bound and not c.is_equality)
        penalized = tuple(c for c in program.constraints if c not in kept)
        return Program(program.objective, kept), penalized


@dataclass(frozen=True, eq=False)
class Subproblem(Step):
    """The steps from here to the next `SubproblemEnd` are the inner method's."""

    inner: str
    multipliers: Vector
    penalty: float
    landscape: AugmentedLagrangian = field(repr=False)
    program: Program = field(repr=False)


@dataclass(frozen=True, eq=False)
class SubproblemEnd(Step):
    x: Vector
    value: float
    status: Status
    reason: str
    iterations: int
    stationarity: float
    condition: float  # of the landscape's Hessian at x


def minimize(
    landscape: AugmentedLagrangian, easy: Program, x: Vector, inner: InnerOptions, tolerance: float
) -> Generator[Step, None, SubproblemEnd]:
    program = Program(landscape, easy.constraints)
    yield Subproblem(inner.inner, landscape.multipliers, landscape.penalty, landscape, program)
    limits = {
        "tolerance": tolerance / 10 if inner.inner_tolerance is None else inner.inner_tolerance,
        "max_iterations": inner.inner_max_iterations,
    }
    outcome = yield from INNER_METHODS[inner.inner].steps(program, x, limits)
    last = outcome.at
    condition = condition_number(landscape.hessian(last.x))
    end = SubproblemEnd(
        last.x, last.f, outcome.status, outcome.reason, last.k, last.stationarity, condition
    )
    yield end
    return end
