"""Remakes docs/page.png: PYTHONPATH=tests/daemon /usr/bin/python3 tests/web/screenshot.py"""

import subprocess
import tempfile

from browser import Page, launch
from PIL import Image

from harness import ROOT, Daemon

with tempfile.TemporaryDirectory() as folder, launch() as driver:
    riata, page = Daemon(f"{folder}/riata.db", log=subprocess.DEVNULL), Page(driver)
    try:
        page.dress((960, 900), scale=1.5)
        page.open(riata)
        page.press("Sample table")
        page.fit()
        page.script("document.querySelectorAll('.panel:nth-child(n+3)').forEach(p => p.remove())")
        picture = page.picture("#stage")
    finally:
        riata.stop()
picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
    ROOT / "docs" / "page.png", optimize=True
)
