"""From a job that holds Python's objects to the JSON that the daemon takes.

Large arrays and tables go ahead as data sets. These are salted, so they are nobody else's, and can
be deleted as soon as the daemon has accepted the job, which keeps what it needs.
"""

import hashlib
import json
import math
import secrets
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _files as files
from ._errors import Error, InputError
from ._http import Body, Json, Request
from ._link import Link, route
from ._retry import Patience, log

MOST_INLINE_NUMBERS = 8192  # beyond this, writing decimals takes longer than two more requests
CLEANING_SECONDS = 5  # of retries; tidying up must not hold back a result or an error
NO_BOUND = {"/penalty/lower": -math.inf, "/penalty/upper": math.inf}
SPARSE_PARTS = {
    "csr": ("indptr", "indices", "data"),
    "csc": ("indptr", "indices", "data"),
    "coo": ("row", "col", "data"),
}


class Reference:
    """What knows how it is written in a job."""

    def _refer(self, pointer: str) -> Any:
        raise NotImplementedError


class Shared(Reference):
    """A value that is converted already, and is not gone through again."""

    def __init__(self, plain: Any) -> None:
        self._plain = plain

    def _refer(self, pointer: str) -> Any:
        return self._plain


def upload(link: Link, file: files.File, undo: Any = None) -> Json:
    headers = {"Content-Type": "application/octet-stream"}
    if file.is_gzipped:
        headers["Content-Encoding"] = "gzip"
    return link.call(Request("POST", route("datasets", **file.options), file.body, headers, undo))


def missing_bound(pointer: str) -> float | None:
    return NO_BOUND.get("/".join(pointer.split("/")[:3]))


class Stage:
    """Holds the data sets of some jobs until it is closed. One `key` gives the same ids, as the
    repeat of an Idempotency-Key needs."""

    def __init__(self, link: Link, key: str | None = None) -> None:
        digest = hashlib.sha256((key or secrets.token_hex()).encode()).digest()
        self._salt = int.from_bytes(digest[: files.SALT_BITS // 8], "big")
        self._link = link
        self._ids: set[str] = set()

    def close(self) -> None:
        try:
            for id in sorted(self._ids):
                patience = Patience(min(self._link.retry_seconds, CLEANING_SECONDS), math.inf)
                self._link.delete(route("datasets", id), patience)
                self._ids.remove(id)
        except Error as error:
            log.warning("%s; the data sets %s stay until they expire", error, sorted(self._ids))

    def body(self, job: Mapping[str, Any]) -> Body:
        if not isinstance(job, Mapping):
            raise InputError(f'the job is a {type(job).__name__}; give a dict with a "problem"')
        return [json.dumps(self.plain(job, ""), separators=(",", ":")).encode()]

    def share(self, value: Any, pointer: str) -> Shared:
        """Stands for the value in any number of jobs, while this stage is open."""
        return Shared(self.plain(value, pointer))

    def plain(self, value: Any, pointer: str) -> Any:
        """What json.dumps can write, for the value at that place in a job."""
        try:
            return self._convert(value, pointer)
        except InputError as error:
            error.pointer = error.pointer or pointer
            raise

    def _convert(self, value: Any, pointer: str) -> Any:
        if isinstance(value, np.generic):
            value = float(value) if isinstance(value, np.floating) else value.item()
        if value is None or isinstance(value, str | int):
            return value
        if isinstance(value, float):
            return self._number(value, pointer)
        if isinstance(value, Reference):
            return value._refer(pointer)
        if isinstance(value, Mapping):
            return self._object(value, pointer)
        if isinstance(value, list | tuple | range):
            return [self.plain(entry, f"{pointer}/{i}") for i, entry in enumerate(value)]
        if files.is_frame(value) and pointer.endswith("/table"):
            return self._upload(files.table_file(value, self._salt))
        if files.is_sparse(value):
            return self._sparse(value, pointer)
        if pointer.endswith(("/features", "/exclude")) and hasattr(value, "tolist"):
            return [str(name) for name in value.tolist()]
        if hasattr(value, "__array__"):
            return self._array(value, pointer)
        raise InputError(
            f"a {type(value).__name__} cannot stand in a job; give numbers, an array, a data frame "
            "or, for a file, what Client.upload returns"
        )

    @staticmethod
    def _number(value: float, pointer: str) -> float | None:
        if math.isfinite(value):
            return value
        if value == missing_bound(pointer):
            return None
        raise InputError(f"the value is {value}; give a finite number")

    def _object(self, members: Mapping[Any, Any], pointer: str) -> Json:
        converted = {}
        for name, value in members.items():
            token = str(name).replace("~", "~0").replace("/", "~1")
            if (plain := self.plain(value, f"{pointer}/{token}")) is not None:
                converted[str(name)] = plain
        return converted

    def _sparse(self, matrix: Any, pointer: str) -> Any:
        if matrix.ndim != 2:
            return self._array(matrix.toarray(), pointer)
        matrix = matrix if matrix.format in SPARSE_PARTS else matrix.tocsc()
        parts = {name: getattr(matrix, name) for name in SPARSE_PARTS[matrix.format]}
        return self._object({"format": matrix.format, "shape": matrix.shape, **parts}, pointer)

    def _array(self, value: Any, pointer: str) -> Any:
        array = files.numbers(value)
        if pointer == "/start":
            array = array.ravel()  # as Result.u of an image is a matrix
        if not (finite := np.isfinite(array)).all():
            if missing_bound(pointer) is not None or array.ndim == 0:
                return self.plain(array.tolist(), pointer)
            place = np.unravel_index(finite.argmin(), array.shape)
            return self.plain(array[place], "/".join([pointer, *map(str, place)]))  # which refuses
        if array.size <= MOST_INLINE_NUMBERS:
            return array.tolist()
        return {"dataset": self._upload(files.npy_file(array, self._salt))}

    def _upload(self, file: files.File) -> str:
        def note(description: Json) -> str:
            self._ids.add(description["id"])
            return description["id"]

        return note(upload(self._link, file, undo=note))
