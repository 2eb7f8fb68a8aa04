"""Every route and callback, as someone without the access key."""

import io
import itertools
import re
import shutil
import zipfile

import pytest

from pafdash.advice.catalogue import load_catalogue
from pafdash.jobs.local import LocalRunner
from pafdash.paths import bundled
from pafdash.store.store import open_store
from pafdash.views.pages import PAGES
from pafdash.web import access
from pafdash.web.app import create_app
from pafdash.web.routes.record import ACTIONS
from tests.support import CRAB, edit
from tests.web.editing import form_on, owner_of, send
from tests.web.reading import text_of

HIDDEN, ABSENT, NAME = "hidden-bay", "absent-bay", "Whispering Cove"
# A route with a variable that is not here fails the walk, until someone says what a visitor might put in it.
VALUES = {
    "stock_id": ["{stock}"],
    "kind": ["csv", "xlsx", "zip"],
    "framework": ["traffic-light", "{stock}"],
    "path": ["new-stock", "stock/{stock}", *(f"stock/{{stock}}/{slug}" for slug in PAGES), "{stock}/stock.toml"],
    "action": [*ACTIONS],
    "version": ["1"],
    "name": ["{stock}"],
    "filename": ["{stock}/stock.toml"],
    "package_name": ["pafdash"],
    "fingerprinted_path": ["{stock}/stock.toml"],
}


@pytest.fixture
def folder(tmp_path):
    """With a private stock, and a private one that cannot be read."""
    for name in (HIDDEN, "broken-bay"):
        shutil.copytree(bundled("data") / CRAB, tmp_path / "data" / name)
        manifest = tmp_path / "data" / name / "stock.toml"
        text = re.sub(
            r"(?m)^((?:short_)?name\.en = |(?:short_)?name = \{ en = )\"[^\"]*\"",
            rf'\1"{NAME}"',
            manifest.read_text("utf-8"),
            count=2,
        )
        manifest.write_text(text, encoding="utf-8")
    edit(manifest, "format", "unknown_key = 1\nformat")
    return tmp_path / "data"


def contents(*folders):
    return {file: file.read_bytes() for folder in folders for file in folder.rglob("*") if file.is_file()}


def addresses(app):
    for rule in app.server.url_map.iter_rules():
        names = sorted(rule.arguments - set(rule.defaults or ()))
        for values in itertools.product(*(VALUES[name] for name in names)):
            address = rule.rule
            for name, value in zip(names, values, strict=True):
                address = re.sub(rf"<(\w+:)?{name}>", value, address)
            yield from ((method, address) for method in rule.methods - {"HEAD", "OPTIONS"})


def callbacks(app, path):
    for output, callback in app.callback_map.items():
        if "callback" in callback:  # the rest run in the browser
            outputs = [{"id": each.component_id, "property": each.component_property} for each in callback["output"]]
            inputs = [each | {"value": {"path": path, "query": ""}} for each in callback["inputs"]]
            yield {"output": output, "outputs": outputs, "inputs": inputs}


def test_a_visitor_finds_no_way_to_write_data_or_read_a_private_stock(folder, monkeypatch):
    owner, app = owner_of(folder), create_app(folder)
    assert NAME in owner.get("/").text and "broken-bay" in owner.get("/").text
    # The visitor has all that an owner's form holds, and lacks only the cookie.
    survey = {"kind": "year", "year": "2026", "value.biomass": "41400"}
    target, fields = form_on(owner, send(owner, f"/stock/{CRAB}/data", "draft", survey), "save")
    fields |= survey | {"private": "yes", "pasted": "year,biomass\n2026,5"}
    headers, query = {"X-Pafdash": "1", "X-Pafdash-Key": access.form_key()}, target.partition("?")[2]
    visitor, started = app.server.test_client(), []
    visitor.set_cookie("pafdash_browser", owner.get_cookie("pafdash_browser").value)
    monkeypatch.setattr(LocalRunner, "warm", lambda self: None)
    monkeypatch.setattr(LocalRunner, "submit", lambda self, request, owner: started.append(request))
    before = contents(folder, open_store().folder / "private")

    def ask(method, address, stock):
        address, sent = address.format(stock=stock), {"data": fields, "query_string": query} if method != "GET" else {}
        reply = visitor.open(address, method=method, headers=headers, **sent)
        text = re.sub(r'"end_id":"[^"]*"', "", reply.get_data().decode(errors="replace"))  # Dash's, and random
        return reply.status_code, text.replace(stock, "ID")

    walked = list(addresses(app))
    assert len(walked) > 35
    for method, address in walked:
        hidden = ask(method, address, HIDDEN)
        assert hidden == ask(method, address, ABSENT), address  # so not even its existence shows
        for _status, text in (hidden, ask(method, address, CRAB)):
            assert not any(secret in text for secret in (NAME, HIDDEN, "broken-bay", access.form_key())), address
    for path in ("", *(f"stock/{stock}/{slug}" for stock in (HIDDEN, "broken-bay") for slug in PAGES)):
        replies = [visitor.post("/_dash-update-component", json=body).text for body in callbacks(app, path)]
        assert replies and all(NAME not in reply and ("Unknown stock" in reply or not path) for reply in replies)
    assert contents(folder, open_store().folder / "private") == before
    assert not any(request.own for request in started)


def test_publishing_shows_at_once_in_every_worker_and_so_does_hiding(folder, run):
    owner, workers = owner_of(folder), [create_app(folder).server.test_client() for _ in range(2)]

    def seen(stock):
        found = [
            worker.get(path.format(stock)) for worker in workers for path in ("/stock/{}", "/api/v1/stocks/{}/advice")
        ]
        listed = [f"/stock/{stock}" in worker.get("/").text for worker in workers]
        return {*(reply.status_code == 200 for reply in found), *listed}

    for stock, public in ((HIDDEN, False), (CRAB, True)):
        assert seen(stock) == {public}
        for now in (not public, public):
            send(owner, f"/stock/{stock}/data", "publish")
            assert seen(stock) == {now}
            assert ("is private" in owner.get(f"/stock/{stock}").text) == (not now)
    assert run(f"publish {HIDDEN} --data-dir", folder)[0] == 0
    assert seen(HIDDEN) == {True}
    for stock in load_catalogue(folder).stocks:
        run(f"publish {stock} --private --data-dir", folder)
    assert (workers[0].get("/api/v1/stocks").json["stocks"], workers[0].get("/").status_code) == ([], 200)


def test_neither_a_packs_own_files_nor_an_earlier_stock_of_its_name_can_publish_it(folder, run, tmp_path):
    run(f"publish {HIDDEN} --data-dir", folder)
    content = io.BytesIO(owner_of(folder).get(f"/stock/{HIDDEN}/data/export.zip").data)
    with zipfile.ZipFile(content, "a") as archive:
        for name in (f"_published/{HIDDEN}", f"../_published/{HIDDEN}"):
            archive.writestr(name, "")
    (file := tmp_path / f"{HIDDEN}.zip").write_bytes(content.getvalue())
    shutil.rmtree(folder / HIDDEN)
    assert run("import", file, "--data-dir", folder)[0] == 0
    assert "Unknown stock" in text_of(create_app(folder).server.test_client(), f"/stock/{HIDDEN}")


def test_a_private_pack_that_replaces_a_built_in_one_hides_both(folder):
    (folder / HIDDEN).rename(folder / CRAB.upper())
    assert create_app(folder).server.test_client().get(f"/api/v1/stocks/{CRAB}/advice").status_code == 404
