"""The spatial depletion model against finite differences, dense algebra, TMB, the paper and real tows."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pafdash.assessment.examples import example_tables
from pafdash.estimators.contract import Run
from pafdash.estimators.spatial import search, variants
from pafdash.estimators.spatial.catch_equation import log_harvest_rate, log_relative_effort
from pafdash.estimators.spatial.estimator import SPATIAL_DEPLETION
from pafdash.estimators.spatial.grid import grid_of
from pafdash.estimators.spatial.joint import CholeskyFactor, Joint
from pafdash.estimators.spatial.laplace import marginal
from pafdash.estimators.spatial.observations import observations_of
from pafdash.estimators.spatial.parameters import P
from pafdash.estimators.spatial.starts import first_start
from pafdash.estimators.spatial.wording import PARAMETERS
from scripts import gulf_grid
from tests.spatial_cases import CASES, GRIDS, fit_of, model_of, real_survey, tables_of
from tests.support import CRAB, FIXTURES, scenario_of

TMB = json.loads((FIXTURES / "spatial_tmb.json").read_text(encoding="utf-8"))


def column(fit, table, name="estimate"):
    return fit.table(table).column(name)


@pytest.mark.parametrize("case", CASES)
def test_the_gradient_matches_finite_differences(case):
    model = model_of(case)
    start = first_start(model)
    theta = start.theta + np.random.default_rng(1).normal(0, 0.1, len(P))
    here = marginal(model, theta, start.effects)
    differences = [
        np.subtract(*(marginal(model, moved, here.effects_at(moved)).value for moved in (theta + step, theta - step)))
        for step in 1e-4 * np.eye(len(P))
    ]
    np.testing.assert_allclose(here.gradient, np.array(differences) / 2e-4, rtol=1e-5, atol=1e-3)


def test_the_factor_matches_a_dense_hessian():
    model = model_of("m1")
    model = replace(model, data=model.data.first_years(3))
    start = first_start(model)
    joint = Joint(model, start.theta, marginal(model, start.theta, start.effects).effects)
    steps = 1e-6 * np.eye(len(joint.effects))
    dense = np.array([joint.moved(step).gradient - joint.moved(-step).gradient for step in steps]) / 2e-6
    factor, right = CholeskyFactor(joint), np.random.default_rng(2).normal(size=(len(dense), 2))
    assert factor.log_determinant == pytest.approx(np.linalg.slogdet(dense)[1], abs=1e-4)
    np.testing.assert_allclose(factor.solve(right), np.linalg.solve(dense, right), atol=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_the_marginal_likelihood_and_its_gradient_match_tmb(case):
    model = model_of(case)
    start = first_start(model)
    here = marginal(model, start.theta, start.effects)
    assert here.value == pytest.approx(TMB[case]["at_start"]["value"], abs=1e-5)
    np.testing.assert_allclose(here.gradient[model.free], TMB[case]["at_start"]["gradient"], atol=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_estimates_and_standard_errors_match_tmb(case):
    fit, theirs = fit_of(case), TMB[case]
    assert fit.ok
    assert theirs["converged"]
    assert fit["negative_log_likelihood"].estimate == pytest.approx(theirs["value"], abs=1e-4)
    assert fit["aic"].estimate == pytest.approx(2 * theirs["value"] + 2 * len(theirs["theta"]), abs=1e-3)
    errors = {row["parameter"]: row["standard_error"] for row in fit.table("parameters").rows}
    places = [place for place in P if PARAMETERS[place][0] in errors]
    for place, theta, error in zip(places, theirs["theta"], theirs["theta_errors"], strict=True):
        name, back = PARAMETERS[place][0], {P.BETA: np.asarray, P.PHI: np.tanh}.get(place, np.exp)
        slope = (back(theta + 1e-6) - back(theta)) / 1e-6
        assert fit[name].estimate == pytest.approx(back(theta), abs=0.01 * error * slope), name
        assert errors[name] == pytest.approx(error * slope, rel=0.02), name
        assert fit[name].upper == pytest.approx(back(theta + 1.96 * error), rel=0.03), name
    for name in ("biomass",) if case == "survey" else ("biomass", "post_season", "area_fished"):
        estimates = column(fit, name)
        np.testing.assert_allclose(np.log(estimates), theirs["totals"][f"log_{name}"], atol=5e-4)
        np.testing.assert_allclose(
            column(fit, name, "standard_error") / estimates, theirs["total_errors"][f"log_{name}"], rtol=0.005
        )


def test_the_harvest_rate_is_the_catch_over_the_biomass_and_the_maps_add_up():
    fit, tables = fit_of(), tables_of()
    years, fishery = column(fit, "biomass", "year"), tables["fishery"]
    catch_t = [fishery["catch_kg"][fishery["year"] == year].sum() / 1000 for year in years]
    np.testing.assert_allclose(column(fit, "harvest_rate") * column(fit, "biomass"), catch_t)
    areas = dict(zip(tables["cells"]["cell"], tables["cells"]["area_km2"], strict=True))
    cells = [row for row in fit.table("cells").rows if row["year"] == years[2]]
    tonnes = np.array([row["density_kg_km2"] * areas[row["cell"]] / 1000 for row in cells])
    assert tonnes.sum() == pytest.approx(column(fit, "biomass")[2])
    assert np.nansum(tonnes * [row["harvest_rate"] for row in cells]) == pytest.approx(catch_t[2])


@given(st.floats(-14, 1.5), st.floats(0.01, 2))
def test_effort_put_back_through_the_papers_saturation_curves_gives_the_harvest_rate(log_f, mortality):
    f, z = np.exp(log_f), np.exp(log_f) + mortality / 52
    rate, expected = log_harvest_rate(np.array([log_f]), mortality / 52), (1 - np.exp(-z)) * f / z
    plain, poisson, hockey = (
        np.exp(log_relative_effort(rate, kind).value[0]) for kind in ("none", "poisson", "hockey-stick")
    )
    by_6b = hockey / 2 + (np.sqrt(1 + 0.09 / 4) - np.sqrt((hockey - 1) ** 2 + 0.09 / 4)) / 2
    assert [plain, 1 - np.exp(-poisson), by_6b] == pytest.approx([expected] * 3, rel=1e-7)


def test_sensitivity_and_retrospective_fits_equal_fits_from_scratch_and_start_from_the_nearest(monkeypatch):
    starts, rounds, progress, carry = [], [], [], variants.carried_over

    def carried_over(finished, source, model):
        starts.append([(each.formulation.density_dependent, len(each.data.years)) for each in (source, model)])
        return carry(finished, source, model)

    def spread(function, jobs):
        rounds.append(len(jobs))
        return map(function, jobs)

    monkeypatch.setattr(variants, "carried_over", carried_over)
    settings = {"sensitivity": "yes", "retrospective": 2}
    fit = SPATIAL_DEPLETION.fit(tables_of(), settings, Run(progress=progress.append, spread=spread))
    assert rounds == [4, 4, 4, 1]
    assert progress == sorted(progress)
    assert progress[-1] == pytest.approx(1)
    assert starts[-1] == [(False, 6), (False, 6)]

    rows = fit.table("sensitivity").rows
    named = {row["formulation"]: row for row in rows if row["formulation"]}
    assert len({(row["natural_mortality"], row["saturation"], row["density_dependence"]) for row in rows}) == 12
    assert sorted(named) == ["m1", "m2", "m3", "m4", "m5"]
    assert named["m1"]["aic"] == pytest.approx(2 * TMB["m1"]["value"] + 2 * 13, abs=0.01)
    assert all((row["delta_aic"] < 10) == (row["density_dependence"] == "yes") for row in rows)

    differences = []
    for last in (2013, 2012):
        earlier = {name: rows.take(rows["year"] <= last) for name, rows in tables_of().items() if name != "cells"}
        then = SPATIAL_DEPLETION.fit(tables_of() | earlier)["biomass_t"].estimate
        differences.append(then / column(fit_of(), "biomass")[last - 2009] - 1)
    np.testing.assert_allclose(column(fit, "retrospective", "difference"), differences, atol=2e-4)
    assert fit["mohns_rho"].estimate == pytest.approx(np.mean(differences), abs=2e-4)


def test_the_search_leaves_a_vanishing_mode_for_a_likelier_one(monkeypatch):
    model = replace(model_of("m4"), data=observations_of(tables_of(seed=37)))
    found = search.maximise(model, first_start(model))
    monkeypatch.setattr(search, "_likelier_mode", lambda *_given: None)
    stayed = search.maximise(model, first_start(model))
    assert found.converged
    assert marginal(model, stayed.at.theta, found.at.effects).joint_value < stayed.at.joint_value - 0.01


def test_a_further_fit_that_fails_is_left_blank_and_said():
    fit = SPATIAL_DEPLETION.fit(tables_of("survey"), {"retrospective": 1}, Run(spread=lambda _fit, jobs: [None]))
    assert np.isnan(fit["mohns_rho"].estimate)
    assert any("did not converge" in warning.id for warning in fit.warnings)


def test_the_full_example_has_the_papers_size():
    data = observations_of(example_tables(SPATIAL_DEPLETION, {"size": "full"}))
    assert data.survey_kg.shape == (314, 18)
    assert data.grid.step_degrees == pytest.approx((1 / 6, 1 / 6), rel=1e-3)
    assert len(data.week) == pytest.approx(21_000, rel=0.03)
    assert np.isfinite(data.survey_kg).sum() == pytest.approx(4200, rel=0.03)
    assert data.effect_count == pytest.approx(27_000, rel=0.03)


def test_the_example_grids_are_what_their_script_makes():
    assert GRIDS["grids_csv"] == gulf_grid.grids_csv()


def test_neighbours_connect_through_water_only():
    grid = grid_of(example_tables(SPATIAL_DEPLETION, {"size": "full"})["cells"])

    def cell_at(longitude, latitude):
        gaps = np.maximum(abs(grid.longitude - longitude), abs(grid.latitude - latitude))
        return int(gaps.argmin()) if gaps.min() < 1 / 12 else None

    assert cell_at(-63.1, 46.3) is None  # Charlottetown
    assert grid.laplacian[cell_at(-63.05, 47.55), cell_at(-62.9, 47.55)] == -1  # the open Shallows
    assert grid.laplacian[cell_at(-61.75, 47.58), cell_at(-61.58, 47.58)] == 0  # either side of the Magdalens


@pytest.mark.reference
def test_the_real_tows_alone_give_about_dfos_residual_biomass():
    """On so few years it runs 13–21% high. `benchmarks/spatial_survey.py` fits them all."""
    fit = SPATIAL_DEPLETION.fit(real_survey(range(2012, 2016)))
    published = scenario_of(CRAB).unit.series["residual"]
    assert fit.ok
    assert any("It is held at" in warning.id for warning in fit.warnings)
    np.testing.assert_allclose(column(fit, "biomass"), [published.at(year) for year in range(2012, 2016)], rtol=0.25)
