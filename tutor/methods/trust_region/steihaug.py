"""Steihaug's truncated conjugate gradients."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from tutor.methods.options import Options, Range, option
from tutor.methods.quadratic import Quadratic, boundary_crossings
from tutor.methods.steps import Step
from tutor.methods.trust_region.ratio import Subproblem
from tutor.vectors import Mask, Vector, norm


@dataclass(frozen=True)
class ConjugateGradients(Options):
    cg_tolerance: float | None = option(
        None,
        "",
        "CG stops when the model's gradient is below this share of its first length.",
        Range(0, 1, closed=True),
        automatic="min(½, √‖∇f‖)",
    )


class CGEnd(StrEnum):
    GOES_ON = "goes on"
    SOLVED = "the residual is small"
    BOUNDARY = "the boundary was reached"
    NEGATIVE_CURVATURE = "the model does not curve up"
    EXHAUSTED = "rounding keeps the residual from falling"


@dataclass(frozen=True, eq=False)
class CGStep(Step):
    index: int  # from 0
    origin: Vector
    direction: Vector  # a unit vector
    curvature: float  # of the model along it
    line_minimizer: Vector | None
    p: Vector
    residual: float  # the length of the model's gradient at p
    target: float
    end: CGEnd


def steihaug_step(options: ConjugateGradients, model: Quadratic, radius: float) -> Subproblem:
    everywhere = np.full(len(model.gradient), True)
    return conjugate_gradients(options, model, radius, np.zeros_like(model.gradient), everywhere)


def conjugate_gradients(
    options: ConjugateGradients, model: Quadratic, radius: float, p: Vector, free: Mask
) -> Subproblem:
    """Minimize the model over the free variables from p, without leaving the ball around 0."""
    residual = free * model.gradient_at(p)
    length = norm(residual)
    share = min(0.5, math.sqrt(length)) if options.cg_tolerance is None else options.cg_tolerance
    target = share * length
    d = -residual
    limit = 5 * len(p)  # exact arithmetic would need len(p)
    index, end = 0, CGEnd.GOES_ON
    while end is CGEnd.GOES_ON:
        origin, direction, line_minimizer = p, d / norm(d), None
        curvature = model.curvature(direction)
        if curvature <= 0:
            ends = [p + t * direction for t in boundary_crossings(p, direction, radius)]
            p, end = min(reversed(ends), key=model.change), CGEnd.NEGATIVE_CURVATURE
        else:
            p = line_minimizer = origin + length / norm(d) * length / curvature * direction
            if not norm(p) < radius:
                p = origin + boundary_crossings(origin, direction, radius)[1] * direction
                end = CGEnd.BOUNDARY

        residual = residual + free * (model.hessian @ (p - origin))
        previous, length = length, norm(residual)
        d = -residual + (length / previous) * (length / previous) * d
        if end is CGEnd.GOES_ON and (length < target or length == 0):
            end = CGEnd.SOLVED
        elif end is CGEnd.GOES_ON and (index + 1 == limit or not 0 < norm(d) < math.inf):
            end = CGEnd.EXHAUSTED
        yield CGStep(index, origin, direction, curvature, line_minimizer, p, length, target, end)
        index += 1
    return p, end in (CGEnd.BOUNDARY, CGEnd.NEGATIVE_CURVATURE)
