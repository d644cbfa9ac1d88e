"""adelie. Its lmda is lam."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import adelie
import numpy as np

from libriata import Array
from racing.entry import Entry, Forked
from racing.peers.shared import UNLIMITED, approaches, suits_gram, without_intercept
from racing.problem import Problem

FAMILIES = {"squared": adelie.glm.gaussian, "logistic": adelie.glm.binomial}
OPTIONS = {"max_iters": UNLIMITED, "early_exit": False, "progress_bar": False}


def version() -> str:
    return adelie.__version__


def entries(problem: Problem) -> Iterator[Entry]:
    if problem.loss not in FAMILIES:
        return
    A = problem.A if problem.is_dense else adelie.matrix.sparse(problem.explicit())
    for points in approaches(problem):
        solve = partial(_naive, problem, A, problem.approach(points))
        yield Forked(problem, f"path of {points}", solve, lambda s: (_betas(s), s.intercepts))
    if not (problem.is_dense and suits_gram(problem)):
        return
    for points in approaches(problem):
        solve = partial(_covariance, problem, problem.approach(points))
        name = f"covariance, path of {points}"
        yield Forked(problem, name, solve, lambda state: without_intercept(_betas(state)))


def _naive(problem: Problem, A: Any, lams: Array, tolerance: float) -> Any:
    family = FAMILIES[problem.loss](problem.y)
    options = {**OPTIONS, "tol": tolerance, "irls_tol": tolerance, "intercept": problem.intercept}
    return adelie.grpnet(A, family, lmda_path=lams, **options)


def _covariance(problem: Problem, lams: Array, tolerance: float) -> Any:
    A, y, rows = problem.A, problem.y, problem.rows
    gram, options = np.asfortranarray((A.T @ A / rows).T), {**OPTIONS, "rdev_tol": 0}
    threshold = tolerance * (y @ y) / rows
    return adelie.gaussian_cov(gram, A.T @ y / rows, lmda_path=lams, tol=threshold, **options)


def _betas(state: Any) -> Array:
    return state.betas.toarray()
