"""The commands and programs of the README and the manual do what their pages say."""

import re

import pytest
from blocks import blocks_of

from harness import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def follow(reader, name, page):
    for block in blocks_of(name, page):
        reader.follow(block)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_reader_can_follow_the_page(reader, page):
    follow(reader, page.name, page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{path}#{anchor}"


def fenced(language, text, mark=None):
    return (f"<!-- {mark} -->\n" if mark else "") + f"```{language}\n{text}\n```\n"


def test_blocks_share_their_files_and_variables(reader):
    page = [
        fenced("json", "[41]", "file: a.json"),
        fenced("sh", "n=$(jq '.[0]' a.json)\nriata serve --workers 1 &"),
        fenced("sh", "exit 1", "not run: it would fail"),
        fenced("sh", "echo one; echo the answer is $((n + 1)) | tee b"),
        fenced("text", "...\nthe ... 42", "output"),
        fenced("python", "words = open('b').read().split()"),
        fenced("python", "print(words[-1])"),
        fenced("text", "42", "output"),
    ]
    follow(reader, "page", "\n".join(page))


@pytest.mark.parametrize(
    "page",
    [
        fenced("sh", "false\ntrue"),
        fenced("sh", "curl localhost:8080/nowhere | cat"),
        fenced("sh", "riata serve --no-such-flag &"),
        fenced("sh", "true", "fails"),
        fenced("sh", "true", "not run"),
        fenced("sh", "echo https://example.org"),
        fenced("sh", "echo sudo make install"),
        fenced("bash", "true"),
        fenced("sh", "echo 1; echo 2") + fenced("text", "2\n1", "output"),
        fenced("c", "int main(void) { return 1; }"),
    ],
    ids=["line", "404", "serve", "fails", "no reason", "foreign", "sudo", "bash", "output", "c"],
)
def test_a_wrong_page_is_caught(reader, page):
    with pytest.raises(AssertionError, match=r"page:\d"):
        follow(reader, "page", page)
