"""The parts of a query, and the names that it reserves, against those of version 0.1.0."""

import pytest

from pafdash.advice.catalogue import load_catalogue, reserved_names
from pafdash.advice.query import PAGE_NAMES, REFUSED_IN_A_PACK, query_from
from pafdash.advice.scenario import read_scenario
from pafdash.rules.parameters import Parameters
from tests.support import CRAB

RELEASED_FOR_PAGES = {
    *("lang", "digest", "panel", "hold", "options", "target_tac", "target_rate", "compare", "fan"),
    *("recruitment_scenario", "recruitment_scale", "recruitment_error", "observation_error"),
    *("loss_sd", "low_tac", "years", "draws", "seed", "estimator", "data", "derive", "table", "file"),
    *("indicator", "against", "method", "lag", "window", "detrend"),
}
RELEASED_PASSING = RELEASED_FOR_PAGES | {"stage", "map_year"}
RELEASED_REFUSED = RELEASED_FOR_PAGES | {
    *("unit", "year", "rule", "flip", "corners", "name"),
    *("baseline", "lower_percentile", "upper_percentile", "summary", "colour_by"),
}
RELEASED_INPUTS = {
    *("base", "closure", "alpha", "beta", "loss", "survey_bias", "previous_tac", "max_tac", "max_change", "usr"),
    *("recruitment", "pivot", "pivot_rate", "female_ratio", "limit_rate", "upper_rate"),
}


def test_a_pack_is_refused_no_name_that_it_could_once_use():
    assert {name for name in REFUSED_IN_A_PACK if "." not in name} == RELEASED_REFUSED  # no series has a dot


def test_the_api_lets_pass_all_that_it_did(client):
    assert set(PAGE_NAMES) >= RELEASED_PASSING
    route = f"/api/v1/stocks/{CRAB}/advice"
    passing = dict.fromkeys(RELEASED_PASSING - {"lang", "digest"}, "x")
    assert client.get(route, query_string=passing).json == client.get(route).json


def test_a_new_series_avoids_every_name_that_it_did_and_may_still_take_a_built_in_series():
    assert reserved_names() >= RELEASED_REFUSED | RELEASED_PASSING | RELEASED_INPUTS | {"demo", "overall"}
    assert reserved_names().isdisjoint({"biomass", "catch", "landings", "cpue", "ssb"})


@pytest.mark.parametrize(("name", "opens"), [("stage", True), ("map_year", True), ("lag", False), ("seed", False)])
def test_a_series_named_as_a_later_page_setting_opens_and_takes_the_parameter(pack, name, opens):
    for file in ("stock.toml", "indicators.csv"):
        (pack / file).write_text((pack / file).read_text("utf-8").replace("crab_recruitment", name), "utf-8")
    catalogue = load_catalogue(pack.parent)
    assert ("mine" in catalogue.stocks) == opens
    if opens:
        parameters = Parameters([(name, "7")])
        scenario = read_scenario(catalogue.stock("mine"), parameters)
        assert scenario.changes == {name: 7}
        assert query_from(parameters, scenario.rule).part("page") == {}


def test_the_rules_own_settings_are_apart_from_moved_inputs_and_page_settings():
    parts = {
        "data": {"year": "2020"},
        "rule": {"rule": "custom", "corners": "0:0.1,50000:0.5", "closure": "2000", "max_change": "0.2"},
        "inputs": {"biomass": "30000"},
        "page": {"panel": "options", "fit.seed": "3"},
    }
    parameters = Parameters([("colour", "red"), *(pair for part in parts.values() for pair in part.items())], True)
    scenario = read_scenario(load_catalogue().stock(CRAB), parameters)
    query = query_from(parameters, scenario.rule)
    assert {name: query.part(name) for name in parts} == parts
    assert len(query.problems) == 1
