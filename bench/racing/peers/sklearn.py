"""scikit-learn. Its alpha is lam, and its C is 1 / (rows lam)."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import sklearn
from sklearn.linear_model import LogisticRegression, lars_path, lasso_path

import problems
from libriata import Array
from racing.entry import Entry, Forked
from racing.peers.shared import UNLIMITED, suits_gram, with_constant, without_intercept
from racing.problem import MotionBlur, Problem

sklearn.set_config(assume_finite=True, skip_parameter_validation=True)


def version() -> str:
    return sklearn.__version__


def entries(problem: Problem) -> Iterator[Entry]:
    if problem.loss == "squared":
        yield from _lasso_entries(problem)
    elif problem.loss == "logistic":
        yield from _logistic_entries(problem)


def _descend(A: Any, y: Array, lams: Array, tolerance: float, **options: Any) -> Array:
    options = {"precompute": False, "check_input": False, "copy_X": False, **options}
    return lasso_path(A, y, alphas=lams, tol=tolerance, max_iter=UNLIMITED, **options)[1].T


def _lasso_entries(problem: Problem) -> Iterator[Entry]:
    entry = partial(Forked, problem, read=without_intercept)
    if isinstance(problem.A, MotionBlur):
        yield entry("row by row, one Gram matrix", partial(_row_by_row, problem))
    if problem.is_dense:  # first, since one solve of it bounds the search of all the others
        yield entry("LARS", lambda _: _lars(problem), has_tolerance=False)
    A, y, lams = problem.explicit(), problem.y, problem.lams
    yield entry("cyclic", partial(_descend, A, y, lams))
    if problem.is_dense and suits_gram(problem):
        yield entry("Gram", lambda tol: _descend(A, y, lams, tol, precompute=A.T @ A, Xy=A.T @ y))
    if len(lams) == 1 and not problem.is_operator:
        yield entry("path of 10", partial(_descend, A, y, problem.approach(10)))
        yield entry("random", partial(_descend, A, y, lams, selection="random", random_state=0))


def _row_by_row(problem: Problem, tolerance: float) -> Array:
    """Each row of the image is a response of its own, as in Lasso's fit of several responses."""
    side = problem.A.side
    K = problems.box_blur(side).toarray(order="F")
    gram, lams = K.T @ K, problem.lams * side
    rows = problem.y.reshape(side, side)
    return np.hstack([_descend(K, f, lams, tolerance, precompute=gram, Xy=f @ K) for f in rows])


def _lars(problem: Problem) -> Array:
    """The exact path is linear between its knots."""
    knots, _, u = lars_path(
        problem.A,
        problem.y,
        Gram="auto",
        method="lasso",
        alpha_min=problem.lams[-1],
        max_iter=10 * problem.rows,
        return_path=len(problem.lams) > 1,
    )
    if u.ndim == 1:
        return u[None]
    places = np.interp(-problem.lams, -knots, np.arange(len(knots)))
    before = np.minimum(places.astype(int), len(knots) - 2)
    return (u[:, before] + (places - before) * (u[:, before + 1] - u[:, before])).T


def _logistic_entries(problem: Problem) -> Iterator[Entry]:
    def fit(A: Any, tolerance: float, **options: Any) -> Any:
        C = 1 / (problem.rows * problem.lams[0])
        model = LogisticRegression(C=C, l1_ratio=1, tol=tolerance, random_state=0, **options)
        return model.set_params(max_iter=UNLIMITED).fit(A, problem.y)

    def by_rows(A: Any) -> Any:
        return np.ascontiguousarray(A) if problem.is_dense else A.tocsr()

    extended, read = with_constant(problem)
    liblinear = partial(fit, by_rows(extended), solver="liblinear", fit_intercept=False)
    yield Forked(problem, "liblinear", liblinear, lambda model: read(model.coef_))
    saga = partial(fit, by_rows(problem.A), solver="saga", fit_intercept=problem.intercept)
    yield Forked(problem, "saga", saga, lambda model: (model.coef_, model.intercept_))
