"""The page needs nothing from elsewhere, and no token. tests/web drives it in a browser."""

import re

from harness import ROOT


def test_page_is_self_contained(riata):
    page = riata.get("/")
    assert page.status == 200 and page.headers["Content-Type"].startswith("text/html")
    links = re.findall(r'\b(?:src|href)="([^"]+)', page.body.decode())
    assert "page/main.js" in links
    for link in links:
        assert "//" not in link and riata.get("/" + link).status == 200


def test_the_policy_allows_nothing_inline_or_foreign(riata):
    policy = riata.get("/").headers["Content-Security-Policy"]
    rules = dict(rule.split(" ", 1) for rule in policy.split("; "))
    assert rules.pop("require-trusted-types-for") == "'script'"
    assert set(rules.values()) == {"'self'", "'none'"}
    for name in ["default-src", "base-uri", "form-action", "frame-ancestors"]:
        assert rules[name] == "'none'"


def test_every_file_is_served_as_it_is_without_a_token(start, tmp_path):
    (tmp_path / "tokens").write_text("ada:0123456789abcdef\n")
    riata = start("--token-file", tmp_path / "tokens")
    assert riata.get("/v1/jobs").status == 401 and riata.get("/?from=mail").status == 200
    for ending, media_type in [("js", "text/javascript"), ("css", "text/css")]:
        for file in (ROOT / "web").glob(f"*.{ending}"):
            reply = riata.get(f"/page/{file.name}")
            assert reply.body == file.read_bytes()
            assert reply.headers["Content-Type"].startswith(media_type)
    assert b"Permission is hereby granted" in riata.get("/page/chart-licence.txt").body


def test_a_known_file_is_not_sent_again_and_an_unknown_one_is_refused(riata):
    tag = riata.get("/page/main.js").headers["ETag"]
    assert riata.get("/page/main.js", {"If-None-Match": tag}).status == 304
    assert riata.get("/page/api.js", {"If-None-Match": tag}).status == 200
    for path in ["/page/absent.js", "/page/", "/page/embed.cmake", "/page/../README.md"]:
        riata.get(path).problem(404)
