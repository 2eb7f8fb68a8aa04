"""What a harvester reads is true, and in words that need no statistics."""

import math
import re

import pytest

from pafdash.advice.catalogue import load_catalogue
from pafdash.exports.blocks import blocks_of
from pafdash.exports.contexts import stock_context
from pafdash.locale import LANGUAGES
from pafdash.rules.inputs import FLIPS
from pafdash.views.components.control import control
from pafdash.views.markup import to_html
from pafdash.views.pages import PAGES
from pafdash.views.pages.sandbox import answer, live_writer
from tests.exports.reading import JARGON, plain, text_in
from tests.support import CRAB, NL_CRAB, NL_LOBSTER, SHRIMP
from tests.views.test_pure import BUILT_IN, queries_of
from tests.web.reading import text_of, words_in


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    return load_catalogue(tmp_path_factory.mktemp("words"))


def context_of(catalogue, stock, slug="sandbox", language="en", region=False, **query):
    given = [(name, str(value)) for name, value in query.items()]
    return stock_context(catalogue, catalogue.stock(stock), given, language, slug, region=region)


def shown(content):
    """Without what is hidden until an input moves."""
    return text_in(blocks_of(content))


def visible_in(content):
    """As `shown`, for a control, whose foot no file has."""
    html = re.sub(r"<(span|p)[^>]* hidden[^>]*>(?:[^<]|<span[^>]*>[^<]*</span>)*</\1>", "", to_html(content))
    return plain(words_in(html))


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("stock", BUILT_IN)
def test_a_harvesters_pages_have_no_jargon_and_no_field_name(catalogue, stock, language):
    """A term's own explanation may name it, and a rule's formulas are shown as they were written."""
    for slug in ("", "sandbox", "outlook", "indicators", "present"):
        first = context_of(catalogue, stock, slug, language)
        drawn = [PAGES[slug].frame(first)]
        for query in queries_of(first):
            drawn.append(PAGES[slug].region(context_of(catalogue, stock, slug, language, True, **dict(query))))
        html = re.sub("<pre.*?</pre>", "", to_html(drawn), flags=re.DOTALL)
        assert JARGON.findall(words_in(html.replace("<", " <"))) == [], slug


@pytest.mark.parametrize("stock", [NL_CRAB, NL_LOBSTER])
def test_no_series_goes_by_its_id(catalogue, stock):
    assert [entry.name.en for entry in catalogue.stock(stock).manifest.series.values() if "_" in entry.name.en] == []


def test_an_own_rule_is_compared_with_the_rule_in_force(catalogue):
    # At 46,720 t it takes 38.14%, or 17,820 t, where the rule in force gives 16,264 t.
    context = context_of(catalogue, CRAB, rule="custom", corners="27000:0,45540:0.38,103400:0.45")
    said = shown(answer.answer_bar(context, live_writer(context)))
    assert "17,820 t" in said and "1,556 t more than the 16,264 t that “Proportional 4” gives" in said
    assert "the same as the rule" not in said.lower()


def test_why_it_changed_opens_on_the_users_change_and_offers_last_years(catalogue):
    context = context_of(catalogue, CRAB, region=True, panel="change", biomass=45540)
    said = plain(words_in(to_html(PAGES["sandbox"].region(context))))
    assert 0 <= said.index("16,264 t to 15,757 t") < said.index("18,499 t to 15,757 t")  # 34.6% of 45,540 t


def test_gulf_crabs_accepted_rate_is_a_note_but_an_own_rules_is_an_alarm(catalogue):
    def flags(**query):
        context = context_of(catalogue, CRAB, **query)
        html = to_html(answer.answer_bar(context, live_writer(context)))
        return [
            re.search('class="(.*?)"', tag)[1]
            for tag in re.findall('<span[^>]*"flag[^>]*>', html)
            if "hidden" not in tag
        ]

    assert flags() == ["flag mild"]
    assert flags(rule="custom", corners="27000:0,45540:0.38") == ["flag"]


@pytest.mark.parametrize("stock", BUILT_IN)
def test_every_box_shows_its_change_from_where_it_started(catalogue, stock):
    start = context_of(catalogue, stock)
    checked = 0
    for entry in start.rule.settable.values():
        value = start.scenario.evaluate(entry.value)
        if (
            entry.choices
            or entry.section == FLIPS
            or math.isnan(value)
            or value <= 0
            or (entry.series and entry.minimum < 0)
        ):
            continue
        write = live_writer(start)
        write.evaluate = start.scenario.moving({entry.name: 0.85 * value})
        write.translator = write.translator.evaluating(write.evaluate)
        assert "(change: −15%)" in visible_in(control(write, entry, start.year)), entry.name
        checked += 1
    assert checked >= 5


def test_a_temperatures_change_is_in_degrees(catalogue):
    context = context_of(catalogue, SHRIMP, bottom_temperature=3)
    foot = visible_in(control(live_writer(context), context.rule.settable["bottom_temperature"], context.year))
    assert "2014: 3.64 °C (change: −0.64 °C)" in foot


def test_a_demo_value_says_so_beside_its_box(catalogue):
    def foot(**query):
        context = context_of(catalogue, NL_LOBSTER, **query)
        return visible_in(control(live_writer(context), context.rule.settable["cpue_score"], context.year))

    assert "Demo value: 1.00" in foot(demo="yes")
    assert "2023: 1.00" in foot()


def test_a_demo_value_that_has_followed_another_says_so(catalogue):
    def foot(**query):
        context = context_of(catalogue, NL_CRAB, **query)
        return visible_in(control(live_writer(context), context.rule.settable["discards"], context.year))

    assert "Demo value" in foot() and "moved" not in foot()
    assert "Demo value, moved from 24.1% by your figures" in foot(cpue=6)


@pytest.mark.parametrize(("cut", "is_said"), [(-0.15, True), (0.15, False)])
def test_a_negative_cut_says_that_it_adds(catalogue, cut, is_said):
    context = context_of(catalogue, CRAB, survey_bias=cut)
    said = visible_in(control(live_writer(context), context.rule.settable["survey_bias"], context.year))
    assert ("This adds 15% to the survey" in said) == is_said


def test_a_stock_with_no_model_does_not_offer_to_drop_the_sandboxs_figures(catalogue):
    context = context_of(catalogue, "atlantic-halibut", "outlook", biomass=30000)
    said = words_in(to_html(PAGES["outlook"].frame(context)))
    assert "no model of how it grows" in said and "defaults" not in said


def test_a_tiny_risk_is_not_at_most_under_one_percent(catalogue):
    context = context_of(catalogue, CRAB, "outlook", **{"outlook.plan": "0", "outlook.years": 2})
    said = plain(words_in(to_html(PAGES["outlook"].frame(context))))
    assert "is <1% in 2026, and <1% in the worst year to 2027" in said


@pytest.mark.parametrize(
    ("address", "said"),
    [
        (f"{NL_CRAB}/sandbox?egg_clutch=75", "Full egg clutches: It is a proportion"),
        (f"{SHRIMP}/indicators?lower_percentile=low", "Lower percentile: “low”"),
        (f"{CRAB}/sandbox?panel=reverse&target_tac=-4", "A TAC (t): “-4”"),
        (f"{CRAB}/outlook?outlook.survival_error=x", "Yearly change in survival (0.1 is about 10%): “x”"),
        (f"{CRAB}/outlook?outlook.target_year=1999", ": Choose a fishery from 2026"),
        (f"{SHRIMP}/outlook?outlook.model=production&outlook.loss=0.2", "does not use these settings: “Yearly loss"),
    ],
)
def test_a_setting_at_fault_goes_by_the_label_on_its_box(client, address, said):
    text = text_of(client, f"/stock/{address}")
    assert said in text and re.findall(r"[a-z]+_[a-z]+", text) == []
