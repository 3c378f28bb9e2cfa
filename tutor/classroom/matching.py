"""Lay a student's list beside a run's iterates."""

from typing import NamedTuple

import numpy as np

from tutor.classroom.iterates import Iterates
from tutor.vectors import Array, Vector


class Parting(NamedTuple):
    row: int  # of the list; all rows before it agree
    iteration: int  # of the run


class Matcher(NamedTuple):
    theirs: Iterates
    slack: float  # what two correct programs may differ by, relative to max(1, |x|)

    def agrees(self, row: int, point: Vector) -> bool:
        allowed = self.theirs.roundings[row] + self.slack * max(1.0, float(np.abs(point).max()))
        return bool((np.abs(self.theirs.points[row] - point) <= allowed).all())

    def parting(self, path: Array) -> Parting:
        """The list may leave out the start, and the repeats that rejected steps cause."""
        k = 0 if self.agrees(0, path[0]) else 1
        for row in range(len(self.theirs.points)):
            following = k
            while (
                0 < following < len(path)
                and not self.agrees(row, path[following])
                and (path[following] == path[following - 1]).all()
            ):
                following += 1
            if following == len(path) or not self.agrees(row, path[following]):
                return Parting(row, k if row else 0)
            k = following + 1
        return Parting(len(self.theirs.points), k)
