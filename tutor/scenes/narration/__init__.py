"""The narrators: for each type of step, its picture, its sentence and its formulas."""

from tutor.scenes.narration import (
    directions,
    finish,
    iterate,
    multiplier_updates,
    multipliers,
    projection,
    step_rules,
    subproblem_steps,
    tron,
    trust_region,
)

__all__ = [
    "directions",
    "finish",
    "iterate",
    "multiplier_updates",
    "multipliers",
    "projection",
    "step_rules",
    "subproblem_steps",
    "tron",
    "trust_region",
]
