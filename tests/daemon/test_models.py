"""What a statistician needs around the solver: weights, bounds, paths, selection, prediction."""

import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx
from scipy.special import expit

from certificate import certify, coefficients, loss, measure
from harness import inverse, regression, table
from problems import blur_matrix

X, Y = table("diabetes")
RANDOM = np.random.RandomState(0)
WEIGHTS, OFFSET = RANDOM.randint(0, 4, 442), RANDOM.rand(442)


@pytest.mark.parametrize("store", [np.asarray, sp.csr_matrix])
@pytest.mark.parametrize("name", ["squared", "l1_l2", "huber", "logistic", "poisson"])
def test_every_option_together(riata, name, store):
    penalty = {
        "w_ratio": 0.01,
        "ridge": 1e-3,
        "factors": [0, 2] + [1] * 8,
        "lower": [None] * 5 + [0] * 5,
        "upper": [None, None, 0.02] + [None] * 7,
    }
    job = regression(
        store(X),
        (Y > 140) * 1 if name == "logistic" else Y,
        penalty,
        loss=name,
        standardize=True,
        sample_weights=WEIGHTS,
        offset=OFFSET,
    )
    assert certify(job, riata.solve(job))[2] == 0.02


def test_bounds_of_zero_keep_a_column_out(riata):
    shut = [None, None, 0] + [None] * 7
    job = regression(X, Y, {"w_ratio": 0.1, "lower": shut, "upper": shut}, standardize=True)
    without = regression(np.delete(X, 2, 1), Y, {"w_ratio": 0.1}, standardize=True)
    assert riata.solve(job)["u"] == approx(np.insert(riata.solve(without)["u"], 2, 0))


def test_a_weight_counts_as_repeated_rows(riata):
    weighted = riata.solve(regression(X, Y, {"w": 1}, standardize=True, sample_weights=WEIGHTS))
    repeated = riata.solve(
        regression(X.repeat(WEIGHTS, 0), Y.repeat(WEIGHTS), {"w": 1}, standardize=True)
    )
    assert [*weighted["u"], weighted["w_max"]] == approx(
        [*repeated["u"], repeated["w_max"]], rel=1e-5
    )


def test_diabetes_variables_enter_in_the_published_order(riata):
    job = {**regression(X, Y, standardize=True), "select": {"rule": "path", "count": 1000}}
    result = riata.solve(job)
    path = result["path"]
    assert list(dict.fromkeys(k + 1 for point in path for k in point["indices"])) == [
        3,
        9,
        4,
        7,
        2,
        10,
        5,
        8,
        6,
        1,
    ]
    assert [point["w"] for point in path] == approx(result["w_max"] * np.logspace(0, -3, 1000))
    for point in path[::20]:
        assert measure(job, coefficients(point, 10), point["intercept"], point["w"])[1] <= 1e-7


@pytest.mark.parametrize("choose", ["min", "1se"])
def test_cross_validation_standardises_inside_each_fold(riata, choose):
    folds, grid = np.arange(442) % 4, np.logspace(1.5, -1, 12)
    job = {
        **regression(X, Y, standardize=True),
        "select": {"rule": "cv", "w": grid, "folds": folds, "choose": choose},
    }
    result = riata.solve(job)

    def score(fold, w):
        fit = riata.solve(
            regression(X[folds != fold], Y[folds != fold], {"w": w}, standardize=True)
        )
        return np.mean((X[folds == fold] @ fit["u"] + fit["intercept"] - Y[folds == fold]) ** 2) / 2

    scores = np.array([[score(fold, w) for fold in range(4)] for w in grid])
    mean, error = scores.mean(1), scores.std(1, ddof=1) / 2
    assert [p["cv_mean"] for p in result["path"]] == approx(mean)
    assert [p["cv_se"] for p in result["path"]] == approx(error, rel=1e-4)
    best = mean.argmin()
    assert result["selected"] == (
        best if choose == "min" else np.argmax(mean <= mean[best] + error[best])
    )
    certify(job, result)


@pytest.mark.parametrize("rule, price", [("bic", np.log(442)), ("aic", 2)])
def test_information_criteria(riata, rule, price):
    result = riata.solve({**regression(X, Y, standardize=True), "select": {"rule": rule}})
    scores = [
        442 * np.log(np.mean((X @ coefficients(p, 10) + p["intercept"] - Y) ** 2))
        + price * (p["nonzeros"] + 1)
        for p in result["path"]
    ]
    assert [p[rule] for p in result["path"]] == approx(scores) and result["selected"] == np.argmin(
        scores
    )


def test_refit(riata):
    result = riata.solve({**regression(X, Y, {"w": 5}, standardize=True), "refit": True})
    support = np.flatnonzero(result["u"])
    expected = np.linalg.lstsq(np.c_[X[:, support], np.ones(442)], Y, rcond=None)[0]
    assert [*np.array(result["refit"]["u"])[support], result["refit"]["intercept"]] == approx(
        expected
    )


def test_predict_and_start_from_a_job(riata):
    cells, malignant = table("breast_cancer")
    job = regression(cells, 2 * malignant - 1, {"w": 0.01}, loss="logistic", standardize=True)
    url = riata.submit(job)
    result = riata.result(url)
    predicted = riata.post(url + "/predict", {"X": cells[:50]}).json()["predictions"]
    assert predicted == approx(expit(cells[:50] @ certify(job, result) + result["intercept"]))
    riata.post(url + "/predict", {"X": cells[:5, :3]}).problem(422)
    assert riata.solve({**job, "start": {"job": url.rsplit("/", 1)[1]}})["iterations"] <= 2


@pytest.mark.parametrize(
    "job, pointer",
    [
        (regression(X, Y, {"w": 1}, sample_weights=np.zeros(442)), "/problem/sample_weights"),
        (regression(X, -Y, {"w": 1}, loss="poisson"), "/problem/y"),
        (regression(X, Y, {"w": 1, "lower": 1, "upper": -1}), "/penalty"),
        ({**regression(X, Y), "select": {"rule": "cv", "folds": 443}}, "/select/folds"),
    ],
)
def test_refusals(riata, job, pointer):
    assert riata.post("/v1/solve", job).problem(422)["pointer"].startswith(pointer)


@pytest.mark.parametrize("name", ["l1_l2", "huber", "logistic", "poisson"])
def test_the_criterion_of_another_loss_is_twice_its_sum(riata, name):
    y = (Y > 140) * 1 if name == "logistic" else Y
    job = regression(X, y, {"ridge": 0.01}, loss=name, sample_weights=WEIGHTS, offset=OFFSET)
    result = riata.solve({**job, "select": {"rule": "bic", "count": 10}})
    m = np.count_nonzero(WEIGHTS)
    for point in result["path"]:
        fit = X @ coefficients(point, 10) + point["intercept"] + OFFSET
        g = np.average(loss(job["problem"], fit, y)[0], weights=WEIGHTS)
        assert point["bic"] == approx(2 * m * g + np.log(m) * (point["nonzeros"] + 1))
    assert result["bic"] == min(point["bic"] for point in result["path"])


@pytest.mark.parametrize("rows, cols", [(2000, 30), (60, 4500)])
def test_a_point_chosen_midway_is_certified_from_the_data(riata, rows, cols):
    random = np.random.RandomState(1)
    A = random.randn(rows, cols).round(2)
    job = regression(A, 3 * A[:, 0] - 2 * A[:, 1] + random.randn(rows), intercept=False)
    result = riata.solve(
        {**job, "select": {"rule": "bic", "count": 30, "min_ratio": 0.08 if cols > rows else 1e-3}}
    )
    residual = A @ certify(job, result) - job["problem"]["y"]
    assert 0 < result["selected"] < 29
    assert result["bic"] == approx(
        rows * np.log(np.mean(residual**2)) + np.log(rows) * result["nonzeros"]
    )


@pytest.mark.parametrize("store", [np.asarray, sp.csr_matrix])
@pytest.mark.parametrize("name", ["squared", "l1_l2", "huber", "logistic", "poisson"])
def test_the_refit_drops_both_penalties_and_keeps_the_rest(riata, name, store):
    y = (Y > 140) * 1 if name == "logistic" else Y
    upper = np.array([None, None, 0.01] + [None] * 7)
    rows = {"loss": name, "sample_weights": WEIGHTS, "offset": OFFSET}
    job = regression(
        store(X), y, {"w_ratio": 0.3, "ridge": 0.1, "upper": upper}, standardize=True, **rows
    )
    result = riata.solve({**job, "refit": True})
    refit, support = result["refit"], np.flatnonzero(result["u"])
    assert 0 < len(support) < 10 and not np.delete(refit["u"], support).any()
    plain = regression(X[:, support], y, {"upper": upper[support]}, **rows)
    objective, kkt = measure(plain, np.array(refit["u"])[support], refit["intercept"], 0)
    assert (
        refit["status"] == "converged" and kkt <= 1e-7 and refit["objective"] == approx(objective)
    )


def test_the_refit_of_an_empty_support_is_the_mean(riata):
    refit = riata.solve({**regression(X, Y, {"w_ratio": 1}), "refit": True})["refit"]
    assert refit["u"] == [0] * 10 and refit["intercept"] == approx(Y.mean())


def test_the_refit_of_a_quadratic_solves_its_block(riata):
    problem = {"type": "quadratic", "Q": [[2, 1, 0], [1, 2, 0], [0, 0, 1]], "c": [5, 4, 0.5]}
    result = riata.solve({"problem": problem, "penalty": {"w": 1}, "refit": True})
    assert result["refit"]["u"] == approx([2, 1, 0])


def test_the_refit_of_a_blur_restores_the_heights_of_its_spikes(riata):
    image = np.zeros((4, 40))
    image[[0, 1, 3], [10, 20, 30]] = 1, 2, 3
    blurred = (blur_matrix(4, 40, 0.1) @ image.ravel()).reshape(4, 40)
    job = inverse({"operator": "motion_blur", "length": 0.1}, blurred, {"w_ratio": 0.1})
    result = riata.solve({**job, "refit": True})
    assert max(result["u"]) < 2.9 and result["refit"]["u"] == approx(image.ravel(), abs=1e-7)


def test_a_refit_that_separates_the_classes_does_not_exist(riata):
    job = regression(
        X, (X[:, 2] + X[:, 3] > 120) * 1, {"w_ratio": 0.05}, loss="logistic", standardize=True
    )
    result = riata.solve({**job, "refit": True})
    certify(job, result)
    assert result["refit"]["status"] == "unbounded" and "does not exist" in result["warnings"][0]


@pytest.mark.parametrize("A, y", [(np.c_[X, X[:, 2] + X[:, 3]], Y), (X[:6], Y[:6])])
def test_a_refit_on_dependent_columns_is_called_one_of_many(riata, A, y):
    job = regression(A, y, {"w_ratio": 0.001, "ridge": 1}, standardize=True)
    result = riata.solve({**job, "refit": True})
    ones = np.c_[A, np.ones(len(y))]
    fitted = A @ result["refit"]["u"] + result["refit"]["intercept"]
    assert fitted == approx(ones @ np.linalg.lstsq(ones, y, rcond=None)[0])
    assert any("one of many" in warning for warning in result["warnings"])
