"""A rule with arithmetic alone, and no quota or upper reference, gets its pages and advice from the same code."""

import shutil

import pytest

import pafdash
from pafdash.messages import Format, Text
from pafdash.policy.expression import MISSING
from pafdash.rules.frameworks import FRAMEWORKS
from pafdash.rules.inputs import MAIN, series_input
from pafdash.rules.rule import Framework, Rule, Step
from tests.support import FIXTURES, edit
from tests.web.editing import owner_of
from tests.web.reading import text_of

SCORE = Text("Health score", "Indice de santé")


def build_rule(stock, unit, rule_id, _design):
    spawners = series_input(unit.series["spawners"], MAIN)
    zone, score = spawners.series.reference_points.zone(spawners.value), Format(2)(spawners.value / 1000)
    return Rule(
        id=rule_id,
        name=SCORE,
        source=stock.manifest.sources["seeded"],
        standing=SCORE,
        inputs=(spawners,),
        zone=zone,
        zones={"spawners": zone},
        removal_rate=MISSING,
        answer_name=SCORE,
        answer=score,
        steps=(Step("score", SCORE, score, "start"),),
        values={"health_score": score.value},
    )


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setitem(FRAMEWORKS, "score", Framework(build_rule))
    manifest = shutil.copytree(FIXTURES / "packs-v1", tmp_path / "packs") / "two-bays" / "stock.toml"
    edit(manifest, 'framework = "traffic-light"', 'framework = "score"')
    edit(manifest, "limit = 200, upper = 700", "limit = 200")
    edit(manifest, 'tac = "tac"\n', "")
    return tmp_path / "packs"


def test_its_advice_has_no_tac(folder):
    advice = pafdash.advise("two-bays", inputs={"spawners": 2500}, data_dir=folder)
    assert (advice["zone"], advice["tac_t"], advice["values"]) == ("above_limit", None, {"health_score": 2.5})
    assert advice["provenance"] == "user"  # the one simulated input has been typed over


@pytest.mark.parametrize("page", ["", "/indicators", "/sandbox?panel=change", "/sandbox?panel=matters"])
def test_its_pages_render_and_offer_no_quota(folder, page, caplog):
    text = text_of(owner_of(folder), f"/stock/two-bays{page}")
    assert "Two bays" in text
    assert "My share" not in text
    assert not caplog.records


def test_its_sandbox_has_a_sentence_and_a_slider_that_nobody_wrote(folder):
    client = owner_of(folder)
    assert "at 2,500 t, the rule gives 2.50." in text_of(client, "/stock/two-bays/sandbox?spawners=2500")
    assert 'id="slider-spawners"' in client.get("/stock/two-bays/sandbox").text
