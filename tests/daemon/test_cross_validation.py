"""The rule cv, against folds that are cut out and solved as jobs of their own."""

import json

import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx

from certificate import certify, coefficients, loss, measure
from harness import inverse, regression
from problems import blur_matrix

LOSSES = ["squared", "l1_l2", "huber", "logistic", "poisson"]
TALL = 1500  # rows; enough for least squares to be solved from its cross products


def sample(rows, cols=14, name="squared"):
    random = np.random.RandomState(rows + cols)
    X = random.randn(rows, cols) * (random.rand(rows, cols) < 0.7)
    p = X[:, :4] @ [0.8, -0.6, 0.5, 0.3]
    draws = {
        "logistic": 1.0 * (p > random.logistic(size=rows)),
        "poisson": random.poisson(np.exp(p)),
    }
    return X * np.geomspace(0.1, 10, cols), draws.get(name, 5 + p + random.randn(rows)), random


def cv(job, **select):
    return {**job, "select": {"rule": "cv", "count": 6, "min_ratio": 0.01, **select}}


def scores(result, name="cv_mean"):
    return [point[name] for point in result["path"]]


def fold_events(riata, job):
    body = riata.post("/v1/solve", job, {"Accept": "application/x-ndjson"}).body
    events = [json.loads(line) for line in body.splitlines()]
    return [event for event in events if event["event"] == "fold"], events[-1]["result"]


def fold_losses(riata, job, grid, held):
    problem = job["problem"]
    by_row = {"X", "y", "sample_weights", "offset"}
    rest = {name: value[~held] if name in by_row else value for name, value in problem.items()}
    path = riata.solve({**job, "problem": rest, "select": {"rule": "path", "w": grid}})["path"]
    X, offset = problem["X"], problem.get("offset", 0)
    weights = problem.get("sample_weights", np.ones(len(held)))
    fits = [X @ coefficients(p, X.shape[1]) + p["intercept"] + offset for p in path]
    return [
        np.average(loss(problem, fit[held], problem["y"][held])[0], weights=weights[held])
        for fit in fits
    ]


def check(riata, job, labels, scored=None):
    """Asserts the scores over the `scored` labels, and every point's certificate."""
    result = riata.solve(cv(job, folds=labels))
    grid = scores(result, "w")
    losses = np.array([fold_losses(riata, job, grid, labels == k) for k in scored or set(labels)])
    assert scores(result) == approx(losses.mean(0), rel=1e-6, abs=0)
    errors = losses.std(0, ddof=1) / np.sqrt(len(losses))
    assert scores(result, "cv_se") == approx(errors, rel=1e-4, abs=0)
    assert result["selected"] == np.argmin(scores(result))
    assert result["cv_mean"] == min(scores(result))
    for point in result["path"]:
        u = coefficients(point, len(result["u"]))
        objective, kkt = measure(job, u, point["intercept"], point["w"])
        assert kkt <= 1e-7 and point["objective"] == approx(objective, rel=1e-9, abs=0)
    certify(job, result)
    return result


@pytest.mark.parametrize("store", [np.asarray, sp.csr_matrix])
@pytest.mark.parametrize("name", LOSSES)
def test_every_option_holds_inside_the_folds(riata, name, store):
    X, y, random = sample(TALL if name == "squared" else 150, name=name)
    penalty = {
        "ridge": 0.01,
        "factors": [0, 2] + [1] * 12,
        "lower": [None] * 4 + [0] * 10,
        "upper": [None, None, 1] + [None] * 11,
    }
    rows = {"sample_weights": random.randint(0, 4, len(y)), "offset": random.rand(len(y))}
    job = regression(store(X), y, penalty, loss=name, standardize=True, **rows)
    check(riata, job, random.choice([-1, 2.5, 7], len(y)))


def rare_level(X, y, labels):
    X[:, 5] = (labels == 1) * (X[:, 5] > 0)
    y += 3 * X[:, 5]


def outlier_in_a_column(X, y, labels):
    X[4, 0] = 1e9


def outlier_in_the_response(X, y, labels):
    y[4] = 1e9


def huge_means(X, y, labels):
    X += 1e6
    y += 1e6


def constant_column(X, y, labels):
    X[:, 2] = 0.1


def tiny_units(X, y, labels):
    X *= 1e-60
    y *= 1e-60


@pytest.mark.parametrize(
    "spoil",
    [
        rare_level,
        outlier_in_a_column,
        outlier_in_the_response,
        huge_means,
        constant_column,
        tiny_units,
    ],
)
def test_tall_data_loses_no_digits_to_its_cross_products(riata, spoil):
    X, y, _ = sample(TALL)
    labels = np.arange(TALL) % 3
    spoil(X, y, labels)
    check(riata, regression(X, y, standardize=True), labels)


@pytest.mark.parametrize("standardize", [False, True])
def test_tall_data_without_an_intercept(riata, standardize):
    X, y, _ = sample(TALL)
    job = regression(X + 0.2, y, intercept=False, standardize=standardize)
    check(riata, job, np.arange(TALL) % 3)


def test_a_tall_path_down_to_an_exact_fit_stays_true(riata):
    X, _, _ = sample(TALL)
    job = regression(X, X @ np.arange(14.0), standardize=True)
    result = riata.solve({**job, "select": {"rule": "path", "count": 20, "min_ratio": 1e-6}})
    for point in result["path"]:
        u = coefficients(point, 14)
        residual = np.linalg.norm(X @ u + point["intercept"] - job["problem"]["y"])
        assert point["statistics"]["residual_norm"] == approx(residual, rel=1e-8)
        assert measure(job, u, point["intercept"], point["w"])[1] <= 1e-7


def test_wide_data(riata):
    X, y, _ = sample(60, 4500)
    check(riata, regression(X, y, standardize=True), np.arange(60) % 2)


def test_folds_of_nearly_square_data_share_their_cross_products(riata):
    X, y, _ = sample(190, 150)
    check(riata, regression(X, y, standardize=True), np.arange(190) % 6)


def test_leaving_one_out_of_least_squares_gives_allens_press(riata):
    X, y, _ = sample(800, 40)
    A = np.c_[X, np.ones(800)]
    hat = A @ np.linalg.pinv(A)
    press = np.mean(((y - hat @ y) / (1 - np.diag(hat))) ** 2) / 2
    job = {**regression(X, y), "select": {"rule": "cv", "folds": 800, "w": [0]}}
    assert riata.solve(job)["cv_mean"] == approx(press, rel=1e-8)


@pytest.mark.parametrize("as_operator", [False, True])
def test_an_inverse_problem_holds_out_pixels_at_the_same_w_a_row(riata, as_operator):
    random = np.random.RandomState(0)
    K = blur_matrix(6, 20, 0.1).tocsr()
    f = K @ (random.rand(120) < 0.1) + 0.02 * random.randn(120)
    labels, grid = random.randint(0, 4, 120), np.array([0.1, 0.03, 0.01])
    blur = {"operator": "motion_blur", "length": 0.1}
    job = inverse(blur, f.reshape(6, 20)) if as_operator else inverse(K, f)
    job["penalty"] = {"ridge": 0.012}
    result = riata.solve({**job, "select": {"rule": "cv", "w": grid, "folds": labels}})
    mean = regression(K, f, {"ridge": 0.012 / 120}, intercept=False)
    losses = [fold_losses(riata, mean, grid / 120, labels == k) for k in range(4)]
    assert scores(result) == approx(np.mean(losses, 0), rel=1e-5)


def test_a_method_of_the_paper_gets_the_same_scores(riata):
    job = cv(regression(*sample(80)[:2], standardize=True))
    theirs = riata.solve({**job, "method": "modbssn", "options": {"gamma": 10}})
    assert theirs["status"] == "converged" and scores(theirs) == approx(scores(riata.solve(job)))


def test_one_standard_error_takes_the_largest_w_in_any_order(riata):
    job = regression(*sample(80)[:2], standardize=True)
    grid = np.geomspace(1, 0.001, 20)
    falling, rising, least = (
        riata.solve({**job, "select": {"rule": "cv", "w": w, "choose": choose}})["w"]
        for w, choose in [(grid, "1se"), (grid[::-1], "1se"), (grid, "min")]
    )
    assert falling == rising > least


def test_the_seed_alone_decides_the_folds(riata):
    job = regression(*sample(80)[:2])
    default, zero, one = (scores(riata.solve(cv(job, **s))) for s in [{}, {"seed": 0}, {"seed": 1}])
    assert default == zero != one


@pytest.mark.parametrize("seed", range(3))
def test_each_fold_gets_its_share_of_a_class(riata, seed):
    X, _, random = sample(100)
    job = regression(X, 1 * (random.permutation(100) < 10), loss="logistic")
    folds, _ = fold_events(riata, {**job, "select": {"rule": "cv", "w": [100], "seed": seed}})
    entropy = -0.1 * np.log(0.1) - 0.9 * np.log(0.9)
    assert [fold["losses"][0] for fold in folds] == approx([entropy] * 5)


@pytest.mark.parametrize("seed", range(3))
def test_each_fold_gets_its_share_of_each_count(riata, seed):
    X, _, random = sample(100)
    y = random.permutation(100) // 5
    job = regression(X, y, loss="poisson")
    folds, _ = fold_events(riata, {**job, "select": {"rule": "cv", "w": [1e4], "seed": seed}})
    assert [fold["losses"][0] for fold in folds] == approx([9.5 - 9.5 * np.log(9.5)] * 5)


def test_the_folds_come_as_events_that_make_up_the_scores(riata):
    folds, result = fold_events(riata, cv(regression(*sample(80)[:2]), folds=7))
    assert [(fold["fold"], fold["folds"]) for fold in folds] == [(k, 7) for k in range(7)]
    assert np.mean([fold["losses"] for fold in folds], 0) == approx(scores(result))


def test_a_fold_without_weight_is_left_out(riata):
    X, y, _ = sample(80)
    labels = np.arange(80) % 4
    job = regression(X, y, standardize=True, sample_weights=1 * (labels > 0))
    warnings = check(riata, job, labels, [1, 2, 3])["warnings"]
    assert "the scores leave out 1 of the 4 folds: none of their rows has weight" in warnings


@pytest.mark.parametrize("name", ["logistic", "poisson"])
def test_a_fold_that_takes_a_whole_class_is_left_out(riata, name):
    X, y, _ = sample(120, name="logistic")
    labels = np.where(y > 0, 0, np.arange(120) % 3)
    job = regression(X, y, loss=name, standardize=True)
    assert "leave out 1 of the 3 folds: without" in check(riata, job, labels, [1, 2])["warnings"][0]


def separated_but_for(rows):
    """Column 0, which is unpenalised, separates the classes of all other rows."""
    X, _, _ = sample(90)
    X[:, 0] = np.linspace(-1, 1, 90)
    y = 1 * (X[:, 0] > 0)
    y[rows] = 1 - y[rows]
    return regression(X, y, {"factors": [0] + [1] * 13}, loss="logistic", standardize=True)


def test_a_fold_without_a_minimiser_is_left_out(riata):
    result = check(riata, separated_but_for([0, 87]), np.arange(90) % 3, [1, 2])
    assert "leave out 1 of the 3 folds" in result["warnings"][0]
    assert "no best fit" in result["warnings"][0]


def test_nothing_is_chosen_from_a_single_fold(riata):
    result = riata.solve(cv(separated_but_for([0, 88]), folds=np.arange(90) % 2))
    assert result["status"] == "target_not_reached" and scores(result) == [None] * 6


def test_an_unbounded_problem_is_called_so(riata):
    assert riata.solve(cv(separated_but_for([])))["status"] == "unbounded"


def test_a_w_at_which_a_fold_is_unbounded_is_never_chosen(riata):
    job = {**separated_but_for([0, 87]), "penalty": {}}
    select = {"rule": "cv", "w": [0.1, 0], "folds": np.arange(90) % 3}
    result = riata.solve({**job, "select": select})
    assert (result["status"], result["selected"], scores(result)[1]) == ("converged", 0, None)


def test_folds_that_do_not_converge_are_named(riata):
    job = cv(regression(*sample(80, name="poisson")[:2], loss="poisson"))
    warnings = riata.solve({**job, "limits": {"iterations": 0}})["warnings"]
    assert any("5 of the 5 folds did not converge" in warning for warning in warnings)


def endless():
    job = regression(*sample(20000, 8, "logistic")[:2], loss="logistic")
    return cv(job, folds=20000, count=20)


def test_a_cancel_chooses_by_the_folds_that_are_done(riata):
    job = endless()
    url = riata.submit(job)
    next(line for line in riata.open("GET", url + "/events") if b'"event":"fold"' in line)
    riata.post(url + "/cancel")
    result = riata.result(url)
    assert result["status"] == "cancelled" and result["selected"] == np.argmin(scores(result))
    assert any("of the 20000 folds: the job was stopped" in text for text in result["warnings"])
    assert measure(job, result["u"], result["intercept"], result["w"])[1] <= 1e-7


def test_the_time_limit_covers_the_folds(riata):
    assert riata.solve({**endless(), "limits": {"seconds": 0.2}})["status"] == "time_limit"


@pytest.mark.parametrize(
    "select, problem, pointer, words",
    [
        ({"folds": 1}, {}, "/select/folds", "at least 2 folds"),
        ({"folds": 2.5}, {}, "/select/folds", "whole number"),
        ({"folds": 4}, {"sample_weights": [1, 1, 1, 0, 0, 0]}, "/select/folds", "3 rows with"),
        ({"folds": [1, 2]}, {}, "/select/folds", "row of X"),
        ({"folds": [3] * 6}, {}, "/select/folds", "one label"),
        ({"folds": [0, 1] * 3}, {"loss": "logistic"}, "/select/folds", "one class"),
        ({"folds": [0, 1] * 3, "seed": 1}, {}, "/select/seed", "labels"),
        ({"choose": "2se"}, {}, "/select/choose", "1se"),
        ({"rule": "aic", "folds": 3}, {}, "/select/folds", "cv"),
    ],
)
def test_bad_folds_are_refused_before_the_job_is_queued(riata, select, problem, pointer, words):
    job = cv(regression(np.eye(6), [0, 1] * 3, **problem), **select)
    error = riata.post("/v1/jobs", job).problem(422)
    assert error["pointer"] == pointer and words in error["detail"]
