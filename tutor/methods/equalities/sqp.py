"""Local sequential quadratic programming: Newton's method on ∇L = 0 and h = 0."""

from dataclasses import dataclass, field

import numpy as np

from tutor.methods.equalities.site import Site, SlackOptions, TangentTest, ending, stuck
from tutor.methods.quadratic import Quadratic
from tutor.methods.steps import Outcome, Status, Step, Steps, Stopping, stalled, undefined
from tutor.problems.program import Program
from tutor.vectors import Vector, is_finite


@dataclass(frozen=True, eq=False)
class Linearization(Step):
    """The subproblem: minimize the Lagrangian's model, subject to h + Ap = 0."""

    model: Quadratic
    multipliers: Vector
    radius: float | None
    site: Site = field(repr=False)


@dataclass(frozen=True, eq=False)
class KKTStep(Step):
    p: Vector
    new_multipliers: Vector
    value: float  # of f at the new point
    violation: float


def local_sqp(program: Program, x: Vector, slacks: SlackOptions, stopping: Stopping) -> Steps:
    test, site = TangentTest(stopping), slacks.first_site(program, x)
    multipliers = site.multipliers
    while True:
        yield (here := test.iterate(site))
        if outcome := test.outcome(here):
            return outcome
        if (slack := test.wrong_wall(site)) is not None:
            return stuck(here, slack)
        hessian, jacobian = site.hessian(multipliers), site.jacobian
        if not is_finite(hessian):
            return ending(undefined(here))
        yield Linearization(Quadratic(site.f, site.gradient, hessian), multipliers, None, site)
        matrix = np.block([[hessian, jacobian.T], [jacobian, np.zeros((len(site.h),) * 2)]])
        solution = Quadratic(
            0.0, np.concatenate([site.gradient, site.h]), matrix
        ).stationary_point()
        if solution is None:
            reason = "The KKT matrix is singular, so the subproblem has no single stationary point."
            return ending(Outcome(Status.SINGULAR, here, reason))
        p, new = np.split(solution, [len(site.z)])
        if (site.z + p == site.z).all() and (new == multipliers).all():
            return ending(stalled(here, "the step is too short to change x"))
        site, multipliers = site.moved(p), new
        yield KKTStep(p, multipliers, site.f, site.violation)
