"""Seeded mixtures of every loss, option, rule and method, each judged from the data alone.

$RIATA_MIXTURES sets how many there are.
"""

import os

import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx
from scipy.special import expit

from certificate import certify, coefficients, loss, measure
from harness import regression

LOSSES = ["squared", "l1_l2", "huber", "logistic", "poisson"]
RULES = ["cv", "aic", "bic", "cv"]
SHAPES = [(90, 8), (1300, 18), (60, 90)]  # least squares on the second uses its cross products
BY_ROW = {"X", "y", "sample_weights", "offset"}


def draw_problem(random, name, rows, cols):
    X = random.randn(rows, cols) * (random.rand(rows, cols) < 0.7)
    X[:, 3] += 2
    offset = random.rand(rows) if random.rand() < 0.5 else None
    p = X[:, :4] @ [0.7, -0.6, 0.5, 0.2] + (0 if offset is None else offset)
    y = 1 + p + random.standard_t(4, rows)
    if name in ("logistic", "poisson"):
        y = 1 * (random.rand(rows) < expit(p)) if name == "logistic" else random.poisson(np.exp(p))
    standardize = random.rand() < 0.5
    X *= 2.0 ** (random.uniform(-1, 1, cols) * (10 if standardize else 1))
    if random.rand() < 0.3:
        X[:, -1] = 0
    weights = random.randint(0, 5, rows) * random.rand(rows) if random.rand() < 0.5 else None
    options = {"standardize": standardize, "intercept": random.rand() < 0.7}
    return X, y, {"loss": name, "sample_weights": weights, "offset": offset, **options}


def draw_penalty(random, X):
    cols = X.shape[1]
    reach = 0.3 / np.maximum(X.std(0), 1e-9)  # about half of a true coefficient
    options = {
        "ridge": 10 ** random.uniform(-3, 0),
        "factors": random.uniform(0.5, 2, cols) * (np.arange(cols) != random.randint(8)),
        "lower": np.choose(random.randint(0, 3, cols), [None, 0 * reach, -reach]),
        "upper": np.choose(random.randint(0, 3, cols), [None, None, reach]),
    }
    return {name: value for name, value in options.items() if random.rand() < 0.5}


def draw_job(seed):
    """Sixty seeds in a row give each loss, rule and shape with each other."""
    random = np.random.RandomState(seed)
    rows, cols = SHAPES[seed % 3]
    X, y, options = draw_problem(random, LOSSES[seed % 5], rows, cols)
    penalty = draw_penalty(random, X)
    store = sp.csc_matrix if random.rand() < 0.5 else np.asarray
    job = regression(store(X), y, penalty, **{k: v for k, v in options.items() if v is not None})
    job["select"] = {"rule": RULES[seed % 4], "count": 4, "min_ratio": 0.03 if rows > cols else 0.3}
    if job["select"]["rule"] == "cv":
        job["select"]["folds"] = random.permutation(rows) % 3
    bounded = "lower" in penalty or "upper" in penalty
    others = ["sparsa", "fista"] if bounded else ["modbssn", "hybrid"]
    method = random.choice(["auto", "auto", "auto", *others])
    return {**job, "method": str(method), "refit": random.rand() < 0.5}


def mean_loss(problem, point):
    X = problem["X"]
    p = X @ coefficients(point, X.shape[1]) + point["intercept"] + problem.get("offset", 0)
    return np.average(loss(problem, p, problem["y"])[0], weights=problem.get("sample_weights"))


def solve_path(riata, job):
    result = riata.solve(job)
    certify(job, result)
    for point in result["path"]:
        u = coefficients(point, len(result["u"]))
        objective, kkt = measure(job, u, point["intercept"], point["w"])
        assert kkt <= 1e-7 and point["objective"] == approx(objective, rel=1e-9)
    return result


def cv_scores(riata, job, grid):
    losses = []
    for label in range(3):
        held = job["select"]["folds"] == label
        kept, left = (
            {name: part[rows] if name in BY_ROW else part for name, part in job["problem"].items()}
            for rows in (~held, held)
        )
        fold = {"problem": kept, "penalty": job["penalty"], "select": {"rule": "path", "w": grid}}
        losses.append([mean_loss(left, point) for point in solve_path(riata, fold)["path"]])
    return np.mean(losses, 0)


def criterion(job, point):
    problem = job["problem"]
    weights = problem.get("sample_weights", np.ones(len(problem["y"])))
    m, g = np.count_nonzero(weights), mean_loss(problem, point)
    fit = m * np.log(2 * g * weights.sum() / m) if problem["loss"] == "squared" else 2 * m * g
    price = 2 if job["select"]["rule"] == "aic" else np.log(m)
    return fit + price * (point["nonzeros"] + problem["intercept"])


def check_refit(job, result):
    refit, support = result["refit"], np.flatnonzero(result["u"])
    if refit["status"] == "unbounded":
        assert job["problem"]["loss"] in ("logistic", "poisson") and len(job["problem"]["y"]) < 100
        return
    problem = {**job["problem"], "X": job["problem"]["X"][:, support]}
    bounds = {k: v[support] for k, v in job["penalty"].items() if k in ("lower", "upper")}
    u = np.array(refit["u"])
    assert refit["status"] == "converged" and not np.delete(u, support).any()
    plain = {"problem": problem, "penalty": bounds}
    assert measure(plain, u[support], refit["intercept"], 0)[1] <= 1e-7


def without_times(result):
    return {**result, "seconds": 0, "history": [{**row, "seconds": 0} for row in result["history"]]}


@pytest.mark.parametrize("seed", range(int(os.environ.get("RIATA_MIXTURES", "60"))))
def test_a_mixture_is_optimal_and_the_same_on_any_threads(riata, seed):
    job = draw_job(seed)
    result = solve_path(riata, {**job, "options": {"threads": 1}})
    path, rule = result["path"], job["select"]["rule"]
    scores = [point["cv_mean" if rule == "cv" else rule] for point in path]
    if rule == "cv":
        assert scores == approx(cv_scores(riata, job, [point["w"] for point in path]), rel=1e-6)
    else:
        assert scores == approx([criterion(job, point) for point in path])
    assert result["selected"] == np.argmin(scores)
    penalised = np.flatnonzero(job["penalty"].get("factors", np.ones(len(result["u"]))))
    assert not set(path[0]["indices"]) & set(penalised)
    if job["refit"]:
        check_refit(job, result)
    assert without_times(riata.solve({**job, "options": {"threads": 3}})) == without_times(result)
