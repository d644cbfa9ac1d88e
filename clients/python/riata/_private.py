"""A daemon of one's own, which ends with the process that started it.

A shell, the keeper, runs the daemon in a session of its own and reads a pipe, the lifeline. However
the starting process ends, the pipe closes; the keeper then stops the daemon and removes its folder.
All that while the keeper holds a lock on the token file. So a process that has the daemon from a
fork or a pickle can tell whether it still runs, and starts another if it does not.
"""

import os
import secrets
import select
import shutil
import subprocess
import tempfile
import threading
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ._errors import Error
from ._http import Address

START_SECONDS = 60
GREETING = "listening on "

# The user's other RIATA_ variables are meant for another daemon.
LIMITS = {"RIATA_WORKERS", "RIATA_MAX_BODY", "RIATA_MAX_MEMORY", "RIATA_MAX_JOB_MEMORY"}

# Signals go to the group, so no process id is kept that might come to mean another process.
# TERM is repeated in case the first came before the daemon had started.
KEEPER = """
folder=$1; shift
trap : TERM
exec 3<&0
(trap '' TERM; read -r _; while kill -TERM 0; do sleep 1; done) <&3 >/dev/null &
"$@" </dev/null 3<&-
rm -rf -- "$folder"
kill -KILL 0
"""

# Held over a fork too, so that a child knows of every lifeline that it has inherited.
lock = threading.RLock()
keepers: set["subprocess.Popen[bytes]"] = set()


def disown_keepers() -> None:
    for keeper in keepers:
        assert keeper.stdin
        keeper.stdin.close()
        keeper.returncode = 0  # it is not this process's to wait for
    keepers.clear()
    lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=lock.acquire, after_in_parent=lock.release, after_in_child=disown_keepers
    )


def find_command() -> str:
    name = os.environ.get("RIATA_COMMAND") or "riata"
    if os.name == "posix" and (command := shutil.which(name)):
        return os.path.abspath(command)
    raise Error(
        f"no URL was given, and the command {name} is not installed; install riata, set "
        "RIATA_COMMAND to its path, or give the URL of a daemon"
    )


def try_lock(file: Any, exclusive: bool) -> bool:
    import fcntl  # which Windows lacks

    try:
        fcntl.flock(file, (fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def read_live_token(folder: Path) -> str | None:
    try:
        with open(folder / "token") as file:
            return None if try_lock(file, exclusive=False) else file.read().partition(":")[2]
    except OSError:
        return None


def launch(command: str, folder: Path, log: Any) -> "subprocess.Popen[bytes]":
    (folder / "token").write_text(f"python:{secrets.token_hex(32)}")
    serve = [command, "serve", "--host", "127.0.0.1", "--port", "0", "--quiet", "--drain", "0"]
    serve += ["--store", str(folder / "riata.db"), "--token-file", str(folder / "token")]
    with open(folder / "token") as token:
        try_lock(token, exclusive=True)
        return subprocess.Popen(
            ["/bin/sh", "-c", KEEPER, "riata-keeper", folder, *serve],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            pass_fds=[token.fileno()],
            cwd="/",
            env={k: v for k, v in os.environ.items() if k in LIMITS or not k.startswith("RIATA_")},
            start_new_session=True,  # out of reach of the terminal's Ctrl-C
        )


def read_url(keeper: "subprocess.Popen[bytes]", log: Any) -> str:
    assert keeper.stdout
    with keeper.stdout as output:
        poll = select.poll()
        poll.register(output, select.POLLIN)
        line = output.readline().decode(errors="replace") if poll.poll(1000 * START_SECONDS) else ""
    if line.startswith(GREETING):
        return line.removeprefix(GREETING).strip()
    log.seek(0)
    words = log.read().decode(errors="replace").strip() or line.strip() or "it gave no reason"
    raise Error(f"the private daemon did not start: {words}")


def dismiss(keeper: "subprocess.Popen[bytes]", folder: Path) -> None:
    with lock:
        if keeper not in keepers:
            return
        keepers.remove(keeper)
        assert keeper.stdin
        keeper.stdin.close()
    keeper.wait()
    shutil.rmtree(folder, ignore_errors=True)  # in case the keeper was killed


class PrivateDaemon:
    """Starts at the first use, and again if it has ended. A pickle of it holds no secret."""

    def __init__(self, folder: str = "", url: str = "") -> None:
        self._folder, self._url = folder, url
        self._dismiss: Callable[[], object] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return PrivateDaemon, self.whereabouts()

    def whereabouts(self) -> tuple[str, str]:
        with lock:
            return self._folder, self._url

    def address(self) -> Address:
        with lock:
            token = read_live_token(Path(self._folder)) if self._folder else None
            if not token:
                self._start()
                token = read_live_token(Path(self._folder))
            return Address(self._url, token)

    def stop(self) -> None:
        """Does nothing to a daemon that another process, or another copy, has started."""
        if self._dismiss is not None:
            self._dismiss()

    def _start(self) -> None:
        self.stop()
        command = find_command()
        folder = Path(tempfile.mkdtemp(prefix="riata-")).absolute()
        try:
            with tempfile.TemporaryFile() as log:
                keeper = launch(command, folder, log)
                keepers.add(keeper)
                self._dismiss = weakref.finalize(self, dismiss, keeper, folder)
                self._url, self._folder = read_url(keeper, log), str(folder)
        except BaseException:
            self.stop()
            shutil.rmtree(folder, ignore_errors=True)
            raise
