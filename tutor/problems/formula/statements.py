"""Whole lines of input: an objective with its heading, and a line of constraints."""

import re
from dataclasses import dataclass
from itertools import pairwise, product

from tutor.errors import FormulaError, InputError
from tutor.problems.formula.parser import Node, Parser
from tutor.problems.formula.tokens import Token, plain_characters

_LEAD = r"(?:[\s$]|\\[\[(,;: ]|\\q?quad)*"
_SENSE = re.compile(
    _LEAD + r"\\?(min|max)(?:imi[sz]e|imizar)?(?![a-z])(?:_\{[^}]*\}|_[a-z])?\s*:?", re.IGNORECASE
)
_NAME = re.compile(_LEAD + r"(?:[fFzZ]\s*(?:(?:\\left)?\([^()]*\))?\s*:?=(?!=)|@\([^()]*\))")
_SUCH_THAT = r"(?:s\.\s?[ta]\.|subject\s+to|such\s+that|sujeito\s+a)"
_CONSTRAINT_LEAD = re.compile(rf"{_LEAD}(?:\\text\s*\{{\s*{_SUCH_THAT}\s*\}}|{_SUCH_THAT}):?")


@dataclass(frozen=True)
class Objective:
    text: str
    tree: Node
    sense: str | None  # "min" or "max", if it was typed


@dataclass(frozen=True)
class Comparison:
    text: str
    left: Node
    relation: str  # =, <=, >=, < or >
    right: Node


def read_objective(typed: str) -> Objective:
    text = plain_characters(typed)
    if found := re.search(_SUCH_THAT, text):
        reason = "Give the constraints separately from the objective."
        raise FormulaError(reason, text, found.start())
    start, sense = 0, None
    if (heading := _SENSE.match(text)) and not _has_two_arguments(text[heading.end() :]):
        start, sense = heading.end(), heading[1].lower()
    if name := _NAME.match(text, start):
        start = name.end()
    parser = Parser(_without_full_stop(text), start)
    if parser.next.kind == "end":
        raise InputError("The objective is empty. Type a formula in x and y, such as x^2 + y^2.")
    tree = parser.sum()
    if parser.next.kind == "relation":
        raise parser.fault("The objective is a formula, not a comparison. Is this a constraint?")
    parser.expect_end()
    return Objective(text, tree, sense)


def read_comparisons(typed: str) -> list[Comparison]:
    """`0 <= x <= 1` and `x, y >= 0` are two comparisons each, as is `x >= 0, y <= 1`."""
    text = plain_characters(typed)
    lead = _CONSTRAINT_LEAD.match(text)
    parser = Parser(_without_full_stop(text), lead.end() if lead else 0)
    sides, relations = [_side(parser)], list[Token]()
    while parser.next.kind == "relation":
        relations.append(parser.take())
        sides.append(_side(parser))
    parser.expect_end()
    if not relations:
        raise parser.fault("A constraint needs =, <= or >=, as in x + y <= 1.")
    if len(sides[-1]) > 1 and not _all_variables(sides[-1]):
        raise FormulaError("This part has no =, <= or >=.", text, sides[-1][1].position)
    comparisons = []
    last = len(relations) - 1
    for index, (lefts, rights) in enumerate(pairwise(sides)):
        # In the middle of a line, a comma ends one constraint and starts the next.
        if index > 0 and not _all_variables(lefts):
            lefts = lefts[1:] or lefts
        if index < last and not _all_variables(rights):
            rights = rights[:1]
        relation = relations[index].meaning
        comparisons += [Comparison(text, a, relation, b) for a, b in product(lefts, rights)]
    return comparisons


def _side(parser: Parser) -> list[Node]:
    formulas = [parser.sum()]
    while parser.accept(","):
        if len(formulas) == 3:
            raise parser.fault("Too many commas: put each constraint on a line of its own.")
        formulas.append(parser.sum())
    return formulas


def _all_variables(side: list[Node]) -> bool:
    """Is this the list `x, y`?"""
    return [node.spelling for node in side] == ["x", "y"]


def _has_two_arguments(text: str) -> bool:
    """Tell the function max(x, y) from the heading in `max (x + y)`."""
    depth = 0
    for character in text.lstrip().removeprefix(r"\left"):
        depth += (character in "([{") - (character in ")]}")
        if depth == 0 or (depth == 1 and character == ","):
            return depth == 1
    return False


def _without_full_stop(text: str) -> str:
    """A formula copied from a sentence or a script keeps the mark that ended it."""
    body = text.rstrip("$ \t\r\n")
    return body[:-1] if body.endswith((".", ",", ";")) and body[-2:-1] != "\\" else text
