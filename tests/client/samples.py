"""Jobs for the client's tests."""

import numpy as np

from harness import regression, table

# Orthogonal columns, so the solution is the soft threshold of X'y/4 = (2, 0.5).
SMALL = regression([[1, 1], [1, -1], [-1, 1], [-1, -1]], [12.5, 11.5, 8.5, 7.5], {"w": 1})
SMALL_U = [1, 0]
PATH = {**regression(*table("diabetes"), standardize=True), "select": {"rule": "path", "count": 20}}


def large(seed=0):
    """A job whose X is too large to go inline."""
    X = np.random.default_rng(seed).normal(size=(300, 40))
    return regression(X, X[:, 0] - 2 * X[:, 1], {"w": 0.1})
