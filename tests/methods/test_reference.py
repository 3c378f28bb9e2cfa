"""The CUTEst problems: published iteration counts, solve counts, and no false convergence."""

import numpy as np
import pytest

import tutor
from tests import reference
from tutor.methods.catalog import MENU

pytestmark = reference.needs_reference

# Ribas (2017), Table 4.2.
ITERATIONS = {
    **{"BEALE": 7, "BRKMCC": 2, "CLIFF": 10, "CUBE": 41, "DENSCHNA": 5, "DENSCHNB": 5},
    **{"DENSCHNC": 8, "DENSCHNF": 5, "EXPFIT": 9, "HAIRY": 58, "HILBERTA": 3, "HIMMELBG": 8},
    **{"HIMMELBH": 4, "JENSMP": 8, "MARATOSB": 3, "MEXHAT": 8, "ROSENBR": 38, "S308": 13},
    **{"SINEVAL": 68, "SISSER": 8, "SNAIL": 108, "ZANGWIL2": 2},
    **dict.fromkeys(["DJTL", "HUMPS", "LOGHAIRY"], 1000),
}
CONSTRAINED = ("linear", "equality", "general")
LEAST_SOLVED = {
    "dogleg": (["unconstrained"], 27),
    "steihaug": (["unconstrained"], 27),
    "cauchy-point": (["unconstrained"], 20),
    **dict.fromkeys(["more-sorensen", "dogleg:hessian=bfgs"], (["unconstrained"], 28)),
    **dict.fromkeys(["tron", "gencan", "betra"], (["box"], 12)),
    **dict.fromkeys(["genlin", "betralin"], (["linear"], 8)),
    **dict.fromkeys(["augmented-lagrangian", "percival"], (CONSTRAINED, 31)),
    **dict.fromkeys(["algencan-g", "algencan-b", "algenlin", "albetralin"], (CONSTRAINED, 29)),
}


@pytest.mark.parametrize(("name", "count"), ITERATIONS.items())
def test_published_iteration_counts(name, count):
    options = {"radius_rule": "ribas", "cg_tolerance": 1e-6, "relative_tolerance": 1e-4}
    assert tutor.solve(reference.problem(name), "steihaug", **options).iterations == count


@pytest.mark.parametrize("method", dict.fromkeys([*MENU, *LEAST_SOLVED]))
def test_solve_counts_and_no_false_convergence(method):
    runs = reference.runs(method)
    solved = {name for name, run in runs.items() if reference.is_solved(name, run.x)}
    assert {name for name, run in runs.items() if run.status == "converged"} - solved == set()
    kinds, least = LEAST_SOLVED.get(method, ([], 0))
    assert len(solved & set(reference.names(*kinds))) >= least


@pytest.mark.parametrize(
    ("method", "name"),
    [("dogleg", "LOGHAIRY"), ("cauchy-point", "DJTL"), ("cauchy-point", "MEXHAT")],
)
def test_the_last_bits_of_the_start_decide_these(method, name):
    """They are not in the counts above. With them, dogleg solves 28 and cauchy-point 22."""
    problem = reference.problem(name)
    nudges = np.random.default_rng(0).integers(-8, 9, (150, 2))
    starts = problem.start + nudges * np.spacing(problem.start)
    assert any(reference.is_solved(name, tutor.solve(problem, method, start=x).x) for x in starts)


@pytest.mark.parametrize("name", reference.names(*CONSTRAINED, feasible=False))
@pytest.mark.parametrize("method", ["augmented-lagrangian", "percival"])
def test_infeasible_problems_are_called_so(name, method):
    assert tutor.solve(reference.problem(name), method).status == "infeasible"


def test_the_multiplier_of_maratos():
    run = tutor.solve(reference.problem("MARATOS"), "augmented-lagrangian")
    assert run.multipliers == pytest.approx([0.5], abs=1e-4)
