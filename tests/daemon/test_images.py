"""The operators on images and the baselines, through the daemon."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.signal
from pytest import approx

import problems
from certificate import certify
from harness import RIATA, inverse

SHAPE = (20, 26)
BLUR = {"operator": "motion_blur", "length": 0.1}


def convolution(kernel):
    return {"operator": "convolution", "kernel": np.asarray(kernel, float)}


def rough(*shape):
    """A lopsided kernel of full rank, with a peak that keeps the problem well posed."""
    kernel = np.random.RandomState(sum(shape)).rand(*shape) / np.prod(shape)
    kernel[shape[0] // 2, shape[1] // 2] += 0.5
    return kernel


OPERATORS = {
    "blur": BLUR,
    "direct": convolution(rough(3, 5)),
    "separable": convolution(np.outer(rough(9, 1), rough(1, 7))),
    "fourier": convolution(rough(21, 23)),
    "along-rows": convolution(rough(1, 7)),
}


def as_matrix(operator, shape):
    if operator["operator"] == "motion_blur":
        half = int(shape[1] * operator["length"])
        operator = convolution(np.full((1, 2 * half + 1), 1 / (2 * half + 1)))
    pixels = np.eye(shape[0] * shape[1]).reshape(-1, *shape)
    columns = [scipy.signal.convolve2d(one, operator["kernel"], mode="same") for one in pixels]
    return np.reshape(columns, (len(pixels), -1)).T


def stars(operator, loss="squared"):
    """A job whose image is a few bright pixels, seen through the operator and the loss's noise."""
    random = np.random.RandomState(1)
    image = 6 * random.rand(*SHAPE) * (random.rand(*SHAPE) < 0.1)
    if operator is BLUR:
        clean = (problems.blur_matrix(*SHAPE) @ image.ravel()).reshape(SHAPE)
    else:
        clean = scipy.signal.convolve2d(image, operator["kernel"], mode="same")
    if loss == "logistic":
        seen = 1.0 * (clean + random.logistic(size=SHAPE) > 0)
    elif loss == "poisson":
        seen = 1.0 * random.poisson(np.exp(clean))
    else:
        seen = clean + 0.1 * random.standard_t(2, SHAPE)
    job = inverse(operator, seen, {"w_ratio": 0.1})
    job["problem"]["loss"] = loss
    return job


@pytest.mark.parametrize("loss", ["squared", "l1_l2", "huber", "logistic", "poisson"])
@pytest.mark.parametrize("name", OPERATORS)
def test_every_method_reaches_the_same_certified_j(riata, name, loss):
    job = stars(OPERATORS[name], loss)
    methods = ["auto", "modbssn", "sparsa", "fista"] + ["gpsr_bb"] * (loss == "squared")
    results = [riata.solve({**job, "method": method}) for method in methods]
    for result in results:
        assert certify(job, result).any() and result["shape"] == list(SHAPE)
        assert result["objective"] == approx(results[0]["objective"], rel=1e-10)


@pytest.mark.parametrize(
    "operator",
    [
        {"operator": "motion_blur", "length": 0},
        {"operator": "motion_blur", "length": 2.5},
        convolution(rough(17, 19)),
        convolution([[0, 0, 0], [0, 0, 0], [0, 0, -2]]),
    ],
    ids=["no blur", "blur wider than the image", "kernel larger than the image", "shift"],
)
@pytest.mark.parametrize("shape", [(5, 7), (1, 6), (6, 1)])
def test_operator_at_an_extreme_solves_as_its_matrix_does(riata, operator, shape):
    seen = np.random.RandomState(2).randn(*shape) + 1
    result = riata.solve(inverse(operator, seen, {"w": 0.01}))
    written_out = inverse(as_matrix(operator, shape), seen.ravel(), {"w": 0.01})
    certify(written_out, result)


def penalties(random, pixels):
    lower = np.where(random.rand(pixels) < 0.5, 0, -random.rand(pixels))
    factors = random.rand(pixels) * (random.rand(pixels) < 0.95)
    yield {"w_ratio": 0.02, "lower": lower, "upper": random.rand(pixels)}
    yield {"w_ratio": 0.02, "factors": factors, "ridge": 0.01}
    yield {"w_ratio": 0.01, "factors": np.where(factors > 0.9, 1e300, 1)}
    yield {"w_ratio": 1e-7}  # nearly every pixel is in the support


@pytest.mark.parametrize("name", ["blur", "along-rows"])
@pytest.mark.parametrize("shape", [(20, 40), (2, 300)])
def test_rows_with_penalties_of_their_own_solve_as_the_matrix_does(riata, name, shape):
    random = np.random.RandomState(3)
    K, f = as_matrix(OPERATORS[name], shape), random.randn(*shape) + random.randn(shape[1])
    for penalty in penalties(random, f.size):
        job = inverse(K, f.ravel(), penalty)
        for start in ({}, {"start": random.randn(f.size) * (random.rand(f.size) < 0.2)}):
            certify(job, riata.solve({**inverse(OPERATORS[name], f, penalty), **start}))


def test_kernel_of_zeros_leaves_the_image_black(riata):
    result = riata.solve(inverse(convolution(np.zeros((3, 3))), np.ones((4, 5)), {"w": 0}))
    assert (result["status"], result["nonzeros"], result["objective"]) == ("converged", 0, 10)


@pytest.mark.parametrize("method", ["auto", "sparsa", "fista"])
def test_image_may_be_held_between_bounds(riata, method):
    job = {**stars(OPERATORS["direct"]), "method": method}
    job["penalty"] |= {"lower": 0, "upper": 2}
    u = certify(job, riata.solve(job))
    assert (u.min(), u.max()) == (0, 2)


@pytest.mark.parametrize(
    "operator, field",
    [
        ({"operator": "motion_blur", "length": -0.1}, "length"),
        (convolution(np.ones((2, 3))), "kernel"),
        (convolution([[1e200]]), "kernel"),
    ],
)
def test_bad_operator_is_refused_at_its_field(riata, operator, field):
    error = riata.post("/v1/solve", inverse(operator, np.ones((4, 5)), {"w": 1})).problem(422)
    assert error["pointer"] == f"/problem/K/{field}"


def test_cox_example_agrees_with_glmnet():
    program = Path(RIATA).parent / "example-callback"
    status, *lines = subprocess.check_output(program, text=True).splitlines()
    u = [float(line.split()[1]) for line in lines]
    glmnet = [0.107490161, 0.474534655, -0.876720080, 0]  # version 4.1.6, at the same penalty
    assert status == "converged" and u == approx(glmnet, abs=1e-6)
