"""--max-job-memory: a job's shape is judged before it runs, and its growth while it does."""

import re

import numpy as np
import pytest
import scipy.sparse as sp

import problems
from certificate import certify
from commands import as_csv, run
from harness import decode, encode, inverse, npy, regression

X, Y = problems.correlated(4000, 30, 0.5, 5)
WORDS, LABELS = problems.word_counts(1000, 5000, 20)
BLURRED = problems.deblurring(48)[1]
CODES = np.arange(6000) % 40
FILES = {
    "X": npy(X),
    "table": as_csv({"shop": [f"s{code}" for code in CODES], "y": np.sin(CODES + 0.01 * CODES**2)}),
}
CV = {"select": {"rule": "cv", "count": 5, "min_ratio": 0.2}}
W = {"w_ratio": 0.2}
KINDS = {
    "dense": regression({"dataset": "X"}, Y, W),
    "folds": regression({"dataset": "X"}, (Y > 0) * 1, loss="logistic") | CV,
    "sparse": regression(WORDS, LABELS, W, loss="logistic"),
    "wide": regression(sp.eye(2, 40_000, format="csr"), [1, 2], W),
    "indicators": {"problem": {"type": "regression", "table": "table", "response": "y"}} | CV,
    "blur": inverse({"operator": "motion_blur", "length": 0.1}, BLURRED, W),
    "convolution": inverse({"operator": "convolution", "kernel": np.eye(5) / 5}, BLURRED, W),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_least_limit_that_admits_a_job_gives_the_same_bits(kind, tmp_path):
    for name, content in (FILES | {"job": encode(KINDS[kind])}).items():
        (tmp_path / name).write_bytes(content)
    limit = 600_000
    while (done := run("solve", tmp_path / "job", "--max-job-memory", limit)).returncode:
        said = done.stderr.decode()
        assert done.returncode == 2 and "--max-job-memory" in said and "passed the" not in said
        needed = re.search(r"memory needed to (\d+)", said)
        limit = int(needed[1]) + 1 if needed else limit + limit // 8
    assert 600_000 < limit < 20_000_000
    assert decode(done.stdout)["u"] == decode(run("solve", tmp_path / "job").stdout)["u"]


def test_a_hessian_that_outgrows_the_limit_fails_that_job_alone(start):
    riata = start("--max-job-memory", "1M")
    A = sp.random(900, 800, 0.01, "csr", random_state=0)
    dense, sparse = (regression(A, A @ np.ones(800), {"w_ratio": ratio}) for ratio in (1e-6, 0.9))
    dense |= {"method": "modbssn", "options": {"gamma": 1e5}}
    url = riata.submit(dense)
    detail = riata.get(url + "/result?wait=60").problem(413)["detail"]
    assert "the solver passed the limit" in detail and "--max-job-memory" in detail
    assert riata.get(url).json()["state"] == "failed"
    assert run("solve", "-", "--max-job-memory", detail.split()[-1], job=dense).returncode < 2
    certify(sparse, riata.solve(sparse))


def test_a_data_set_counts_against_each_job_and_prediction_that_uses_it(start):
    riata = start("--max-job-memory", "3M")
    large = {"dataset": riata.upload(npy(np.ones((100_000, 2), np.int8)))}
    error = riata.post("/v1/jobs", regression(large, [0], {"w": 1})).problem(413)
    assert error["pointer"] == "/problem/X"
    riata.result(url := riata.submit(regression(np.eye(2), [0, 1], {"w": 1})))
    assert "--max-job-memory" in riata.post(url + "/predict", {"X": large}).problem(413)["detail"]
