"""The optimality conditions as a picture: arrows that close up, and cones."""

import math
from collections.abc import Sequence

import numpy as np

from tutor.problems.constraints import Constraint
from tutor.scenes.conics import wedge
from tutor.scenes.marks import Mark, Pointer, Region, Role, Where
from tutor.vectors import Vector, norm, perpendicular, unit

_LENGTH = 1.4  # of the longest arrow, in pointer lengths


def balance_marks(x: Vector, gradient: Vector, pulls: Sequence[tuple[str, Vector]]) -> list[Mark]:
    """−∇f, and the constraints' pulls tip to tail. They end at its tip when the balance holds."""
    corners = np.cumsum([np.zeros(2), *(pull for _, pull in pulls)], axis=0)
    size = max(norm(gradient), *map(norm, corners)) / _LENGTH
    if not 1e-6 < size < math.inf:
        return []
    across = perpendicular(unit(gradient))
    # Arrows on one line would hide each other, so each steps aside.
    is_collinear = all(abs(float(corner @ across)) < 0.05 * size for corner in corners)
    marks: list[Mark] = [Pointer(Role.GRADIENT, x, -gradient / size, label="−∇ƒ")]
    for count, ((label, pull), tail) in enumerate(zip(pulls, corners, strict=False), start=1):
        aside = 0.14 * count * across * is_collinear
        role = Role.PENALTY if label.startswith("c·") else Role.MULTIPLIER
        marks.append(Pointer(role, x, pull / size, tail / size + aside, label=label))
    return marks


def cones(x: Vector, active: Sequence[Constraint], radius: float) -> list[Mark]:
    """The normal cone, which the active gradients span, and the linearized tangent cone."""
    normals = [
        side * unit(c.function.gradient(x))
        for c in active
        for side in ((1, -1) if c.is_equality else (1,))
        if c.function.gradient(x).any()
    ]
    if not normals:
        return []
    angles = np.sort([math.atan2(y, x) for x, y in normals])
    spaces = np.diff(angles, append=angles[0] + math.tau)
    widest = int(np.argmax(spaces))
    start, opening = float(angles[(widest + 1) % len(angles)]), math.tau - float(spaces[widest])
    if opening > math.pi - 1e-6:
        return []  # a line or more: the lit constraints show what is left free
    first = np.array([math.cos(start), math.sin(start)])
    edge = start + opening + math.pi / 2
    tangent = wedge(x, np.array([math.cos(edge), math.sin(edge)]), math.pi - opening, radius)
    marks: list[Mark] = [
        Region(Role.TANGENT_CONE, tangent, label="tangent cone", where=Where.CLOSE_UP)
    ]
    # The cone of one constraint is a ray, drawn as a thin wedge.
    thin = max(0.0, 0.08 - opening) / 2
    first = math.cos(thin) * first - math.sin(thin) * perpendicular(first)
    normal = wedge(x, first, opening + 2 * thin, radius)
    return [*marks, Region(Role.NORMAL_CONE, normal, label="normal cone", where=Where.CLOSE_UP)]
