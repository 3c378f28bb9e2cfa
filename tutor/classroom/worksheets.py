"""Exercises for hand calculation: a start, and the first iterations from it."""

import math
import random
from dataclasses import dataclass, replace
from itertools import product

from tutor.errors import InputError
from tutor.methods.options import Range
from tutor.notation import number, point
from tutor.problems.window import Window
from tutor.runs.run import Run
from tutor.runs.setup import Setup
from tutor.runs.solve import run_setup
from tutor.runs.table import Cell, iteration_table
from tutor.scenes.frames import frame_of

ITERATIONS = 3
VARIANTS = Range(1, 60, closed=True, whole=True)


@dataclass(frozen=True)
class Exercise:
    name: str
    run: Run

    @property
    def count(self) -> int:
        return min(ITERATIONS, self.run.iterations)

    def table(self) -> list[list[str]]:
        """The headings, and a row for each iterate. Of the last, only the point is asked for."""
        table, iterates = iteration_table(self.run), self.run.outer_iterates
        skipped = ("stationarity", "inner_iterations", "condition_number")
        kept = [i for i, column in enumerate(table.columns) if column.name not in skipped][:8]
        symbol = "∇F" if self.run.setup.problem.maximize else "∇f"
        rows = [[table.columns[i].symbol for i in kept]]
        rows[0].insert(4, symbol)
        for k, cells in enumerate(table.rows[: self.count + 1]):
            row = [_written(cells[i]) for i in kept]
            row.insert(4, point(iterates[k].gradient, 4))
            rows.append(row if k < self.count else row[:4] + ["–"] * (len(row) - 4))
        return rows


def _written(cell: Cell) -> str:
    if cell is None or isinstance(cell, bool):
        return {None: "–", True: "yes", False: "no"}[cell]
    return number(cell, 4)


def exercises(setup: Setup, variants: int | None, seed: int) -> list[Exercise]:
    """Without variants, one from the setup's own start."""
    first = run_setup(setup, 10.0)
    setup = replace(setup, window=frame_of(first))
    if variants is None:
        if not first.iterations:
            raise InputError(f"There is no iteration to work out. {first.finish.reason}")
        return [Exercise("", _beginning(setup))]
    if variants not in range(1, int(VARIANTS.high) + 1):
        raise InputError(f"The number of variants must be {VARIANTS}, not {variants}.")
    found: list[Exercise] = []
    for start in _round_starts(frame_of(first), random.Random(seed)):
        run = _beginning(replace(setup, start=start))
        is_sound = run.status in ("converged", "iteration_limit") and run.iterations > 0
        if is_sound and all(map(frame_of(run).holds, run.iterates)):
            found.append(Exercise(f"variant {len(found) + 1}", run))
        if len(found) == variants:
            return found
    raise InputError(
        f"Only {len(found)} round starts have first iterations that stay in the window. "
        "Ask for fewer variants, or give a wider window."
    )


def _beginning(setup: Setup) -> Run:
    limit = min(ITERATIONS, int(setup.settings.get("max_iterations") or ITERATIONS))
    return run_setup(replace(setup, options={**setup.options, "max_iterations": limit}), 1.0)


def _round_starts(window: Window, shuffler: random.Random) -> list[tuple[float, float]]:
    """The roundest first: whole numbers, then halves, then tenths, at the window's scale."""
    unit, starts = 10.0 ** math.floor(math.log10(min(window.width, window.height) / 2)), []
    for spacing in (unit, unit / 2, unit / 10):
        axes = []
        for low, high in (window[:2], window[2:]):
            multiples = range(math.floor(low / spacing) + 1, math.ceil(high / spacing))
            axes.append(
                [float(f"{i * spacing:.12g}") for i in multiples[:: 1 + len(multiples) // 60]]
            )
        lattice = list(product(*axes))
        shuffler.shuffle(lattice)
        starts += lattice[:300]
    return [(x, y) for x, y in dict.fromkeys(starts)]
