"""The slides agree with each other."""

import re

from tests.rules.formula_stocks import formulas_stock
from tests.support import CRAB
from tests.web.reading import text_of

DECK = f"/stock/{CRAB}/present"


def test_the_lights_are_of_the_survey_after_a_cut_for_bias(client):
    assert "1 green, 0 yellow" in text_of(client, DECK)
    cut = text_of(client, f"{DECK}?survey_bias=0.15")
    assert re.search(f"0 green, 1 yellow.*Commercial biomass{0.85 * 46720:,.0f} t", cut)
    assert "is the survey’s 46,720 t after a cut for bias of 15%" in cut
    assert "judges the zone on more" not in cut


def test_a_light_says_so_where_the_rule_judges_the_zone_on_several_years(client):
    deck = f"/stock/{formulas_stock().id}/present"
    assert "judges the zone on more" not in text_of(client, deck)
    assert re.search("0 yellow and 1 red.*judges the zone on more", text_of(client, f"{deck}?biomass=10000"))
