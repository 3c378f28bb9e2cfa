"""What a still picture is drawn from. Lengths are in sixteenths of the type size, with y up."""

from collections.abc import Sequence
from dataclasses import dataclass

from tutor.scenes.marks import Role
from tutor.scenes.symbols import Span
from tutor.vectors import Array, Vector

EM = 16.0


@dataclass(frozen=True, eq=False)
class Stroke:
    role: Role
    stretches: Sequence[Array]


@dataclass(frozen=True, eq=False)
class Fill:
    role: Role
    outline: Array
    is_solid: bool = False  # as an arrowhead is, whatever the role's opacity


@dataclass(frozen=True, eq=False)
class Markers:
    role: Role
    places: Array
    are_dots: bool = False  # small ones along a line, not the role's own marker


@dataclass(frozen=True, eq=False)
class Text:
    role: Role
    spans: Sequence[Span]
    centre: Vector
    size: float


Ink = Stroke | Fill | Markers | Text
