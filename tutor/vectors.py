"""Vectors, matrices and smooth functions of any number of variables."""

import math
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Vector = Array
Matrix = Array
Mask = NDArray[np.bool_]


class Smooth(Protocol):
    """A function with exact derivatives. Where it is undefined it gives NaN and never raises."""

    def value(self, x: Vector) -> float: ...

    def gradient(self, x: Vector) -> Vector: ...

    def hessian(self, x: Vector) -> Matrix: ...

    def sample(self, *coordinates: Array) -> Array:
        """The values at many points at once."""
        ...


def norm(v: Array) -> float:
    """The Euclidean norm, without overflow in the squares."""
    return math.hypot(*v.ravel().tolist())


def unit(v: Vector) -> Vector:
    length = norm(v)
    return v / length if length > 0 else v


def is_finite(v: Array) -> bool:
    return math.isfinite(norm(v))


def perpendicular(v: Vector) -> Vector:
    """A vector of the plane, turned a quarter to the left."""
    return np.array([-v[1], v[0]])
