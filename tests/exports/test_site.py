"""The static site's files. `tests/browser/test_site.py` drives them."""

import io
import json
import re
import zipfile
from html import unescape
from urllib.parse import urljoin, urlsplit

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.exports.site import UNUSED_STYLES, static_site
from pafdash.messages import InputError
from pafdash.packs.audience import Audience
from pafdash.paths import bundled
from pafdash.store import folders
from pafdash.store.folders import LISTING, update_folder
from tests.support import CRAB, NL_LOBSTER
from tests.web.editing import owner_of

COVE = "year,biomass (t),landings (t)\n2022,73519,4100\n2023,68437,4000\n2024,61283,3900\n"  # made up
SECRETS = ["whispering", "73519", "68437", "61283"]


@pytest.fixture(scope="module")
def files():
    return static_site(load_catalogue()).files


@pytest.fixture
def folder(run, tmp_path):
    """With a private stock. Of the built-in ones, only lobster is public."""
    (tmp_path / "cove.csv").write_text(COVE, encoding="utf-8")
    settings = ["name=Whispering </script> Cove", "lrp=20000", "usr=50000", "removal_reference=10%"]
    options = [word for setting in settings for word in ("--set", setting)]
    data = tmp_path / "data"
    assert not run("new-stock whispering-cove --from", tmp_path / "cove.csv", "--data-dir", data, *options)[0]
    for stock in load_catalogue().stocks.keys() - {NL_LOBSTER}:
        Audience(data).set_private(stock, own=False, private=True)
    return data


def pages_of(files):
    return {name: content.decode() for name, content in files.items() if name.endswith(".html")}


def on_disk(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def secrets_in(files):
    """With any thousands marks taken out, so that a figure is found however it is written."""
    text = " ".join([*files, *(content.decode() for name, content in files.items() if "plotly" not in name)])
    bare = re.sub(r"(?<=\d)[,\u00a0\u202f](?=\d{3})", "", text).lower()
    return [secret for secret in SECRETS if re.search(rf"(?<![\d.]){secret}(?!\d)", bare)]


def test_every_link_and_script_is_a_file_of_the_site_and_every_file_is_reached(files):
    reached = {"index.html"}
    for name, page in pages_of(files).items():
        links = map(unescape, re.findall(r'(?: href=| src=| action=|@import )"([^"]*)"', page))
        menus = json.loads(unescape(re.search(r'data-site="([^"]*)"', page)[1]))["files"].values()
        plotly = json.loads(unescape(re.search(r'data-page="([^"]*)"', page)[1]))["plotly"]
        reached |= {
            urlsplit(urljoin(name, link)).path for link in (*links, *menus, plotly) if not urlsplit(link).scheme
        }
        assert "<form" not in page
        assert set(re.findall(r'data-param="([^"]*)"', page)) <= {"unit", "rule", "indicator"}, name
    assert reached == files.keys()


def test_each_sandbox_opens_on_the_commands_answer(files):
    sandboxes = {name: page for name, page in pages_of(files).items() if name.startswith("pages/sandbox.")}
    compared = 0
    for name, page in sandboxes.items():
        _page, stock, *unit, rule, _language, _html = name.split(".")
        advice = pafdash.advise(stock, unit=unit[0] if unit else None, rule=rule)
        if advice["tac_t"] is not None:
            shown = re.search(r'id="answer"[^>]*><span data-when="\d+"><span [^>]*>([^<]*)', page)[1]
            assert re.sub(r"\D", "", shown) == str(round(advice["tac_t"])), name
            compared += 1
    assert compared >= 2 * len(load_catalogue().stock(CRAB).manifest.rules)


def test_every_page_says_when_it_was_made_and_from_which_data(files):
    digest = pafdash.advise(CRAB)["digest"]
    for name, page in pages_of(files).items():
        vintage = re.search(r'id="vintage">([^<]*)', page)[1]
        assert re.search(r"\d{4}-\d\d-\d\d", vintage)
        assert (digest in vintage) == (CRAB in name or name.startswith(("index", "pages/overview", "pages/guide")))


def test_a_private_stock_enters_only_when_named_and_leaves_no_trace_after(run, folder, tmp_path):
    output = tmp_path / "site"
    status, _printed, warning = run("site whispering-cove --output", output, "--data-dir", folder)
    assert not status and "“whispering-cove” is private" in warning
    assert secrets_in(on_disk(output)) == SECRETS
    assert "Whispering </script>" not in (output / "index.html").read_text("utf-8")
    status, printed, _warning = run("site --json --output", output, "--data-dir", folder)
    assert (status, json.loads(printed)["stocks"]) == (0, [NL_LOBSTER])
    assert secrets_in(on_disk(output)) == []


def test_the_data_page_offers_the_public_stocks_as_a_zip(folder):
    owner = owner_of(folder)
    archive = zipfile.ZipFile(io.BytesIO(owner.get("/site.zip?lang=fr").data))
    files = {name: archive.read(name) for name in archive.namelist()}
    assert b'<html lang="fr">' in files["index.html"] and secrets_in(files) == []
    assert owner.application.test_client().get("/site.zip").status_code == 403


def test_with_no_public_stock_nothing_is_written(run, folder, tmp_path):
    Audience(folder).set_private(NL_LOBSTER, own=False, private=True)
    status, _printed, complaint = run("site --output", tmp_path / "site", "--data-dir", folder)
    assert status == 2 and "No stock is public" in complaint and not (tmp_path / "site").exists()


@pytest.mark.parametrize("theirs", ["index.html", "pages/a.html", LISTING])
def test_somebody_elses_file_is_never_overwritten(tmp_path, theirs):
    (tmp_path / "pages").mkdir()
    (tmp_path / theirs).write_bytes(b"theirs")
    with pytest.raises(InputError, match="in the way"):
        update_folder(tmp_path, {"pages/a.html": b"a", "index.html": b"index"})
    assert on_disk(tmp_path) == {theirs: b"theirs"}


def test_only_our_own_unchanged_files_are_removed(tmp_path):
    site = tmp_path / "site"
    update_folder(site, {"old.html": b"old", "edited.html": b"old", "index.html": b"old"})
    for path in (site / "edited.html", site / "notes.txt", tmp_path / "outside.txt"):
        path.write_bytes(b"theirs")
    listing = json.loads((site / LISTING).read_bytes())
    listing["files"]["../outside.txt"] = [folders._digest(b"theirs")]
    (site / LISTING).write_text(json.dumps(listing), encoding="utf-8")
    assert len(update_folder(site, {"index.html": b"new"})) == 2
    kept = on_disk(tmp_path)
    del kept[f"site/{LISTING}"]
    theirs = dict.fromkeys(["site/edited.html", "site/notes.txt", "outside.txt"], b"theirs")
    assert kept == theirs | {"site/index.html": b"new"}


@pytest.mark.parametrize("fails_at", range(3))
def test_a_run_that_is_cut_short_leaves_whole_files_and_can_be_run_again(tmp_path, monkeypatch, fails_at):
    update_folder(tmp_path, {"a": b"old", "b": b"old", "gone": b"old"})
    writes = iter(range(9))
    replace_file = folders.replace_file

    def failing(path, content):
        if next(writes) == fails_at:
            raise OSError
        replace_file(path, content)

    monkeypatch.setattr(folders, "replace_file", failing)
    with pytest.raises(InputError, match="Only some" if fails_at else "Nothing was saved"):
        update_folder(tmp_path, {"a": b"new", "b": b"new"})
    assert (tmp_path / "b").read_bytes() == b"old"
    update_folder(tmp_path, {"a": b"newer", "b": b"newer"})
    assert on_disk(tmp_path).keys() == {"a", "b", LISTING} and (tmp_path / "a").read_bytes() == b"newer"


def test_no_page_needs_the_styles_that_are_left_out(files):
    used = set(" ".join(re.findall(r' (?:class|id)="([^"]*)"', "".join(pages_of(files).values()))).split())
    for name in UNUSED_STYLES:
        styles = re.sub(r"/\*.*?\*/", "", (bundled("assets") / f"{name}.css").read_text(encoding="utf-8"), flags=re.S)
        for selectors in re.findall(r"(?:^|[{}])\s*([^@{}\s][^{}]*)(?=\{)", styles):
            depth = 0
            for part in selectors.split(","):
                if depth == 0:  # a selector starts here
                    assert set(re.findall(r"[.#]([a-z][\w-]*)", part)) - used, selectors
                depth += part.count("(") - part.count(")")
