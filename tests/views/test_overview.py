"""The Overview of many stocks, as the lines that a manager reads."""

import re
import shutil
from dataclasses import replace
from datetime import date

import pytest

from pafdash.advice.catalogue import load_catalogue
from pafdash.exports.contexts import plain_context
from pafdash.views.markup import to_html
from pafdash.views.pages import overview
from tests.support import FIXTURES, edit
from tests.web.reading import words_in


def page(folder):
    context = plain_context(load_catalogue(folder), "", "en")
    return to_html(overview.frame(replace(context, today=date(2027, 1, 1))))


@pytest.fixture(scope="module")
def lines(tmp_path_factory):
    folder = tmp_path_factory.mktemp("many")
    for packs in ("packs-v1", "packs-v2", "packs-v3"):
        shutil.copytree(FIXTURES / packs, folder, dirs_exist_ok=True)
    manifest = shutil.copytree(folder / "one-bay", folder / "no-rule") / "stock.toml"
    edit(manifest, '"One bay"', '"No rule"')
    manifest.write_text(re.sub(r'(?m)^(steps\.tac = "limit|published|parameters).*\n', "", manifest.read_text("utf-8")))
    found = re.findall(r"<li data-names[^>]*><a [^>]*>(.*?)</a>(.*?)</li>", page(folder))
    return {words_in(name): rest for name, rest in found}


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("Southern Gulf snow crab", ["Healthy", "Commercial biomass46,720 t", "1997–2025", "16,264 t", "2 years old"]),
        ("NL crab, 3K", ["2022 TAC for 3Kabout 9,840 t"]),
        ("NL crab, 3LNO", ["3LNO with 3L Inshoreabout 30,940 t"]),
        ("NL lobster, West Coast", ["Health score2.25 out of 4", "Managed by effort"]),
        ("No rule", ["Three-year mean6,000 t", "Status only"]),
        ("Two banks, East", ["Catch rate8 kg/trap"]),
        ("Two banks, West", ["Cautious", "2020, projected"]),  # which has no series, unlike East
        ("Two bays", ["only simulated figures"]),
    ],
)
def test_each_area_has_a_line_whose_figures_are_named(lines, name, said):
    assert [words for words in said if words not in words_in(lines[name])] == []


def test_only_old_data_stand_out(lines):
    assert "<mark>6 years old</mark>" in lines["Eastern Scotian Shelf shrimp"]  # of 2021
    assert "<mark>" not in lines["Southern Gulf snow crab"]


def test_a_card_keeps_the_published_zone_of_an_area_with_no_series():
    text = words_in(page(FIXTURES / "packs-v2"))
    assert "East, Catch rate, 2020: 8 kg/trap" in text and "West, 2020, projected▲ Cautious" in text
