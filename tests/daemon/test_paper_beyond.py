"""The paper's methods beyond its experiments: any loss, awkward data, systems too large to factor,
and what they say when they cannot go on."""

import numpy as np
import pytest
import scipy.signal
import scipy.sparse as sp
from pytest import approx

import algorithm1
import problems
from certificate import certify
from harness import inverse, regression, table

NEWTON = ["modbssn", "hybrid", "bssn", "ssn"]
LOSSES = ["squared", "l1_l2", "huber", "logistic", "poisson"]


def with_gamma(job, method, gamma):
    return {**job, "method": method, "options": {"gamma": gamma}}


def response(loss, score):
    rng = np.random.RandomState(0)
    score = score / score.std()
    if loss == "logistic":
        return 1.0 * (score + rng.randn(len(score)) > 0)
    if loss == "poisson":
        return 1.0 * rng.poisson(np.exp(np.clip(score, -3, 3)))
    return 3 * score + rng.standard_t(2, len(score))


def awkward_designs():
    rng = np.random.RandomState(1)
    X = problems.correlated(80, 12, 0.5, 1)[0]
    return {
        "twins": np.c_[X, X[:, :3], -2 * X[:, 0], np.ones(80), np.zeros(80)],
        "wide": problems.correlated(30, 400, 0.9, 1)[0],
        "collinear": problems.correlated(80, 12, 0.9999, 1)[0],
        "low rank": X[:, :3] @ rng.randn(3, 20),
        "scales": X * 10 ** rng.uniform(-2, 2, 12) + 100,
        "sparse": sp.random(80, 60, 0.05, "csc", random_state=rng),
    }


@pytest.mark.parametrize("loss", LOSSES)
def test_all_methods_reach_the_same_objective(riata, loss):
    X, score = problems.correlated(120, 15, 0.6, 5)
    job = regression(X, response(loss, score), {"w": 0.02}, loss=loss)
    jobs = [{**job, "method": method} for method in ["auto", "sparsa", "fista", *NEWTON]]
    if loss != "huber":  # whose Hessian is not definite
        jobs += [with_gamma(job, method, 10) for method in ["modbssn", "hybrid"]]
    results = [riata.solve(each) for each in jobs]
    for result in results:
        certify(job, result)
        assert result["objective"] == approx(results[0]["objective"], rel=1e-11)


@pytest.mark.parametrize("design", awkward_designs())
@pytest.mark.parametrize("loss", LOSSES)
def test_without_gamma_every_loss_on_awkward_data(riata, loss, design):
    X = awkward_designs()[design]
    score = X[:, :3] @ np.ones(3)
    job = regression(X, response(loss, score - score.mean()), {"w_ratio": 0.01}, loss=loss)
    for method in ["modbssn", "hybrid"]:
        certify(job, riata.solve({**job, "method": method}))


@pytest.mark.parametrize("scale", [1e-100, 1e-9, 1e3, 1e100])
def test_without_gamma_the_scale_of_the_response_changes_nothing(riata, scale):
    X, y = table("diabetes")
    one, other = (
        riata.solve({**regression(X, y * s, {"w_ratio": 0.01}), "method": "modbssn"})
        for s in (1, scale)
    )
    assert other["status"] == "converged" and other["iterations"] == one["iterations"]
    assert np.array(other["u"]) / scale == approx(one["u"], rel=1e-6)


@pytest.mark.parametrize("method", ["modbssn", "hybrid"])
@pytest.mark.parametrize("loss", ["huber", "l1_l2", "poisson"])
def test_without_gamma_a_large_response_leaves_no_useful_curvature(riata, loss, method):
    X, y = table("diabetes")
    job = regression(X, 1e3 * y, {"w_ratio": 0.001}, loss=loss)
    certify(job, riata.solve({**job, "method": method}))


@pytest.mark.parametrize("method", NEWTON)
def test_without_gamma_a_singular_quadratic(riata, method):
    A, y = problems.correlated(10, 30, 0.5, 4)
    job = {"problem": {"type": "quadratic", "Q": A.T @ A, "c": A.T @ y}, "penalty": {"w": 0.1}}
    result = riata.solve({**job, "method": method})
    same = inverse(A, y, {"w": 0.1})
    assert result["status"] == "converged"
    assert result["u"] == approx(certify(same, riata.solve(same)), abs=1e-5)


def test_given_gamma_the_intercept_is_one_more_coordinate_and_always_active(riata):
    A, y, _ = problems.robust_regression(500, 12, seed=2)
    job = with_gamma(regression(A + 0.3, y, {"w": 0.02}), "modbssn", 10)
    result = riata.solve({**job, "tolerances": {"residual": 1e-7}})
    g = algorithm1.least_squares(np.c_[A + 0.3, np.ones(500)], y, 1 / 500)
    weights, start = np.r_[np.full(12, 0.02), 0], np.r_[np.zeros(12), y.mean()]
    u, history = algorithm1.run(g, 13, weights, 10, "bssn", start)
    assert [*result["u"], result["intercept"]] == approx(u)
    assert result["history"][0]["residual"] == approx(history[0]["residual"])
    assert result["history"][-1]["system_size"] == result["nonzeros"] + 1


def singular_jobs():
    X, y = table("diabetes")
    blur = {"operator": "motion_blur", "length": 0.1}
    return {
        "twins": regression(np.c_[X, X[:, 2]], y, {"w_ratio": 0.01}),
        "wide": regression(*problems.correlated(20, 600, 0.5, 5), {"w_ratio": 0.01}),
        "flat": regression(X, 1e3 * y + 0.5, {"w_ratio": 0.01}, loss="huber"),
        "blur": inverse(blur, np.ones((2, 128)), {"w": 1e-3}),
    }


@pytest.mark.parametrize("name", singular_jobs())
def test_a_singular_block_stalls_with_a_remedy_that_works(riata, name):
    job = singular_jobs()[name]
    result = riata.solve(with_gamma(job, "modbssn", 10))
    assert result["status"] == "stalled" and np.isfinite(result["u"]).all()
    assert "singular on the active set" in result["message"]
    assert "leave out gamma" in result["message"]
    certify(job, riata.solve({**job, "method": "modbssn"}))


def test_the_undamped_method_diverges_with_gamma_and_converges_without(riata):
    A, y, _ = problems.robust_regression(500, 20)
    job = regression(A, y, {"w": 0.02}, loss="l1_l2", intercept=False)
    result = riata.solve(with_gamma(job, "ssn", 10))
    assert result["status"] == "stalled" and "undamped steps led away" in result["message"]
    assert result["objective"] <= result["history"][0]["objective"]
    certify(job, riata.solve({**job, "method": "ssn"}))


@pytest.mark.parametrize("w_ratio", [0.001, 2])
def test_without_gamma_a_start_worse_than_zero_is_dropped(riata, w_ratio):
    X, y = problems.correlated(20, 40, 0.5, 4)
    job = {**regression(X, 1e-8 * y, {"w_ratio": w_ratio}), "method": "modbssn"}
    cold, far = riata.solve(job), riata.solve({**job, "start": np.full(40, 100.0)})
    assert [row["nonzeros"] for row in far["history"][:2]] == [40, 0]
    assert certify(job, far) == approx(cold["u"], rel=1e-5)


@pytest.mark.parametrize("options", [{}, {"gamma": 10}])
def test_a_tolerance_below_rounding_stalls_at_the_answer(riata, options):
    job = regression(*problems.correlated(60, 20, 0.5, 5), {"w_ratio": 0.05})
    job |= {"method": "hybrid", "options": options, "tolerances": {"kkt": 1e-30}}
    result = riata.solve({**job, "problem": {**job["problem"], "intercept": False}})
    assert result["status"] == "stalled" and "tolerance" in result["message"]
    assert result["kkt"] < 1e-13 and result["iterations"] < 200


def sharp_convolution():
    kernel = np.outer([1, 6, 2], [1, 5, 1]) / 63
    rng = np.random.RandomState(0)
    seen = scipy.signal.convolve2d(rng.randn(160, 160), kernel, mode="same")
    return inverse({"operator": "convolution", "kernel": kernel}, seen, {"w": 0.01})


def too_large_to_factor():
    text = problems.word_counts(2000, 8000, 30)
    return {
        "text": regression(*text, {"w_ratio": 0.02}, loss="logistic"),
        "convolution": sharp_convolution(),
        "convolution with gamma": {**sharp_convolution(), "options": {"gamma": 100}},
    }


@pytest.mark.parametrize("name", too_large_to_factor())
def test_systems_too_large_to_factor(riata, name):
    job = {**too_large_to_factor()[name], "method": "modbssn"}
    result = riata.solve(job)
    certify(job, result)
    assert any(row["solves"] < row["lcp_size"] for row in result["history"][1:])


@pytest.mark.parametrize("options", [{}, {"gamma": 10}])
def test_a_path_starts_each_point_from_the_last(riata, options):
    A, y, _ = problems.robust_regression(500, 20)
    job = {**regression(A, y, loss="l1_l2"), "select": {"rule": "path", "count": 30}}
    points = riata.solve({**job, "method": "modbssn", "options": options})["path"]
    assert {point["status"] for point in points} == {"converged"}
    expected = [point["objective"] for point in riata.solve(job)["path"]]
    assert [point["objective"] for point in points] == approx(expected, rel=1e-11)
