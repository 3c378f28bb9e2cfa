"""Choose the part of the plane to show."""

import numpy as np

from tutor.problems.sets import Disc
from tutor.problems.window import Window
from tutor.runs.run import Run
from tutor.vectors import norm

_RUNAWAY = 1e3  # times the start's distance from the origin


def frame_of(run: Run) -> Window:
    return run.setup.window or fitted_frame(run)


def fitted_frame(run: Run) -> Window:
    """Around the run and the discs that confine it, leaving out iterates that ran away."""
    start = np.array(run.setup.start)
    points = np.vstack([start, run.iterates])
    with np.errstate(all="ignore"):
        distances = np.hypot(*(points - start).T)
    reach = max(1.0, norm(start))
    has_settled = run.status == "converged"
    kept = points[
        distances <= (max(_RUNAWAY * reach, 2 * distances[-1]) if has_settled else 10 * reach)
    ]
    corners = [
        shape.centre + side * shape.radius
        for shape in (constraint.shape for constraint in run.setup.problem.constraints)
        if isinstance(shape, Disc) and 0 < shape.radius < 3 * reach
        for side in (-0.8, 0.8)
    ]
    is_still = not (kept != start).any()
    return _rounded(Window.around([*kept, *corners], 1.6, 4.0 if is_still else min(reach, 1.0) / 4))


def _rounded(window: Window) -> Window:
    """To limits that can be read and typed."""
    decimals = 1 - int(np.floor(np.log10(window.width)))
    half = round(window.width / 2, decimals)
    x, y = round(window.x0 + half, decimals), round(window.y0 + half, decimals)
    return Window(*(round(limit, decimals) for limit in (x - half, x + half, y - half, y + half)))
