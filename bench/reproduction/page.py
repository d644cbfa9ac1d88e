"""The generated parts of docs/paper.md. Each lies between `<!-- NAME -->` and `<!-- end -->`."""

import re
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from reproduction import product


def table(head: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [head, ["---", *["---:"] * (len(head) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def milliseconds(result: product.Result) -> str:
    if not product.converged(result):
        return result["status"]
    value = 1e3 * result["seconds"]
    return f"{value:,.0f}" if value >= 99.5 else f"{value:.3g}"


def panels(count: int, height: float = 3.4) -> tuple[Figure, Any]:
    figure = Figure(figsize=(10, height), layout="constrained")
    return figure, figure.subplots(1, count)


class Page:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.path = folder / "paper.md"

    def write(self, name: str, *paragraphs: str) -> None:
        text = "\n\n".join(paragraphs)
        print(f"== {name}\n\n{text}\n", flush=True)
        start, end = f"<!-- {name} -->", "<!-- end -->"
        page, found = re.subn(
            f"{start}.*?{end}",
            lambda _: f"{start}\n\n{text}\n\n{end}",
            self.path.read_text(),
            flags=re.DOTALL,
        )
        if found != 1:
            raise SystemExit(f"{self.path} needs one {start}, followed by {end}")
        self.path.write_text(page)

    def draw(self, name: str, figure: Figure) -> None:
        """Saves it with a palette, at a third of the size."""
        drawn = BytesIO()
        figure.savefig(drawn, dpi=90)
        picture = Image.open(drawn).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE)
        picture.save(self.folder / f"paper-{name}.png", optimize=True)

    def describe_machine(self) -> None:
        cpu = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        self.write("machine", f"Measured on {cpu[1] if cpu else 'one CPU'}: {product.version()}.")
