"""Each method's pseudocode, with the constants in use. A scene lights one line, by its key."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from tutor.methods.catalog import METHODS
from tutor.methods.projection.start import StartProjection
from tutor.methods.trust_region.radius import RadiusOptions
from tutor.notation import number
from tutor.scenes.moment import Loop
from tutor.scenes.scene import OBJECTIVE

Settings = Mapping[str, Any]
Lines = dict[str, str]  # key → text; leading spaces indent


class Line(NamedTuple):
    key: str
    depth: int
    text: str


def pseudocode(loop: Loop) -> list[Line]:
    lines = _LISTINGS[loop.method.name](loop.settings)
    if not loop.iterations or not loop.iterations[0].first(StartProjection):
        lines.pop("start", None)
    if not loop.landscape:
        lines["finish"] = "judge the last point"
    return [
        Line(key, len(text) - len(text.lstrip()), text.lstrip().replace(OBJECTIVE, loop.symbol))
        for key, text in lines.items()
    ]


_UNTIL_FLAT = {"stop": "while ‖∇ƒ‖ > ε:"}
_UNTIL_BLOCKED = {"start": "x ← P(x)", "stop": "while ‖P(x − ∇ƒ) − x‖ > ε:"}
_HESSIAN = {"curvature": " B ← ∇²ƒ(x)"}
_SHIFT = {"shift": " B ← B + σI, with σ ≥ 0 such that m is a bowl"}
_SOLVE = {"direction": " solve B·d = −∇ƒ"}
_MODEL = {"model": " m(p) ← ƒ + ∇ƒ·p + ½ pᵀB p, for ‖p‖ ≤ Δ"}
_LOWEST = "lowest point of m along −∇ƒ, within Δ"
_DOGLEG = {
    "cauchy": " p_C ← " + _LOWEST,
    "newton": " p_N ← −B⁻¹∇ƒ",
    "dogleg": " p ← follow 0 → p_C → p_N as far as Δ allows",
}
_STEIHAUG = {
    "cg": " from p = 0, minimize m along conjugate directions,",
    "cg solved": "  until the gradient of m is small,",
    "cg boundary": "  or p reaches the boundary,",
    "cg curvature": "  or m curves down: then go to the boundary",
}


def _line_search(direction: Lines, s: Settings) -> Lines:
    first = number(s["step_length"])
    too_long = "ƒ(x + t·d) > ƒ + c₁·t·∇ƒ·d"
    rules = {
        "fixed": {"move": f" x ← x + t·d, with t = {first}"},
        "exact": {"move": " x ← x + t·d, with the t that minimizes ƒ(x + t·d)"},
        "armijo": {
            "too long": f" from t = {first}, while {too_long}:  t ← {number(s['backtracking'])}·t",
            "move": " x ← x + t·d",
        },
        "wolfe": {
            "too long": f" from t = {first}, shorten t if {too_long}",
            "too short": " lengthen t if ∇ƒ(x + t·d)·d < c₂·∇ƒ·d",
            "move": " once neither holds, x ← x + t·d",
        },
    }
    return _UNTIL_FLAT | direction | rules[s["line_search"]]


def _ratio(accept_ratio: float) -> Lines:
    return {"ratio": f" ρ ← actual / predicted fall;  x ← x + p if ρ > {number(accept_ratio)}"}


def _radius(shrink_ratio: float, grow_ratio: float, condition: str = "") -> Lines:
    shrink, grow = number(shrink_ratio), number(grow_ratio)
    return {"radius": f" shrink Δ if ρ < {shrink};  grow it if ρ > {grow}{condition}"}


def _trust_region(subproblem: Lines, s: Settings) -> Lines:
    rule = RadiusOptions(**{o.name: s[o.name] for o in RadiusOptions().described()}).rule()
    condition = " and ‖p‖ = Δ" if rule.grow_when == "boundary" else ""
    radius = _radius(max(rule.accept_ratio, rule.shrink_ratio), rule.grow_ratio, condition)
    return _UNTIL_FLAT | _MODEL | subproblem | _ratio(rule.accept_ratio) | radius


def _projected_gradient(s: Settings) -> Lines:
    lines = {"project": f" d(t) = P(x − t·∇ƒ) − x;  t ← {number(s['step_length'])}"}
    if s["line_search"] == "armijo":
        shorter = number(s["backtracking"])
        lines["too long"] = f" while ƒ(x + d(t)) > ƒ + c₁·∇ƒ·d(t):  t ← {shorter}·t"
    return _UNTIL_BLOCKED | lines | {"move": " x ← x + d(t)"}


def _tron(s: Settings) -> Lines:
    subproblem = {
        "cauchy": " p ← p_C, a good point of the path P(x − t·∇ƒ) − x",
        "face": " fix the variables that are at a bound,",
        "cg": "  minimize m in the others, by CG within Δ,",
        "face search": "  project on the box; repeat if a new bound holds",
    }
    radius = _radius(max(s["accept_ratio"], s["shrink_ratio"]), s["grow_ratio"])
    return _UNTIL_BLOCKED | _MODEL | subproblem | _ratio(s["accept_ratio"]) | radius


def _outer_loop(s: Settings, subproblem: str) -> Lines:
    return {
        "start": "x ← P(x), on the bounds that are kept",
        "stop": "while the violation or ‖∇L‖ is above ε:",
        "subproblem": f" {subproblem}",
        "minimize": f" x ← its minimizer, found from x by {METHODS[s['inner']].title}",
    }


def _quadratic_penalty(s: Settings) -> Lines:
    return _outer_loop(s, "Q_c ← ƒ + (c/2)·(‖h‖² + ‖max(0, g)‖²)") | {
        "estimate": " estimate λ ≈ c·h and μ ≈ c·max(0, g)",
        "penalty": f" c ← {number(s['penalty_growth'])}·c",
    }


def _augmented_lagrangian(s: Settings) -> Lines:
    growth, fall = number(s["penalty_growth"]), number(s["required_fall"])
    return _outer_loop(s, "L_c ← ƒ + λ·h + (c/2)·‖h‖², and likewise for g") | {
        "estimate": " there, −∇ƒ = (λ + c·h)·∇h",
        "multipliers": " λ ← λ + c·h;  μ ← max(0, μ + c·g)",
        "penalty": f" c ← {growth}·c, unless the violation fell to {fall} of the last",
    }


_LISTINGS: dict[str, Callable[[Settings], Lines]] = {
    "newton": lambda s: _line_search(_HESSIAN | _SOLVE, s),
    "damped-newton": lambda s: _line_search(_HESSIAN | _SHIFT | _SOLVE, s),
    "cauchy": lambda s: _line_search({"direction": " d ← −∇ƒ"}, s),
    "cauchy-point": lambda s: _trust_region({"cauchy": " p ← " + _LOWEST}, s),
    "dogleg": lambda s: _trust_region(_DOGLEG, s),
    "steihaug": lambda s: _trust_region(_STEIHAUG, s),
    "projected-gradient": _projected_gradient,
    "tron": _tron,
    "quadratic-penalty": _quadratic_penalty,
    "augmented-lagrangian": _augmented_lagrangian,
}
