"""Each warning arises where its cause is, and a sound job has none."""

import numpy as np
import pytest
import scipy.sparse as sp

from harness import regression, table

X, Y = table("diabetes")
NOISE = np.random.RandomState(0).randn(442, 60)


def fit(X, y, **problem):
    return regression(X, y, {"w_ratio": 0.05}, standardize=True, **problem)


def chosen(X, y, **select):
    return {**regression(X, y, standardize=True), "select": {"rule": "bic", **select}}


def with_loss(loss, job):
    return {**job, "problem": {**job["problem"], "loss": loss}}


def counted(folds):
    return with_loss("poisson", chosen(X, Y, rule="cv", choose="1se", folds=folds, count=10))


def cancelling():
    """The response is 1e5 times the difference of two unpenalised columns."""
    A = np.c_[NOISE[:, 0] + 1e-5 * NOISE[:, 1], NOISE[:, 0], NOISE[:, 2]]
    return regression(A, NOISE[:, 1], {"w_ratio": 0.5, "factors": [0, 0, 1]}, intercept=False)


@pytest.mark.parametrize(
    "job",
    [
        fit(X, Y),
        fit(X, Y, loss="poisson"),
        fit(X, Y / 7, loss="poisson", sample_weights=np.full(442, 7)),
        fit(X, Y, loss="poisson", offset=np.log(X[:, 0])),
        fit(X, Y, loss="huber", delta=50),
        fit(X, 1 * (Y > 140), loss="logistic"),
        fit(np.c_[X, -X[:, 1]], Y),  # as are the two indicators of a column with two levels
        fit(np.c_[X, X[:, 2] + 1e-3 * NOISE[:, 0]], Y),
        fit(sp.identity(442, format="csr"), Y // 100),  # many equal correlations
        chosen(X, Y),
        {**chosen(np.c_[X, NOISE], Y, rule="cv"), "refit": True},
    ],
)
def test_a_sound_job_has_no_warning(riata, job):
    assert riata.solve(job)["warnings"] == []


@pytest.mark.parametrize(
    "job, words",
    [
        (fit(np.c_[X, np.full(442, 3)], Y), "column 10 (from 0) is constant"),
        (fit(np.c_[0 * X, X], Y, intercept=False), "10 columns are 0 throughout"),
        (fit(np.c_[X, X[:, 2]], Y), "column 10 (from 0) duplicates column 2"),
        (fit(np.c_[X, 1.8 * X[:, 2] + 32], Y, loss="poisson"), "10 (from 0) duplicates column 2"),
        (fit(sp.csr_matrix(np.c_[X[:, 8], X]), Y), "column 9 (from 0) duplicates column 0"),
        (fit(np.c_[X, 5 - Y / 3], Y), "column 10 (from 0) reproduces the response"),
        (fit(np.c_[X, Y > 99], 1 * (Y > 99), loss="logistic"), "reproduces the response"),
        (fit(X, 1 * (Y > 320), loss="logistic"), f"only {np.sum(Y > 320)} of the 442 rows"),
        (fit(X, Y + 0.5, loss="poisson"), "holds 151.5"),
        (fit(X, 1 * (Y > 140)), "the logistic loss suits it"),
        (fit(X, np.sign(Y - 140.5)), "always -1 or 1; if it is a class, the logistic"),
        (fit(X, 1 + (Y > 140)), "always 1 or 2; if it is a class, coded as 0 and 1"),
        (fit(X, Y, loss="poisson", offset=1 + np.arange(442) % 3), "runs from 1 to 3"),
        (fit(X, Y, loss="poisson", offset=np.linspace(0.5, 30, 442)), "runs from 0.5 to 30"),
        (fit(X, Y / 1e4, loss="huber"), "far below delta"),
        (fit(X, Y / 1e4, loss="l1_l2"), "far below the root of rho"),
        (with_loss("huber", chosen(X, Y, count=5)), "take them to be about 1"),
        (fit(X, np.full(442, 2)), "the response is constant"),
        (cancelling(), "so w_max, and any w made from it, is an estimate"),
        (counted(np.arange(442) % 5), "the folds differ in their counts"),
        (chosen(X, Y, min_ratio=0.5), "the smallest w of the grid"),
        (chosen(X, Y, rule="cv", min_ratio=0.5), "the smallest w of the grid"),
        (chosen(np.c_[X, NOISE], Y, w=[2, 0.1, 0.01]), "the largest w of the grid"),
        (chosen(X, NOISE[:, 1]), "no penalised column improves the score"),
        (chosen(NOISE[:30], Y[:30], rule="aic"), "near to saturation"),
    ],
)
def test_a_warning_names_its_cause(riata, job, words):
    warnings = riata.solve(job)["warnings"]
    assert any(words in warning for warning in warnings), warnings


def test_one_row_is_told_to_give_w(riata):
    job = chosen(X[:1], Y[:1], rule="cv")
    assert "give w" in riata.post("/v1/solve", job).problem(422)["detail"]
