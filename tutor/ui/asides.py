"""What the player can show beside the run's own steps, when it asks for it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tutor.notation import read_number
from tutor.problems.problem import read_start
from tutor.scenes.optimality import snapped
from tutor.scenes.storyboard import Shot, Storyboard


def optimality_shot(board: Storyboard, index: int, asked: Mapping[str, Any]) -> Shot:
    """At the clicked point, or else at the step's iterate."""
    if asked.get("at") is None:
        return board.optimality(index, board.moment(index).x[:2])
    reach = read_number(asked.get("reach", 0), "The reach")
    with np.errstate(all="ignore"):
        x = snapped(board.run.setup.problem, np.array(read_start(asked["at"])), reach)
    return board.optimality(index, x)
