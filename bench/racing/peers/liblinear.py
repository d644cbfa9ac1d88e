"""LIBLINEAR 2.3's l1 logistic regression, through its C interface. Its C is 1 / (rows lam)."""

import ctypes as c
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.sparse as sp

from libriata import Array, structure
from racing.entry import Entry, Forked
from racing.peers.shared import with_constant
from racing.problem import Problem

L1R_LR = 6
Node = np.dtype([("index", np.int32), ("value", np.float64)], align=True)
Data = structure((c.c_int, "l n"), (c.c_void_p, "y x"), (c.c_double, "bias"))
Parameter = structure(
    (c.c_int, "solver_type"),
    (c.c_double, "eps C"),
    (c.c_int, "nr_weight"),
    (c.c_void_p, "weight_label weight"),
    (c.c_double, "p"),
    (c.c_void_p, "init_sol"),
)
Model = structure(
    (Parameter, "param"), (c.c_int, "nr_class nr_feature"), (c.POINTER(c.c_double), "w")
)

library = c.CDLL("liblinear.so.4")
library.train.restype = c.POINTER(Model)
silence = c.CFUNCTYPE(None, c.c_char_p)(lambda text: None)
library.set_print_string_function(silence)


def version() -> str:
    return f"{c.c_int.in_dll(library, 'liblinear_version').value / 100:.2f}"


def _nodes(A: Any) -> tuple[Any, Any]:
    """The rows' nodes, each row ended by index -1, and the address of each row."""
    rows = sp.csr_matrix(A)
    nodes = np.empty(rows.nnz + rows.shape[0], Node)
    nodes["index"] = np.insert(rows.indices + 1, rows.indptr[1:], -1)
    nodes["value"] = np.insert(rows.data, rows.indptr[1:], 0)
    starts = rows.indptr[:-1] + np.arange(rows.shape[0])
    return nodes, nodes.ctypes.data + Node.itemsize * starts


def entries(problem: Problem) -> Iterator[Entry]:
    if problem.loss != "logistic":
        return
    A, read = with_constant(problem)
    signs, layout = problem.signs, _nodes(A)  # given -1 and 1, LIBLINEAR models the class 1

    def solve(tolerance: float) -> Array:
        data = Data(*A.shape, signs.ctypes.data, layout[1].ctypes.data, -1)
        parameter = Parameter(L1R_LR, tolerance, 1 / (problem.rows * problem.lams[0]))
        model = library.train(c.byref(data), c.byref(parameter))
        u = np.ctypeslib.as_array(model[0].w, (1, A.shape[1])).copy()
        library.free_and_destroy_model(c.byref(model))
        return u

    yield Forked(problem, "newGLMNET", solve, read)
