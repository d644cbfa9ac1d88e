"""What a job gives."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _plot
from ._errors import Error


class Record(Mapping[str, Any]):
    """An object as the daemon sent it, so that fields which it gains need no new client."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = fields

    def __getitem__(self, name: str) -> Any:
        return self._fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)


class Result(Record):
    """Every field of the result by its name, as in `result["kkt"]`, and the main ones typed."""

    def __repr__(self) -> str:
        counts = f"{self['nonzeros']} of {len(self['u'])} nonzero"
        return f"<riata.Result {self.status}, w={self.w:.4g}, {counts}>"

    @property
    def status(self) -> str:
        """`converged`, or else why not; the field `message` then says more."""
        return self["status"]

    @property
    def u(self) -> NDArray[np.float64]:
        """The solution, in the shape of the image if it is one."""
        return np.array(self["u"], dtype=float).reshape(self.get("shape", -1))

    @property
    def intercept(self) -> float:
        return float(self["intercept"])

    @property
    def w(self) -> float:
        """The weight of the penalty, as it was given or chosen."""
        return float(self["w"])

    def path(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The values of w that `select` tried, and a row of coefficients for each."""
        points = self._points()
        coefficients = np.zeros((len(points), len(self["u"])))
        for row, point in zip(coefficients, points):
            row[point["indices"]] = point["values"]
        return np.array([point["w"] for point in points], dtype=float), coefficients

    def plot_path(self, ax: Any = None) -> Any:
        """Draws the coefficients against w. Like the next two, it returns Matplotlib's axes."""
        return _plot.path(ax, self._points(), self.get("names"), self.w)

    def plot_scores(self, ax: Any = None) -> Any:
        """Draws what w was chosen by: the held-out loss with its standard error, AIC or BIC."""
        return _plot.scores(ax, self._points(), self.w)

    def plot_history(self, ax: Any = None) -> Any:
        """Draws the certificate, and the paper's residual if any, against the iteration."""
        return _plot.history(ax, self["history"])

    def _points(self) -> list[dict[str, Any]]:
        if "path" not in self:
            raise Error('the result has no path; give the job a "select"')
        return self["path"]
