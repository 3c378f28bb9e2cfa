"""The public Python names."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tutor
from tutor.runs.setup import Setup
from tutor.runs.solve import run_setup


def test_a_run_has_its_results():
    problem = tutor.Problem(
        "(x-2)^2 + (y-1)^2", subject_to=["x + y <= 2", "x^2 <= y"], start=(2, 2)
    )
    run = tutor.solve(problem, "augmented-lagrangian")
    assert problem.f(1.0, 1.0) == 1.0
    assert (run.status, run.verdict) == ("converged", "minimum")
    assert_allclose([*run.x, run.f, *run.multipliers], [1, 1, 1, 2 / 3, 2 / 3], atol=1e-5)
    assert run.iterates.shape == (run.iterations + 1, 2)
    assert len(run.steps) > 6 * run.iterations


def test_options_and_the_start_are_used():
    run = tutor.solve("rosenbrock", "dogleg", start=(0, 1), radius=0.01)
    assert np.linalg.norm(run.iterates[1] - [0, 1]) == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("rosenbrok", "dogleg"), {}, "Did you mean 'rosenbrock'"),
        (("rosenbrock", "dogled"), {}, "Did you mean 'dogleg'"),
        (("rosenbrock", "dogleg"), {"raduis": 1}, "Did you mean 'radius'"),
        (("rosenbrock", "dogleg"), {"radius": -1}, "radius must be a number above 0"),
        (("rosenbrock", "dogleg"), {"radius": "1,000"}, "finite number"),
        (("rosenbrock", "dogleg"), {"max_iterations": 2.5}, "whole number"),
        (("rosenbrock", "dogleg"), {"start": (1, 2, 3)}, "needs 2 numbers"),
        (("rosenbrock", "dogleg"), {"start": (1, float("nan"))}, "finite number"),
        (("rosenbrock", "cauchy"), {"line_search": "wolfe", "curvature": 1e-5}, "below curvature"),
        (("circle", "dogleg"), {}, "cannot handle constraint h₁. These methods can: quadratic-pen"),
        (("disc", "tron"), {}, "only bounds"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, message):
    with pytest.raises(ValueError, match=message) as caught:
        tutor.solve(*arguments, **options)
    assert isinstance(caught.value, tutor.InputError)


def test_a_run_that_is_out_of_time_is_a_result():
    run = run_setup(Setup.read("circle"), seconds=-1)
    assert (run.status, run.iterations) == ("time_limit", 0)


def test_importing_loads_no_plotting_library():
    code = "import sys, tutor; print({'plotly', 'matplotlib', 'streamlit'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
