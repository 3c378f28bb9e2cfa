"""One visitor's last good run, and what they have put around it."""

from dataclasses import dataclass, replace
from uuid import uuid4

import numpy as np

from tutor.classroom.check import Report, compare
from tutor.classroom.iterates import Iterates
from tutor.classroom.lesson import Lesson
from tutor.errors import InputError
from tutor.problems.window import Window
from tutor.runs.basins import Basins
from tutor.runs.given import run_through
from tutor.runs.run import Run
from tutor.runs.setup import Setup
from tutor.runs.solve import run_setup
from tutor.scenes.basins import basin_marks
from tutor.scenes.comparison import MOST_RUNS, Comparison, ComparisonView
from tutor.scenes.frames import fitted_frame
from tutor.scenes.marks import Mark
from tutor.scenes.storyboard import Storyboard
from tutor.ui.asides import Aside
from tutor.ui.form import FieldError, Form, blaming

SECONDS, STEPS = 10.0, 200_000  # of one visitor's runs


@dataclass(frozen=True)
class Playing:
    lesson: Lesson
    page: int
    name: str | None = None  # of one that is built in


class Session:
    board: Storyboard
    _solved: Run
    setup: Setup  # with the window and the contours on screen
    default_window: Window

    def __init__(self) -> None:
        self.error: FieldError | None = None
        self.warning = ""  # for the player to show, once
        self.run_key = self.frame_key = ""
        self.holds_frame = False  # the map must not move under the pointer
        self.index, self.shows_inner = 0, False  # where the player last said that it stood
        self.action: object = None  # a click that the player relayed, until its button takes it
        self.aside: Aside | None = None
        self.wanted_place: str | None = None  # where the player is to go
        self.playing: Playing | None = None
        self.draft = Lesson()
        self.basins: Basins | None = None
        self.report: Report | None = None
        self._handed_in: tuple[Iterates, bool] | None = None  # and whether only to draw them
        self._entries: list[tuple[str, Run]] = []
        self._shown = ComparisonView()

    @property
    def run(self) -> Run:
        """With the window and the contours on screen."""
        run, shown = self.board.run, self.setup
        return replace(run, setup=replace(run.setup, window=shown.window, contours=shown.contours))

    @property
    def is_plain(self) -> bool:
        """Is a step of the one run on screen?"""
        return not self._entries and self.aside is None and self.board.run is self._solved

    def board_of(self, run: Run) -> Storyboard:
        """All that is on screen, around a run that may have another window."""
        board = Comparison(run, self._entries, self._shown) if self._entries else Storyboard(run)
        board.underlay = self.underlay
        return board

    @property
    def underlay(self) -> list[Mark]:
        return [
            *(basin_marks(self.basins) if self.basins else ()),
            *(self.report.marks if self.report else ()),
        ]

    def hand_in(self, theirs: Iterates | None, only_draws: bool) -> None:
        """A student's iterates stay until they are taken away, and are checked against each run."""
        old, new = self._handed_in, (theirs, only_draws) if theirs else None
        if old == new or (
            old
            and new
            and old[1] == only_draws
            and np.array_equal(old[0].points, new[0].points, equal_nan=True)
        ):
            return
        self._handed_in = new
        self._adopt(self._solved)

    def _adopt(self, run: Run) -> None:
        self._solved, self._entries, self.report = run, [], None
        if self._handed_in and self._handed_in[1]:
            run = run_through(run.setup, self._handed_in[0].points)
        elif self._handed_in:
            self.report = compare(self._handed_in[0], run)
            self.wanted_place = self.report.place
        self._begin(Storyboard(run))

    def follow(self, form: Form) -> None:
        """Run what the form describes. After bad input, the last good run stays."""
        self.error = None
        try:
            setup = form.setup()
            if is_new := not self.run_key or _inputs(setup) != _inputs(self._solved.setup):
                self._solve(setup, form)
            self._show(replace(setup, window=form.window(self.default_window)))
            self._compare(form, is_new)
        except FieldError as error:
            self.error = error
        self._keep_basins(form.state["basins"])
        self.holds_frame = False

    def _solve(self, setup: Setup, form: Form) -> None:
        with blaming("options"):
            run = run_setup(setup, SECONDS, STEPS)
        if not (self.holds_frame and self.run_key):
            usual = Window.read(form.example.window)
            is_in_view = usual.holds(run.iterates[0]) and (usual.holds(run.x) or not form.is_edited)
            self.default_window = usual if is_in_view else fitted_frame(run)
        with blaming("start"):
            self._adopt(run)
        if self.frame_key and setup.problem is not self.setup.problem:
            self._show(replace(setup, window=self.default_window))  # in case the limits are bad
        elif self.frame_key:
            self.setup = replace(setup, window=self.setup.window, contours=self.setup.contours)

    def _begin(self, board: Storyboard) -> None:
        self.board, self.run_key, self.index, self.aside = board, uuid4().hex, 0, None

    def _show(self, setup: Setup) -> None:
        if not self.frame_key or _framing(setup) != _framing(self.setup):
            self.frame_key = uuid4().hex
        self.setup = setup
        self.board.view = setup.window or self.default_window

    def _compare(self, form: Form, is_new: bool) -> None:
        contenders, shown = form.contenders(), form.comparison_view()
        names = [contender.name for contender in contenders]
        if names == [name for name, _ in self._entries] and (
            not names or (shown == self._shown and not is_new)
        ):
            return
        setup, known = self.setup, dict(self._entries)
        with blaming("compare"):
            setups = [
                Setup.read(setup.problem, c.method, setup.start, c.options) for c in contenders
            ]
            runs = [
                known.get(name) or run_setup(one, SECONDS / MOST_RUNS, STEPS // MOST_RUNS)
                for name, one in zip(names, setups, strict=True)
            ]
        if names == list(known):
            self.wanted_place = self.board.place(self.index)
        self._entries, self._shown = list(zip(names, runs, strict=True)), shown
        self._begin(self.board_of(self.run))

    def _keep_basins(self, are_wanted: bool) -> None:
        """They do not depend on the start."""
        setup, old = self.setup, self.basins
        assert setup.window is not None
        if not are_wanted:
            self.basins = None
        elif not old or (_inputs(replace(old.setup, start=setup.start)), old.window) != (
            _inputs(setup),
            setup.window,
        ):
            self.basins = Basins(setup, setup.window)

    def play(self, playing: Playing, form: Form) -> None:
        """Call it before the form's widgets are drawn."""
        pages = playing.lesson.pages
        if not 0 <= playing.page < len(pages):
            raise InputError(f"The lesson has no stop {playing.page + 1}.")
        self.playing, self.wanted_place = playing, pages[playing.page].step
        form.load(pages[playing.page].setup)


def _inputs(setup: Setup) -> object:
    problem = setup.problem
    return problem.objective, problem.subject_to, setup.method, setup.start, setup.options


def _framing(setup: Setup) -> object:
    return setup.problem.objective, setup.problem.subject_to, setup.window, setup.contours
