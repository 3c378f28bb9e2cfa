"""The dual function q(λ) = min over x of L_c(x, λ), whose gradient is h at the minimizer."""

import math
from dataclasses import replace

import numpy as np

from tutor.methods.multipliers.subproblem import INNER_METHODS, Subproblem
from tutor.methods.steps import Status
from tutor.problems.program import Program
from tutor.vectors import Array, Vector


def dual_along(subproblem: Subproblem, x: Vector, step: Vector, fractions: Array) -> Array:
    """q(λ + s·step) for each fraction s, NaN where no minimum was found.

    Each is a local minimum, found from x, the subproblem's own minimizer.
    """
    values = []
    for fraction in fractions:
        landscape = subproblem.landscape
        multipliers = landscape.multipliers + fraction * step
        program = Program(
            replace(landscape, multipliers=multipliers), subproblem.program.constraints
        )
        tolerance = 1e-4 * float(np.abs(landscape.weighted_normals(x, step)).max())
        steps = INNER_METHODS["tron"].steps(
            program, x, {"tolerance": tolerance, "max_iterations": 20}
        )
        try:
            while True:
                next(steps)
        except StopIteration as stop:
            values.append(stop.value.at.f if stop.value.status is Status.CONVERGED else math.nan)
    return np.array(values)
