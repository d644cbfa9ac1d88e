"""The default method on data chosen to be hard, and on shapes that call for each strategy."""

import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx

import awkward
import problems
from certificate import certify, coefficients, measure
from harness import inverse, regression, table

X, Y = table("diabetes")


def quadratic(Q, c, **penalty):
    return {"problem": {"type": "quadratic", "Q": Q, "c": c}, "penalty": penalty}


@pytest.mark.parametrize("first", range(0, 400, 50))
def test_random_awkward_jobs_get_the_right_answer_or_status(riata, first):
    for seed in range(first, first + 50):
        job = awkward.job(seed, largest=120)
        awkward.judge(job, riata.solve(job))


@pytest.mark.parametrize("store", [np.asarray, sp.csc_matrix])
@pytest.mark.parametrize(
    "x_scale, y_scale", [(1e200, 1), (1e-200, 1), (1, 1e-200), (1e-140, 1e140), (1e100, 1e-170)]
)
def test_squares_that_leave_the_range_of_doubles_do_no_harm(riata, store, x_scale, y_scale):
    holed = X * (np.arange(X.size).reshape(X.shape) % 7 > 0)
    plain = riata.solve(regression(holed, Y, {"w_ratio": 0.01}))
    scaled = riata.solve(regression(store(holed * x_scale), Y * y_scale, {"w_ratio": 0.01}))
    assert scaled["status"] == "converged"
    assert np.array(scaled["u"]) * x_scale / y_scale == approx(plain["u"], rel=1e-7)
    assert scaled["intercept"] / y_scale == approx(plain["intercept"])
    assert scaled["statistics"]["adjusted_r2"] == approx(plain["statistics"]["adjusted_r2"])


@pytest.mark.parametrize("loss", ["huber", "l1_l2"])
def test_a_robust_loss_of_tiny_residuals_is_the_squared_one(riata, loss):
    squared = riata.solve(regression(X, Y, {"w": 2}))
    tiny = riata.solve(regression(X, Y * 1e-200, {"w": 2e-200}, loss=loss))
    assert tiny["status"] == "converged" and np.array(tiny["u"]) * 1e200 == approx(squared["u"])


@pytest.mark.parametrize("loss", ["huber", "l1_l2"])
def test_a_nearly_piecewise_linear_loss_is_solved(riata, loss):
    job = regression(X, Y * 1e4, {"w_ratio": 1e-3}, loss=loss)
    certify(job, riata.solve(job))


def test_what_a_double_cannot_hold_is_refused(riata):
    for job, pointer in [
        (regression(X, Y * 1e200, {"w": 1}), "/problem/y/0"),
        (regression(X * 1e250, Y * 1e-100, {"w": 0}), "/problem/X"),
    ]:
        assert riata.post("/v1/solve", job).problem(422)["pointer"].startswith(pointer)


def test_a_tolerance_below_rounding_stalls_at_the_solution(riata):
    job = regression(X, Y, {"w": 1}, intercept=False)
    result = riata.solve({**job, "tolerances": {"kkt": 1e-30}})
    assert result["status"] == "stalled" and "loosen" in result["message"]
    assert result["iterations"] < 50 and result["u"] == approx(certify(job, riata.solve(job)))


def twins(loss):
    """Each column has a twin that differs from it by less than a byte can show."""
    A, y = problems.correlated(1500, 120, 0, 60)
    A = np.hstack([A, A + 1e-3 * np.random.RandomState(1).randn(*A.shape)])
    return regression(A, y if loss == "squared" else np.sign(y), {"w_ratio": 1e-3}, loss=loss)


def spiky():
    """Each column has one entry that takes up the whole range of its bytes."""
    A, y = problems.correlated(1500, 200, 0, 100)
    A[np.arange(200), np.arange(200)] = 1e4
    return regression(A, y, {"w_ratio": 1e-4})


def partly_full():
    """A sparse matrix with some full columns far from 0, and weighted rows."""
    random = np.random.RandomState(2)
    A = random.randn(1500, 900) * (random.rand(1500, 900) < 0.005)
    A[:, ::100] = 1e4 + random.randn(1500, 9)
    y = (A - A.mean(axis=0)) @ random.randn(900) + random.randn(1500)
    weights = random.randint(0, 3, 1500)
    return regression(sp.csc_matrix(A), y, {"w_ratio": 1e-3}, sample_weights=weights)


STRATEGIES = {
    "twin columns": lambda: twins("squared"),
    "twin columns, logistic": lambda: twins("logistic"),
    "spikes": spiky,
    "sparse and partly full": partly_full,
    "screened": lambda: regression(*problems.correlated(100, 3000, 0.6, 20), {"w_ratio": 0.02}),
    "sweeps alone": lambda: regression(*problems.correlated(1500, 400, 0, 300), {"w_ratio": 0.003}),
    "single precision": lambda: regression(
        *problems.correlated(1500, 300, 0.95, 100), {"w_ratio": 1e-4}
    ),
    "too ill for single precision": lambda: regression(
        *problems.correlated(1500, 300, 1 - 1e-8, 100), {"w": 0}
    ),
    "far more nonzeros than rows": lambda: regression(
        *problems.correlated(30, 3000, 0.9, 20), {"w_ratio": 1e-3, "ridge": 0.1}
    ),
    "text": lambda: regression(
        *problems.word_counts(3000, 8000, 30), {"w_ratio": 0.003}, loss="logistic"
    ),
}


@pytest.mark.parametrize("name", STRATEGIES)
def test_each_strategy_is_certified_and_j_never_rises(riata, name):
    job = STRATEGIES[name]()
    result = riata.solve(job)
    certify(job, result)
    objectives = np.array([step["objective"] for step in result["history"]])
    assert np.all(np.diff(objectives) <= 1e-12 * objectives[1:]) and result["iterations"] < 40


def test_screening_reports_the_true_certificate_of_every_point_and_iterate(riata):
    A, y = problems.correlated(100, 3000, 0.6, 20)
    job = {**regression(A, y), "select": {"rule": "path", "count": 12, "min_ratio": 0.02}}
    for limit in (1, 100):
        for point in riata.solve({**job, "limits": {"iterations": limit}})["path"]:
            truth = measure(job, coefficients(point, 3000), point["intercept"], point["w"])
            assert (point["objective"], point["kkt"]) == approx(truth, rel=1e-9, abs=1e-12)


def test_a_weight_counts_as_repeated_rows(riata):
    weights = np.random.RandomState(0).randint(0, 4, 442)
    job = regression(X, Y, {"w": 1}, standardize=True, sample_weights=weights)
    rows = regression(X.repeat(weights, 0), Y.repeat(weights), {"w": 1}, standardize=True)
    weighted, repeated = riata.solve(job), riata.solve(rows)
    assert [*weighted["u"], weighted["w_max"]] == approx([*repeated["u"], repeated["w_max"]])
    assert weighted["statistics"]["residual_norm"] == approx(
        repeated["statistics"]["residual_norm"]
    )


def test_diabetes_variables_enter_in_the_published_order(riata):
    job = {**regression(X, Y, standardize=True), "select": {"rule": "path", "count": 1000}}
    result = riata.solve(job)
    entered = dict.fromkeys(k + 1 for point in result["path"] for k in point["indices"])
    assert list(entered) == [3, 9, 4, 7, 2, 10, 5, 8, 6, 1]  # Efron et al., 2004
    grid = result["w_max"] * np.logspace(0, -3, 1000)
    assert [point["w"] for point in result["path"]] == approx(grid)


def test_w_max_respects_free_coefficients_and_bounds(riata):
    penalty = {"factors": [0, 0] + [2] * 8, "upper": [None] * 4 + [0] * 6}
    above, below = (
        riata.solve(regression(X, Y, {**penalty, "w_ratio": r})) for r in (1.001, 0.999)
    )
    assert (above["nonzeros"], below["nonzeros"]) == (2, 3)


def test_a_path_from_a_w_max_of_0_has_one_point(riata):
    result = riata.solve({**regression(X, np.full(442, 0.1)), "select": {"rule": "path"}})
    assert (result["status"], result["w_max"], len(result["path"])) == ("converged", 0, 1)


def test_a_support_that_no_point_has_gives_the_nearest(riata):
    select = {"rule": "support", "nonzeros": 5, "w": [1e4, 1e-3]}
    result = riata.solve({**regression(X, Y), "select": select})
    assert (result["status"], result["selected"]) == ("target_not_reached", 1)


def test_breast_cancer_is_separable_but_not_by_ten_columns(riata):
    cells, labels = table("breast_cancer")
    assert (
        riata.solve(regression(cells, labels, {"w": 0}, loss="logistic"))["status"] == "unbounded"
    )
    job = regression(cells[:, :10], labels, {"w": 0}, loss="logistic")
    certify(job, riata.solve(job))


@pytest.mark.parametrize("penalty", [{"w": 0.1}, {"w_ratio": 0.1}])
def test_a_free_column_that_separates_leaves_no_w_max(riata, penalty):
    design, labels = [[1, 3], [0, 1], [0, 2], [0, 2], [0, 1]], [1, 0, 1, 0, 1]
    result = riata.solve(
        regression(design, labels, {**penalty, "factors": [0, 1]}, loss="logistic")
    )
    assert (result["status"], result["w_max"]) == ("unbounded", None)


@pytest.mark.parametrize("Q", [[[1, 1], [1, 1]], [[1, 0], [0, 0]]])
def test_a_flat_direction_of_q_is_unbounded_until_the_penalty_holds_it(riata, Q):
    assert riata.solve(quadratic(Q, [1, -1], w=0.9))["status"] == "unbounded"
    assert riata.solve(quadratic(Q, [1, -1], w=1.1))["u"] == [0, 0]
    held = riata.solve(quadratic(Q, [1, -1], w=0.9, lower=-5))
    assert held["status"] == "converged" and held["u"][1] == -5


def test_a_singular_q_is_bounded_if_c_is_in_its_range(riata):
    A, y = problems.correlated(20, 60, 0.5, 5)
    result = riata.solve(quadratic(A.T @ A, A.T @ y, w=0))
    assert result["status"] == "converged" and A @ result["u"] == approx(y, abs=1e-6)
    outside = A.T @ y + 1e-3 * np.linalg.svd(A)[2][-1]
    assert riata.solve(quadratic(A.T @ A, outside, w=0))["status"] == "unbounded"


@pytest.mark.parametrize("shuffled", [False, True])
def test_a_large_sparse_q_is_solved_with_or_without_a_band(riata, shuffled):
    rng, n = np.random.RandomState(0), 20000
    order = rng.permutation(n) if shuffled else np.arange(n)
    Q = sp.diags([-1, 2.001, -1], [-1, 0, 1], shape=(n, n)).tocsr()[order][:, order]
    c = rng.randn(n)
    result = riata.solve(quadratic(Q, c, w=0.3))
    u = np.array(result["u"])
    slope = Q @ u - c
    violation = np.where(u == 0, np.abs(slope) - 0.3, np.abs(slope + 0.3 * np.sign(u)))
    assert result["status"] == "converged" and violation.max() <= 1e-8 * np.abs(c).max()


@pytest.mark.parametrize(
    "Q, cause",
    [
        ([[1, 0.5], [0, 1]], "symmetric"),
        ([[-1]], "semidefinite"),
        ([[0, 1], [1, 0]], "semidefinite"),
        (1.9 * np.eye(3) - 0.9, "semidefinite"),
        (sp.diags([-1, 1.9, -1], [-1, 0, 1], shape=(5000, 5000)).tocsr(), "semidefinite"),
    ],
)
def test_a_q_that_is_not_convex_is_refused_though_0_is_stationary(riata, Q, cause):
    job = quadratic(Q, np.zeros(np.shape(Q)[0]), w=1)
    assert cause in riata.post("/v1/solve", job).problem(422)["detail"]


def test_what_screening_showed_at_one_w_is_not_trusted_at_the_next(riata):
    A, y = problems.correlated(64, 4100, 0, 3)
    job = regression(A, y, {"factors": np.r_[0, np.ones(4099)]})
    w_max = riata.solve({**job, "select": {"rule": "path", "count": 1}})["w_max"]
    grid = w_max * np.array([2, 0.9999, 0.5])
    path = riata.solve({**job, "select": {"rule": "path", "w": grid}})["path"]
    assert [point["nonzeros"] for point in path[:2]] == [1, 2]
    for point in path:
        assert measure(job, coefficients(point, 4100), point["intercept"], point["w"])[1] <= 1e-8


@pytest.mark.parametrize(
    "job, u",
    [
        (quadratic(np.eye(2), [-1e9, 1], w=0.1, lower=0), [0, 0.9]),
        (quadratic(np.diag([1e-20, 1]), [0.05, 1], w=0.1), [0, 0.9]),
        (quadratic(np.diag([1e-20, 1]), [1, 1], w=0.1, ridge=1), [0.9, 0.45]),
    ],
)
def test_a_large_c_that_is_held_back_does_not_hide_the_others(riata, job, u):
    result = riata.solve(job)
    assert result["status"] == "converged" and result["u"] == approx(u)


@pytest.mark.parametrize("loss", ["squared", "huber", "logistic"])
def test_at_w_max_only_the_unpenalised_coefficients_are_nonzero(riata, loss):
    for seed in range(10):
        A, y = problems.correlated(60, 8, 0.5, 4, seed, snr=0.5)
        penalty = {"w_ratio": 1, "factors": [0, 0] + [0.7] * 6}
        job = regression(A, (y > 0) * 1 if loss == "logistic" else y, penalty, loss=loss)
        assert list(np.flatnonzero(certify(job, riata.solve(job)))) == [0, 1]


def test_separable_classes_reach_a_tight_tolerance_in_few_iterations(riata):
    A, y = problems.correlated(2000, 10, 0, 3, snr=1e9)
    job = regression(A, (y > 0) * 1, {"w": 0}, loss="logistic")
    result = riata.solve({**job, "tolerances": {"kkt": 1e-12}})
    assert result["status"] == "unbounded" and result["iterations"] < 20


def test_an_outlier_or_a_slight_overlap_is_no_separation(riata):
    rng = np.random.RandomState(0)
    x = rng.randn(50)
    outlier = np.r_[x, 1e10], np.r_[x + rng.randn(50) > 0, 1]
    overlap = [-2, -1, 1e-7, -1e-7, 1, 2], [0, 0, 0, 1, 1, 1]
    for column, labels in (outlier, overlap):
        job = regression(np.c_[column], labels, {"w": 0}, loss="logistic")
        assert riata.solve(job)["status"] == "converged"


@pytest.mark.parametrize("w, most_iterations", [(0, 2), (1e-7, 60)])
def test_a_support_spreads_quickly_along_a_band(riata, w, most_iterations):
    Q = sp.diags([-1, 2, -1], [-1, 0, 1], shape=(599, 599)).tocsc()
    load = np.eye(599)[299]
    result = riata.solve(quadratic(Q, load, w=w))
    assert result["u"] == approx(np.linalg.solve(Q.toarray(), load - w))
    assert result["iterations"] <= most_iterations


def test_a_small_ill_conditioned_deconvolution_comes_to_be_factored(riata):
    bell = np.exp(-(np.arange(-3, 4) ** 2) / 4.5)
    blur = {"operator": "convolution", "kernel": np.outer(bell, bell) / bell.sum() ** 2}
    job = inverse(blur, np.random.RandomState(0).rand(32, 32), {"w": 1e-6})
    result = riata.solve({**job, "limits": {"iterations": 60}})
    certify(job, result)


def test_noise_in_j_does_not_keep_a_stalled_solve_going(riata):
    A, y = problems.correlated(3, 20, 0, 3)
    job = regression(A, 1e6 * y, {"w": 0}, loss="l1_l2", intercept=False)
    assert riata.solve({**job, "tolerances": {"kkt": 1e-15}})["iterations"] < 100


def test_an_objective_below_the_minimum_is_named_as_the_cause(riata):
    result = riata.solve({**regression(X, Y, {"w": 1}), "tolerances": {"objective": 0}})
    assert result["status"] == "stalled" and "below it" in result["message"]


def test_a_ridge_that_swamps_a_column_beyond_all_range_is_refused(riata):
    job = regression(X * 1e-170, Y, {"w": 0, "ridge": 1})
    assert riata.post("/v1/solve", job).problem(422)["pointer"] == "/penalty/ridge"
