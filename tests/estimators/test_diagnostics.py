"""Residuals, retrospectives and influence."""

import json
import re
from contextlib import redirect_stdout
from dataclasses import replace
from io import StringIO

import numpy as np
import pandas as pd
import pytest

import pafdash
from pafdash.assessment.simulated import SIMULATIONS
from pafdash.cli import main
from pafdash.estimators.contract import YEAR, Column, Estimator, Rows, Run, TableSpec
from pafdash.estimators.fit import Check, Field, Fit, ResultTable, failed
from pafdash.estimators.nl_lobster.cpue import LOBSTER_CPUE, Logbooks
from pafdash.estimators.registry import ESTIMATORS
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.messages import Format, Message
from tests.fisheries import crab_fishery
from tests.support import example_frames

WORDS = Message("Estimate")
# These count, or work from other estimates. They fit no model, and so have no residuals.
UNFITTED = ("fishing-area", "evenness", "fecundity", "yield-per-recruit", "recruit-biomass", "health-score")


def levelled(tables, settings, run):
    """Every year's estimate is the mean of all years, so its retrospective has a closed form."""
    rows = tables["series"]
    if len(rows) < 3:
        return failed(Check("enough_data", False, WORDS))
    fields = (
        Field("year", WORDS, rows["year"]),
        Field("estimate", WORDS, [rows["value"].mean()] * len(rows), Format()),
    )
    return Fit(WORDS, (), (), (ResultTable("index", WORDS, fields),))


SERIES = TableSpec("series", WORDS, (YEAR, Column("value", WORDS, minimum=-99)), fewest_rows=2)
LEVEL = Estimator("level", WORDS, WORDS, "", (SERIES,), (), levelled, index=YearlyIndex())


def peeled(values, peels, estimator=LEVEL, run=None):
    series = Rows.of(year=[2001, 2002, 2003, 2005, 2006], value=values)
    return estimator.fit({"series": series}, {"retrospective": peels}, run)


def printed(arguments):
    with redirect_stdout(StringIO()) as output:
        assert main(arguments) == 0
    return output.getvalue().splitlines()


def warned(fit):
    return " ".join(warning.id for warning in fit.warnings)


def test_mohns_rho_by_hand():
    progress = []
    fit = peeled([50, 40, 30, 20, 10], 2, run=Run(progress=progress.append))
    assert fit.table("retrospective").rows == [
        {"year": 2005, "estimate": 35, "full_fit": 30, "difference": pytest.approx(1 / 6)},
        {"year": 2003, "estimate": 40, "full_fit": 30, "difference": pytest.approx(1 / 3)},
    ]
    assert fit["mohns_rho"].estimate == pytest.approx(0.25)
    assert "may be biased" in warned(fit)
    assert progress == [0, 1 / 3, 2 / 3]
    assert not peeled([50, 40, 30, 20, 10], 1).warnings


def test_an_index_with_no_scale_of_its_own_is_compared_by_shape():
    fit = peeled([50, 40, 30, 20, 10], 2, replace(LEVEL, index=YearlyIndex(rescaled=True)))
    assert fit["mohns_rho"].estimate == pytest.approx(0)


def test_shorter_fits_run_only_when_asked_for():
    lengths = []

    def counted(tables, settings, run):
        lengths.append(len(tables["series"]))
        return levelled(tables, settings, run)

    assert not peeled([1] * 5, 0, replace(LEVEL, compute=counted)).values
    assert lengths == [5]


def test_a_shorter_fit_that_fails_or_is_refused_is_blank_and_named():
    fit = peeled([50, 40, 30, 20, 10], 4)
    assert np.isnan(fit.table("retrospective").column("estimate")).tolist() == [False, False, True, True]
    assert fit["mohns_rho"].estimate == pytest.approx(0.25)
    assert "gave no estimate" in warned(fit)
    with pytest.raises(pafdash.InputError, match="too few years to peel off more than 4"):
        peeled([1] * 5, 5)


def test_a_series_below_zero_has_no_rho():
    fit = peeled([3, 2, 1, -4, -9], 2)
    assert np.isnan(fit["mohns_rho"].estimate)
    assert "reaches zero" in warned(fit)


def test_a_peel_is_what_an_assessor_would_have_got_that_year():
    tables = example_frames("crab-biomass")
    found = pafdash.estimate("crab-biomass", data=tables, settings={"retrospective": 2})
    earlier = pafdash.estimate("crab-biomass", data={name: each.query("year <= 2015") for name, each in tables.items()})
    then = {row["division"]: row["estimate"] for row in found["tables"]["retrospective"] if row["year"] == 2015}
    assert then == pytest.approx({unit: earlier["values"][f"biomass_t_{unit}"] for unit in ("3k", "3ps")})


def exact_shrimp():
    """No noise. The best of six vessels adds 120 kg/h, and makes a sixth of 2001's tows and half of 2002's."""
    vessels = {2001: list("abcdef"), 2002: list("aaaaabcdef"), 2003: list("abcd")}
    tows = [(year, month, vessel) for year, each in vessels.items() for vessel in each for month in (5, 6)]
    logbook = pd.DataFrame(tows, columns=["year", "month", "vessel"]).assign(area="14", hours=1)
    return logbook.assign(catch_kg=350 + 120 * (logbook.vessel == "a") + 20 * (logbook.month == 6))


def test_shrimps_influence_by_hand():
    found = pafdash.estimate(
        "shrimp-cpue", data={"logbook": exact_shrimp().query("year < 2003")}, settings={"fewest_years": 1}
    )
    assert [row["nominal"] for row in found["tables"]["index"]] == pytest.approx([380, 420])
    assert found["tables"]["influence"] == [
        pytest.approx({"year": 2001, "month": 0, "area": 0, "vessel": -0.05}),
        pytest.approx({"year": 2002, "month": 0, "area": 0, "vessel": 0.05}),
    ]


def test_shrimps_diagnostics_leave_out_what_has_under_five_vessels():
    logbook = example_frames("shrimp-cpue")["logbook"]
    is_few = logbook.vessel.astype(int) > 4
    kept = logbook[is_few | ((logbook.year != 2012) & ((logbook.year != 2005) | (logbook.month != 6)))]
    found = pafdash.estimate("shrimp-cpue", data={"logbook": kept}, settings={"retrospective": 3})
    assert [row["year"] for row in found["tables"]["retrospective"]] == [2013, 2011, 2010]
    assert 2012 not in [row["year"] for row in found["tables"]["influence"]]
    assert len(found["residuals"]["residuals"]["points"]) == 12 * 4 - 4 - 1

    small = pafdash.estimate("shrimp-cpue", data={"logbook": logbook[is_few]})
    assert (small["tables"]["influence"], small["residuals"]["residuals"]["points"]) == ([], [])


def test_a_withheld_year_is_in_no_diagnostic():
    logbook = example_frames("crab-cpue")["logbook"]
    hidden = (logbook.year == 2016) & (logbook.division == "3k")

    def diagnostics(scale):
        changed = logbook.assign(
            harvester=logbook.harvester.mask(hidden, "alone"),
            catch_kg=logbook.catch_kg.mask(hidden, logbook.catch_kg * scale),
        )
        found = pafdash.estimate("crab-cpue", data={"logbook": changed}, settings={"retrospective": 2})
        return {name: found[name] for name in ("values", "tables", "residuals")}

    found = diagnostics(1)
    for name in ("retrospective", "influence"):
        assert [row["division"] for row in found["tables"][name] if row["year"] == 2016] == ["2hj"]
    assert json.dumps(found) == json.dumps(diagnostics(2))


def test_crabs_influence_accounts_for_poor_areas_that_go_missing():
    fishery = crab_fishery(0, "poor_areas_missing")
    found = pafdash.estimate("crab-cpue", data=fishery.data("crab-cpue"))
    nominal = pd.DataFrame(found["tables"]["index"]).query("division == '3k'")["nominal"].to_numpy()
    flattered = nominal / fishery.yearly.query("division == '3K'")["cpue"].to_numpy()
    influence = pd.DataFrame(found["tables"]["influence"]).query("division == '3k'").iloc[-1]
    assert flattered[-1] > 1.3
    assert 1 + influence["area"] == pytest.approx(flattered[-1] / np.exp(np.log(flattered).mean()), rel=0.08)
    assert influence[["date", "soak", "harvester"]].abs().max() < 0.1


def test_lobsters_influence_finds_a_fleet_that_grows_more_skilled():
    trips = Logbooks(skill_change=0.6).simulate(np.random.default_rng(0)).tables["trips"]
    fit = LOBSTER_CPUE.fit({"trips": trips})
    rising = fit.table("influence")
    # The simulated skill is 0.6 times seniority, which runs from 0 to 1 over the harvesters' numbers.
    skill = pd.Series([0.6 * int(name[1:]) / 59 for name in trips["harvester"]]).groupby(trips["year"]).mean()
    found = np.log1p(rising.column("harvester"))
    assert np.corrcoef(skill, found)[0, 1] > 0.85
    assert 0.3 < np.polyfit(skill, found, 1)[0] < 1  # random effects are shrunk, so the years take the rest
    index_logbooks = pd.Series(trips["source"] == "FFAW").groupby(trips["year"]).mean()
    assert rising.column("source") == pytest.approx(0.1 * (index_logbooks - index_logbooks.mean()), abs=0.01)
    # The simulated log rate falls by 0.9 over 63 days, and the index is for each year's own mid-season.
    lateness = pd.Series(trips["day"]).groupby(trips["year"]).mean() - fit.table("index").column("day")
    assert rising.column("date") == pytest.approx(-0.9 / 63 * (lateness - lateness.mean()), abs=0.025)


@pytest.mark.parametrize(
    "name", [name for name, each in ESTIMATORS.items() if not (each.unavailable or name in UNFITTED)]
)
def test_every_fitted_model_has_residuals(name):
    fit = ESTIMATORS[name].fit(SIMULATIONS[name](np.random.default_rng(0)).tables)
    assert any(np.size(layer.y) for plot in fit.residuals for layer in plot.layers if layer.kind == "points")


def test_the_residuals_in_json_are_those_of_a_straight_line():
    catch = np.array([100, 85, 80, 62, 58])
    found = pafdash.estimate("depletion", data={"series": pd.DataFrame({"catch": catch, "effort": 1})})
    so_far = np.cumsum(catch) - catch
    points = pd.DataFrame(found["residuals"]["residuals"]["points"])
    assert points["x"].tolist() == so_far.tolist()
    assert points["residual"].tolist() == pytest.approx(catch - np.polyval(np.polyfit(so_far, catch, 1), so_far))


def test_the_command_prints_no_doubtful_limits_and_json_keeps_them():
    arguments = ["estimate", "spatial-depletion", "--set", "size=quick"]
    figures = {line.split("  ")[1]: re.split(" {2,}", line)[2:] for line in printed(arguments) if line.startswith("  ")}
    assert len(figures["Yearly change in density: precision (τ)"]) == 1
    assert len(figures["Yearly change in density: decorrelation (ϑ)"]) == 3
    assert json.loads("".join(printed([*arguments, "--json"])))["values"]["tau_d2_lower"] > 0


def test_a_chains_command_prints_its_stages_estimates_and_notes():
    arguments = ["estimate", "crab-chain", "--set", "egg-clutch.retrospective=1"]
    text = " ".join(" ".join(printed(arguments)).split())
    stages = json.loads("".join(printed([*arguments, "--json"])))["stages"]
    assert all(" ".join(note.split()) in text for stage in stages.values() for note in stage["notes"])
    assert f"{stages['crab-biomass']['values']['biomass_t_3k']:,.0f} t" in text
    assert "3K: Mohn’s rho 0.000" in text
