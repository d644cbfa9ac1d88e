"""What goes wrong, in the daemon's own words where it has any."""

from collections.abc import Mapping
from typing import Any


class Error(Exception):
    """`detail` names cause and remedy, and `pointer` the field of the job, as a JSON Pointer.

    `status` is that of HTTP, or None if the daemon gave no answer or was not asked.
    """

    def __init__(self, detail: str, status: int | None = None, pointer: str = "") -> None:
        super().__init__(detail)
        self.detail, self.status, self.pointer = detail, status, pointer

    def __str__(self) -> str:
        return f"{self.detail} (at {self.pointer})" if self.pointer else self.detail


class InputError(Error, ValueError):
    """The job or the file is bad or too large. Sending it again will not help."""


class UnavailableError(Error, ConnectionError):
    """The daemon stayed out of reach, or busy, for as long as the client would try."""

    _retry_after = 0.0


KINDS: dict[int, type[Error]] = {
    **dict.fromkeys((400, 413, 422), InputError),
    **dict.fromkeys((408, 429, 502, 503, 504), UnavailableError),
}


def from_problem(problem: Mapping[str, Any]) -> Error:
    """The exception for an RFC 9457 object."""
    kind = KINDS.get(problem["status"], Error)
    return kind(problem["detail"], problem["status"], problem.get("pointer") or "")
