"""opt-tutor: step through continuous optimization methods and see why each step was taken."""

from importlib import import_module
from typing import TYPE_CHECKING

from tutor.errors import InputError

if TYPE_CHECKING:
    from tutor.classroom.check import check, trace
    from tutor.exports.files import export
    from tutor.exports.notebook import show
    from tutor.methods.catalog import METHODS
    from tutor.problems.gallery import GALLERY
    from tutor.problems.problem import Problem
    from tutor.render.figure import figure
    from tutor.runs.solve import solve

__all__ = [
    "GALLERY",
    "METHODS",
    "InputError",
    "Problem",
    "check",
    "export",
    "figure",
    "show",
    "solve",
    "trace",
]

# Each loads on first use: solving needs no plotting library, and the server starts before either.
_HOMES = {
    "GALLERY": "tutor.problems.gallery",
    "METHODS": "tutor.methods.catalog",
    "Problem": "tutor.problems.problem",
    "solve": "tutor.runs.solve",
    "check": "tutor.classroom.check",
    "trace": "tutor.classroom.check",
    "export": "tutor.exports.files",
    "figure": "tutor.render.figure",
    "show": "tutor.exports.notebook",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'tutor' has no attribute {name!r}")
    return globals().setdefault(name, getattr(import_module(_HOMES[name]), name))


def __dir__() -> list[str]:
    return __all__
