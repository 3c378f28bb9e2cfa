import pytest

import tutor
from tutor.methods.trust_region.dogleg import DoglegStep, Leg
from tutor.methods.trust_region.ratio import RatioTest, TrustModel
from tutor.problems.gallery import EXAMPLES


def test_the_classics_are_there():
    classics = {"rosenbrock", "himmelblau", "beale", "six-hump-camel", "quadratic", "saddle"}
    assert classics <= set(tutor.GALLERY)
    assert len(tutor.GALLERY) >= 25


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_window_shows_the_start_and_the_solution(name):
    problem, run = tutor.GALLERY[name], tutor.solve(name)
    assert problem.window.has_equal_scales
    assert problem.window.holds(problem.start)
    assert run.status != "converged" or problem.window.holds(run.x)


@pytest.mark.parametrize("method", tutor.METHODS.values(), ids=list(tutor.METHODS))
def test_a_showcase_is_short_and_ends_at_a_minimum(method):
    run = tutor.solve(method.showcase, method.name)
    assert (run.status, run.verdict) == ("converged", "minimum")
    assert 2 <= run.iterations <= 25


def test_the_opening_view_bends_grows_and_rejects():
    run = tutor.solve("banana", "dogleg")
    doglegs, models, tests = (
        [step for step in run.steps if isinstance(step, kind)]
        for kind in (DoglegStep, TrustModel, RatioTest)
    )
    assert doglegs[0].leg is Leg.SECOND
    assert [model.radius for model in models[:4]] == [1, 2, 2, 0.5]
    assert [test.accepted for test in tests[:4]] == [True, True, False, True]
    assert run.iterations == 11
