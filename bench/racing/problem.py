"""A problem of the race, and the judge: J as computed outside every solver."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.ndimage
import scipy.sparse as sp

import problems
from libriata import Array, Matrix

HUBER_DELTA = 1.345

# The coefficients, one row a value of w, and the intercepts.
Solutions = tuple[Array, Array]


@dataclass(frozen=True)
class MotionBlur:
    """The paper's blur of a square image, over a tenth of its width to each side."""

    side: int

    def apply(self, u: Array) -> Array:
        image, pixels = u.reshape(self.side, self.side), 2 * int(self.side * 0.1) + 1
        return scipy.ndimage.uniform_filter1d(image, pixels, mode="constant").ravel()

    def explicit(self) -> Any:
        return problems.blur_matrix(self.side, self.side).tocsc()

    def for_riata(self) -> Matrix:
        return Matrix("motion_blur", (self.side, self.side, 0.1))


@dataclass(frozen=True)
class Convolution:
    """Convolves a square image with the outer product of a symmetric profile with itself."""

    side: int
    profile: Array

    def apply(self, u: Array) -> Array:
        image = u.reshape(self.side, self.side)
        for axis in (0, 1):
            image = scipy.ndimage.convolve1d(image, self.profile, axis, mode="constant")
        return image.ravel()

    def explicit(self) -> Any:
        half = len(self.profile) // 2
        factor = sp.diags(self.profile, range(-half, half + 1), shape=(self.side, self.side))
        return sp.kron(factor, factor, format="csc")

    def for_riata(self) -> Matrix:
        kernel = np.outer(self.profile, self.profile)
        return Matrix("convolution", (self.side, self.side, *kernel.shape, kernel))


@dataclass(frozen=True)
class Problem:
    """Minimise the mean loss of Au + b against y, plus lam |u|_1, for each lam of `lams`."""

    A: Any  # by columns, dense or sparse; or one of the operators above, which are symmetric
    y: Array  # labels are 0 and 1
    lams: Array  # falling
    loss: str = "squared"
    intercept: bool = False

    @property
    def is_operator(self) -> bool:
        return isinstance(self.A, MotionBlur | Convolution)

    @property
    def is_dense(self) -> bool:
        return isinstance(self.A, np.ndarray)

    @property
    def rows(self) -> int:
        return len(self.y)

    @property
    def cols(self) -> int:
        return self.rows if self.is_operator else self.A.shape[1]

    @property
    def signs(self) -> Array:
        return 2 * self.y - 1

    def explicit(self) -> Any:
        """A as a matrix, which is how the peers take it."""
        return self.A.explicit() if self.is_operator else self.A

    def correlate(self, residual: Array) -> Array:
        """A' times a vector: one pass over the data."""
        return self.A.apply(residual) if self.is_operator else self.A.T @ residual

    def lam_max(self) -> float:
        """The least lam at which u = 0, for the squared and logistic losses."""
        fitted = self.y.mean() if self.intercept else 0.5 * (self.loss == "logistic")
        return np.abs(self.correlate(self.y - fitted)).max() / self.rows

    def at(self, *ratios: float) -> "Problem":
        """The same data, with each lam a share of lam_max."""
        return replace(self, lams=self.lam_max() * np.array(ratios))

    def approach(self, points: int) -> Array:
        """A path of that many points down to a single lam, for solvers that like warm starts."""
        if len(self.lams) > 1:
            return self.lams
        return np.geomspace(self.lam_max(), self.lams[0], points + 1)[1:]

    def objectives(self, solutions: Solutions) -> Array:
        """J at each lam. Points before the last len(lams) are an approach, and do not count."""
        u, b = (part[-len(self.lams) :] for part in solutions)
        if len(u) < len(self.lams):
            return np.full(len(self.lams), np.inf)
        fits = np.array([self.A.apply(row) for row in u]) if self.is_operator else (self.A @ u.T).T
        losses = self._losses(np.ascontiguousarray(fits) + b[:, None])
        objectives = losses.mean(axis=1) + self.lams * np.abs(u).sum(axis=1)
        return np.where(np.isnan(objectives), np.inf, objectives)

    def _losses(self, fits: Array) -> Array:
        if self.loss == "logistic":
            return np.logaddexp(0, -self.signs * fits)
        residuals = fits - self.y
        bound = HUBER_DELTA if self.loss == "huber" else np.inf
        slopes = np.clip(residuals, -bound, bound)
        return np.multiply(slopes, residuals - slopes / 2)
