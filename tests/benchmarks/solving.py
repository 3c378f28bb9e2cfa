"""How many of the reference problems each method solves, beside SciPy's, by one outside test."""

import warnings

import numpy as np
from scipy.optimize import NonlinearConstraint, minimize

from tests import reference
from tutor.methods.catalog import MENU

GROUPS = {
    "No constraints": ["unconstrained"],
    "Bounds": ["box"],
    "Linear": ["linear"],
    "Nonlinear": ["equality", "general"],
}
SCIPY = {
    **dict.fromkeys(["BFGS", "dogleg", "trust-ncg", "trust-exact"], 1),
    **dict.fromkeys(["L-BFGS-B", "TNC"], 2),
    **dict.fromkeys(["SLSQP", "trust-constr"], 4),
}  # how many of the groups each takes


def by_scipy(name, method, tolerance=None):
    """With our exact derivatives. Those that stop on the change in f get a tiny tolerance."""
    tolerance = tolerance or (1e-15 if method in ("L-BFGS-B", "TNC", "SLSQP") else 1e-8)
    problem = reference.problem(name)
    f, box, arguments = problem.minimized, problem.program.box, {}
    if method not in ("BFGS", "L-BFGS-B", "TNC", "SLSQP"):
        arguments["hess"] = f.hessian
    if any(c.is_bound for c in problem.constraints):
        arguments["bounds"] = list(zip(box.lower, box.upper, strict=True))
    if others := [c for c in problem.constraints if not c.is_bound]:
        arguments["constraints"] = [
            NonlinearConstraint(
                c.function.value,
                0 if c.is_equality else -np.inf,
                0,
                c.function.gradient,
                lambda x, weights, c=c: weights[0] * c.function.hessian(x),
            )
            for c in others
        ]
    options = {"maxfun" if method == "TNC" else "maxiter": 1000}
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            return minimize(
                f.value,
                problem.start,
                method=method,
                jac=f.gradient,
                tol=tolerance,
                options=options,
                **arguments,
            ).x
        except (ValueError, np.linalg.LinAlgError):
            return np.full(2, np.nan)


def print_row(title, ends):
    cells = []
    for kinds in GROUPS.values():
        tried = [name for name in reference.names(*kinds) if name in ends]
        solved = sum(reference.is_solved(name, ends[name]) for name in tried)
        cells.append(f"{solved}/{len(tried)}" if tried else "")
    print(f"| {title} | {' | '.join(cells)} |", flush=True)


def main():
    if not reference.ENTRIES:
        print("The reference problems are not here; set REFERENCE_PROBLEMS.")
        return
    print(f"| Method | {' | '.join(GROUPS)} |\n|---|---|---|---|---|")
    for method in [*MENU, "dogleg:hessian=bfgs"]:
        print_row(f"`{method}`", {name: run.x for name, run in reference.runs(method).items()})
    for method, count in SCIPY.items():
        names = [
            name for kinds in list(GROUPS.values())[:count] for name in reference.names(*kinds)
        ]
        print_row(f"SciPy's {method}", {name: by_scipy(name, method) for name in names})
