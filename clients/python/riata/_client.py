"""The client, and its handles on what a daemon stores."""

import math
import os
import time
import uuid
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _files as files
from ._errors import Error, InputError, UnavailableError, from_problem
from ._http import Json, Request, check_url
from ._link import Link, route
from ._private import PrivateDaemon
from ._progress import Plan, Progress, observing
from ._result import Record, Result
from ._staging import Reference, Stage, upload

JSON = {"Content-Type": "application/json"}
NDJSON = {"Accept": "application/x-ndjson"}
ACTIVE = ("queued", "running")
CUT_SHORT = "the stream ended before the job did"
LONGEST_POLL = 15  # seconds; proxies close a connection that stays silent
STEADY_SECONDS = 5  # a stream that lasted so long was no failure, even if it had no news
LAST_LOOK_SECONDS = 5  # for the reply to a request that is made as the time runs out


def outcome(events: Iterator[Json], observe: Callable[[Json], object]) -> Result:
    for event in events:
        observe(event)
        if event["event"] == "result":
            return Result(event["result"])
        if event["event"] == "error":
            raise from_problem(event["error"])
    raise UnavailableError(CUT_SHORT)


class Handle(Record, Reference):
    """Of something stored. Handles on one thing are equal."""

    def __init__(self, link: Link, fields: Json) -> None:
        super().__init__(fields)
        self._link = link

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and other.id == self.id

    def __hash__(self) -> int:
        return hash(self.id)

    @property
    def id(self) -> str:
        return self["id"]


class Dataset(Handle):
    """An uploaded file. It can stand in a job for a matrix, a vector or a table.

    Its fields are the daemon's, as in `dataset["shape"]` and `dataset["columns"]`.
    """

    def __repr__(self) -> str:
        return f"<riata.Dataset {self.id}, shape {self['shape']}>"

    def delete(self) -> None:
        """Jobs that were accepted with it still run."""
        self._link.delete(route("datasets", self.id))

    def _refer(self, pointer: str) -> Any:
        return self.id if pointer.endswith("/table") else {"dataset": self.id}


class Job(Handle):
    """A stored job. It can stand in another as its `start`.

    Its fields are the daemon's when it was last asked, as in `job["created"]`.
    """

    def __init__(self, link: Link, fields: Json, plan: Plan | None = None) -> None:
        super().__init__(link, fields)
        self._plan = plan  # known only to the one who submitted it

    def __repr__(self) -> str:
        return f"<riata.Job {self.id}, {self['state']}>"

    def state(self) -> str:
        """Asks the daemon: `queued`, `running`, `finished`, `cancelled` or `failed`."""
        return self._update(Request("GET", route("jobs", self.id)))

    def events(self, after: int = 0) -> Iterator[dict[str, Any]]:
        """Each event whose id is above `after`, past and then live, up to the result or the error.

        A stream that breaks is resumed, and no event comes twice. Leaving it cancels nothing.
        """
        return self._events(after, math.inf)

    def result(self, *, timeout: float | None = None, progress: Progress = False) -> Result:
        """Waits for the job to end. After `timeout` seconds it raises TimeoutError, and the job
        goes on. `progress` is as for `Client.solve`.

        Ctrl-C cancels a job that came from `submit`, but not one that was looked up.
        """
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        try:
            if progress:
                with (
                    observing(progress, self._plan or Plan()) as observe,
                    closing(self._events(0, deadline)) as events,
                ):
                    for event in events:
                        observe(event)
            self._await_end(deadline)
        except KeyboardInterrupt:
            if self._plan:
                self._cancel_in_passing()
            raise
        return Result(self._link.call(Request("GET", route("jobs", self.id, "result"))))

    def cancel(self) -> None:
        """Stops the job. Its result is then the best iterate so far."""
        self._update(Request("POST", route("jobs", self.id, "cancel")))

    def predict(self, rows: Any, **fields: Any) -> NDArray[np.float64]:
        """The response's expected value for new rows: a matrix, a data frame or a `Dataset`.

        It waits for the job. `fields` are the route's others, such as `offset` and `missing`.
        """
        self._await_end(math.inf)
        name = "table" if files.is_frame(rows) or isinstance(rows, Dataset) else "X"
        with closing(Stage(self._link)) as stage:
            body = stage.body({name: rows, **fields})
            reply = self._link.call(Request("POST", route("jobs", self.id, "predict"), body, JSON))
        return np.array(reply["predictions"], dtype=float)

    def delete(self) -> None:
        """Cancels the job, and erases it with its result."""
        self._link.delete(route("jobs", self.id))

    def _refer(self, pointer: str) -> Any:
        return {"job": self.id}

    def _update(self, request: Request) -> str:
        self._fields = self._link.call(request)
        return self["state"]

    def _cancel_in_passing(self) -> None:
        deadline = time.monotonic() + LAST_LOOK_SECONDS
        with suppress(Error):
            self._update(Request("POST", route("jobs", self.id, "cancel"), deadline=deadline))

    def _await_end(self, deadline: float) -> None:
        longest = min(LONGEST_POLL, self._link.timeout / 2)
        while self["state"] in ACTIVE:
            wait = max(0, min(longest, deadline - time.monotonic()))
            path = route("jobs", self.id, wait=f"{wait:.3f}")
            last = max(deadline, time.monotonic()) + LAST_LOOK_SECONDS
            state = self._update(Request("GET", path, deadline=last))
            if state in ACTIVE and time.monotonic() >= deadline:
                raise TimeoutError(f"the job {self.id} is still {state}; wait again, or cancel it")

    def _events(self, after: int, deadline: float) -> Generator[Json, None, None]:
        """They just end at the deadline. A stream starts one event early, so a whole one is never
        empty, and one that lacks the last event has been cut short."""
        patience = self._link.patience(deadline)
        while True:
            path, opened = route("jobs", self.id, "events", after=max(after - 1, 0)), math.inf
            try:
                request = Request("GET", path, headers=NDJSON, deadline=deadline)
                with closing(self._link.open(request)) as reply:
                    opened = time.monotonic()
                    for event in reply.events():
                        if event["id"] > after:
                            after = event["id"]
                            patience.renew()
                            yield event
                        if event["event"] in ("result", "error"):
                            return
                raise UnavailableError(CUT_SHORT)
            except UnavailableError as error:
                if time.monotonic() >= deadline:
                    return
                if time.monotonic() - opened > STEADY_SECONDS:
                    patience.renew()
                patience.endure(error)


class Client:
    """Talks to the daemon at `url`, or else at $RIATA_URL, or else starts a private one.

    `token` ($RIATA_TOKEN) is the secret of a line in the daemon's token file. `ca_file`
    ($RIATA_CA_FILE) holds the authorities to trust in place of the system's. A connection counts as
    broken after `timeout` seconds of silence. What fails for a passing reason is tried again for
    `retry_seconds`.

    Threads may share a client, and so may processes, by fork or by pickle.
    """

    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        ca_file: str | os.PathLike[str] | None = None,
        timeout: float = 120,
        retry_seconds: float = 30,
    ) -> None:
        if not (0 < timeout < math.inf and retry_seconds >= 0):
            raise ValueError("timeout must be finite and above 0, and retry_seconds at least 0")
        url = None if url is None else check_url(url)
        ca_file = None if ca_file is None else os.path.abspath(ca_file)
        self._link = Link(url, token, ca_file, timeout, retry_seconds)

    def __repr__(self) -> str:
        return f"Client({self._link.url!r})" if self._link.url else "Client()"

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        """Plain values alone, as a saved estimator must load in later versions."""
        names = ("url", "token", "ca_file", "timeout", "retry_seconds")
        settings = {name: getattr(self._link, name) for name in names}
        return {"settings": settings, "private": self._link.private.whereabouts()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._link = Link(**state["settings"], private=PrivateDaemon(*state["private"]))

    def __deepcopy__(self, memo: object) -> "Client":
        return self  # so the clones of an estimator share one private daemon

    def close(self) -> None:
        """Ends the private daemon, if this client started one, with all that it has stored."""
        self._link.is_closed = True
        self._link.private.stop()

    def solve(self, job: Mapping[str, Any], *, progress: Progress = False) -> Result:
        """Runs a job and leaves nothing stored. Ctrl-C cancels it.

        The job is the daemon's JSON as a dict, in which arrays, sparse matrices, data frames and
        a `Dataset` may stand, and None leaves a field out. `progress` is True for a bar, or a
        function that is given each event. If the connection breaks, the job starts anew.
        """
        patience = self._link.patience()
        with closing(Stage(self._link)) as stage:
            body = None
            while True:
                body = body or stage.body(job)
                request = Request("POST", route("solve"), body, JSON | NDJSON)
                try:
                    with closing(self._link.open(request)) as reply:
                        stage.close()
                        body = None
                        with observing(progress, Plan.of(job)) as observe:
                            return outcome(reply.events(), observe)
                except UnavailableError as error:
                    patience.endure(error)

    def submit(self, job: Mapping[str, Any], *, idempotency_key: str | None = None) -> Job:
        """Has a job, as for `solve`, stored and queued. Retries never make a second one, and with
        an `idempotency_key` neither does a later call."""

        def undo(fields: Json) -> None:
            Job(self._link, fields)._cancel_in_passing()

        key = str(uuid.uuid4()) if idempotency_key is None else idempotency_key
        if not (key.isascii() and key.isprintable()):
            raise InputError("the idempotency_key is not printable ASCII; give one such as a UUID")
        with closing(Stage(self._link, key)) as stage:
            headers = JSON | {"Idempotency-Key": key}
            fields = self._link.call(Request("POST", route("jobs"), stage.body(job), headers, undo))
        return Job(self._link, fields, Plan.of(job))

    def job(self, id: str) -> Job:
        return Job(self._link, self._link.call(Request("GET", route("jobs", id))))

    def jobs(self, state: str | None = None) -> Iterator[Job]:
        """The stored jobs, or those in one state, newest first."""
        return (Job(self._link, fields) for fields in self._list("jobs", state=state))

    def upload(self, data: Any, **options: str | int) -> Dataset:
        """Stores data for many jobs: an array, a sparse matrix, a data frame, or a file by its path
        or as bytes. `options` say how to read a file, as in `delimiter="tab"`."""
        if isinstance(data, str | os.PathLike):
            data = Path(data).read_bytes()
        if isinstance(data, bytes | bytearray):
            file = files.File([memoryview(data)])
        elif files.is_frame(data):
            file = files.table_file(data)
        elif files.is_sparse(data):
            file = files.market_file(data)
        else:
            file = files.npy_file(files.numbers(data))
        file = replace(file, options=file.options | options)
        return Dataset(self._link, upload(self._link, file))

    def dataset(self, id: str) -> Dataset:
        return Dataset(self._link, self._link.call(Request("GET", route("datasets", id))))

    def datasets(self) -> Iterator[Dataset]:
        """The stored data sets, newest first."""
        return (Dataset(self._link, fields) for fields in self._list("datasets"))

    def _list(self, name: str, **query: Any) -> Iterator[Json]:
        cursor = None
        while True:
            page = self._link.call(Request("GET", route(name, cursor=cursor, **query)))
            yield from page[name]
            if (cursor := page["next"]) is None:
                return
