"""Random saves, undos, refits and imports on a failing disk, against a plain model of what each should leave."""

import errno
import io
import itertools
import math
import os
import random
from contextlib import contextmanager
from functools import cache

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.advice.publishing import is_own
from pafdash.editing.proposal import state_of
from pafdash.editing.upkeep import last_deleted
from tests.support import SHRIMP
from tests.web.editing import CONFIRMED
from tests.web.working import refit_query, tows_fitted

STEPS = ("save", "save", "refit", "undo", "undo", "redo", "import", "delete", "restore")
WRITES = ("open", "fsync", "link", "rename", "replace", "mkdir", "unlink", "rmdir")
YEARS = (2020, 2021, 2026)


@contextmanager
def failing(folder, first, for_good):
    """The write numbered `first` fails, and maybe all after it. Gives the names of those that did."""
    failed = []
    numbers = itertools.count()

    def spoiled(name, real):
        def call(place, *more, **options):
            reads = name == "open" and not more[0] & os.O_CREAT
            if not reads and (isinstance(place, int) or str(place).startswith(str(folder))):
                number = next(numbers)
                if number == first or (for_good and number > first):
                    failed.append(name)
                    raise OSError(errno.ENOSPC, "No space left on device")
            return real(place, *more, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for name in WRITES:
            patch.setattr(os, name, spoiled(name, getattr(os, name)))
        yield failed


def surveys(stock):
    values = stock.default_unit.series["biomass"].values
    return {year: round(values[year]) for year in YEARS if year in values}


class Walk:
    """Each step gives a form to send, and the model that should follow it.

    The model has for each stock its surveys after every save in force, and then after every save undone.
    """

    def __init__(self, client, folder, seed):
        self.client = client
        self.folder = folder
        self.random = random.Random(seed)
        self.model = {SHRIMP: ([{2020: 29875, 2021: 21167}], [])}
        self.bin = {}
        self.refitted_t = round(pafdash.estimate("swept-area")["values"]["biomass_t"])
        self.refit_token = cache(self._refit_token)

    def _refit_token(self, stock, year):
        query = refit_query(self.client, tows_fitted(self.client, stock, year=year))
        return query.partition("refit=")[2].partition("&")[0]

    def step(self, name):
        """None if no stock can take it."""
        able = {
            "undo": [stock for stock, (done, _) in self.model.items() if len(done) > 1],
            "redo": [stock for stock, (_, undone) in self.model.items() if undone],
            "delete": [stock for stock in self.model if stock != SHRIMP],
            "restore": [stock for stock in self.bin if stock not in self.model],
            "import": [stock for stock in ("one", "two") if stock not in self.model],
        }.get(name, list(self.model))
        if not able:
            return None
        stock = self.random.choice(able)
        if name == "import":
            return self._import(stock)
        if name == "restore":
            fields = {"id": stock, "key": last_deleted(self.folder, stock).key}
            return "/new-stock/restore", fields, self.model | {stock: self.bin.pop(stock)}
        done, undone = self.model[stock]
        target = f"/stock/{stock}/data/{name}"
        fields = {"state": state_of(load_catalogue().stock(stock)), **CONFIRMED}
        if name == "delete":
            self.bin[stock] = self.model[stock]
            return target, fields, {other: kept for other, kept in self.model.items() if other != stock}
        if name == "undo":
            return target, fields, self.model | {stock: (done[:-1], [*undone, done[-1]])}
        if name == "redo":
            return target, fields, self.model | {stock: ([*done, undone[-1]], undone[:-1])}
        year = self.random.choice(YEARS)
        value = self.refitted_t if name == "refit" else self.random.randrange(5000, 90000)
        if done[-1].get(year) == value:
            return None
        draft = {"kind": "year", "year": year, "value.biomass": value}
        if name == "refit":
            draft = {"kind": "refit", "refit": self.refit_token(stock, year)}
        preview = self.client.post(f"/stock/{stock}/data/draft", data=draft).location
        return preview.replace("?", "/save?"), fields, self.model | {stock: ([*done, done[-1] | {year: value}], [])}

    def _import(self, stock):
        """A copy's history is its pack, then all that was saved over the original as one save."""
        original = self.model[SHRIMP][0]
        content = self.client.get(f"/stock/{SHRIMP}/data/export.zip").data
        draft = {"kind": "pack", "file": (io.BytesIO(content), f"{stock}.zip")}
        preview = self.client.post("/new-stock/draft", data=draft).location
        return preview.replace("?", "/save?"), {}, self.model | {stock: ([original[0], *original[1:][-1:]], [])}

    def check(self):
        catalogue = load_catalogue()
        held = {
            name: surveys(stock)
            for name, stock in catalogue.stocks.items()
            if name == SHRIMP or is_own(catalogue, name)
        }
        assert not catalogue.broken
        assert held == {stock: done[-1] for stock, (done, _) in self.model.items()}


def test_the_stock_equals_a_plain_model_and_every_reply_is_true(folder, browser):
    """The first step of each kind fails at each of its writes in turn. Later ones fail at one, chosen at random."""
    walk = Walk(browser(), folder, seed=1)
    refused = set()
    survived = set()
    for name in [*STEPS, *walk.random.choices(STEPS, k=16)]:
        if not (step := walk.step(name)):
            continue
        target, fields, expected = step
        failures = zip(itertools.count(), itertools.repeat(True))
        if name in refused:
            failures = [(walk.random.randrange(7), walk.random.random() < 0.5), (math.inf, False)]
        for first, for_good in failures:
            with failing(folder, first, for_good) as failed:
                reply = walk.client.post(target, data=fields)
            if reply.status_code == 303:
                break
            assert failed and "Nothing was saved" in reply.text, (name, first, reply.text[-500:])
            refused.add(name)
            walk.check()
        assert "edit.conflict" not in reply.location and "edit.draft" not in reply.location
        survived.update(failed)
        walk.model = expected
        walk.check()
        assert walk.client.post(target, data=fields).location == reply.location  # a second click
        walk.check()
    assert refused == set(STEPS) and "unlink" in survived
