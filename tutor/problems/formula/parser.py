"""The grammar of a formula, by recursive descent.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}
signed  = {"+" | "-"} power
power   = atom ["^" signed]
atom    = number | name | "(" sum ")" | "|" sum "|" | function argument | LaTeX's frac and sqrt
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from tutor.errors import FormulaError
from tutor.problems.formula.operations import TWO_ARGUMENTS
from tutor.problems.formula.tokens import BRACKETS, RAISED, Token, tokenize, two_readings

MAX_NESTING = 50
_MAX_TREE_DEPTH = 3 * MAX_NESTING + 5  # a function of a sum of products, at each level
_TOO_DEEP = f"The formula is nested too deeply; the limit is {MAX_NESTING} levels."


@dataclass(frozen=True)
class Node:
    """A formula as it was typed: `kind` is a leaf's token kind, an operator or a function."""

    kind: str
    children: tuple["Node", ...] = ()
    spelling: str = ""
    position: int = 0
    depth: int = 0


class Parser:
    def __init__(self, text: str, start: int = 0) -> None:
        self.text = text
        self._tokens = tokenize(text, start)
        self._index = 0
        self._open: list[str] = []  # the brackets and bars that we are inside
        self._nesting = 0

    @property
    def next(self) -> Token:
        return self._tokens[self._index]

    @property
    def _previous(self) -> Token:
        return self._tokens[self._index - 1]

    def take(self) -> Token:
        self._index += 1
        return self._previous

    def accept(self, meaning: str) -> bool:
        found = self.next.meaning == meaning
        self._index += found
        return found

    def fault(self, reason: str, token: Token | None = None) -> FormulaError:
        return FormulaError(reason, self.text, (token or self.next).start)

    def expect_end(self) -> None:
        if self.next.meaning in BRACKETS.values():
            raise self.fault(f"This '{self.next.meaning}' closes no bracket.")
        if self.next.kind != "end":
            raise self.fault(f"Unexpected '{self._typed(self.next, self.next)}'.")

    def sum(self) -> Node:
        terms = [self._product()]
        while self.next.meaning in ("+", "-"):
            sign = self.take()
            term = self._product()
            terms.append(self._node("neg", sign, term) if sign.meaning == "-" else term)
        return self._joined("sum", terms)

    def _product(self) -> Node:
        first = self.next
        factors = [self._signed()]
        while True:
            last = self._previous
            if self.accept("*"):
                factors.append(self._signed())
            elif self.accept("/"):
                slash, below = self._previous, self.next
                factors = [self._node("div", slash, self._joined("mul", factors), self._signed())]
                if self._factor_follows():
                    divisor, rest = self._typed(below), self._rest()
                    above = self._typed(first, last)
                    raise self._ambiguous(
                        first, f"({above}/{divisor})*{rest}", f"{above}/({divisor}*{rest})"
                    )
            elif self._factor_follows():
                if self.next.kind == "number":
                    self._refuse_trailing_number(first)
                with self._deeper():
                    factors.append(self._power())
            else:
                return self._joined("mul", factors)

    @contextmanager
    def _deeper(self, levels: int = 1) -> Iterator[None]:
        self._nesting += levels
        if self._nesting > MAX_NESTING + 1:
            raise self.fault(_TOO_DEEP)
        yield
        self._nesting -= levels

    def _signed(self) -> Node:
        first, negative = self.next, False
        while self.next.meaning in ("+", "-"):
            negative ^= self.take().meaning == "-"
        with self._deeper():
            node = self._power()
        return self._node("neg", first, node) if negative else node

    def _power(self) -> Node:
        first = self.next
        base = self._atom()
        last = self._previous
        if not self.accept("^"):
            return base
        caret, raised = self._previous, self.next
        if self._is_superscript(caret):
            return self._node("pow", caret, base, self._atom())
        exponent = self._signed()
        open_ended = self._previous.kind == "variable" or (
            base.spelling == "e" and self._previous.kind == "number"
        )
        if open_ended and self.next.kind == "variable" and self._touches():
            below, above, rest = self._typed(first, last), self._typed(raised), self._rest()
            raise self._ambiguous(first, f"({below}^{above})*{rest}", f"{below}^({above}*{rest})")
        return self._node("pow", caret, base, exponent)

    def _atom(self) -> Node:
        token = self.next
        if token.kind == "end":
            raise self.fault("The formula ends where a number, x or y should follow.")
        self.take()
        if token.kind in ("number", "variable", "constant"):
            return Node(token.kind, spelling=token.meaning, position=token.start)
        if token.meaning in BRACKETS:
            return self._inside(token)[0]
        if token.meaning == "|":
            return self._node("abs", token, *self._inside(token))
        if token.meaning == "frac":
            return self._node("div", token, self._latex_argument(), self._latex_argument())
        if token.meaning == "root" and self.accept("["):
            (degree,) = self._inside(self._previous)
            return self._root(token, degree, self._latex_argument())
        if token.meaning in ("root", "√"):
            return self._call(replace(token, meaning="sqrt"))
        if token.kind == "function":
            return self._call(token)
        typed = self._typed(token, token)
        raise self.fault(f"A number, x or y should come before this '{typed}'.", token)

    def _inside(self, opening: Token, count: int = 1) -> list[Node]:
        """The `count` formulas between a bracket that was just taken and its partner."""
        closing = BRACKETS.get(opening.meaning, "|")
        self._open.append(opening.meaning)
        parts = [self.sum()]
        while len(parts) < count:
            if not self.accept(","):
                raise self.fault("This function takes two arguments, with a comma between them.")
            parts.append(self.sum())
        self._open.pop()
        if self.next.meaning == ",":
            raise self.fault("Unexpected ',': there are too many arguments in this bracket.")
        if not self.accept(closing):
            reason = f"This bracket '{opening.meaning}' is never closed with '{closing}'."
            raise self.fault(reason, opening)
        return parts

    def _call(self, function: Token) -> Node:
        name = function.meaning
        exponent = self._function_exponent(function) if self.accept("^") else None
        if self.next.meaning in BRACKETS:
            arguments = self._inside(self.take(), 2 if name in TWO_ARGUMENTS else 1)
        elif name in TWO_ARGUMENTS:
            raise self.fault(f"{name} takes two arguments in brackets: {name}(a, b).", function)
        else:
            arguments = [self._bare_argument(function)]
        call = self._node(name, function, *arguments)
        return self._node("pow", function, call, exponent) if exponent else call

    def _function_exponent(self, function: Token) -> Node:
        """The 2 of sin²x."""
        exponent = None if self.next.meaning == "-" else self._nested_atom()
        if exponent is None or exponent.kind != "number":
            name = function.meaning
            reason = f"A negative power of {name} has two readings: 1/{name}(x) and the inverse."
            raise self.fault(f"{reason} Type the one you mean.", function)
        return exponent

    def _bare_argument(self, function: Token) -> Node:
        """An argument without brackets: `sin x` and `sin 2x` are clear, `sin x^2` is not."""
        name, first = function.meaning, self.next
        factors = [self._nested_atom()]
        while name != "sqrt" and self.next.kind in ("variable", "constant") and self._touches():
            factors.append(self._atom())
        argument = self._typed(first)
        if name == "sqrt":
            runs_on = self._factor_follows() and self._touches()
        else:
            runs_on = self._factor_follows() and self.next.kind != "function"
        if runs_on or self.next.meaning == "^" or (self.next.meaning == "/" and name != "sqrt"):
            operator = "*" if runs_on else self.take().meaning
            rest = operator + self._rest().translate(RAISED)
            raise self._ambiguous(
                function, f"{name}({argument}{rest})", f"{name}({argument}){rest}"
            )
        return self._joined("mul", factors)

    def _latex_argument(self) -> Node:
        """A group in braces, or one character, as in \\frac12."""
        token = self.next
        if token.kind == "number" and len(token.meaning) > 1 and token.meaning.isdigit():
            rest = replace(token, meaning=token.meaning[1:], start=token.start + 1)
            self._tokens[self._index] = rest
            return Node("number", spelling=token.meaning[0], position=token.start)
        return self._nested_atom()

    def _nested_atom(self) -> Node:
        """An atom that counts as a level, unless its own bracket will."""
        with self._deeper(self.next.meaning not in BRACKETS):
            return self._atom()

    def _root(self, token: Token, degree: Node, radicand: Node) -> Node:
        if degree.spelling == "3":
            return self._node("cbrt", token, radicand)
        exponent = self._node("div", token, Node("number", spelling="1"), degree)
        return self._node("pow", token, radicand, exponent)

    def _refuse_trailing_number(self, first: Token) -> None:
        """`(x+1)2` is a product, or a square pasted from a PDF."""
        if self._previous.kind == "number":
            raise self.fault("An operator is missing before this number.")
        before = self._typed(first)
        after = self.take().meaning
        raise self._ambiguous(first, f"{before}*{after}", f"{before}^{after}")

    def _factor_follows(self) -> bool:
        token = self.next
        if token.meaning == "|":
            return self._open[-1:] != ["|"]
        operand = token.kind in ("number", "variable", "constant", "function")
        return operand or token.meaning in (*BRACKETS, "frac", "root", "√")

    def _touches(self) -> bool:
        return self._previous.end == self.next.start

    def _is_superscript(self, caret: Token) -> bool:
        return self.next.start == caret.start

    def _rest(self) -> str:
        """Take the next factor, to quote it in a message."""
        first = self.next
        self._signed()
        return self._typed(first)

    def _typed(self, first: Token, last: Token | None = None) -> str:
        return self.text[first.start : (last or self._previous).end]

    def _ambiguous(self, first: Token, one: str, other: str) -> FormulaError:
        return two_readings(self.text, first.start, self._previous.end, one, other)

    def _node(self, kind: str, token: Token, *children: Node) -> Node:
        depth = 1 + max(child.depth for child in children)
        if depth > _MAX_TREE_DEPTH:
            raise self.fault(_TOO_DEEP, token)
        return Node(kind, children, position=token.start, depth=depth)

    def _joined(self, kind: str, parts: list[Node]) -> Node:
        if len(parts) == 1:
            return parts[0]
        return replace(self._node(kind, self._previous, *parts), position=parts[0].position)
