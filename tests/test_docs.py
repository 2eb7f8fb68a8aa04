"""The manual's commands and Python examples work, and its links lead somewhere."""

import re
import shlex
import shutil
from urllib.parse import unquote

import pandas as pd
import pytest

from pafdash.assessment.offered import estimator_named
from pafdash.assessment.request import open_request
from pafdash.paths import bundled
from tests.support import ROOT, SHRIMP, example_frames

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(page, language):
    return [text for kind, text in FENCED.findall(page.read_text(encoding="utf-8")) if kind == language]


def commands(page):
    """Each one's words, and the lines of any text block that comes straight after it."""
    text = page.read_text(encoding="utf-8")
    for block in FENCED.finditer(text):
        lines = block[2].replace("\\\n", " ").splitlines() if block[1] == "sh" else []
        following = FENCED.match(text, block.end() + 2)
        quoted = following[2].splitlines() if following and following[1] == "text" else []
        for line in lines:
            if line.startswith("pafdash "):
                yield shlex.split(line, comments=True)[1:], quoted if line == lines[-1] else []


COMMANDS = [
    pytest.param(words, quoted, id=f"{page.stem}-{place}-{words[0]}")
    for page in PAGES
    for place, (words, quoted) in enumerate(commands(page), 1)
]
SCRIPTS = [pytest.param(code, id=page.stem) for page in PAGES for code in blocks(page, "python")]


def dated_tows():
    tows = pd.read_csv(bundled("data") / SHRIMP / "survey_tows_2014.csv").drop(columns="date")
    tows["Track (km)"] = tows.pop("distance_nm") * 1.852
    return pd.concat([tows.assign(year=2023), tows.assign(year=2024)])


def spatial_table(name):
    return open_request("spatial-depletion", [], [("size", "quick")], None).tables[name].frame()


# What stands in for a file of the reader's own, by the estimator's table that it is given as.
OWN_TABLES = {
    "series=temperature.csv": lambda: example_frames("indicator-trend")["series"],
    "tows=tows.csv": dated_tows,
    "logbook=logbook.csv": lambda: example_frames("crab-cpue")["logbook"],
    "cells=cells.csv": lambda: spatial_table("cells"),
    "fishery=logbook.csv": lambda: spatial_table("fishery"),
    "survey=tows.csv": lambda: spatial_table("survey"),
}


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The current folder, with the walk-through's files and the pack that packs.md spells out."""
    shutil.copytree(DOCS / "example", tmp_path, dirs_exist_ok=True)
    shutil.copytree(DOCS / "example", tmp_path / "docs" / "example")
    pack = tmp_path / "packs" / "small-herring"
    pack.mkdir(parents=True)
    (pack / "stock.toml").write_text(blocks(DOCS / "packs.md", "toml")[0], encoding="utf-8")
    (pack / "survey.csv").write_text(blocks(DOCS / "packs.md", "csv")[0], encoding="utf-8")
    (tmp_path / "data").mkdir()
    monkeypatch.setenv("PAFDASH_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(("words", "quoted"), COMMANDS)
def test_a_command_works_and_prints_what_the_manual_quotes(words, quoted, scratch, run, monkeypatch):
    """Office files are made with no browser, so their figures come as tables. tests/exports checks the pictures."""
    if words[0] == "estimate" and (reason := estimator_named(words[1]).unavailable):
        pytest.skip(str(reason))
    monkeypatch.setenv("BROWSER_PATH", str(scratch / "absent"))
    for word in OWN_TABLES.keys() & words:
        OWN_TABLES[word]().to_csv(word.partition("=")[2], index=False)
    if "herring" in words and words[0] != "new-stock":
        making, _quoted = next(commands(DOCS / "walk-through.md"))
        assert run("", *making)[0] == 0
    status, printed, errors = run("", *words)
    assert status == 0, errors or printed
    shown = [line.split() for line in printed.splitlines()]
    assert [line for line in quoted if line.split() not in shown] == []
    if "--output" in words:
        assert (scratch / words[words.index("--output") + 1]).stat().st_size


@pytest.mark.parametrize("code", SCRIPTS)
def test_a_python_example_runs(code, scratch):
    example_frames("depletion")["series"].to_csv("season.csv", index=False)
    exec(code, {})


def prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_relative_link_and_anchor_resolves():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page))]
    broken = []
    reached = set()
    for page, link in links:
        path, _, anchor = unquote(link).partition("#")
        target = (page.parent / path).resolve() if path else page
        reached.add(target)
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{page.name}: {link}")
    assert broken == []
    assert set(PAGES[1:]) <= reached
