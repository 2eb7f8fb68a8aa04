"""Stock pack 3 and saved changes 2 open whole. Their fixtures are never edited."""

from pytest import approx

import pafdash
from pafdash.advice.catalogue import load_catalogue
from tests.support import CRAB, FIXTURES


def test_a_pack_of_format_3_gives_its_rules_roles_and_model():
    folder = FIXTURES / "packs-v3"
    advice = pafdash.advise("one-bay", data_dir=folder)
    assert (advice["tac_t"], advice["zone"], advice["role"]) == (approx(6000 * 0.15), "cautious", "in-force")
    old = pafdash.advise("one-bay", rule="old", data_dir=folder)
    assert (old["tac_t"], old["role"]) == (700, "superseded")
    first = pafdash.outlook("one-bay", plans=["500"], data_dir=folder)["plans"]["500"]["years"][0]
    assert first["biomass_t"] == approx(5000 + 0.4 * 5000 * 0.5 - 500)


def test_changes_of_format_2_give_their_rule_name_caution_and_forecast():
    folder = FIXTURES / "changes-v2"
    advice = pafdash.advise(CRAB, data_dir=folder, inputs={"loss": 0.4})
    assert (advice["year"], advice["rule"], advice["tac_t"]) == (2026, "a-fifth", approx(10000))
    assert advice["values"]["next_biomass_t"] == approx(50000 * 0.6 - 10000 + 30000)
    assert "A test caution." in " ".join(advice["warnings"])
    assert load_catalogue(folder).stock(CRAB).manifest.name.fr == "Crabe d’essai"
