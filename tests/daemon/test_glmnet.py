"""Real data, against the values that glmnet/record.R took from glmnet 4.1.6. Its parameters are
translated as docs/models.md says."""

import csv
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx
from scipy.special import xlogy

from certificate import coefficients
from harness import regression, table

RECORDS = Path(__file__).parent / "glmnet"
FOLDS = 5
LIMITS = {"squared": 3, "logistic": 0.05, "poisson": 0.02}


def load(loss):
    """Returns X, y, the offset and the weights."""
    if loss == "poisson":
        cells = np.loadtxt(RECORDS / "ships.csv", delimiter=",", skiprows=1)
        X, y = cells[:, :-1], cells[:, -1]
    else:
        X, y = table("diabetes" if loss == "squared" else "breast_cancer")
    row = np.arange(len(y) // FOLDS * FOLDS)
    X, y, weights = X[row], y[row], 1 + row // FOLDS % 3
    if loss == "poisson":
        return X[:, :-1], y, np.log(X[:, -1]), weights
    return X, y, y.std(ddof=1) * (row % 7 - 3) / 10, weights


def recorded(loss, variant):
    """Returns lambda, cvm, cvsd, and one row of the intercept and the coefficients for each."""
    with open(RECORDS / f"{loss}.csv") as file:
        rows = np.array([row[1:] for row in csv.reader(file) if row[0] == variant], float)
    return *rows.T[:3], rows[:, 3:]


def pose(loss, variant, store):
    X, y, offset, weights = load(loss)
    count, limit = X.shape[1], LIMITS[loss]
    problem = {"loss": loss, "standardize": variant != "raw", "intercept": variant != "origin"}
    penalty = {}
    if variant in ("rows", "all"):
        problem |= {"sample_weights": weights, "offset": offset}
    if variant in ("bounds", "all"):
        penalty |= {"lower": -limit, "upper": [None, limit] * (count // 2)}
    if variant == "all":
        factors = np.array([0, 2] + [1, 0.5] * (count // 2 - 1))
        penalty["factors"] = factors / factors.mean()
    return regression(store(X), y, penalty, **problem)


def assert_same_fit(point, theirs, X):
    """Each column's part in the predictions agrees to a millionth of the largest."""
    ours = np.r_[point["intercept"], coefficients(point, X.shape[1])]
    sizes = np.r_[1, np.sqrt(np.mean(X**2, 0))]
    assert np.array_equal(ours != 0, theirs != 0)
    assert ours * sizes == approx(theirs * sizes, abs=1e-6 * np.abs(theirs * sizes).max())


@pytest.mark.parametrize("store", [np.asarray, sp.csc_matrix])
@pytest.mark.parametrize("variant", ["plain", "rows", "bounds", "all", "raw", "origin"])
@pytest.mark.parametrize("loss", LIMITS)
def test_coefficients_and_the_curve_of_cv_are_glmnets(riata, loss, variant, store):
    X, y, *_ = load(loss)
    grid, deviance, error, fits = recorded(loss, variant)
    job = pose(loss, variant, store)
    select = {"rule": "cv", "w": grid, "folds": np.arange(len(y)) % FOLDS}
    path = riata.solve({**job, "select": select})["path"]
    for point, theirs in zip(path, fits, strict=True):
        assert_same_fit(point, theirs, X)
    # A deviance is twice the loss above its least value. glmnet scores a probability as if it
    # were at least 1e-5 from 0 and 1.
    least = y - xlogy(y, y) if loss == "poisson" else 0 * y
    floor = np.average(least, weights=job["problem"].get("sample_weights"))
    near = {"rel": 1e-6, "abs": 2e-5 if loss == "logistic" else 0}
    assert [2 * (point["cv_mean"] - floor) for point in path] == approx(deviance, **near)
    if loss != "poisson":
        assert [2 * point["cv_se"] for point in path] == approx(error, **near)


@pytest.mark.parametrize("loss", LIMITS)
def test_the_elastic_net_is_glmnets(riata, loss):
    alpha = 0.4
    X, y, _, weights = load(loss)
    unit = np.sqrt(np.cov(y, aweights=weights, bias=True)) if loss == "squared" else 1
    grid, _, _, fits = recorded(loss, "net")
    for strength, theirs in zip(grid, fits, strict=True):
        penalty = {"ridge": strength * (1 - alpha) / unit}
        job = regression(X, y, penalty, loss=loss, standardize=True, sample_weights=weights)
        result = riata.solve({**job, "select": {"rule": "path", "w": [strength * alpha]}})
        assert_same_fit(result["path"][0], theirs, X)
