"""What several peers need."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse as sp

from libriata import Array
from racing.problem import Problem, Solutions

UNLIMITED = 10**9  # iterations: the tolerance or the clock ends a solve

# A peer with no free intercept gets a column of this constant. Its coefficient's penalty is
# then so slight that J moves by about (lam / CONSTANT)^2, well within the race's accuracy.
CONSTANT = 1e4


def approaches(problem: Problem) -> tuple[int, ...]:
    """The numbers of points to try on the way down to lam, for solvers built for paths."""
    if len(problem.lams) > 1:
        return (len(problem.lams),)
    return (1,) if problem.is_operator else (10, 1, 30)  # on the images a path is slower


def suits_gram(problem: Problem) -> bool:
    """Whether all of A'A is small enough to be worth trying."""
    return problem.loss == "squared" and problem.cols <= 5000


def with_constant(problem: Problem) -> tuple[Any, Callable[[Array], Solutions]]:
    """The design, with a constant column if the problem has an intercept, and the function that
    reads coefficients of that design, one row a lam."""
    A = problem.explicit()
    if not problem.intercept:
        return A, without_intercept
    column = np.full((problem.rows, 1), CONSTANT)
    A = np.asfortranarray(np.c_[A, column]) if problem.is_dense else sp.hstack([A, column], "csc")
    return A, lambda u: (u[:, :-1], CONSTANT * u[:, -1])


def without_intercept(u: Array) -> Solutions:
    return u, np.zeros(len(u))
