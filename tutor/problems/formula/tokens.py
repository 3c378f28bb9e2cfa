"""Split typed text into tokens, whichever notation it was typed or pasted in."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

from tutor.errors import FormulaError, InputError, quoted
from tutor.problems.formula.operations import FUNCTION_NAMES, TWO_ARGUMENTS

MAX_CHARACTERS = 4000

Kind = Literal["number", "variable", "constant", "function", "symbol", "relation", "end"]


@dataclass(frozen=True)
class Token:
    kind: Kind
    meaning: str
    start: int
    end: int


BRACKETS = {"(": ")", "[": "]", "{": "}"}

_LOOKALIKES = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("·×⋅∙∗•", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\u2062\ufeff", " "),
    "ˆ": "^",
    "∣": "|",
}
RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_RELATIONS = {
    **dict.fromkeys(("=", "=="), "="),
    **dict.fromkeys(("<=", "=<", "≤", "⩽", "≦", r"\le", r"\leq", r"\leqslant"), "<="),
    **dict.fromkeys((">=", "=>", "≥", "⩾", "≧", r"\ge", r"\geq", r"\geqslant"), ">="),
    **dict.fromkeys(("<", r"\lt"), "<"),
    **dict.fromkeys((">", r"\gt"), ">"),
}
_SYMBOLS = {
    **{symbol: symbol for symbol in "+-*/^()[]{}|,√"},
    **dict.fromkeys(("**", ".^"), "^"),
    **dict.fromkeys((".*", r"\cdot", r"\times", r"\ast"), "*"),
    **dict.fromkeys(("./", r"\div"), "/"),
    **dict.fromkeys((r"\frac", r"\dfrac", r"\tfrac"), "frac"),
    **dict.fromkeys((r"\lvert", r"\rvert", r"\vert"), "|"),
    r"\{": "{",
    r"\}": "}",
    r"\sqrt": "root",
}
_CONSTANTS = {"pi": "pi", "π": "pi", "e": "e"}
_NAMES = sorted([*FUNCTION_NAMES, *_CONSTANTS, "x", "y"], key=len, reverse=True)

_SKIPPED = re.compile(
    r"[\s$&~]+|\\[\\,;:! ()\[\]]|(?:np|numpy|math|Math|torch|jnp)\.(?=[a-zA-Z])"
    r"|\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle)(?![a-zA-Z])"
)
_STYLED_NAME = re.compile(r"\\(?:mathrm|operatorname|text)\s*\{\s*([a-zA-Z]+[0-9]*)\s*\}")
_INDEXED = re.compile(
    r"x(?:_?([0-9]+)|_\{\s*([0-9]+)\s*\}|([₀-₉]+)|\(\s*([12])\s*\)|\[\s*(?P<from_zero>[0-9]+)\s*\])",
    re.IGNORECASE,
)
_LOG_BASE = re.compile(r"\\?log_(?:\{(10|2)\}|(10|2))")
_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_NUMBER = re.compile(rf"(?:[0-9]+(?:\.(?![*/^])[0-9]*)?|\.[0-9]+){_EXPONENT}")
_COMMA_NUMBER = re.compile(rf"[0-9]+,[0-9]+{_EXPONENT}")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_RAISED_NUMBER = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_WORD = re.compile(r"[^\W\d_⁰¹²³⁴⁵⁶⁷⁸⁹½⅓⅔¼¾]+")
_OPERATOR = re.compile(r"\\[a-zA-Z]+|\\[{}]|\*\*|\.[*/^]|[<>=!~]=|=[<>]|.", re.DOTALL)


def plain_characters(text: str) -> str:
    """Replace what PDFs and phones substitute, one for one, so that positions stay true."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(
            f"The formula has {len(text):,} characters; the limit is {MAX_CHARACTERS:,}."
        )
    return "".join(map(_plain, text))


def _plain(character: str) -> str:
    if unicodedata.decomposition(character).startswith(("<font>", "<wide>")):
        character = unicodedata.normalize("NFKC", character)[0]
    return _LOOKALIKES.get(character, character)


def two_readings(text: str, start: int, end: int, one: str, other: str) -> FormulaError:
    reason = f"{text[start:end]} has two readings: {one} and {other}. Type the one you mean."
    return FormulaError(reason, text, start)


def tokenize(text: str, start: int = 0) -> list[Token]:
    """The tokens of `text[start:]`, which has been through `plain_characters`."""
    tokens: list[Token] = []
    comma_separates = [False]  # for each open bracket
    position = start
    while position < len(text):
        if skipped := _SKIPPED.match(text, position):
            position = skipped.end()
            continue
        for token in _tokens_at(text, position, comma_separates[-1]):
            if token.meaning in BRACKETS:
                comma_separates.append(bool(tokens) and tokens[-1].meaning in TWO_ARGUMENTS)
            elif token.meaning in BRACKETS.values() and len(comma_separates) > 1:
                comma_separates.pop()
            tokens.append(token)
            position = token.end
    _refuse_mixed_names(text, tokens)
    return [*tokens, Token("end", "", len(text), len(text))]


def _tokens_at(text: str, at: int, comma_separates: bool) -> Iterator[Token]:
    if not comma_separates and (match := _COMMA_NUMBER.match(text, at)):
        whole, decimal = match[0].replace(",", ""), match[0].replace(",", ".")
        if _THOUSANDS.fullmatch(match[0]):
            raise two_readings(text, at, match.end(), whole, decimal)
        yield Token("number", decimal, at, match.end())
    elif match := _NUMBER.match(text, at):
        yield Token("number", match[0], at, match.end())
    elif match := _RAISED_NUMBER.match(text, at):
        yield from _spelled_out(f"^({match[0].translate(RAISED)})", at, match.end())
    elif text[at] in "½⅓⅔¼¾":
        above, below = unicodedata.normalize("NFKC", text[at]).split("\N{FRACTION SLASH}")
        if text[at - 1 : at].isdecimal():
            raise FormulaError("Write a mixed number as a sum, such as (1 + 1/2).", text, at)
        yield from _spelled_out(f"({above}/{below})", at, at + 1)
    elif match := _LOG_BASE.match(text, at):
        yield Token("function", f"log{match[1] or match[2]}", at, match.end())
    elif match := _STYLED_NAME.match(text, at):
        yield _name(match[1], text, at, match.end())
    elif _WORD.match(text, at):
        yield from _names(text, at)
    else:
        yield _operator(text, at)


def _spelled_out(spelling: str, start: int, end: int) -> Iterator[Token]:
    for token in tokenize(spelling)[:-1]:
        yield Token(token.kind, token.meaning, start, end)


def _operator(text: str, at: int) -> Token:
    match = _OPERATOR.match(text, at)
    assert match  # its last alternative takes any character
    typed, end = match[0], match.end()
    if typed in _RELATIONS:
        return Token("relation", _RELATIONS[typed], at, end)
    if typed in _SYMBOLS:
        return Token("symbol", _SYMBOLS[typed], at, end)
    if typed.startswith("\\") and len(typed) > 1:
        return _name(typed[1:], text, at, end)
    if typed in ("!=", "≠"):
        raise FormulaError("A constraint uses =, <= or >=; 'not equal' is not one.", text, at)
    raise FormulaError(f"The character {typed!r} has no meaning in a formula.", text, at)


def _names(text: str, start: int) -> Iterator[Token]:
    """A run of letters such as `xy` or `xsin` is a product of known names."""
    at = start
    while _WORD.match(text, at):
        if indexed := _INDEXED.match(text, at):
            token = _indexed_variable(text, indexed)
        elif name := next((n for n in _NAMES if text[at : at + len(n)].lower() == n), None):
            token = _name(name, text, at, at + len(name))
        else:
            word = _WORD.match(text, start)
            raise _unknown(word[0] if word else text[at], text, start)
        yield token
        at = token.end


def _name(name: str, text: str, start: int, end: int) -> Token:
    known = name.lower()
    if known in ("x", "y"):
        return Token("variable", known, start, end)
    if known in _CONSTANTS:
        return Token("constant", _CONSTANTS[known], start, end)
    if known in FUNCTION_NAMES:
        return Token("function", FUNCTION_NAMES[known], start, end)
    raise _unknown(text[start:end], text, start)


def _indexed_variable(text: str, match: re.Match[str]) -> Token:
    index = int(unicodedata.normalize("NFKC", match[match.lastindex or 0])[:9])
    index -= 0 if match["from_zero"] else 1
    if index not in (0, 1):
        pair = "x[0] and x[1]" if match["from_zero"] else "x1 and x2"
        reason = f"Unknown name {quoted(match[0])}: the two variables are {pair}, or x and y."
        raise FormulaError(reason, text, match.start())
    return Token("variable", "xy"[index], match.start(), match.end())


def _unknown(word: str, text: str, position: int) -> FormulaError:
    nearest = get_close_matches(word.lower(), FUNCTION_NAMES, n=1) if len(word) > 1 else []
    advice = f"Did you mean {nearest[0]}?" if nearest else "The variables are x and y."
    return FormulaError(f"Unknown name {quoted(word)}. {advice}", text, position)


def _refuse_mixed_names(text: str, tokens: list[Token]) -> None:
    """Beside a plain x or y, `x2` is more likely an x² that lost its superscript."""
    spellings = {text[t.start : t.end].lower(): t for t in tokens if t.kind == "variable"}
    if spellings.keys() & {"x", "y"}:
        for spelling, other in (("x2", "x^2"), ("x(2)", "2*x")):
            if token := spellings.get(spelling):
                raise two_readings(text, token.start, token.end, "y", other)
