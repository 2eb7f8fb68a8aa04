"""Adding, correcting and undoing a stock's figures."""

import io
import subprocess
import sys
import time

import pytest

import pafdash
from pafdash.packs.changes import History
from pafdash.web.app import create_app
from tests.support import CRAB, FIXTURES, NL_CRAB, NL_LOBSTER, SHRIMP
from tests.web.editing import form_on, owner_of, send
from tests.web.reading import text_of

DATA = f"/stock/{CRAB}/data"
SURVEY = {"year": "2026", "value.biomass": "41 400"}


@pytest.fixture
def owner(tmp_path):
    return owner_of(tmp_path)


def save(owner, fields, page=DATA):
    return send(owner, send(owner, page, "draft", fields), "save")


def test_a_year_is_previewed_saved_corrected_and_undone(owner, tmp_path):
    def advice():
        found = pafdash.advise(CRAB, data_dir=tmp_path)
        return found["year"], found["inputs"]["biomass"], found["provenance"]

    published = advice()
    preview = send(owner, DATA, "draft", SURVEY)
    tac = pafdash.advise(CRAB, inputs={"biomass": 41400})["tac_t"]
    assert f"2027, by the rule: {tac:,.0f} t" in text_of(owner, preview) and advice() == published
    send(owner, preview, "save")
    save(owner, SURVEY | {"value.biomass": "30 kt"})
    assert advice() == (2026, 30000, "user")
    assert pafdash.advise(CRAB, year=2025, data_dir=tmp_path)["provenance"] == published[2]
    for expected in ((2026, 41400, "user"), published):
        send(owner, DATA, "undo")
        assert advice() == expected
    assert History(tmp_path, CRAB).read(2).values[0].value == 30000  # an undo loses nothing


def test_try_the_sandbox_opens_a_newly_saved_survey_though_it_lacks_the_other_indicators(owner):
    link = f'href="/stock/{SHRIMP}/sandbox?year=2026"'
    status = f"/stock/{SHRIMP}"
    assert f'href="/stock/{SHRIMP}/sandbox?year' not in owner.get(status).text
    saved = save(owner, {"year": "2026", "value.ssb": "9000", "value.biomass": "20000"}, f"{status}/data")
    assert [link in owner.get(page).text for page in (saved, status, "/")] == [True] * 3


def test_a_preview_rounds_a_long_figure_and_a_fault_names_no_field(owner):
    preview = text_of(owner, send(owner, DATA, "draft", SURVEY | {"value.biomass": "41400.123456"}))
    assert "41,400.1 t" in preview and "41,400.12" not in preview
    crossed = {"kind": "points", "limit.biomass": "50000", "upper.biomass": "20000", "removal_reference": "34.6"}
    page = text_of(owner, owner.post(f"{DATA}/draft", data=form_on(owner, DATA, "draft")[1] | crossed).location)
    assert "Commercial biomass, USR: The USR must be on the better side of the LRP." in page and "series." not in page


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("year,biomass\n2025,46720", "the stock already holds every figure"),
        ("year,mystery\n2025,7", "every column was left out: mystery."),
        ("year,biomass,mystery\n2025,46720,7", "Left out: mystery. The stock already holds the rest."),
    ],
)
def test_a_column_that_was_left_out_is_not_said_to_be_held(owner, table, said):
    assert said in text_of(owner, send(owner, DATA, "draft", {"kind": "table", "pasted": table}))


def test_a_save_does_not_overwrite_a_change_made_meanwhile(owner, tmp_path):
    target, fields = form_on(owner, send(owner, DATA, "draft", SURVEY), "save")
    save(owner_of(tmp_path), SURVEY | {"value.biomass": "50000"})
    page = text_of(owner, owner.post(target, data=fields).location)
    assert "have changed since the preview" in page and "50,000 t41,400 t" in page
    assert pafdash.advise(CRAB, data_dir=tmp_path)["inputs"]["biomass"] == 50000


def test_only_the_owner_can_change_anything(owner, tmp_path):
    target, fields = form_on(owner, send(owner, DATA, "draft", SURVEY), "save")
    visitor = create_app(tmp_path).server.test_client()
    assert "Access key" in text_of(visitor, DATA)
    assert visitor.get("/?access-key=guess").status_code == 403
    for path in (target, f"{DATA}/draft", f"{DATA}/undo", "/new-stock/draft", "/new-stock/save"):
        assert visitor.post(path, data=fields).status_code == 403
        assert owner.post(path, data=fields | {"form-key": ""}).status_code == 403
    assert not list(tmp_path.iterdir())


def test_faults_come_together_and_what_was_typed_is_kept(owner):
    page = send(owner, DATA, "draft", SURVEY | {"value.biomass": "<b>lots", "value.landings": "-5"})
    assert "“<b>lots” is not a number" in text_of(owner, page) and "Landings: " in text_of(owner, page)
    html = owner.get(page).text
    assert 'value="&lt;b&gt;lots"' in html and "data/save" not in html


def test_a_unit_slip_is_warned_of_and_the_unit_can_be_corrected(owner, tmp_path):
    page = send(owner, DATA, "draft", {"kind": "table", "pasted": "Année\tBiomasse\n2026\t41,4\n"})
    assert "far outside the usual range" in text_of(owner, page)
    page += "&edit.measure.0=kt"
    assert "far outside" not in text_of(owner, page)
    send(owner, page, "save")
    assert pafdash.advise(CRAB, data_dir=tmp_path)["inputs"]["biomass"] == 41400


def test_a_partial_year_and_a_new_indicator_leave_the_default_advice_alone(owner, tmp_path):
    table = "year,ssb,Gull count\n2012,,5\n2013,,9\n2014,,1\n2023,9000,\n"
    page = send(owner, f"/stock/{SHRIMP}/data", "draft", {"kind": "table", "pasted": table})
    send(owner, f"{page}&edit.column.1=%2B", "save")
    assert pafdash.advise(SHRIMP, data_dir=tmp_path)["tac_t"] == pafdash.advise(SHRIMP)["tac_t"]
    partial = pafdash.advise(SHRIMP, year=2023, data_dir=tmp_path)
    assert (partial["zone"], partial["tac_t"]) == ("cautious", None)
    assert pafdash.lights(SHRIMP, data_dir=tmp_path)["indicators"]["gull_count"]["colour"] == "red"


def test_real_figures_never_mix_with_simulated_ones(owner, tmp_path):
    figures = {"egg_clutch": 0.9, "cpue": 9, "discards": 10, "biomass": 20000}
    fields = {"year": "2025"} | {f"value.{name}": str(value) for name, value in figures.items()}
    save(owner, fields, f"/stock/{NL_CRAB}/data?unit=3k")
    advice = pafdash.advise(NL_CRAB, unit="3k", data_dir=tmp_path)
    assert (advice["year"], advice["provenance"]) == (2025, "user")
    assert "simulated" not in set(pafdash.series(NL_CRAB, unit="3k", data_dir=tmp_path)["provenance"])
    assert pafdash.advise(NL_CRAB, unit="3ps", data_dir=tmp_path)["provenance"] == "simulated"


def test_a_lobster_years_health_score_follows_its_parts(owner, tmp_path):
    figures = {"fishing_mortality": "0,5", "ovigerous_size": "90", "recruitment_score": "0,2", "cpue_score": "0,4"}
    fields = {"year": "2025"} | {f"value.{name}": text for name, text in figures.items()}
    save(owner, fields, f"/stock/{NL_LOBSTER}/data?unit=west")
    expected = pafdash.advise(NL_LOBSTER, unit="west", inputs=figures)["values"]["health_score"]
    series = pafdash.series(NL_LOBSTER, unit="west", data_dir=tmp_path)
    assert series.query("series == 'health_score' and year == 2025")["value"].tolist() == [pytest.approx(expected)]


def test_reference_points_can_be_changed(owner, tmp_path):
    points = {"kind": "points", "limit.biomass": "12000", "upper.biomass": "44000", "removal_reference": "30"}
    assert "out of order" in text_of(owner, send(owner, DATA, "draft", points | {"limit.biomass": "20000"}))
    save(owner, points)
    assert "not the rule that was reviewed" in text_of(owner, f"/stock/{CRAB}/sandbox")
    advice = pafdash.advise(CRAB, rule="reference-line", inputs={"biomass": 28000}, data_dir=tmp_path)
    assert (advice["zone"], advice["removal_rate"]) == ("cautious", pytest.approx(0.15))
    assert pafdash.advise(CRAB, rule="reference-line", data_dir=tmp_path)["provenance"] == "user"


@pytest.mark.parametrize("stock", [SHRIMP, CRAB, NL_LOBSTER])
@pytest.mark.parametrize("export", ["csv", "csv?lang=fr", "xlsx?lang=fr"])
def test_an_export_reads_back_as_no_change(owner, stock, export):
    content = owner.get(f"/stock/{stock}/data/export.{export}").data
    page = send(owner, f"/stock/{stock}/data", "draft", {"kind": "table", "file": (io.BytesIO(content), "export")})
    assert "This changes nothing" in text_of(owner, page)
    assert 'value="-" selected' not in owner.get(page).text


def test_an_export_of_demo_data_says_so_and_cannot_come_back_as_real(owner):
    content = owner.get(f"/stock/{NL_CRAB}/data/export.csv?demo=yes").text
    assert all("Simulated" in line for line in content.splitlines()[1:])
    page = send(owner, f"/stock/{NL_CRAB}/data", "draft", {"kind": "table", "pasted": content})
    assert "cannot mix simulated and real" in text_of(owner, page)


def test_changes_saved_in_format_1_open_whole():
    folder = FIXTURES / "changes-v1"
    advice = pafdash.advise(CRAB, rule="reference-line", data_dir=folder)
    assert (advice["year"], advice["tac_t"]) == (2026, pytest.approx(0.3 * 41400))
    assert pafdash.advise(CRAB, inputs={"biomass": 11000}, data_dir=folder)["zone"] == "critical"
    series = pafdash.series(CRAB, data_dir=folder).set_index(["series", "year"])
    assert series.loc["bottom_temperature", 2026]["value"] == -0.5 and ("biomass", 2000) not in series.index
    assert series.loc["biomass", 2026][["lower", "upper", "source"]].tolist() == [36000, 47600, "A test figure"]


@pytest.mark.parametrize(("content", "problem"), [('{"format": 99}', "Upgrade"), ("{", "damaged")])
def test_changes_that_cannot_be_read_are_never_passed_over(tmp_path, content, problem):
    (folder := History(tmp_path, CRAB).folder).mkdir(parents=True)
    (folder / "000001.json").write_text(content, encoding="utf-8")
    with pytest.raises(pafdash.InputError, match=f"000001.json.*{problem}"):
        pafdash.advise(CRAB, data_dir=tmp_path)


_SAVER = """
import pathlib, sys
from pafdash.packs.changes import Changes, History, SavedValue
history = History(pathlib.Path(sys.argv[1]), "any")
values = tuple(SavedValue(series=f"s{n}", year=2000, value=1.0) for n in range(2000))
while True:
    latest = history.latest()
    history.save(Changes(values=values, removal_reference=1 / (latest + 1)), latest)
    print(flush=True)
"""


def test_killing_a_save_leaves_the_old_or_the_new_data_whole(tmp_path):
    history = History(tmp_path, "any")
    for delay in (0.001, 0.003, 0.005, 0.008):
        with subprocess.Popen([sys.executable, "-c", _SAVER, tmp_path], stdout=subprocess.PIPE) as saver:
            saver.stdout.readline()
            time.sleep(delay)
            saver.kill()
        saved = history.read(history.latest())
        assert (len(saved.values), saved.removal_reference) == (2000, 1 / history.latest())
