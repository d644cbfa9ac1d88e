"""examples/browser.html, served from an origin of its own."""

import functools
import http.server
import threading

import pytest

from harness import DATA


@pytest.fixture
def origin():
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=DATA.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def output(tab, origin, riata, token=""):
    tab.driver.get(origin + "/browser.html")
    tab.type("[name=daemon]", f"http://127.0.0.1:{riata.port}")
    tab.type("[name=token]", token)
    tab.press("Fit diabetes.csv")
    tab.until(lambda: ":" in tab.texts("pre")[0])
    return tab.texts("pre")[0].splitlines()


def test_an_allowed_origin_streams_a_fit(tab, origin, own_daemon, tmp_path):
    (tmp_path / "tokens").write_text("ada:0123456789abcdef\n")
    riata = own_daemon("--allow-origins", origin, "--token-file", tmp_path / "tokens")
    *points, last = output(tab, origin, riata, "0123456789abcdef")
    assert len(points) == 20 and points[0] == "w = 45.2 keeps 0"
    assert last.startswith("converged: ") and "bmi" in last and "age" not in last


def test_any_other_origin_is_refused(tab, origin, riata):
    assert output(tab, origin, riata) == ["failed: Failed to fetch"]
    assert any("CORS" in line for line in tab.complaints())
