"""The order of convergence that a run shows."""

import numpy as np

from tutor.methods.steps import Status
from tutor.notation import number
from tutor.runs.run import Run


def observed_order(run: Run) -> float | None:
    """The slope of log eₖ₊₁ against log eₖ near the end, if those points lie on a line.

    The error e is the larger of the stationarity and the violation, which needs no exact solution.
    """
    errors = [max(i.stationarity, getattr(i, "violation", 0.0)) for i in run.outer_iterates]
    moved = np.concatenate([[True], np.diff(run.iterates, axis=0).any(axis=1)])
    logs = np.log10(
        [e for e, has_moved in zip(errors, moved, strict=True) if has_moved and e > 1e-13]
    )
    if run.status is not Status.CONVERGED or len(logs) < 4:
        return None
    for tail in (logs[-12:], logs[-4:]):
        slope, offset = np.polyfit(tail[:-1], tail[1:], 1) if np.ptp(tail[:-1]) > 0 else (0.0, 0.0)
        scatter = np.abs(slope * tail[:-1] + offset - tail[1:]).max()
        if slope > 0.9 and scatter < 0.04 * (tail[0] - tail[-1]):
            return float(slope)
    return None


def order_in_words(run: Run) -> str:
    if (order := observed_order(run)) is None:
        return "no clear order"
    return "linear" if order < 1.1 else f"order {number(order, 2)}"
