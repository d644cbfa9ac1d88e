"""The problems of the race, generated once and then read from $RIATA_CACHE.

Only the classification sets from R have an intercept. The dense regressions on real data are
centred instead, and cancer-2 and text go without, so that every peer solves them as posed.
"""

import copy
import hashlib
import os
import pickle
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from PIL import Image

import problems
from libriata import ROOT, Array
from racing.problem import Convolution, MotionBlur, Problem

HERE = Path(__file__).parent
DATA = ROOT / "examples" / "data"


def _posed(A: Any, y: Array, loss: str = "squared", intercept: bool = False) -> Problem:
    by_columns = sp.csc_matrix(A).sorted_indices() if sp.issparse(A) else np.asfortranarray(A)
    return Problem(by_columns, np.array(y, float), np.empty(0), loss, intercept)


def _standardised(X: Array) -> Array:
    varying = X[:, X.std(axis=0) > 0]
    return (varying - varying.mean(axis=0)) / varying.std(axis=0)


def _monomials(X: Array, degree: int) -> Array:
    from sklearn.preprocessing import PolynomialFeatures  # slow to import, and seldom needed

    return _standardised(PolynomialFeatures(degree, include_bias=False).fit_transform(X))


def _blur(side: int) -> Problem:
    blurred = problems.deblurring(side)[1].ravel()
    return Problem(MotionBlur(side), blurred, np.array([0.9**33 / blurred.size]))


def _sky() -> Problem:
    image = np.asarray(Image.open(DATA / "hubble.png"), float) / 255
    profile = np.exp(-(np.arange(-4, 5) ** 2) / (2 * 1.5**2))
    operator = Convolution(len(image), profile / profile.sum())
    blurred = operator.apply(image) + 0.005 * np.random.RandomState(0).randn(image.size)
    return Problem(operator, blurred, np.array([0.005 / image.size]))


def _polynomial(name: str, degree: int) -> Problem:
    import sklearn.datasets

    X, y = getattr(sklearn.datasets, "load_" + name)(return_X_y=True)
    return _posed(_monomials(X, degree), y - y.mean())


def _correlated(rows: int, cols: int, rho: float, nonzeros: int) -> Problem:
    return _posed(*problems.correlated(rows, cols, rho, nonzeros))


def _robust() -> Problem:
    A, y, _ = problems.robust_regression()
    return Problem(np.asfortranarray(A), y, np.array([0.02]), "huber")


def _cancer() -> Problem:
    table = np.loadtxt(DATA / "breast_cancer.csv", delimiter=",", skiprows=1)
    return _posed(_monomials(table[:, :-1], 2), table[:, -1], "logistic")


def _text() -> Problem:
    counts, labels = problems.word_counts(20000, 50000, 75)
    return _posed(counts, labels, "logistic")


def _from_r(name: str, loss: str, sparse: bool = False) -> Problem:
    with tempfile.NamedTemporaryFile() as file:
        subprocess.run(["Rscript", HERE / "datasets.R", name, file.name], check=True)
        values = np.fromfile(file.name)
    rows, cols = values[:2].astype(int)
    X, y = values[2:-rows].reshape(cols, rows).T, values[-rows:]
    if loss == "squared" and not sparse:
        y = y - y.mean()
    return _posed(sp.csc_matrix(X) if sparse else _standardised(X), y, loss, loss == "logistic")


CATALOGUE: dict[str, Callable[[], Problem]] = {
    "blur-128": lambda: _blur(128),
    "blur-512": lambda: _blur(512),
    "sky": _sky,
    "diabetes-4": lambda: _polynomial("diabetes", 4).at(0.01),
    "digits-2": lambda: _polynomial("digits", 2).at(0.01),
    "wide-a": lambda: _correlated(500, 20000, 0.6, 50).at(0.1),
    "wide-b": lambda: _correlated(500, 20000, 0.6, 50).at(0.01),
    "wide-path": lambda: _correlated(500, 20000, 0.6, 50).at(*np.geomspace(1, 0.01, 100)),
    "tall-a": lambda: _correlated(10000, 1000, 0.95, 100).at(1e-3),
    "tall-b": lambda: _correlated(10000, 1000, 0, 100).at(0.01),
    "robust": _robust,
    "cancer-2": lambda: _cancer().at(1e-3),
    "text": lambda: _text().at(0.01),
    "gasoline": lambda: _from_r("gasoline", "squared").at(0.01),
    "knex": lambda: _from_r("knex", "squared", sparse=True).at(0.01),
    "golub": lambda: _from_r("golub", "logistic").at(0.01),
    "spam": lambda: _from_r("spam", "logistic").at(0.01),
    "shuttle": lambda: _from_r("shuttle", "logistic").at(0.01),
    "dna": lambda: _from_r("dna", "logistic", sparse=True).at(0.01),
}


def load(name: str) -> Problem:
    """The problem of that name. An edit to the code that makes it outdates the cached copy."""
    sources = [__file__, HERE / "problem.py", HERE / "datasets.R", problems.__file__]
    stamp = hashlib.sha256(b"".join(Path(path).read_bytes() for path in sources)).hexdigest()[:12]
    folder = Path(os.environ["RIATA_CACHE"]) / "problems"
    path = folder / f"{name}.{stamp}"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        for outdated in folder.glob(f"{name}.*"):
            outdated.unlink()
        partial = folder / f"partial.{os.getpid()}"
        partial.write_bytes(pickle.dumps(CATALOGUE[name]()))
        partial.replace(path)
    return copy.deepcopy(pickle.loads(path.read_bytes()))  # into arrays that NumPy allocated


def miniature(like: Problem) -> Problem:
    """A tiny problem of the same kind, on which a peer can compile its code."""
    A, y = problems.correlated(40, 20, 0.5, 5)
    target = y > 0 if like.loss == "logistic" else y
    problem = _posed(A if like.is_dense else sp.csc_matrix(A), target, like.loss, like.intercept)
    return problem.at(*[0.2, 0.1][-len(like.lams) :])
