"""Gulf crab's two risks, against DFO's figures and against SciPy."""

import math
import re

import numpy as np
import pytest
from scipy import integrate, stats

import pafdash
from pafdash.advice.analysis.options import option_of
from pafdash.locale import translator
from pafdash.policy.carry_over import Lognormal, NextYear
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import constant
from pafdash.simulation.plans import held_catch
from tests.simulation.outlooks import outlook_of, save
from tests.support import CRAB, reference_file, rows_of, scenario_of
from tests.web.reading import text_of

DFO_INPUTS = {
    2023: {"biomass_cv": 4578 / 67703, "loss": 1 - 0.6245},
    2024: {"biomass_cv": 3333.7 / 51786, "loss": 1 - 0.6209},
}


def at_catch(catch_t, year, data_dir=None, **inputs):
    own = {"corners": "0:1,1:1", "max_tac": catch_t}
    return pafdash.advise(CRAB, year=year, rule="custom", inputs=own | inputs, data_dir=data_dir)["values"]


@pytest.mark.reference
@pytest.mark.parametrize("inputs", [DFO_INPUTS, {2023: {}, 2024: {}}], ids=["DFO's inputs", "the pack's"])
def test_every_cell_of_the_risk_table(inputs):
    rows = rows_of(reference_file("projections/gulf_crab_risk_table.csv"))
    outlooks = {year: outlook_of(CRAB, year=year, years=1, draws=10, **given) for year, given in inputs.items()}
    within = 0.005 if inputs is DFO_INPUTS else 0.012
    for row in rows:
        year = int(row["fishery_year"]) - 1
        expected = [float(row["p_residual_below_blim"]), float(row["p_next_biomass_below_busr"])]
        found = at_catch(row["catch_t"], year, **inputs[year])
        assert [found["limit_risk"], found["upper_risk"]] == pytest.approx(expected, abs=within)
        assert found["next_biomass_t"] == pytest.approx(float(row["next_biomass_mean_t"]), rel=0.005)
        (first,) = outlooks[year].project(held_catch(float(row["catch_t"]))).years
        assert [first.limit_risk, first.upper_risk] == pytest.approx(expected, abs=within)
    assert len(rows) == 44


def test_dfos_published_figures():
    with_theirs = at_catch(18503, 2024, **DFO_INPUTS[2024])
    assert (round(with_theirs["upper_risk"], 3), round(with_theirs["limit_risk"], 3)) == (0.396, 0.033)
    assert round(at_catch(23054, 2024, **DFO_INPUTS[2024])["limit_risk"], 2) == 0.68
    assert 0.392 <= at_catch(18503, 2024)["upper_risk"] <= 0.403
    assert at_catch(18503, 2024)["limit_risk"] == pytest.approx(0.033, abs=0.003)
    assert at_catch(23054, 2024)["limit_risk"] == pytest.approx(0.68, abs=0.012)
    assert 1 - at_catch(26126, 2023)["upper_risk"] == pytest.approx(0.967, abs=0.001)


def test_the_loss_is_that_of_the_last_five_years_or_else_the_packs():
    def loss(year):
        return pafdash.advise(CRAB, year=year)["inputs"]["loss"]

    assert [round(loss(year), 2) for year in range(2022, 2026)] == [0.38] * 4
    assert (loss(2001), loss(2002) == 0.29) == (0.29, False)
    assert at_catch(10000, 2024, loss=0.5)["residual_t"] == pytest.approx(51786 * 0.5 - 10000)


@pytest.mark.parametrize(("survivors_cv", "recruits_cv"), [(0.06, 0.2), (0.5, 0.02), (0.3, 0.3), (0.8, 0.9), (0, 0.2)])
def test_the_quadrature_matches_an_adaptive_one(survivors_cv, recruits_cv):
    sds = [math.sqrt(math.log1p(cv**2)) for cv in (survivors_cv, recruits_cv)]
    next_year = NextYear(*(Lognormal(constant(30000), constant(sd)) for sd in sds))
    recruits = stats.lognorm(sds[1], scale=30000 * math.exp(-(sds[1] ** 2) / 2))

    def density(z, needed_t):
        return stats.norm.pdf(z) * recruits.cdf(needed_t - 30000 * math.exp(sds[0] * z - sds[0] ** 2 / 2))

    for catch_t in (0, 15000, 40000):
        expected = integrate.quad(density, -7, 7, args=(41400 + catch_t,), epsabs=1e-5)[0]
        found = Evaluation({})(next_year.biomass_below(41400, constant(catch_t)))
        assert found == pytest.approx(expected, abs=0.01 if survivors_cv > 0.5 else 0.0005)


@pytest.mark.parametrize("rule", ["proportional-4", "in-practice"])
def test_without_a_forecast_the_second_risk_is_marked(rule, run):
    def marked(**more):
        return any("exploratory" in warning for warning in pafdash.advise(CRAB, rule=rule, **more)["warnings"])

    assert (marked(), marked(year=2024), marked(inputs={"forecast_recruits": 30000})) == (True, False, False)
    printed = " ".join(run(f"advise sgsl-crab --rule {rule}")[1].split())
    assert "below the LRP is 8%" in printed
    assert "% (exploratory)" in printed


@pytest.mark.parametrize(
    "inputs", [{}, {"year": 2024}, {"survey_bias": 0.15, "loss": 0.3}, {"forecast_recruits": 2e4, "biomass_cv": 0.2}]
)
@pytest.mark.parametrize("rule", ["step-3", "in-practice"])
def test_the_sandbox_the_options_and_the_outlook_give_the_same_first_year(rule, inputs):
    scenario = scenario_of(CRAB, rule=rule, **inputs)
    advice = pafdash.advise(CRAB, rule=rule, inputs=inputs)
    option = option_of(scenario, scenario.rule.quota, "", advice["tac_t"])
    columns = {
        column.id: translator("en").evaluating(option.evaluate).value(column.quantity)
        for column in scenario.rule.quota.columns
    }
    outlook = outlook_of(CRAB, rule=rule, draws=50, years=1, **inputs)
    (first,) = outlook.project(held_catch(0, 0)).years
    for name in ("limit_risk", "upper_risk"):
        assert [getattr(first, name), columns[name]] == pytest.approx([advice["values"][name]] * 2, abs=1e-12)


def test_the_briefing_and_the_slides_give_both_of_the_outlooks_first_risks(client):
    (first,) = outlook_of(CRAB, year=2024, draws=10, years=1).project(held_catch(23054)).years
    cells = f"{first.limit_risk:.0%}{first.upper_risk:.0%}"
    asked = "year=2024&options=23054"
    briefing = re.sub(r"<[^>]*>|\s", "", client.get(f"/stock/{CRAB}/meeting/briefing.html?{asked}").text)
    assert (cells, cells in briefing, cells in text_of(client, f"/stock/{CRAB}/present?{asked}")) == (
        "67%70%",
        True,
        True,
    )


def test_a_users_later_figures_reach_the_survival_and_the_recruits(tmp_path):
    later = [("landings", 2025, 18000), ("residual", 2025, 20000), ("biomass", 2026, 50000, 44000, 56000)]
    save(tmp_path, CRAB, later)
    ratios = np.array([43622.8 / 77748, 49070 / 80950, 59796 / 85532, 42707 / 67703, 38000 / 51786])
    advice = pafdash.advise(CRAB, data_dir=tmp_path)
    assert (advice["year"], advice["inputs"]["loss"]) == (2026, pytest.approx(1 - ratios.mean() * 1.0046, abs=3e-4))
    assert outlook_of(CRAB, tmp_path).basis.record.recruits_t(2026, 0.3)[2025] == 46720 - 20000

    save(tmp_path, CRAB, forecasts=[{"year": 2026, "recruits_t": 25000, "se_t": 4000}])
    foreseen = pafdash.advise(CRAB, data_dir=tmp_path)
    assert foreseen["values"]["next_biomass_t"] == pytest.approx(foreseen["values"]["residual_t"] + 25000)
    assert (foreseen["digest"] != advice["digest"], foreseen["provenance"]) == (True, "user")
