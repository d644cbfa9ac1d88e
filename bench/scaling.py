"""How riata's time and memory grow with ten times the rows, and with ten times the columns.

    /usr/bin/python3 bench/scaling.py

The signal and w stay the same, and w lies between the signal and the noise, so every solution
has the same support. Time is CPU time, and memory is the peak beyond the input.
"""

import ctypes
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

import libriata
from timing import best_time

SUPPORT = 20
DENSITY = 0.05
W = 0.25
ROW = "{:<10}{:<7}{:>16}{:>9}{:>10}{:>7}{:>10}{:>11}{:>7}"

Generator = np.random.Generator


def dense(random: Generator, rows: int, cols: int) -> Any:
    return random.standard_normal((cols, rows)).T


def sparse(random: Generator, rows: int, cols: int) -> Any:
    count = int(rows * DENSITY)  # in each column, one in every stretch of 1 / DENSITY rows
    stretch = rows // count
    indices = random.integers(stretch, size=(cols, count)) + stretch * np.arange(count)
    values = random.choice([-1, 1], cols * count) / np.sqrt(DENSITY)
    return sp.csc_matrix((values, indices.ravel(), count * np.arange(cols + 1)), (rows, cols))


def kilobytes(field: str) -> int:
    found = re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    assert found
    return int(found[1])


def measure(design: Callable[..., Any], loss: str, rows: int, cols: int) -> tuple[float, ...]:
    """Returns the nonzeros, the milliseconds, and the megabytes of the input and beyond it."""
    random = np.random.default_rng(0)
    A = design(random, rows, cols)
    y = A[:, :SUPPORT] @ np.ones(SUPPORT) + 0.1 * random.standard_normal(rows)
    matrix = libriata.Matrix.of(A)
    problem = {
        "target": y,
        "loss": libriata.LOSSES.index(loss),
        "w": W if loss == "squared" else W / 2,
    }
    held = y.nbytes + sum(getattr(argument, "nbytes", 0) for argument in matrix.arguments)
    libriata.describe()  # loads the library

    release_free_memory()
    Path("/proc/self/clear_refs").write_text("5")  # the peak starts again from here
    before = kilobytes("VmRSS")
    result = libriata.solve(matrix, problem, {})
    beyond = kilobytes("VmHWM") - before
    if result.status != "converged":
        raise RuntimeError(f"the solve ended as {result.status}")
    seconds, _ = best_time(lambda: libriata.solve(matrix, problem, {}), 2, time.process_time)
    return result.nonzeros, 1e3 * seconds, held / 2**20, beyond / 2**10


def release_free_memory() -> None:
    """Otherwise the solve could reuse what making the data left behind, unseen."""
    ctypes.CDLL(None).malloc_trim(0)


def main() -> None:
    print(libriata.describe())
    print(
        ROW.format(
            "loss", "data", "shape", "support", "ms", "ratio", "input MB", "beyond MB", "ratio"
        )
    )
    for design, loss, side in [
        (dense, "squared", 2000),
        (dense, "huber", 2000),
        (sparse, "squared", 5000),
    ]:
        base = None
        for rows, cols in [(side, side), (10 * side, side), (side, 10 * side)]:
            with ProcessPoolExecutor(1) as fresh:  # no solve inherits another's heap
                nonzeros, ms, held, beyond = fresh.submit(
                    measure, design, loss, rows, cols
                ).result()
            base = base or (ms, beyond)
            figures = (f"{x:.1f}" for x in (ms, ms / base[0], held, beyond, beyond / base[1]))
            print(ROW.format(loss, design.__name__, f"{rows} x {cols}", nonzeros, *figures))


if __name__ == "__main__":
    main()
