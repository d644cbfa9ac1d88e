"""The way to one daemon: its address, and requests that are repeated until they get through."""

import math
import os
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote, urlencode

from ._errors import Error, UnavailableError
from ._http import Address, Json, Reply, Request, check_url
from ._private import PrivateDaemon
from ._retry import Patience


def route(*segments: str, **query: Any) -> str:
    path = "/v1/" + "/".join(quote(segment, safe="") for segment in segments)
    given = urlencode({name: value for name, value in query.items() if value is not None})
    return f"{path}?{given}" if given else path


def check_token(token: str | None) -> str | None:
    token = token and token.strip()  # as read from a file
    if token and not (token.isascii() and token.isprintable()):
        raise ValueError("the token has a line break or is not ASCII; give the secret alone")
    return token


@dataclass
class Link:
    """What the environment says is read at each request, and so stays out of pickles."""

    url: str | None
    token: str | None = field(repr=False)
    ca_file: str | None
    timeout: float
    retry_seconds: float
    private: PrivateDaemon = field(default_factory=PrivateDaemon)
    is_closed: bool = False

    def address(self) -> Address:
        if self.is_closed:
            raise Error("the client is closed; make a new one")
        url = self.url or os.environ.get("RIATA_URL")
        if not url:
            return self.private.address()
        token = self.token or os.environ.get("RIATA_TOKEN")
        ca_file = self.ca_file or os.environ.get("RIATA_CA_FILE") or None
        return Address(check_url(url), check_token(token), ca_file)

    def patience(self, deadline: float = math.inf) -> Patience:
        return Patience(self.retry_seconds, deadline)

    def open(self, request: Request) -> Reply:
        """One try."""
        return Reply(self.address(), request, self.timeout)

    def call(self, request: Request, patience: Patience | None = None) -> Json:
        """For a request that is safe to repeat."""
        patience = patience or self.patience(request.deadline)
        while True:
            try:
                with closing(self.open(request)) as reply:
                    return reply.json()
            except UnavailableError as error:
                patience.endure(error)

    def delete(self, path: str, patience: Patience | None = None) -> None:
        try:
            self.call(Request("DELETE", path), patience)
        except Error as error:
            if error.status != 404:  # as after a try whose reply was lost
                raise
