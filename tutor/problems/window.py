"""A rectangle of the plane to look at."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from tutor.errors import InputError
from tutor.notation import read_numbers
from tutor.vectors import Array, Vector

FARTHEST = 1e100
_FINEST = 1e-13  # relative to the coordinates; a finer window has too few floats across it
_MAX_EQUAL_ASPECT = 4.0


class Window(NamedTuple):
    x0: float
    x1: float
    y0: float
    y1: float

    @classmethod
    def read(cls, values: object) -> Self:
        window = cls(*read_numbers(values, ("x0", "x1", "y0", "y1"), "window"))
        for axis, low, high in (("x", window.x0, window.x1), ("y", window.y0, window.y1)):
            if low >= high:
                raise InputError(
                    f"The window's {axis} limits must rise, but {low:g} is not below {high:g}."
                )
            size = max(abs(low), abs(high))
            if size > FARTHEST or high - low < max(_FINEST * size, 1 / FARTHEST):
                raise InputError(f"The window's {axis} limits are too far out or too close.")
        return window

    @classmethod
    def around(cls, points: Sequence[Vector] | Array, margin: float, least: float = 0.0) -> Self:
        """A square around the points, `margin` times wider than they need."""
        table = np.array([point[:2] for point in points], dtype=float).reshape(-1, 2)
        table = table[(np.abs(table) < FARTHEST).all(axis=1)]
        if not len(table):
            return cls(-1.0, 1.0, -1.0, 1.0)
        low, high = table.min(axis=0), table.max(axis=0)
        x, y = ((low + high) / 2).tolist()
        side = max(margin * float((high - low).max()), least) or 1.0
        half = max(side, 100 * _FINEST * max(abs(x), abs(y)), 1 / FARTHEST) / 2
        return cls(x - half, x + half, y - half, y + half)

    @property
    def width(self) -> float:
        return self.x1 - self.x0

    @property
    def height(self) -> float:
        return self.y1 - self.y0

    @property
    def has_equal_scales(self) -> bool:
        """A very oblong window is stretched instead, and the picture says so."""
        return 1 / _MAX_EQUAL_ASPECT <= self.width / self.height <= _MAX_EQUAL_ASPECT

    def fitted_in(self, width: float, height: float) -> Vector:
        """The size of its largest picture that fits."""
        if not self.has_equal_scales:
            return np.array([width, height])
        scale = min(width / self.width, height / self.height)
        return np.array([scale * self.width, scale * self.height])

    def holds(self, x: Vector) -> bool:
        return bool(self.x0 <= x[0] <= self.x1 and self.y0 <= x[1] <= self.y1)
