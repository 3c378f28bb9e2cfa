"""What the player can show in place of the run's own step, when it asks for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tutor.errors import InputError
from tutor.notation import read_number
from tutor.problems.problem import read_start
from tutor.problems.window import Window
from tutor.render import wire
from tutor.scenes.optimality import snapped
from tutor.scenes.pseudocode import Line
from tutor.scenes.relief import projected, relief_of
from tutor.scenes.storyboard import Shot, Storyboard
from tutor.scenes.what_if import what_if


@dataclass(frozen=True)
class Aside:
    """The player's question, about the step with this index."""

    board: Storyboard
    index: int
    window: Window
    asked: Mapping[str, Any]

    def data(self) -> wire.Data:
        board, index = self.board, self.index
        if self.asked.get("kind") == "relief":
            with np.errstate(all="ignore"):
                return {
                    "relief": wire.relief_data(relief_of(board, board.shot(index), self.window))
                }
        if self.asked.get("kind") != "what_if":
            return {"shot": wire.aside_data(self.shot())}
        if (table := what_if(board, index)) is None:
            raise InputError(
                "There is nothing to vary here. Go to an iteration with a radius, a step "
                "length or a multiplier."
            )
        shot = board.aside(index, table.title, table.scene, [])
        return {"shot": wire.aside_data(shot), "table": wire.what_if_data(table)}

    def shot(self) -> Shot:
        """As it stands on screen, for a still picture."""
        board, index, asked = self.board, self.index, self.asked
        if asked.get("kind") == "relief":
            shot = board.shot(index)
            azimuth, elevation = read_start(asked.get("camera", (-1, 0.6)))
            with np.errstate(all="ignore"):
                chart = projected(
                    relief_of(board, shot, self.window), azimuth % math.tau, elevation
                )
            return replace(shot, scene=replace(shot.scene, stage=[chart]))
        if asked.get("kind") == "what_if" and (table := what_if(board, index)):
            given = asked.get("choice")
            choice = [
                value if type(value) is int and 0 <= value < len(knob.labels) else knob.actual
                for knob, value in zip(
                    table.knobs,
                    [*(given if isinstance(given, list) else []), None, None],
                    strict=False,
                )
            ]
            scene, lines = table.frozen(choice)
            scene = replace(scene, sentence="The run itself stays as it was.")
            return board.aside(index, table.title, scene, [Line("line", 0, text) for text in lines])
        if asked.get("at") is None:
            return board.optimality(index, board.position(index))
        reach = read_number(asked.get("reach", 0), "The reach")
        with np.errstate(all="ignore"):
            return board.optimality(
                index, snapped(board.run.setup.problem, np.array(read_start(asked["at"])), reach)
            )
