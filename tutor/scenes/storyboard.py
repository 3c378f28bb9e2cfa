"""A run as a sequence of shots. Each is made on demand, so a long run opens as fast as a short."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from tutor.methods.catalog import METHODS
from tutor.methods.line_search.step_rules import Length, StepTrial
from tutor.methods.multipliers.subproblem import Subproblem, SubproblemEnd
from tutor.methods.projection.gradient import ProjectedTrial
from tutor.methods.steps import Iterate, Step
from tutor.methods.trust_region.ratio import RatioTest
from tutor.notation import counted, subscript
from tutor.problems.window import Window
from tutor.runs.kkt import is_active
from tutor.runs.run import Finish, Run
from tutor.scenes import narration  # noqa: F401 (registers the narrators)
from tutor.scenes.backdrop import CLOSE_UP_NODES, CloseUp, Grid, close_up_levels, feasibility
from tutor.scenes.frames import fitted_frame
from tutor.scenes.marks import Curve, Mark, Point, Role, Where
from tutor.scenes.moment import Loop, Moment, narrate
from tutor.scenes.narration.multipliers import landscape_symbol
from tutor.scenes.pseudocode import Line, pseudocode
from tutor.scenes.scene import Scene
from tutor.scenes.summary import convergence_charts
from tutor.vectors import Vector, norm


@dataclass(frozen=True, eq=False)
class Shot:
    """A scene in its place in the run."""

    index: int  # in the run's steps
    title: str
    scene: Scene
    listing: Sequence[Line]
    is_inner: bool
    landscape: int  # whose contours are shown
    close_up: CloseUp
    active: Sequence[int]
    reached: int  # the outer iterate up to which the path is drawn


class Storyboard:
    def __init__(self, run: Run) -> None:
        self.run = run
        setup = run.setup
        symbol = "F" if setup.problem.maximize else "f"
        self.loops = [Loop(setup.method, setup.settings, setup.problem.program, symbol, 0)]
        self._places: list[tuple[Loop, int, int, int]] = []
        self._extent = fitted_frame(run)
        self._close_up = lru_cache(maxsize=8)(self._new_close_up)
        outer = loop = self.loops[0]
        for step in run.steps:
            loop = outer if isinstance(step, SubproblemEnd | Finish) else loop
            loop.add(step)
            position = len(loop.iterations[-1].steps) - 1
            self._places.append(
                (loop, len(loop.iterations) - 1, position, len(outer.iterations) - 1)
            )
            if isinstance(step, Subproblem):
                loop = outer.iterations[-1].inner = self._open(step)

    def __len__(self) -> int:
        return len(self._places)

    def is_inner(self, index: int) -> bool:
        return self._places[index][0] is not self.loops[0]

    def opens_iteration(self, index: int) -> bool:
        return isinstance(self.run.steps[index], Iterate)

    def is_setback(self, index: int) -> bool:
        step = self.run.steps[index]
        if isinstance(step, StepTrial):
            return step.length is not Length.GOOD
        return isinstance(step, RatioTest | ProjectedTrial) and not step.accepted

    @cached_property
    def crosses(self) -> list[tuple[int, Vector]]:
        """The trials that cost a whole iteration stay on the map. Each with its step's index."""
        return [
            (index, step.point)
            for index, step in enumerate(self.run.steps)
            if isinstance(step, RatioTest) and not step.accepted and not self.is_inner(index)
        ]

    @cached_property
    def listings(self) -> list[list[Line]]:
        """The run's pseudocode, and the inner method's if there is one."""
        return [pseudocode(loop) for loop in self.loops[:2]]

    def shot(self, index: int) -> Shot:
        loop, k, position, reached = self._places[index]
        moment = Moment(self.run, self._extent, loop, k, position)
        step, is_inner = moment.step, self.is_inner(index)
        shown = moment.iteration.inner if isinstance(step, Subproblem | SubproblemEnd) else None
        shown = shown or loop
        with np.errstate(all="ignore"):
            scene = narrate(step, moment).about(loop.symbol)
            height = shown.program.objective.value(moment.x)
            close_up = self._close_up(shown, scene.focus, height)
            constraints = self.run.setup.problem.constraints
            active = [c.index for c in constraints if is_active(c, moment.x)]
        return Shot(
            index,
            self._title(step, loop, k, reached),
            scene,
            self.listings[is_inner],
            is_inner,
            shown.landscape,
            close_up,
            active if scene.active is None else scene.active,
            reached,
        )

    def overview(self) -> Shot:
        """The whole path, with nothing on it but the first iterates' names and the outcome."""
        last = self.shot(len(self) - 1)
        iterates, names = self.run.iterates, []
        for k, x in enumerate(iterates[:10]):
            gaps = [norm(x - other) for other in (self.run.x, *iterates[:k])]
            if min(gaps) > self._extent.width / 25:
                names.append(Point(Role.PATH, x, label="x" + subscript(k), where=Where.MAP))
        with np.errstate(all="ignore"):
            charts = convergence_charts(self.run)[1:2]
        marks = [last.scene.marks[-1], *names]
        return replace(last, scene=replace(last.scene, marks=marks, charts=charts))

    def trail(self, shot: Shot) -> list[Mark]:
        """The path so far, the path to come, and the rejected trials."""
        iterates = self.run.iterates
        return [
            Curve(Role.FUTURE, iterates[shot.reached :], dotted=True, where=Where.MAP),
            Curve(Role.PATH, iterates[: shot.reached + 1], dotted=True),
            *[Point(Role.OLD_TRIAL, at) for index, at in self.crosses if index < shot.index][-40:],
            Point(Role.START, np.array(self.run.setup.start), where=Where.MAP),
        ]

    def _open(self, step: Subproblem) -> Loop:
        method = METHODS[step.inner]
        defaults = {name: option.default for name, option in method.options.items()}
        symbol = landscape_symbol(self.loops[0])
        self.loops.append(Loop(method, defaults, step.program, symbol, len(self.loops)))
        return self.loops[-1]

    def _new_close_up(self, loop: Loop, focus: Window, height: float) -> CloseUp:
        grid = Grid.sample(loop.program.objective, focus, CLOSE_UP_NODES)
        contours = Curve(Role.CONTOUR, grid.lines(close_up_levels(grid, height)))
        constraints = self.run.setup.problem.constraints
        return CloseUp(focus, contours, feasibility(constraints, focus, CLOSE_UP_NODES))

    def _title(self, step: Step, loop: Loop, k: int, outer_k: int) -> str:
        total, last = self.run.iterations, len(loop.iterates) - 1
        if isinstance(step, Finish):
            status = step.status.replace("_", " ")
            return f"{loop.method.title} · {status} after {counted(total, 'iteration')}"
        progress = f"iteration {k + 1} of {last}" if k < last else "last point"
        if loop.landscape:
            return f"Subproblem {outer_k + 1} · {loop.method.title} · {progress}"
        return f"{loop.method.title} · {progress}"
