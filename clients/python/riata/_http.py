"""One request and its reply.

Each has a connection of its own, so threads and forked processes share nothing. Redirects are not
followed, so a token goes to the given host alone.
"""

import http.client
import io
import json
import math
import socket
import ssl
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any
from urllib.parse import urlsplit

from ._errors import Error, UnavailableError, from_problem
from ._retry import read_retry_after

BLOCK_BYTES = 1 << 20
MEDIA_TYPES = ("application/json", "application/x-ndjson")

Json = dict[str, Any]
Body = Sequence[bytes | memoryview]


@dataclass(frozen=True)
class Address:
    url: str
    token: str | None = field(default=None, repr=False)
    ca_file: str | None = None


@dataclass(frozen=True)
class Request:
    """`undo` is given the reply if Ctrl-C comes too late to hold the request back."""

    method: str
    path: str
    body: Body = ()
    headers: Mapping[str, str] = field(default_factory=dict)
    undo: Callable[[Json], object] | None = None
    deadline: float = math.inf


def check_url(url: str) -> str:
    parts = urlsplit(url)
    if parts.username is not None:
        raise ValueError("the URL holds a user's name; leave it out, and give the secret as token")
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError(f"{url!r} is no URL of a daemon; give one like http://localhost:8080")
    return url.rstrip("/")


@lru_cache
def tls_context(ca_file: str | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise Error(f"cannot read {ca_file} ({error}); give a PEM file as ca_file") from error


@contextmanager
def naming_failures(url: str) -> Iterator[None]:
    try:
        yield
    except Error:
        raise
    except ssl.SSLCertVerificationError as error:
        raise Error(
            f"the certificate of {url} is not trusted ({error.verify_message}); use the name that "
            "it was issued for, and give its authority's PEM file as ca_file"
        ) from error
    except (OSError, http.client.HTTPException) as error:
        if isinstance(error, ssl.SSLError) and error.reason == "WRONG_VERSION_NUMBER":
            raise Error(f"{url} does not speak TLS; use http://, or check the port") from error
        cause = str(error) or type(error).__name__
        raise UnavailableError(f"the connection to {url} failed ({cause})") from error


class Reply:
    """Sends the request, and is a successful reply whose body is still to be read."""

    def __init__(self, address: Address, request: Request, timeout: float) -> None:
        self._url, self._timeout, self._deadline = address.url, timeout, request.deadline
        with naming_failures(self._url):
            connection = self._connect(address)
        self._socket: socket.socket = connection.sock
        self._response = http.client.HTTPResponse(self._socket, method=request.method)
        try:
            with naming_failures(self._url):
                self._send(connection, address, request)
                self._await_head(request)
                if self._response.status >= 300:
                    raise self._refusal()
                if self._response.status != 204 and self._media_type() not in MEDIA_TYPES:
                    raise self._stranger()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        with suppress(OSError):  # tells the daemon even if a forked child holds a copy
            self._socket.shutdown(socket.SHUT_RDWR)
        self._response.close()
        self._socket.close()

    def json(self) -> Json:
        with naming_failures(self._url):
            body = self._response.read()
        return self._parse(body) if self._response.status != 204 else {}

    def events(self) -> Iterator[Json]:
        """Those of an NDJSON stream, as they come."""
        unfinished = bytearray()
        while True:
            with naming_failures(self._url):
                self._socket.settimeout(self._seconds_to_wait())
                block = self._response.read1(BLOCK_BYTES)
            if not block:
                if unfinished.strip():
                    raise UnavailableError(f"the stream from {self._url} broke off in an event")
                return
            unfinished += block
            if b"\n" not in block:
                continue
            *lines, unfinished = unfinished.split(b"\n")
            yield from (self._parse(line) for line in lines if line.strip())

    def _seconds_to_wait(self) -> float:
        left = self._deadline - time.monotonic()
        if left <= 0:
            raise TimeoutError("timed out")
        return min(self._timeout, left)

    def _connect(self, address: Address) -> http.client.HTTPConnection:
        parts, timeout = urlsplit(address.url), self._seconds_to_wait()
        connection = (
            http.client.HTTPSConnection(
                parts.netloc, timeout=timeout, context=tls_context(address.ca_file)
            )
            if parts.scheme == "https"
            else http.client.HTTPConnection(parts.netloc, timeout=timeout)
        )
        try:
            connection.connect()
        except BaseException:
            connection.close()
            raise
        return connection

    @staticmethod
    def _send(connection: http.client.HTTPConnection, address: Address, request: Request) -> None:
        headers = {"User-Agent": "riata-python", **request.headers}
        if address.token:
            headers["Authorization"] = f"Bearer {address.token}"
        if request.method == "POST":
            headers["Content-Length"] = str(sum(map(len, request.body)))
        # In blocks, since the timeout holds for a whole block.
        blocks = (
            memoryview(part)[start : start + BLOCK_BYTES]
            for part in request.body
            for start in range(0, len(part), BLOCK_BYTES)
        )
        path = urlsplit(address.url).path + request.path
        # A daemon that refuses by the headers hangs up on the body, and its reply says why.
        with suppress(BrokenPipeError, ConnectionResetError, ssl.SSLEOFError):
            connection.request(request.method, path, blocks if request.body else None, headers)

    def _await_head(self, request: Request) -> None:
        try:
            assert isinstance(self._response.fp, io.BufferedReader)
            self._response.fp.peek(1)
        except KeyboardInterrupt:
            if request.undo:
                with suppress(Error, OSError, http.client.HTTPException):
                    self._response.begin()
                    if self._response.status < 300:
                        request.undo(self.json())
            raise
        self._response.begin()

    def _parse(self, text: bytes | bytearray) -> Json:
        with suppress(ValueError):
            if isinstance(value := json.loads(text), dict):
                return value
        raise self._stranger()

    def _media_type(self) -> str:
        return self._response.headers.get_content_type()

    def _stranger(self) -> Error:
        return Error(f"{self._url} did not answer as riata does; check the URL")

    def _refusal(self) -> Error:
        response = self._response
        detail = f"{self._url} answered {response.status} {response.reason}"
        if location := response.getheader("Location"):
            detail += f"; if {location} is the daemon, give that URL"
        problem = {"detail": detail}
        if self._media_type() == "application/problem+json":
            problem |= self.json()
        error = from_problem({**problem, "status": response.status})
        if isinstance(error, UnavailableError):
            error._retry_after = read_retry_after(response.getheader("Retry-After", ""))
        return error
