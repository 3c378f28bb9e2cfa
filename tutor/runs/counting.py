"""How often a method evaluates the objective."""

from typing import NamedTuple

from tutor.vectors import Array, Matrix, Smooth, Vector


class Evaluations(NamedTuple):
    values: int
    gradients: int
    hessians: int

    @property
    def total(self) -> int:
        return sum(self)


class Counted:
    """A function that counts its calls. Asking again at the last point is not counted."""

    def __init__(self, function: Smooth) -> None:
        self._function = function
        self._counts, self._last = [0, 0, 0], [b"", b"", b""]

    @property
    def evaluations(self) -> Evaluations:
        return Evaluations._make(self._counts)

    def value(self, x: Vector) -> float:
        self._count(0, x)
        return self._function.value(x)

    def gradient(self, x: Vector) -> Vector:
        self._count(1, x)
        return self._function.gradient(x)

    def hessian(self, x: Vector) -> Matrix:
        self._count(2, x)
        return self._function.hessian(x)

    def sample(self, *coordinates: Array) -> Array:
        return self._function.sample(*coordinates)

    def _count(self, order: int, x: Vector) -> None:
        point = x.tobytes()
        if point != self._last[order]:
            self._last[order] = point
            self._counts[order] += 1
