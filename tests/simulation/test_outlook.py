"""Rebuilding, the track record, what is stored, and the command."""

import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.advice.query import Query
from pafdash.meeting.snapshot import Snapshot, snapshot_of
from pafdash.packs.pack import stored_outlook
from pafdash.paths import bundled
from pafdash.simulation.asking import outlook_in
from pafdash.simulation.track_record import TrackRecord, track_record
from tests.simulation.outlooks import BAY, GROWTH, NO_ERRORS, bay_folder, outlook_of, save
from tests.support import CRAB, FIXTURES, NL_LOBSTER, SHRIMP, edit, scenario_of

QUICK = {"draws": 200}


def bay(*plans, **inputs):
    return pafdash.outlook(BAY, plans=plans, inputs=GROWTH | NO_ERRORS | inputs, data_dir=FIXTURES / "outlook")


def path_t(start_t, catch_t):
    found = [start_t]
    for _year in range(50):
        found.append(max(found[-1] + 0.4 * found[-1] * (1 - found[-1] / 1500) - catch_t, 0))
    return np.array(found)


def test_rebuilding_by_hand():
    # From 200 t with no fishing: 269, 358, 467. The plan's own years do not limit the search.
    found = bay("0", "65", "70", "0_0_0_0_900_0", biomass=200, years=2, target_year=2029)
    slow = int((path_t(200, 65) >= 400).argmax())
    assert [plan["years_to_target"] for plan in found["plans"].values()] == [3, slow, None, None]
    assert (slow > 10, found["rebuilding"]["least_years"]) == (True, 3)
    largest_t = found["rebuilding"]["largest_catch_t"]
    assert path_t(200, largest_t)[5] >= 400 > path_t(200, largest_t + 0.2)[5]
    assert bay("0", biomass=200, target_year=2026)["rebuilding"]["largest_catch_t"] is None


def test_years_to_target_counts_from_today():
    assert (bay("0")["plans"]["0"]["years_to_target"], bay("0")["rebuilding"]) == (0, None)
    assert bay("0", target=700)["plans"]["0"]["years_to_target"] == 1


def test_an_lrp_target_is_judged_on_the_residual():
    # 14,000 t is over the LRP, but only 62% of it survives.
    found = pafdash.outlook(CRAB, plans=["0"], inputs={"biomass": 14000, **QUICK})
    first = found["plans"]["0"]["years"][0]
    assert (first["limit_risk"] > 0.9, first["probability"]["critical"] < 0.01) == (True, True)
    assert found["plans"]["0"]["years_to_target"] == 2


def test_cost_now_and_gain_later_at_a_price():
    plans = bay("100", "50_130", years=3, price=2)["plans"]
    assert plans["50_130"]["against_first_plan"] | {"biomass_t": 0} == {"cost_t": 50, "gain_t": 60, "biomass_t": 0}
    assert plans["100"]["total_value"] == pytest.approx(300 * 2204.6226 * 2)


def test_later_data_cannot_change_an_earlier_projection(tmp_path):
    later = [(name, year, 40000 + year) for name in ("biomass", "residual") for year in range(2016, 2026)]
    save(tmp_path, CRAB, later, forecasts=[{"year": year, "recruits_t": 99, "se_t": 1} for year in range(2016, 2026)])
    before, after = (track_record(outlook_of(CRAB, folder)).projections for folder in (None, tmp_path))

    def expected(projections, made_by):
        return [replace(each, surveyed_t=0) for each in projections if made_by(each.from_year)]

    assert max(each.year for each in expected(before, (2015).__ge__)) == 2020
    assert expected(before, (2015).__ge__) == expected(after, (2015).__ge__)
    assert not set(expected(before, (2015).__lt__)) & set(expected(after, (2015).__lt__))


def test_the_track_record_is_no_better_than_the_independent_trial(tmp_path):
    # That trial had a loss of 0.29 and implied recruits, as a pack with no residuals does.
    manifest = shutil.copytree(bundled("data") / CRAB, tmp_path / "mine") / "stock.toml"
    edit(manifest, 'loss = 0.29\nresidual = "residual"', "loss = 0.29")
    text = re.sub(r"(?ms)^forecasts = \[.*?^residuals = \[.*?^\]", "", manifest.read_text(encoding="utf-8"))
    manifest.write_text(text, encoding="utf-8")
    projections = track_record(outlook_of("mine", tmp_path, year=2024)).projections
    scores = TrackRecord(tuple(each for each in projections if each.from_year >= 2007)).scores
    for score, theirs in zip(scores, [0.89, 1.04, 1.14, 1.04], strict=True):
        assert theirs - 0.1 < score.error_ratio < theirs + 0.15  # much better would point to a leak
    assert [score.inside_band for score in scores] == pytest.approx([0.88, 0.88, 0.93, 1], abs=0.13)


def test_each_past_year_uses_only_a_fit_that_it_could_have_had(tmp_path):
    fit = {"r": [0.4], "k_t": [1500], "process_sd": [0]}
    fits = [fit | {"year": 2022, "biomass_t": [700]}, fit | {"year": 2024, "biomass_t": [600], "r": [0.1]}]
    record = track_record(outlook_of(BAY, save(bay_folder(tmp_path), BAY, fits=fits), observation_error=0))
    assert [(each.from_year, each.year) for each in record.projections] == [(2022, 2023), (2022, 2024), (2023, 2024)]
    assert record.projections[0].median_t == pytest.approx(path_t(700, 120)[1])


def test_shrimps_outlook_is_off_until_asked_for_and_then_marked(run):
    assert run("outlook ess-shrimp")[0] == 2
    found = pafdash.outlook(SHRIMP, plans=["rule"], inputs={"model": "production", **QUICK})
    assert (found["standing"], "exploratory" in found["warnings"][0]) == ("exploratory", True)
    assert found["plans"]["rule"]["years"][0]["catch_t"] == pytest.approx(pafdash.advise(SHRIMP)["tac_t"])
    assert ("survey_cpue" in found["held"], "ssb" in found["held"]) == (True, False)


def test_lobsters_yield_peaks_at_the_papers_fmsy():
    found = pafdash.outlook(NL_LOBSTER, inputs={"fishing_mortality": 1 - 0.61**2})["yield_per_recruit"]
    best = max(found, key=lambda row: row["yield_g"])
    assert (best["effort_change"], best["fishing_mortality"]) == pytest.approx((-0.5, 0.39))
    assert best["yield_g"] == pytest.approx(pafdash.estimate("yield-per-recruit")["values"]["yield_g"])


def test_what_is_saved_travels_in_a_record_and_in_an_export(tmp_path, run):
    folder = save(bay_folder(tmp_path), BAY, timing="start-of-year")
    save(folder, BAY, forecasts=[{"year": 2024, "recruits_t": 250, "se_t": 20}])
    stock = load_catalogue(folder).stock(BAY)
    held = Snapshot.model_validate_json(snapshot_of(stock).model_dump_json()).stock
    stored = stored_outlook(held, held.default_unit)
    assert (stored.timing, stored.forecasts[0].recruits_t) == ("start-of-year", 250)
    assert run("export bay --data-dir", folder, "--output", tmp_path / "bay.zip")[0] == 0
    (other := tmp_path / "other").mkdir()
    assert run("import", tmp_path / "bay.zip", "--data-dir", other)[0] == 0
    here, there = (pafdash.outlook(BAY, inputs={"loss": 0.3, **QUICK}, data_dir=each) for each in (folder, other))
    assert here == there
    assert here["digest"] != stock.unchanged.digest


@pytest.mark.parametrize(
    ("section", "named"),
    [
        ('timing = "spring"', "“outlook.timing”"),
        ('modle = "production"', "“outlook.modle”"),
        ('biomass = "warmth"', "“outlook.biomass”"),
        ('forecasts = [{ year = 2024, recruits_t = 1, source = "nobody" }]', "“outlook.forecasts.source”"),
        ("fits = [{ year = 2024, r = [1], k_t = [1, 2], biomass_t = [1], process_sd = [0] }]", "same number of draws"),
    ],
)
def test_a_broken_outlook_names_its_field(tmp_path, section, named):
    edit(bay_folder(tmp_path) / BAY / "stock.toml", "[lights]", f"[outlook]\n{section}\n[lights]")
    assert named in pafdash.list_stocks(data_dir=tmp_path / "packs")["errors"][BAY]


def test_the_command_the_api_and_python_agree(run, client):
    printed = run("outlook sgsl-crab --year 2024 --plan 18503_rule --plan 0 --set draws=200 --seed 3 --json")[1]
    address = "/api/v1/stocks/sgsl-crab/outlook?year=2024&outlook.draws=200&outlook.seed=3"
    found = pafdash.outlook(CRAB, year=2024, plans=["18503_rule", 0], inputs={"outlook.draws": 200}, seed=3)
    assert json.loads(printed) == found == client.get(f"{address}&plan=18503_rule&plan=0").json
    assert client.get(f"{address}&outlook.plan=18503_rule~0&years=50").json == found  # `years` is the Rules page's
    assert (found["model"], found["standing"], found["ours_from"]) == ("carry-over", "assessment", 2026)
    assert all(sum(year["probability"].values()) == pytest.approx(1) for year in found["plans"]["0"]["years"])
    assert client.get("/api/v1/stocks/sgsl-crab/advice?outlook.plan=0").status_code == 200


def test_a_catch_larger_than_the_stock_is_cut_and_says_so(run):
    found = pafdash.outlook(CRAB, plans=["900000"], inputs=QUICK)
    assert found["plans"]["900000"]["years"][0]["catch_t"] == pytest.approx(46720 * 0.622, rel=0.02)
    assert any("cut to what is there" in warning for warning in found["warnings"])
    assert "ramenées à ce qu’il y a" in " ".join(
        run("outlook sgsl-crab --plan 900000 --set draws=50 --lang fr")[1].split()
    )


def test_a_page_does_without_only_what_is_refused():
    given = {"outlook.years": "3", "outlook.draws": "0", "outlook.target_year": "1999", "outlook.plan": "x~100"}
    asked, query = outlook_in(Query(given), scenario_of(CRAB))
    assert (asked.outlook.years, [plan.text for plan in asked.plans], len(query.problems)) == (3, ["100"], 3)
    assert list(query.given) == ["outlook.years", "outlook.plan"]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        *((f"sgsl-crab --plan {plan}", f"“{plan}”") for plan in ("lots", "100__rule", "-5", "120%", "18,503", "nan")),
        ("sgsl-crab --plan " + "_".join("1" * 51), "limit of 50 years"),
        ("sgsl-crab" + "".join(f" --plan {catch}" for catch in range(9)), "8 plans at most"),
        ("sgsl-crab --set draws=50001", "draws: “50001” is not a number from 1 to 50,000"),
        ("sgsl-crab --set years=51", "years: “51” is not a number from 1 to 50"),
        ("sgsl-crab --set years=3 --set outlook.years=4", "given twice"),
        ("sgsl-crab --set productivty=low", "Did you mean productivity?"),
        ("sgsl-crab --set target_year=2020", "from 2026 to 2075"),
        ("sgsl-crab --set model=supplied", "no supplied table"),
        ("sgsl-crab --set r=0.5", "both r and k"),
        ("sgsl-crab --set r=0.5 --set k=90", "own scale"),
        ("sgsl-crab --year 1999", "forecast of recruits"),
        ("ess-shrimp", "model=production"),
        ("ess-shrimp --year 2021 --set model=production --plan rule", "no single TAC for 2022"),
        ("nl-crab", "would give it one"),
        ("nl-lobster --plan 0", "managed by effort"),
    ],
)
def test_bad_input_is_refused_by_name(run, line, said):
    status, printed, complaint = run(f"outlook {line}")
    assert (status, printed, complaint.count("\n")) == (2, "", 1)
    assert said in complaint
