"""The browser's loop must give Python's chances, on the same draws."""

import json
from dataclasses import asdict

import pytest

from pafdash.packs.supplied import supplied_table
from pafdash.paths import bundled
from pafdash.rules.custom import pack_rule
from pafdash.simulation.browser import describe_outlook, plan_inputs
from pafdash.simulation.plans import read_plan
from tests.simulation.outlooks import BAY, GROWTH, bay_folder, outlook_of, save
from tests.simulation.test_models import DRAWS
from tests.support import CRAB, SHRIMP

pytestmark = pytest.mark.browser
RUN = """(text) => {
    const [description, plans] = JSON.parse(text);
    const loop = pafdash.loop.prepare(description);
    return plans.map((inputs) => loop.run(inputs));
}"""
POWER = pack_rule('id = "mine"\nname = "Mine"\n[steps]\ntac = "lag(biomass, 2) ^ 0.9"')
LIMITS = {"catch": [0, 200], "year": [2025] * 2, "biomass": [700, 600]}
LIMITS |= {"biomass_lower": [500, 400], "biomass_upper": [1000, 800]}
CRAB_PLANS = ["rule", "16000_16000_16000_rule", "0_25%", "45000"]
CASES = {
    "carry-over": (CRAB, {}, {}, CRAB_PLANS),
    "steps": (CRAB, {"year": 2024, "rule": "step-3", "max_change": 0.2, "survival_error": 0.2}, {}, CRAB_PLANS),
    "formulas": (CRAB, {"rule": "custom", "rule.file": POWER, "seed": 2**32 - 1}, {}, CRAB_PLANS),
    "fit": (SHRIMP, {"model": "production"}, {}, ["rule", "9000_rule"]),
    "start-of-year": (BAY, GROWTH | {"years": 12}, {"timing": "start-of-year"}, ["rule", "30_rule", "700"]),
    "draws": (BAY, {}, {"supplied": supplied_table(DRAWS | {"lrp": [100, 300, 600, 800] * 4})}, ["0", "130"]),
    "limits": (BAY, {}, {"supplied": supplied_table(LIMITS)}, ["0", "130"]),
}


@pytest.fixture(scope="module")
def page(browser):
    page = browser.new_page()
    scripts = [(bundled("assets") / f"{name}.js").read_text(encoding="utf-8") for name in ("graph", "loop")]
    page.add_script_tag(content="\n".join(['"use strict"; window.pafdash = {};', *scripts]))
    yield page
    page.close()


@pytest.mark.parametrize("case", CASES)
def test_the_browser_gives_pythons_outlook(page, case, tmp_path):
    stock, settings, saved, texts = CASES[case]
    outlook = outlook_of(stock, save(bay_folder(tmp_path), BAY, **saved), draws=1000, **settings)
    plans = [read_plan(text) for text in texts]
    sent = json.dumps([describe_outlook(outlook), [plan_inputs(plan) for plan in plans]], allow_nan=False)
    for plan, in_browser in zip(plans, page.evaluate(RUN, sent), strict=True):
        for year, found in zip(outlook.project(plan).years, in_browser, strict=True):
            assert found | {"year": year.year} == pytest.approx(asdict(year), rel=1e-10, abs=1e-12)
