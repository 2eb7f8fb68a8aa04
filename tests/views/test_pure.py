"""A view draws from its context alone."""

import builtins
import io
import os
import shutil
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from importlib import import_module

import flask
import pytest

from pafdash.advice import scenario
from pafdash.advice.catalogue import load_catalogue
from pafdash.assessment.refit import refit_of
from pafdash.editing.templates import frameworks
from pafdash.exports.briefing import briefing
from pafdash.exports.contexts import plain_context, stock_context
from pafdash.locale import LANGUAGES, translator
from pafdash.meeting.edits import opened
from pafdash.paths import bundled
from pafdash.views.document import document
from pafdash.views.markup import to_html
from pafdash.views.pages import PAGES, PLAIN_PAGES
from pafdash.views.pages.sandbox.panels import panels_of
from tests.support import CRAB, FIXTURES, SHRIMP

DASH_PARTS = dict.fromkeys(("app_entry", "config", "scripts", "renderer"), "")
CHAIR = {"form_key": "the-form-key", "room_open": True, "shared_origin": "http://10.0.0.7"}
RECORD = opened((FIXTURES / "record-v1.json").read_bytes())
BUILT_IN = sorted(pack.parent.name for pack in bundled("data").glob("*/stock.toml"))
PANELS = {"indicators": ["correlations"], "rules": ["test"]}


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    """The built-in stocks and a user's own, whose data folder has since been deleted."""
    folder = shutil.copytree(FIXTURES / "packs-v1", tmp_path_factory.mktemp("pure") / "data")
    loaded = load_catalogue(folder)
    loaded.preload(["two-bays"])
    shutil.rmtree(folder)
    # These are parts of the program, which it reads at their first use.
    translator("fr")
    import_module("scipy.stats")
    return loaded


@contextmanager
def cut_off():
    """From the disk, and so the store, and from the environment and the clock."""
    assert not flask.has_app_context()
    touched = []
    drawing = threading.get_ident()

    def refusing(usual):
        def refuse(*arguments, **options):
            if threading.get_ident() != drawing:  # an earlier test's job runner may still be looking for work
                return usual(*arguments, **options)
            touched.append(arguments)
            raise AssertionError(f"A view reached outside its context: {arguments}")

        return refuse

    with pytest.MonkeyPatch.context() as patch:
        for owner, names in {builtins: "open", io: "open", os: "stat scandir listdir access", time: "time"}.items():
            for name in names.split():
                patch.setattr(owner, name, refusing(getattr(owner, name)))
        patch.setattr(type(os.environ), "__getitem__", refusing(type(os.environ).__getitem__))
        patch.setattr(scenario, "date", None)
        yield
    assert not touched


def queries_of(context):
    """One for each panel that the page can open, and one for the demo data."""
    rule = context.scenario.rule
    slug = context.page.slug
    panels = [panel.id for panel in panels_of(rule, context.scenario.stock)] if slug == "sandbox" else PANELS.get(slug)
    demo = [("demo", "yes")] if context.offers_demo else []
    return [[], *([[*demo, ("panel", panel), ("draws", "20")] for panel in panels] if panels else [demo])]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("stock_id", [*BUILT_IN, "two-bays"])
def test_every_page_of_every_stock_is_drawn_from_its_context_alone(catalogue, stock_id, language):
    stock = catalogue.stock(stock_id)
    for page in (page for page in PAGES.values() if page.offered(stock)):
        visitor = stock_context(catalogue, stock, [], language, page.slug)
        owner = replace(visitor, record=RECORD, **CHAIR)
        regions = [
            replace(stock_context(catalogue, stock, query, language, page.slug, region=True), record=RECORD)
            for query in queries_of(visitor)
        ]
        with cut_off():
            frames = [document(context, DASH_PARTS) for context in (visitor, owner)]
            filled = [to_html(page.region(context)) for context in regions]
        for frame in frames:
            assert f'<html lang="{language}">' in frame and "<h1" in frame
        assert CHAIR["form_key"] not in frames[0]
        assert any(filled) or page.slug in ("meeting", "rules", "outlook"), page.slug  # which may be all frame


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("path", PLAIN_PAGES)
def test_so_is_every_other_page(catalogue, path, language):
    visitor = plain_context(catalogue, path, language)
    owner = replace(visitor, frameworks=frameworks(), **CHAIR)
    with cut_off():
        pages = [document(context, DASH_PARTS) for context in (visitor, owner)]
    assert all(f"<title>{translator(language)(PLAIN_PAGES[path][0])} · " in page for page in pages)


def test_so_is_a_fit_with_its_advice(catalogue):
    context = stock_context(catalogue, catalogue.stock(SHRIMP), [("panel", "advice")], "en", "workbench", region=True)
    request = context.workbench.request
    fit = request.run(lambda _done: None)
    refit = refit_of(context.scenario.stock, context.scenario.unit, request, fit, 2014)
    context = replace(context, workbench=replace(context.workbench, fit=fit, refit=refit))
    with cut_off():
        drawn = to_html(context.page.region(context))
    assert "38,798" in drawn and f"refit={refit.token}" in drawn


def test_so_is_a_briefing_which_takes_its_date_from_the_context(catalogue):
    context = replace(stock_context(catalogue, catalogue.stock(CRAB), [], "en"), record=RECORD, today=date(2040, 1, 2))
    with cut_off():
        text = briefing(context).decode()
    assert all(said in text for said in ("Made on 2040-01-02", "The 2025 survey is 15 years old", "Test dissent"))


def test_a_context_cannot_be_changed_and_reading_a_bad_setting_gives_another(catalogue):
    context = stock_context(catalogue, catalogue.stock(CRAB), [("panel", "nothing")], "en")
    with pytest.raises(TypeError):
        context.query.given["panel"] = "options"
    read = PAGES["sandbox"].read_frame(context)
    assert (dict(context.query.given), context.query.problems) == ({"panel": "nothing"}, ())
    assert (dict(read.query.given), len(read.query.problems)) == ({}, 1)
