"""Learnt Hessians, and the exact trust-region step."""

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.linalg import eigvalsh, norm
from numpy.testing import assert_allclose

import tutor
from tests import oracle
from tests.strategies import decimals, objectives, points
from tests.walking import iterations, steps_of
from tutor.methods.nesting import outcome_of
from tutor.methods.quadratic import Quadratic
from tutor.methods.secant import SecantUpdate
from tutor.methods.trust_region.more_sorensen import (
    ShiftOptions,
    more_sorensen_step,
    solve_for_shift,
)

LEARNERS = [("bfgs", {}), ("lbfgs", {"memory": 2})] + [
    (method, {"hessian": rule})
    for method, rule in [
        ("dogleg", "bfgs"),
        ("steihaug", "sr1"),
        ("tron", "lbfgs"),
        ("betra", "sr1"),
    ]
]


@given(objectives(), points, st.sampled_from(LEARNERS))
def test_the_secant_equation(objective, start, learner):
    f = oracle.function(objective)
    for x, following, steps in iterations(objective, [], start, learner[0], **learner[1]):
        for update in steps(SecantUpdate):
            if not update.skipped:
                change = f.gradient(following) - f.gradient(x)
                assert_allclose(
                    update.new @ (following - x), change, atol=1e-7 * (1 + norm(change))
                )
            assert update.rule == "sr1" or eigvalsh(update.new)[0] > 0


def test_bfgs_with_exact_steps_learns_a_quadratic_in_two():
    run = tutor.solve("tilted-bowl", "bfgs", line_search="exact")
    assert run.iterations == 2
    assert_allclose(steps_of(run, "SecantUpdate")[-1].new, [[6, 3], [3, 4]])


def test_lbfgs_equals_the_two_loop_recursion():
    run = tutor.solve("rosenbrock", "lbfgs", memory=3, max_iterations=12)
    f = oracle.function("100*(y - x^2)^2 + (1 - x)^2")
    gradients = np.array([f.gradient(x) for x in run.iterates])
    pairs = list(zip(np.diff(run.iterates, axis=0), np.diff(gradients, axis=0), strict=True))
    for k, step in enumerate(steps_of(run, "QuasiNewtonDirection")):
        q, kept, shares = gradients[k].copy(), pairs[max(0, k - 3) : k], []
        for s, y in reversed(kept):
            shares.append(s @ q / (y @ s))
            q -= shares[-1] * y
        for (s, y), share in zip(kept, reversed(shares), strict=True):
            q += (share - y @ q / (y @ s)) * s
        assert_allclose(step.direction, -q, rtol=1e-6)


def brute_force(model, radius):
    angles, radii = np.meshgrid(np.linspace(0, 2 * np.pi, 1441), np.linspace(0, radius, 101))
    p = np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=-1)
    return (p @ model.gradient + 0.5 * (p @ model.hessian * p).sum(axis=-1)).min()


curvatures = st.one_of(st.just(0.0), decimals(-3, 3))
slopes = st.one_of(st.sampled_from([0.0, 1e-9, 1e-14]), decimals(-2, 2))


@given(curvatures, curvatures, slopes, decimals(0.1, 2), decimals(0, 3), decimals(0.1, 4))
@example(-2, 1, 0, 1, 0, 1)  # the hard case
@example(0, 1, 0, 1, 0, 4)  # singular, with a line of minimizers
@example(0, 0, 1, 1, 1, 1)
def test_more_sorensen_against_brute_force(low, high, along, across, angle, radius):
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    model = Quadratic(0.0, turn @ [along, across], turn @ np.diag([low, high]) @ turn.T)
    least = brute_force(model, radius)
    with np.errstate(all="ignore"):
        for rule in ("newton", "bisection"):
            p, _ = outcome_of(more_sorensen_step(ShiftOptions(rule), model, radius))
            assert norm(p) <= radius * (1 + 1e-14)
            assert model.change(p) <= least + 1e-8
        _, rough = solve_for_shift(model, radius, "newton", 0.1, 20)
    assert norm(rough.p) <= 1.1 * radius
    assert model.change(rough.p) <= 0.81 * least


def test_the_hard_case_by_hand():
    step = steps_of(tutor.solve("hard-case"), "ShiftedStep")[0]
    assert_allclose([abs(step.p[0]), step.p[1], step.shift], [np.sqrt(8) / 3, -1 / 3, 2])
