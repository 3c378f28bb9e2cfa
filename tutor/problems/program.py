"""A problem as a method sees it. A subproblem is one too."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from tutor.problems.constraints import Constraint
from tutor.problems.sets import Box, ConvexSet, Intersection, bounding_box
from tutor.vectors import Smooth


class Geometry(IntEnum):
    """Kinds of feasible set. Each includes those before it."""

    UNCONSTRAINED = 0
    BOX = 1
    CONVEX = 2
    GENERAL = 3


@dataclass(frozen=True, eq=False)
class Program:
    """Minimize the objective subject to the constraints."""

    objective: Smooth
    constraints: tuple[Constraint, ...] = ()

    @property
    def geometry(self) -> Geometry:
        return max(map(geometry_of, self.constraints), default=Geometry.UNCONSTRAINED)

    @cached_property
    def box(self) -> Box:
        return bounding_box([c.shape for c in self.constraints if c.shape])

    @cached_property
    def region(self) -> ConvexSet:
        """The feasible set, if the geometry is CONVEX or simpler."""
        if self.geometry <= Geometry.BOX:
            return self.box
        return Intersection([c.shape for c in self.constraints if c.shape])


def geometry_of(constraint: Constraint) -> Geometry:
    if constraint.is_bound:
        return Geometry.BOX
    return Geometry.CONVEX if constraint.shape else Geometry.GENERAL
