"""Arrays, sparse matrices and data frames as files that the daemon reads back bit for bit.

The daemon names a file by its content. A `salt`, written where it means nothing, gives the same
data another name.
"""

import gzip
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._http import Body

SALT_BITS = 48  # so that it is exact as a double
CELLS_AT_ONCE = 1 << 16
UNNAMED = {"", "Unnamed: 0", "...1"}
KINDS_OF_NUMBERS = {"boolean", "decimal", "floating", "integer", "mixed-integer-float"}


@dataclass(frozen=True)
class File:
    body: Body
    options: dict[str, Any] = field(default_factory=dict)
    is_gzipped: bool = False


# Nobody has an object of these packages without having imported them.


def is_sparse(value: object) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value)


def is_frame(value: object) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def is_series(value: object) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].Series)


def numbers(value: Any) -> NDArray[Any]:
    """Without a copy if it is such an array already. What is missing or masked becomes NaN."""
    if isinstance(value, np.ma.MaskedArray):
        value = np.ma.filled(value.astype(float), np.nan)
    array = np.asarray(value)
    if array.dtype.kind in "iuf" and array.itemsize <= 8:
        return array
    if array.dtype.kind == "b":
        return array.view(np.uint8)
    if array.dtype.kind == "O" and (is_frame(value) or is_series(value)):
        array = np.where(value.isna(), np.nan, array)
    if array.dtype.kind in "Of" and not any(isinstance(x, str | bytes) for x in array.flat):
        try:
            return array.astype(float)
        except (TypeError, ValueError):
            pass
    raise InputError(
        "the array holds more than real numbers; convert it, or give a data frame with text or "
        'dates as "table"'
    )


def npy_file(array: NDArray[Any], salt: int | None = None) -> File:
    by_column = array.flags.f_contiguous and not array.flags.c_contiguous
    header = repr({"descr": array.dtype.str, "fortran_order": by_column, "shape": array.shape})
    if salt is not None:
        header += f"{salt:0{SALT_BITS}b}".replace("0", " ").replace("1", "\t")
    header += " " * (-(len(header) + 11) % 64) + "\n"
    head = b"\x93NUMPY\1\0" + len(header).to_bytes(2, "little") + header.encode()
    return File([head, array.ravel("F" if by_column else "C").view(np.uint8).data])


def text_file(blocks: Iterator[str], **options: str | None) -> File:
    packed = [gzip.compress(block.encode(), compresslevel=1, mtime=0) for block in blocks]
    return File(packed, options, is_gzipped=True)


def market_blocks(matrix: Any) -> Iterator[str]:
    entries = matrix.tocoo()
    values = numbers(entries.data)
    rows, columns = entries.shape
    yield f"%%MatrixMarket matrix coordinate real general\n{rows} {columns} {entries.nnz}\n"
    for start in range(0, entries.nnz, CELLS_AT_ONCE):
        part = slice(start, start + CELLS_AT_ONCE)
        places = (entries.row[part] + 1).tolist(), (entries.col[part] + 1).tolist()
        yield "".join(map("{} {} {!r}\n".format, *places, values[part].tolist()))


def market_file(matrix: Any) -> File:
    return text_file(market_blocks(matrix), format="mtx")


def quoted(value: object) -> str:
    return '"' + str(value).replace('"', '""') + '"'


def column_names(frame: Any) -> list[str]:
    """Quoted. The daemon would make up others for those that are refused here."""
    names = [" ".join(str(name).split()) for name in frame.columns]
    for name, count in Counter(names).items():
        if name in UNNAMED:
            raise InputError(f"column {quoted(name)} looks like a saved index; drop it, or name it")
        if count > 1:
            raise InputError(f"{count} columns are named {quoted(name)}; give each its own name")
    return list(map(quoted, names))


def column_kind(column: Any) -> str:
    if column.dtype.kind == "c":
        raise InputError(f"column {quoted(column.name)} is complex; give real numbers")
    kind = sys.modules["pandas"].api.types.infer_dtype(column)
    if kind in KINDS_OF_NUMBERS or column.dtype.kind in "biuf":
        return "number"
    if kind in ("date", "datetime", "datetime64"):
        return "date"
    return "duration" if column.dtype.kind == "m" else "text"


def cells(column: Any, kind: str) -> list[str]:
    if kind in ("number", "duration"):
        column = column.dt.total_seconds() if kind == "duration" else column
        return list(map(repr, numbers(column).tolist()))
    return [
        "" if gap else quoted(value) if kind == "text" else value.isoformat()
        for value, gap in zip(column, column.isna())
    ]


def table_file(frame: Any, salt: int | None = None) -> File:
    """Every option is given, and the rows are numbered, so that the reader has nothing to guess:
    no row passes for a note, a blank line or a total. It leaves the unnamed numbers out."""
    if frame.empty:
        raise InputError("the data frame is empty; give at least one row and one column")
    names = column_names(frame)
    columns = [column for _, column in frame.items()]
    kinds = [column_kind(column) for column in columns]

    def blocks() -> Iterator[str]:
        yield ",".join(["", *names]) + "\n"
        step = max(CELLS_AT_ONCE // len(columns), 1024)
        for start in range(0, len(frame), step):
            labels = [str(row) for row in range(start, start + step)]
            if start == 0 and salt is not None:
                labels[0] = str(-1 - salt)
            parts = [cells(c.iloc[start : start + step], kind) for c, kind in zip(columns, kinds)]
            yield "\n".join(map(",".join, zip(labels, *parts))) + "\n"

    text = ",".join(name for name, kind in zip(names, kinds) if kind == "text") or None
    rules = {"encoding": "utf-8", "delimiter": "comma", "decimal": "point", "header": "1"}
    return text_file(blocks(), format="csv", text=text, **rules)
