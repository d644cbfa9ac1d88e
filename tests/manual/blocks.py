"""The fenced blocks of a Markdown page. A comment on the line above a fence marks its block:

<!-- not run: REASON -->   it cannot run in a scratch folder, or is a fragment
<!-- file: NAME -->        it is saved under that name, for the blocks that follow
<!-- fails -->             it must end in failure
<!-- output -->            the block before it must print these lines; ... stands for any text
"""

import re
import textwrap
from dataclasses import dataclass

FENCED = re.compile(
    r"^(?: *<!-- *(?P<mark>[^:\n]*?) *(?:: *(?P<detail>.*?) *)?-->\n)?"
    r" *(?P<fence>```+)(?P<language>\w*).*\n(?P<text>(?:.*\n)*?) *(?P=fence)$",
    re.MULTILINE,
)
NEEDS_DETAIL = {None: False, "not run": True, "file": True, "fails": False, "output": False}
ADDRESS = re.compile(r"\b[a-z]+://[^\s/'\"]*|\b(?:localhost|127\.0\.0\.1):\d+")
REACHING_OUT = re.compile(
    r"\b(?:sudo|apt|apt-get|dpkg|systemctl|docker|podman|buildah|kubectl|psql|pg_\w+|ssh)\s"
    r"|\bpip3? install|--install\b"
)
DAEMON = re.compile(r"\b(?:localhost|127\.0\.0\.1):8080\b")


@dataclass
class Block:
    place: str
    language: str
    text: str
    mark: str | None
    detail: str | None

    def ways_out(self):
        """The addresses and commands by which it would leave the scratch folder and its daemon."""
        foreign = [found for found in ADDRESS.findall(self.text) if not DAEMON.search(found)]
        return foreign + REACHING_OUT.findall(self.text)

    def text_for(self, port):
        return DAEMON.sub(f"127.0.0.1:{port}", self.text)


def blocks_of(name, page):
    for found in FENCED.finditer(page):
        line = page.count("\n", 0, found.start("fence")) + 1
        text = textwrap.dedent(found["text"])
        block = Block(f"{name}:{line}", found["language"], text, found["mark"], found["detail"])
        assert NEEDS_DETAIL.get(block.mark) == bool(block.detail), (
            f"{block.place}: the mark is unknown or incomplete; give one of\n{__doc__}"
        )
        yield block


def unprinted_lines(expected, printed):
    """Those that `printed` lacks in this order. Runs of spaces count as one."""
    lines = (" ".join(line.split()) for line in printed.splitlines())
    for line in expected.splitlines():
        pattern = ".*".join(map(re.escape, " ".join(line.split()).split("...")))
        if line.strip() not in ("", "...") and not any(re.fullmatch(pattern, x) for x in lines):
            yield line
