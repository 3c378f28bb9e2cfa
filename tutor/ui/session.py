"""One visitor's last good run, and the answers to their player's requests."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any
from uuid import uuid4

from tutor.errors import InputError
from tutor.problems.problem import read_start
from tutor.problems.window import Window
from tutor.render import wire
from tutor.runs.run import Run
from tutor.runs.setup import Setup
from tutor.runs.solve import run_setup
from tutor.scenes.frames import fitted_frame
from tutor.scenes.storyboard import Shot, Storyboard
from tutor.ui.asides import optimality_shot
from tutor.ui.form import FieldError, Form

SECONDS = 10.0
_MOST_SHOTS = 50
_MOST_LANDSCAPES = 4


class Session:
    board: Storyboard
    setup: Setup  # with the window and the contours on screen
    default_window: Window

    def __init__(self) -> None:
        self.error: FieldError | None = None
        self._run_key = self._frame_key = self._serial = ""
        self._sent = ("", "")
        self._holds_frame = False
        self.index, self.shows_inner = 0, False  # where the player last said that it stood
        self.action: object = None  # a click that the player relayed, until its button takes it
        self.aside: Shot | None = None  # what the player shows in place of its step

    @property
    def run(self) -> Run:
        """With the window and the contours on screen."""
        return replace(self.board.run, setup=self.setup)

    def take(self, request: Mapping[str, Any] | None, form: Form) -> Mapping[str, Any]:
        """Put a new request's changes in the form. An old request counts as none."""
        if not request or request.get("serial") == self._serial:
            return {}
        self._serial = str(request.get("serial"))
        if request.get("runKey") == self._run_key:
            [self.index] = _indices([request.get("index")], len(self.board), 1) or [0]
            self.shows_inner = request.get("showsInner") is True
        self.action, self.aside = request.get("action"), None
        with suppress(InputError):
            if isinstance(aside := request.get("aside"), Mapping):
                self.aside = optimality_shot(self.board, self.index, aside)
            if "start" in request:
                form.set_start(read_start(request["start"]))
                self._holds_frame = True  # the map must not move under the pointer
            if request.get("window") == "default":
                form.set_window(None)
            elif request.get("window") == "fit":
                form.set_window(fitted_frame(self.board.run))
            elif "window" in request:
                form.set_window(Window.read(request["window"]))
        return request

    def follow(self, form: Form) -> None:
        """Run what the form describes. After bad input, the last good run stays."""
        self.error = None
        try:
            setup = form.setup()
            if not self._run_key or _inputs(setup) != _inputs(self.board.run.setup):
                self._solve(setup, form)
            self._show(replace(setup, window=form.window(self.default_window)))
        except FieldError as error:
            self.error = error
        self._holds_frame = False

    def _solve(self, setup: Setup, form: Form) -> None:
        run = run_setup(setup, SECONDS)
        if not (self._holds_frame and self._run_key):
            usual = Window.read(form.example.window)
            is_in_view = usual.holds(run.iterates[0]) and (usual.holds(run.x) or not form.is_edited)
            self.default_window = usual if is_in_view else fitted_frame(run)
        self.board, self._run_key = Storyboard(run), uuid4().hex
        self.index, self.aside = 0, None
        self.board.view = self.default_window
        if self._frame_key and setup.problem is not self.setup.problem:
            self._show(replace(setup, window=self.default_window))  # in case the limits are bad
        elif self._frame_key:
            self.setup = replace(setup, window=self.setup.window, contours=self.setup.contours)

    def _show(self, setup: Setup) -> None:
        if not self._frame_key or _framing(setup) != _framing(self.setup):
            self._frame_key = uuid4().hex
        self.setup = setup

    def reply(self, request: Mapping[str, Any]) -> wire.Data:
        """What was asked for, and whatever the player does not hold yet."""
        board, window = self.board, self.setup.window
        assert window is not None
        held = (request.get("runKey"), request.get("frameKey")) if request else self._sent
        self._sent = (self._run_key, self._frame_key)
        reply: wire.Data = {"serial": self._serial, "notice": self._notice()}
        reply["runKey"], reply["frameKey"] = self._sent

        shots = _indices(request.get("shots"), len(board), _MOST_SHOTS)
        landscapes = _indices(request.get("landscapes"), len(board.loops), _MOST_LANDSCAPES)
        if held[0] != self._run_key:
            reply["run"], shots, landscapes = wire.run_data(board), [0], []
        elif request.get("details"):
            reply["details"] = wire.details_data(board.run)
        if held[1] != self._frame_key:
            reply["frame"], landscapes = wire.frame_data(board.run, window), landscapes or [0]
        if self.aside and request.get("wantsAside"):
            reply["aside"] = {"shot": wire.aside_data(self.aside)}
        reply["shots"] = [wire.shot_data(board, index) for index in shots]
        reply["landscapes"] = {
            number: wire.landscape_data(board, number, window, self.setup.contours)
            for number in landscapes
        }
        return reply

    def _notice(self) -> str:
        if self.error is None:
            return ""
        return f"{str(self.error.cause).splitlines()[0]} This is still the last good picture."


def _inputs(setup: Setup) -> object:
    problem = setup.problem
    return problem.objective, problem.subject_to, setup.method, setup.start, setup.options


def _framing(setup: Setup) -> object:
    return setup.problem.objective, setup.problem.subject_to, setup.window, setup.contours


def _indices(asked: object, count: int, most: int) -> list[int]:
    items = asked[:most] if isinstance(asked, list) else []
    return [item for item in items if type(item) is int and 0 <= item < count]
