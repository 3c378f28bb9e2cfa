"""Multiply a formula out, to recognize lines and discs however they were arranged."""

import math
from collections import defaultdict
from itertools import product

from tutor.problems.formula.graph import Graph, X, Y

Polynomial = dict[tuple[int, int], float]  # (power of x, power of y) → coefficient, never 0

_MAX_DEGREE = 4  # of a part; higher terms that cancel later are not worth finding


def as_quadratic(graph: Graph, output: int) -> Polynomial | None:
    found: dict[int, Polynomial] = {X: {(1, 0): 1.0}, Y: {(0, 1): 1.0}}
    for index in graph.needed_for([output]):
        operation, operands, constant = graph.entries[index]
        if constant is not None:
            found[index] = {(0, 0): constant} if constant else {}
        elif operands:
            result = _apply(operation, found[operands[0]], found[operands[-1]])
            if result is None or degree(result) > _MAX_DEGREE:
                return None
            found[index] = result
    finite = all(map(math.isfinite, found[output].values()))
    return found[output] if finite and degree(found[output]) <= 2 else None


def degree(polynomial: Polynomial) -> int:
    return max(map(sum, polynomial), default=0)


def _apply(operation: str, a: Polynomial, b: Polynomial) -> Polynomial | None:
    constant = b.get((0, 0), 0.0) if degree(b) == 0 else None
    match operation:
        case "add":
            return _collect([*a.items(), *b.items()])
        case "sub":
            return _collect([*a.items(), *_times(b, {(0, 0): -1.0}).items()])
        case "neg":
            return _times(a, {(0, 0): -1.0})
        case "mul":
            return _times(a, b)
        case "div" if constant:
            return {powers: coefficient / constant for powers, coefficient in a.items()}
        case "pow" if constant is not None and constant in range(_MAX_DEGREE + 1):
            result = {(0, 0): 1.0}
            for _ in range(int(constant)):
                result = _times(result, a)
            return result
    return None


def _times(a: Polynomial, b: Polynomial) -> Polynomial:
    return _collect([((p[0] + q[0], p[1] + q[1]), a[p] * b[q]) for p, q in product(a, b)])


def _collect(terms: list[tuple[tuple[int, int], float]]) -> Polynomial:
    total: Polynomial = defaultdict(float)
    for powers, coefficient in terms:
        total[powers] += coefficient
    return {powers: coefficient for powers, coefficient in total.items() if coefficient != 0}
