"""Everything that makes a run and its frame again."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from tutor.errors import InputError, quoted, unknown_name
from tutor.methods.catalog import check_fit, default_method, find_method, objection
from tutor.methods.method import Method
from tutor.methods.options import Range, Value
from tutor.notation import read_number
from tutor.problems.gallery import find_example
from tutor.problems.problem import Point, Problem, read_start
from tutor.problems.window import Window

LEVELS = Range(2, 60, closed=True, whole=True)
SPACINGS = ("auto", "linear", "log")


@dataclass(frozen=True)
class Contours:
    levels: int = 18
    spacing: str = "auto"
    fill: bool = True

    @classmethod
    def read(cls, given: Mapping[str, object]) -> "Contours":
        defaults = vars(cls())
        for name in given:
            if name not in defaults:
                raise unknown_name("contour setting", name, defaults)
        levels, spacing, fill = (defaults | dict(given)).values()
        if (count := read_number(levels, "The number of levels")) not in LEVELS:
            raise InputError(f"The number of levels must be {LEVELS}, not {count:g}.")
        if spacing not in SPACINGS:
            raise unknown_name("contour spacing", spacing, SPACINGS)
        if not isinstance(fill, bool):
            raise InputError(f"The contours' fill must be true or false, not {quoted(fill)}.")
        return cls(int(count), spacing, fill)


@dataclass(frozen=True)
class Setup:
    problem: Problem
    method: Method
    start: Point
    options: Mapping[str, Value] = field(default_factory=dict)  # those that were given
    window: Window | None = None  # None: fit it to the run
    contours: Contours = field(default_factory=Contours)

    @classmethod
    def read(
        cls,
        problem: object,
        method: object = None,
        start: object = None,
        options: Mapping[str, object] | None = None,
        window: object = None,
        contours: Mapping[str, object] | None = None,
    ) -> "Setup":
        """Check everything. The problem may be a gallery name; None means the default."""
        if not isinstance(problem, Problem):
            example = find_example(problem)
            problem, method = example.problem, example.method if method is None else method
            options = example.options_for(find_method(method).name) | dict(options or {})
        chosen = default_method(problem.program) if method is None else find_method(method)
        check_fit(chosen, problem.program)
        return cls(
            problem,
            chosen,
            problem.start if start is None else read_start(start),
            chosen.read_options(options or {}),
            problem.window if window is None else Window.read(window),
            Contours.read(contours or {}),
        )

    @property
    def settings(self) -> dict[str, Value]:
        """Every option's value, defaults included."""
        return self.method.defaults | dict(self.options)


def fitting_method(preferred: str, problem: Problem) -> Method:
    """The preferred method if it can take the problem, else the default one."""
    method = find_method(preferred)
    return default_method(problem.program) if objection(method, problem.program) else method
