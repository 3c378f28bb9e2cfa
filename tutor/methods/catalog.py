"""Every method, by name."""

from collections.abc import Mapping
from types import MappingProxyType

from tutor.errors import InputError, unknown_name
from tutor.methods import line_search, multipliers, projection, trust_region
from tutor.methods.method import Method
from tutor.problems.program import Geometry, Program, geometry_of

METHODS: Mapping[str, Method] = MappingProxyType(
    {
        method.name: method
        for family in (line_search, trust_region, projection, multipliers)
        for method in family.METHODS
    }
)

ACCEPTS = {
    Geometry.UNCONSTRAINED: "no constraints",
    Geometry.BOX: "only bounds on x and y",
    Geometry.CONVEX: "only bounds, linear constraints and discs",
    Geometry.GENERAL: "any constraints",
}

_DEFAULTS = {
    Geometry.UNCONSTRAINED: "dogleg",
    Geometry.BOX: "tron",
    Geometry.CONVEX: "projected-gradient",
    Geometry.GENERAL: "augmented-lagrangian",
}


def find_method(name: object) -> Method:
    if isinstance(name, Method):
        return name
    if not isinstance(name, str) or name not in METHODS:
        raise unknown_name("method", name, METHODS)
    return METHODS[name]


def default_method(program: Program) -> Method:
    return METHODS[_DEFAULTS[program.geometry]]


def methods_for(program: Program) -> list[Method]:
    return [method for method in METHODS.values() if program.geometry <= method.accepts]


def check_fit(method: Method, program: Program) -> None:
    """No method ever ignores a constraint."""
    for constraint in program.constraints:
        if geometry_of(constraint) > method.accepts:
            others = ", ".join(other.name for other in methods_for(program))
            raise InputError(
                f"{method.name} takes {ACCEPTS[method.accepts]}, so it cannot handle constraint "
                f"{constraint.name}. These methods can: {others}."
            )
