"""What these methods know at a point, and their stopping test."""

import math
from collections.abc import Generator
from dataclasses import dataclass, field, replace

import numpy as np
from propcache import cached_property

from tutor.methods.multipliers.updates import OuterIterate
from tutor.methods.options import POSITIVE, SWITCH, Options, option
from tutor.methods.quadratic import Quadratic
from tutor.methods.steps import (
    UNBOUNDED_BELOW,
    Outcome,
    Status,
    Step,
    Stopping,
    record,
    stalled,
    unbounded,
    undefined,
)
from tutor.methods.trust_region.exact import exact_step
from tutor.problems.program import Program
from tutor.problems.sets import Intersection
from tutor.problems.slacks import Equalities
from tutor.vectors import Matrix, Vector, is_finite, least_squares, norm, null_space

_RELEASES = 3  # of one constraint


@dataclass(frozen=True)
class SlackOptions(Options):
    slack: float = option(1.0, "s₀", "The first slack of each inequality, g + s² = 0.", POSITIVE)

    def first_site(self, program: Program, x: Vector) -> "Site":
        system = Equalities(program.objective, program.constraints, is_squared=True)
        return Site(system, np.concatenate([x, np.full(len(system.rows), self.slack)]))


@dataclass(frozen=True)
class Correction(Options):
    correction: str = option(
        "on", "", "Bend a step back when the constraint curves away from it.", SWITCH
    )


@dataclass(frozen=True, eq=False)
class Site:
    """A point z = (x, y, slacks). Each quantity is evaluated when it is first needed."""

    system: Equalities
    z: Vector

    def moved(self, step: Vector) -> "Site":
        return Site(self.system, self.z + step)

    @cached_property
    def f(self) -> float:
        return self.system.f(self.z)

    @cached_property
    def gradient(self) -> Vector:
        return self.system.gradient(self.z)

    @cached_property
    def h(self) -> Vector:
        return self.system.h(self.z)

    @cached_property
    def violation(self) -> float:
        """‖h‖, and ∞ where it is undefined."""
        return length if math.isfinite(length := norm(self.h)) else math.inf

    @cached_property
    def jacobian(self) -> Matrix:
        return self.system.jacobian(self.z)

    @cached_property
    def multipliers(self) -> Vector:
        """The least-squares estimate."""
        return least_squares(self.jacobian.T, -self.gradient)

    @cached_property
    def tangent_gradient(self) -> Vector:
        """∇L: what is left of ∇f in the tangent space. It is 0 on the dual curve."""
        return self.gradient + self.multipliers @ self.jacobian

    @cached_property
    def tangents(self) -> Matrix:
        return null_space(self.jacobian)

    @property
    def is_usable(self) -> bool:
        return math.isfinite(self.f + self.violation + norm(self.gradient) + norm(self.jacobian))

    @property
    def rounding(self) -> float:
        """Below this, ‖h‖ is mere noise."""
        return 1e-15 * (1 + norm(np.abs(self.jacobian) @ np.abs(self.z)))

    def lagrangian(self, multipliers: Vector) -> float:
        return self.f + float(multipliers @ self.h)

    def hessian(self, multipliers: Vector) -> Matrix:
        return self.system.hessian(self.z, multipliers)

    def normal_step(self, excess: Vector) -> Vector:
        """The shortest step that takes this much off the linearized h."""
        return least_squares(self.jacobian, -excess)

    def tangent_step(self, gradient: Vector, hessian: Matrix, radius: float) -> Vector:
        """The model's lowest point in the tangent space, within the radius."""
        if not (self.tangents.shape[1] and radius > 0):
            return np.zeros_like(self.z)
        model = Quadratic(0.0, gradient, hessian).restricted(self.tangents)
        return self.tangents @ exact_step(model, radius)

    @property
    def pulls(self) -> Vector:
        """Of the inequalities: each one's multiplier, times the length of its gradient."""
        rows = self.system.rows
        lengths: Vector = np.hypot(*self.jacobian[rows, :2].T)
        return self.multipliers[rows] * np.maximum(1.0, lengths)


@record
class TangentIterate(OuterIterate):
    """Its stationarity also counts a negative μ, and a positive one whose g is not 0."""

    slacks: Vector
    site: Site = field(repr=False)


@record
class Release(Step):
    """At s = 0 the equations hold with any sign of μ. A negative one asks to leave the wall."""

    constraint: int
    multiplier: float
    point: Vector


class TangentTest:
    def __init__(self, stopping: Stopping) -> None:
        self.stopping = stopping
        self._last: TangentIterate | None = None
        self._released: list[int] = []

    @property
    def target(self) -> float:
        return self._last.target if self._last else self.stopping.tolerance

    def measure(self, site: Site) -> float:
        misfits = np.abs(np.minimum(site.pulls, site.z[2:] ** 2))
        return max(norm(site.tangent_gradient), float(misfits.max(initial=0.0)))

    def is_level(self, site: Site) -> bool:
        """Do the equations hold, whatever the signs of the multipliers?"""
        return (
            site.violation <= self.stopping.tolerance and norm(site.tangent_gradient) <= self.target
        )

    def iterate(self, site: Site) -> TangentIterate:
        z, constraints = site.z, site.system.constraints
        floors = [-math.inf if c.is_equality else 0.0 for c in constraints]
        outer = OuterIterate.after(
            self._last, self.stopping, z[:2], site.f, site.gradient[:2], self.measure(site),
            site.violation, constraints, np.maximum(site.multipliers, floors),
        )  # fmt: skip
        self._last = TangentIterate(**vars(outer), slacks=z[2:], site=site)
        return self._last

    def outcome(self, here: TangentIterate) -> Outcome | None:
        if not here.site.is_usable:
            return ending(undefined(here))
        if here.f <= UNBOUNDED_BELOW or norm(here.x) > 1e100:
            if here.f <= UNBOUNDED_BELOW and here.violation <= max(1e-6, 1e3 * here.site.rounding):
                return ending(unbounded(here))
            return ending(stalled(here, "the iterates ran away from the constraints"))
        outcome = self.stopping.tested(here)
        return outcome and ending(outcome)

    def wrong_wall(self, site: Site) -> int | None:
        """The slack of an inequality that holds x back from the feasible side."""
        if self.is_level(site) and site.pulls.min(initial=0.0) < -self.target:
            return int(np.argmin(site.pulls))
        return None

    def release(self, here: TangentIterate, slack: int) -> Generator[Step, None, Site | Outcome]:
        site, row = here.site, here.site.system.rows[slack]
        if self._released.count(slack) == _RELEASES:
            return stuck(here, slack)
        self._released.append(slack)
        z = site.z.copy()
        z[2 + slack] = 0.1 * 3.0 ** self._released.count(slack)
        yield Release(site.system.constraints[row].index, float(site.multipliers[row]), z)
        return Site(site.system, z)


def stuck(here: TangentIterate, slack: int) -> Outcome:
    system = here.site.system
    name = system.constraints[system.rows[slack]].name
    return ending(
        stalled(here, f"the slack of {name} stays 0, although its multiplier is negative")
    )


def ending(outcome: Outcome) -> Outcome:
    """With the multipliers of its iterate, and with the cause if the walls shut out every point."""
    here = outcome.at
    assert isinstance(here, TangentIterate)
    shapes = [c.shape for c in here.site.system.constraints if c.shape]
    if outcome.status is not Status.CONVERGED and Intersection(shapes).is_empty:
        outcome = Outcome(Status.INFEASIBLE, outcome.at, "No point satisfies all the constraints.")
    known = here.multipliers_by_index if is_finite(here.multipliers) else {}
    return replace(outcome, multipliers=known)
