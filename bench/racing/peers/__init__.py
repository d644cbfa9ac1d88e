"""The peers. Each module's `entries(problem)` yields the ways to run it that might be fastest,
the likeliest first, and nothing for a problem that it cannot express.

Whatever depends on the data's layout alone happens before the clock starts. Whatever does
arithmetic on it, as forming a Gram matrix does, is timed.
"""

import importlib
from collections.abc import Iterator
from types import ModuleType

from racing.entry import Entry
from racing.problem import Problem

MODULES = {
    "glmnet": "glmnet",
    "LIBLINEAR": "liblinear",
    "scikit-learn": "sklearn",
    "celer": "celer",
    "skglm": "skglm",
    "adelie": "adelie",
}


def _module(peer: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{MODULES[peer]}")  # only if it is to race


def entries(peer: str, problem: Problem) -> Iterator[Entry]:
    return _module(peer).entries(problem)


def version(peer: str) -> str:
    return _module(peer).version()
