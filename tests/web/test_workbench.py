import json
import re
import shlex
from dataclasses import replace
from html import unescape

import plotly.graph_objects as go
import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.assessment.offered import ESTIMATORS, offered_by
from pafdash.assessment.refit import refit_of
from pafdash.assessment.request import open_request
from pafdash.cli import main
from pafdash.estimators import CHAIN_NAMES, NAMES
from pafdash.exports import contexts
from pafdash.jobs.local import LocalRunner
from pafdash.locale import translator
from pafdash.web import access
from tests.support import SMALL, example_frames, labels_of, scenario_of
from tests.web.reading import Strict, as_html, figures_of, region_of, text_of
from tests.web.working import BENCH, FROM_PAGE, fitted, upload

TOWS = example_frames("swept-area")["tows"]


@pytest.mark.parametrize("name", [*NAMES, *CHAIN_NAMES])
def test_every_estimator_has_a_french_page_valid_figures_and_a_template(browser, name, monkeypatch, caplog):
    if ESTIMATORS[name].unavailable:
        pytest.skip("It needs a library that this Python lacks.")
    french = replace(translator("fr"), catalogue=Strict(translator("fr").catalogue))
    monkeypatch.setattr(contexts, "translator", lambda _language: french)
    client = browser()
    with_bench = [stock for stock in load_catalogue().stocks.values() if stock.manifest.estimators]
    stock = next(stock for stock in with_bench if name in offered_by(stock))
    bench = f"/stock/{stock.id}/workbench"
    small = "".join(f"&fit.{setting}={value}" for setting, value in SMALL.get(name, {}).items())
    address = fitted(client, f"estimator={name}&panel=advice{small}", bench)
    assert "Vérifications réussies" in text_of(client, address)
    simulated = pafdash.estimate(name, settings=SMALL.get(name))["provenance"] == "simulated"
    for figure in (figure for key, figure in figures_of(client, address).items() if not key.startswith("study-")):
        assert ("Simulé" in labels_of(go.Figure(figure).to_dict())) == simulated
    for spec in ESTIMATORS[name].tables:
        header = client.get(f"{bench}/template?estimator={name}&table={spec.name}").text
        assert header.strip("\ufeff\r\n").split(",") == [column.name for column in spec.columns]
    assert not caplog.records


def test_the_page_shows_table_16_with_the_row_that_does_not_reproduce(browser):
    client = browser()
    text = text_of(client, fitted(client, "estimator=schaefer&fit.index=survey"))
    assert all(
        said in text for said in ("Table 16: survey", "1.62", "10,840", "do not reproduce", "rejects this model")
    )
    assert "Use in advice" not in text


def test_a_refit_moves_the_advice_for_its_owner_alone(browser):
    owner, other = browser(), browser()
    address = fitted(owner, upload(owner, TOWS.assign(catch_kg=TOWS.catch_kg / 2, year=2014)) + "&panel=advice")
    token = re.search(r"refit=(\w+)", str(region_of(owner, address)))[1]
    halved = {"biomass": 38798 / 2, "ssb": 20359 / 2, "survey_cpue": 142}
    doubled = {"exploitation": 2 * 9.8, "female_exploitation": 2 * 14.56}
    expected = pafdash.advise("ess-shrimp", inputs=halved | doubled)["tac_t"]
    advice = owner.get(f"/api/v1/stocks/ess-shrimp/advice?refit={token}").json
    assert (advice["tac_t"], advice["provenance"]) == (pytest.approx(expected, rel=0.015), "user")
    assert (advice["zone"], advice["inputs"]["ssb"]) == ("cautious", pytest.approx(20359 / 2, rel=0.001))
    assert advice["inputs"]["exploitation"] == pytest.approx(2 * 9.8, rel=0.001)
    for page in (address, f"/stock/ess-shrimp?year=2014&refit={token}"):
        assert "Spawning stock was not estimated from these data" in text_of(owner, page)
    assert round(owner.get("/api/v1/stocks/ess-shrimp/advice").json["tac_t"]) == 5722

    assert "upload that this browser does not have" in text_of(other, address)
    assert all(secret not in text_of(other, address) for secret in ("my data.csv", "19,399"))
    assert other.get(address.replace("?", "/result?")).status_code == 400
    assert other.get(f"/api/v1/stocks/ess-shrimp/advice?refit={token}").status_code == 400
    assert all(
        said in text_of(other, f"/stock/ess-shrimp/sandbox?refit={token}") for said in ("does not have", "5,722 t")
    )


def test_failed_simulated_and_borrowed_fits_cannot_feed_advice(browser):
    client, crab = browser(), "/stock/sgsl-crab/workbench"
    thin = fitted(client, upload(client, TOWS.drop_duplicates("stratum")) + "&panel=advice")
    for address, reason in (
        (thin, "failed a check cannot feed"),
        (fitted(client, "estimator=evenness&panel=advice"), "never mixed into a real stock"),
        (fitted(client, "estimator=swept-area&panel=advice", crab), "another stock’s"),
        (fitted(client, upload(client, TOWS, bench=crab) + "&panel=advice", crab), "another stock’s"),
        (fitted(client, upload(client, TOWS.assign(catch_kg=0)) + "&panel=advice"), "Every tow’s catch is zero"),
    ):
        assert (reason in text_of(client, address), "refit=" in str(region_of(client, address))) == (True, False)


def test_a_table_replaces_a_whole_series_and_reference_points_move_only_when_asked():
    scenario = scenario_of()

    def refitted(name, frames, **options):
        request = open_request(name, [(table, frame.to_csv().encode()) for table, frame in frames.items()], [], None)
        return (
            refit_of(scenario.stock, scenario.unit, request, request.run(print), 2005, **options)
            .apply(scenario.stock)
            .default_unit.series
        )

    assert list(refitted("shrimp-cpue", example_frames("shrimp-cpue"))["standardised_cpue"].values) == list(
        range(2003, 2015)
    )
    survey = {"tows": TOWS, "lengths": TOWS[["tow"]].assign(length_mm=25, weight_g=10, sex="female")}
    assert refitted("swept-area", survey)["ssb"].reference_points.points == (5459, 14558)
    mean = 18197.8 + (38798 - 18587.5) / 11
    assert refitted("swept-area", survey, derive=True)["ssb"].reference_points.points == pytest.approx(
        (0.3 * mean, 0.8 * mean), abs=1
    )


def test_a_refit_never_shortens_a_series_in_silence():
    scenario = scenario_of()

    def refit(name, first_year, *settings):
        logbook = example_frames(name)["logbook"].query(f"year >= {first_year}")
        request = open_request(name, [("logbook", logbook.to_csv().encode())], settings, None)
        return refit_of(scenario.stock, scenario.unit, request, request.run(print), 2014)

    published = scenario.unit.series["fishing_area"].values
    merged = refit("fishing-area", 2014).apply(scenario.stock).default_unit.series["fishing_area"].values
    assert [year for year in published if merged[year] != published[year]] == [2014]
    for short in (("fishing-area", 2014, ("threshold_kg_h", "300")), ("shrimp-cpue", 2007)):
        with pytest.raises(pafdash.InputError, match="at least 10 years"):
            refit(*short)
    [caution] = refit("shrimp-cpue", 2003).cautions
    assert re.search("loses its published values for 1993, .*2002, which", translator("en")(caution))


def test_the_shown_command_repeats_the_downloaded_result(browser, tmp_path, monkeypatch, capsys):
    client = browser()
    address = fitted(client, upload(client, TOWS) + "&fit.leave_out=37; 31&fit.seed=4")
    TOWS.to_csv(tmp_path / "my data.csv")
    command = unescape(re.search(r">(pafdash estimate .*?)<", as_html(region_of(client, address)))[1])
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PAFDASH_CACHE_DIR", str(tmp_path))
    assert main([*shlex.split(command)[1:], "--json"]) == 0
    printed = capsys.readouterr().out
    monkeypatch.undo()
    assert json.loads(printed) == client.get(address.replace("?", "/result?")).json


def test_bad_uploads_and_requests_get_one_message(browser):
    client = browser()
    assert "Line 4, column “catch_kg”: It must be at least 0" in upload(
        client, TOWS.assign(catch_kg=TOWS.catch_kg.where(TOWS.index != 2, -1))
    )
    assert "“wing_spread_m” is missing" in upload(client, TOWS.drop(columns="wing_spread_m"))
    assert "50 MB" in client.post(f"{BENCH}/upload?table=tows", data=b"1" * 50_000_001, headers=FROM_PAGE).json["error"]
    assert "draws" in client.post(f"{BENCH}/run?fit.draws=3", headers=FROM_PAGE).json["error"]
    assert client.post(f"{BENCH}/run").status_code == 400


def test_uploads_and_long_fits_need_the_key_but_quick_examples_and_finished_fits_do_not(browser, monkeypatch):
    owner, visitor, forged = browser(), browser(signed_in=False), browser()
    del forged.environ_base["HTTP_X_PAFDASH_KEY"]  # the cookie alone, as another site could send it
    finished = fitted(owner, "estimator=swept-area&fit.seed=77")
    assert fitted(visitor, "estimator=swept-area&fit.seed=77") == finished
    assert "38,798" in text_of(visitor, finished)
    assert "Table 16" in text_of(visitor, fitted(visitor, "estimator=schaefer&fit.index=survey"))
    assert ('id="sign-in"' in visitor.get(BENCH).text, 'id="sign-in"' in owner.get(BENCH).text) == (True, False)
    assert (access.form_key() in visitor.get(BENCH).text, access.form_key() in owner.get(BENCH).text) == (False, True)

    monkeypatch.setattr(LocalRunner, "submit", lambda *_: pytest.fail("A fit was started."))
    for client in (visitor, forged):
        assert "access key" in upload(client, TOWS)
        for address in (
            f"{BENCH}/run?estimator=swept-area&fit.draws=20000000",
            "/stock/sgsl-crab/workbench/run?estimator=spatial-depletion&fit.size=quick&fit.sensitivity=yes",
        ):
            reply = client.post(address, headers=FROM_PAGE)
            assert (reply.status_code, "access key" in reply.json["error"]) == (403, True)
