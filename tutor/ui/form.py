"""What the sidebar's fields hold, as typed, and the setup that they describe."""

from collections.abc import Iterator, MutableMapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from tutor.errors import InputError
from tutor.methods.catalog import MENU, objection
from tutor.methods.method import Method
from tutor.methods.options import Option
from tutor.problems.gallery import EXAMPLES, Example
from tutor.problems.problem import Problem, read_start
from tutor.problems.window import Window
from tutor.runs.setup import Contours, Setup, fitting_method
from tutor.scenes.views import View

OPENING_METHOD = "dogleg"
START = ("start_x", "start_y")
LIMITS = ("x0", "x1", "y0", "y1")


class FieldError(InputError):
    """Bad input, and the part of the form that holds it."""

    def __init__(self, part: str, cause: InputError) -> None:
        super().__init__(part, cause)
        self.part, self.cause = part, cause


@contextmanager
def blaming(part: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise FieldError(part, error) from None


@lru_cache(maxsize=128)
def _problem(objective: str, subject_to: tuple[str, ...]) -> Problem:
    return Problem(objective, subject_to)


def shortest(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0")


class Form:
    """A view of the session's state, whose keys are those of the widgets."""

    def __init__(self, state: MutableMapping[Any, Any]) -> None:
        self.state = state
        if "example" not in state:
            state.update(method=OPENING_METHOD, method_was_chosen=False, options={}, rows_made=0)
            state.update(vars(Contours()), borrowers=set())
            self.load_view(View())
            self.show_showcase()

    @property
    def example(self) -> Example:
        return EXAMPLES[self.state["example"]]

    @property
    def method(self) -> Method:
        return MENU[self.state["method"]]

    @property
    def constraints(self) -> tuple[str, ...]:
        return tuple(text for key in self.state["rows"] if (text := self.state[key].strip()))

    @property
    def is_edited(self) -> bool:
        example, objective = self.example, self.state["objective"]
        original = example.objective(self.state.get("knob")), tuple(example.subject_to)
        return (objective, self.constraints) != original

    def load_example(self) -> None:
        example, state = self.example, self.state
        state["objective"], state["rows"] = example.objective(), []
        if example.knob:
            state["knob"] = example.knob.default
        for text in [*example.subject_to, ""]:
            self._add_row(text)
        self.set_start(example.problem.start)
        self.set_window(None)
        preferred = state["method"] if state["method_was_chosen"] else example.method
        if fitting_method(preferred, example.problem).name != preferred:
            preferred, state["method_was_chosen"] = example.method, False
        state["method"] = preferred
        # An example's own options come and go with it.
        for borrower in state["borrowers"]:
            state["options"].pop(borrower, None)
        state["borrowers"] = set()
        if options := example.options_for(preferred):
            state["options"][preferred] = {name: str(value) for name, value in options.items()}
            state["borrowers"].add(preferred)

    def load(self, setup: Setup) -> None:
        problem, state = setup.problem, self.state
        matching = (
            (name, value)
            for name, e in EXAMPLES.items()
            for value in (e.knob.values if e.knob else [None])
            if (e.objective(value), tuple(e.subject_to)) == (problem.objective, problem.subject_to)
        )
        state["example"], knob = next(matching, (state["example"], None))
        self.load_example()
        if knob is not None:
            state["knob"] = knob
        is_silent = problem.maximize and not Problem(problem.objective).maximize
        state["objective"], state["rows"] = "max " * is_silent + problem.objective, []
        for text in [*problem.subject_to, ""]:
            self._add_row(text)
        self.set_start(setup.start)
        self.set_window(setup.window)
        self.load_view(View())
        state.update(vars(setup.contours), method=setup.method.name)
        state["borrowers"].add(setup.method.name)
        given = {name: str(value) for name, value in setup.options.items() if value is not None}
        state["options"][setup.method.name] = given

    def keep(self) -> None:
        """Streamlit forgets a widget that is not drawn, unless its value is set."""
        names = (
            "example",
            "objective",
            "method",
            "knob",
            *START,
            *LIMITS,
            *vars(Contours()),
            *vars(View()),
        )
        for key in (*names, *self.state["rows"]):
            if key in self.state:
                self.state[key] = self.state[key]

    def show_showcase(self) -> None:
        name = self.method.name
        self.state["example"] = self.method.showcase
        self.load_example()
        self.state["method"] = name
        self.state["options"].pop(name, None)

    def turn_knob(self) -> None:
        self.state["objective"] = self.example.objective(self.state["knob"])

    def choose_method(self, name: str | None = None) -> None:
        """The options that it shares with the last method keep their values."""
        state = self.state
        last = MENU[state.get("method_shown", state["method"])]
        state.update(method=name or state["method"], method_was_chosen=True)
        before, typed = state["options"].get(last.name, {}), self.typed_options
        for key, option in self.method.options.items():
            if key not in last.options or not option.means_the_same(last.options[key]):
                continue
            if key not in before:
                typed.pop(key, None)
                continue
            typed[key] = before[key]
            if last.name in state["borrowers"]:
                state["borrowers"].add(self.method.name)

    def remove_row(self, key: str) -> None:
        self.state[key] = ""
        self.tidy_rows()

    def tidy_rows(self) -> None:
        """Keep the rows that hold text, and one empty row at the end."""
        self.state["rows"] = [key for key in self.state["rows"] if self.state[key].strip()]
        self._add_row("")

    def _add_row(self, text: str) -> None:
        self.state["rows_made"] += 1
        key = f"constraint_{self.state['rows_made']}"
        self.state[key] = text
        self.state["rows"].append(key)

    def set_start(self, start: tuple[float, float]) -> None:
        self.state.update(zip(START, map(shortest, start), strict=True))

    def set_window(self, window: Window | None) -> None:
        self.state.update(zip(LIMITS, map(shortest, window) if window else [""] * 4, strict=True))

    @property
    def typed_options(self) -> dict[str, str]:
        """The current method's. Each keeps those that are its own while another is shown."""
        typed: dict[str, str] = self.state["options"].setdefault(self.method.name, {})
        return typed

    def offered_options(self) -> list[Option]:
        """Those that have an effect, with the choices made."""
        options = self.method.options
        chosen = {name: self.typed_options.get(name, o.default) for name, o in options.items()}
        return [
            option
            for option in options.values()
            if option.applies(chosen)
            and not (isinstance(option.allowed, tuple) and len(option.allowed) == 1)
        ]

    def problem(self) -> Problem:
        with blaming("objective"):
            _problem(self.state["objective"], ())
        with blaming("constraints"):
            return _problem(self.state["objective"], self.constraints)

    def setup(self) -> Setup:
        """Without a window: that depends on the run, for the limits that were not typed."""
        problem, method, typed = self.problem(), self.method, self.typed_options
        if reason := objection(method, problem.program):
            raise FieldError("method", InputError(f"{method.title} {reason}."))
        with blaming("start"):
            start = read_start([self.state[key] for key in START])
        with blaming("options"):
            offered = (option.name for option in self.offered_options())
            options = method.read_options({name: typed[name] for name in offered if name in typed})
        with blaming("map"):
            contours = Contours.read({name: self.state[name] for name in vars(Contours())})
        return Setup(problem, method, start, options, None, contours)

    def window(self, default: Window) -> Window:
        typed = (self.state[key].strip() for key in LIMITS)
        with blaming("map"):
            return Window.read([text or limit for text, limit in zip(typed, default, strict=True)])

    def view(self) -> View:
        with blaming("compare"):
            return View.read({key: self.state[key] for key in vars(View())})

    def load_view(self, view: View) -> None:
        self.state.update(vars(view), compared=list(view.compared))
