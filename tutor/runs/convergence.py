"""The order of convergence that a run shows."""

import numpy as np

from tutor.methods.steps import Status
from tutor.notation import number
from tutor.runs.run import Run
from tutor.vectors import Vector, least_squares, norm


def observed_order(run: Run) -> float | None:
    """The q in eₖ₊₁ ≈ C·eₖ^q, if the last errors agree on one."""
    if run.status is not Status.CONVERGED:
        return None
    falls = -np.diff(np.log10(_errors(run)))
    if len(falls) >= 3 and falls[-3:].min() > 0:
        earlier, last = falls[-2:] / falls[-3:-1]
        if min(earlier, last) > 1.15 and abs(last - earlier) < 0.3 * last and falls[-1] > 1.5:
            return float(last)
    if len(falls) >= 6:
        half = min(len(falls) // 4 * 2, 12) or 2  # even, since a zigzag alternates
        earlier, last = falls[-2 * half : -half].mean(), falls[-half:].mean()
        if last > 0 and abs(last - earlier) < 0.25 * last:
            return 1.0
    return None


def _errors(run: Run) -> Vector:
    """Without constraints, Newton's step estimates each; with them, the next step does."""
    points = run.iterates[np.concatenate([[True], np.diff(run.iterates, axis=0).any(axis=1)])][-30:]
    f = run.setup.problem.minimized
    if run.setup.problem.constraints:
        errors = np.hypot(*np.diff(points, axis=0).T)
    else:
        errors = np.array([norm(least_squares(f.hessian(x), f.gradient(x))) for x in points])
    return np.array(errors[errors > 1e-14 * max(1.0, norm(run.x))])


def order_in_words(run: Run) -> str:
    if (order := observed_order(run)) is None:
        is_brief = run.status is Status.CONVERGED and run.iterations < 8
        return "too soon to show an order" if is_brief else "no clear order"
    return "linear" if order < 1.1 else f"last steps of order {number(order, 2)}"


def limit_of(run: Run) -> Vector:
    """Where the run was heading. Distances to its last point would plunge at the end."""
    f, x = run.setup.problem.minimized, run.x
    if run.setup.problem.constraints or run.status is not Status.CONVERGED:
        return x
    rest = least_squares(f.hessian(x), f.gradient(x))
    return x - rest if norm(f.gradient(x - rest)) < norm(f.gradient(x)) else x
