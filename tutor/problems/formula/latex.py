"""Typeset a syntax tree, so that users see how their text was read.

The output is made from the tree alone: no typed character but a number's digits reaches it.
"""

from tutor.problems.formula.parser import Node

_COMMANDS = {
    "log": r"\ln",
    "log10": r"\log_{10}",
    "log2": r"\log_{2}",
    "asin": r"\arcsin",
    "acos": r"\arccos",
    "atan": r"\arctan",
}


def to_latex(node: Node) -> str:
    children = node.children
    match node.kind:
        case "number":
            digits, _, exponent = node.spelling.lower().partition("e")
            power = f"10^{{{exponent.lstrip('+')}}}"
            return digits if not exponent else power if digits == "1" else rf"{digits}\cdot {power}"
        case "variable" | "constant":
            return r"\pi " if node.spelling == "pi" else node.spelling
        case "sum":
            terms = [_wrapped(term, "sum") for term in children]
            return terms[0] + "".join(t if t[0] == "-" else "+" + t for t in terms[1:])
        case "neg":
            return "-" + _wrapped(children[0], "sum", "neg", signed=True)
        case "mul":
            first = _wrapped(children[0], "sum")
            rest = [_wrapped(factor, "sum", signed=True) for factor in children[1:]]
            return first + "".join(_joint(factor) + factor for factor in rest)
        case "div":
            return rf"\frac{{{to_latex(children[0])}}}{{{to_latex(children[1])}}}"
        case "pow":
            base = _wrapped(children[0], "sum", "neg", "mul", "div", "pow")
            base = _bracketed(base) if children[0].kind == "number" and "^" in base else base
            return f"{{{base}}}^{{{to_latex(children[1])}}}"
        case "abs":
            return rf"\left|{to_latex(children[0])}\right|"
        case "sqrt":
            return rf"\sqrt{{{to_latex(children[0])}}}"
        case "cbrt":
            return rf"\sqrt[3]{{{to_latex(children[0])}}}"
    name = _COMMANDS.get(node.kind, rf"\operatorname{{{node.kind}}}")
    return name + _bracketed(", ".join(map(to_latex, children)))


def _wrapped(node: Node, *kinds: str, signed: bool = False) -> str:
    latex = to_latex(node)
    return _bracketed(latex) if node.kind in kinds or (signed and latex[0] == "-") else latex


def _bracketed(latex: str) -> str:
    return rf"\left({latex}\right)" if r"\frac" in latex else f"({latex})"


def _joint(factor: str) -> str:
    """A dot where mere juxtaposition would read as one number, and space before a name."""
    if factor.lstrip("{")[0] in "0123456789." or factor.startswith(r"\frac"):
        return r"\cdot "
    return r"\," if factor.lstrip("{").startswith((r"\operatorname", *_COMMANDS.values())) else " "
