"""riata's own entry."""

from collections.abc import Callable
from typing import Any

import libriata
from racing.entry import Forked
from racing.problem import Problem

DEFAULT_KKT = 1e-8


def solver(problem: Problem, **settings: Any) -> Callable[[float], libriata.Result]:
    """Returns the function from a kkt tolerance to riata's result."""
    matrix = problem.A.for_riata() if problem.is_operator else libriata.Matrix.of(problem.A)
    grid = problem.lams * (problem.rows if problem.is_operator else 1)  # a summed loss, or a mean
    members = {
        "type": libriata.INVERSE if problem.is_operator else libriata.REGRESSION,
        "loss": libriata.LOSSES.index(problem.loss),
        "target": problem.y,
        "intercept": problem.intercept,
    }
    if len(grid) > 1:
        settings |= {"rule": libriata.RULE_PATH, "grid": grid, "count": len(grid)}
    else:
        members["w"] = grid[0]
    return lambda kkt: libriata.solve(matrix, members, {**settings, "kkt": kkt})


def entry(problem: Problem, threads: int = 1) -> Forked:
    return Forked(problem, "auto", solver(problem, threads=threads), libriata.Result.solutions)
