"""The augmented Lagrangian of Powell, Hestenes and Rockafellar, as a function to minimize."""

from dataclasses import dataclass

import numpy as np

from tutor.problems.constraints import Constraint
from tutor.vectors import Array, Matrix, Smooth, Vector


@dataclass(frozen=True, eq=False)
class AugmentedLagrangian:
    """L_c = f + Σ (λh + (c/2)h²). With λ = 0 it is the quadratic penalty function.

    An inequality g ≤ 0 counts as the equality max(g, −μ/c) = 0.
    """

    objective: Smooth
    constraints: tuple[Constraint, ...]
    multipliers: Vector
    penalty: float

    def value(self, x: Vector) -> float:
        h = self.residuals(x)
        return self.objective.value(x) + float((self.multipliers + self.penalty / 2 * h) @ h)

    def gradient(self, x: Vector) -> Vector:
        """∇L_c(x) = ∇L(x, λ + c·h)."""
        return self.objective.gradient(x) + self.weighted_normals(x, self.estimates(x))

    def hessian(self, x: Vector) -> Matrix:
        total = self.objective.hessian(x)
        for constraint, estimate in zip(self.constraints, self.estimates(x), strict=True):
            if constraint.is_equality or estimate > 0:
                normal = constraint.function.gradient(x)
                total = total + estimate * constraint.function.hessian(x)
                total = total + self.penalty * np.outer(normal, normal)
        return total

    def sample(self, *coordinates: Array) -> Array:
        total = self.objective.sample(*coordinates)
        for constraint, multiplier in zip(self.constraints, self.multipliers, strict=True):
            h = constraint.function.sample(*coordinates)
            if not constraint.is_equality:
                h = np.maximum(h, -multiplier / self.penalty)
            total = total + (multiplier + self.penalty / 2 * h) * h
        return total

    def constraint_values(self, x: Vector) -> Vector:
        return np.array([constraint.function.value(x) for constraint in self.constraints])

    def residuals(self, x: Vector) -> Vector:
        """h, and max(g, −μ/c): all are 0 only if x is feasible and μ is 0 where g < 0."""
        lowest = (self.floors - self.multipliers) / self.penalty
        return np.maximum(self.constraint_values(x), lowest)

    def violation(self, x: Vector) -> float:
        return float(np.abs(self.residuals(x)).max(initial=0.0))

    def estimates(self, x: Vector) -> Vector:
        """λ + c·h, and max(0, μ + c·g)."""
        return np.maximum(self.multipliers + self.penalty * self.constraint_values(x), self.floors)

    def weighted_normals(self, x: Vector, weights: Vector) -> Vector:
        """Σ wᵢ∇hᵢ."""
        total = np.zeros_like(x)
        for constraint, weight in zip(self.constraints, weights, strict=True):
            if weight != 0:
                total += weight * constraint.function.gradient(x)
        return total

    @property
    def floors(self) -> Vector:
        """The least value of each multiplier."""
        return np.array([-np.inf if c.is_equality else 0.0 for c in self.constraints])
