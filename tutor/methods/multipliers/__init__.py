"""Constraints move into the objective: a penalty × an update rule × an inner method."""

from tutor.methods.method import Method
from tutor.methods.multipliers.loops import (
    MultiplierOptions,
    PenaltyOptions,
    augmented_lagrangian,
    quadratic_penalty,
)
from tutor.methods.multipliers.subproblem import InnerOptions
from tutor.methods.steps import Stopping
from tutor.problems.program import Geometry

METHODS = (
    Method(
        "quadratic-penalty",
        "Quadratic penalty",
        "Charge for the squared violation, ever more dearly (Courant).",
        Geometry.GENERAL,
        showcase="line",
        loop=quadratic_penalty,
        parts=(PenaltyOptions(penalty=1.0), InnerOptions(), Stopping(max_iterations=100)),
    ),
    Method(
        "augmented-lagrangian",
        "Augmented Lagrangian",
        "Shift the penalty by multipliers, so that it need not grow (Hestenes, Powell).",
        Geometry.GENERAL,
        showcase="circle",
        loop=augmented_lagrangian,
        parts=(PenaltyOptions(), MultiplierOptions(), InnerOptions(), Stopping(max_iterations=100)),
    ),
)
