"""Pictures of a result. Matplotlib is imported only to make axes."""

from collections import defaultdict
from typing import Any

import numpy as np

from ._errors import Error
from ._http import Json

MOST_LABELS = 10  # as many as there are colours
SCORES = {"cv_mean": "held-out loss", "aic": "AIC", "bic": "BIC"}


def axes(ax: Any) -> Any:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("a plot needs Matplotlib: pip install matplotlib") from error
    return pyplot.subplots(layout="constrained")[1]


def column(records: list[Json], name: str) -> Any:
    return np.array([record.get(name) for record in records], dtype=float)


def against_w(ax: Any, grid: Any, chosen: float, label: str) -> Any:
    """w falls to the right, as the path is solved."""
    ax.axvline(chosen, color="0.4", linestyle="--", linewidth=1)
    if (grid > 0).all():
        ax.set_xscale("log")
    ax.xaxis.set_inverted(True)
    ax.set(xlabel="w", ylabel=label)
    return ax


def path(ax: Any, points: list[Json], names: list[str] | None, chosen: float) -> Any:
    ax, grid = axes(ax), column(points, "w")
    curves: dict[int, Any] = defaultdict(lambda: np.zeros(len(points)))
    for i, point in enumerate(points):
        for k, value in zip(point["indices"], point["values"]):
            curves[k][i] = value
    order = sorted(curves, key=lambda k: -abs(curves[k]).max())
    named, others = order[:MOST_LABELS], order[MOST_LABELS:]
    if others:
        ax.plot(grid, np.transpose([curves[k] for k in others]), color="0.8", linewidth=0.7)
    if named:
        lines = ax.plot(grid, np.transpose([curves[k] for k in named]))
        legend = ax.legend(lines, [""] * len(named), fontsize="small", loc="best")
        for text, k in zip(legend.get_texts(), named):  # a name with $ or _ stays as it is
            text.set(text=names[k] if names else f"u[{k}]", parse_math=False)
    return against_w(ax, grid, chosen, "coefficient")


def scores(ax: Any, points: list[Json], chosen: float) -> Any:
    name = next((name for name in SCORES if any(name in point for point in points)), None)
    if name is None:
        raise Error("the path has no scores; choose w by the rule cv, aic or bic")
    ax, grid, score = axes(ax), column(points, "w"), column(points, name)
    ax.plot(grid, score)
    if name == "cv_mean":
        spread = column(points, "cv_se")
        ax.fill_between(grid, score - spread, score + spread, alpha=0.2)
    return against_w(ax, grid, chosen, SCORES[name])


def history(ax: Any, iterations: list[Json]) -> Any:
    ax = axes(ax)
    for name in ("kkt", "residual"):
        if name == "kkt" or any(name in iteration for iteration in iterations):
            ax.plot(column(iterations, "iteration"), column(iterations, name), ".-", label=name)
    if (column(iterations, "kkt") > 0).any():
        ax.set_yscale("log")
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.set(xlabel="iteration")
    ax.legend()
    return ax
