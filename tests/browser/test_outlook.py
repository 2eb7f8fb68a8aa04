import csv
import io
import re

import pytest
from playwright.sync_api import expect

import pafdash
from pafdash.messages import CHANCE, ENGLISH
from pafdash.simulation.plans import read_plan
from tests.browser.driving import PHONE, check_layout
from tests.support import CRAB, SHRIMP
from tests.views.test_outlook_page import figures_in

pytestmark = pytest.mark.browser
PAGE = f"/stock/{CRAB}/outlook"
LESS = "14264_14264_14264_rule"
START = "16264_16264_16264_rule"


def digits(text):
    return int(re.sub(r"\D", "", text))


def assert_every_plan_is_the_commands(tab, **inputs):
    found = tab["tbody[data-plan]"].evaluate_all(
        "all => all.map((body) => [body.dataset.role, body.dataset.plan, body.rows[0].cells[0].textContent,"
        " [...body.querySelectorAll('[data-raw]')].map((cell) => Number(cell.dataset.raw))])"
    )
    for role, text, words, figures in found:
        plan = tab.query["outlook.plan"].split("~")[0] if role == "lead" else text
        assert words == ENGLISH(read_plan(plan).words)
        assert figures == pytest.approx(figures_in(pafdash.outlook(CRAB, plans=[plan], inputs=inputs)["plans"][plan]))
    return [role for role, *_rest in found]


def test_a_harvester_reads_what_less_costs_and_gains_on_a_phones_first_screen(visit):
    tab = visit(f"{PAGE}?lang=fr", PHONE)
    place = tab["#less"].bounding_box()
    tab["#less"].tap()
    assert tab["#less"].bounding_box() == place
    against = pafdash.outlook(CRAB, plans=[START, LESS])["plans"][LESS]["against_first_plan"]
    assert "14 264 t pendant 3 ans" in tab.text("#answer")
    assert digits(tab.text("#lead .cost strong")) == round(against["cost_t"])
    assert digits(tab.text("#lead .gain strong")) == round(against["gain_t"])
    for part in ("#answer", "#figure-fan .plot", "#lead .trade-off"):
        expect(tab[part]).to_be_in_viewport(ratio=1)
    assert tab.page.evaluate("scrollY") == 0

    tab.type("my:price", "4,50")
    tab.type("my:share", "0,5 %")
    advice = pafdash.advise(CRAB)
    mine_t = against["cost_t"] * 0.005 * advice["values"]["quota_t.12"] / advice["tac_t"]
    assert digits(tab.text("#lead .cost .worth").rpartition("lb")[2]) == round(mine_t * 1000 / 0.45359237 * 4.5)
    assert tab.query == {"lang": "fr", "outlook.plan": LESS, "outlook.price": "4.5"}
    tab["details:not([id^=data-])"].evaluate_all("all => all.forEach((each) => each.open = true)")
    check_layout(tab)


def test_plans_run_with_no_request_equal_the_commands_and_survive_a_reload(visit):
    tab = visit(f"{PAGE}?year=2024&outlook.draws=1000")
    inputs = {"year": 2024, "draws": 1000}
    asked = len(tab.requests)
    band = tab["#figure-fan .filled"].get_attribute("d")
    tab.drag("catch", 18000, 22000, release=False)
    plan = "22000_22000_22000_rule"
    years = pafdash.outlook(CRAB, plans=[plan], inputs=inputs)["plans"][plan]["years"]
    worst = ENGLISH(CHANCE(max(year["limit_risk"] for year in years)))
    assert tab["#figure-fan .filled"].get_attribute("d") != band
    assert f"is {ENGLISH(CHANCE(years[0]['limit_risk']))} in 2025, and {worst} in the worst year" in tab.text("#answer")
    tab.page.mouse.up()
    assert "Gain now" in tab.text("#trade-off")

    tab["#keep"].dblclick()
    tab.page.get_by_label("Always").check()
    tab["#keep"].click()
    tab["#by-year summary"].click()
    tab["#kind-2026"].select_option("rate")
    tab.type("2026", "17.5")
    tab["#kind-2027"].select_option("rule")
    tab.type("2025", "-3")
    expect(tab["#box-2025-problem"]).to_contain_text("is not a number from")
    assert tab.query["outlook.plan"] == f"22000_17.5%_rule_22000~{plan}~22000"
    assert assert_every_plan_is_the_commands(tab, **inputs).count("kept") == 2
    assert len(tab.requests) == asked

    table = list(csv.reader(io.StringIO(tab.download("plans", "csv").decode("utf-8-sig"))))
    assert table[6][:3] == ["22,000\u00a0t for 3 years, then the rule", "2025", "22000"]
    assert "Draws: 1,000" in table[6][-1]
    assert b"17.5% of the survey" in tab.download("fan", "svg")

    said = [tab.text("#answer"), tab.text("#trade-off")]
    tab.open(tab.url)
    assert [tab.text("#answer"), tab.text("#trade-off")] == said
    tab["[data-role=kept] [data-remove]"].first.click()
    tab.press("Reset")
    assert tab.query["outlook.plan"].split("~")[1:] == ["22000"]
    assert assert_every_plan_is_the_commands(tab, **inputs).count("kept") == 1
    check_layout(tab)


DRAWN_ENDS = """() => {
    const fan = document.getElementById("figure-fan");
    const line = [...fan.querySelectorAll(".sketch path[stroke-width='3.5']")].at(-1);
    const down = line.getPointAtLength(line.getTotalLength()).y / 100;
    const dotted = document.querySelector("#figure-risk .canvas").data.at(-1);
    return [(1 - down) * fan.content.layout.yaxis.range[1], dotted.x[0]];
}"""


@pytest.mark.parametrize(("stock", "inputs"), [(CRAB, {}), (SHRIMP, {"model": "production"})])
def test_the_figures_draw_the_readers_plan_whichever_others_are_on_show(visit, stock, inputs):
    def assert_drawn():
        plan = tab.query["outlook.plan"].split("~")[0]
        last = pafdash.outlook(stock, plans=[plan], inputs=inputs)["plans"][plan]["years"][-1]
        wanted = pytest.approx([last["biomass_t"], 3000], rel=1e-3)
        assert tab.redrawn().redrawn().page.evaluate(DRAWN_ENDS) == wanted

    settings = "".join(f"&outlook.{name}={value}" for name, value in inputs.items())
    tab = visit(f"/stock/{stock}/outlook?outlook.plan=1000~2000{settings}")
    tab.type("catch", "3000")
    assert_drawn()
    tab.page.set_viewport_size(PHONE)
    assert_drawn()
    tab.open(tab.url)
    assert_drawn()


def test_rebuilding_follows_the_slider(visit):
    inputs = {"target": 60000, "draws": 500}
    tab = visit(f"{PAGE}?outlook.target=60000&outlook.draws=500&outlook.plan=20000")
    assert tab.text("article[data-role=lead] .rebuilt") == "Not rebuilt by 2075."
    tab.type("catch", "5000")
    years = pafdash.outlook(CRAB, plans=["5000"], inputs=inputs)["plans"]["5000"]["years_to_target"]
    assert tab.text("article[data-role=lead] .rebuilt") == f"Stays above the target from {2025 + years}."


def test_a_catch_typed_as_a_percentage_is_a_change_from_the_rules(visit):
    tab = visit(f"/stock/{CRAB}/outlook")
    tab.type("catch", "-15%")
    assert "The rule: 16,264 t (change: −15%)" in tab.text('[data-input="catch"]')
    tab.page.get_by_text("Set each year").click()
    tab.type("2027", "+10%")
    assert tab.query["outlook.plan"] == "13824_17890_13824_rule"
