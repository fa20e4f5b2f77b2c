"""The manual's commands and examples, run as they are written."""

import re
import shlex
from pathlib import Path

import pytest

from tests.command import abasto
from tests.flows.service import serving

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("d*/*.md"))]
BLOCK = re.compile(r"(?:^`(\S+)`\n\n)?^```(\w+)\n(.*?)^```", re.S | re.M)


def perform(line):
    program, command, *words = shlex.split(line)
    assert program == "abasto"
    if command == "serve":
        with serving(Path("workspace"), *words) as service:
            return service.said
    # The flow has tests of its own; a server for each step would only add minutes.
    result = abasto(command, *words, *(["--direct"] if command == "run" else []))
    assert (result.code, re.findall("Warning.*|Advertencia.*", result.err)) == (0, []), result.err
    return result.out


@pytest.mark.parametrize("page", ["tutorial.md", "tutorial.es.md"])
@pytest.mark.slow
def test_the_tutorial(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    said, promises = "", 0
    for file, kind, text in BLOCK.findall((ROOT / "docs" / page).read_text("utf-8")):
        if kind == "csv":
            Path(file).parent.mkdir(exist_ok=True)
            Path(file).write_text(text, encoding="utf-8")
        elif kind == "sh":
            said = "".join(perform(line) for line in text.splitlines())
        else:
            assert text.strip() in said
            promises += 1
    assert promises == 4


def test_the_python_example(capsys):
    ((_, _, code),) = BLOCK.findall((ROOT / "docs" / "api.md").read_text("utf-8"))
    exec(code, {})
    said = capsys.readouterr().out
    assert said.startswith("optimal 1004774\n")
    assert said.endswith("\n1195582\n")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
