"""skglm. Its alpha is lam, and its tolerance is on the gradient, so it is given in units of lam."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import skglm
from skglm import datafits, penalties, solvers

from libriata import Array
from racing.entry import Entry, Forked
from racing.peers.shared import UNLIMITED, suits_gram, without_intercept
from racing.problem import HUBER_DELTA, Problem, Solutions

DATAFITS = {
    "squared": datafits.Quadratic(),
    "huber": datafits.Huber(HUBER_DELTA),
    "logistic": datafits.Logistic(),
}


def version() -> str:
    return skglm.__version__


def entries(problem: Problem) -> Iterator[Entry]:
    A = problem.explicit()
    y = problem.signs if problem.loss == "logistic" else problem.y

    def read(u: Array) -> Solutions:
        return (u[:, :-1], u[:, -1]) if problem.intercept else without_intercept(u)

    def entry(name: str, kind: Any, **options: int) -> Entry:
        datafit = None if kind is solvers.GramCD else DATAFITS[problem.loss]
        options |= {"max_iter": UNLIMITED, "fit_intercept": problem.intercept}

        def solve(tolerance: float) -> Array:
            u, fit, path = np.zeros(problem.cols + problem.intercept), np.zeros(problem.rows), []
            for lam in problem.lams:  # skglm updates `fit` in place, which warms the next start
                solver = kind(tol=tolerance * lam, **options)
                u = solver.solve(A, y, datafit, penalties.L1(lam), u, fit, run_checks=False)[0]
                path.append(u.copy())
            return np.array(path)

        return Forked(problem, name, solve, read)

    if problem.loss == "logistic":
        yield entry("prox-Newton", solvers.ProxNewton)
    yield entry("Anderson", solvers.AndersonCD, p0=100)
    if not problem.is_operator:
        yield entry("Anderson, small first set", solvers.AndersonCD)
    if suits_gram(problem):
        yield entry("Gram, Anderson", solvers.GramCD, use_acc=True, greedy_cd=False)
        yield entry("Gram, greedy", solvers.GramCD)
