"""Estimators for scikit-learn: the lasso for regression and classification.

Each minimises the weighted mean of the loss, plus `alpha * |coef|_1 + ridge / 2 * |coef|^2`.
"""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

try:
    from scipy.special import expit, log_expit, softmax
    from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin, is_classifier
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.model_selection import check_cv
    from sklearn.utils import validation
    from sklearn.utils.class_weight import compute_class_weight
    from sklearn.utils.multiclass import check_classification_targets
except ImportError as error:
    raise ImportError("riata.estimators needs scikit-learn: pip install scikit-learn") from error

from ._client import Client
from ._errors import InputError
from ._staging import Stage
from ._tuning import Fit, Tuning, tune, with_problem

__all__ = ["LassoClassifier", "LassoClassifierCV", "LassoRegressor", "LassoRegressorCV"]

_Floats = NDArray[np.float64]
_shared_client = Client()  # starts nothing until it is used

_PARAMETERS = {
    "/penalty/w": "alpha",
    "/select/w": "alphas",
    "/select/count": "alphas",
    "/select/min_ratio": "eps",
    "/select/folds": "cv",
    "/tolerances/kkt": "tol",
    "/limits/iterations": "max_iter",
    "/problem/intercept": "fit_intercept",
    "/problem/sample_weights": "sample_weight",
}


@contextmanager
def _naming_parameters() -> Iterator[None]:
    """The daemon names a field of the job, which the estimator's user has never seen."""
    try:
        yield
    except InputError as error:
        if not error.pointer:
            raise
        field = "/".join(error.pointer.split("/")[:3])
        name = _PARAMETERS.get(field, field.rpartition("/")[2])
        cause = error.detail.removeprefix(field[1:].replace("/", "."))
        detail = f"{name} is refused: {cause}" if cause == error.detail else name + cause
        raise InputError(detail, error.status, error.pointer) from None


def _read_weights(sample_weight: Any, rows: int) -> _Floats | None:
    if sample_weight is None:
        return None
    if isinstance(sample_weight, Real):
        sample_weight = np.full(rows, sample_weight)
    weights = validation.check_array(
        sample_weight, ensure_2d=False, dtype=np.float64, input_name="sample_weight"
    )
    if weights.shape != (rows,):
        raise ValueError(f"sample_weight has the shape {weights.shape}; give {rows}, one a row")
    if (weights < 0).any() or not weights.any():
        raise ValueError("sample_weight is negative, or all weights are zero; give some above zero")
    return weights


class _Lasso(BaseEstimator):
    """A kind of estimator gives `_targets` and `_keep`; a way to set alpha gives `_solve`."""

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _validate(self, *data: Any, **options: Any) -> Any:
        options |= {"accept_sparse": ["csc", "csr", "coo"], "dtype": [np.float64, np.float32]}
        if hasattr(validation, "validate_data"):  # from scikit-learn 1.6 on
            return validation.validate_data(self, *data, **options)
        return self._validate_data(*data, **options)

    def _linear(self, X: Any) -> _Floats:
        validation.check_is_fitted(self, "coef_")
        return self._validate(X, reset=False) @ self.coef_.T + self.intercept_

    def _job(self, X: Any, weights: Any) -> dict[str, Any]:
        """All but the response and alpha."""
        problem = {"type": "regression", "X": X, "sample_weights": weights, **self._loss()}
        penalty = {name: getattr(self, name) for name in ("ridge", "factors", "lower", "upper")}
        return {
            "problem": problem | {"intercept": self.fit_intercept, "standardize": self.standardize},
            "penalty": penalty,
            "method": self.method,
            "tolerances": {"kkt": self.tol},
            "limits": {"iterations": self.max_iter},
        }

    def _fit(self, X: Any, y: Any, sample_weight: Any, groups: Any = None) -> Self:
        client = _shared_client if self.client is None else self.client
        if not isinstance(client, Client):
            raise ValueError(f"client is {client!r}; give a riata.Client, or None")
        X, y = self._validate(X, y, y_numeric=not is_classifier(self))
        targets, weights = self._targets(y, _read_weights(sample_weight, len(y)))
        with _naming_parameters(), closing(Stage(client._link)) as stage:  # X goes once for all
            job = self._job(stage.share(X, "/problem/X"), weights)
            fits = self._solve(client, job, targets, (X, y, groups))
        self._keep(np.array([fit.coef for fit in fits]), np.array([fit.intercept for fit in fits]))
        self.n_iter_ = max(1, *(fit.iterations for fit in fits))
        self.kkt_ = max(fit.kkt for fit in fits)
        self.warnings_ = list(dict.fromkeys(words for fit in fits for words in fit.warnings))
        for message in dict.fromkeys(fit.trouble for fit in fits if fit.trouble):
            warnings.warn(message, ConvergenceWarning, stacklevel=3)
        return self


class _Regressor(RegressorMixin, _Lasso):
    def predict(self, X: Any) -> _Floats:
        """The expected response; for the loss `poisson`, that is e to the linear predictor."""
        linear = self._linear(X)
        return np.exp(linear) if self.loss == "poisson" else linear

    def _loss(self) -> dict[str, Any]:
        if self.loss == "logistic":
            raise ValueError("the loss logistic is for classes; use LassoClassifier")
        parameters = {"huber": {"delta": self.delta}, "l1_l2": {"rho": self.rho}}
        return {"loss": self.loss, **parameters.get(self.loss, {})}

    def _targets(self, y: Any, weights: Any) -> tuple[list[Any], Any]:
        return [np.asarray(y, dtype=float)], weights

    def _keep(self, coefs: _Floats, intercepts: _Floats) -> None:
        self.coef_, self.intercept_ = coefs[0], float(intercepts[0])


class _Classifier(ClassifierMixin, _Lasso):
    def decision_function(self, X: Any) -> _Floats:
        """The log odds of the second of two classes, or of each of more against the rest."""
        scores = self._linear(X)
        return scores[:, 0] if scores.shape[1] == 1 else scores

    def predict(self, X: Any) -> NDArray[Any]:
        best = self._scores(X).argmax(axis=1)
        return self.classes_[best]

    def predict_proba(self, X: Any) -> _Floats:
        """A column for each of `classes_`; each row sums to 1."""
        scores = self._scores(X)
        return expit(scores) if scores.shape[1] == 2 else softmax(log_expit(scores), axis=1)

    def predict_log_proba(self, X: Any) -> _Floats:
        logs = log_expit(self._scores(X))
        return logs - np.logaddexp.reduce(logs, axis=1, keepdims=True)

    def _scores(self, X: Any) -> _Floats:
        scores = self._linear(X)
        return np.hstack([-scores, scores]) if scores.shape[1] == 1 else scores

    def _loss(self) -> dict[str, Any]:
        return {"loss": "logistic"}

    def _targets(self, y: Any, weights: Any) -> tuple[list[Any], Any]:
        check_classification_targets(y)
        classes, codes = np.unique(y, return_inverse=True)
        if self.class_weight is not None:
            factors = self._class_factors(classes, y, np.bincount(codes, weights))
            weights = factors[codes] * (1 if weights is None else weights)
        present = np.flatnonzero(np.bincount(codes, weights))
        if len(present) < 2:
            raise ValueError("y has one class that carries weight; give at least two classes")
        self.classes_, self._present = classes, present
        return [codes == k for k in (present[1:] if len(classes) == 2 else present)], weights

    def _class_factors(self, classes: Any, y: Any, totals: Any) -> _Floats:
        if self.class_weight != "balanced":
            return compute_class_weight(self.class_weight, classes=classes, y=y)
        return totals[totals > 0].mean() / np.where(totals > 0, totals, np.inf)

    def _keep(self, coefs: _Floats, intercepts: _Floats) -> None:
        """A class with no weight gets the probability 0."""
        count, rows = (1, [0]) if len(self.classes_) == 2 else (len(self.classes_), self._present)
        self.coef_, self.intercept_ = np.zeros((count, coefs.shape[1])), np.full(count, -np.inf)
        self.coef_[rows], self.intercept_[rows] = coefs, intercepts


class _Given(_Lasso):
    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """X is an array, a sparse matrix or a data frame of numbers."""
        return self._fit(X, y, sample_weight)

    def _solve(self, client: Client, job: Any, targets: list[Any], data: Any) -> list[Fit]:
        job["penalty"]["w"] = self.alpha
        return [Fit.of(client.solve(with_problem(job, y=y))) for y in targets]


class _Tuned(_Lasso):
    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        """X is an array, a sparse matrix or a data frame of numbers. `groups` go to `cv`."""
        return self._fit(X, y, sample_weight, groups)

    def _solve(self, client: Client, job: Any, targets: list[Any], data: Any) -> list[Fit]:
        X, y, _ = data
        splits = list(check_cv(self.cv, y, classifier=is_classifier(self)).split(*data))
        tuned = tune(client, job, targets, Tuning(X, splits, self.alphas, self.eps, self.choose))
        self.alpha_, self.alphas_, self.loss_path_ = tuned.alpha, tuned.alphas, tuned.losses
        return tuned.fits


class LassoRegressor(_Given, _Regressor):
    """Linear regression with an l1 penalty. With the defaults it is scikit-learn's `Lasso`.

    Parameters
    ----------
    alpha : the weight of the penalty, which a job calls w.
    loss : "squared", "huber" (with `delta`), "l1_l2" (with `rho`) or "poisson".
    ridge : the weight of a further penalty on half the squared norm.
    factors : one a feature, by which alpha is multiplied; 0 leaves a feature unpenalised.
    lower, upper : bounds on the coefficients, one for all or one each; lower=0 keeps them positive.
    fit_intercept : whether there is one. It is never penalised.
    standardize : penalise as if each column had variance 1. `coef_` stays in the data's units.
    method, tol, max_iter : the daemon's method, bound on the certificate and limit of iterations.
    client : the `riata.Client` to solve with. None is one that all estimators of a process share.

    Attributes
    ----------
    coef_, intercept_, n_iter_; kkt_, the certificate; warnings_, the daemon's remarks on the data.
    """

    def __init__(
        self,
        alpha: float = 1.0,
        *,
        loss: str = "squared",
        delta: float = 1.345,
        rho: float = 1.0,
        ridge: float = 0.0,
        factors: Any = None,
        lower: Any = None,
        upper: Any = None,
        fit_intercept: bool = True,
        standardize: bool = False,
        method: str = "auto",
        tol: float = 1e-8,
        max_iter: int | None = None,
        client: Client | None = None,
    ) -> None:
        self.alpha = alpha
        self.loss, self.delta, self.rho = loss, delta, rho
        self.ridge, self.factors, self.lower, self.upper = ridge, factors, lower, upper
        self.fit_intercept, self.standardize = fit_intercept, standardize
        self.method, self.tol, self.max_iter, self.client = method, tol, max_iter, client


class LassoRegressorCV(_Tuned, _Regressor):
    """`LassoRegressor` with alpha chosen by the held-out loss, as by scikit-learn's `LassoCV`.

    Parameters
    ----------
    alphas : the values to try, or their count: from the least that zeroes every coefficient down
        to `eps` times that, evenly in log.
    cv : a count of folds, a splitter or a list of splits, as everywhere in scikit-learn.
    choose : "min", or "1se" for the largest alpha within a standard error of the least loss.
    The others are those of `LassoRegressor`.

    Attributes
    ----------
    alpha_, the falling grid alphas_, and loss_path_, with a row an alpha and a column a split.
    """

    def __init__(
        self,
        *,
        alphas: Any = 100,
        eps: float = 1e-3,
        cv: Any = None,
        choose: str = "min",
        loss: str = "squared",
        delta: float = 1.345,
        rho: float = 1.0,
        ridge: float = 0.0,
        factors: Any = None,
        lower: Any = None,
        upper: Any = None,
        fit_intercept: bool = True,
        standardize: bool = False,
        method: str = "auto",
        tol: float = 1e-8,
        max_iter: int | None = None,
        client: Client | None = None,
    ) -> None:
        self.alphas, self.eps, self.cv, self.choose = alphas, eps, cv, choose
        self.loss, self.delta, self.rho = loss, delta, rho
        self.ridge, self.factors, self.lower, self.upper = ridge, factors, lower, upper
        self.fit_intercept, self.standardize = fit_intercept, standardize
        self.method, self.tol, self.max_iter, self.client = method, tol, max_iter, client


class LassoClassifier(_Given, _Classifier):
    """Logistic regression with an l1 penalty; for more than two classes, one against the rest.

    Parameters
    ----------
    alpha : the weight of the penalty. scikit-learn's C is 1 / (alpha * the sum of the weights).
    class_weight : a dict from class to weight, or "balanced".
    The others are those of `LassoRegressor`.

    Attributes
    ----------
    classes_, and coef_ and intercept_ with one row for two classes and otherwise a row a class.
    """

    def __init__(
        self,
        alpha: float = 0.01,
        *,
        class_weight: Mapping[Any, float] | str | None = None,
        ridge: float = 0.0,
        factors: Any = None,
        lower: Any = None,
        upper: Any = None,
        fit_intercept: bool = True,
        standardize: bool = False,
        method: str = "auto",
        tol: float = 1e-8,
        max_iter: int | None = None,
        client: Client | None = None,
    ) -> None:
        self.alpha, self.class_weight = alpha, class_weight
        self.ridge, self.factors, self.lower, self.upper = ridge, factors, lower, upper
        self.fit_intercept, self.standardize = fit_intercept, standardize
        self.method, self.tol, self.max_iter, self.client = method, tol, max_iter, client


class LassoClassifierCV(_Tuned, _Classifier):
    """`LassoClassifier` with one alpha for all classes, chosen by the held-out logistic loss.

    The parameters and attributes of the choice are those of `LassoRegressorCV`. A count of folds
    gives stratified ones.
    """

    def __init__(
        self,
        *,
        alphas: Any = 100,
        eps: float = 1e-3,
        cv: Any = None,
        choose: str = "min",
        class_weight: Mapping[Any, float] | str | None = None,
        ridge: float = 0.0,
        factors: Any = None,
        lower: Any = None,
        upper: Any = None,
        fit_intercept: bool = True,
        standardize: bool = False,
        method: str = "auto",
        tol: float = 1e-8,
        max_iter: int | None = None,
        client: Client | None = None,
    ) -> None:
        self.alphas, self.eps, self.cv, self.choose = alphas, eps, cv, choose
        self.class_weight = class_weight
        self.ridge, self.factors, self.lower, self.upper = ridge, factors, lower, upper
        self.fit_intercept, self.standardize = fit_intercept, standardize
        self.method, self.tol, self.max_iter, self.client = method, tol, max_iter, client
