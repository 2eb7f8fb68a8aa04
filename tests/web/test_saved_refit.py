"""A fit to a user's own tables, once saved, gives everyone the advice that it gave its author."""

import re

import pytest

import pafdash
from tests.estimators.nl_units import one_unit
from tests.support import NL_CRAB, NL_LOBSTER, SHRIMP, example_frames
from tests.web.editing import send
from tests.web.reading import region_of
from tests.web.working import fitted, uploads


@pytest.fixture
def folder(tmp_path, monkeypatch, no_user_data):
    monkeypatch.setenv("PAFDASH_DATA_DIR", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(
    ("stock", "estimator"), [(SHRIMP, "swept-area"), (NL_CRAB, "crab-chain"), (NL_LOBSTER, "lobster-chain")]
)
def test_a_saved_refit_keeps_its_advice(folder, browser, stock, estimator):
    frames = example_frames(estimator) if stock == SHRIMP else one_unit(estimator)
    client, bench = browser(), f"/stock/{stock}/workbench"
    data = uploads(client, frames, estimator, bench)
    address = fitted(client, f"estimator={estimator}&data={data}&panel=advice", bench)
    link = re.search(r"/sandbox\?([^'\"]*refit=[^'\"]*)", str(region_of(client, address)))[1]
    before = client.get(f"/api/v1/stocks/{stock}/advice?{link}").json
    assert before["provenance"] == "user"

    send(client, send(client, f"/stock/{stock}/data?{link}", "draft"), "save")
    after = pafdash.advise(stock, unit=before["unit"])
    for key in ("year", "provenance", "zones", "tac_t", "removal_rate", "values"):
        assert after[key] == before[key], key
