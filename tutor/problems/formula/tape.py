"""Evaluate entries of a graph by walking a list of operations. No code is generated."""

from typing import Any

import numpy as np

from tutor.pacing import give_way
from tutor.problems.formula.graph import Graph, X, Y
from tutor.problems.formula.operations import OPERATIONS
from tutor.vectors import Array


class Tape:
    def __init__(self, graph: Graph, outputs: list[int]) -> None:
        order = graph.needed_for([X, Y, *outputs])
        slots = {index: slot for slot, index in enumerate(order)}
        entries = [graph.entries[index] for index in order]
        self._outputs = [slots[output] for output in outputs]
        self._constants = [entry.constant or 0.0 for entry in entries]
        self._work = [
            (slot, OPERATIONS[entry.operation], [slots[operand] for operand in entry.operands])
            for slot, entry in enumerate(entries)
            if entry.operands
        ]
        self._float_work = [
            (slot, operation.on_floats, operands[0], operands[1] if len(operands) > 1 else None)
            for slot, operation, operands in self._work
        ]
        self._last_use = {operand: slot for slot, _, operands in self._work for operand in operands}

    def at(self, x: float, y: float) -> list[float]:
        values = self._constants.copy()
        values[X], values[Y] = x, y
        try:
            for slot, function, a, b in self._float_work:
                values[slot] = function(values[a]) if b is None else function(values[a], values[b])
        except (ArithmeticError, ValueError):
            return [float(value) for value in self.on(np.array(x), np.array(y))]
        return [values[slot] for slot in self._outputs]

    def on(self, xs: Array, ys: Array) -> list[Array]:
        give_way()
        values: list[Any] = [xs, ys, *self._constants[2:]]
        with np.errstate(all="ignore"):
            for slot, operation, operands in self._work:
                values[slot] = operation.on_arrays(*(values[operand] for operand in operands))
                for operand in operands:  # a long formula would otherwise hold a grid per operation
                    if self._last_use[operand] == slot and operand not in self._outputs:
                        values[operand] = None
        zeros = np.zeros(np.broadcast_shapes(xs.shape, ys.shape))
        return [values[slot] + zeros for slot in self._outputs]
