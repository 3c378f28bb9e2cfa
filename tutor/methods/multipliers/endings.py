"""The outer stopping test, and the ways in which a multiplier method gives up."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tutor.methods.multipliers.lagrangian import AugmentedLagrangian
from tutor.methods.multipliers.updates import OuterIterate
from tutor.methods.nesting import SubproblemEnd
from tutor.methods.steps import (
    Outcome,
    Status,
    Stopping,
    stalled,
    stationarity,
    unbounded,
    undefined,
)
from tutor.notation import number
from tutor.problems.program import Program
from tutor.vectors import Vector, is_finite, norm

_FEASIBLE = 1e-6
ON_A_RIDGE = (
    "the point sits on a ridge of the violation, where no gradient leads off. Move the start"
)


@dataclass(frozen=True)
class OuterTest:
    easy: Program  # with the constraints that always hold
    stopping: Stopping
    max_penalty: float
    inner_is_loose: bool = False  # so a subproblem without a step is no sign of a stall

    def iterate(
        self, landscape: AugmentedLagrangian, x: Vector, previous: OuterIterate | None = None
    ) -> OuterIterate:
        multipliers = landscape.estimates(x) if previous else landscape.multipliers
        gradient = self.easy.objective.gradient(x)
        measure = stationarity(self.easy, x, gradient + landscape.weighted_normals(x, multipliers))
        f, violation = self.easy.objective.value(x), landscape.violation(x)
        return OuterIterate.after(
            previous, self.stopping, x, f, gradient, measure, violation,
            landscape.constraints, multipliers,
        )  # fmt: skip

    def outcome(
        self, here: OuterIterate, landscape: AugmentedLagrangian, inner: SubproblemEnd | None
    ) -> Outcome | None:
        outcome = self._ending(here, landscape, inner)
        return outcome and replace(outcome, multipliers=here.multipliers_by_index)

    def _ending(
        self, here: OuterIterate, landscape: AugmentedLagrangian, inner: SubproblemEnd | None
    ) -> Outcome | None:
        if not math.isfinite(here.f + here.violation) or not is_finite(here.gradient):
            return undefined(here)
        if inner and not here.passes:
            if inner.status in (Status.UNDEFINED, Status.SINGULAR):
                return Outcome(inner.status, here, f"The inner method failed. {inner.reason}")
            if inner.status is Status.UNBOUNDED and is_feasible(landscape, inner.x):
                return unbounded(here)
            if landscape.penalty > self.max_penalty:
                return self._too_stiff(here, landscape, inner)
            if inner.iterations == 0 and here.violation == 0 and not self.inner_is_loose:
                return stalled(here, "the inner method cannot move, and nothing is left to update")
            if inner.status is Status.STALLED and here.violation == 0:
                return stalled(here, "the inner method stalled at a feasible point")
        return self.stopping.tested(here)

    def _too_stiff(
        self, here: OuterIterate, landscape: AugmentedLagrangian, inner: SubproblemEnd
    ) -> Outcome:
        passed = f"the penalty passed {number(self.max_penalty)}"
        if inner.status is Status.UNBOUNDED:
            return stalled(here, f"{passed}, and the subproblem still has no minimum")
        return self.infeasible_or_stalled(here, landscape, passed)

    def infeasible_or_stalled(
        self, here: OuterIterate, landscape: AugmentedLagrangian, passed: str
    ) -> Outcome:
        excess = _excess(landscape, here.x)
        if norm(excess) > _FEASIBLE:
            slope = landscape.weighted_normals(here.x, excess / norm(excess))
            if stationarity(self.easy, here.x, slope) < 1e-3:
                if has_way_down(
                    lambda z: norm(_excess(landscape, self.easy.region.project(z))), here.x
                ):
                    return stalled(here, ON_A_RIDGE)
                reason = (
                    f"There is no feasible point near here: {passed}, and no direction lowers "
                    f"the violation of {number(float(np.abs(excess).max()))}."
                )
                return Outcome(Status.INFEASIBLE, here, reason)
        return stalled(here, passed)


def has_way_down(violation: Callable[[Vector], float], x: Vector) -> bool:
    """Where the violation's gradient vanishes, it may still have a saddle or a maximum."""
    turns = np.linspace(0, math.tau, 24, endpoint=False)
    moves = 0.01 * max(1.0, norm(x)) * np.column_stack([np.cos(turns), np.sin(turns)])
    return any(violation(x + move) < (1 - 1e-7) * violation(x) for move in moves)


def ran_away(landscape: AugmentedLagrangian, end: SubproblemEnd) -> bool:
    """The penalty was too soft to hold the inner method near the constraints."""
    return end.status is Status.UNBOUNDED and not is_feasible(landscape, end.x)


def is_feasible(landscape: AugmentedLagrangian, x: Vector) -> bool:
    """Feasible as far as rounding can tell, which at 10²⁰ is not very far."""
    rounding = [np.abs(c.function.gradient(x) * x).sum() * 1e-12 for c in landscape.constraints]
    return bool((np.abs(_excess(landscape, x)) <= np.maximum(_FEASIBLE, rounding)).all())


def _excess(landscape: AugmentedLagrangian, x: Vector) -> Vector:
    """h, and max(g, 0)."""
    return np.maximum(landscape.constraint_values(x), landscape.floors)
