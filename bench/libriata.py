"""libriata through ctypes: as much of riata.h as the benchmarks use.

$RIATA_LIBRARY names the library; the default is build/libriata.so.
"""

import ctypes as c
import functools
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Array = NDArray[np.float64]

ROOT = Path(__file__).resolve().parents[1]
REGRESSION, INVERSE = 0, 1
RULE_PATH, RULE_CV = 1, 4
LOSSES = ["squared", "l1_l2", "huber", "logistic", "poisson"]
METHODS = ["auto", "modbssn", "bssn", "hybrid", "ssn", "sparsa", "gpsr_bb", "fista"]


def structure(*groups: tuple[Any, str]) -> Any:
    """A C struct from (type, "member member ...") pairs."""
    fields = [(name, kind) for kind, names in groups for name in names.split()]
    return type("struct", (c.Structure,), {"_fields_": fields, "__slots__": ()})


_Fault = structure((c.c_char_p, "field"), (c.c_int64, "index column"), (c.c_char * 320, "message"))
_Problem = structure(
    (c.c_size_t, "size"),
    (c.c_int, "type loss"),
    (c.c_void_p, "matrix target"),
    (c.c_double, "rho delta"),
    (c.c_bool, "intercept standardize"),
    (c.c_void_p, "sample_weights offset"),
    (c.c_int64, "coefficients"),
    (c.c_void_p, "context value gradient hessian_block hessian_product"),
    (c.c_double, "w w_ratio"),
    (c.c_void_p, "factors"),
    (c.c_double, "ridge"),
    (c.c_void_p, "lower upper names"),
    (c.c_bool, "scales_are_meant"),
)
_Settings = structure(
    (c.c_size_t, "size"),
    (c.c_int, "method lcp"),
    (c.c_void_p, "start"),
    (c.c_double, "kkt residual objective"),
    (c.c_int64, "iterations"),
    (c.c_double, "seconds gamma sigma beta"),
    (c.c_int64, "switch_after"),
    (c.c_double, "switch_step"),
    (c.c_int, "rule"),
    (c.c_void_p, "grid"),
    (c.c_int64, "count"),
    (c.c_double, "min_ratio"),
    (c.c_int64, "nonzeros"),
    (c.c_double, "noise_norm tau q w0"),
    (c.c_void_p, "context on_iteration on_point cancelled"),
    (c.c_int64, "threads"),
    (c.c_void_p, "idle_cores"),
    (c.c_size_t, "memory"),
    (c.c_int64, "folds"),
    (c.c_uint64, "seed"),
    (c.c_void_p, "fold_labels"),
)
_Point = structure(
    (c.c_double, "w"),
    (c.c_int, "status"),
    (c.c_int64, "iterations"),
    (c.c_double, "objective kkt intercept"),
    (c.c_int64, "nonzeros"),
    (c.POINTER(c.c_int64), "indices"),
    (c.POINTER(c.c_double), "values"),
    (c.c_double, "residual_norm standard_error adjusted_r2 score"),
)
_Result = structure(
    (c.c_int, "status"),
    (c.c_char_p, "message"),
    (c.c_int64, "coefficients"),
    (c.c_void_p, "u"),
    (c.POINTER(_Point), "point"),
    (c.c_double, "w_max"),
    (c.c_int64, "iterations"),
    (c.c_double, "seconds"),
    (c.c_int64, "path_length"),
    (c.POINTER(c.POINTER(_Point)), "path"),
)
_SIGNATURES: dict[str, list[Any]] = {  # the result, then the arguments
    "matrix_dense": [c.c_void_p, c.c_int64, c.c_int64, c.c_void_p],
    "matrix_sparse": [c.c_void_p, c.c_int64, c.c_int64, c.c_void_p, c.c_void_p, c.c_void_p],
    "matrix_motion_blur": [c.c_void_p, c.c_int64, c.c_int64, c.c_double],
    "matrix_convolution": [c.c_void_p, c.c_int64, c.c_int64, c.c_int64, c.c_int64, c.c_void_p],
    "matrix_free": [None, c.c_void_p],
    "problem_init": [None, c.c_void_p, c.c_size_t],
    "settings_init": [None, c.c_void_p, c.c_size_t],
    "solve": [c.c_int, c.c_void_p, c.c_void_p, c.c_void_p, c.c_void_p],
    "result_free": [None, c.c_void_p],
    "status_name": [c.c_char_p, c.c_int],
    "version": [c.c_char_p],
    "vector_kernels": [c.c_char_p],
    "blas_kernel": [c.c_char_p],
}


@functools.cache
def _function(name: str) -> Any:
    library = c.CDLL(os.environ.get("RIATA_LIBRARY", str(ROOT / "build" / "libriata.so")))
    function = library["riata_" + name]
    function.restype, *function.argtypes = _SIGNATURES[name]
    return function


def describe() -> str:
    version, kernels, blas = (
        _function(name)().decode() for name in ("version", "vector_kernels", "blas_kernel")
    )
    return f"riata {version} with {kernels} kernels, and OpenBLAS's {blas} kernel"


@dataclass(frozen=True)
class Matrix:
    """The name and arguments of a riata_matrix constructor. Each solve makes its own handle, so
    nothing carries over from one to the next."""

    kind: str
    arguments: tuple[Any, ...]

    @staticmethod
    def of(values: Any) -> "Matrix":
        """From a NumPy or SciPy matrix, copied only if its layout is not the library's."""
        if not sp.issparse(values):
            return Matrix("dense", (*values.shape, np.asfortranarray(values, float)))
        csc = values.tocsc()
        csc.sum_duplicates()
        starts, indices = np.asarray(csc.indptr, np.int64), np.asarray(csc.indices, np.int32)
        return Matrix("sparse", (*csc.shape, starts, indices, np.asarray(csc.data, float)))


class Result:
    """Owns a riata_result."""

    def __init__(self, pointer: Any) -> None:
        self._pointer = pointer
        self._free = _function("result_free")

    def __del__(self) -> None:
        self._free(self._pointer)

    @property
    def status(self) -> str:
        return _function("status_name")(self._pointer[0].status).decode()

    @property
    def iterations(self) -> int:
        return self._pointer[0].iterations

    @property
    def kkt(self) -> float:
        return max(point.kkt for point in self._points())

    @property
    def nonzeros(self) -> int:
        return self._pointer[0].point[0].nonzeros

    def along_path(self, member: str) -> Array:
        """A number of riata_point, such as "w" or "score", at each point."""
        return np.array([getattr(point, member) for point in self._points()])

    def solutions(self) -> tuple[Array, Array]:
        """The coefficients, one row a value of w, and the intercepts."""
        points = self._points()
        u = np.zeros((len(points), self._pointer[0].coefficients))
        for row, point in zip(u, points):
            row[point.indices[: point.nonzeros]] = point.values[: point.nonzeros]
        return u, np.array([point.intercept for point in points])

    def _points(self) -> list[Any]:
        result = self._pointer[0]
        return [result.path[i][0] for i in range(result.path_length)] or [result.point[0]]


def _plain(value: Any) -> Any:
    return value.ctypes.data if isinstance(value, np.ndarray) else value


def _filled(kind: Any, initialiser: str, members: dict[str, Any]) -> Any:
    struct = kind()
    _function(initialiser)(c.byref(struct), c.sizeof(struct))
    for name, value in members.items():
        setattr(struct, name, _plain(value))
    return struct


def solve(matrix: Matrix, problem: dict[str, Any], settings: dict[str, Any]) -> Result:
    """Calls riata_solve. The dictionaries hold members of riata_problem and riata_settings."""
    handle = _function("matrix_" + matrix.kind)(*map(_plain, matrix.arguments))
    if not handle:
        raise MemoryError
    result, fault = c.POINTER(_Result)(), _Fault()
    try:
        error = _function("solve")(
            c.byref(_filled(_Problem, "problem_init", {**problem, "matrix": handle})),
            c.byref(_filled(_Settings, "settings_init", settings)),
            c.byref(result),
            c.byref(fault),
        )
    finally:
        _function("matrix_free")(handle)
    if error:
        raise ValueError(f"{fault.field.decode()}: {fault.message.decode()}")
    return Result(result)
