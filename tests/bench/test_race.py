"""The race's own machinery: the search for tolerances, the time limit and the judge."""

import time
from dataclasses import dataclass, field

import numpy as np
import pytest
from pytest import approx

import problems
from certificate import measure
from harness import regression
from racing import ladder, riata
from racing.entry import Forked, Trial
from racing.problem import Convolution, MotionBlur, Problem

BEST = np.ones(1)


@dataclass
class Model:
    """A solver whose gap is scale * tolerance^order, and which takes `pace` seconds a decade."""

    scale: float
    order: float
    pace: float
    calls: list = field(default_factory=list)
    has_tolerance = True

    def run(self, tolerance, limit, patience):
        self.calls.append(tolerance)
        seconds = self.pace * (1 - np.log10(tolerance))
        objectives = BEST + self.scale * tolerance**self.order
        return Trial(seconds, objectives) if seconds <= limit else None


@pytest.mark.parametrize("order", [0.7, 1, 2, 3])
@pytest.mark.parametrize("scale", [2e-9, 2e-3, 2, 2e3])
def test_search_finds_the_rung_that_trying_all_would(scale, order):
    model = Model(scale, order, pace=1e-3)
    search = ladder.Ladder(model, BEST)
    for target in (1e-4, 1e-8):
        loosest = next(k for k in range(99) if scale * ladder.tolerance(k) ** order <= target)
        assert search.climb(target, 60).rung == loosest
    assert len(model.calls) == len(set(model.calls)) <= 12


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("pace", [3, 6, 9, 12, 15, 30])
def test_slow_solver_is_given_up_only_if_no_rung_would_serve(pace, order):
    model = Model(2, order, pace)
    trials = (model.run(ladder.tolerance(rung), 60, 0) for rung in range(ladder.RUNGS))
    times = [trial.seconds for trial in trials if trial and trial.objectives - BEST <= 1e-8]
    arrival = ladder.Ladder(model, BEST).climb(1e-8, 60)
    found = arrival.seconds if arrival else 60
    assert found * ladder.NEGLIGIBLE <= min(times, default=60) <= found


def test_solver_ended_at_a_short_limit_gets_another_try_at_a_longer():
    search = ladder.Ladder(Model(0.5, 1, pace=1), BEST)
    assert search.climb(1e-8, 2) is None
    assert search.climb(1e-8, 60).rung == 16


def test_solver_that_never_gets_nearer_does_not_arrive():
    assert ladder.Ladder(Model(1e-3, 0, pace=1e-3), BEST).climb(1e-4, 60) is None


def test_limit_ends_the_solver_and_a_crash_is_not_taken_for_it():
    assert Forked(None, "asleep", lambda _: time.sleep(600), None).run(1, 0.05, 0) is None
    with pytest.raises(RuntimeError, match="broken"):
        Forked(None, "broken", lambda _: 1 / 0, None).run(1, 60, 0)


@pytest.mark.parametrize("loss", ["squared", "huber", "logistic"])
def test_judge_and_binding_agree_with_the_certificate(loss):
    A, y = problems.correlated(60, 30, 0.5, 5)
    y = 1.0 * (y > 0) if loss == "logistic" else y
    problem = Problem(A, y, np.array([0.1, 0.02]), loss, intercept=True)
    solutions = riata.solver(problem)(1e-9).solutions()
    for u, b, lam, judged in zip(*solutions, problem.lams, problem.objectives(solutions)):
        objective, kkt = measure(regression(A, y, loss=loss), u, b, lam)
        assert judged == approx(objective, rel=1e-12) and kkt < 1e-8


@pytest.mark.parametrize("operator", [MotionBlur(20), Convolution(20, np.array([0.2, 0.6, 0.2]))])
def test_riata_and_the_peers_are_given_the_same_operator(operator):
    problem = Problem(operator, problems.deblurring(20)[1].ravel(), np.array([1e-4]))
    solutions = riata.solver(problem)(1e-9).solutions()
    job = regression(problem.explicit(), problem.y, intercept=False)
    objective, kkt = measure(job, solutions[0][0], 0, 1e-4)
    assert problem.objectives(solutions) == approx([objective], rel=1e-12) and kkt < 1e-8
