"""Basins as marks that lie under everything else on the map."""

import numpy as np

from tutor.runs.basins import FAILED, Basins
from tutor.scenes.backdrop import Grid
from tutor.scenes.marks import BASINS, SERIES, Mark, Point, Region, Role
from tutor.vectors import Mask

LEGEND = "colour: where a start ends · darker: more iterations · hatched: failed"


def basin_marks(basins: Basins) -> list[Mark]:
    def region(role: Role, mask: Mask) -> list[Mark]:
        outline = Grid(basins.window, mask.astype(float)).above(0.5)
        return [Region(role, outline)] if len(outline) else []

    is_solved = basins.labels != FAILED
    marks = region(Role.FAILED, ~is_solved)
    for count, role in enumerate(BASINS):
        marks += region(role, is_solved & (basins.labels % len(BASINS) == count))
    counts = basins.iterations[is_solved]
    for threshold in np.unique(np.quantile(counts, [0.2, 0.45, 0.7, 0.9])) if len(counts) else ():
        marks += region(Role.SHADE, is_solved & (basins.iterations > threshold))
    shown = [
        (label, end) for label, end in enumerate(basins.ends[:12]) if basins.window.holds(end.x)
    ]
    return marks + [
        Point(SERIES[label % len(BASINS)], end.x, label=end.verdict.replace("_", " "))
        for label, end in shown
    ]
