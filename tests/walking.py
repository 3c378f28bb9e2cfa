"""Go through a run iteration by iteration."""

from itertools import pairwise

import tutor
from tests import oracle

ROUNDING = 1e-11


def iterations(objective, constraints, start, method, **options):
    """Each iterate, the next, and a way to get the steps between them by type."""
    problem = tutor.Problem(objective, constraints, start)
    run = tutor.solve(problem, method, **{"max_iterations": 40} | options)
    assert run.status != "converged" or oracle.is_solved(objective, constraints, run.x)
    for k, (x, following) in enumerate(pairwise(run.iterates)):
        steps = run.outer_steps(k)
        yield x, following, lambda *kinds, steps=steps: [s for s in steps if isinstance(s, kinds)]


def model_change(f, x, p):
    return f.gradient(x) @ p + p @ f.hessian(x) @ p / 2


def steps_of(run, kind):
    return [step for step in run.steps if type(step).__name__ == kind]
