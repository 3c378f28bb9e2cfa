"""The loop of every trust-region method without constraints."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from tutor.methods.options import Options, option
from tutor.methods.quadratic import Quadratic
from tutor.methods.steps import Steps, Stopping, advance, undefined
from tutor.methods.trust_region.radius import RadiusOptions
from tutor.methods.trust_region.ratio import Subproblem, TrustModel, collapsed, ratio_test
from tutor.methods.trust_region.steihaug import ConjugateGradients, steihaug_step
from tutor.problems.program import Program
from tutor.vectors import Vector, is_finite


@dataclass(frozen=True)
class Model(Options):
    hessian: str = option("exact", "B", "The model's second derivatives.", ("exact",))


def trust_region(
    solve_subproblem: Callable[[Quadratic, float], Subproblem],
    program: Program,
    x: Vector,
    radii: RadiusOptions,
    _: Model,
    stopping: Stopping,
) -> Steps:
    here = stopping.first(program, x)
    rule = radii.rule()
    radius = radii.first_radius(here.stationarity)
    while True:
        yield here
        if outcome := stopping.outcome(here) or collapsed(here, radius):
            return outcome

        model = Quadratic(here.f, here.gradient, program.objective.hessian(here.x))
        if not is_finite(model.hessian):
            return undefined(here)
        yield TrustModel(model, radius)

        p, on_boundary = yield from solve_subproblem(model, radius)

        test = ratio_test(program.objective, model, p, here.x + p, rule.accept_ratio)
        yield test

        update = rule.update(radius, test, on_boundary)
        yield update

        radius = update.new_radius
        here = advance(program, here, test.point, test.value) if test.accepted else here.repeated()


def steihaug_method(
    program: Program,
    x: Vector,
    radii: RadiusOptions,
    cg: ConjugateGradients,
    model: Model,
    stopping: Stopping,
) -> Steps:
    return trust_region(partial(steihaug_step, cg), program, x, radii, model, stopping)
