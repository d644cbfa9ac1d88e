"""Seeded random jobs that mix every option with the data that trips solvers up."""

import numpy as np
import scipy.optimize as opt
import scipy.sparse as sp
from scipy.special import expit

import problems
from certificate import measure
from harness import regression


def _design(rng, largest):
    rows, cols = np.exp(rng.uniform([1.1, 0], np.log(largest), 2)).astype(int)
    X = problems.correlated(rows, cols, rng.choice([0, 0.5, 0.95, 0.9999]), 1, rng.randint(10**6))[
        0
    ]
    kind = rng.choice(["normal", "sparse", "indicators", "skewed"])
    if kind == "sparse":
        X *= rng.rand(rows, cols) < rng.choice([0.03, 0.3])
    elif kind == "indicators":
        X = 1.0 * (rng.choice([0, 1.5]) < X)
    elif kind == "skewed":
        X = np.exp(1.5 * X)
    for k in rng.choice(cols, rng.binomial(cols, rng.choice([0, 0.2]))):
        one, other = X[:, rng.choice(cols, 2)].T
        X[:, k] = [one, -one, one + other, np.zeros(rows), np.full(rows, 0.1)][rng.randint(5)]
    return X


def _response(rng, X, loss):
    rows, cols = X.shape
    signal = X @ (rng.randn(cols) * (rng.rand(cols) < rng.choice([0.1, 1])))
    signal = (signal - signal.mean()) / (signal.std() + 1e-9)
    if loss == "logistic":
        return np.r_[0, 1, rng.rand(rows - 2) < expit(rng.choice([1, 20]) * signal[2:])]
    if loss == "poisson":
        return np.r_[1, 0, rng.poisson(rng.choice([0.3, 30]) * np.exp(signal[2:].clip(-3, 3)))]
    noise = rng.choice([1e-3, 1]) * rng.standard_t(2, rows)
    return (signal + noise + rng.choice([0, 100])) * 10.0 ** rng.choice([-6, 0, 0, 2])


def _penalty(rng, cols):
    penalty = {"w_ratio": rng.choice([0, 1e-4, 1e-2, 0.1, 0.7])}
    if rng.rand() < 0.3:
        penalty["factors"] = rng.exponential(size=cols) * (rng.rand(cols) > 1.5 / cols)
    if rng.rand() < 0.2:
        penalty["ridge"] = rng.choice([1e-4, 1])
    if rng.rand() < 0.3:
        penalty["lower"] = list(rng.choice([None, 0, -0.05], cols))
        penalty["upper"] = list(rng.choice([None, None, 0, 0.3], cols))
    return penalty


def job(seed, largest=200):
    rng = np.random.RandomState(seed)
    X = _design(rng, largest)
    rows, cols = X.shape
    problem = {"loss": rng.choice(["squared", "l1_l2", "huber", "logistic", "poisson"])}
    y = _response(rng, X, problem["loss"])
    problem |= {"intercept": rng.rand() < 0.7, "standardize": rng.rand() < 0.3}
    if rng.rand() < 0.3:
        problem["sample_weights"] = np.r_[1, 2, rng.randint(0, 4, rows - 2)]
    if rng.rand() < 0.2:
        problem["offset"] = rng.rand(rows) * min(1, np.abs(y).max())
    if rng.rand() < 0.3:
        X = X * 10.0 ** rng.uniform(-3, 3, cols)
    is_sparse = rng.rand() < 0.4 and X.std(axis=0).min() > 1e-9  # the oracle's variance cancels
    made = regression(sp.csc_matrix(X) if is_sparse else X, y, _penalty(rng, cols), **problem)
    if made["penalty"]["w_ratio"] == 0:  # a perfect fit leaves only rounding errors to certify
        made["tolerances"] = {"kkt": 1e-6}
    return made | {"start": rng.randn(cols)} if rng.rand() < 0.2 else made


def has_no_minimiser(job, w):
    """By linear programming: whether unpenalised columns can lower some rows' loss for ever."""
    problem, penalty = job["problem"], job["penalty"]
    if problem["loss"] not in ("logistic", "poisson"):
        return False
    used = problem.get("sample_weights", np.ones(len(problem["y"]))) > 0
    X, y = sp.csr_matrix(problem["X"]).toarray()[used], problem["y"][used]
    counts = X.std(axis=0) > 1e-13 * np.abs(X).max(axis=0) if problem["standardize"] else True
    free = np.broadcast_to(
        (w * penalty.get("factors", 1) + penalty.get("ridge", 0)) * counts == 0, X.shape[1]
    )
    sides = [penalty.get(side, [None] * len(free)) for side in ("lower", "upper")]
    bounds = [
        [None if is_free and bound is None else 0 for bound in pair]
        for is_free, *pair in zip(free, *sides)
    ]
    A = np.c_[X / (np.linalg.norm(X, axis=0) + 1e-300), np.full(len(y), 1.0 * problem["intercept"])]
    escape = np.where(y > 0, problem["loss"] == "logistic", -1)
    B, fixed = (escape[:, None] * A)[escape != 0], A[escape == 0]
    most = opt.linprog(
        -B.sum(axis=0),
        np.r_[B, -B],
        np.r_[np.ones(len(B)), np.zeros(len(B))],
        fixed,
        np.zeros(len(fixed)),
        [*bounds, [None, None]],
    )
    return -most.fun > 0.5


def judge(job, result):
    """Asserts that the status is the true one, and that a converged result is optimal."""
    if has_no_minimiser(job, 1 if result["w"] is None else result["w"]):
        assert result["status"] == "unbounded"
        return
    assert result["status"] == "converged", result["status"]
    objective, kkt = measure(job, result["u"], result["intercept"], result["w"])
    assert kkt <= 2 * job.get("tolerances", {"kkt": 1e-8})["kkt"], kkt
    assert np.isclose(result["objective"], objective, rtol=1e-9, atol=1e-15), objective
