"""Follows a page as its reader would: block by block, in one folder, beside a running daemon."""

import contextlib
import io
import os
import shutil
import signal
import subprocess
from pathlib import Path

from blocks import unprinted_lines

from harness import RIATA, ROOT

BUILD = Path(RIATA).parent
OTHER_SPELLINGS = {"bash", "shell", "console", "py"}


class Reader:
    def __init__(self, folder, port, monkeypatch):
        self.port, self.home, self.printed = port, folder / "home", ""
        self.namespace = {"__name__": "__main__"}
        shutil.copytree(ROOT / "examples", folder / "examples")
        for name in ("build", "home"):
            (folder / name).mkdir()
        (folder / "build" / "riata").symlink_to(RIATA)
        (self.home / "variables").touch()
        # Whatever host a curl names, it reaches this daemon and nothing else.
        (self.home / ".curlrc").write_text(
            f'silent\nshow-error\nnoproxy = "*"\nconnect-to = "::127.0.0.1:{port}"\n'
        )
        for name in [name for name in os.environ if name.startswith(("RIATA_", "XDG_", "CURL_"))]:
            monkeypatch.delenv(name)
        monkeypatch.setenv("HOME", str(self.home))
        monkeypatch.setenv("PATH", str(folder / "build"), prepend=os.pathsep)
        monkeypatch.setenv("RIATA_PORT", str(port))
        monkeypatch.setenv("RIATA_URL", f"http://127.0.0.1:{port}")
        monkeypatch.setenv("MPLBACKEND", "Agg")
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.syspath_prepend(ROOT / "clients" / "python")
        monkeypatch.chdir(folder)

    def follow(self, block):
        text = block.text_for(self.port)
        run = {"sh": self.run_shell, "c": self.run_c, "python": self.run_python}.get(block.language)
        assert block.language not in OTHER_SPELLINGS, f"{block.place}: call it sh or python"
        if block.mark == "output":
            lacking = next(unprinted_lines(text, self.printed), None)
            assert not lacking, f"{block.place}: {lacking!r} is not among\n{self.printed[:3000]}"
        elif block.mark == "file":
            Path(block.detail).write_text(text)
        elif run and block.mark != "not run":
            assert not block.ways_out(), f"{block.place} has {block.ways_out()}; mark it as not run"
            succeeded = run(text, block.place)
            assert succeeded != (block.mark == "fails"), (
                f"{block.place} {'succeeded' if succeeded else 'failed'}:\n{self.printed[-3000:]}"
            )

    def run_program(self, *command):
        """Nothing that it starts outlives it."""
        with open(self.home / "printed", "w+", errors="replace") as file:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=file, stderr=file, start_new_session=True
            )
            try:
                process.wait(300)
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
            file.seek(0)
            self.printed = file.read()
        return process.returncode == 0

    def run_shell(self, text, place):
        (self.home / "block.sh").write_text(text)
        return self.run_program("bash", Path(__file__).with_name("shell.sh"), self.home)

    def run_c(self, text, place):
        source, program = self.home / "block.c", self.home / "block"
        source.write_text(text)
        flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", f"-I{ROOT}/solver/include"]
        libraries = [f"-L{BUILD}", f"-Wl,-rpath,{BUILD}", "-lriata", "-lm"]
        built = self.run_program("cc", *flags, source, "-o", program, *libraries)
        return built and self.run_program(program)

    def run_python(self, text, place):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(text, place, "exec"), self.namespace)
        self.printed = printed.getvalue()
        return True
